package cohomology

import (
	"github.com/dvb/dvb/discretize/bundle"
	"github.com/dvb/dvb/internal/linalg"
)

// A coboundary applies single blocks of d on k-cochains, whose values are vectors
// or square matrices. The block of face j of a simplex is U_01 for j = 0, and (−1)^j otherwise.
type coboundary[T bundle.Number] struct {
	e       *bundle.Bundle[T]
	k       int
	facets  []int32
	inverse []T
}

func newCoboundary[T bundle.Number](e *bundle.Bundle[T], k int) coboundary[T] {
	return coboundary[T]{e, k, e.Complex().Facets(k + 1), make([]T, e.Rank()*e.Rank())}
}

// split returns the (k+1)-simplex of an incidence, and which face it is.
func (d coboundary[T]) split(incidence int32) (tau, j int) {
	return int(incidence) / (d.k + 2), int(incidence) % (d.k + 2)
}

func (d coboundary[T]) transport(tau int) []T {
	return d.e.Transport(d.e.Complex().Front(d.k+1, tau, 1))
}

// apply sets y ← Bx for the block B of an incidence.
func (d coboundary[T]) apply(y []T, incidence int32, x []T) {
	if tau, j := d.split(incidence); j == 0 {
		linalg.Apply(d.e.Rank(), y, d.transport(tau), x)
	} else {
		copy(y, x)
		linalg.Scale(y, parity(j))
	}
}

// parity returns (−1)^i.
func parity(i int) float64 { return float64(1 - 2*(i&1)) }

// cancel sets y ← −B⁻¹x, the value on the face that cancels the sum x of the other terms.
func (d coboundary[T]) cancel(y []T, incidence int32, x []T) {
	if tau, j := d.split(incidence); j == 0 {
		linalg.Inverse(d.e.Rank(), d.inverse, d.transport(tau))
		linalg.Apply(d.e.Rank(), y, d.inverse, x)
	} else {
		d.apply(y, incidence, x)
	}
	linalg.Scale(y, -1)
}

// residual sets y ← (dβ − α)[τ], where nil stands for α = 0. term is scratch space.
func (d coboundary[T]) residual(y, term []T, tau int, beta, alpha []T) {
	clear(y)
	n := len(y)
	if alpha != nil {
		linalg.AddScaled(y, -1, alpha[tau*n:][:n])
	}
	for incidence := tau * (d.k + 2); incidence < (tau+1)*(d.k+2); incidence++ {
		if value := beta[int(d.facets[incidence])*n:][:n]; !isZero(value) {
			d.apply(term, int32(incidence), value)
			linalg.AddScaled(y, 1, term)
		}
	}
}

// extend fills in β, which has n entries a simplex and is zero on the faces of
// the pairs, so that dβ = α on their cofaces.
func (d coboundary[T]) extend(pairs []int32, n int, beta, alpha []T) {
	sum, term := make([]T, n), make([]T, n)
	for _, incidence := range pairs {
		if incidence == unmatched {
			continue
		}
		tau, _ := d.split(incidence)
		d.residual(sum, term, tau, beta, alpha)
		if !isZero(sum) {
			d.cancel(beta[int(d.facets[incidence])*n:][:n], incidence, sum)
		}
	}
}

func isZero[T bundle.Number](values []T) bool {
	for _, v := range values {
		if v != 0 {
			return false
		}
	}
	return true
}
