package discretize_test

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/cmplx"
	"runtime"
	"slices"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/dvb/dvb/discretize"
	"github.com/dvb/dvb/discretize/internal/casetest"
	"github.com/dvb/dvb/internal/linalg"
	"github.com/dvb/dvb/internal/testing/random"
	"github.com/dvb/dvb/internal/testing/shapes"
	"github.com/dvb/dvb/internal/testing/testenv"
	"github.com/dvb/dvb/operators"
	"github.com/dvb/dvb/smoothconn"
)

var topKey = []string{1: "dx:", "dxdy:", "dxdydz:"}

func TestScalarIntegralsMeetTheTolerance(t *testing.T) {
	for _, c := range []struct {
		k    int
		text string
		want float64
	}{
		{1, "sin(200*x)", (1 - math.Cos(200)) / 200},
		{1, "abs(x - 0.013)", (0.013*0.013 + 0.987*0.987) / 2},
		{1, "x < 1/3 ? 1 : 2", 5. / 3},
		{1, "sqrt(x)", 2. / 3},
		{1, "1/(1e-4 + (x - 0.3)^2)", 100 * (math.Atan(70) + math.Atan(30))},
		{1, "exp(-2500*(x - 0.4)^2)", math.SqrtPi / 50},
		{2, "x^7*y^5", 5040. * 120 / 87178291200},
		{2, "cos(40*x)", (1 - math.Cos(40)) / 1600},
		{2, "abs(x - y)", 1. / 6},
		{3, "x^3*y^2*z^4", 6. * 2 * 24 / 479001600},
		{3, "cos(25*z)", (25 - math.Sin(25)) / 15625},
	} {
		for _, tol := range []float64{1e-5, 1e-9, 1e-12} {
			d := casetest.Connect[float64](t, casetest.UnitSimplex(c.k), casetest.TrivialOf(1),
				discretize.Options{Tolerance: tol})
			size := math.Abs(c.want)
			if c.text[:3] == "sin" || c.text[:3] == "cos" {
				size = 0.6 * casetest.UnitSimplex(c.k).Size(c.k, 0)
			}
			casetest.AssertNear(t, fmt.Sprint(c.text, " to ", tol),
				casetest.CochainOf(t, d, casetest.FormOf(smoothconn.Scalar, topKey[c.k]+c.text)).Values(),
				[]float64{c.want}, tol*size)
		}
	}
}

// With A = λ dx, P is exp(λx), whose integral over the unit k-simplex is (exp λ − Σ_{m<k} λ^m/m!)/λ^k.
func TestConstantPotentialAtEveryScale(t *testing.T) {
	for k := 1; k <= 3; k++ {
		for _, lambda := range []complex128{0.2, 0.5i, 1.5, -3 + 2i, 9i, 12, 40i}[:8-k] {
			want, term := cmplx.Exp(lambda), complex(1, 0)
			for m := range k {
				want, term = want-term, term*lambda/complex(float64(m+1), 0)
			}
			want /= cmplx.Pow(lambda, complex(float64(k), 0))
			for _, tol := range []float64{1e-6, 1e-9, 1e-12} {
				a := casetest.PotentialOf(fmt.Sprintf("dx: %v + %v*i", real(lambda), imag(lambda)))
				got := casetest.CochainOf(t, casetest.Connect[complex128](t, casetest.UnitSimplex(k), a,
					discretize.Options{Tolerance: tol}),
					casetest.FormOf(smoothconn.Vector, topKey[k]+"1"))
				casetest.AssertNear(t, fmt.Sprint(k, lambda, tol), got.Values(), []complex128{want},
					tol*max(cmplx.Abs(want), casetest.UnitSimplex(k).Size(k, 0)))
			}
		}
	}
}

