package whitney

import (
	"math"

	"gonum.org/v1/gonum/spatial/r3"
)

// faces lists the k-faces of an n-simplex, for 0 < k < n ≤ 3, by the positions of their vertices.
var faces = [4][3][][]int{
	2: {1: {{0, 1}, {0, 2}, {1, 2}}},
	3: {
		1: {{0, 1}, {0, 2}, {0, 3}, {1, 2}, {1, 3}, {2, 3}},
		2: {{0, 1, 2}, {0, 1, 3}, {0, 2, 3}, {1, 2, 3}},
	},
}

// flat is the ratio of a determinant to the product of its edges that is only rounding.
const flat = 1e-15

// A simplex has dimension n and the edges e[:n] from its origin.
type simplex struct {
	n int
	e [3]r3.Vec
}

func simplexAt(points []float64, vertices []int32) simplex {
	s, o := simplex{n: len(vertices) - 1}, points[3*int(vertices[0]):][:3]
	for j, v := range vertices[1:] {
		p := points[3*int(v):][:3]
		s.e[j] = r3.Vec{X: p[0] - o[0], Y: p[1] - o[1], Z: p[2] - o[2]}
	}
	return s
}

// InverseSize returns 1/|σ| for the simplex with the given vertices, or 0 if it has no size.
func InverseSize(points []float64, vertices []int32) float64 {
	s := simplexAt(points, vertices)
	return s.inverseSize()
}

func (s *simplex) inverseSize() float64 {
	var det2, bound2, factorial float64
	switch e := &s.e; s.n {
	case 0:
		return 1
	case 1:
		det2, factorial = r3.Norm2(e[0]), 1
	case 2:
		det2, bound2, factorial = r3.Norm2(r3.Cross(e[0], e[1])), r3.Norm2(e[0])*r3.Norm2(e[1]), 2
	default:
		det := r3.Dot(r3.Cross(e[0], e[1]), e[2])
		det2, bound2, factorial = det*det, r3.Norm2(e[0])*r3.Norm2(e[1])*r3.Norm2(e[2]), 6
	}
	if det2 > flat*flat*bound2 {
		return factorial / math.Sqrt(det2)
	}
	return 0
}

// gradients returns ∇λ_i for the barycentric coordinates of a triangle or tetrahedron.
func (s *simplex) gradients() (g [4]r3.Vec) {
	if s.inverseSize() == 0 {
		return g
	}
	a, b, c := s.e[0], s.e[1], s.e[2]
	if s.n == 2 {
		c = r3.Cross(a, b)
	}
	bc := r3.Cross(b, c)
	over := 1 / r3.Dot(a, bc)
	g[1], g[2] = r3.Scale(over, bc), r3.Scale(over, r3.Cross(c, a))
	if s.n == 3 {
		g[3] = r3.Scale(over, r3.Cross(a, b))
	}
	g[0] = r3.Scale(-1, r3.Add(r3.Add(g[1], g[2]), g[3]))
	return g
}

// form returns the Whitney form of a face at the centre of an n-simplex, where every λ is 1/(n+1):
//
//	W_ij  = λ (dλ_j − dλ_i)
//	W_ijk = 2λ (dλ_j − dλ_i) ∧ (dλ_k − dλ_i)
func form(n int, g *[4]r3.Vec, face []int) r3.Vec {
	w := r3.Scale(1/float64(n+1), r3.Sub(g[face[1]], g[face[0]]))
	if len(face) == 3 {
		w = r3.Scale(2, r3.Cross(w, r3.Sub(g[face[2]], g[face[0]])))
	}
	return w
}
