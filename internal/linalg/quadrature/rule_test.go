package quadrature_test

import (
	"math"
	"testing"

	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/internal/linalg/quadrature"
	"github.com/dvb/dvb/internal/linalg/vec"
)

func TestGaussRulesAreExact(t *testing.T) {
	factorial := func(n float64) float64 { return math.Gamma(n + 1) }
	const a, b, c = 2, 1, 4
	for shape, want := range map[mesh.CellType]float64{
		mesh.Tetra:      factorial(a) * factorial(b) * factorial(c) / factorial(a+b+c+3),
		mesh.Hexahedron: 1.0 / ((a + 1) * (b + 1) * (c + 1)),
		mesh.Wedge:      factorial(a) * factorial(b) / factorial(a+b+2) / (c + 1),
	} {
		var cutter quadrature.Cutter
		f := func(xi vec.Point) float64 { return math.Pow(xi[0], a) * math.Pow(xi[1], b) * math.Pow(xi[2], c) }
		low, high := quadrature.Whole.Halves(2)
		inHalves := apply(cutter.Grid(shape, 5, low), f) + apply(cutter.Grid(shape, 5, high), f)
		if whole := apply(quadrature.Gauss(shape, 4), f); math.Abs(whole/want-1)+math.Abs(inHalves/want-1) > 1e-13 {
			t.Errorf("%v: got %v, and in halves %v; want %v", shape, whole, inHalves, want)
		}
	}
}

func apply(r quadrature.Rule, f func(vec.Point) float64) (sum float64) {
	for q, xi := range r.Points {
		sum += r.Weights[q] * f(xi)
	}
	return sum
}

func TestCutRulesMeasureWhatASwitchEncloses(t *testing.T) {
	plane := func(xi vec.Point) float64 { return xi[0] + 2*xi[1] + 3*xi[2] - 0.9 }
	// The saddle has a height that is a polynomial, and the slab has two zeros on each line.
	saddle := func(xi vec.Point) float64 { return 4*xi[2] - 2 - xi[0]*xi[0] + xi[1]*xi[1] }
	slab := func(xi vec.Point) float64 { return (xi[1] - 0.3) * (xi[1] - 0.35) }
	for i, c := range []struct {
		shape mesh.CellType
		level func(vec.Point) float64
		want  float64
	}{
		{mesh.Line, plane, 0.9}, {mesh.Quad, plane, 0.81 / 4}, {mesh.Hexahedron, plane, 0.729 / 36},
		{mesh.Triangle, plane, 0.81 / 4}, {mesh.Tetra, plane, 0.729 / 36}, {mesh.Wedge, plane, 0.729 / 36},
		{mesh.Hexahedron, saddle, 0.5}, {mesh.Hexahedron, slab, 0.05}, {mesh.Triangle, slab, 0.05 * 0.675},
	} {
		var cutter quadrature.Cutter
		var values []float64
		for _, xi := range cutter.Grid(c.shape, 10, quadrature.Whole).Points {
			values = append(values, c.level(xi))
		}
		rule, isCut := cutter.Cut([][]float64{values})
		got := apply(rule, func(xi vec.Point) float64 { return 0.5 - math.Copysign(0.5, c.level(xi)) })
		if !isCut || !(math.Abs(got-c.want) < 1e-12) {
			t.Errorf("case %d: got %v, want %v", i, got, c.want)
		}
	}
}

func TestQuinticRulesAgreeWithGauss(t *testing.T) {
	for _, shape := range []mesh.CellType{mesh.Tetra, mesh.Hexahedron} {
		for i := range 6 * 6 * 6 {
			a, b, c := float64(i%6), float64(i/6%6), float64(i/36)
			f := func(xi vec.Point) float64 { return math.Pow(xi[0], a) * math.Pow(xi[1], b) * math.Pow(xi[2], c) }
			got, want := apply(quadrature.Quintic(shape), f), apply(quadrature.Gauss(shape, 4), f)
			if a+b+c <= 5 && !(math.Abs(got/want-1) < 1e-14) {
				t.Errorf("%v: the powers %v, %v and %v give %v, want %v", shape, a, b, c, got, want)
			}
		}
	}
}
