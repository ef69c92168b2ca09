package discretize

import (
	"slices"

	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/formats/mesh/adjacency"
)

// Oriented returns t with its Orientation taken from geometry, since solvers list a cell's nodes in any order.
// Tetrahedra take dx∧dy∧dz, triangles in a plane z = const take dx∧dy, and edges along the x axis dx. Any other
// surface or curve is made consistent on each connected piece, following most of its simplices.
// It returns t itself if that has no geometry.
func (t *Triangulation) Oriented() *Triangulation {
	x, n := t.Complex, t.Complex.Dim()
	if n < 1 || n > 3 || t.Points == nil {
		return t
	}
	if t.gluing != nil {
		return t.withCover(t.cover.Oriented())
	}
	signs := slices.Clone(t.Orientation)
	if len(signs) != x.Len(n) {
		signs = slices.Repeat([]int8{1}, x.Len(n))
	}
	wound := &mesh.Mesh{Points: t.Points}
	for i, sign := range signs {
		wound.AddCell(simplexOf[n], x.Simplex(n, i)...)
		if sign < 0 {
			nodes := wound.Cell(i)
			nodes[0], nodes[1] = nodes[1], nodes[0]
		}
	}
	region := adjacency.Top(wound)
	region.Orient()
	for i, turn := range region.Signs {
		signs[i] *= turn
	}
	oriented := *t
	oriented.Orientation = signs
	return &oriented
}
