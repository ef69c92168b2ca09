package bundle_test

import (
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/dvb/dvb/discretize/bundle"
	"github.com/dvb/dvb/discretize/simplicial"
	"github.com/dvb/dvb/internal/testing/property"
	"github.com/dvb/dvb/internal/testing/testenv"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat/combin"
)

func failure[V any](_ V, err error) error { return err }

func TestBetween(t *testing.T) {
	x := testenv.Must(simplicial.Of([]int32{1, 0}))
	e := testenv.Must(bundle.New(x, 2, []complex128{1, 2i, 0, 4}))
	for ends, want := range map[[2]int32][]complex128{{1, 0}: {1, 2i, 0, 4}, {0, 1}: {1, -0.5i, 0, 0.25},
		{1, 1}: {1, 0, 0, 1}} {
		got := testenv.Must(e.Between(ends[0], ends[1]))
		if !slices.Equal(got, want) {
			t.Errorf("U%v = %v, want %v", ends, got, want)
		}
		clear(got) // it is a copy
	}
	if got := bundle.Trivial[float64](x, 2).Transports(); !slices.Equal(got, []float64{1, 0, 0, 1}) {
		t.Errorf("the trivial transport is %v", got)
	}
}

func TestFramesLeaveTheOriginalAlone(t *testing.T) {
	e := bundle.Trivial[float64](testenv.Must(simplicial.Of([]int32{0, 1})), 1)
	ambient, frames := testenv.Must(e.WithFrames(2, []float64{1, 0, 0, 1})).Frames()
	if n, none := e.Frames(); ambient != 2 || len(frames) != 4 || n != 0 || none != nil {
		t.Errorf("frames %d, %v; those of the original %d, %v", ambient, frames, n, none)
	}
}

func TestEvalOnPermutedSimplex(t *testing.T) {
	property.Check(t, permuted[float64], permuted[complex128])
}

func permuted[T bundle.Number](c property.Case[T]) {
	k := c.Degree(0)
	a, s := c.Cochain(bundle.Kind(c.Rand.IntN(3)), k), c.Rand.IntN(c.X.Len(k))
	for _, pi := range combin.Permutations(k+1, k+1) {
		vertices, matrix := make([]int32, k+1), mat.NewDense(k+1, k+1, nil)
		for i, j := range pi {
			vertices[i] = c.X.Simplex(k, s)[j]
			matrix.Set(i, j, 1)
		}
		want := slices.Clone(a.At(s))
		if mat.Det(matrix) < 0 {
			for i := range want {
				want[i] = -want[i]
			}
		}
		property.Near(c, "value", testenv.Must(a.Eval(vertices...)), want, 0)
	}
}

func TestCochainShapes(t *testing.T) {
	e := bundle.Trivial[float64](testenv.Must(simplicial.Of([]int32{0, 1, 2})), 2)
	for kind, width := range map[bundle.Kind]int{bundle.ScalarKind: 1, bundle.VectorKind: 2, bundle.HomKind: 4} {
		for k, simplices := range []int{3, 3, 1, 0} {
			c := testenv.Must(bundle.NewCochain(e, kind, k, nil))
			if c.Kind() != kind || c.Degree() != k || len(c.Values()) != simplices*width ||
				(c.Bundle() == nil) != (kind == bundle.ScalarKind) {
				t.Errorf("a %v %d-cochain came out as a %v %d-cochain of %d entries",
					kind, k, c.Kind(), c.Degree(), len(c.Values()))
			}
		}
	}
}

func TestNumbersThatAreNoKind(t *testing.T) {
	for kind, want := range map[bundle.Kind]string{7: "Kind(7)", -1: "Kind(-1)"} {
		if kind.String() != want || kind.Width(3) != 0 {
			t.Errorf("%s is %q and has width %d", want, kind, kind.Width(3))
		}
	}
}

