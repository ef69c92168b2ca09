package cohomology_test

import (
	"context"
	"errors"
	"math"
	"math/cmplx"
	"slices"
	"strings"
	"testing"

	"github.com/dvb/dvb/discretize/bundle"
	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/internal/linalg"
	"github.com/dvb/dvb/internal/testing/random"
	"github.com/dvb/dvb/internal/testing/shapes"
	"github.com/dvb/dvb/internal/testing/testenv"
	"github.com/dvb/dvb/operators/cohomology"
)

func TestSmallHolonomyIsToldFromNone(t *testing.T) {
	rng := random.New(1)
	for _, m := range []*mesh.Mesh{shapes.Annulus(1, 2, 1, 3), shapes.Annulus(1, 2, 30, 400)} {
		tri := triangulate(m)
		expectSure(t, perturbed(rng, potential(around(0, 0), 0.01i)(tri), 1e-9), absolute, 0, 0, 0)
		expectSure(t, perturbed(rng, potential(around(0, 0), 2i*math.Pi)(tri), 1e-9), absolute, 1, 1, 0)
		expectSure(t, gauged(rng, potential(around(0, 0), 0, 0.01, 0, -0.01, 0, 0, 0, 0, 0.0)(tri)), absolute, 1, 1, 0)
	}
}

func TestDoubtIsReported(t *testing.T) {
	tri := triangulate(shapes.Annulus(1, 2, 2, 12))
	turn := func(angle float64) *bundle.Bundle[complex128] { return potential(around(0, 0), complex(0, angle))(tri) }
	if h := expect(t, turn(1e-6), absolute, 0, 0, 0); !strings.Contains(h.Warning(), "gap is only") || h.Gap() > 200 {
		t.Errorf("just above the threshold: gap %v, warning %q", h.Gap(), h.Warning())
	}
	if h := expect(t, turn(2e-8), absolute, 1, 1, 0); !strings.Contains(h.Warning(), "2e-08 counted as zero") {
		t.Errorf("just below the threshold: warning %q", h.Warning())
	}
	expectSure(t, turn(2e-8), cohomology.Options{Tolerance: 1e-14}, 0, 0, 0)
	if h := expect(t, turn(0), cohomology.Options{Tolerance: 1e-3}, 1, 1, 0); h.Warning() == "" {
		t.Error("no warning at a tolerance that hides a holonomy of 0.01")
	}
	if h := expectSure(t, turn(0), absolute, 1, 1, 0); !math.IsInf(h.Gap(), 1) {
		t.Errorf("an exact zero has the gap %v", h.Gap())
	}
}

