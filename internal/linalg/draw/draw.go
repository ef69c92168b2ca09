// Package draw takes numbers and matrices from a seeded source.
package draw

import (
	"math/rand/v2"
	"slices"

	"github.com/dvb/dvb/internal/linalg"
)

// New returns the source for a seed.
func New(seed uint64) *rand.Rand { return rand.New(rand.NewPCG(seed, 0x647662)) }

// Values returns n numbers whose parts are uniform on [−1, 1).
func Values[T linalg.Number](rng *rand.Rand, n int) []T {
	values := make([]T, n)
	parts := linalg.Floats(values)
	for i := range parts {
		parts[i] = 2*rng.Float64() - 1
	}
	return values
}

// Matrices returns n well-conditioned matrices of order r that preserve no metric.
func Matrices[T linalg.Number](rng *rand.Rand, n, r int) []T {
	all := Values[T](rng, n*r*r)
	for m := range slices.Chunk(all, r*r) {
		// With ‖m‖ ≤ 1/2, the singular values of m ± I lie in [1/2, 3/2].
		linalg.Scale(m, 0.5/max(1, linalg.Norm(m)))
		for i := range r {
			m[i*r+i] += linalg.From[T](float64(2*rng.IntN(2) - 1))
		}
	}
	return all
}
