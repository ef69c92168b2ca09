package whitney

import (
	"gonum.org/v1/gonum/spatial/r3"

	"github.com/dvb/dvb/discretize"
)

// faces lists the k-faces of an n-simplex, for 0 < k < n ≤ 3, by the positions of their vertices.
var faces = [4][3][][]int{
	2: {1: {{0, 1}, {0, 2}, {1, 2}}},
	3: {
		1: {{0, 1}, {0, 2}, {0, 3}, {1, 2}, {1, 3}, {2, 3}},
		2: {{0, 1, 2}, {0, 1, 3}, {0, 2, 3}, {1, 2, 3}},
	},
}

// InverseSize returns 1/|σ| for top simplex i, or 0 if it has no size.
func InverseSize(t *discretize.Triangulation, i int) float64 {
	size := t.Size(t.Complex.Dim(), i)
	if size == 0 {
		return 0
	}
	return 1 / size
}

// gradients returns ∇λ_i for the barycentric coordinates of a triangle or tetrahedron that has a size.
func gradients(n int, corners [4][3]float64) (g [4]r3.Vec) {
	edge := func(j int) r3.Vec {
		p, origin := &corners[j], &corners[0]
		return r3.Vec{X: p[0] - origin[0], Y: p[1] - origin[1], Z: p[2] - origin[2]}
	}
	a, b, c := edge(1), edge(2), edge(3)
	if n == 2 {
		c = r3.Cross(a, b)
	}
	bc := r3.Cross(b, c)
	over := 1 / r3.Dot(a, bc)
	g[1], g[2] = r3.Scale(over, bc), r3.Scale(over, r3.Cross(c, a))
	if n == 3 {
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
