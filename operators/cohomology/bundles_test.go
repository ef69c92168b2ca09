package cohomology_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/dvb/dvb/discretize"
	"github.com/dvb/dvb/discretize/bundle"
	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/internal/linalg"
	"github.com/dvb/dvb/internal/linalg/linalgtest"
	"github.com/dvb/dvb/internal/testing/random"
	"github.com/dvb/dvb/internal/testing/testenv"
	"github.com/dvb/dvb/operators"
	"github.com/dvb/dvb/operators/cohomology"
)

func triangulate(m *mesh.Mesh) *discretize.Triangulation {
	return testenv.Must(discretize.Triangulate(m))
}

// A builder makes a flat bundle on a triangulation.
type builder[T bundle.Number] func(*discretize.Triangulation) *bundle.Bundle[T]

func trivial(rank int) builder[float64] {
	return func(t *discretize.Triangulation) *bundle.Bundle[float64] {
		return bundle.Trivial[float64](t.Complex, rank)
	}
}

func orientation(t *discretize.Triangulation) *bundle.Bundle[float64] {
	e, _, err := discretize.OrientationBundle(t)
	return testenv.Must(e, err)
}

// A closedForm gives the integral of a closed 1-form from p to q.
type closedForm func(p, q [3]float64) float64

// around is dθ/2π about the vertical line through (x, y).
func around(x, y float64) closedForm {
	return func(p, q [3]float64) float64 {
		return math.Remainder(math.Atan2(q[1]-y, q[0]-x)-math.Atan2(p[1]-y, p[0]-x), 2*math.Pi) / (2 * math.Pi)
	}
}

// along is the form that has period 1 along an axis of the 3-torus.
func along(axis int) closedForm {
	return func(p, q [3]float64) float64 { return math.Remainder(q[axis]-p[axis], 1) }
}

// dx is exact.
func dx(p, q [3]float64) float64 { return q[0] - p[0] }

func (w closedForm) on(t *discretize.Triangulation) (values []float64) {
	for edge := range slices.Chunk(t.Complex.Simplices(1), 2) {
		values = append(values, w(t.Point(edge[0]), t.Point(edge[1])))
	}
	return values
}

// potential is the connection w·B, whose holonomy is exp(B) where w has period 1.
func potential[T bundle.Number](w closedForm, b ...T) builder[T] {
	return func(t *discretize.Triangulation) *bundle.Bundle[T] {
		rank := int(math.Sqrt(float64(len(b))))
		return testenv.Must(bundle.New(t.Complex, rank, exponentials(w.on(t), rank, b)))
	}
}

func exponentials[T bundle.Number](w []float64, rank int, b []T) []T {
	transports := make([]T, len(w)*len(b))
	for edge, value := range w {
		a := slices.Clone(b)
		linalg.Scale(a, value)
		linalgtest.Exp(rank, transports[edge*len(b):][:len(b)], a)
	}
	return transports
}

func withGauge[T bundle.Number](e *bundle.Bundle[T], matrices []T) *bundle.Bundle[T] {
	return testenv.Must(operators.NewGauge(testenv.Must(bundle.NewHom(e, 0, matrices)))).Bundle()
}

// gauged applies a random gauge that is not unitary.
func gauged[T bundle.Number](rng *rand.Rand, e *bundle.Bundle[T]) *bundle.Bundle[T] {
	return withGauge(e, random.Matrices[T](rng, e.Complex().Len(0), e.Rank()))
}

// perturbed gives each transport a random relative error of at most tol.
func perturbed[T bundle.Number](rng *rand.Rand, e *bundle.Bundle[T], tol float64) *bundle.Bundle[T] {
	transports := slices.Clone(e.Transports())
	for u := range slices.Chunk(transports, e.Rank()*e.Rank()) {
		noise := random.Values[T](rng, len(u))
		linalg.AddScaled(u, tol*rng.Float64()*linalg.Norm(u)/linalg.Norm(noise), noise)
	}
	return testenv.Must(bundle.New(e.Complex(), e.Rank(), transports))
}

// expect computes the cohomology and compares its dimensions.
func expect[T bundle.Number](
	t testing.TB, e *bundle.Bundle[T], options cohomology.Options, want ...int,
) *cohomology.Cohomology[T] {
	t.Helper()
	h, err := cohomology.Compute(t.Context(), e, options)
	if err != nil {
		t.Fatal(err)
	}
	if !slices.Equal(h.Dimensions(), want) {
		t.Fatalf("dimensions %v with gap %.3g and warning %q, want %v", h.Dimensions(), h.Gap(), h.Warning(), want)
	}
	return h
}

// expectSure also wants no warning.
func expectSure[T bundle.Number](
	t testing.TB, e *bundle.Bundle[T], options cohomology.Options, want ...int,
) *cohomology.Cohomology[T] {
	t.Helper()
	h := expect(t, e, options, want...)
	if h.Warning() != "" {
		t.Errorf("warning: %s", h.Warning())
	}
	return h
}

var absolute, relative = cohomology.Options{}, cohomology.Options{Relative: true}
