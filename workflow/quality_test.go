package workflow_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/dvb/dvb/exporters"
	"github.com/dvb/dvb/formats"
	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/formats/mesh/edit"
	"github.com/dvb/dvb/formats/mesh/element"
	"github.com/dvb/dvb/internal/codec/submesh"
	"github.com/dvb/dvb/internal/testing/random"
	"github.com/dvb/dvb/internal/testing/shapes"
	"github.com/dvb/dvb/internal/testing/testenv"
	"github.com/dvb/dvb/workflow"
)

func qualityOf(t *testing.T, m *mesh.Mesh, o workflow.QualityOptions) *workflow.QualityReport {
	t.Helper()
	report, err := workflow.FromMesh(m).Quality(t.Context(), o)
	if err != nil {
		t.Fatal(err)
	}
	return report
}

// jiggled moves each point at random, within the space of the mesh's dimension.
func jiggled(rng *rand.Rand, m *mesh.Mesh, by float64) *mesh.Mesh {
	dim := m.Dimension()
	return shapes.Move(m, func(p point) point {
		for d := range dim {
			p[d] += by * (2*rng.Float64() - 1)
		}
		return p
	})
}

func cellValues(m *mesh.Mesh, name string) (values []float64) {
	for _, f := range m.CellFields {
		for i := 0; f.Name == name && i < f.Len(); i++ {
			values = append(values, f.At(i, 0))
		}
	}
	return values
}

func sameQuality(t *testing.T, what any, got, want *workflow.QualityReport, tolerance float64) {
	t.Helper()
	counts := func(r *workflow.QualityReport) string {
		return fmt.Sprint(r.Cells, r.Invalid, r.DuplicateCells, r.CoincidentPoints, r.UnusedPoints, r.Seams, r.Pieces,
			r.Limits, len(r.Measures))
	}
	if counts(got) != counts(want) {
		t.Errorf("%v: the counts are %s, want %s", what, counts(got), counts(want))
	}
	for name, w := range want.Measures {
		g, scale := got.Measures[name], max(-w.Min, w.Max)
		near(t, fmt.Sprint(what, " ", name), []float64{g.Min, g.Mean, g.Max}, tolerance*scale, w.Min, w.Mean, w.Max)
	}
}

func TestInvalidCellsAreToldEverywhere(t *testing.T) {
	for name, c := range map[string]struct {
		invalid int
		first   string
	}{
		"tangled.vtu":     {5, "tetra 7 at (0.7125, 0.279167, 0.266667): it folds"},
		"hexbad.vtu":      {1, "hexahedron 7 at (0.80625, 0.80625, 0.80625): its Jacobian"},
		"bowtie-hex.vtu":  {1, "hexahedron 0 at (0.5, 0.5, 0.5): its Jacobian"},
		"dented-hex.vtu":  {1, "hexahedron 0 at (0.4, 0.4, 0.4): its Jacobian"},
		"folded-tri6.inp": {1, "triangle6 1 at (0.333333, 0.433333, 0): its Jacobian"},
	} {
		var told []string
		path, o := testenv.Fixture(t, "faults/"+name), notes(&told)
		o.Tolerance = 1e-2
		report := testenv.Must(workflow.Quality(t.Context(), path, workflow.QualityOptions{}))
		info := testenv.Must(workflow.Info(t.Context(), path, workflow.InfoOptions{Options: o, Topology: true}))
		if report.OK || report.Invalid != c.invalid || *info.Invalid != c.invalid {
			t.Errorf("%s has %d invalid cells, and by info %d", name, report.Invalid, *info.Invalid)
		}
		integrate(t, path, o, "1")
		testenv.Must(0, workflow.Convert(t.Context(), path, filepath.Join(t.TempDir(), "deck.inp"), o))
		if n := strings.Count(fmt.Sprint(told), c.first); n != 3 {
			t.Errorf("%s: of info, a total and a deck, %d tell of the cell: %q", name, n, told)
		}
	}
}

func TestADeckKeepsItsFoldedCellsInsideOut(t *testing.T) {
	tangled := testenv.Must(formats.Read(testenv.Fixture(t, "faults/tangled.vtu")))
	rng, deck := random.New(1), filepath.Join(t.TempDir(), "deck.inp")
	for _, share := range []float64{0, 0.5, 1} {
		m := edit.Rewind(tangled, func(c int) bool { return random.New(uint64(c)).Float64() < share })
		testenv.Must(exporters.Write(t.Context(), deck, shapes.Renumber(rng, m), exporters.Options{}))
		if got := element.Signs(testenv.Must(formats.Read(deck))); !slices.Equal(got, element.Signs(tangled)) {
			t.Errorf("with a share of %v mirrored, the signs are %v", share, got)
		}
	}
}

