// Package eigen finds the lowest eigenpairs of a sparse Hermitian matrix, by the locally
// optimal block preconditioned conjugate gradient method (LOBPCG).
//
// A complex matrix is given in real form, with the block [a −b; b a] for the entry a + ib.
// No result depends on the number of threads.
package eigen

import (
	"context"
	"fmt"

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

// Pairs are eigenvalues ν in increasing order, with orthonormal eigenvectors x.
type Pairs[T linalg.Number] struct {
	Values  []float64
	Vectors [][]T
	// Residuals has |Ax − νx|/ν.
	Residuals []float64
}

// Lowest returns the count ≥ 1 lowest eigenpairs of s, or all if there are fewer. The
// matrix should be the identity plus a positive semidefinite one: an eigenvalue
// below 1 ends the search with [sparse.ErrIndefinite].
func Lowest[T linalg.Number](ctx context.Context, s *sparse.System, count int) (*Pairs[T], error) {
	return lowest[T](ctx, s, count, maxIterations)
}

func lowest[T linalg.Number](ctx context.Context, s *sparse.System, count, iterations int) (*Pairs[T], error) {
	n := s.Matrix.Rows() / parts[T]()
	count = min(count, n)
	if limit := min(maxCount, maxNumbers/s.Matrix.Rows()); count > limit {
		return nil, fmt.Errorf("%d eigenpairs are past the limit of %d for %d unknowns", count, limit, n)
	}
	b := newBlock[T](s, count)
	// Spare vectors keep the wanted ones apart from the rest of the spectrum.
	size := simd.Pad(count + max(4, count/4))
	var err error
	if n <= max(denseSize, 4*size) {
		err = b.solveDense(ctx)
	} else {
		err = b.iterate(ctx, size/width, iterations)
	}
	if err != nil {
		return nil, err
	}
	pairs := &Pairs[T]{Values: b.values[:count]}
	for j := range count {
		pairs.Vectors, pairs.Residuals = append(pairs.Vectors, vector[T](b.x, j)), append(pairs.Residuals, b.errors[j].residual)
	}
	return pairs, nil
}

// solveDense applies the Rayleigh–Ritz method to the whole space.
func (b *block[T]) solveDense(ctx context.Context) error {
	step := parts[T]()
	n := b.Matrix.Rows() / step
	a := newDense[T](n, n)
	for j := range a {
		// By symmetry, the first real row of an unknown is its column.
		index, values := b.Matrix.Row(j * step)
		for k, i := range index {
			linalg.Floats(a[j])[i] = values[k]
		}
	}
	values, z, err := ritz(ctx, a, identity[T](n), b.count, n, epsilon)
	if err != nil {
		return err
	}
	b.widen(simd.Pad(b.count) / width)
	for j := range z {
		for i, value := range linalg.Floats(z[j]) {
			b.x[j/width][i][j%width] = value
		}
	}
	b.values = values
	if err := b.measure(ctx); err != nil || b.worst() <= 1 {
		return err
	}
	return b.failure("in a dense solution")
}
