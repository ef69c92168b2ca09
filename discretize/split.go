package discretize

import (
	"slices"

	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/internal/huge"
)

// A splitter cuts cells into simplices. It names a point by its rank in source id.
type splitter struct {
	rank []int32
	used []bool
	// By dimension: the sorted rows, the sign of each sort, and each row's cell.
	rows      [4][]int32
	signs     [4][]int8
	cells     [4][]int32
	collapsed int

	cell          int32
	corners, loop []int32
}

func splitMesh(m *mesh.Mesh, byID []int32) *splitter {
	s := &splitter{rank: make([]int32, len(byID)), used: make([]bool, len(byID))}
	for rank, p := range byID {
		s.rank[p] = int32(rank)
	}
	top := m.Dimension()
	if top < 0 {
		return s
	}
	n := m.NumCells()
	s.rows[top], s.signs[top], s.cells[top] = huge.Make[int32](n * (top + 1))[:0], make([]int8, 0, n), huge.Make[int32](n)[:0]
	for c, t := range m.Types {
		if t == mesh.Vertex && top > 0 {
			continue
		}
		s.cell = int32(c)
		before := len(s.cells[t.Dimension()])
		if s.split(m, t.Linear()); len(s.cells[t.Dimension()]) == before {
			s.collapsed++
		}
	}
	return s
}

// split adds the simplices of the current cell: a solid is the cone from its
// lowest vertex over the faces that do not hold that vertex.
func (s *splitter) split(m *mesh.Mesh, shape mesh.CellType) {
	nodes := m.Cell(int(s.cell))
	if n := shape.NumNodes(); n > 0 {
		nodes = nodes[:n]
	}
	s.corners = pick(s.corners, s.rank, nodes)
	switch shape {
	case mesh.Vertex, mesh.Line, mesh.Triangle, mesh.Tetra:
		s.add(s.corners...)
	case mesh.Quad, mesh.Polygon:
		s.fan(s.corners)
	case mesh.Polyhedron:
		for _, face := range m.Faces[int(s.cell)] {
			s.loop = pick(s.loop, s.rank, face)
			s.fan(s.loop, slices.Min(s.corners))
		}
	default:
		for _, face := range shape.Faces() {
			s.loop = pick(s.loop, s.corners, face)
			s.fan(s.loop, slices.Min(s.corners))
		}
	}
}

// pick returns from[i] for each i, in the space of into.
func pick(into, from, indices []int32) []int32 {
	into = into[:0]
	for _, i := range indices {
		into = append(into, from[i])
	}
	return into
}

// fan adds the triangles from the lowest vertex of a loop, each joined to the apex if there is one.
func (s *splitter) fan(loop []int32, apex ...int32) {
	n := len(loop)
	if n < 3 || len(apex) > 0 && slices.Contains(loop, apex[0]) {
		return
	}
	low := slices.Index(loop, slices.Min(loop))
	for j := 1; j < n-1; j++ {
		var row [4]int32
		s.add(append(append(row[:0], apex...), loop[low], loop[(low+j)%n], loop[(low+j+1)%n])...)
	}
}

// add sorts an oriented simplex in place and keeps it, unless it repeats a vertex.
func (s *splitter) add(row ...int32) {
	inversions := 0
	for a := 1; a < len(row); a++ {
		for b := a; b > 0; b-- {
			u, v := row[b-1], row[b]
			if u == v {
				return
			}
			row[b-1], row[b] = min(u, v), max(u, v)
			inversions += int(uint32(v-u) >> 31)
		}
	}
	k := len(row) - 1
	for _, v := range row {
		s.rows[k], s.used[v] = append(s.rows[k], v), true
	}
	s.signs[k] = append(s.signs[k], int8(1-2*(inversions&1)))
	s.cells[k] = append(s.cells[k], s.cell)
}
