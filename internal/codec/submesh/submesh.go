// Package submesh copies chosen rows of the tables of a mesh: of one table, of its fields, or of all together.
package submesh

import (
	"slices"

	"github.com/dvb/dvb/formats/mesh"
)

// Cells returns the mesh of the given cells, which are in increasing order, and the place in m of each of
// its points. With all it keeps every point and the groups without cells, and otherwise only those in use.
func Cells(m *mesh.Mesh, cells []int32, all bool) (*mesh.Mesh, []int32) {
	keep := slices.Repeat([]bool{all}, m.NumPoints())
	for _, c := range cells {
		mark(keep, m.Cell(int(c)), true)
	}
	return take(m, cells, keep, all)
}

// Without returns m less some cells, and less the points that only they use. It is m itself if no cell is dropped.
func Without(m *mesh.Mesh, dropped func(c int) bool) *mesh.Mesh {
	var cells []int32
	keep := slices.Repeat([]bool{true}, m.NumPoints())
	for c := range m.Types {
		if dropped(c) {
			mark(keep, m.Cell(c), false)
		} else {
			cells = append(cells, int32(c))
		}
	}
	if len(cells) == m.NumCells() {
		return m
	}
	for _, c := range cells {
		mark(keep, m.Cell(int(c)), true)
	}
	return Keep(m, cells, keep)
}

// Keep returns m with only the given cells, which are in increasing order, and the marked points, which include theirs.
func Keep(m *mesh.Mesh, cells []int32, points []bool) *mesh.Mesh {
	rest, _ := take(m, cells, points, true)
	rest.Format, rest.Notes = m.Format, slices.Clip(m.Notes)
	return rest
}

// Lower returns m with each cell of type t cut down to the type as(t), whose nodes come first in it, and less
// the points that this leaves unused. It calls as once for each type, and is m itself if no type changes.
func Lower(m *mesh.Mesh, as func(mesh.CellType) mesh.CellType) *mesh.Mesh {
	var known [256]bool
	var lower [256]mesh.CellType
	changes := false
	for _, t := range m.Types {
		if !known[t] {
			known[t], lower[t] = true, as(t)
			changes = changes || lower[t] != t
		}
	}
	if !changes {
		return m
	}
	cut := *m
	cut.Types, cut.Offsets, cut.Nodes = nil, nil, nil
	var cells, corners []int32
	for c, t := range m.Types {
		nodes := m.Cell(c)
		if lower[t] != t {
			nodes = nodes[:lower[t].NumNodes()]
		}
		cut.AddCell(lower[t], nodes...)
		cells = append(cells, int32(c))
		for k := range nodes {
			corners = append(corners, m.Offsets[c]+int32(k))
		}
	}
	cut.CornerFields = Fields(m.CornerFields, corners)
	keep := slices.Repeat([]bool{true}, m.NumPoints())
	mark(keep, m.Nodes, false)
	mark(keep, cut.Nodes, true)
	return Keep(&cut, cells, keep)
}

func mark(marks []bool, points []int32, value bool) {
	for _, p := range points {
		marks[p] = value
	}
}

// take returns the mesh of some cells on the points marked in keep, and the place in m of each of those.
// It drops the groups that lose all their members, but with bareGroups none that had no cells.
func take(m *mesh.Mesh, cells []int32, keep []bool, bareGroups bool) (*mesh.Mesh, []int32) {
	var points []int32
	number := make([]int32, len(keep))
	for p := range keep {
		number[p] = -1
		if keep[p] {
			number[p], points = int32(len(points)), append(points, int32(p))
		}
	}
	part := &mesh.Mesh{
		Points: Rows(m.Points, 3, points), PointIDs: Rows(m.PointIDs, 1, points),
		CellIDs: Rows(m.CellIDs, 1, cells), Entities: Rows(m.Entities, 1, cells), ElementTypes: m.ElementTypes,
		PointFields: Fields(m.PointFields, points), CellFields: Fields(m.CellFields, cells),
		GlobalFields: m.GlobalFields, Faces: map[int][][]int32{}, Sources: m.Sources,
	}
	var corners []int32
	var store mesh.FaceStore
	for i, c := range cells {
		part.AddCell(m.Types[c], m.Cell(int(c))...)
		for k := m.Offsets[c]; k < m.Offsets[c+1] && len(m.CornerFields) > 0; k++ {
			corners = append(corners, k)
		}
		if m.Types[c] == mesh.Polyhedron {
			part.Faces[i] = store.Copy(m.Faces[int(c)], number)
		}
	}
	part.Nodes, part.CornerFields = Rows(number, 1, part.Nodes), Fields(m.CornerFields, corners)
	part.Periodic = Links(m.Periodic, func(p int32) int32 { return number[p] })
	for _, g := range m.Groups {
		bare := len(g.Cells) == 0
		g.Cells, g.Points = Positions(cells, g.Cells), Positions(points, g.Points)
		if len(g.Cells)+len(g.Points) > 0 || bareGroups && bare {
			part.Groups = append(part.Groups, g)
		}
	}
	return part, points
}

// ByDimension lists the cells of each dimension.
func ByDimension(m *mesh.Mesh) [][]int32 {
	cells := make([][]int32, 4)
	for c, t := range m.Types {
		cells[t.Dimension()] = append(cells[t.Dimension()], int32(c))
	}
	return cells
}

// Noted returns m with further notes, and leaves m as it is.
func Noted(m *mesh.Mesh, notes ...string) *mesh.Mesh {
	if len(notes) == 0 {
		return m
	}
	out := *m
	out.Notes = slices.Concat(m.Notes, notes)
	return &out
}
