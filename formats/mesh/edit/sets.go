package edit

import (
	"errors"
	"fmt"
	"slices"

	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/formats/mesh/adjacency"
	"github.com/dvb/dvb/formats/mesh/element"
	"github.com/dvb/dvb/internal/codec/submesh"
	"github.com/dvb/dvb/internal/codec/vtkcell"
	"github.com/dvb/dvb/internal/linalg/vec"
)

// WithSets returns m with the groups of another mesh, such as the deck that m is the result of. They replace
// those of the same names, and keep the members that m has, which may be none.
//
// Points go by their ids, or by their order if both meshes have equally many and one has no ids. It fails if they
// do not lie together to the six digits of a results file. Cells go by their corners or, where a solver has given
// them other points, by their ids. A facet of a cell of m is added if m does not list it.
func WithSets(m, other *mesh.Mesh) (*mesh.Mesh, error) {
	point, err := matchPoints(m, other)
	if err != nil {
		return nil, err
	}
	out, cell := matchCells(m, other, point)
	isTaken := func(g mesh.Group) bool {
		return slices.ContainsFunc(other.Groups, func(h mesh.Group) bool { return h.Name == g.Name })
	}
	out.Groups = slices.DeleteFunc(slices.Clone(m.Groups), isTaken)
	found := func(match, members []int32) []int32 {
		list := slices.DeleteFunc(submesh.Rows(match, 1, members), func(i int32) bool { return i < 0 })
		slices.Sort(list)
		return slices.Compact(list)
	}
	for _, g := range other.Groups {
		g.Cells, g.Points = found(cell, g.Cells), found(point, g.Points)
		if len(g.Cells) > 0 {
			// A shell that the solver has expanded is now a solid.
			g.Dimension = out.Types[g.Cells[0]].Dimension()
			g.Cells = adjacency.OfDimension(out, g.Cells, g.Dimension)
		}
		out.Groups = append(out.Groups, g)
	}
	return out, nil
}

// byID returns the place among ids of each of the others, or −1.
func byID(ids, others []int64) []int32 {
	places := make(map[int64]int32, len(ids))
	for i, id := range ids {
		places[id] = int32(i) + 1
	}
	match := make([]int32, len(others))
	for i, id := range others {
		match[i] = places[id] - 1
	}
	return match
}

// matchPoints returns the point of m for each of the other mesh, or −1.
func matchPoints(m, other *mesh.Mesh) (point []int32, err error) {
	ids, others := vtkcell.GlobalIDs(m), vtkcell.GlobalIDs(other)
	switch {
	case ids != nil && others != nil:
		point = byID(ids, others)
	case m.NumPoints() != other.NumPoints():
		return nil, fmt.Errorf("it has %d points and the input has %d, with no ids to match them by",
			other.NumPoints(), m.NumPoints())
	default:
		for p := range int32(m.NumPoints()) {
			point = append(point, p)
		}
	}
	tolerance, shared := 1e-5*element.BoundsOf(other.Points).Reach(), false
	for q, p := range point {
		if p < 0 {
			continue
		}
		shared = true
		x, y := element.Point(m.Points[3*int(p):]), element.Point(other.Points[3*q:])
		if vec.Distance(x, y) > tolerance {
			id := int64(q)
			if others != nil {
				id = others[q]
			}
			return nil, fmt.Errorf("it is another mesh: point %d lies at %.6g there, and at %.6g in the input",
				id, y, x)
		}
	}
	if !shared && (m.CellIDs == nil || !slices.ContainsFunc(byID(m.CellIDs, other.CellIDs), isFound)) {
		return nil, errors.New("it is another mesh: it shares no id with the input")
	}
	return point, nil
}

func isFound(i int32) bool { return i >= 0 }

// matchCells returns a copy of m with the facets that it lacks, and its cell for each of the other mesh, or −1.
func matchCells(m, other *mesh.Mesh, point []int32) (out *mesh.Mesh, cell []int32) {
	cell = slices.Repeat([]int32{-1}, other.NumCells())
	wanted := make([]bool, other.NumCells())
	for _, g := range other.Groups {
		for _, c := range g.Cells {
			wanted[c] = true
		}
	}
	same := slices.Clone(cell)
	if m.CellIDs != nil && other.CellIDs != nil {
		same = byID(m.CellIDs, other.CellIDs)
	}
	around, g := cellsAround(m), submesh.Grow(m, 0)
	isLost := func(q int32) bool { return point[q] < 0 }
	for c, t := range other.Types {
		if !wanted[c] {
			continue
		}
		corners := cornersOf(other, int32(c))
		if slices.ContainsFunc(corners, isLost) {
			// Only the id of a solver's element means anything. That of a facet was made up by its reader.
			if same[c] >= 0 && m.Types[same[c]].Dimension() >= t.Dimension() && other.Entities != nil &&
				other.ElementTypes[other.Entities[c]] != "" {
				cell[c] = same[c]
			}
			continue
		}
		corners = submesh.Rows(point, 1, corners)
		host := int32(-1)
		for _, candidate := range around[corners[0]] {
			nodes := m.Cell(int(candidate))
			if slices.ContainsFunc(corners, func(p int32) bool { return !slices.Contains(nodes, p) }) {
				continue
			}
			if dim := m.Types[candidate].Dimension(); dim > t.Dimension() {
				host = candidate
			} else if dim == t.Dimension() && (cell[c] < 0 || candidate == same[c]) {
				cell[c] = candidate
			}
		}
		if nodes := other.Cell(c); cell[c] < 0 && host >= 0 && !slices.ContainsFunc(nodes, isLost) {
			cell[c] = g.Add(t, submesh.Rows(point, 1, nodes), host)
		} else if cell[c] < 0 && host >= 0 {
			cell[c] = g.Add(t.Linear(), corners, host)
		}
	}
	return g.Finish(), cell
}

// cellsAround lists the cells that have each point as a corner.
func cellsAround(m *mesh.Mesh) [][]int32 {
	around := make([][]int32, m.NumPoints())
	for c := range int32(m.NumCells()) {
		for _, p := range cornersOf(m, c) {
			around[p] = append(around[p], c)
		}
	}
	return around
}
