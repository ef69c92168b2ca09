package model

import (
	"slices"

	"github.com/dvb/dvb/exporters/internal/fit"
	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/formats/mesh/adjacency"
)

// A Set has the increasing indices of some cells or points.
type Set struct {
	Name    string
	Tag     int
	Members []int32
}

// Side returns the side on which a member of a side set lies.
func (d *Model) Side(cell int32) adjacency.Facet { return d.sides[cell] }

// A setList gathers sets. The groups of one name in different dimensions make one set.
type setList struct {
	sets []Set
	// latest finds a name's latest set, and dimensions has a bit for each dimension that a set has.
	latest     map[string]int
	dimensions []int
}

func (l *setList) add(g mesh.Group, members []int32) {
	bit := 1 << min(max(g.Dimension, 0), 3)
	if i, ok := l.latest[g.Name]; ok && l.dimensions[i]&bit == 0 {
		l.sets[i].Members = slices.Compact(slices.Sorted(slices.Values(slices.Concat(l.sets[i].Members, members))))
		l.dimensions[i] |= bit
		return
	}
	if l.latest == nil {
		l.latest = map[string]int{}
	}
	l.latest[g.Name] = len(l.sets)
	l.sets, l.dimensions = append(l.sets, Set{g.Name, g.Tag, members}), append(l.dimensions, bit)
}

// findSets makes the sets. Cells that are no elements give a node set, and a side set if they are facets.
func (d *Model) findSets(notes *fit.Notes) {
	var elements, sides, nodes setList
	given := map[string][]int32{}
	for _, g := range d.Groups {
		if len(g.Cells) == 0 && (len(g.Points) > 0 || g.Dimension == 0) {
			nodes.add(g, g.Points)
			given[g.Name] = g.Points
		}
	}
	named, top := make([]bool, d.NumCells()), d.Dimension()
	var flattened []string
	for _, g := range d.Groups {
		inner, facets, rest := d.split(g.Cells)
		empty := len(g.Cells)+len(g.Points) == 0 && g.Dimension > 0
		if len(inner) > 0 || empty && g.Dimension >= top {
			elements.add(g, inner)
		}
		if len(facets) > 0 || empty && g.Dimension < top {
			sides.add(g, facets)
		}
		if len(rest) > 0 && g.Dimension > 0 {
			flattened = append(flattened, g.Name)
		}
		bounding := slices.Concat(facets, rest)
		for _, c := range bounding {
			named[c] = true
		}
		if len(g.Cells) == 0 || len(bounding)+len(g.Points) == 0 {
			continue
		}
		points := fit.Points(d.Mesh, mesh.Group{Cells: bounding, Points: g.Points})
		if own, taken := given[g.Name]; !taken || len(rest) > 0 && !slices.Equal(own, points) {
			nodes.add(g, points)
		}
	}
	d.ElementSets, d.SideSets, d.NodeSets = elements.sets, sides.sets, nodes.sets
	d.noteLosses(notes, named, flattened)
}

// split divides cells into elements, facets of elements, and the rest.
func (d *Model) split(cells []int32) (elements, facets, rest []int32) {
	if !slices.ContainsFunc(cells, func(c int32) bool { return !d.isElement[c] }) {
		return cells, nil, nil
	}
	for _, c := range cells {
		_, isFacet := d.sides[c]
		switch {
		case d.isElement[c]:
			elements = append(elements, c)
		case isFacet:
			facets = append(facets, c)
		default:
			rest = append(rest, c)
		}
	}
	return elements, facets, rest
}

func (d *Model) noteLosses(notes *fit.Notes, named []bool, flattened []string) {
	unnamed := 0
	for c, is := range d.isElement {
		if !is && !named[c] {
			unnamed++
		}
	}
	if unnamed > 0 {
		notes.Addf("%d facets, edges or points are in no group; they are left out, or a solver would take them "+
			"for elements", unnamed)
	}
	for _, name := range flattened {
		notes.Addf("the group %q lies on edges of solids, and is written as a node set", name)
	}
}
