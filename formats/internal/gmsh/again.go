package gmsh

import (
	"slices"

	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/internal/limits"
)

// When Gmsh appends a view to a file, it writes the whole mesh again before it. The functions here read each
// node and element once, at a cost that does not grow with the number of copies.

// dropKnownNodes removes the nodes from first on if all were listed before, at the same places.
func (r *reader) dropKnownNodes(first int) bool {
	m := r.m
	for i := first; i < m.NumPoints(); i++ {
		known := int(r.nodes.find(m.PointIDs[i]))
		if known < 0 || [3]float64(m.Points[3*i:]) != [3]float64(m.Points[3*known:]) {
			return false
		}
	}
	m.PointIDs, m.Points = m.PointIDs[:first], m.Points[:3*first]
	return true
}

// readElements reads a section with read, and then removes the elements that an earlier section had.
func (r *reader) readElements(read func()) {
	m := r.m
	r.hasElements = true
	firstCell, firstRepeat := m.NumCells(), len(r.repeats)
	if firstCell > 0 && r.findCell == nil {
		r.elementSections++
		r.Check(limits.AtMost("element sections", r.elementSections, maxSections))
		r.findCell, _ = r.cellFinder() // Elements whose numbers repeat cannot be known again.
	}
	earlierRuns := r.runs
	r.runs = nil
	read()
	if r.Err() == nil && r.findCell != nil {
		place := r.dropKnownCells(firstCell)
		r.runs = movedRuns(r.runs, firstCell, place)
		later := r.repeats[firstRepeat:]
		for i := range later {
			later[i].cell = place[int(later[i].cell)-firstCell]
		}
		later = slices.DeleteFunc(later, func(other repeat) bool { return r.findCell(other.id) == other.cell })
		r.repeats = r.repeats[:firstRepeat+len(later)]
	}
	r.runs = append(earlierRuns, r.runs...)
	if m.NumCells() > firstCell || len(r.repeats) > firstRepeat {
		r.findCell = nil
	}
}

// dropKnownCells removes each cell from first on that has the number, the type and the nodes of an earlier one.
// It returns where each of the cells from first on is then found.
func (r *reader) dropKnownCells(first int) (place []int32) {
	m := r.m
	types, ids, entities := m.Types[first:], m.CellIDs[first:], m.Entities[first:]
	nodes := m.Nodes[m.Offsets[first]:]
	r.truncateCells(first)
	for i, t := range types {
		cell := nodes[:t.NumNodes()]
		nodes = nodes[len(cell):]
		c := r.findCell(ids[i])
		if c < 0 || m.Types[c] != t || !sameSet(m.Cell(int(c)), cell) {
			c = int32(m.NumCells())
			m.AddCell(t, cell...)
			m.CellIDs, m.Entities = append(m.CellIDs, ids[i]), append(m.Entities, entities[i])
		}
		place = append(place, c)
	}
	return place
}

// movedRuns returns the runs once cell first+i has moved to place[i].
func movedRuns(runs []run, first int, place []int32) (moved []run) {
	for _, u := range runs {
		start := len(moved)
		for _, c := range place[u.lo-first : u.hi-first] {
			if len(moved) == start || moved[len(moved)-1].hi != int(c) {
				moved = append(moved, run{int(c), int(c), u.dimension, u.groups, u.partition})
			}
			moved[len(moved)-1].hi++
		}
	}
	return moved
}

// dropKnownLinks removes each periodic link that repeats the earliest one between its entities.
func (r *reader) dropKnownLinks() {
	earliest := map[[2]key][]int32{}
	r.m.Periodic = slices.DeleteFunc(r.m.Periodic, func(link mesh.Link) bool {
		sides := [2]key{{link.Dimension, link.Copy}, {link.Dimension, link.Original}}
		pairs, known := earliest[sides]
		if !known {
			earliest[sides] = link.Pairs
		}
		return known && slices.Equal(pairs, link.Pairs)
	})
}
