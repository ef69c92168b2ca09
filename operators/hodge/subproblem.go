package hodge

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/dvb/dvb/discretize/bundle"
	"github.com/dvb/dvb/internal/linalg"
	"github.com/dvb/dvb/operators/internal/simd"
	"github.com/dvb/dvb/operators/internal/sparse"
)

const (
	// smallSections is the most real unknowns at the vertices of a volume for which a factor beats multigrid.
	smallSections = 4000
	// resonant is the gain, beside that of the lowest mode with no potential, at which −V counts as an eigenvalue.
	resonant = 1e7
)

// A subproblem is a boundary-value problem on one component of the free vertices.
type subproblem[T bundle.Number] struct {
	sections[T]
	lumped []float64
	// kernel has the parallel sections that nothing holds. They are orthonormal over the reals at every vertex.
	kernel [][]T

	system *sparse.System
	// There is either a factor or multigrid. reached is the energy of the solution that the latter has found.
	factor    *sparse.Factor
	multigrid sparse.Solver
	reached   float64
	steps     int
}

func (s *subproblem[T]) hasNegativePotential() bool {
	return slices.ContainsFunc(s.vertices(), func(v int32) bool { return s.lumped[v] < 0 })
}

// isThin reports whether the rounding of K's diagonal could show beside the lowest eigenvalues.
func (s *subproblem[T]) isThin() bool {
	bound := settled / epsilon * s.scale()
	return slices.ContainsFunc(s.vertices(), func(v int32) bool { return s.diagonal[v] > bound*s.mass[v] })
}

// prepare builds the system and its solver. A surface is always factorized, which
// keeps the relative accuracy of values that have decayed by many powers of ten.
func (s *subproblem[T]) prepare(ctx context.Context) (err error) {
	shift := s.scale()
	s.system = s.scaledSystem(shift, func(v int32) float64 {
		return (s.diagonal[v] + s.lumped[v]) / (s.mass[v] * shift)
	})
	s.pin()
	if s.metric.Complex.Dim() < 3 || s.system.Matrix.Rows() <= smallSections || s.hasNegativePotential() {
		if err := s.factorize(ctx); !errors.Is(err, sparse.ErrTooLarge) {
			return err
		}
	}
	if s.multigrid, err = sparse.NewMultigrid(ctx, s.system); errors.Is(err, sparse.ErrIndefinite) {
		return s.factorize(ctx)
	}
	return err
}

func (s *subproblem[T]) factorize(ctx context.Context) (err error) {
	s.factor, err = sparse.Factorise(ctx, s.system)
	switch {
	case errors.Is(err, sparse.ErrIndefinite):
		return s.singular()
	case err != nil:
		return err
	case s.factor.Negatives() > 0 && !s.hasNegativePotential() && !s.isSemidefinite():
		return ErrIndefinite
	}
	return nil
}

func (s *subproblem[T]) singular() error {
	cause := "the problem is singular to working precision"
	if s.hasNegativePotential() {
		cause = "the problem has no solution: the potential is at a resonance, where −V is an eigenvalue,"
	}
	return fmt.Errorf("%s on the piece that holds %s", cause, s.metric.Describe(0, int(s.vertices()[0])))
}

// correct adds K⁻¹·residual to the section, and returns the norm of that.
func (s *subproblem[T]) correct(ctx context.Context, section, residual *bundle.Vector[T]) (float64, error) {
	if s.system == nil {
		if err := s.prepare(ctx); err != nil {
			return 0, err
		}
	}
	r := s.metric.bundle.Rank()
	right := make([]T, s.unknowns())
	for i, v := range s.vertices() {
		linalg.AddScaled(right[i*r:][:r], 1/s.system.Amplitude[i], residual.At(int(v)))
	}
	x, err := s.invert(ctx, right)
	if err != nil {
		return 0, err
	}
	if !linalg.Finite(x) || s.hasNegativePotential() && linalg.Norm(x) > resonant*linalg.Norm(right) {
		return 0, s.singular()
	}
	for i, v := range s.vertices() {
		linalg.Scale(x[i*r:][:r], 1/s.system.Amplitude[i])
		linalg.AddScaled(section.At(int(v)), 1, x[i*r:])
	}
	return linalg.Norm(x), nil
}

// invert solves the system, and turns to a factor if conjugate gradients stall.
func (s *subproblem[T]) invert(ctx context.Context, right []T) ([]T, error) {
	x, size := widen(right)
	if s.factor != nil {
		err := s.factor.Solve(ctx, x)
		return narrow[T](x, size), err
	}
	rough := &counted{Solver: s.multigrid}
	iteration := &sparse.Conjugate{Matrix: s.system.Matrix, Rough: rough, Tolerance: settled}
	err := iteration.SolveBeside(ctx, x, simd.Lane{s.reached / size / size})
	s.steps += rough.calls - 1
	if errors.Is(err, sparse.ErrStalled) {
		if failure := s.factorize(ctx); errors.Is(failure, sparse.ErrTooLarge) {
			return nil, fmt.Errorf("%w, and %w", err, failure)
		} else if failure != nil {
			return nil, failure
		}
		return s.invert(ctx, right)
	}
	solution := narrow[T](x, size)
	s.reached = math.Max(s.reached, realDot(solution, right))
	return solution, err
}

// counted counts the uses of a solver by one goroutine.
type counted struct {
	sparse.Solver
	calls int
}

func (c *counted) Solve(ctx context.Context, x []simd.Lane) error {
	c.calls++
	return c.Solver.Solve(ctx, x)
}