func TestBadInputIsRefused(t *testing.T) {
	x := testenv.Must(simplicial.Of([]int32{0, 1}, []int32{1, 2}))
	e := bundle.Trivial[float64](x, 2)
	alpha := testenv.Must(bundle.NewVector(e, 1, nil))
	w := testenv.Must(bundle.NewScalar[float64](x, 1, nil))
	coarse := testenv.Must(bundle.NewCoarse(x, 1, [][]float64{nil, {1, 2, 3, 4}}))
	for _, c := range []struct {
		err  error
		want string
	}{
		{failure(bundle.New[float64](x, 0, nil)), "rank 0 is not positive"},
		{failure(bundle.New[float64](x, math.MaxInt/2+1, nil)), "past the limit"},
		{failure(bundle.New(x, 2, []float64{1})), "need 8 transport entries, not 1"},
		{failure(bundle.New(x, 2, []float64{1, 0, 0, 1, 1, 2, 2, 4})), "edge [1 2] is singular"},
		{failure(bundle.New(x, 1, []float64{math.NaN(), 1})), "edge [0 1] is singular or not finite"},
		{failure(bundle.New(x, 1, []float64{1, math.Inf(1)})), "edge [1 2] is singular or not finite"},
		{failure(bundle.New(x, 1, []complex128{1, 0})), "edge [1 2] is singular"},
		{failure(e.Between(0, 2)), "no edge joins vertices 0 and 2"},
		{failure(e.Between(3, 3)), "no edge joins"},
		{failure(e.Between(-1, 0)), "no edge joins"},
		{failure(e.WithFrames(1, make([]float64, 6))), "shape 1×2"},
		{failure(e.WithFrames(3, make([]float64, 6))), "6 entries are not 3 frames"},
		{failure(bundle.NewScalar[float64](x, -1, nil)), "degree -1 is negative"},
		{failure(bundle.NewHom(e, 1, []float64{1})), "has 8 entries, not 1"},
		{failure(bundle.NewCochain(e, 3, 0, nil)), "3 is no kind"},
		{failure(bundle.NewTrivial[float64](x, -1)), "rank -1 is not positive"},
		{failure(bundle.NewTrivial[float64](x, 65)), "past the limit"},
		{failure(bundle.NewTrivial[float64](nil, 1)), "the complex is nil"},
		{failure(bundle.New[float64](nil, 1, nil)), "the complex is nil"},
		{failure(bundle.NewScalar[float64](nil, 0, nil)), "the complex is nil"},
		{failure(bundle.NewCoarse[float64](nil, 1, nil)), "the complex is nil"},
		{failure(bundle.NewCochain(w.Bundle(), w.Kind(), 0, nil)), "give its complex to NewScalar"},
		{failure(bundle.NewCochain(w.Bundle(), bundle.HomKind, 0, nil)), "the bundle is nil"},
		{failure(bundle.NewVector(bundle.Trivial[float64](x, -1), 0, nil)), "the bundle is nil"},
		{failure(bundle.NewVector(new(bundle.Bundle[float64]), 0, nil)), "the bundle is nil"},
		{failure(bundle.NewCoarseVector[float64](nil, 0, nil)), "the bundle is nil"},
		{failure(bundle.NewCoarseHom[float64](nil, 0, nil)), "the bundle is nil"},
		{failure(w.Bundle().Between(0, 1)), "the bundle is nil"},
		{failure(w.Bundle().WithFrames(3, nil)), "the bundle is nil"},
		{failure(alpha.Eval(0, 2)), "[0 2] is not a 1-simplex"},
		{failure(alpha.Eval(0)), "[0] is not a 1-simplex"},
		{failure(alpha.Eval()), "[] is not a 1-simplex"},
		{failure(bundle.NewCoarse[float64](x, 0, nil)), "rank 0 is not positive"},
		{failure(bundle.NewCoarse[float64](x, 1, nil)), "needs 2 lists of transports, not 0"},
		{failure(bundle.NewCoarse(x, 1, [][]float64{nil, {1}})), "need 4 transport entries"},
		{failure(bundle.NewCoarse(x, 1, [][]float64{nil, {1, 1, 0, 1}})), "from [2] to [1 2] is singular"},
		{failure(bundle.NewCoarseVector(coarse, 1, []float64{1})), "has 2 entries, not 1"},
		{failure(bundle.NewCoarseHom(coarse, 1, []float64{1})), "has 4 entries, not 1"},
		{failure(bundle.NewCoarseHom(coarse, -1, nil)), "degree -1 is negative"},
	} {
		if c.err == nil || !strings.Contains(c.err.Error(), c.want) {
			t.Errorf("got error %v, want one with %q", c.err, c.want)
		}
	}
}
