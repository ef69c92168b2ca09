package edit

import (
	"math"
	"math/rand/v2"
	"reflect"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/internal/testing/testenv"
)

func TestWeldMovesNoPointFarAndLeavesNoneClose(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	m := &mesh.Mesh{}
	for i := range 600 {
		m.Points = append(m.Points, rng.NormFloat64(), rng.NormFloat64(), rng.NormFloat64())
		m.AddCell(mesh.Vertex, int32(i))
	}
	distance := func(p, q []float64) float64 { return floats.Distance(p[:3], q[:3], 2) }
	for _, eps := range []float64{1e-320, 0.1, 0.5, math.MaxFloat64} {
		welded := testenv.Must(Weld(t.Context(), m, eps))
		for i, node := range welded.Nodes {
			if d := distance(m.Points[3*i:], welded.Points[3*node:]); d > eps {
				t.Fatalf("at %g, point %d moves by %g", eps, i, d)
			}
		}
		for i := range welded.NumPoints() {
			for j := range i {
				if d := distance(welded.Points[3*i:], welded.Points[3*j:]); d <= eps {
					t.Fatalf("at %g, points %d and %d stay %g apart", eps, i, j, d)
				}
			}
		}
	}
}

func TestWeldCarriesWhatPointsHave(t *testing.T) {
	build := func(x []float64, ids []int64, points, nodes []int32) *mesh.Mesh {
		m := &mesh.Mesh{PointIDs: ids, PointFields: []mesh.Field{{Name: "x", Components: 1, Values: x}},
			Groups: []mesh.Group{{Points: points}}}
		for _, x := range x {
			m.Points = append(m.Points, x, 0, 0)
		}
		m.AddCell(mesh.Line, nodes...)
		return m
	}
	cracked := func() *mesh.Mesh {
		return build([]float64{0, 1e-9, 1}, []int64{5, 6, 7}, []int32{0, 1, 2}, []int32{1, 2})
	}
	m, want := cracked(), build([]float64{0, 1}, []int64{5, 7}, []int32{0, 1}, []int32{0, 1})
	want.Notes = []string{"welding within 1e-06 left 2 of 3 points"}
	got := testenv.Must(Weld(t.Context(), m, 1e-6))
	if !reflect.DeepEqual(got, want) || !reflect.DeepEqual(m, cracked()) {
		t.Errorf("got %+v, want %+v and the source unchanged", got, want)
	}
}
