package facet

import (
	"slices"

	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/internal/par"
)

// A Match is the side on which a cell lies. Its Cell is -1 if there is none.
type Match struct {
	Side
	// Reversed tells that the cell is wound against the side, and so faces into the side's owner.
	Reversed bool
}

// Find returns, for each of the given cells, a side with the same corners of a cell one dimension higher.
// Of several it takes the earliest that is wound as the cell is.
func Find(m *mesh.Mesh, cells []int32) []Match { return FindAmong(m, cells, nil) }

// FindAmong is [Find] among the sides of the cells that owner accepts, or of all if it is nil.
// It calls owner from several goroutines.
func FindAmong(m *mesh.Mesh, cells []int32, owner func(c int) bool) []Match {
	return search(m, cells, loops, owner)
}

// OnEdges tells, for each of the given lines, whether it is an edge of a solid.
func OnEdges(m *mesh.Mesh, lines []int32) []bool {
	on := make([]bool, len(lines))
	for i, match := range search(m, lines, solidEdges, nil) {
		on[i] = match.Cell >= 0
	}
	return on
}

func solidEdges(t mesh.CellType) (edges [][]int32) {
	for _, face := range t.Faces() {
		for i, from := range face {
			if to := face[(i+1)%len(face)]; from < to {
				edges = append(edges, []int32{from, to})
			}
		}
	}
	return edges
}

// A key is the distinct points of a loop in decreasing order, each plus one, and then zeros.
// So a face of a collapsed cell has the key of the triangle that it is.
type key [4]int32

func keyOf(loop []int32) (k key) {
	for _, p := range loop {
		p++
		for i := 0; i < len(k) && p != k[i]; i++ {
			k[i], p = max(k[i], p), min(k[i], p)
		}
	}
	return k
}

// A hit says that the sought cell at a position lies on a side.
type hit struct {
	position int32
	Match
}

// A finder looks for some cells among the parts of all others.
type finder struct {
	m     *mesh.Mesh
	cells []int32
	// first leads from a key to a position in cells, and next to any further one with that key, or -1.
	first map[key]int32
	next  []int32
	// marked is 1 at the corners of the sought cells, and fewest is the least number of them that one has.
	marked []uint8
	fewest uint8
}

const searchChunk = 1 << 14

// search matches cells to the loops of corners that parts gives for each type.
func search(m *mesh.Mesh, cells []int32, parts func(mesh.CellType) [][]int32, owner func(c int) bool) []Match {
	matches := slices.Repeat([]Match{{Side: Side{Cell: -1}}}, len(cells))
	if len(cells) == 0 {
		return matches
	}
	f := newFinder(m, cells)
	hits := make([][]hit, par.Chunks(m.NumCells(), searchChunk))
	par.Each(m.NumCells(), searchChunk, func(lo, hi int) {
		var found []hit
		var table [][]int32
		var corners int
		for c := lo; c < hi; c++ {
			if c == lo || m.Types[c] != m.Types[c-1] {
				table, corners = parts(m.Types[c]), m.Types[c].Linear().NumNodes()
			}
			if f.touches(m.Nodes[m.Offsets[c]:][:corners]) && (owner == nil || owner(c)) {
				found = f.appendHits(found, c, table)
			}
		}
		hits[lo/searchChunk] = found
	})
	for _, found := range hits {
		for _, h := range found {
			best := &matches[h.position]
			if best.Cell < 0 || best.Reversed && !h.Reversed {
				*best = h.Match
			}
		}
	}
	return matches
}

func newFinder(m *mesh.Mesh, cells []int32) *finder {
	f := &finder{
		m: m, cells: cells, first: make(map[key]int32, len(cells)), next: make([]int32, len(cells)),
		marked: make([]uint8, m.NumPoints()), fewest: uint8(len(key{})),
	}
	for i, c := range cells {
		corners := f.corners(c)
		if m.Types[c].Dimension() == 3 || len(corners) == 0 {
			continue
		}
		for _, p := range corners {
			f.marked[p] = 1
		}
		k := keyOf(corners)
		f.next[i] = f.first[k] - 1
		f.first[k] = int32(i) + 1
		f.fewest = min(f.fewest, uint8(len(corners)), 3) // A collapsed quadrilateral may lie on a triangle.
	}
	return f
}

func (f *finder) corners(c int32) []int32 {
	return f.m.Cell(int(c))[:f.m.Types[c].Linear().NumNodes()]
}

// touches is a quick test that passes every cell on which a sought one may lie.
func (f *finder) touches(corners []int32) bool {
	var n uint8
	for _, p := range corners {
		n += f.marked[p]
	}
	return n >= f.fewest
}

func (f *finder) appendHits(hits []hit, c int, table [][]int32) []hit {
	nodes := f.m.Cell(c)
	var storage [4]int32
	for index, positions := range table {
		loop, all := storage[:len(positions)], uint8(1)
		for k, position := range positions {
			loop[k] = nodes[position]
			all &= f.marked[loop[k]]
		}
		if all == 0 {
			continue
		}
		for i := f.first[keyOf(loop)] - 1; i >= 0; i = f.next[i] {
			if sought := f.cells[i]; f.m.Types[sought].Dimension() == min(len(loop), 3)-1 {
				hits = append(hits, hit{i, Match{Side{int32(c), int32(index)}, opposed(f.corners(sought), loop)}})
			}
		}
	}
	return hits
}

// opposed reports whether two loops through the same points run in opposite directions.
func opposed(a, b []int32) bool {
	if len(a) <= 2 {
		return a[0] != b[0]
	}
	return after(a, a[0]) != after(b, a[0])
}

// after returns the next point of a loop that differs from p, or p if there is none.
func after(loop []int32, p int32) int32 {
	start := slices.Index(loop, p)
	for i := range loop {
		if q := loop[(start+i)%len(loop)]; q != p {
			return q
		}
	}
	return p
}
