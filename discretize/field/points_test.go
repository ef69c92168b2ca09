package field_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/dvb/dvb/discretize/field"
	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/formats/mesh/element"
	"github.com/dvb/dvb/internal/testing/shapes"
	"github.com/dvb/dvb/internal/testing/testenv"
)

func TestValuesAtPointsOfEveryShape(t *testing.T) {
	rng := rand.New(rand.NewPCG(3, 4))
	for _, kind := range solids {
		for _, h := range []float64{1, 1e-6} {
			// There are more points than one batch holds, and every tenth is outside.
			points := make([]element.Point, 700)
			var outside []int
			for i := range points {
				points[i] = element.Point{rng.Float64(), rng.Float64(), h * rng.Float64()}
				if i%10 == 3 {
					points[i][2], outside = 1.01*h, append(outside, i)
				}
			}
			got := testenv.Must(field.On(bent(kind, h)).At(t.Context(), "[u[0], u[1]/z, i*div(u)]", points...))
			if !slices.Equal(got.Outside, outside) {
				t.Fatalf("%s: the points %v are outside, want %v", kind, got.Outside, outside)
			}
			for i, x := range points {
				if i%10 != 3 {
					check(t, kind+": a real part", got.Values[3*i:][:3], 2*x[0]+x[1], 3, 0)
					check(t, kind+": an imaginary part", []float64{1 + h*got.Imag[3*i+2]}, 1+h)
				} else if !math.IsNaN(got.Values[3*i]) || !math.IsNaN(got.Imag[3*i]) {
					t.Fatalf("%s: a point outside has the value %v", kind, got.Values[3*i])
				}
			}
		}
	}
}

func TestASharedPointHasTheMeanOfItsCells(t *testing.T) {
	m := shapes.Tiled(mesh.Quad, 2)
	m.CellFields = []mesh.Field{{Name: "k", Components: 1, Values: []float64{1, 2, 3, 4}}}
	points := []element.Point{{0.2, 0.2}, {0.5, 0.2}, {0.5, 0.5}}
	check(t, "k²", testenv.Must(field.On(m).At(t.Context(), "k^2", points...)).Values, 1, 2.5, 7.5)
}

// The four triangles of the square's fan have the gradients (0, ½), (½, 1), (1, ½) and (½, 0).
func TestAPolygonHasOneGradientAtItsCentreHoweverItIsWound(t *testing.T) {
	for _, loop := range [][]int32{{0, 1, 2, 3}, {2, 1, 0, 3}} {
		m := &mesh.Mesh{Points: []float64{0, 0, 0, 1, 0, 0, 1, 1, 0, 0, 1, 0}}
		m.AddCell(mesh.Polygon, loop...)
		shapes.WithField(m, "T", func(p [3]float64) []float64 { return []float64{p[0] * p[1]} })
		got := testenv.Must(field.On(m).At(t.Context(), "grad(T)", element.Point{0.5, 0.5}, element.Point{0.5, 0.1}))
		check(t, "grad T", got.Values, 0.5, 0.5, 0, 0, 0.5, 0)
	}
}
