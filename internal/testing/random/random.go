// Package random draws complexes, bundles and cochains from a seeded source.
package random

import (
	"math/rand/v2"
	"slices"

	"github.com/dvb/dvb/discretize/bundle"
	"github.com/dvb/dvb/discretize/simplicial"
	"github.com/dvb/dvb/internal/linalg/draw"
)

// New returns the source for a seed.
func New(seed uint64) *rand.Rand { return draw.New(seed) }

// Values is [draw.Values].
func Values[T bundle.Number](rng *rand.Rand, n int) []T { return draw.Values[T](rng, n) }

// Matrices is [draw.Matrices].
func Matrices[T bundle.Number](rng *rand.Rand, n, r int) []T { return draw.Matrices[T](rng, n, r) }

// Bundle returns a curved bundle on x with transports from [Matrices].
func Bundle[T bundle.Number](rng *rand.Rand, x *simplicial.Complex, rank int) *bundle.Bundle[T] {
	e, _ := bundle.New(x, rank, Matrices[T](rng, x.Len(1), rank))
	return e
}

// Cochain returns a cochain with entries from [Values].
func Cochain[T bundle.Number](rng *rand.Rand, e *bundle.Bundle[T], kind bundle.Kind, degree int) bundle.Cochain[T] {
	c, _ := bundle.NewCochain(e, kind, degree, Values[T](rng, e.Complex().Len(degree)*kind.Width(e.Rank())))
	return c
}

// Complex returns a small complex of dimension dim ≥ 1 that is neither pure nor a
// manifold. Its simplices run forward along short arcs of a circle of shuffled
// vertices, and its edges close that circle, so its local order is not total.
func Complex(rng *rand.Rand, dim int) *simplicial.Complex {
	arc := dim + 2
	n := 2*arc + rng.IntN(3)
	label := rng.Perm(n)
	var simplices [][]int32
	for v := range n {
		simplices = append(simplices, []int32{int32(label[v]), int32(label[(v+1)%n])})
	}
	for i := range 2 + rng.IntN(5) {
		size := dim + 1
		if i > 0 {
			size -= rng.IntN(2)
		}
		start, steps := rng.IntN(n), rng.Perm(arc)[:size]
		slices.Sort(steps)
		row := make([]int32, size)
		for j, step := range steps {
			row[j] = int32(label[(start+step)%n])
		}
		simplices = append(simplices, row)
	}
	x, _ := simplicial.Of(simplices...)
	return x
}
