package assemble

import (
	"context"
	"fmt"
	"slices"

	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/formats/mesh/element"
	"github.com/dvb/dvb/internal/huge"
	"github.com/dvb/dvb/internal/limits"
	"github.com/dvb/dvb/internal/par"
)

// A Table is lists of indices, end to end. List i is Values[Offsets[i]:Offsets[i+1]].
type Table struct{ Offsets, Values []int32 }

// Len returns the number of lists.
func (t *Table) Len() int { return max(len(t.Offsets)-1, 0) }

// Row returns list i.
func (t *Table) Row(i int) []int32 { return t.Values[t.Offsets[i]:t.Offsets[i+1]] }

// Add appends a list, and returns the table's copy of it.
func (t *Table) Add(row ...int32) []int32 {
	if len(t.Offsets) == 0 {
		t.Offsets = append(t.Offsets, 0)
	}
	t.Values = append(t.Values, row...)
	t.Offsets = append(t.Offsets, int32(len(t.Values)))
	return t.Values[len(t.Values)-len(row):]
}

// Outside returns the position of the earliest index that is not in [0, n), or −1.
func Outside(indices []int32, n int) int {
	for i, index := range indices {
		if index < 0 || int(index) >= n {
			return i
		}
	}
	return -1
}

// SidesOf lists the faces of each of n cells, given the cell behind each face and the cell before it, of which a
// negative or absent one is none. A cell has f for a face that points out of it, and ^f for one that points in.
func SidesOf(n int, behind, before []int32) Table {
	// While the lists fill, next[c+1] is the free place in that of cell c. It ends as the offset of cell c+1.
	next := huge.Make[int32](n + 2)
	for _, cells := range [][]int32{behind, before} {
		for _, c := range cells {
			if c >= 0 {
				next[c+2]++
			}
		}
	}
	for c := range n {
		next[c+2] += next[c+1]
	}
	sides := huge.Make[int32](int(next[n+1]))
	for i, cells := range [][]int32{behind, before} {
		for f, c := range cells {
			if c >= 0 {
				sides[next[c+1]] = int32(f) ^ -int32(i)
				next[c+1]++
			}
		}
	}
	return Table{next[:n+1], sides}
}

// A Winding tells whether the faces of a file point as it says.
type Winding bool

// Faces that are Doubtful are wound so that each cell has a positive volume.
const (
	Trusted  Winding = true
	Doubtful Winding = false
)

// AddSolids appends to m a cell for each list of sides, which is as from [SidesOf]. Tetrahedra, pyramids, wedges and
// hexahedra are recognized, and the rest are polyhedra. All indices must be in range.
func AddSolids(ctx context.Context, m *mesh.Mesh, faces, sides Table, winding Winding) error {
	const chunk = 1 << 14
	runs := make([]solids, par.Chunks(sides.Len(), chunk))
	// Each run has room for hexahedra where its nodes belong if all cells are those. They move only otherwise.
	Reserve(m, sides.Len(), 8*sides.Len())
	room := m.Nodes[len(m.Nodes) : len(m.Nodes)+8*sides.Len()]
	err := par.For(ctx, sides.Len(), chunk, func(lo, hi int) error {
		run := &runs[lo/chunk]
		run.nodes = Table{make([]int32, 0, hi-lo+1), room[8*lo : 8*lo : 8*hi]}
		for c := lo; c < hi; c++ {
			if len(sides.Row(c)) == 0 {
				return fmt.Errorf("cell %d, counting from 0, has no faces", c)
			}
			run.gather(&faces, sides.Row(c))
			run.add(m.Points, winding)
		}
		return nil
	})
	nodes, outgrown := 0, false
	for i := range runs {
		nodes, outgrown = nodes+len(runs[i].nodes.Values), outgrown || len(runs[i].nodes.Values) > 8*len(runs[i].types)
	}
	if err == nil {
		err = limits.Count("cell nodes", len(m.Nodes)+nodes)
	}
	if err != nil {
		return err
	}
	if outgrown { // A run would overwrite the next.
		m.Nodes = slices.Clip(m.Nodes)
		Reserve(m, 0, nodes+nodes/4)
	}
	for i := range runs {
		runs[i].appendTo(m)
	}
	return nil
}

// Reserve makes room in m for more cells, which have so many nodes in all.
func Reserve(m *mesh.Mesh, cells, nodes int) {
	m.Types, m.Offsets, m.Nodes = Grow(m.Types, cells), Grow(m.Offsets, cells+1), Grow(m.Nodes, nodes)
	if len(m.Offsets) == 0 {
		m.Offsets = append(m.Offsets, 0)
	}
}

// solids is a run of cells in the making.
type solids struct {
	types     []mesh.CellType
	nodes     Table
	polyhedra [][][]int32
	store     mesh.FaceStore

	// loops has the faces of the present cell, in the memory of points.
	loops          [][]int32
	points, sorted []int32
	winder         Winder
}

