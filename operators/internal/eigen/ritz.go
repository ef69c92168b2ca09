package eigen

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/dvb/dvb/internal/linalg"
	"github.com/dvb/dvb/operators/internal/sparse"
)

// A pencil is the two Gram matrices of one basis.
type pencil[T linalg.Number] struct {
	energy, mass dense[T]
	// The first trusted vectors are independent. Any other is dropped if no more than the share noise of its
	// energy is new.
	trusted int
	noise   float64
	// definite tells that a negative energy can only be rounding.
	definite bool
}

// ritz returns the count lowest eigenpairs of energy·z = ν·mass·z, or as many as there are, with zᴴ·mass·z = 1.
//
// It seeks the largest 1/ν, which the huge ν of a sliver cannot disturb. Those far
// below the largest come out inexact, and are found again in the space that remains.
func ritz[T linalg.Number](ctx context.Context, p pencil[T], count int) (values []float64, z dense[T], err error) {
	mass := p.mass
	rest, err := p.orthonormal(ctx)
	if err != nil {
		return nil, nil, err
	}
	for len(z) < count && len(rest) > 0 {
		inverses, vectors, err := hermitian(ctx, rest.inner(mass.times(rest)))
		if err != nil {
			return nil, nil, err
		}
		if !(inverses[0] > 0) {
			break
		}
		exact := 1
		for exact < len(inverses) && inverses[exact] > 1e-4*inverses[0] {
			exact++
		}
		if len(z)+exact >= count {
			exact = count - len(z)
			vectors = vectors[:exact]
		}
		rest = rest.times(vectors)
		for j, inverse := range inverses[:exact] {
			linalg.Scale(rest[j], 1/math.Sqrt(inverse))
			values, z = append(values, 1/inverse), append(z, rest[j])
		}
		rest = rest[exact:]
		rest.orthogonalise(z, mass, nil)
	}
	return values, z, nil
}

// orthonormal returns v with vᴴ·energy·v = I, by Gram–Schmidt with pivoting. It takes the trusted vectors first.
func (p pencil[T]) orthonormal(ctx context.Context) (v dense[T], err error) {
	gram, n := p.energy, len(p.energy)
	// Column j of basis is what is new in vector j, and image is gram·basis.
	basis, image, waiting := identity[T](n), newDense[T](n, n), make([]int, 0, n)
	for j := range gram {
		copy(image[j], gram[j])
		if gram[j][j] != 0 {
			waiting = append(waiting, j)
		}
	}
	share := func(j int) float64 { return linalg.Real(image[j][j]) / linalg.Abs(gram[j][j]) }
	for len(waiting) > 0 {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		pivot, least := waiting[0], epsilon
		if pivot >= p.trusted {
			pivot = slices.MaxFunc(waiting, func(i, j int) int { return cmp.Compare(share(i), share(j)) })
			least = p.noise
		}
		waiting = slices.DeleteFunc(waiting, func(j int) bool { return j == pivot })
		negative := linalg.Real(gram[pivot][pivot]) < 0 || pivot < p.trusted && share(pivot) < 0
		if negative && !p.definite {
			return nil, sparse.ErrIndefinite
		}
		if share(pivot) <= least {
			continue
		}
		square := linalg.Real(image[pivot][pivot])
		for _, j := range waiting {
			s := -image[j][pivot] / linalg.From[T](square)
			addScaled(basis[j], s, basis[pivot])
			addScaled(image[j], s, image[pivot])
		}
		linalg.Scale(basis[pivot], 1/math.Sqrt(square))
		v = append(v, basis[pivot])
	}
	return v, nil
}
