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
			if s.Points = append(s.Points, float64(at[axis])); at[axis] > 0 {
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
				a.Index, a.Values = append(a.Index, int32(2*u), int32(2*u+1)), append(a.Values, weight*turn[0], weight*turn[1])
				links = append(links, turn[:]...)
			}
			a.Start = append(a.Start, len(a.Index))
		}
	}
	s.Links = &Matrix{a.Columns, a.Start, a.Index, links}
	return s
}

// refine runs x ← x + solver(b − Ax) towards a random solution, and returns the relative error that is left.
func refine(s *System, solver Solver, steps int) []float64 {
	e := make([]simd.Lane, s.Matrix.Rows())
	copy(simd.Floats(e), random.Values[float64](random.New(2), len(e)*simd.Width))
	floats.Scale(1/floats.Norm(simd.Floats(e), 2), simd.Floats(e))
	for range steps {
		r := make([]simd.Lane, len(e))
		s.Matrix.MulAdd(r, 0, 1, e)
		solver.Solve(r)
		floats.Sub(simd.Floats(e), simd.Floats(r))
	}
	return simd.Floats(e)
}

func TestCholeskyIsExact(t *testing.T) {
	coincident := grid(20, 20, 1, 0.01)
	clear(coincident.Points)
	for _, s := range []*System{grid(1, 1, 1, 1), grid(300, 1, 1, 0.01), grid(70, 45, 1, 0.01), grid(17, 18, 19, 0.01), coincident} {
		solver := testenv.Must(NewSolver(t.Context(), s, true))
		if e := floats.Norm(refine(s, solver, 1), 2); !solver.Exact() || !(e < 1e-12) {
			t.Errorf("%d vertices: the error is %g", s.vertices(), e)
		}
	}
}

// George's count for nested dissection of a k×k grid is 7.75 k² log₂k.
func TestDissectionLimitsFill(t *testing.T) {
	const k = 128
	if tree := testenv.Must(dissect(t.Context(), grid(k, k, 1, 1))); float64(tree.entries) > 7.75*k*k*math.Log2(k) {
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
		solver := testenv.Must(NewSolver(t.Context(), s, false))
		results = append(results, refine(s, solver, 10))
		if e := floats.Norm(results[0], 2); solver.Exact() || !(e < 1e-6) {
			t.Errorf("ten cycles leave the error %g", e)
		}
	}
	if !slices.Equal(results[0], results[1]) {
		t.Error("one thread and three disagree")
	}
}

func TestFailures(t *testing.T) {
	if _, err := NewSolver(t.Context(), grid(30, 30, 1, -1e-6), false); !errors.Is(err, ErrIndefinite) {
		t.Errorf("an indefinite matrix gave %v", err)
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := NewSolver(ctx, grid(60, 60, 1, 1), false); !errors.Is(err, context.Canceled) {
		t.Errorf("an ended context gave %v", err)
	}
}
