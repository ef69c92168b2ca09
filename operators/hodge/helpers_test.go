package hodge_test

import (
	"math"
	"math/cmplx"
	"math/rand/v2"
	"testing"

	"github.com/dvb/dvb/discretize"
	"github.com/dvb/dvb/discretize/bundle"
	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/internal/linalg"
	"github.com/dvb/dvb/internal/linalg/linalgtest"
	"github.com/dvb/dvb/internal/testing/random"
	"github.com/dvb/dvb/internal/testing/shapes"
	"github.com/dvb/dvb/internal/testing/testenv"
	"github.com/dvb/dvb/operators/hodge"
)

type triangulation = *discretize.Triangulation

func triangulate(m *mesh.Mesh) triangulation { return testenv.Must(discretize.Triangulate(m)) }

func line(x triangulation) *bundle.Bundle[float64] { return bundle.Trivial[float64](x.Complex, 1) }

func metric[T bundle.Number](t testing.TB, x triangulation, e *bundle.Bundle[T]) *hodge.Metric[T] {
	t.Helper()
	m, err := hodge.New(t.Context(), x, e, 0)
	if err != nil {
		t.Fatal(err)
	}
	return m
}

func spectrum[T bundle.Number](t testing.TB, l *hodge.Laplacian[T], count int, fixed ...int32) *hodge.Spectrum[T] {
	t.Helper()
	s, err := l.Spectrum(t.Context(), count, fixed)
	if err != nil {
		t.Fatal(err)
	}
	return s
}

// eigenvalues returns the lowest eigenvalues of the Laplacian, once it has checked their sections.
func eigenvalues[T bundle.Number](
	t *testing.T, x triangulation, e *bundle.Bundle[T], count int, fixed ...int32,
) []float64 {
	t.Helper()
	m := metric(t, x, e)
	l, mass := m.Laplacian(), m.Star(0)
	inner := func(a, b *bundle.Vector[T]) (sum T) {
		for i, value := range a.Values() {
			sum += linalg.From[T](mass[i/e.Rank()]) * linalg.Conj(value) * b.Values()[i]
		}
		return sum
	}
	s := spectrum(t, l, count, fixed...)
	for j, section := range s.Sections {
		r := testenv.Must(l.Apply(section))
		linalg.AddScaled(r.Values(), -s.Values[j], section.Values())
		for _, v := range fixed {
			clear(r.At(int(v)))
			if linalg.Norm(section.At(int(v))) != 0 {
				t.Fatalf("section %d is not 0 at the fixed vertex %d", j, v)
			}
		}
		top := s.Values[len(s.Values)-1]
		if s.Residuals[j] > 1.1e-8 || top > 1e-7 && math.Sqrt(linalg.Real(inner(r, r))) > 2e-8*top {
			t.Errorf("pair %d has residual %g, and ‖Δs − λs‖² = %v", j, s.Residuals[j], inner(r, r))
		}
		for i := range j + 1 {
			if got := inner(s.Sections[i], section); linalg.Abs(got-linalg.From[T](float64((i+1)/(j+1)))) > 1e-9 {
				t.Errorf("sections %d and %d have inner product %v", i, j, got)
			}
		}
	}
	return s.Values
}

// gap returns the largest difference of two lists, relative to each wanted value or to 1.
func gap(got, want []float64) (worst float64) {
	if len(got) != len(want) {
		return math.Inf(1)
	}
	for i := range want {
		worst = max(worst, math.Abs(got[i]-want[i])/max(math.Abs(want[i]), 1))
	}
	return worst
}

func agree(t *testing.T, got, want []float64, tol float64) {
	t.Helper()
	if worst := gap(got, want); !(worst <= tol) {
		t.Errorf("off by %.3g:\n got %v\nwant %v", worst, got, want)
	}
}

// jitter moves each point by up to size along each axis.
func jitter(rng *rand.Rand, m *mesh.Mesh, size float64) *mesh.Mesh {
	return shapes.Move(m, func(p [3]float64) [3]float64 {
		linalg.AddScaled(p[:], size, random.Values[float64](rng, 3))
		return p
	})
}

func stretch(m *mesh.Mesh, x, y, z float64) *mesh.Mesh {
	return shapes.Move(m, func(p [3]float64) [3]float64 { return [3]float64{x * p[0], y * p[1], z * p[2]} })
}

// unitaries returns n matrices exp(A − Aᴴ), for random A with entries up to size.
func unitaries[T bundle.Number](rng *rand.Rand, n, r int, size float64) []T {
	all, adjoint := make([]T, n*r*r), make([]T, r*r)
	for i := range n {
		a := random.Values[T](rng, r*r)
		linalg.Scale(a, size)
		linalg.Adjoint(r, r, adjoint, a)
		linalg.AddScaled(a, -1, adjoint)
		linalgtest.Exp(r, all[i*r*r:][:r*r], a)
	}
	return all
}

func curved[T bundle.Number](rng *rand.Rand, x triangulation, r int, size float64) *bundle.Bundle[T] {
	return testenv.Must(bundle.New(x.Complex, r, unitaries[T](rng, x.Complex.Len(1), r, size)))
}

// scrambled returns the trivial bundle in a random unitary gauge.
func scrambled[T bundle.Number](rng *rand.Rand, x triangulation, r int) *bundle.Bundle[T] {
	g, u, adjoint := unitaries[T](rng, x.Complex.Len(0), r, 2), make([]T, x.Complex.Len(1)*r*r), make([]T, r*r)
	for e := range x.Complex.Len(1) {
		ij := x.Complex.Simplex(1, e)
		linalg.Adjoint(r, r, adjoint, g[int(ij[1])*r*r:])
		linalg.Mul(r, u[e*r*r:], g[int(ij[0])*r*r:], adjoint)
	}
	return testenv.Must(bundle.New(x.Complex, r, u))
}

// phases returns the complex line bundle with the given angle on each edge.
func phases(x triangulation, angle func(p, q [3]float64) float64) *bundle.Bundle[complex128] {
	u := make([]complex128, x.Complex.Len(1))
	for e := range u {
		ij := x.Complex.Simplex(1, e)
		u[e] = cmplx.Rect(1, angle(x.Point(ij[0]), x.Point(ij[1])))
	}
	return testenv.Must(bundle.New(x.Complex, 1, u))
}

// monopole returns a power of the Hopf bundle, whose transport is the phase of an overlap of spinors.
func monopole(x triangulation, charge int) *bundle.Bundle[complex128] {
	spinor := func(p [3]float64) (up, down complex128) {
		sin, cos := math.Sincos(math.Atan2(math.Hypot(p[0], p[1]), p[2]) / 2)
		return complex(cos, 0), cmplx.Rect(sin, math.Atan2(p[1], p[0]))
	}
	return phases(x, func(p, q [3]float64) float64 {
		a, b := spinor(p)
		c, d := spinor(q)
		return float64(charge) * cmplx.Phase(cmplx.Conj(a)*c+cmplx.Conj(b)*d)
	})
}

func tangent(t testing.TB, x triangulation) *bundle.Bundle[float64] {
	t.Helper()
	e, _, err := discretize.LeviCivita(x)
	if err != nil {
		t.Fatal(err)
	}
	return e
}

// walls returns the vertices with one of their first dim coordinates at 0 or 1.
func walls(x triangulation, dim int) (fixed []int32) {
	for v := range int32(x.Complex.Len(0)) {
		for _, c := range x.Points[3*v:][:dim] {
			if c == 0 || c == 1 {
				fixed = append(fixed, v)
			}
		}
	}
	return fixed
}
