package check

import (
	"math"
	"slices"

	"github.com/dvb/dvb/discretize/bundle"
	"github.com/dvb/dvb/internal/linalg"
)

// scales[p][k][s] bounds a term with up to p transports on k-simplex s: it is the largest
// product of their norms along an increasing path in s, and at least 1. Rounding
// errors are in proportion to it, however much of the terms then cancels.
type scales [4][][]float64

func newScales[T bundle.Number](e *bundle.Bundle[T]) (all scales) {
	x := e.Complex()
	spines := make([][]float64, x.Dim()+1) // the product along 0, 1, … k
	for k := range spines {
		spines[k] = make([]float64, x.Len(k))
		for s := range spines[k] {
			switch k {
			case 0:
				spines[k][s] = 1
			case 1:
				spines[k][s] = linalg.Norm(e.Transport(s))
			default:
				spines[k][s] = spines[k-1][x.Front(k, s, k-1)] * spines[1][x.Back(k, s, 1)]
			}
		}
	}
	for p := range all {
		for k, spine := range spines {
			scale := make([]float64, len(spine))
			if k <= p {
				copy(scale, spine)
			}
			for entry, facet := range x.Facets(k) {
				scale[entry/(k+1)] = max(scale[entry/(k+1)], all[p][k-1][facet])
			}
			all[p] = append(all[p], scale)
		}
	}
	return all
}

// valued is a cochain of any type.
type valued[T bundle.Number] interface{ Values() []T }

// A term is a cochain with a sign.
type term[T bundle.Number] struct {
	sign   float64
	values []T
}

func plus[T bundle.Number](c valued[T]) term[T] { return signed(0, c) }

func minus[T bundle.Number](c valued[T]) term[T] { return signed(1, c) }

// signed returns (−1)^k c.
func signed[T bundle.Number](k int, c valued[T]) term[T] {
	return term[T]{float64(1 - 2*(k%2)), c.Values()}
}

// equal records in result how far left is from the sum of right. They are k-cochains,
// with up to p transports in a term.
func (t *trial[T]) equal(result *Identity, p, k int, left valued[T], right ...term[T]) {
	if k <= t.dim {
		compare(result, t.scales[p][k], left.Values(), right)
	}
}

// compare is [trial.equal] with a scale for each cell.
func compare[T bundle.Number](result *Identity, scale []float64, left []T, right []term[T]) {
	gap := linalg.Floats(slices.Clone(left))
	for _, term := range right {
		linalg.AddScaled(gap, -term.sign, linalg.Floats(term.values))
	}
	width, worst := len(gap)/max(1, len(scale)), result.Residual
	for cell, size := range scale {
		for _, entry := range gap[cell*width:][:width] {
			entry = math.Abs(entry)
			if entry <= worst*size {
				continue
			}
			if !(entry <= math.MaxFloat64) {
				entry = size // not finite, so no digit is right
			}
			worst = max(worst, entry/size)
		}
	}
	result.Residual, result.Vacuous = worst, result.Vacuous && len(scale) == 0
}
