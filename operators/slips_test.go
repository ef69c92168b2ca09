package operators_test

import (
	"strings"
	"testing"

	"github.com/dvb/dvb/discretize/bundle"
	"github.com/dvb/dvb/discretize/simplicial"
	"github.com/dvb/dvb/internal/testing/testenv"
	"github.com/dvb/dvb/operators"
	"github.com/dvb/dvb/operators/coarse"
)

func wantNilErrors(t *testing.T, errs ...error) {
	t.Helper()
	for i, err := range errs {
		if err == nil || !strings.Contains(err.Error(), "is nil") {
			t.Errorf("call %d gives the error %v", i, err)
		}
	}
}

func TestMissingCochainsAreErrors(t *testing.T) {
	x := testenv.Must(simplicial.Of([]int32{0, 1, 2}))
	e := bundle.Trivial[float64](x, 1)
	var w bundle.Cochain[float64] = testenv.Must(bundle.NewScalar[float64](x, 0, nil))
	gauge := testenv.Must(operators.NewGauge(testenv.Must(bundle.NewHom(e, 0, []float64{1, 2, 3}))))
	pullback := testenv.Must(operators.NewPullback(x.Identity(), e))
	for _, none := range []bundle.Cochain[float64]{
		nil, (*bundle.Scalar[float64])(nil), (*bundle.Vector[float64])(nil), new(bundle.Hom[float64]),
		operators.Curvature(w.Bundle()), operators.Potential(w.Bundle()),
	} {
		wantNilErrors(t,
			failure(operators.Cup(w, none)),
			failure(operators.Cup(operators.D[float64](none), w)),
			failure(operators.Wedge(operators.Scale(2.0, none), w)),
			failure(operators.AlternatedD(none)),
			failure(operators.AddScaled(w, 1.0, none)),
			operators.DInto[float64](none, w),
			operators.DInto[float64](w, none),
			failure(gauge.Cochain(none)),
			failure(pullback.Cochain(none)),
		)
	}
	wantNilErrors(t, failure(operators.NewGauge[float64](nil)), failure(pullback.Map().Push(nil)))
}

func TestMissingBundlesAndMapsAreErrors(t *testing.T) {
	x := testenv.Must(simplicial.Of([]int32{0, 1, 2}))
	e, none := bundle.Trivial[float64](x, 1), bundle.Trivial[float64](x, -1)
	sd := testenv.Must(simplicial.Subdivide(x))
	coarsening := testenv.Must(coarse.NewCoarsening(sd, bundle.Trivial[float64](sd.Complex(), 1)))
	wantNilErrors(t,
		failure(operators.LogCurvature(t.Context(), none)),
		failure(operators.Difference(e, none)),
		failure(operators.Holonomy(none, 0, 1, 2)),
		failure(operators.NewPullback(x.Identity(), none)),
		failure(operators.NewPullback(nil, e)),
		failure(operators.NewBundleMap(nil, e, e, nil, 0)),
		failure(operators.NewBundleMap(x.Identity(), none, e, nil, 0)),
		failure(operators.NewBundleMap(x.Identity(), e, none, nil, 0)),
		failure(testenv.Must(operators.NewPullback(x.Identity(), e)).Map().Compose(nil)),
		failure(coarse.NewCoarsening(nil, e)),
		failure(coarse.NewCoarsening(sd, none)),
		failure(coarsening.Vector(nil)),
		failure(coarsening.Hom(nil)),
		failure(coarse.Apply(coarse.DHom(coarse.Curvature(coarse.AtOrigins(none))), coarse.D[float64](nil))),
	)
}