// The exponential of [[A, B], [0, A]] holds exp A and ∫ exp(tA) B exp((1−t)A) dt, which is Construction 2 of B.
func TestConstantMatricesAgainstGonum(t *testing.T) {
	for r := 1; r <= 6; r++ {
		rng := random.New(uint64(r))
		a, b := random.Values[float64](rng, r*r), random.Values[float64](rng, r*r)
		constant := func(m []float64) *smoothconn.Form {
			return testenv.Must(smoothconn.FormFunc("constant", smoothconn.Endomorphism, 1, r,
				func(_ [3]float64, out []float64) { copy(out, m) }))
		}
		block, exp := mat.NewDense(2*r, 2*r, nil), new(mat.Dense)
		for e := range a {
			block.Set(e/r, e%r, a[e])
			block.Set(r+e/r, r+e%r, a[e])
			block.Set(e/r, r+e%r, b[e])
		}
		exp.Exp(block)
		d := casetest.Connect[float64](t, casetest.UnitSimplex(1), testenv.Must(smoothconn.FromPotential(constant(a))),
			discretize.Options{Tolerance: 1e-12})
		casetest.AssertNear(t, "U", d.Bundle().Transports(), mat.DenseCopyOf(exp.Slice(0, r, 0, r)).RawMatrix().Data,
			1e-11)
		casetest.AssertNear(t, "B", casetest.CochainOf(t, d, constant(b)).Values(),
			mat.DenseCopyOf(exp.Slice(0, r, r, 2*r)).RawMatrix().Data, 1e-11)
	}
}

// A = g⁻¹dg has the transport g(0)⁻¹ g(1). Here g = R(7x²) [[1, sin 9x], [0, 1]].
func TestPureGaugeTransport(t *testing.T) {
	a := casetest.PotentialOf("dx: -14*x*sin(9*x); 9*cos(9*x) - 14*x*(1 + sin(9*x)^2); 14*x; 14*x*sin(9*x)")
	s, c := math.Sincos(7)
	want := []float64{c, c*math.Sin(9) - s, s, s*math.Sin(9) + c}
	for _, tol := range []float64{1e-3, 1e-6, 1e-9, 1e-12} {
		casetest.AssertNear(t, fmt.Sprint(tol),
			casetest.Connect[float64](t, casetest.UnitSimplex(1), a,
				discretize.Options{Tolerance: tol}).Bundle().Transports(), want, tol)
	}
}

func so3Potential() *smoothconn.Connection {
	return casetest.PotentialOf("dx: 0; -z; y*z; z; 0; -sin(y); -y*z; sin(y); 0",
		"dy: 0; x^2; -cos(z); -x^2; 0; x*z; cos(z); -x*z; 0",
		"dz: 0; y; x; -y; 0; exp(x/2); -x; -exp(x/2); 0")
}

func TestMagnusStaysOnTheGroupAtAnyTolerance(t *testing.T) {
	e := casetest.Connect[float64](t, casetest.ComplexOf(shapes.Box(1, 1, 1)), so3Potential(),
		discretize.Options{Tolerance: 0.1}).Bundle()
	adjoint, product := make([]float64, 9), make([]float64, 9)
	for u := range slices.Chunk(e.Transports(), 9) {
		linalg.Adjoint(3, 3, adjoint, u)
		linalg.Mul(3, product, adjoint, u)
		casetest.AssertNear(t, "UᵀU", product, []float64{1, 0, 0, 0, 1, 0, 0, 0, 1}, 1e-14)
	}
}

func TestCancellationIsNoMiss(t *testing.T) {
	tri := casetest.OneSimplex([3]float64{0.1, 0.3}, [3]float64{0.7, 2.1})
	d := casetest.Connect[float64](t, tri, casetest.TrivialOf(1), discretize.Options{Tolerance: 1e-12})
	for _, f := range []*smoothconn.Form{casetest.FormOf(smoothconn.Scalar, "dx: -y", "dy: x"),
		casetest.FormOf(smoothconn.Scalar, "dx: sin(x)^2 + cos(x)^2 - 1")} {
		casetest.AssertNear(t, "a vanishing integral", casetest.CochainOf(t, d, f).Values(), []float64{0}, 1e-15)
	}
}

