package workflow_test

import (
	"errors"
	"fmt"
	"math"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/dvb/dvb/exporters"
	"github.com/dvb/dvb/formats"
	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/formats/mesh/adjacency"
	"github.com/dvb/dvb/formats/mesh/edit"
	"github.com/dvb/dvb/internal/testing/random"
	"github.com/dvb/dvb/internal/testing/shapes"
	"github.com/dvb/dvb/internal/testing/testenv"
	"github.com/dvb/dvb/workflow"
)

// edited returns the earliest step of what a conversion would write.
func edited(t *testing.T, m *mesh.Mesh, o workflow.Options) *mesh.Mesh {
	t.Helper()
	return testenv.Must(testenv.Must(workflow.FromMesh(m).Series(t.Context(), o)).Step(0))
}

func namesIn(m *mesh.Mesh) string {
	var names []string
	for _, f := range slices.Concat(m.PointFields, m.CellFields) {
		names = append(names, f.Name)
	}
	names = append(names, "|")
	for _, g := range m.Groups {
		names = append(names, g.Name)
	}
	return strings.Join(names, " ")
}

// withSide returns a unit box with the facets of its side x = 1 as the group "side", and a value in each cell.
func withSide(m *mesh.Mesh) *mesh.Mesh {
	side := mesh.Group{Name: "side", Dimension: m.Dimension() - 1}
	for _, facet := range adjacency.Top(m).FreeFacets() {
		kind, nodes := facet.AsCell(m)
		if !slices.ContainsFunc(nodes, func(p int32) bool { return m.Points[3*p] < 1 }) {
			side.Cells = append(side.Cells, int32(m.NumCells()))
			m.AddCell(kind, nodes...)
		}
	}
	m.Groups, m.CellFields = []mesh.Group{side}, []mesh.Field{{Name: "c", Components: 1}}
	for c := range m.Types {
		m.CellFields[0].Values = append(m.CellFields[0].Values, math.Sin(float64(c)))
	}
	return m
}

func TestTotalsSurviveANewOrderRefiningAndSplitting(t *testing.T) {
	names := strings.Fields("triangle quad quad8 tetra hexahedron wedge pyramid tetra10 hexahedron20")
	if testing.Short() {
		names = names[:5]
	}
	for _, name := range names {
		kind := shapes.Type(name)
		bent := func(p [3]float64) [3]float64 {
			return [3]float64{1e-6 * (p[0] + 0.1*p[1]*p[1]*(p[0]+p[2])), p[1] + 0.1*p[1]*p[2], p[2] + 0.1*p[2]*p[2]}
		}
		sheared := func(p [3]float64) [3]float64 { return [3]float64{1e-6 * (p[0] + 0.3*p[1]), p[1] + 0.2*p[2], p[2]} }
		rough := func(p [3]float64) []float64 { return []float64{2 + math.Sin(3e6*p[0]+5*p[1]+7*p[2])} }
		linear := func(p [3]float64) []float64 { return []float64{1 + 1e6*p[0] + 2*p[1] + 3*p[2]} }
		for _, c := range []struct {
			edits workflow.Edits
			move  func([3]float64) [3]float64
			field func([3]float64) []float64
		}{
			{workflow.Edits{Order: 2}, bent, rough},
			{workflow.Edits{Refine: 1}, bent, rough},
			{workflow.Edits{Simplices: true}, sheared, linear},
		} {
			if kind == mesh.Pyramid && c.edits.Refine > 0 {
				c.move = sheared // Its parts hold its rational shape functions only in the mean.
			}
			m := withSide(shapes.Tiled(kind, 1))
			m.Points = shapes.Move(m, c.move).Points
			source := workflow.FromMesh(shapes.WithField(m, "T", c.field))
			totals := func(e workflow.Edits) []float64 {
				onSide := workflow.Options{Edit: e, Groups: []string{"side"}}
				return slices.Concat(totalsOf(t, source, workflow.Options{Edit: e}, "1", "T", "c"),
					totalsOf(t, source, onSide, "flux([T, x, 0])", "flux([c, 0, 0])"))
			}
			want := totals(workflow.Edits{})
			for i, got := range totals(c.edits) {
				what := fmt.Sprintf("total %d of %s after %+v", i, name, c.edits)
				within(t, what, got, want[i], 1e-8*math.Abs(want[i]))
			}
		}
	}
}

