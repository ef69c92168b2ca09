package submesh

import (
	"math"
	"slices"

	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/internal/huge"
)

// A Growth adds cells to a copy of a mesh. Each takes its fields and its entity from a parent cell, if it has one.
type Growth struct {
	mesh.Mesh
	// parents has the parent of each new cell, and corners the parent's entry of Nodes for each new entry, or −1.
	parents, corners []int32
	// room is the number of cells that may come.
	room int
}

// Grow starts a growth of m, with room for some cells.
func Grow(m *mesh.Mesh, room int) *Growth {
	g := &Growth{Mesh: *m, room: room}
	g.Types, g.Offsets, g.Nodes = slices.Clip(m.Types), slices.Clip(m.Offsets), slices.Clip(m.Nodes)
	return g
}

// withRoom returns a copy of a table that can take more entries.
func withRoom[T any](table []T, more int) []T {
	return append(huge.Make[T](len(table) + more)[:0], table...)
}

// Add appends a cell, and returns it. Its parent may be −1.
func (g *Growth) Add(t mesh.CellType, nodes []int32, parent int32) int32 {
	if g.parents == nil {
		g.Types, g.Offsets = withRoom(g.Types, g.room), withRoom(g.Offsets, g.room+1)
		g.Nodes = withRoom(g.Nodes, g.room*max(len(nodes), 4))
	}
	g.parents = append(g.parents, parent)
	for _, p := range nodes {
		corner := int32(-1)
		if parent >= 0 {
			if at := slices.Index(g.Cell(int(parent)), p); at >= 0 {
				corner = g.Offsets[parent] + int32(at)
			}
		}
		g.corners = append(g.corners, corner)
	}
	g.AddCell(t, nodes...)
	return int32(g.NumCells() - 1)
}

// Finish returns the mesh. If it has new cells, its fields on cells and corners and its entities are its own.
func (g *Growth) Finish() *mesh.Mesh {
	if len(g.parents) == 0 {
		return &g.Mesh
	}
	g.CellFields, g.CornerFields = extended(g.CellFields, g.parents), extended(g.CornerFields, g.corners)
	g.Entities = withRows(g.Entities, 1, g.parents, 0)
	g.CellIDs = withIDs(g.CellIDs, len(g.parents))
	return &g.Mesh
}

// AddPoints appends copies of some points, with their fields. The points and their fields are then the growth's own.
func (g *Growth) AddPoints(originals []int32) {
	g.Points, g.PointFields = withRows(g.Points, 3, originals, 0), extended(g.PointFields, originals)
	g.PointIDs = withIDs(g.PointIDs, len(originals))
}

// withIDs returns a copy of some ids with further ones above them. With none it adds none.
func withIDs(ids []int64, more int) []int64 {
	if len(ids) == 0 {
		return ids
	}
	last := slices.Max(ids)
	ids = withRoom(ids, more)
	for i := range more {
		ids = append(ids, last+1+int64(i))
	}
	return ids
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
