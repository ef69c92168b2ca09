package dolfin

import (
	"slices"

	"github.com/dvb/dvb/formats/mesh"
)

// A shape is a cell type with the vertices of its edges and of its faces, by DOLFIN's numbers.
type shape struct {
	cell         mesh.CellType
	edges, faces [][]int
}

// In a simplex, entities are numbered by the vertices that they lack.
var shapes = map[string]*shape{
	"interval":      {cell: mesh.Line},
	"triangle":      {cell: mesh.Triangle, edges: [][]int{{1, 2}, {0, 2}, {0, 1}}},
	"quadrilateral": {cell: mesh.Quad, edges: [][]int{{0, 1}, {2, 3}, {0, 2}, {1, 3}}},
	"tetrahedron": {
		cell:  mesh.Tetra,
		edges: [][]int{{2, 3}, {1, 3}, {1, 2}, {0, 3}, {0, 2}, {0, 1}},
		faces: [][]int{{1, 2, 3}, {0, 2, 3}, {0, 1, 3}, {0, 1, 2}},
	},
	"hexahedron": {
		cell:  mesh.Hexahedron,
		edges: [][]int{{0, 1}, {2, 3}, {4, 5}, {6, 7}, {0, 2}, {1, 3}, {4, 6}, {5, 7}, {0, 4}, {1, 5}, {2, 6}, {3, 7}},
		faces: [][]int{{0, 1, 2, 3}, {4, 5, 6, 7}, {0, 1, 4, 5}, {2, 3, 6, 7}, {0, 2, 4, 6}, {1, 3, 5, 7}},
	},
}

// tensorOrder turns DOLFIN's number for a vertex into the mesh's, and back. It lists a square row by row.
func tensorOrder(t mesh.CellType, k int) int {
	if t == mesh.Quad || t == mesh.Hexahedron {
		return k ^ k>>1&1
	}
	return k
}

// local lists the entities of a cell that have a dimension below its own.
func (s *shape) local(dimension int) [][]int {
	vertices := [][]int{{0}, {1}, {2}, {3}, {4}, {5}, {6}, {7}}[:s.cell.NumNodes()]
	return [...][][]int{vertices, s.edges, s.faces}[dimension]
}

// An entity is a vertex, an edge or a face, as its points in order around it and then -1.
type entity [4]int32

// entityOf returns a local entity of cell c. DOLFIN sorts the vertices of a simplex before it numbers anything.
func (r *reader) entityOf(c int, local []int) entity {
	var storage [8]int32
	vertices := append(storage[:0], r.Cell(c)...)
	if len(vertices) == r.shape.cell.Dimension()+1 {
		slices.Sort(vertices)
	}
	e := entity{-1, -1, -1, -1}
	for i, k := range local {
		e[i] = vertices[tensorOrder(r.shape.cell, k)]
	}
	if len(local) == 4 {
		e[2], e[3] = e[3], e[2]
	}
	return e
}

func (e entity) points() []int32 { return slices.DeleteFunc(e[:], func(p int32) bool { return p < 0 }) }

// key is the same from every cell that has the entity.
func (e entity) key() entity {
	slices.Sort(e[:])
	return e
}

// An entityCount is an entity with the number of cells that have it, and where it first appears among them.
type entityCount struct {
	key          entity
	first, cells int32
}

// numberings lists the edges or faces of the mesh in each order that DOLFIN has numbered
// them in: by their vertices, as the last releases do, and as they appear, as earlier ones do.
func (r *reader) numberings(dimension int) (byVertices, byAppearance []entityCount) {
	local := r.shape.local(dimension)
	all := make([]entityCount, r.NumCells()*len(local))
	for i := range all {
		all[i] = entityCount{r.entityOf(i/len(local), local[i%len(local)]).key(), int32(i), 1}
	}
	slices.SortFunc(all, func(a, b entityCount) int { return slices.Compare(a.key[:], b.key[:]) })
	byVertices = all[:0]
	for _, t := range all {
		last := len(byVertices) - 1
		if last < 0 || byVertices[last].key != t.key {
			byVertices = append(byVertices, t)
			continue
		}
		byVertices[last].first = min(byVertices[last].first, t.first)
		byVertices[last].cells++
	}
	byAppearance = slices.Clone(byVertices)
	slices.SortFunc(byAppearance, func(a, b entityCount) int { return int(a.first - b.first) })
	return byVertices, byAppearance
}
