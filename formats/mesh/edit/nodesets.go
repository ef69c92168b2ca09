package edit

import (
	"fmt"
	"slices"

	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/formats/mesh/adjacency"
)

// growPointGroups adds to each group of points the new points that lie between its own, so that a support stays
// whole. But a group on the boundary stays there: an edge may join two of its points through the inside.
func (r *remesher) growPointGroups(out *mesh.Mesh) {
	var onBoundary []bool
	isInside := func(p int32) bool {
		if onBoundary == nil {
			onBoundary = boundaryPoints(out)
		}
		return !onBoundary[p]
	}
	grown := 0
	for i, gains := range r.pointsBetween() {
		own := out.Groups[i].Points
		if slices.ContainsFunc(gains, isInside) && !slices.ContainsFunc(own, isInside) && !fillsCells(r.old, own) {
			gains = slices.DeleteFunc(gains, isInside)
		}
		if len(gains) > 0 {
			out.Groups[i].Points, grown = slices.Concat(own, gains), grown+1
		}
	}
	if grown > 0 {
		out.Notes = append(out.Notes, fmt.Sprintf("%d of the groups of points gain the new points between their own; "+
			"a load on each point of such a group is now larger in all", grown))
	}
}

// pointsBetween lists for each group the new points that are means of its points alone.
func (r *remesher) pointsBetween() [][]int32 {
	groups := r.old.Groups
	groupsAt := map[int32][]int{}
	for i, g := range groups {
		for _, p := range g.Points {
			groupsAt[p] = append(groupsAt[p], i)
		}
	}
	between := make([][]int32, len(groups))
	for k := 0; k < len(r.origins) && len(groupsAt) > 0; k++ {
		nodes, terms := r.old.Cell(int(r.origins[k].cell)), r.origins[k].site.nodes
		for _, i := range groupsAt[nodes[terms[0].node]] {
			isOutside := func(t term) bool { return !slices.Contains(groupsAt[nodes[t.node]], i) }
			if !slices.ContainsFunc(terms[1:], isOutside) {
				between[i] = append(between[i], int32(r.old.NumPoints()+k))
			}
		}
	}
	return between
}

// boundaryPoints marks the nodes of free facets.
func boundaryPoints(m *mesh.Mesh) []bool {
	marks := make([]bool, m.NumPoints())
	for _, facet := range adjacency.Top(m).FreeFacets() {
		_, nodes := facet.AsCell(m)
		for _, p := range nodes {
			marks[p] = true
		}
	}
	return marks
}

// fillsCells reports whether some points are just the nodes of some cells of the highest dimension.
// Those of a plate with one layer are, though they all lie on its boundary.
func fillsCells(m *mesh.Mesh, points []int32) bool {
	listed, covered := make([]bool, m.NumPoints()), make([]bool, m.NumPoints())
	for _, p := range points {
		listed[p] = true
	}
	top := m.Dimension()
	for c, t := range m.Types {
		if t.Dimension() == top && !slices.ContainsFunc(m.Cell(c), func(p int32) bool { return !listed[p] }) {
			for _, p := range m.Cell(c) {
				covered[p] = true
			}
		}
	}
	return slices.Equal(listed, covered)
}
