package eigen

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/dvb/dvb/internal/linalg"
	"github.com/dvb/dvb/operators/internal/simd"
	"github.com/dvb/dvb/operators/internal/sparse"
)

const (
	// Tolerance is the residual at which a pair has converged, unless rounding allows no less.
	Tolerance = 1e-8

	epsilon = 0x1p-52
	// denseSize is the order up to which a matrix is always treated as dense.
	denseSize = 128
	// maxCount and maxNumbers bound the pairs, and the real numbers in their vectors.
	maxCount   = 1000
	maxNumbers = 1 << 29
)

// A Problem is Ax = νMx, where A − M should be positive semidefinite. Only the System is required.
type Problem struct {
	// System holds A. Its Signed vouches that no ν is below 1. Without that, one is [sparse.ErrIndefinite].
	*sparse.System
	// Mass is M, with a diagonal near 1. Nil means the identity.
	Mass *sparse.Matrix

	// Admit takes vectors into the subspace that is searched. It has one of the following two purposes.
	Admit func(ctx context.Context, w []simd.Lane) error
	// Auxiliary counts the last rows, if A is a saddle [K B; Bᵀ −C] that stands for K + BC⁻¹Bᵀ. They have no
	// mass, and Admit sets them to C⁻¹Bᵀ times the others.
	Auxiliary int
	// Excluded counts the eigenvectors with ν = 1 that Admit projects away.
	Excluded int

	// Rough returns the preconditioner. Nil means [sparse.NewSolver].
	Rough func(context.Context) (sparse.Solver, error)
	// Looser replaces [Tolerance] if it is greater.
	Looser float64
	// Progress is told the share of the work that is done.
	Progress func(share float64)
}

// unknowns returns the number of real rows that are not auxiliary.
func (p *Problem) unknowns() int { return p.Matrix.Rows() - p.Auxiliary }

func (p *Problem) tolerance() float64 { return max(Tolerance, p.Looser) }

// Pairs are eigenvalues ν in increasing order, with eigenvectors x that are orthonormal for M.
type Pairs[T linalg.Number] struct {
	Values  []float64
	Vectors [][]T
	// Residuals has |Ax − νMx|/ν.
	Residuals []float64
	// Iterations is 0 if a dense solution was enough.
	Iterations int
}

// CheckCount refuses a count of vectors of n unknowns that is past the limits.
func CheckCount[T linalg.Number](count, n int) error {
	limit := min(maxCount, maxNumbers/max(1, n*parts[T]()))
	if min(count, n) > limit {
		return fmt.Errorf("%d eigenpairs are past the limit of %d for %d unknowns", min(count, n), limit, n)
	}
	return nil
}

// Lowest returns the count ≥ 1 lowest eigenpairs, or all if there are fewer.
func Lowest[T linalg.Number](ctx context.Context, p *Problem, count int) (*Pairs[T], error) {
	return lowest[T](ctx, p, count, maxIterations)
}

func lowest[T linalg.Number](ctx context.Context, p *Problem, count, iterations int) (*Pairs[T], error) {
	b := &block[T]{Problem: p, rounding: rowErrors(p.Matrix)}
	n := b.dimension()
	if n <= 0 {
		return &Pairs[T]{}, nil
	}
	b.count = min(count, n)
	err := CheckCount[T](b.count, n+p.Excluded)
	if err != nil {
		return nil, err
	}
	// Spare vectors keep the wanted ones apart from the rest of the spectrum.
	size := simd.Pad(b.count + max(4, b.count/4))
	if n+p.Excluded <= denseSize || n <= 4*size {
		err = b.solveWhole(ctx, iterations)
	} else {
		err = b.iterate(ctx, size/width, iterations)
	}
	if err != nil {
		return nil, err
	}
	// Rounding excuses much on slivers, but not a vector that has left its subspace.
	if p.Admit != nil && slices.ContainsFunc(b.errors[:b.count], func(e estimate) bool { return e.residual > 1 }) {
		return nil, errors.New("the eigenpairs are lost in rounding, as happens on very thin cells")
	}
	b.w, b.p, b.steps, b.solver = nil, nil, nil, nil
	pairs := &Pairs[T]{Values: b.values[:b.count], Iterations: b.iterations}
	for j := range b.count {
		pairs.Vectors = append(pairs.Vectors, Column[T](b.x[j/width][:p.unknowns()], j%width))
		pairs.Residuals = append(pairs.Residuals, b.errors[j].residual)
	}
	return pairs, nil
}
