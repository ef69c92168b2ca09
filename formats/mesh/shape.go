package mesh

import "slices"

// The corners, edges and faces of the linear shapes, numbered as Gmsh numbers them.
var (
	cornerPoints = [Polyhedron + 1][]point{
		Vertex:     {{0, 0, 0}},
		Line:       {{0, 0, 0}, {1, 0, 0}},
		Triangle:   {{0, 0, 0}, {1, 0, 0}, {0, 1, 0}},
		Quad:       {{0, 0, 0}, {1, 0, 0}, {1, 1, 0}, {0, 1, 0}},
		Tetra:      {{0, 0, 0}, {1, 0, 0}, {0, 1, 0}, {0, 0, 1}},
		Hexahedron: {{0, 0, 0}, {1, 0, 0}, {1, 1, 0}, {0, 1, 0}, {0, 0, 1}, {1, 0, 1}, {1, 1, 1}, {0, 1, 1}},
		Wedge:      {{0, 0, 0}, {1, 0, 0}, {0, 1, 0}, {0, 0, 1}, {1, 0, 1}, {0, 1, 1}},
		Pyramid:    {{0, 0, 0}, {1, 0, 0}, {1, 1, 0}, {0, 1, 0}, {0.5, 0.5, 1}},
	}
	edges = [Polyhedron + 1][][]int32{
		Line:       {{0, 1}},
		Triangle:   {{0, 1}, {1, 2}, {2, 0}},
		Quad:       {{0, 1}, {1, 2}, {2, 3}, {3, 0}},
		Tetra:      {{0, 1}, {1, 2}, {2, 0}, {3, 0}, {3, 2}, {3, 1}},
		Hexahedron: {{0, 1}, {0, 3}, {0, 4}, {1, 2}, {1, 5}, {2, 3}, {2, 6}, {3, 7}, {4, 5}, {4, 7}, {5, 6}, {6, 7}},
		Wedge:      {{0, 1}, {0, 2}, {0, 3}, {1, 2}, {1, 4}, {2, 5}, {3, 4}, {3, 5}, {4, 5}},
		Pyramid:    {{0, 1}, {0, 3}, {0, 4}, {1, 2}, {1, 4}, {2, 3}, {2, 4}, {3, 4}},
	}
	faces = [Polyhedron + 1][][]int32{
		Tetra:      {{0, 2, 1}, {0, 1, 3}, {0, 3, 2}, {3, 1, 2}},
		Hexahedron: {{0, 3, 2, 1}, {0, 1, 5, 4}, {0, 4, 7, 3}, {1, 2, 6, 5}, {2, 3, 7, 6}, {4, 5, 6, 7}},
		Wedge:      {{0, 2, 1}, {3, 4, 5}, {0, 1, 4, 3}, {0, 3, 5, 2}, {1, 2, 5, 4}},
		Pyramid:    {{0, 1, 4}, {3, 0, 4}, {1, 2, 4}, {2, 3, 4}, {0, 3, 2, 1}},
	}
)

// irregularTypes are the quadratic types of VTK and MED that Gmsh lacks. Each
// node after the corners is the mean of the listed corners.
var irregularTypes = []struct {
	shape   CellType
	centres [][]int32
}{
	{Triangle, slices.Concat(edges[Triangle], [][]int32{{0, 1, 2}})},
	{Quad, [][]int32{{0, 1}, {2, 3}}},
	{Tetra, slices.Concat(edges[Tetra], faces[Tetra])},
	{Tetra, slices.Concat(edges[Tetra], faces[Tetra], [][]int32{{0, 1, 2, 3}})},
	{Hexahedron, slices.Concat(edges[Hexahedron], faces[Hexahedron][1:5])},
	{Wedge, [][]int32{{0, 1}, {0, 2}, {1, 2}, {3, 4}, {3, 5}, {4, 5}}},
	{Wedge, slices.Concat(edges[Wedge], faces[Wedge][2:], faces[Wedge][:2])},
	{Wedge, slices.Concat(edges[Wedge], faces[Wedge][2:], faces[Wedge][:2], [][]int32{{0, 1, 2, 3, 4, 5}})},
	{Pyramid, slices.Concat(edges[Pyramid], faces[Pyramid][4:], faces[Pyramid][:4])},
	// The centroid of a pyramid weighs each base corner 3/16 and the apex 1/4.
	{Pyramid, slices.Concat(edges[Pyramid], faces[Pyramid][4:], faces[Pyramid][:4],
		[][]int32{{0, 0, 0, 1, 1, 1, 2, 2, 2, 3, 3, 3, 4, 4, 4, 4}})},
}

// Faces returns the faces of a solid as loops of corners that run anticlockwise
// seen from outside. It is nil below dimension 3, and for a [Polyhedron], whose
// faces are in [Mesh.Faces]. The table is shared and must not be changed.
func (t CellType) Faces() [][]int32 { return faces[t.Linear()] }