func TestPartsAreRefinedAsTheWholeIs(t *testing.T) {
	t.Chdir(t.TempDir())
	heat := func(p [3]float64) []float64 { return []float64{math.Exp(p[0] * p[1] * p[2])} }
	m := shapes.WithField(shapes.Tiled(mesh.Hexahedron, 3), "T", heat)
	rng := random.New(1)
	var cells [3][]int32
	for c := range m.Types {
		part := rng.IntN(len(cells))
		cells[part] = append(cells[part], int32(c))
	}
	for i := range cells {
		part, _ := edit.Subset(m, cells[i])
		part = shapes.WithField(shapes.Renumber(rng, part), "T", heat)
		testenv.Must(exporters.Write(t.Context(), fmt.Sprint(i, ".vtu"), part, exporters.Options{}))
	}
	o := workflow.IntegrateOptions{Parts: true}
	o.Edit = workflow.Edits{Simplices: true, Refine: 1}
	expressions := []string{"T", "flux([T, 0, 0])"}
	want := totalsOf(t, workflow.FromMesh(m), o.Options, expressions...)
	for i, row := range testenv.Must(workflow.Integrate(t.Context(), "%d.vtu", expressions, o)).Rows {
		within(t, row.Name, row.Value[0], want[i], 1e-12)
	}
	o.Edit.Merge = []string{"0.vtu"}
	_, err := workflow.Integrate(t.Context(), "%d.vtu", expressions, o)
	if !strings.Contains(fmt.Sprint(err), "parts") {
		t.Errorf("merging into parts gives %v", err)
	}
}

func TestAMovingMeshKeepsItsSimplices(t *testing.T) {
	m := shapes.Tiled(mesh.Hexahedron, 2)
	series := &mesh.Series{Times: []float64{0, 1}, Step: func(int) (*mesh.Mesh, error) { return m, nil }}
	o := workflow.Options{Edit: workflow.Edits{Rotate: []string{"z:90*time"}, Simplices: true, Order: 2}}
	out := testenv.Must(workflow.FromSeries(series).Series(t.Context(), o))
	first, last := testenv.Must(out.Step(0)), testenv.Must(out.Step(1))
	turned := testenv.Must(edit.Rotate(first, [3]float64{0, 0, 1}, 90))
	if !slices.Equal(first.Nodes, last.Nodes) || !slices.Equal(last.Points, turned.Points) ||
		len(last.PointFields) > 0 {
		t.Error("the last step is not the first one turned")
	}
}

func TestStepsKeepOneOrderAsFlagsAndAsKeys(t *testing.T) {
	m := shapes.WithField(strip(1), "u", func(p [3]float64) []float64 { return []float64{p[0], 0} })
	// The corner (1, 1) goes to (2, 1), (5, 1), (2.5, 0.5) and (−0.5, 2.5).
	flags := workflow.Options{Edit: workflow.Edits{
		Rotate: []string{"0,0,2:90"}, Scale: "1/2", Warp: "u:3", Map: "[x, y, z] + [1, 0, 0]", Refine: 1, Order: 2,
	}}
	keys := workflow.Options{Case: testenv.WriteFile(t, "case.toml", `order = 2
refine = 1
rotate = "z:90"
scale = "s"
warp = "u:3"
map = "[x + 1, y, z]"
[define]
s = 0.5`)}
	for _, o := range []workflow.Options{flags, keys} {
		got := edited(t, m, o)
		corner := fmt.Sprint(got.Points[9:12], got.PointFields[1].At(3, 1), got.Types[0], got.NumCells())
		if corner != "[-0.5 2.5 0] 1 triangle6 8" {
			t.Errorf("got %s", corner)
		}
	}
}

func TestMergeGoesByTime(t *testing.T) {
	series := func(name string, times ...float64) string {
		path := filepath.Join(t.TempDir(), name)
		s := &mesh.Series{Times: times, Step: func(i int) (*mesh.Mesh, error) {
			return shapes.WithField(shapes.Plate(1, 1), "T", func([3]float64) []float64 { return times[i : i+1] }), nil
		}}
		testenv.Must(exporters.WriteSeries(t.Context(), path, s, exporters.Options{}))
		return path
	}
	a, b := series("a.pvd", 1, 3), series("b.pvd", 1, 2, 3)
	o := workflow.Options{Edit: workflow.Edits{Merge: []string{b}}, Groups: []string{"b"}}
	got := totalsOf(t, workflow.FromFile(a), o, "T")
	if len(got) != 2 || math.Abs(got[0]-1)+math.Abs(got[1]-3) > 1e-14 {
		t.Errorf("the totals on b are %v", got)
	}
	o = workflow.Options{Edit: workflow.Edits{Merge: []string{a}}}
	if _, err := workflow.Integrate(t.Context(), b, []string{"T"}, workflow.IntegrateOptions{Options: o}); err == nil ||
		!strings.Contains(err.Error(), "no step at the time 2") {
		t.Errorf("got the error %v", err)
	}
	if err := workflow.Convert(t.Context(), b, a, o); err == nil {
		t.Error("the output replaced a merged file")
	}
}

