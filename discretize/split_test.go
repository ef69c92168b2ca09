package discretize_test

import (
	"slices"
	"testing"

	"github.com/dvb/dvb/discretize"
	"github.com/dvb/dvb/discretize/internal/casetest"
	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/internal/testing/shapes"
	"github.com/dvb/dvb/internal/testing/testenv"
	"github.com/dvb/dvb/smoothconn"
)

// A long run of simplices takes a parallel path, which must count the cells that come before it.
func TestALongRunAfterOtherCellsKeepsItsCells(t *testing.T) {
	plate := shapes.Plate(50, 50)
	m := &mesh.Mesh{Points: plate.Points}
	m.AddCell(mesh.Vertex, 0)
	m.AddCell(mesh.Line, 0, 1)
	for c, kind := range plate.Types {
		m.AddCell(kind, plate.Cell(c)...)
	}
	tri := casetest.ComplexOf(m)
	if m.Types[2] != mesh.Triangle || len(tri.Cell) != 5000 {
		t.Fatalf("the run has %d simplices from cells of type %v", len(tri.Cell), m.Types[2])
	}
	for i, c := range tri.Cell {
		if got := slices.Sorted(slices.Values(m.Cell(int(c)))); !slices.Equal(got, tri.Complex.Simplex(2, i)) {
			t.Fatalf("triangle %v is said to come from cell %d, which has the points %v", tri.Complex.Simplex(2, i), c,
				got)
		}
	}
}

func TestACallersSlipsAreErrors(t *testing.T) {
	good := casetest.UnitSimplex(2)
	changed := func(change func(*discretize.Triangulation)) *discretize.Triangulation {
		copied := *good
		change(&copied)
		return &copied
	}
	for want, tri := range map[string]*discretize.Triangulation{
		"no complex":          nil,
		"has no complex":      {},
		"coordinates":         changed(func(t *discretize.Triangulation) { t.Points = t.Points[:6] }),
		"orientations":        changed(func(t *discretize.Triangulation) { t.Orientation = []int8{1, 1} }),
		"a point of its mesh": changed(func(t *discretize.Triangulation) { t.Node = []int32{0, 1, 3} }),
		"a cell of its mesh":  changed(func(t *discretize.Triangulation) { t.Cell = nil }),
	} {
		_, err := discretize.Refine(tri)
		casetest.AssertFails(t, err, want)
		_, err = discretize.New[float64](t.Context(), tri, casetest.TrivialOf(1), discretize.Options{})
		casetest.AssertFails(t, err, want)
	}

	stray := &mesh.Mesh{Points: good.Points}
	stray.AddCell(mesh.Triangle, 0, 1, 7)
	for want, m := range map[string]*mesh.Mesh{"names the point 7": stray, "nil": nil} {
		_, err := discretize.Triangulate(m)
		casetest.AssertFails(t, err, want)
		_, err = discretize.OppositeSides(m, 0)
		casetest.AssertFails(t, err, want)
		_, err = discretize.TriangulatePeriodic(m, nil)
		casetest.AssertFails(t, err, want)
	}

	for _, c := range []*smoothconn.Connection{nil, {}} {
		_, err := discretize.New[float64](t.Context(), good, c, discretize.Options{})
		casetest.AssertFails(t, err, "no connection")
	}
	_, err := discretize.OnBundle[float64](good, nil, discretize.Options{})
	casetest.AssertFails(t, err, "no bundle")
	_, err = discretize.Restore[float64](nil)
	casetest.AssertFails(t, err, "nil")
	d := casetest.Connect[float64](t, good, casetest.TrivialOf(1), discretize.Options{})
	_, err = d.Cochain(t.Context(), nil)
	casetest.AssertFails(t, err, "no form")
	_, err = d.CoarseCochain(t.Context(), nil)
	casetest.AssertFails(t, err, "no form")
}

func TestRefineNeedsOnlyAComplexAndPoints(t *testing.T) {
	for k := 1; k <= 3; k++ {
		whole := casetest.UnitSimplex(k)
		fine := testenv.Must(discretize.Refine(&discretize.Triangulation{Complex: whole.Complex, Points: whole.Points}))
		if fine.Complex.Len(k) != 1<<k || fine.Validate() != nil {
			t.Fatalf("a %d-simplex has %d parts: %v", k, fine.Complex.Len(k), fine.Validate())
		}
		for i := range 1 << k {
			casetest.AssertNear(t, "a part's size", []float64{fine.Size(k, i)},
				[]float64{whole.Size(k, 0) / float64(int(1)<<k)},
				1e-15)
		}
	}
}