func TestSingularitiesAreNamed(t *testing.T) {
	tri := casetest.OneSimplex([3]float64{-1}, [3]float64{2})
	d := casetest.Connect[float64](t, tri, casetest.TrivialOf(1), discretize.Options{})
	_, err := d.Cochain(t.Context(), casetest.FormOf(smoothconn.Scalar, "dx: 1/(x + 1)"))
	casetest.AssertFails(t, err, `"1/(x + 1)"`, "not finite at (-1, 0, 0)")
	_, err = d.Cochain(t.Context(), casetest.FormOf(smoothconn.Scalar, "dx: 1/sqrt(abs(x^2 - 2))"))
	casetest.AssertFails(t, err, "misses the tolerance", "1 of 1", "edge [0 1] at (0.5, 0, 0)")

	var warnings []error
	d = casetest.Connect[float64](t, tri, casetest.TrivialOf(1),
		discretize.Options{Warn: func(err error) { warnings = append(warnings, err) }})
	want := math.Pi/2 + math.Asin(1/math.Sqrt2) + math.Acosh(math.Sqrt2)
	casetest.AssertNear(t, "the best value", casetest.CochainOf(t, d,
		casetest.FormOf(smoothconn.Scalar, "dx: 1/sqrt(abs(x^2 - 2))")).Values(),
		[]float64{want}, 1e-5)
	casetest.AssertFails(t, errors.Join(warnings...), "misses the tolerance")

	for want, c := range map[string]*smoothconn.Connection{
		"meets the z axis": smoothconn.AharonovBohm(1), "meets the origin": smoothconn.Monopole(1),
		"origin, where":  smoothconn.Sphere(),
		"singular there": casetest.PotentialOf("dx: 0; 1/(x^2 - 2)^2; -1/(x^2 - 2)^2; 0"),
		"too large":      casetest.PotentialOf("dx: 30; 0; 0; -30"),
	} {
		_, err = discretize.New[complex128](t.Context(), tri, c, discretize.Options{})
		casetest.AssertFails(t, err, want, "edge [0 1]")
	}
	_, err = discretize.New[complex128](t.Context(),
		casetest.OneSimplex([3]float64{1}, [3]float64{-1, 1}, [3]float64{-1, -1}),
		smoothconn.AharonovBohm(1), discretize.Options{})
	casetest.AssertFails(t, err, "singular inside triangle [0 1 2]")
}

func TestMismatchesAreErrors(t *testing.T) {
	tri := casetest.ComplexOf(shapes.Icosphere(0))
	_, err := discretize.New[float64](t.Context(), tri, smoothconn.Monopole(1), discretize.Options{})
	casetest.AssertFails(t, err, "complex")
	_, err = casetest.Connect[float64](t, tri, casetest.TrivialOf(2), discretize.Options{}).Cochain(t.Context(),
		casetest.FormOf(smoothconn.Vector, "dx: 1; 2; 3"))
	casetest.AssertFails(t, err, "3 components", "needs 2")
	e, _, _ := discretize.LeviCivita(tri)
	_, err = testenv.Must(discretize.OnBundle(tri, e, discretize.Options{})).Cochain(t.Context(),
		casetest.FormOf(smoothconn.Vector, "dx: 1; 2; 3"))
	casetest.AssertFails(t, err, "the form", "only sections and scalar forms")
}

func TestScalarStokes(t *testing.T) {
	c := casetest.TrivialOf(1)
	d := casetest.Connect[float64](t, casetest.ComplexOf(shapes.Renumber(random.New(1), shapes.Box(2, 1, 1))), c,
		discretize.Options{Tolerance: 1e-12})
	for _, f := range []*smoothconn.Form{
		casetest.FormOf(smoothconn.Scalar, "value: sin(x*y) + z^3"),
		casetest.FormOf(smoothconn.Scalar, "dx: exp(y*z)", "dy: x*z", "dz: cos(x + 2*y)"),
		casetest.FormOf(smoothconn.Scalar, "dydx: exp(x*z)", "dydz: x^2*y", "dxdz: sin(y)"),
	} {
		casetest.AssertNear(t, "d∫ − ∫d", operators.D[float64](casetest.CochainOf(t, d, f)).Values(),
			casetest.CochainOf(t, d, testenv.Must(c.D(f))).Values(), 1e-12)
	}
}

func TestValuesDoNotDependOnThreads(t *testing.T) {
	tri, alpha := casetest.ComplexOf(shapes.Box(3, 3, 3)), casetest.FormOf(smoothconn.Vector, "dxdy: z; x*y; cos(9*x)")
	with := func(threads int) []float64 {
		defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(threads))
		d := casetest.Connect[float64](t, tri, so3Potential(), discretize.Options{})
		return slices.Concat(d.Bundle().Transports(), casetest.CochainOf(t, d, alpha).Values())
	}
	casetest.AssertNear(t, "1 and 5 threads", with(1), with(5), 0)
}

func TestCancelledContextStops(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := discretize.New[float64](ctx, casetest.UnitSimplex(3), so3Potential(),
		discretize.Options{}); !errors.Is(err,
		context.Canceled) {
		t.Errorf("got %v", err)
	}
}
