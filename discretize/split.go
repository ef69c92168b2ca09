package discretize

import (
	"slices"

	"github.com/dvb/dvb/discretize/internal/indices"
	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/internal/huge"
	"github.com/dvb/dvb/internal/linalg/split"
	"github.com/dvb/dvb/internal/par"
)

// A splitter cuts cells into simplices. It names a point by its rank in the order of the vertices.
type splitter struct {
	rank []int32
	// By dimension: the sorted rows, the sign of each sort, and each row's cell.
	rows      [4][]int32
	signs     [4][]int8
	cells     [4][]int32
	collapsed int

	cell                  int32
	corners, loop, fanned []int32
}

func splitMesh(m *mesh.Mesh, order []int32) *splitter {
	s := &splitter{rank: make([]int32, len(order))}
	for rank, p := range order {
		s.rank[p] = int32(rank)
	}
	top := m.Dimension()
	if top < 0 {
		return s
	}
	n := m.NumCells()
	s.reserve(top, n)
	for lo, hi := 0, 0; lo < n; lo = hi {
		t := m.Types[lo]
		for hi < n && m.Types[hi] == t {
			hi++
		}
		k := t.Dimension()
		if k == 0 && top > 0 {
			continue
		}
		added := t.Linear().NumNodes() == k+1 && s.addRun(m, k, lo, hi)
		if added {
			continue
		}
		for c := lo; c < hi; c++ {
			before := len(s.cells[k])
			s.cell = int32(c)
			s.split(m, t.Linear())
			if len(s.cells[k]) == before {
				s.collapsed++
			}
		}
	}
	return s
}

// reserve makes room for n simplices of dimension k.
func (s *splitter) reserve(k, n int) {
	s.rows[k] = huge.Make[int32](n * (k + 1))[:0]
	s.signs[k], s.cells[k] = make([]int8, 0, n), huge.Make[int32](n)[:0]
}

// addRun adds the k-simplices lo to hi on all cores.
// If they are few, or one is collapsed, it adds none and reports false.
func (s *splitter) addRun(m *mesh.Mesh, k, lo, hi int) bool {
	const chunk = 1 << 12
	if hi-lo < chunk {
		return false
	}
	at, n := len(s.cells[k]), len(s.cells[k])+hi-lo
	rows := slices.Grow(s.rows[k], (hi-lo)*(k+1))[:n*(k+1)]
	signs, cells := slices.Grow(s.signs[k], hi-lo)[:n], slices.Grow(s.cells[k], hi-lo)[:n]
	par.Each(hi-lo, chunk, func(from, to int) {
		for i := from; i < to; i++ {
			row := rows[(at+i)*(k+1):][:k+1]
			for j, p := range m.Nodes[m.Offsets[lo+i]:][:k+1] {
				row[j] = s.rank[p]
			}
			signs[at+i], cells[at+i] = sortRow(row), int32(lo+i)
		}
	})
	if slices.Contains(signs[at:], 0) {
		return false
	}
	s.rows[k], s.signs[k], s.cells[k] = rows, signs, cells
	return true
}

// split adds the simplices of the current cell: a solid is the cone from its
// lowest vertex over the faces that do not hold that vertex.
func (s *splitter) split(m *mesh.Mesh, shape mesh.CellType) {
	nodes := m.Cell(int(s.cell))
	if n := shape.NumNodes(); n > 0 {
		nodes = nodes[:n]
	}
	s.corners = indices.Pick(s.corners, s.rank, nodes)
	switch shape {
	case mesh.Vertex, mesh.Line, mesh.Triangle, mesh.Tetra:
		s.add(s.corners...)
	case mesh.Quad, mesh.Polygon:
		s.fan(s.corners)
	case mesh.Polyhedron:
		for _, face := range m.Faces[int(s.cell)] {
			s.loop = indices.Pick(s.loop, s.rank, face)
			s.fan(s.loop, slices.Min(s.corners))
		}
	default:
		for _, face := range shape.Faces() {
			s.loop = indices.Pick(s.loop, s.corners, face)
			s.fan(s.loop, slices.Min(s.corners))
		}
	}
}

// fan adds the triangles from the lowest vertex of a loop, each joined to the apex if there is one.
func (s *splitter) fan(loop []int32, apex ...int32) {
	s.fanned = split.Fan(s.fanned[:0], loop, apex...)
	for row := range slices.Chunk(s.fanned, 3+len(apex)) {
		s.add(row...)
	}
}

// add keeps an oriented simplex, unless it repeats a vertex.
func (s *splitter) add(row ...int32) {
	k, sign := len(row)-1, sortRow(row)
	if sign == 0 {
		return
	}
	s.rows[k] = append(s.rows[k], row...)
	s.signs[k], s.cells[k] = append(s.signs[k], sign), append(s.cells[k], s.cell)
}

// sortRow sorts a few vertices and returns the sign of the permutation, or 0 if one repeats.
func sortRow(row []int32) int8 {
	inversions := 0
	for a := 1; a < len(row); a++ {
		for b := a; b > 0; b-- {
			u, v := row[b-1], row[b]
			if u == v {
				return 0
			}
			row[b-1], row[b] = min(u, v), max(u, v)
			inversions += int(uint32(v-u) >> 31)
		}
	}
	return int8(1 - 2*(inversions&1))
}