func TestQualityDoesNotDependOnNumberingOrWinding(t *testing.T) {
	for _, name := range []string{"triangle", "quad9", "tetra", "tetra10", "hexahedron", "wedge", "pyramid"} {
		for _, thickness := range []float64{1, 1e-6} {
			kind := typeNamed(name)
			bend := func(p point) point {
				p = wobble(kind.Dimension())(p)
				return point{p[0] + 0.2*p[1]*p[1], thickness * p[1], p[2]}
			}
			b := block{kind: kind, n: 3, bend: bend}
			want := qualityOf(t, b.mesh(), workflow.QualityOptions{})
			b.rng = random.New(3)
			got := qualityOf(t, b.mesh(), workflow.QualityOptions{})
			if !want.OK {
				t.Errorf("%s: %+v", name, want.InvalidCells)
			}
			// The ratio of Jacobians is found only so well.
			near(t, name, []float64{got.Measures["jacobian_ratio"].Min}, 1e-3, want.Measures["jacobian_ratio"].Min)
			delete(got.Measures, "jacobian_ratio")
			delete(want.Measures, "jacobian_ratio")
			sameQuality(t, name, got, want, 1e-7)
			if kind.Order() > 1 {
				size := integrate(t, save(t, b.mesh()), workflow.Options{}, "1")[0].Size
				near(t, name, []float64{got.Measures["size"].Mean * float64(got.Cells)}, 1e-8*size, size)
			}
		}
	}
}

func TestFiniteVolumeMeasuresOfAShearedGrid(t *testing.T) {
	for _, kind := range []mesh.CellType{mesh.Quad, mesh.Polygon, mesh.Hexahedron, mesh.Polyhedron} {
		shear := func(p point) point { return point{p[0] + p[1]/2, p[1], p[2]} }
		m := block{kind: [...]mesh.CellType{2: mesh.Quad, mesh.Hexahedron}[kind.Dimension()], n: 2, bend: shear}.mesh()
		m.Faces = map[int][][]int32{}
		for c := range m.Types {
			for _, face := range m.Types[c].Faces() {
				if kind == mesh.Polyhedron {
					m.Faces[c] = append(m.Faces[c], submesh.Rows(m.Cell(c), 1, face))
				}
			}
			m.Types[c] = kind
		}
		r := qualityOf(t, m, workflow.QualityOptions{})
		// The foot of a centroid on the floor is a quarter of an edge from the floor's, whose reach is a half.
		got := []float64{r.Measures["non_orthogonality"].Min, r.Measures["skewness"].Max}
		near(t, kind, got, 1e-12, math.Atan(0.5)*180/math.Pi, 0.5)
		if isFan := kind.NumNodes() == 0; (r.Ranking == "non_orthogonality") != isFan {
			t.Errorf("%v is ranked by %s", kind, r.Ranking)
		}
	}
}

func TestQualityCounts(t *testing.T) {
	m := beside(mesh.Hexahedron, 3, 3)
	m.AddCell(mesh.Hexahedron, slices.Clone(m.Cell(0))...)
	m.Points = append(m.Points, 9, 9, 9)
	r := qualityOf(t, m, workflow.QualityOptions{Require: []string{"pieces == 1", "size > 0"}})
	got := []int{r.Invalid, r.DuplicateCells, r.CoincidentPoints, r.UnusedPoints, r.Seams, r.Pieces}
	if !slices.Equal(got, []int{0, 1, 16, 1, 18, 2}) || r.OK || r.Limits[0].OK || !r.Limits[1].OK {
		t.Errorf("the counts are %v, and the limits %v", got, r.Limits)
	}
}

func TestQualityOfPartsIsThatOfTheWhole(t *testing.T) {
	t.Chdir(t.TempDir())
	rng := random.New(7)
	apart := block{kind: mesh.Hexahedron, n: 2, shift: point{2}}.mesh()
	m := jiggled(rng, shapes.Union(block{kind: mesh.Tetra, n: 4, rng: rng}.mesh(), apart), 0.15)
	var cells [3][]int32
	for c := range m.Types {
		_, centre := element.Identify(m, c)
		part := min(max(int(3*centre[1]), 0), 2)
		cells[part] = append(cells[part], int32(c))
	}
	for i := range cells {
		part, _ := edit.Subset(m, cells[i])
		testenv.Must(exporters.Write(t.Context(), fmt.Sprintf("%d.vtu", i), part, exporters.Options{}))
	}
	o := workflow.QualityOptions{Require: []string{"skewness < 1"}, Output: "whole.vtu"}
	want := qualityOf(t, m, o)
	o.Parts, o.Output = true, "parts.pvtu"
	sameQuality(t, "parts", testenv.Must(workflow.Quality(t.Context(), "%d.vtu", o)), want, 1e-12)
	if want.Invalid == 0 || want.Pieces != 2 {
		t.Errorf("the whole has %d invalid cells in %d pieces", want.Invalid, want.Pieces)
	}
	whole, pieces := testenv.Must(formats.Read("whole.vtu")), testenv.Must(formats.Read("parts.pvtu"))
	for _, name := range []string{"skewness", "invalid"} {
		var want []float64
		for _, c := range slices.Concat(cells[:]...) {
			want = append(want, cellValues(whole, name)[c])
		}
		near(t, name, cellValues(pieces, name), 1e-9, want...)
	}
}
