package linalg_test

import (
	"fmt"
	"math"
	"math/cmplx"
	"slices"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/dvb/dvb/internal/linalg"
	"github.com/dvb/dvb/internal/linalg/linalgtest"
	"github.com/dvb/dvb/internal/testing/random"
)

// near fails the test unless ‖got − want‖ ≤ tol·‖want‖.
func near[T linalg.Number](t *testing.T, what string, got, want []T, tol float64) {
	t.Helper()
	gap := slices.Clone(got)
	linalg.AddScaled(gap, -1, want)
	if !(linalg.Norm(gap) <= tol*linalg.Norm(want)) {
		t.Errorf("%s: relative error %.3g\n got %v\nwant %v", what, linalg.Norm(gap)/linalg.Norm(want), got, want)
	}
}

func TestAgainstGonum(t *testing.T) {
	for r := 1; r <= 6; r++ {
		t.Run(fmt.Sprint("real ", r), func(t *testing.T) { againstGonum[float64](t, r) })
		t.Run(fmt.Sprint("complex ", r), func(t *testing.T) { againstGonum[complex128](t, r) })
	}
}

// Gonum has no complex product, so it works on the real form of each matrix.
func againstGonum[T linalg.Number](t *testing.T, r int) {
	rng := random.New(uint64(r))
	for range 20 {
		a, b, x := random.Values[T](rng, r*r), random.Values[T](rng, r*r), random.Values[T](rng, r*7)
		dense, got := linalg.Realify(r, r, a), random.Values[T](rng, r*7)
		var want mat.Dense
		compare := func(what string, m, n int, tol float64) {
			near(t, what, linalg.Realify(m, n, got).RawMatrix().Data, want.RawMatrix().Data, tol)
			want.Reset()
		}
		linalg.Apply(r, got, a, b)
		want.Mul(dense, linalg.Realify(r, r, b))
		compare("Mul", r, r, 1e-15)
		linalg.Apply(r, got, a, x[:r])
		want.Mul(dense, linalg.Realify(r, 1, x))
		compare("MulVec", r, 1, 2e-15)
		linalg.MulRect(r, r, 7, got, a, x)
		want.Mul(dense, linalg.Realify(r, 7, x))
		compare("MulRect", r, 7, 1e-15)
		linalg.Adjoint(r, 7, got, x)
		want.CloneFrom(linalg.Realify(r, 7, x).T())
		compare("Adjoint", 7, r, 0)
		if err := want.Inverse(dense); err != nil || !linalg.Invertible(r, a) || !linalg.Inverse(r, got, a) {
			t.Fatalf("%v has no inverse: %v", a, err)
		}
		compare("Inverse", r, r, 1e-15*mat.Cond(dense, 2))
		for _, size := range []float64{0, 1e-9, 1e-3, 0.3, 4} {
			scaled := slices.Clone(a)
			linalg.Scale(scaled, size)
			want.Exp(linalg.Realify(r, r, scaled))
			linalgtest.Exp(r, got, scaled)
			compare("Exp", r, r, 1e-13)
		}
		det, trace := linalg.Real(linalg.Det(r, a)), linalg.Real(linalg.Trace(r, a))
		if linalg.IsComplex[T]() {
			det, trace = math.Pow(linalg.Abs(linalg.Det(r, a)), 2), 2*trace
		}
		near(t, "Det and Trace", []float64{det, trace}, []float64{mat.Det(dense), mat.Trace(dense)}, 1e-13)
	}
}

func TestComplexEntries(t *testing.T) {
	near(t, "Realify", linalg.Realify(1, 1, []complex128{1 + 2i}).RawMatrix().Data, []float64{1, -2, 2, 1}, 0)
	near(t, "Det", []complex128{linalg.Det(2, []complex128{1, 2i, 3, 4})}, []complex128{4 - 6i}, 1e-15)
	near(t, "conversions",
		[]complex128{linalg.From[complex128](2), linalg.Complex(3.0), linalg.Conj(1 + 2i),
			complex(linalg.FromComplex[float64](4+5i), linalg.Conj(6.0))},
		[]complex128{2, 3, 1 - 2i, 4 + 6i}, 0)
}