func (s *solids) gather(faces *Table, sides []int32) {
	s.loops, s.points = s.loops[:0], s.points[:0]
	for _, f := range sides {
		start, face := len(s.points), faces.Row(int(max(f, ^f)))
		for k := range face {
			if f < 0 && k > 0 {
				k = len(face) - k
			}
			s.points = append(s.points, face[k])
		}
		s.loops = append(s.loops, s.points[start:])
	}
}

func (s *solids) add(points []float64, winding Winding) {
	var corners [8]int32
	t := recognize(s.loops, &corners)
	if winding == Doubtful && (t == mesh.Polyhedron || element.Enclosed(points, s.loops) < 0) {
		s.winder.Outward(points, s.loops)
		t = recognize(s.loops, &corners)
	}
	s.types = append(s.types, t)
	if t != mesh.Polyhedron {
		s.nodes.Add(corners[:t.NumNodes()]...)
		return
	}
	s.sorted = PointsOf(s.sorted, s.loops)
	s.nodes.Add(s.sorted...)
	s.polyhedra = append(s.polyhedra, s.store.Copy(s.loops, nil))
}

func (s *solids) appendTo(m *mesh.Mesh) {
	if s.polyhedra != nil && m.Faces == nil {
		m.Faces = map[int][][]int32{}
	}
	for i, t := range s.types {
		if t == mesh.Polyhedron {
			m.Faces[m.NumCells()+i], s.polyhedra = s.polyhedra[0], s.polyhedra[1:]
		}
		m.Offsets = append(m.Offsets, int32(len(m.Nodes))+s.nodes.Offsets[i+1])
	}
	m.Types, m.Nodes = append(m.Types, s.types...), append(m.Nodes, s.nodes.Values...)
}

// shapeByFaces returns the only shape that may have these faces, and which of them can be its base.
func shapeByFaces(faces [][]int32) (shape mesh.CellType, base int) {
	var count, latest [5]int
	for i, face := range faces {
		if len(face) != 3 && len(face) != 4 {
			return mesh.Polyhedron, 0
		}
		count[len(face)]++
		latest[len(face)] = i
	}
	switch [2]int(count[3:]) {
	case [2]int{4, 0}:
		return mesh.Tetra, 0
	case [2]int{0, 6}:
		return mesh.Hexahedron, 0
	case [2]int{4, 1}:
		return mesh.Pyramid, latest[4]
	case [2]int{2, 3}:
		return mesh.Wedge, latest[3]
	}
	return mesh.Polyhedron, 0
}

// recognize returns the shape that outward faces bound, and sets its corners. Each of the four shapes is a base, a
// face on each edge of that, and an apex or a lid. Whatever does not fit exactly is a polyhedron.
func recognize(faces [][]int32, corners *[8]int32) mesh.CellType {
	shape, b := shapeByFaces(faces)
	if shape == mesh.Polyhedron {
		return shape
	}
	n := len(faces[b])
	base := corners[:n]
	for i := range base {
		base[i] = faces[b][n-1-i]
	}
	// The face on edge i of the base runs base[i], base[i+1], rising[i], …, falling[i].
	var rising, falling [4]int32
	var lid []int32
	edges := 0
	for f, face := range faces {
		if f == b {
			continue
		}
		i, k := commonEdge(base, face)
		if i < 0 {
			lid = face
			continue
		}
		edges |= 1 << i
		rising[i], falling[i] = face[wrap(k+2, len(face))], face[wrap(k+len(face)-1, len(face))]
	}
	if edges != 1<<n-1 || shape.NumNodes() == 2*n && len(lid) != n {
		return mesh.Polyhedron
	}
	turn := slices.Index(lid, falling[0])
	for i := range n {
		if rising[i] != falling[wrap(i+1, n)] || lid != nil && (turn < 0 || lid[wrap(turn+i, n)] != falling[i]) {
			return mesh.Polyhedron
		}
		corners[n+i] = falling[i]
	}
	for i := range shape.NumNodes() {
		if slices.Contains(corners[:i], corners[i]) {
			return mesh.Polyhedron
		}
	}
	return shape
}

// commonEdge returns i and k such that edge i of one loop is edge k of the other, in the same direction, or −1.
func commonEdge(one, other []int32) (i, k int) {
	for i, p := range one {
		for k, q := range other {
			if p == q && one[wrap(i+1, len(one))] == other[wrap(k+1, len(other))] {
				return i, k
			}
		}
	}
	return -1, -1
}

// wrap is i mod n, for 0 ≤ i < 2n.
func wrap(i, n int) int {
	if i >= n {
		return i - n
	}
	return i
}

// AddLoop appends the line, triangle, quadrilateral or polygon that has the given points, and returns its nodes.
func AddLoop(m *mesh.Mesh, loop []int32) []int32 {
	t := mesh.Polygon
	if 2 <= len(loop) && len(loop) <= 4 {
		t = [...]mesh.CellType{mesh.Line, mesh.Triangle, mesh.Quad}[len(loop)-2]
	}
	m.AddCell(t, loop...)
	return m.Cell(m.NumCells() - 1)
}
