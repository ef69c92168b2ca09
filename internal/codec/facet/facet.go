// Package facet goes between the two ways to name a piece of boundary: as a cell of its own, which is what a mesh
// holds, and as a side of an element, which is what solvers ask for.
package facet

import (
	"math"
	"slices"
	"sync/atomic"

	"github.com/dvb/dvb/formats/mesh"
)

// A Shape is one side of a cell type.
type Shape struct {
	Type mesh.CellType
	// Nodes gives the position in the cell of each node of the side. A face runs anticlockwise seen from outside,
	// and an edge runs as its cell does.
	Nodes []int32
}

// Corners returns the leading nodes, which are corners of the cell.
func (s Shape) Corners() []int32 { return s.Nodes[:s.Type.Linear().NumNodes()] }

var shapes [256]atomic.Pointer[[]Shape]

// Of returns the sides of a cell type: the faces of a solid in the order of [mesh.CellType.Faces], the edges of a
// surface cell from corner 0 on, or the ends of a line. Polygons and polyhedra have none. The table is shared.
func Of(t mesh.CellType) []Shape {
	known := shapes[t].Load()
	if known != nil {
		return *known
	}
	var sides []Shape
	for _, loop := range loops(t) {
		sides = append(sides, richest(t, loop))
	}
	shapes[t].Store(&sides)
	return sides
}

// Numbering turns a format's list of the sides of each shape, given by their corners, into positions in [Of].
func Numbering(corners map[mesh.CellType][][]int32) (positions [mesh.Polyhedron + 1][]int32) {
	for shape, sides := range corners {
		for _, side := range sides {
			i := slices.IndexFunc(loops(shape), func(loop []int32) bool { return keyOf(loop) == keyOf(side) })
			positions[shape] = append(positions[shape], int32(i))
		}
	}
	return positions
}

// loops lists the corners of each side.
func loops(t mesh.CellType) [][]int32 {
	switch t.Linear() {
	case mesh.Line:
		return [][]int32{{0}, {1}}
	case mesh.Triangle:
		return [][]int32{{0, 1}, {1, 2}, {2, 0}}
	case mesh.Quad:
		return [][]int32{{0, 1}, {1, 2}, {2, 3}, {3, 0}}
	}
	return t.Faces()
}

// linear returns the type of a side with n corners.
func linear(n int) mesh.CellType {
	return [...]mesh.CellType{mesh.Vertex, mesh.Line, mesh.Triangle, mesh.Quad, mesh.Polygon}[min(n, 5)-1]
}

// richest returns the type with the most nodes that can be laid on a side of t.
func richest(t mesh.CellType, loop []int32) Shape {
	shape, reference := linear(len(loop)), t.ReferenceNodes()
	// A quadrilateral with nodes on two opposite edges fits only from every second corner.
	turned := slices.Concat(loop[1:], loop[:1])
	for n := (t.Order() + 1) * (t.Order() + 1); n > len(loop); n-- {
		side, ok := mesh.TypeOf(shape, t.Order(), n)
		if !ok {
			continue
		}
		for _, corners := range [][]int32{loop, turned} {
			if nodes, ok := lay(side, corners, reference); ok {
				return Shape{side, nodes}
			}
		}
	}
	return Shape{shape, loop}
}

// lay puts the type side on the given corners of a reference cell, and finds the cell's node at each of its own.
func lay(side mesh.CellType, corners []int32, reference []float64) (nodes []int32, ok bool) {
	origin, first, last := reference[3*corners[0]:], reference[3*corners[1]:], reference[3*corners[len(corners)-1]:]
	for uv := range slices.Chunk(side.ReferenceNodes(), 3) {
		var at [3]float64
		for k := range at {
			at[k] = origin[k] + uv[0]*(first[k]-origin[k]) + uv[1]*(last[k]-origin[k])
		}
		node := NodeAt(reference, at)
		if node < 0 {
			return nil, false
		}
		nodes = append(nodes, int32(node))
	}
	return nodes, true
}

// NodeAt returns the position among [mesh.CellType.ReferenceNodes] of the node at a point, or -1.
func NodeAt(reference []float64, at [3]float64) int {
	for i := 0; i < len(reference); i += 3 {
		if math.Abs(reference[i]-at[0])+math.Abs(reference[i+1]-at[1])+math.Abs(reference[i+2]-at[2]) < 1e-9 {
			return i / 3
		}
	}
	return -1
}
