package operators_test

import (
	"strings"
	"testing"

	"github.com/dvb/dvb/discretize/bundle"
	"github.com/dvb/dvb/discretize/simplicial"
	"github.com/dvb/dvb/internal/testing/property"
	"github.com/dvb/dvb/internal/testing/random"
	"github.com/dvb/dvb/internal/testing/testenv"
	"github.com/dvb/dvb/operators"
)

const (
	scalar = bundle.ScalarKind
	vector = bundle.VectorKind
	hom    = bundle.HomKind
)

var (
	kinds = []bundle.Kind{scalar, vector, hom}
	// products lists the pairs of kinds that have a cup product.
	products = [][2]bundle.Kind{{scalar, scalar}, {vector, scalar}, {hom, vector}, {hom, hom}, {scalar, vector},
		{scalar, hom}, {hom, scalar}}
)

func must[V any](v V, err error) V { return testenv.Must(v, err) }

func d[T bundle.Number](c bundle.Cochain[T]) bundle.Cochain[T] { return operators.D[T](c) }

func cup[T bundle.Number](a, b bundle.Cochain[T]) bundle.Cochain[T] { return must(operators.Cup(a, b)) }

// plus returns a + (−1)^k b.
func plus[T bundle.Number](a bundle.Cochain[T], k int, b bundle.Cochain[T]) bundle.Cochain[T] {
	return must(operators.AddScaled(a, [2]T{1, -1}[k%2], b))
}

// in returns the cochain of e that has the values of c.
func in[T bundle.Number](e *bundle.Bundle[T], c bundle.Cochain[T]) bundle.Cochain[T] {
	return must(bundle.NewCochain(e, c.Kind(), c.Degree(), c.Values()))
}

// flat returns a flat bundle on x whose transports are not the identity.
func flat[T bundle.Number](c property.Case[T]) property.Case[T] {
	return c.On(must(operators.NewGauge(c.On(bundle.Trivial[T](c.X, c.E.Rank())).Gauge())).Bundle())
}

func tetrahedron() *simplicial.Complex { return must(simplicial.Of([]int32{0, 1, 2, 3})) }

func failure[V any](_ V, err error) error { return err }

func TestScaleAndAdd(t *testing.T) {
	x := must(simplicial.Of([]int32{0, 1}))
	a, b := must(bundle.NewScalar(x, 0, []complex128{1, 2i})), must(bundle.NewScalar(x, 0, []complex128{3, 4}))
	property.Near(t, "i·a", operators.Scale(1i, a).Values(), []complex128{1i, -2}, 0)
	property.Near(t, "a + i·b", must(operators.AddScaled(a, 1i, b)).Values(), []complex128{1 + 3i, 6i}, 0)
	property.Near(t, "a afterwards", a.Values(), []complex128{1, 2i}, 0)
}

func TestMismatchesAreErrors(t *testing.T) {
	rng, x := random.New(1), tetrahedron()
	e := random.Bundle[float64](rng, x, 2)
	twin := random.Bundle[float64](rng, x, 2)
	far := random.Bundle[float64](rng, tetrahedron(), 2)
	draw := func(e *bundle.Bundle[float64], kind bundle.Kind, k int) bundle.Cochain[float64] {
		return random.Cochain(rng, e, kind, k)
	}
	alpha, b := draw(e, vector, 1), draw(e, hom, 1)
	pullback := must(operators.NewPullback(x.Identity(), e))
	gauge := must(operators.NewGauge(draw(e, hom, 0).(*bundle.Hom[float64])))
	for _, c := range []struct {
		err  error
		want string
	}{
		{failure(operators.Cup(alpha, alpha)), "no cup product with a vector"},
		{failure(operators.Cup(alpha, b)), "no cup product with a hom"},
		{failure(operators.Cup(b, draw(twin, vector, 0))), "different bundles"},
		{failure(operators.Cup(alpha, draw(far, scalar, 0))), "different complexes"},
		{failure(operators.AddScaled(alpha, 1.0, b)), "a vector 1-cochain and a hom 1-cochain"},
		{failure(operators.AddScaled(alpha, 1.0, draw(twin, vector, 1))), "different bundles"},
		{operators.DInto[float64](alpha, alpha), "the result is a vector 2-cochain"},
		{operators.DInto[float64](draw(twin, vector, 2), alpha), "different bundles"},
		{failure(operators.AlternatedD(b)), "not Hom cochains"},
		{failure(operators.Wedge(b, alpha)), "not Hom cochains"},
		{failure(operators.Wedge(alpha, alpha)), "two vector cochains"},
		{failure(operators.Wedge(alpha, draw(far, scalar, 0))), "different complexes"},
		{failure(operators.Difference(e, far)), "different complexes"},
		{failure(operators.Difference(e, bundle.Trivial[float64](x, 3))), "ranks 2 and 3"},
		{failure(operators.Holonomy(e)), "needs a vertex"},
		{failure(operators.Holonomy(e, 0, 1, 7)), "no edge joins vertices 1 and 7"},
		{failure(operators.NewPullback(x.Identity(), far)), "not the base"},
		{failure(pullback.Cochain(draw(twin, vector, 0))), "another bundle"},
		{failure(pullback.Cochain(draw(far, scalar, 0))), "another complex"},
		{failure(operators.NewGauge(operators.Potential(e))), "degree 0, not 1"},
		{failure(operators.NewGauge(must(bundle.NewHom(e, 0, nil)))), "vertex 0 is singular"},
		{failure(gauge.Cochain(draw(twin, hom, 0))), "another bundle"},
		{failure(operators.NewBundleMap(x.Identity(), far, e, nil, 0)), "not the base of the source"},
		{failure(operators.NewBundleMap(x.Identity(), e, far, nil, 0)), "not the base"},
		{failure(operators.NewBundleMap(x.Identity(), e, e, b.Values(), 0)), "24 entries are not 4 finite matrices"},
		{failure(operators.NewBundleMap(x.Identity(), e, twin, draw(e, hom, 0).Values(), 1e-9)),
			"does not commute with the transport on edge [0 1]"},
		{failure(pullback.Map().Compose(pullback.Map())), "not the source of the outer one"},
		{failure(pullback.Map().Push(must(bundle.NewVector(twin, 0, nil)))), "another bundle"},
	} {
		if c.err == nil || !strings.Contains(c.err.Error(), c.want) {
			t.Errorf("got error %v, want one with %q", c.err, c.want)
		}
	}
}

func TestDegreesAboveTheDimensionAreEmpty(t *testing.T) {
	for _, x := range []*simplicial.Complex{must(simplicial.Of()), must(simplicial.Of([]int32{2})),
		must(simplicial.Of([]int32{0, 1}))} {
		rng := random.New(1)
		e := random.Bundle[float64](rng, x, 3)
		alpha := random.Cochain(rng, e, vector, 1)
		w := random.Cochain(rng, e, scalar, 70)
		b := random.Cochain(rng, e, hom, 1)
		for i, c := range []bundle.Cochain[float64]{
			d(alpha), d(w), d(b), cup(b, alpha), cup(w, b), operators.Curvature(e),
			must(operators.LogCurvature(t.Context(), e)),
			must(operators.AlternatedD(alpha)), must(operators.Wedge(alpha, w)),
			must(must(operators.NewPullback(x.Identity(), e)).Cochain(w)),
		} {
			if len(c.Values()) != 0 || c.Degree() < 2 {
				t.Errorf("result %d has degree %d and %d entries", i, c.Degree(), len(c.Values()))
			}
		}
	}
}
