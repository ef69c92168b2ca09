package discretize_test

import (
	"math"
	"strings"
	"testing"

	"github.com/dvb/dvb/discretize"
	"github.com/dvb/dvb/discretize/internal/casetest"
	"github.com/dvb/dvb/internal/linalg"
	"github.com/dvb/dvb/internal/testing/testenv"
	"github.com/dvb/dvb/operators"
	"github.com/dvb/dvb/smoothconn"
)

// The map is (X, Y) = (2x + y, y − 1), so dX = 2dx + dy, dY = dy and dX dY = 2 dx dy.
func TestConstructionsAreNaturalForLinearMaps(t *testing.T) {
	opt := discretize.Options{Tolerance: 1e-12}
	image := casetest.Connect[float64](t, casetest.OneSimplex([3]float64{0, -1}, [3]float64{2, -1}, [3]float64{1, 0}),
		casetest.PotentialOf("dx: 0; y; -x; 0", "dy: x; 1; 0; y"), opt)
	pull := strings.NewReplacer("X", "(2*x + y)", "Y", "(y - 1)").Replace
	source := casetest.Connect[float64](t, casetest.UnitSimplex(2),
		casetest.PotentialOf(pull("dx: 0; 2*Y; -2*X; 0"), pull("dy: X; Y + 1; -X; Y")), opt)
	casetest.AssertNear(t, "transports", source.Bundle().Transports(), image.Bundle().Transports(), 1e-10)
	casetest.AssertNear(t, "a 2-form",
		casetest.CochainOf(t, source, casetest.FormOf(smoothconn.Vector, pull("dxdy: 2*sin(X); 2*Y^2"))).Values(),
		casetest.CochainOf(t, image, casetest.FormOf(smoothconn.Vector, "dxdy: sin(x); y^2")).Values(), 1e-10)
}

// The holonomy is an ordered exponential of the very integrand of Construction 2, so the two differ by about (∫F)²/2.
func TestDiscreteCurvatureApproachesTheIntegralOfF(t *testing.T) {
	c := casetest.PotentialOf("dx: 0; y + 1; -x; 0", "dy: x; 1; 2; y")
	gap := func(h float64) float64 {
		triangle := casetest.OneSimplex([3]float64{}, [3]float64{h}, [3]float64{0, h})
		d := casetest.Connect[float64](t, triangle, c, discretize.Options{Tolerance: 1e-13})
		integral := casetest.CochainOf(t, d, testenv.Must(c.Curvature()))
		return linalg.Distance(operators.Curvature(d.Bundle()).Values(), integral.Values())
	}
	order := math.Log2(gap(0.02) / gap(0.01))
	if !(math.Abs(order-4) < 0.1) {
		t.Errorf("the gap falls with order %.2f, want 4", order)
	}
}
