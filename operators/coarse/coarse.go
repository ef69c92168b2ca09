// Package coarse is the calculus of Christiansen and Hu, in which every simplex
// has a fibre at its centre, and the maps that derive it from the calculus of
// package operators on the barycentric subdivision.
//
// In the formulas, ρ ⪯ τ ⪯ σ are simplices, and o(τ,σ) = (−1)^j is the incidence of
// the facet τ that omits vertex j of σ. There is no cup product with a scalar
// cochain: curvature would break its Leibniz rule.
//
// A nil operand is an error, or gives nil where a function returns no error.
package coarse

import (
	"github.com/dvb/dvb/discretize/bundle"
	"github.com/dvb/dvb/discretize/simplicial"
	"github.com/dvb/dvb/internal/linalg"
	"github.com/dvb/dvb/internal/par"
)

// chunk is the number of simplices in one parallel task.
const chunk = 1 << 10

// AtOrigins returns the coarse bundle that gives each simplex the fibre of e at its origin.
// It is the coarsening of the pullback of e along c(σ) ↦ origin of σ, made without subdividing.
// A vector cochain of e has the same values, and the same derivative, in both bundles.
func AtOrigins[T bundle.Number](e *bundle.Bundle[T]) *bundle.Coarse[T] {
	x, r := e.Complex(), e.Rank()
	return assemble(x, r, func(u []T, k, s, j int) {
		if j == 0 {
			copy(u, e.Transport(x.Front(k, s, 1)))
		} else {
			linalg.Identity(r, u)
		}
	})
}

// assemble returns the bundle whose transport from facet j to k-simplex s is the invertible matrix that set puts in u.
func assemble[T bundle.Number](x *simplicial.Complex, r int, set func(u []T, k, s, j int)) *bundle.Coarse[T] {
	transports := make([][]T, x.Dim()+1)
	for k := 1; k <= x.Dim(); k++ {
		transports[k] = make([]T, len(x.Facets(k))*r*r)
		par.Each(len(x.Facets(k)), chunk, func(lo, hi int) {
			for i := lo; i < hi; i++ {
				set(transports[k][i*r*r:][:r*r], k, i/(k+1), i%(k+1))
			}
		})
	}
	e, _ := bundle.NewCoarse(x, r, transports)
	return e
}

// D returns (dα)(σ) = Σ_τ o(τ,σ) U_στ α(τ), summed over the facets of σ.
func D[T bundle.Number](alpha *bundle.CoarseVector[T]) *bundle.CoarseVector[T] {
	if alpha == nil || alpha.Bundle() == nil {
		return nil
	}
	e, m := alpha.Bundle(), alpha.Degree()+1
	facets := e.Complex().Facets(m)
	return onSimplices(e, m, func(sum, term []T, s int) {
		for j, facet := range facets[s*(m+1):][:m+1] {
			linalg.MulVec(e.Rank(), term, e.Transport(m, s, j), alpha.At(int(facet)))
			linalg.AddScaled(sum, parity(j), term)
		}
	})
}

// onSimplices returns the vector k-cochain whose value on each simplex is what body adds to sum. term is scratch.
func onSimplices[T bundle.Number](e *bundle.Coarse[T], k int, body func(sum, term []T, s int)) *bundle.CoarseVector[T] {
	out, _ := bundle.NewCoarseVector(e, k, nil)
	par.Each(e.Complex().Len(k), chunk, func(lo, hi int) {
		term := make([]T, e.Rank())
		for s := lo; s < hi; s++ {
			body(out.At(s), term, s)
		}
	})
	return out
}

// parity returns (−1)^i.
func parity(i int) float64 { return float64(1 - 2*(i&1)) }