func TestExtremeScales(t *testing.T) {
	for _, s := range []float64{1e-300, 1e-170, 1e-110, 1, 1e110, 1e170, 1e300} {
		near(t, "Norm", []float64{linalg.Norm([]float64{3 * s, 4 * s}) / s}, []float64{5}, 1e-15)
		near(t, "Distance", []float64{linalg.Distance([]float64{4 * s, 0}, []float64{s, 4 * s}) / s}, []float64{5},
			1e-15)
		for r := 1; r <= 5; r++ {
			a := random.Matrices[complex128](random.New(1), 1, r)
			want := make([]complex128, r*r)
			got := make([]complex128, r*r)
			linalg.Inverse(r, want, a)
			linalg.Scale(a, s)
			if !linalg.Invertible(r, a) || !linalg.Inverse(r, got, a) {
				t.Errorf("order %d, scaled by %g, counts as singular", r, s)
			}
			linalg.Scale(got, s)
			near(t, "Inverse", got, want, 1e-14)
		}
	}
}

func TestSingular(t *testing.T) {
	for _, a := range [][]float64{
		{0}, {math.NaN()}, {math.Inf(1)},
		{0, 0, 0, 0}, {1, 2, 2, 4}, {1, 0, 0, 1e-16}, {0.1, 0.3, 0.2, 0.6}, {math.Inf(1), 0, 0, 1},
		{1, 2, 3, 4, 5, 6, 7, 8, 9}, {1, 0, 0, 0, 1, 0, 0, 0, math.NaN()}, {math.Inf(1), 1, 1, 1, 2, 1, 1, 1, 2},
		make([]float64, 16),
	} {
		r := int(math.Sqrt(float64(len(a))))
		if linalg.Invertible(r, a) || linalg.Inverse(r, make([]float64, r*r), a) {
			t.Errorf("%v counts as invertible", a)
		}
	}
	if det := linalg.Det(3, []float64{0, 1, 2, 0, 3, 4, 0, 5, 6}); det != 0 {
		t.Errorf("a matrix with a zero column has determinant %g", det)
	}
}

func TestClosedForms(t *testing.T) {
	for _, angle := range []float64{1e-3, 0.2, 1, 3, 3.14} {
		sin, cos := math.Sincos(angle)
		expAndLog(t, 2, []float64{0, -angle, angle, 0}, []float64{cos, -sin, sin, cos})
		expAndLog(t, 3, []float64{0, 0, angle, 0, 0, 0, -angle, 0, 0}, []float64{cos, 0, sin, 0, 1, 0, -sin, 0, cos})
		z := complex(0.5, angle)
		expAndLog(t, 1, []complex128{z}, []complex128{cmplx.Exp(z)})
		expAndLog(t, 2, []complex128{z, 1, 0, z}, []complex128{cmplx.Exp(z), cmplx.Exp(z), 0, cmplx.Exp(z)})
	}
	expAndLog(t, 3, []float64{0, 30, 0, 0, 0, 20, 0, 0, 0}, []float64{1, 30, 300, 0, 1, 20, 0, 0, 1})
	expAndLog(t, 2, []float64{-10, 0, 0, 10}, []float64{math.Exp(-10), 0, 0, math.Exp(10)})
	expAndLog(t, 2, []float64{200, 0, 0, 200}, []float64{math.Exp(200), 0, 0, math.Exp(200)})
	expAndLog(t, 2, make([]float64, 4), []float64{1, 0, 0, 1})
}

func expAndLog[T linalg.Number](t *testing.T, r int, log, exp []T) {
	t.Helper()
	got := make([]T, r*r)
	linalgtest.Exp(r, got, log)
	near(t, "Exp", got, exp, 1e-13)
	if !linalg.Log(r, got, exp) {
		t.Errorf("%v has no logarithm", exp)
	}
	near(t, "Log", got, log, 1e-12)
}

func TestNoLogarithm(t *testing.T) {
	for _, a := range [][]float64{
		{-1}, {0}, {math.NaN()}, {-1, 0, 0, -1}, {0, 1, 1, 0}, {1, 0, 0, 0}, {-1, 1, 0, -1}, {1, 0, 0, math.Inf(1)},
		{-1, -1e-16, 0, 1e-16, -1, 0, 0, 0, 1},
	} {
		if r := int(math.Sqrt(float64(len(a)))); linalg.Log(r, make([]float64, r*r), a) {
			t.Errorf("%v has a logarithm", a)
		}
	}
}

func TestExpOfWhatIsNotFinite(t *testing.T) {
	for _, x := range []float64{math.NaN(), math.Inf(1), 1e308} {
		got := make([]float64, 4)
		linalgtest.Exp(2, got, []float64{x, 0, 0, x})
		if linalg.Finite(got) {
			t.Errorf("exp(%g·I) = %v", x, got)
		}
	}
}
