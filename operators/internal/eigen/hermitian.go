package eigen

import (
	"cmp"
	"context"
	"errors"
	"math"
	"slices"

	"gonum.org/v1/gonum/blas/blas64"
	"gonum.org/v1/gonum/floats"

	"github.com/dvb/dvb/internal/linalg"
)

// hermitian returns the eigenvalues of a from the largest down, and orthonormal
// eigenvectors. It spoils a. Gonum has no such routine for complex matrices.
func hermitian[T linalg.Number](ctx context.Context, a dense[T]) ([]float64, dense[T], error) {
	diagonal, beside, q, err := tridiagonalise(ctx, a)
	if err != nil {
		return nil, nil, err
	}
	if err := diagonalise(ctx, diagonal, beside, q); err != nil {
		return nil, nil, err
	}
	order := make([]int, len(a))
	for j := range order {
		order[j] = j
	}
	slices.SortStableFunc(order, func(i, j int) int { return cmp.Compare(diagonal[j], diagonal[i]) })
	values, vectors := make([]float64, len(a)), make(dense[T], len(a))
	for k, j := range order {
		values[k], vectors[k] = diagonal[j], q[j]
	}
	return values, vectors, nil
}

// tridiagonalise finds a unitary q, a product of Householder reflections, that makes qᴴaq real and tridiagonal.
func tridiagonalise[T linalg.Number](
	ctx context.Context, a dense[T],
) (diagonal, beside []float64, q dense[T], err error) {
	n := len(a)
	diagonal, beside, q = make([]float64, n), make([]float64, n), identity[T](n)
	work, phase := make([]T, n), T(1)
	for k := range n {
		if err := ctx.Err(); err != nil {
			return nil, nil, nil, err
		}
		diagonal[k] = linalg.Real(a[k][k])
		for i := range q[k] {
			q[k][i] *= phase
		}
		v := a[k][k+1:]
		beside[k] = linalg.Norm(v)
		if beside[k] < 1e-150 {
			beside[k] = 0
			continue
		}
		// With |v|² = 2, the reflection I − vvᴴ takes the column to −sign·beside[k]·e₁.
		linalg.Scale(v, 1/beside[k])
		sign, size := T(1), linalg.Abs(v[0])
		if size > 1e-150 {
			sign = v[0] / linalg.From[T](size)
		}
		v[0] += sign
		linalg.Scale(v, 1/math.Sqrt(1+size))
		reflectBoth(a[k+1:], v, work[k+1:])
		reflectRight(q[k+1:], v, work)
		phase *= -sign
	}
	return diagonal, beside, q, nil
}

// reflectBoth sets a ← (I − vvᴴ) a (I − vvᴴ) in the last len(v) rows of a.
func reflectBoth[T linalg.Number](a dense[T], v, w []T) {
	first := len(a[0]) - len(v)
	clear(w)
	for j := range a {
		addScaled(w, v[j], a[j][first:])
	}
	addScaled(w, -dot(v, w)/2, v)
	for j := range a {
		addScaled(a[j][first:], -linalg.Conj(w[j]), v)
		addScaled(a[j][first:], -linalg.Conj(v[j]), w)
	}
}

// reflectRight sets q ← q (I − vvᴴ).
func reflectRight[T linalg.Number](q dense[T], v, w []T) {
	clear(w)
	for j := range q {
		addScaled(w, v[j], q[j])
	}
	for j := range q {
		addScaled(q[j], -linalg.Conj(v[j]), w)
	}
}

// diagonalise runs the implicit QR method on the tridiagonal matrix with diagonal d
// and e beside it, and applies its rotations to the columns of q.
func diagonalise[T linalg.Number](ctx context.Context, d, e []float64, q dense[T]) error {
	negligible := epsilon * (floats.Norm(d, math.Inf(1)) + floats.Norm(e, math.Inf(1)))
	for last, sweeps := len(d)-1, 0; last > 0; {
		first := last
		for first > 0 && !(math.Abs(e[first-1]) <= negligible) {
			first--
		}
		if first == last {
			last--
			continue
		}
		sweeps++
		if sweeps > 30*len(d) {
			return errors.New("the eigenvalues of a dense matrix did not converge")
		}
		if err := ctx.Err(); err != nil {
			return err
		}
		chase(d[first:last+1], e[first:last], q[first:last+1])
	}
	return nil
}

// chase makes one QR step with Wilkinson's shift, by chasing a bulge down the matrix.
func chase[T linalg.Number](d, e []float64, q dense[T]) {
	n := len(e)
	half := (d[n-1] - d[n]) / 2
	shift := d[n] - e[n-1]*(e[n-1]/(half+math.Copysign(math.Hypot(half, e[n-1]), half)))
	x, bulge := d[0]-shift, e[0]
	for k := range n {
		c, s, r, _ := blas64.Rotg(x, bulge)
		if k > 0 {
			e[k-1] = r
		}
		t := s*(d[k+1]-d[k]) + 2*c*e[k]
		d[k], d[k+1], e[k] = d[k]+s*t, d[k+1]-s*t, c*t-e[k]
		if k+1 < n {
			x, bulge = e[k], s*e[k+1]
			e[k+1] *= c
		}
		u, v := linalg.Floats(q[k]), linalg.Floats(q[k+1])
		blas64.Implementation().Drot(len(u), u, 1, v, 1, c, s)
	}
}
