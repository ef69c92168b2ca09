package quadrature_test

import (
	"math"
	"testing"

	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/internal/linalg/quadrature"
)

func TestGaussRulesAreExact(t *testing.T) {
	factorial := func(n float64) float64 { return math.Gamma(n + 1) }
	const a, b, c = 2, 1, 4
	for shape, want := range map[mesh.CellType]float64{
		mesh.Tetra:      factorial(a) * factorial(b) * factorial(c) / factorial(a+b+c+3),
		mesh.Hexahedron: 1.0 / ((a + 1) * (b + 1) * (c + 1)),
		mesh.Wedge:      factorial(a) * factorial(b) / factorial(a+b+2) / (c + 1),
	} {
		for points, boxes := range map[int][]quadrature.Box{4: {quadrature.Whole}, 5: quadrature.Whole.Halves(3)} {
			sum := 0.0
			for _, box := range boxes {
				rule := quadrature.Gauss(shape, points, box)
				for q, xi := range rule.Points {
					sum += rule.Weights[q] * math.Pow(xi[0], a) * math.Pow(xi[1], b) * math.Pow(xi[2], c)
				}
			}
			if math.Abs(sum/want-1) > 1e-13 {
				t.Errorf("%v in %d boxes: got %v, want %v", shape, len(boxes), sum, want)
			}
		}
	}
}
