package gmsh

import (
	"math"
	"slices"

	"github.com/dvb/dvb/formats/mesh"
)

// A negative physical tag says that the group holds its entity reversed. Gmsh keeps the sign in version 4, and in
// version 2 writes the elements reversed. A mesh has no signs, so it gets what version 2 would have.

const bothWaysNote = "some cells are reversed in one of their groups and not in another; " +
	"each has the direction that its earliest group gives it"

// orient reverses the cells whose earliest group has a negative tag.
func (r *reader) orient() {
	isNegative := func(tag int32) bool { return tag < 0 }
	if !slices.ContainsFunc(r.runs, func(u run) bool { return slices.ContainsFunc(u.groups, isNegative) }) {
		return
	}
	m := r.m
	seen := make([]bool, m.NumCells())
	r.reversed = make([]bool, m.NumCells())
	for _, u := range r.runs {
		if len(u.groups) == 0 {
			continue
		}
		reverse := isNegative(u.groups[0])
		bothWays := slices.ContainsFunc(u.groups, func(tag int32) bool { return isNegative(tag) != reverse })
		for c := u.lo; c < u.hi; c++ {
			if !seen[c] {
				seen[c], r.reversed[c] = true, reverse
			}
			bothWays = bothWays || r.reversed[c] != reverse
		}
		if bothWays && u.dimension > 0 {
			r.note(bothWaysNote)
		}
	}
	reverseRows(m, r.reversed, m.Nodes, 1)
}

// reverseRows reorders a table with a row of the given width for each node of each cell, in the chosen cells.
func reverseRows[T any](m *mesh.Mesh, chosen []bool, table []T, width int) {
	mirrors := map[mesh.CellType][]int{}
	var old []T
	for c, reverse := range chosen {
		if !reverse {
			continue
		}
		t := m.Types[c]
		if mirrors[t] == nil {
			mirrors[t] = mirror(t)
		}
		rows := table[int(m.Offsets[c])*width : int(m.Offsets[c+1])*width]
		old = append(old[:0], rows...)
		for i, j := range mirrors[t] {
			copy(rows[i*width:], old[j*width:][:width])
		}
	}
}

// mirror returns the node that takes the place of each node when Gmsh reverses a cell.
func mirror(t mesh.CellType) []int {
	// On this scale every node has whole coordinates, even in a pyramid.
	one, shape := 2*t.Order(), t.Linear()
	reference := t.ReferenceNodes()
	nodes := make([][3]int, t.NumNodes())
	for i, x := range reference {
		nodes[i/3][i%3] = int(math.Round(x * float64(one)))
	}
	order := make([]int, len(nodes))
	for i, p := range nodes {
		x, y, z := p[0], p[1], p[2]
		switch {
		case shape == mesh.Line:
			x = one - x
		case t.Dimension() < 3, t.Order() > 2, t.Order() == 2 && shape == mesh.Pyramid:
			x, y = y, x
		case shape == mesh.Tetra: // Corners 0 and 1 change places.
			x = one - x - y - z
		case shape == mesh.Wedge:
			x = one - x - y
		default: // Corners 0 and 2 do.
			x, y = one-y, one-x
		}
		order[i] = slices.Index(nodes, [3]int{x, y, z})
	}
	return order
}

// unsigned returns the number of the group that a physical tag names.
func unsigned(tag int32) int32 { return max(tag, -tag) }
