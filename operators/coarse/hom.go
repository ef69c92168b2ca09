package coarse

import (
	"errors"

	"github.com/dvb/dvb/discretize/bundle"
	"github.com/dvb/dvb/discretize/simplicial"
	"github.com/dvb/dvb/internal/linalg"
	"github.com/dvb/dvb/internal/par"
)

// Curvature returns F(ρ,σ) = Σ_τ o(ρ,τ) o(τ,σ) U_στ U_τρ, the difference of the two
// ways around each square. It satisfies D(D(α)) = Apply(F, α) and DHom(F) = 0.
func Curvature[T bundle.Number](e *bundle.Coarse[T]) *bundle.CoarseHom[T] {
	x := e.Complex()
	return onCubes(e, 2, func(sum, term []T, c simplicial.Cube) {
		for j := range c.Omitted() {
			side, _ := x.CubeFacets(c, j)
			for i := range side.Omitted() {
				linalg.Mul(e.Rank(), term, e.Transport(c.M, c.Sigma, j), e.Transport(side.M, side.Sigma, i))
				linalg.AddScaled(sum, parity(i+j), term)
			}
		}
	})
}

// DHom returns the derivative of a Hom cochain. With k = dim ρ,
//
//	(dB)(ρ,σ) = (−1)^k [ Σ_τ o(τ,σ) U_στ B(ρ,τ) − Σ_τ o(ρ,τ) B(τ,σ) U_τρ ].
func DHom[T bundle.Number](b *bundle.CoarseHom[T]) *bundle.CoarseHom[T] {
	if b == nil || b.Bundle() == nil {
		return nil
	}
	e := b.Bundle()
	x, r := e.Complex(), e.Rank()
	return onCubes(e, b.Degree()+1, func(sum, term []T, c simplicial.Cube) {
		k := c.K()
		for j, i := range c.Omitted() {
			outer, inner := x.CubeFacets(c, j)
			linalg.Mul(r, term, e.Transport(c.M, c.Sigma, j), b.At(x.CubeIndex(outer)))
			linalg.AddScaled(sum, parity(k+j), term)
			linalg.Mul(r, term, b.At(x.CubeIndex(inner)), e.Transport(k+1, x.Face(c.M, c.Sigma, inner.Keep), i))
			linalg.AddScaled(sum, -parity(k+i), term)
		}
	})
}

// Apply returns (Bα)(σ) = (−1)^{kl} Σ_ρ B(ρ,σ) α(ρ) for a Hom l-cochain and a vector
// k-cochain. It is what coarsening makes of the cup product B⌣α.
func Apply[T bundle.Number](b *bundle.CoarseHom[T], alpha *bundle.CoarseVector[T]) (*bundle.CoarseVector[T], error) {
	if b == nil || alpha == nil || b.Bundle() == nil {
		return nil, errNoCochain
	}
	e := b.Bundle()
	if alpha.Bundle() != e {
		return nil, errors.New("the cochains belong to different bundles")
	}
	x, k, l := e.Complex(), alpha.Degree(), b.Degree()
	return onSimplices(e, k+l, func(sum, term []T, s int) {
		// The cubes of σ are consecutive, from its front face to its back face.
		front := uint(1)<<(k+1) - 1
		first := x.CubeIndex(simplicial.Cube{M: k + l, Sigma: s, Keep: front})
		last := x.CubeIndex(simplicial.Cube{M: k + l, Sigma: s, Keep: front << l})
		for i := first; i <= last; i++ {
			linalg.MulVec(e.Rank(), term, b.At(i), alpha.At(x.Face(k+l, s, x.Cube(l, i).Keep)))
			linalg.AddScaled(sum, parity(k*l), term)
		}
	}), nil
}

// onCubes returns the Hom l-cochain whose value on each cube is what body adds to sum. term is scratch.
func onCubes[T bundle.Number](
	e *bundle.Coarse[T], l int, body func(sum, term []T, c simplicial.Cube),
) *bundle.CoarseHom[T] {
	out, _ := bundle.NewCoarseHom(e, l, nil)
	par.Each(e.Complex().NumCubes(l), chunk, func(lo, hi int) {
		term := make([]T, e.Rank()*e.Rank())
		for i := lo; i < hi; i++ {
			body(out.At(i), term, e.Complex().Cube(l, i))
		}
	})
	return out
}
