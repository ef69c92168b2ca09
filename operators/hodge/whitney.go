package hodge

import (
	"math"
	"math/bits"

	"gonum.org/v1/gonum/spatial/r3"
)

var factorial = [...]float64{1, 1, 2, 6}

// packed returns the place of entry (i, j) in a symmetric matrix that is stored as its lower triangle.
func packed(i, j int) int { return max(i, j)*(max(i, j)+1)/2 + min(i, j) }

// whitneyMass writes ∫⟨W_σ, anisotropy·W_τ⟩ for the given faces of one dimension k into a packed matrix.
//
// The Whitney form W_σ = k! Σ_i (−1)^i λ_i dλ_{σ∖i} is linear, and ∫ λ_i λ_j = size·(1 + δ_ij)/((n+1)(n+2)).
func (s *simplex) whitneyMass(out []float64, faces []uint, anisotropy *tensor) {
	scale := factorial[bits.OnesCount(faces[0])-1] * math.Sqrt(s.size/float64((s.dim+1)*(s.dim+2)))
	// values[σ] has W_σ at each corner, and then the sum of those.
	var values [6][5]r3.Vec
	for a, face := range faces {
		sign := scale
		for rest := face; rest != 0; rest &= rest - 1 {
			corner := bits.TrailingZeros(rest)
			values[a][corner] = r3.Scale(sign, s.gradients(face&^(1<<corner)))
			values[a][4] = r3.Add(values[a][4], values[a][corner])
			sign = -sign
		}
		for b := range a + 1 {
			sum := 0.0
			for j := range values[a] {
				sum += anisotropy.product(values[a][j], values[b][j])
			}
			out[packed(a, b)] = sum
		}
	}
}

// gradients returns the wedge product of dλ_i over a set of corners, up to an isometry that depends only on their
// number. That is the span of the other corners over n!·size, which unlike a determinant of gradients loses no
// digits on a sliver.
func (s *simplex) gradients(corners uint) r3.Vec {
	if corners == 0 {
		return r3.Vec{X: 1}
	}
	others, sign := s.whole()&^corners, 1.0
	for rest := corners; rest != 0; rest &= rest - 1 {
		earlier := others & (1<<bits.TrailingZeros(rest) - 1)
		if bits.OnesCount(earlier)%2 == 1 {
			sign = -sign
		}
	}
	return r3.Scale(sign/(factorial[s.dim]*s.size), s.span(others))
}
