package adjacency

import (
	"math"
	"slices"

	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/internal/huge"
)

// Vertices returns the region of a vertex cell at each of the points, in a copy of m that has those cells.
func Vertices(m *mesh.Mesh, points []int32) *Region {
	grown, cells := newGrowth(m, len(points)), make([]int32, len(points))
	for i, p := range points {
		cells[i] = grown.add(mesh.Vertex, []int32{p}, -1)
	}
	return New(grown.finish(), 0, cells)
}

// A growth adds cells to a copy of a mesh. Each takes its fields and its entity from a parent cell, if it has one.
type growth struct {
	mesh.Mesh
	// parents has the parent of each new cell, and corners the parent's entry of Nodes for each new entry, or −1.
	parents, corners []int32
	// room is the number of cells that may come.
	room int
}

func newGrowth(m *mesh.Mesh, room int) *growth {
	g := &growth{Mesh: *m, room: room}
	g.Types, g.Offsets, g.Nodes = slices.Clip(m.Types), slices.Clip(m.Offsets), slices.Clip(m.Nodes)
	return g
}

// withRoom returns a copy of a table that can take more entries.
func withRoom[T any](table []T, more int) []T {
	return append(huge.Make[T](len(table) + more)[:0], table...)
}

func (g *growth) add(t mesh.CellType, nodes []int32, parent int32) int32 {
	if g.parents == nil {
		g.Types, g.Offsets = withRoom(g.Types, g.room), withRoom(g.Offsets, g.room+1)
		g.Nodes = withRoom(g.Nodes, g.room*max(len(nodes), 4))
	}
	g.parents = append(g.parents, parent)
	for _, p := range nodes {
		corner := int32(-1)
		if parent >= 0 {
			corner = g.Offsets[parent] + int32(slices.Index(g.Cell(int(parent)), p))
		}
		g.corners = append(g.corners, corner)
	}
	g.AddCell(t, nodes...)
	return int32(g.NumCells() - 1)
}

func (g *growth) finish() *mesh.Mesh {
	if len(g.parents) == 0 {
		return &g.Mesh
	}
	g.CellFields, g.CornerFields = extended(g.CellFields, g.parents), extended(g.CornerFields, g.corners)
	g.Entities = withRows(g.Entities, 1, g.parents, 0)
	if len(g.CellIDs) > 0 {
		last := slices.Max(g.CellIDs)
		g.CellIDs = slices.Clip(g.CellIDs)
		for i := range g.parents {
			g.CellIDs = append(g.CellIDs, last+1+int64(i))
		}
	}
	return &g.Mesh
}

func extended(fields []mesh.Field, rows []int32) []mesh.Field {
	fields = slices.Clone(fields)
	for i := range fields {
		f := &fields[i]
		f.Values, f.Ints = withRows(f.Values, f.Components, rows, math.NaN()), withRows(f.Ints, f.Components, rows, 0)
	}
	return fields
}

// withRows returns a table with copies of some of its rows at the end. Row −1 is blank. A nil table stays nil.
func withRows[T any](table []T, width int, rows []int32, blank T) []T {
	if table == nil {
		return nil
	}
	table = withRoom(table, len(rows)*width)
	for _, row := range rows {
		if row < 0 {
			table = append(table, slices.Repeat([]T{blank}, width)...)
		} else {
			table = append(table, table[int(row)*width:][:width]...)
		}
	}
	return table
}