func TestChoosingAndRenaming(t *testing.T) {
	m := shapes.WithField(strip(2), "Temp 2", func([3]float64) []float64 { return []float64{7} })
	m.Groups = []mesh.Group{
		{Name: "in_a", Dimension: 2, Cells: []int32{0}}, {Name: "in_b", Dimension: 2, Cells: []int32{1}},
	}
	list := func(text string) []string {
		return slices.DeleteFunc(strings.Split(text, ","), func(s string) bool { return s == "" })
	}
	for _, c := range []struct{ keep, drop, rename, fields, groups, want string }{
		{keep: "T", want: "T | in_a in_b"},
		{keep: "T*,in_b", want: "T Temp 2 | in_b"},
		{drop: "*2,in_a", want: "T | in_b"},
		{keep: "q", fields: `s=field("Temp 2"),q=s*T`, want: "q | in_a in_b"},
		{keep: "Q,new", rename: "T=new,q=Q", fields: "q=2*T", want: "new Q | in_a in_b"},
		{rename: "T=Temp 2,Temp 2=T,in_*=*", want: "Temp 2 T | a b"},
		{rename: "in_*=in", drop: "T", groups: "in", want: "Temp 2 | in"},
		{drop: "in_*", groups: "in_a", want: "T Temp 2 |"},
	} {
		o := workflow.Options{Fields: list(c.fields), Groups: list(c.groups)}
		o.Edit = workflow.Edits{Keep: list(c.keep), Drop: list(c.drop), Rename: list(c.rename)}
		if got := namesIn(edited(t, m, o)); got != c.want {
			t.Errorf("%+v: got %s", c, got)
		}
	}
	source, renamed := workflow.FromMesh(m), workflow.Options{Edit: workflow.Edits{Rename: []string{"T=heat"}}}
	within(t, "a total by the new name", totalsOf(t, source, renamed, "heat")[0], 0.5, 1e-15)

	// The outputs of a bundle lose a field too, though a form reads it.
	for _, name := range []string{"out.vtu", "out.h5"} {
		o := workflow.Options{Results: []string{"dT=d(T)"}, Edit: workflow.Edits{Drop: []string{"T"}}}
		path := filepath.Join(t.TempDir(), name)
		testenv.Must(0, source.Convert(t.Context(), path, o))
		got := namesIn(testenv.Must(formats.Read(path)))
		if !strings.HasPrefix(got, "Temp 2 ") || strings.Contains(got, " T ") {
			t.Errorf("%s has %s", name, got)
		}
	}
}

func TestAFieldIsReplaced(t *testing.T) {
	o := workflow.Options{Fields: []string{"before=T", "T=T+1", "after=2*T"}}
	got := edited(t, strip(1), o)
	text := fmt.Sprint(namesIn(got), got.PointFields[0].Values, got.PointFields[1].Values, got.PointFields[2].Values)
	if text != "T before after |[1 1 2 2] [0 0 1 1] [2 2 4 4]" {
		t.Errorf("got %s", text)
	}
	for i, total := range totalsOf(t, workflow.FromMesh(strip(1)), o, "before", "T", "after") {
		within(t, o.Fields[i], total, []float64{0.5, 1.5, 3}[i], 1e-15)
	}
	got = edited(t, strip(1), workflow.Options{Fields: []string{"T=cell(T)"}})
	if len(got.PointFields) != 0 || len(got.CellFields) != 1 {
		t.Errorf("a field moved to the cells leaves %s", namesIn(got))
	}
}

func TestBadSteps(t *testing.T) {
	for want, e := range map[string]workflow.Edits{
		"usage: Options.Order: the order is 1 or 2": {Order: 3},
		"usage: Options.Refine: -1 is not":          {Refine: -1},
		"usage: Options.Rotate: \"90\" is not":      {Rotate: []string{"90"}},
		"usage: Options.Rename: each *":             {Rename: []string{"a=*"}},
		"Options.Rotate: the axis is x, y, z":       {Rotate: []string{"w:90"}},
		"Options.Scale: a factor of 0":              {Scale: "0"},
		"Options.Scale: \"x\" is not a finite":      {Scale: "x"},
		"Options.Warp: unknown point field \"t\"":   {Warp: "t:2"},
		"Options.Keep: unknown field or group":      {Keep: []string{"Tt"}},
		"Options.Refine: ":                          {Refine: 30},
		"nosuch.msh":                                {Merge: []string{"nosuch.msh"}},
	} {
		path := filepath.Join(t.TempDir(), "out.vtu")
		err := workflow.FromMesh(strip(1)).Convert(t.Context(), path, workflow.Options{Edit: e})
		want, isUsage := strings.CutPrefix(want, "usage: ")
		_, usage := errors.AsType[*workflow.OptionError](err)
		if usage != isUsage || !strings.Contains(fmt.Sprint(err), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}
