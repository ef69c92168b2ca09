// Package linalgtest has the matrix functions that only tests need.
package linalgtest

import (
	"math"
	"slices"

	"github.com/dvb/dvb/internal/linalg"
)

// Exp sets e ← exp(a) to rounding, by a Taylor polynomial with scaling and squaring.
func Exp[T linalg.Number](r int, e, a []T) {
	a, e = slices.Clone(a[:r*r]), e[:r*r]
	_, exponent := math.Frexp(linalg.Norm(a))
	squarings := max(0, exponent+1)
	linalg.Scale(a, math.Ldexp(1, -squarings))

	// With ‖a‖ ≤ 1/2, the terms past degree 16 are below 10⁻¹⁹.
	work := make([]T, r*r)
	linalg.Identity(r, e)
	for m := 16; m > 0; m-- {
		linalg.Mul(r, work, a, e)
		linalg.Identity(r, e)
		linalg.AddScaled(e, 1/float64(m), work)
	}
	for range squarings {
		linalg.Mul(r, work, e, e)
		copy(e, work)
	}
}
