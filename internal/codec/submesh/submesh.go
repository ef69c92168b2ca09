// Package submesh takes a part of a mesh, with its ids, groups and fields.
package submesh

import "github.com/dvb/dvb/formats/mesh"

// Cells returns the mesh of the given cells, which are in increasing order, and the place in m of
// each of its points. With all it keeps every point and the groups without cells, and otherwise only those in use.
func Cells(m *mesh.Mesh, cells []int32, all bool) (*mesh.Mesh, []int32) {
	points, number := keptPoints(m, cells, all)
	renumber := func(nodes []int32) []int32 { return Rows(number, 1, nodes) }
	p := &mesh.Mesh{
		Points: Rows(m.Points, 3, points), PointIDs: Rows(m.PointIDs, 1, points),
		CellIDs: Rows(m.CellIDs, 1, cells), Entities: Rows(m.Entities, 1, cells),
		PointFields: Fields(m.PointFields, points), CellFields: Fields(m.CellFields, cells),
		GlobalFields: m.GlobalFields, Faces: map[int][][]int32{}, Sources: m.Sources, ElementTypes: m.ElementTypes,
	}
	var corners []int32
	for i, c := range cells {
		p.AddCell(m.Types[c], m.Cell(int(c))...)
		for k := m.Offsets[c]; k < m.Offsets[c+1] && len(m.CornerFields) > 0; k++ {
			corners = append(corners, k)
		}
		for _, face := range m.Faces[int(c)] {
			p.Faces[i] = append(p.Faces[i], renumber(face))
		}
	}
	p.Nodes, p.CornerFields = renumber(p.Nodes), Fields(m.CornerFields, corners)
	p.Periodic = Links(m.Periodic, func(p int32) int32 { return number[p] })
	for _, g := range m.Groups {
		withoutCells := len(g.Cells) == 0
		g.Cells, g.Points = Positions(cells, g.Cells), Positions(points, g.Points)
		if len(g.Cells)+len(g.Points) > 0 || all && withoutCells {
			p.Groups = append(p.Groups, g)
		}
	}
	return p, points
}

// ByDimension lists the cells of each dimension.
func ByDimension(m *mesh.Mesh) [][]int32 {
	cells := make([][]int32, 4)
	for c, t := range m.Types {
		cells[t.Dimension()] = append(cells[t.Dimension()], int32(c))
	}
	return cells
}

// keptPoints lists the points of the cells, or all points, and gives each its place in the list, or -1.
func keptPoints(m *mesh.Mesh, cells []int32, all bool) (points, number []int32) {
	used := make([]bool, m.NumPoints())
	for _, c := range cells {
		for _, p := range m.Cell(int(c)) {
			used[p] = true
		}
	}
	number = make([]int32, len(used))
	for p := range used {
		number[p] = -1
		if all || used[p] {
			number[p], points = int32(len(points)), append(points, int32(p))
		}
	}
	return points, number
}
