package discretize_test

import (
	"fmt"
	"math"
	"testing"

	"github.com/dvb/dvb/discretize"
	"github.com/dvb/dvb/discretize/internal/casetest"
	"github.com/dvb/dvb/internal/testing/random"
	"github.com/dvb/dvb/internal/testing/shapes"
	"github.com/dvb/dvb/smoothconn"
)

// On the unit cube, with no Warn, so that a cell that misses the tolerance is an error.
func TestJumpsInsideCellsMeetTheTolerance(t *testing.T) {
	const ball = "(x - 0.1)^2 + y^2 + z^2"
	for formula, want := range map[string]float64{
		"x + 2*y + 3*z < 1 ? 1 : 0":  1. / 36,
		"x < 0.5 ? 1 : 3":            2, // on the faces of the cells
		"x <= 0.3 ? exp(y) : z":      0.3*(math.E-1) + 0.35,
		"x < 0.3 && y > 0.6 ? 1 : 0": 0.12,
		"abs(x + y/4 - 0.5) < 0.2 && abs(y + z/5 - 0.5) < 0.2 && abs(z - 0.45) < 0.3 ? 1 : 0": 0.096,

		"abs(x + y/4 - 0.52) < 0.001 ? 1 : 0": 0.002, // thinner than the gaps between nodes
		"abs(x - y/2)":                        1. / 3,
		"floor(3*z + 0.2)":                    1.2,
		"x^2 + y^2 + z^2 < 0.81 ? 1 : 0":      math.Pi / 6 * 0.729,
		"max(0, 0.81 - (x^2 + y^2 + z^2))":    math.Pi / 15 * 0.59049,
		ball + " < 0.49 && x > 0.1 ? 1 : 0":   math.Pi / 6 * 0.343,
		"z < 0.4 + sin(2*pi*x)/10 ? 1 : 0":    0.4,
		"x > 0.3 ? sqrt(x - 0.2) : 0":         (math.Pow(0.8, 1.5) - math.Pow(0.1, 1.5)) / 1.5,
	} {
		t.Run(formula, func(t *testing.T) {
			rng := random.New(1)
			tri := casetest.ComplexOf(shapes.Renumber(rng, shapes.Box(4, 2, 2)))
			d := casetest.Connect[float64](t, tri, casetest.TrivialOf(1), discretize.Options{})
			values := casetest.CochainOf(t, d, casetest.FormOf(smoothconn.Scalar, "dxdydz: "+formula)).Values()
			casetest.AssertNear(t, "the total", []float64{casetest.TotalOf(tri, values)}, []float64{want}, 1e-9*want)
		})
	}
}

// A form of two complex components that jumps across a circle, on an edge and on a triangle.
func TestJumpsInLowerDimensions(t *testing.T) {
	for k, inside := range map[int]float64{1: 0.5, 2: math.Pi / 16} {
		const term = "%s: x^2 + y^2 < 0.25 ? 1 + 2*i : 0; x^2 + y^2 < 0.25 ? 0 : 3*i"
		d := casetest.Connect[complex128](t, casetest.UnitSimplex(k), casetest.TrivialOf(2),
			discretize.Options{Tolerance: 1e-12})
		got := casetest.CochainOf(t, d, casetest.FormOf(smoothconn.Vector, fmt.Sprintf(term, "dxdy"[:2*k]))).Values()
		want := []complex128{complex(inside, 2*inside), complex(0, 3*(1/float64(k)-inside))}
		casetest.AssertNear(t, "the integral", got, want, 1e-12)
	}
}

func TestAPiecewiseFormThatIsNotFiniteIsNamed(t *testing.T) {
	d := casetest.Connect[float64](t, casetest.UnitSimplex(3), casetest.TrivialOf(1), discretize.Options{})
	_, err := d.Cochain(t.Context(), casetest.FormOf(smoothconn.Scalar, "dxdydz: x > 0.3 ? sqrt(y - 0.1) : 0"))
	casetest.AssertFails(t, err, "sqrt(y - 0.1)", "not finite")
}
