package exporters_test

import (
	"context"
	"errors"
	"reflect"
	"strings"
	"testing"

	"github.com/dvb/dvb/discretize"
	"github.com/dvb/dvb/discretize/bundle"
	"github.com/dvb/dvb/discretize/simplicial"
	"github.com/dvb/dvb/exporters"
	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/internal/testing/testenv"
)

func scalarOn(tri *discretize.Triangulation, name string, degree int, values ...float64) exporters.Named[float64] {
	return exporters.Named[float64]{Name: name, Cochain: testenv.Must(bundle.NewScalar(tri.Complex, degree, values))}
}

func TestGridCarriesTheSource(t *testing.T) {
	m := &mesh.Mesh{
		Points:   []float64{9, 9, 9, 0, 0, 0, 2, 0, 0, 2, 1, 0, 0, 1, 0, 3, 0, 0},
		PointIDs: []int64{1, 50, 40, 30, 20, 10}, CellIDs: []int64{7, 8, 9}, Entities: []int32{1, 2, 3},
		Groups: []mesh.Group{
			{Name: "rim", Dimension: 1, Tag: 4, Cells: []int32{0}},
			{Name: "plate", Dimension: 2, Tag: 5, Cells: []int32{1}},
			{Name: "pins", Points: []int32{0, 5}},
		},
		PointFields: []mesh.Field{{Name: "T", Components: 1, Ints: []int64{0, 1, 2, 3, 4, 5}},
			{Name: "T_source", Components: 1, Values: make([]float64, 6)}},
		CellFields:   []mesh.Field{{Name: "rho", Components: 1, Values: []float64{1, 2, 3}}},
		CornerFields: []mesh.Field{{Name: "at", Components: 1, Ints: []int64{0, 0, 10, 11, 12, 13, 21, 22, 24}}},
		Sources:      []string{"plate.msh"},
	}
	m.AddCell(mesh.Line, 4, 1)
	m.AddCell(mesh.Quad, 1, 2, 3, 4)
	m.AddCell(mesh.Triangle, 2, 3, 5)
	tri := testenv.Must(discretize.Triangulate(m))
	g := testenv.Must(exporters.Grid(t.Context(), tri, scalarOn(tri, "T", 0, 10, 20, 30, 40, 50),
		scalarOn(tri, "high", 3)))
	err := errors.Join(exporters.AddCellValues(g, tri, "v", []float64{1, 2, 3}),
		exporters.AddCellDensity(g, tri, "K", []float64{1, 2, 3}), g.Validate())
	if err != nil {
		t.Fatal(err)
	}
	for name, pair := range map[string][2]any{
		"nodes":     {g.Nodes, []int32{3, 1, 2, 3, 0, 1, 4, 1, 2}},
		"point ids": {g.PointIDs, []int64{50, 40, 30, 20, 10}},
		"cell ids":  {g.CellIDs, []int64{8, 8, 9}},
		"entities":  {g.Entities, []int32{2, 2, 3}},
		"sources":   {g.Sources, m.Sources},
		"result":    {fieldOf(t, g, "T").Values, []float64{50, 40, 30, 20, 10}},
		"renamed":   {fieldOf(t, g, "T_source_source").Ints, []int64{1, 2, 3, 4, 5}},
		"unchanged": {m.PointFields[0].Name, "T"},
		"rho":       {fieldOf(t, g, "rho").Values, []float64{2, 2, 3}},
		"corners":   {fieldOf(t, g, "at").Ints, []int64{13, 11, 12, 13, 10, 11, 24, 21, 22}},
		"values":    {fieldOf(t, g, "v").Values, []float64{2, 3, 1}},
		"density":   {fieldOf(t, g, "K").Values, []float64{2, 3, 2}},
		"groups": {g.Groups, []mesh.Group{
			{Name: "rim", Tag: 4, Points: []int32{0, 3}},
			{Name: "plate", Dimension: 2, Tag: 5, Cells: []int32{0, 1}},
			{Name: "pins", Points: []int32{4}},
		}},
	} {
		if !reflect.DeepEqual(pair[0], pair[1]) {
			t.Errorf("%s: got %v, want %v", name, pair[0], pair[1])
		}
	}
	for _, want := range []string{"high has no values", "lower dimension: 1", "simplices: 1", `points: "rim"`,
		`"T_source_source"`} {
		if !strings.Contains(strings.Join(g.Notes, "\n"), want) {
			t.Errorf("notes %q lack %q", g.Notes, want)
		}
	}
}

func TestGridGivesZeroOnFlatCells(t *testing.T) {
	x := testenv.Must(simplicial.Of([]int32{0, 1, 2}))
	tri := &discretize.Triangulation{Complex: x, Points: []float64{0, 0, 0, 0.1, 0.2, 0.3, 0.3, 0.6, 0.9}}
	g := testenv.Must(exporters.Grid(t.Context(), tri, scalarOn(tri, "a", 1, 1, 2, 3), scalarOn(tri, "b", 2, 1)))
	if err := exporters.AddCellDensity(g, tri, "K", []float64{1}); err != nil {
		t.Fatal(err)
	}
	for _, f := range g.CellFields {
		wantNear(t, f.Name, f.Values, make([]float64, f.Components))
	}
}

func TestGridRefusals(t *testing.T) {
	abstract := &discretize.Triangulation{Complex: testenv.Must(simplicial.Of([]int32{0, 1}))}
	high := &discretize.Triangulation{Complex: testenv.Must(simplicial.Of([]int32{0, 1, 2, 3, 4})),
		Points: make([]float64, 15)}
	tri := testenv.Must(discretize.Triangulate(lattice(nil, 1, 1)))
	for _, c := range []struct {
		tri      *discretize.Triangulation
		cochains []exporters.Named[float64]
		want     string
	}{
		{abstract, nil, "no points, so it cannot be shown as a mesh; write an .h5"},
		{high, nil, "dimension 4, so it cannot be shown as a mesh; write an .h5"},
		{tri, []exporters.Named[float64]{scalarOn(abstract, "a", 1)}, "a is not a cochain on this"},
		{tri, []exporters.Named[float64]{scalarOn(tri, "a", 1), scalarOn(tri, "a_norm", 1)},
			`two results give an array named "a_norm"`},
	} {
		_, gridErr := exporters.Grid(t.Context(), c.tri, c.cochains...)
		_, blocksErr := exporters.Blocks(t.Context(), c.tri, c.cochains...)
		for _, err := range []error{gridErr, blocksErr} {
			if err == nil || !strings.Contains(err.Error(), c.want) {
				t.Errorf("got %v, want %q", err, c.want)
			}
		}
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := exporters.Grid(ctx, tri, scalarOn(tri, "a", 1)); !errors.Is(err, context.Canceled) {
		t.Errorf("cancelled: got %v", err)
	}
}
