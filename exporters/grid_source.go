package exporters

import (
	"slices"
	"strconv"
	"strings"

	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/internal/codec/submesh"
)

// carry gives the grid the ids, fields and groups of its source.
func (g *grid) carry(source *mesh.Mesh) {
	// Both lists are sorted, since the grid keeps the source's order.
	points, cells := submesh.Rows(g.t.Node, 1, inverted(g.point)), submesh.Rows(g.t.Cell, 1, inverted(g.cell))
	g.PointIDs, g.PointFields = submesh.Rows(source.PointIDs, 1, points), submesh.Fields(source.PointFields, points)
	g.CellIDs, g.CellFields = submesh.Rows(source.CellIDs, 1, cells), submesh.Fields(source.CellFields, cells)
	g.Entities = submesh.Rows(source.Entities, 1, cells)
	if len(source.CornerFields) > 0 {
		g.CornerFields = submesh.Fields(source.CornerFields, g.sourceCorners(source, points, cells))
	}
	g.GlobalFields, g.Format, g.Sources = slices.Clone(source.GlobalFields), source.Format, source.Sources
	g.Periodic = submesh.Links(source.Periodic, func(p int32) int32 {
		if at, ok := slices.BinarySearch(points, p); ok {
			return int32(at)
		}
		return -1
	})
	g.noteCells(source)
	g.carryGroups(source, points, cells)
}

// sourceCorners returns the index in source.Nodes of each entry of g.Nodes.
func (g *grid) sourceCorners(source *mesh.Mesh, points, cells []int32) []int32 {
	corners := make([]int32, 0, len(g.Nodes))
	for c, from := range cells {
		for _, p := range g.Cell(c) {
			corner := max(0, slices.Index(source.Cell(int(from)), points[p]))
			corners = append(corners, source.Offsets[from]+int32(corner))
		}
	}
	return corners
}

// noteCells tells which of the source's cells the grid does not hold as they were.
func (g *grid) noteCells(source *mesh.Mesh) {
	var count [256]int
	for _, t := range source.Types {
		count[t]++
	}
	var lower, curved, split int
	for i, n := range count {
		switch t := mesh.CellType(i); {
		case n == 0:
		case t.Dimension() < g.t.Complex.Dim():
			lower += n
		default:
			if t.Order() > 1 {
				curved += n
			}
			if t.Linear() != simplexTypes[t.Dimension()] {
				split += n
			}
		}
	}
	if lower > 0 {
		g.note("the grid leaves out cells of lower dimension: %d", lower)
	}
	if curved > 0 {
		g.note("the grid keeps only the corners of high-order cells: %d", curved)
	}
	if split > 0 {
		g.note("the grid splits cells into simplices: %d", split)
	}
}

// carryGroups keeps each group of top cells, and makes each group of lower cells a group of their points.
func (g *grid) carryGroups(source *mesh.Mesh, points, cells []int32) {
	var lowered []string
	n := g.t.Complex.Dim()
	for _, group := range source.Groups {
		members := group.Points
		if group.Dimension < n && len(group.Cells) > 0 {
			members = slices.Clone(members)
			for _, c := range group.Cells {
				members = append(members, source.Cell(int(c))...)
			}
			slices.Sort(members)
			group.Dimension, group.Cells = 0, nil
			lowered = append(lowered, strconv.Quote(group.Name))
		}
		group.Points, group.Cells = submesh.Positions(points, members), submesh.Positions(cells, group.Cells)
		g.Groups = append(g.Groups, group)
	}
	if len(lowered) > 0 {
		g.note("groups of lower dimension become groups of points: %s", strings.Join(lowered, ", "))
	}
}
