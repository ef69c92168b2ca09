package simplicial

import (
	"iter"
	"math/bits"

	"github.com/dvb/dvb/internal/limits"
)

// A Cube D(ρ,σ) is the dual cell of a face ρ inside a simplex σ: the union of the
// flags between them in the barycentric subdivision. Its dimension is dim σ − dim ρ.
type Cube struct {
	// σ is the M-simplex with index Sigma.
	M, Sigma int
	// ρ keeps vertex j of σ when bit j of Keep is set, as in [Complex.Face].
	Keep uint
}

// K returns the dimension of ρ.
func (c Cube) K() int { return bits.OnesCount(c.Keep) - 1 }

// Dim returns the dimension of the cube.
func (c Cube) Dim() int { return c.M - c.K() }

// Omitted yields the position j in σ of each vertex that ρ lacks, and the position
// i that it takes when added to ρ. Putting it back gives the simplex τ with
// o(ρ,τ) = (−1)^i; taking it from σ gives the one with o(τ,σ) = (−1)^j.
func (c Cube) Omitted() iter.Seq2[int, int] {
	return func(yield func(j, i int) bool) {
		for j := range c.M + 1 {
			if c.Keep&(1<<j) == 0 && !yield(j, bits.OnesCount(c.Keep&(1<<j-1))) {
				return
			}
		}
	}
}

// CubeFacets returns the two facets of c that lie across an omitted vertex j:
// D(ρ, σ without j) and D(ρ with j, σ).
func (x *Complex) CubeFacets(c Cube, j int) (outer, inner Cube) {
	below := uint(1)<<j - 1
	outer = Cube{c.M - 1, int(x.levels[c.M].facets[c.Sigma*(c.M+1)+j]), c.Keep&below | c.Keep>>1&^below}
	return outer, Cube{c.M, c.Sigma, c.Keep | 1<<j}
}

// binomial[n][k] is n choose k.
var binomial = func() (b [limits.MaxDimension + 2][limits.MaxDimension + 2]int) {
	for n := range b {
		b[n][0] = 1
		for k := 1; k <= n; k++ {
			b[n][k] = b[n-1][k-1] + b[n-1][k]
		}
	}
	return b
}()

// NumCubes returns the number of cubes of dimension l, for any l.
func (x *Complex) NumCubes(l int) int { return x.cubesBelow(l, x.Dim()+1) }

// cubesBelow counts the l-cubes with dim σ < top.
func (x *Complex) cubesBelow(l, top int) (n int) {
	for m := l; l >= 0 && m < top; m++ {
		n += x.Len(m) * binomial[m+1][l]
	}
	return n
}

// Cube returns l-cube i. Cubes are numbered in order of M, then Sigma, then Keep.
func (x *Complex) Cube(l, i int) Cube {
	m := l
	for ; m < x.Dim() && i >= x.Len(m)*binomial[m+1][l]; m++ {
		i -= x.Len(m) * binomial[m+1][l]
	}
	c, rank := Cube{M: m, Sigma: i / binomial[m+1][l]}, i%binomial[m+1][l]
	for j, left := m, m+1-l; left > 0; j-- {
		if rank >= binomial[j][left] {
			c.Keep, rank, left = c.Keep|1<<j, rank-binomial[j][left], left-1
		}
	}
	return c
}

// CubeIndex is the inverse of [Complex.Cube].
func (x *Complex) CubeIndex(c Cube) int {
	i := x.cubesBelow(c.Dim(), c.M) + c.Sigma*binomial[c.M+1][c.Dim()]
	for n, keep := 1, c.Keep; keep != 0; n, keep = n+1, keep&(keep-1) {
		i += binomial[bits.TrailingZeros(keep)][n]
	}
	return i
}