func TestGrowthAlongPaths(t *testing.T) {
	ring := triangulate(shapes.Annulus(1, 2, 3, 200))
	torus := triangulate(shapes.Torus(150, 8))
	circle := triangulate(shapes.Circle(2000))
	turn := around(0, 0)
	t.Run("sections grow by e^120 and shrink again", func(t *testing.T) {
		expectSure(t, potential(dx, 20.0)(torus), absolute, 1, 2, 1)
		expectSure(t, potential(func(p, q [3]float64) float64 { return 20*dx(p, q) + turn(p, q)/100 }, 1.0)(torus),
			absolute, 0, 0, 0)
		expectSure(t, potential(dx, 20.0, 0, 0, -20)(torus), absolute, 2, 4, 2)
	})
	t.Run("scalar holonomy", func(t *testing.T) {
		for _, rate := range []float64{-2000, -60, 60, 2000} {
			expectSure(t, potential(turn, rate)(torus), absolute, 0, 0, 0)
		}
		expectSure(t, potential(around(1.5, 1.5), 60.0)(triangulate(shapes.Genus(3, 2))), absolute, 0, 4, 0)
	})
	t.Run("hyperbolic holonomy", func(t *testing.T) {
		rng := random.New(1)
		for _, rate := range []float64{3, 10, 20, 100} {
			expectSure(t, potential(turn, 0, rate, rate, 0)(ring), absolute, 0, 0, 0)
			expect(t, gauged(rng, potential(turn, rate, 0, 0, 0, -rate, 0, 0, 0, 0.01)(ring)), absolute, 0, 0, 0)
			expect(t, gauged(rng, potential(turn, rate, 0, 0, 0, -rate, 0, 0, 0, 0)(ring)), absolute, 1, 1, 0)
		}
		e := gauged(rng, potential(turn, 8, 0, 0, 0, -8, 0, 0, 0, 0.0)(torus))
		checkBasis(t, rng, e, expect(t, e, absolute, 1, 2, 1), absolute)
	})
	t.Run("no wrong answer comes without a warning", func(t *testing.T) {
		rng := random.New(2)
		for _, rate := range []float64{2, 5, 9, 15, 30, 100} {
			tri := triangulate(shapes.Renumber(rng, shapes.Torus(100, 8)))
			e := gauged(rng, perturbed(rng, potential(turn, rate, 0, 0, 0, -rate, 0, 0, 0, 0)(tri), 1e-10))
			h := testenv.Must(cohomology.Compute(t.Context(), e, absolute))
			if !slices.Equal(h.Dimensions(), []int{1, 2, 1}) && (h.Warning() == "" || rate < 9) {
				t.Errorf("holonomy e^±%v: dimensions %v, warning %q", rate, h.Dimensions(), h.Warning())
			}
		}
	})
	t.Run("a product of random matrices", func(t *testing.T) {
		expectSure(t, random.Bundle[float64](random.New(2), circle.Complex, 4), absolute, 0, 0)
	})
	t.Run("a ball needs no arithmetic", func(t *testing.T) {
		h := expectSure(t, potential(dx, 2000.0)(triangulate(shapes.Box(50, 1, 1))), absolute, 1, 0, 0, 0)
		if alpha, err := h.Representative(0, 0); err == nil && !linalg.Finite(alpha.Values()) {
			t.Error("a section that is not finite came with no error")
		}
	})
	t.Run("lost directions are reported", func(t *testing.T) {
		h := testenv.Must(cohomology.Compute(t.Context(), potential(dx, 0, 20.0, 20, 0)(ring), absolute))
		if h.Warning() == "" {
			t.Errorf("dimensions %v with no warning", h.Dimensions())
		}
	})
}

func TestBadlyScaledGauge(t *testing.T) {
	rng, tri := random.New(3), triangulate(shapes.Genus(2, 2))
	for _, c := range []struct{ scale, stretch float64 }{{1e30, 1}, {1, 30}, {1e6, 300}} {
		g := random.Matrices[float64](rng, tri.Complex.Len(0), 2)
		for m := range slices.Chunk(g, 4) {
			linalg.Mul(2, m, random.Matrices[float64](rng, 1, 2),
				[]float64{c.stretch * m[0], c.stretch * m[1], m[2], m[3]})
			linalg.Scale(m, math.Pow(c.scale, 2*rng.Float64()-1))
		}
		expectSure(t, withGauge(trivial(2)(tri), g), absolute, 2, 8, 2)
		expect(t, withGauge(potential(around(1.5, 1.5), 0, 0.01, -0.01, 0)(tri), g), absolute, 0, 4, 0)
		expect(t, withGauge(potential(around(1.5, 1.5), 0, 1.0, 0, 0)(tri), g), absolute, 1, 6, 1)
	}
}

func TestCurvedBundleIsRefused(t *testing.T) {
	x := triangulate(shapes.Plate(1, 1)).Complex
	transports := slices.Repeat([]complex128{1}, x.Len(1))
	edge, _ := x.Index(2, 3)
	transports[edge] = cmplx.Rect(1, 1e-6)
	e := testenv.Must(bundle.New(x, 1, transports))
	_, err := cohomology.Compute(t.Context(), e, absolute)
	curved, ok := errors.AsType[*cohomology.CurvatureError](err)
	if !ok || curved.Vertices != [3]int32{0, 2, 3} || math.Abs(curved.Curvature-1e-6) > 1e-15 {
		t.Errorf("error %v", err)
	}
	expect(t, e, cohomology.Options{Tolerance: 1e-6}, 1, 0, 0)
}

func TestComputeRefusals(t *testing.T) {
	e := trivial(1)(triangulate(shapes.Cube()))
	for _, tol := range []float64{-1, 1, math.NaN()} {
		if _, err := cohomology.Compute(t.Context(), e, cohomology.Options{Tolerance: tol}); err == nil {
			t.Errorf("tolerance %v passed", tol)
		}
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := cohomology.Compute(ctx, e, absolute); !errors.Is(err, context.Canceled) {
		t.Errorf("error %v after cancelling", err)
	}
}
