package edit

import (
	"cmp"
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
// do not lie together to the six digits of a results file. Cells go by their corners, and a facet is added if m does
// not list it. A shell or a beam that the solver has expanded goes by its id, and each node becomes
// those grown from it.
func WithSets(m, other *mesh.Mesh) (*mesh.Mesh, error) {
	point, err := matchPoints(m, other)
	if err != nil {
		return nil, err
	}
	expanded, grown := expansions(m, other, point)
	out, cell := matchCells(m, other, point, expanded)
	isTaken := func(g mesh.Group) bool {
		return slices.ContainsFunc(other.Groups, func(h mesh.Group) bool { return h.Name == g.Name })
	}
	out.Groups = slices.DeleteFunc(slices.Clone(m.Groups), isTaken)
	found := func(list []int32) []int32 {
		list = slices.DeleteFunc(list, func(i int32) bool { return i < 0 })
		slices.Sort(list)
		return slices.Compact(list)
	}
	for _, g := range other.Groups {
		points := submesh.Rows(point, 1, g.Points)
		for _, q := range g.Points {
			points = append(points, grown[q]...)
		}
		g.Cells, g.Points = found(submesh.Rows(cell, 1, g.Cells)), found(points)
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

// expansions finds the elements of the other mesh that m has under their ids, but on new points. It returns the cell
// of m for each, and for each of their nodes the points of that cell which lie nearest to it.
func expansions(m, other *mesh.Mesh, point []int32) (cells map[int]int32, points map[int32][]int32) {
	if m.CellIDs == nil || other.CellIDs == nil || other.Entities == nil || !slices.Contains(point, -1) {
		return nil, nil
	}
	cells, points = map[int]int32{}, map[int32][]int32{}
	for c, same := range byID(m.CellIDs, other.CellIDs) {
		nodes := other.Cell(c)
		// Only the id of a solver's element means anything. That of a facet was made up by its reader.
		if same < 0 || other.ElementTypes[other.Entities[c]] == "" ||
			!slices.ContainsFunc(nodes, func(q int32) bool { return point[q] < 0 }) {
			continue
		}
		cells[c] = same
		for _, p := range m.Cell(int(same)) {
			distance := func(q int32) float64 {
				return vec.Distance(element.Point(m.Points[3*int(p):]), element.Point(other.Points[3*int(q):]))
			}
			q := slices.MinFunc(nodes, func(a, b int32) int { return cmp.Compare(distance(a), distance(b)) })
			points[q] = append(points[q], p)
		}
	}
	return cells, points
}

// matchCells returns a copy of m with the facets that it lacks, and its cell for each of the other mesh, or −1.
func matchCells(m, other *mesh.Mesh, point []int32, expanded map[int]int32) (out *mesh.Mesh, cell []int32) {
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
			if solid, ok := expanded[c]; ok {
				cell[c] = solid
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
