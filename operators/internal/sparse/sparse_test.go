package sparse

import (
	"context"
	"errors"
	"math"
	"runtime"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/dvb/dvb/internal/testing/random"
	"github.com/dvb/dvb/internal/testing/testenv"
	"github.com/dvb/dvb/operators/internal/simd"
)

// grid returns shift plus the Laplacian of a grid, for a plane bundle that is trivial in a random gauge.
func grid(nx, ny, nz int, shift float64) *System {
	n := nx * ny * nz
	angles := random.Values[float64](random.New(1), n)
	a, links := &Matrix{Columns: 2 * n, Start: []int{0}}, []float64{}
	s := &System{Matrix: a, Block: 2, Amplitude: slices.Repeat([]float64{1}, n)}
	for v := range n {
		at, around := [3]int{v % nx, v / nx % ny, v / nx / ny}, []int{}
		for axis, stride := range [3]int{1, nx, nx * ny} {
			s.Points = append(s.Points, float64(at[axis]))
			if at[axis] > 0 {
				around = append(around, v-stride)
			}
			if at[axis]+1 < [3]int{nx, ny, nz}[axis] {
				around = append(around, v+stride)
			}
		}
		for row := range 2 {
			for _, u := range append(around, v) {
				sin, cos := math.Sincos(3 * (angles[v] - angles[u]))
				turn, weight := [2][2]float64{{cos, -sin}, {sin, cos}}[row], -1.0
				if u == v {
					weight = shift + float64(len(around))
				}
				a.Index = append(a.Index, int32(2*u), int32(2*u+1))
				a.Values = append(a.Values, weight*turn[0], weight*turn[1])
				links = append(links, turn[:]...)
			}
			a.Start = append(a.Start, len(a.Index))
		}
	}
	s.Links = func() *Matrix { return &Matrix{a.Columns, a.Start, a.Index, links} }
	return s
}

// refine runs x ← x + solver(b − Ax) towards a random solution, and returns the relative error that is left.
func refine(t *testing.T, s *System, solver Solver, steps int) []float64 {
	e := make([]simd.Lane, s.Matrix.Rows())
	copy(simd.Floats(e), random.Values[float64](random.New(2), len(e)*simd.Width))
	floats.Scale(1/floats.Norm(simd.Floats(e), 2), simd.Floats(e))
	for range steps {
		r := make([]simd.Lane, len(e))
		s.Matrix.MulAdd(r, 0, 1, e)
		if err := solver.Solve(t.Context(), r); err != nil {
			t.Fatal(err)
		}
		floats.Sub(simd.Floats(e), simd.Floats(r))
	}
	return simd.Floats(e)
}

func TestCholeskyIsExact(t *testing.T) {
	coincident := grid(20, 20, 1, 0.01)
	clear(coincident.Points)
	systems := []*System{grid(1, 1, 1, 1), grid(300, 1, 1, 0.01), grid(70, 45, 1, 0.01), grid(17, 18, 19, 0.01)}
	for _, s := range append(systems, coincident) {
		e := floats.Norm(refine(t, s, testenv.Must(Factorise(t.Context(), s)), 1), 2)
		if !(e < 1e-12) {
			t.Errorf("%d vertices: the error is %g", s.vertices(), e)
		}
	}
}

// The eigenvalues of a grid are sums of 4 sin²(πk/2n), here twice each.
func TestSignsOfPivotsCountEigenvalues(t *testing.T) {
	const nx, ny, pole = 30, 23, 0.9
	s, want := grid(nx, ny, 1, -pole), 0
	for k := range nx * ny {
		x, y := math.Sin(math.Pi*float64(k%nx)/(2*nx)), math.Sin(math.Pi*float64(k/nx)/(2*ny))
		if 4*(x*x+y*y) < pole {
			want += 2
		}
	}
	s.Signed = true
	factor := testenv.Must(Factorise(t.Context(), s))
	e := floats.Norm(refine(t, s, factor, 1), 2)
	if factor.Negatives() != want || !(e < 1e-8) {
		t.Errorf("%d pivots are negative, not %d, or the error %g is large", factor.Negatives(), want, e)
	}
}

// The Laplacian has a kernel, which conjugate gradients must leave alone.
func TestConjugateGradientsOnASingularMatrix(t *testing.T) {
	s := grid(12, 11, 10, 0)
	c := &Conjugate{Matrix: s.Matrix, Rough: testenv.Must(NewCycle(s.Matrix, 1)), Tolerance: 1e-11}
	e := refine(t, s, c, 1)
	left, image := make([]simd.Lane, s.Matrix.Rows()), make([]simd.Lane, s.Matrix.Rows())
	copy(simd.Floats(left), e)
	s.Matrix.Mul(image, left)
	residual := floats.Norm(simd.Floats(image), 2)
	if !(residual < 1e-10) {
		t.Errorf("the residual is %g", residual)
	}
	c.Matrix = grid(4000, 1, 1, 0).Matrix
	c = &Conjugate{Matrix: c.Matrix, Rough: testenv.Must(NewCycle(c.Matrix, 1)), Tolerance: 1e-11}
	b := make([]simd.Lane, c.Matrix.Rows())
	b[0][0] = 1
	if err := c.Solve(t.Context(), b); !errors.Is(err, ErrStalled) {
		t.Errorf("a system with no solution gave %v", err)
	}
}

// George's count for nested dissection of a k×k grid is 7.75 k² log₂k.
func TestDissectionLimitsFill(t *testing.T) {
	const k = 128
	tree := testenv.Must(dissect(t.Context(), grid(k, k, 1, 1), maxEntries))
	if float64(tree.entries) > 7.75*k*k*math.Log2(k) {
		t.Errorf("the factor has %d blocks", tree.entries)
	}
}

// Smoothing alone, or aggregation that ignored the transports, would leave the nearly parallel sections.
func TestMultigridConvergesInAnyGauge(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(0))
	s := grid(24, 24, 24, 1e-6)
	var results [][]float64
	for _, threads := range []int{1, 3} {
		runtime.GOMAXPROCS(threads)
		solver := testenv.Must(NewSolver(t.Context(), s))
		results = append(results, refine(t, s, solver, 10))
		_, exact := solver.(*Factor)
		e := floats.Norm(results[0], 2)
		if exact || !(e < 1e-6) {
			t.Errorf("ten cycles leave the error %g", e)
		}
	}
	if !slices.Equal(results[0], results[1]) {
		t.Error("one thread and three disagree")
	}
}

func TestFailures(t *testing.T) {
	if _, err := NewSolver(t.Context(), grid(30, 30, 1, -1e-6)); !errors.Is(err, ErrIndefinite) {
		t.Errorf("an indefinite matrix gave %v", err)
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := NewSolver(ctx, grid(60, 60, 1, 1)); !errors.Is(err, context.Canceled) {
		t.Errorf("an ended context gave %v", err)
	}
}
