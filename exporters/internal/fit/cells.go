package fit

import (
	"fmt"
	"slices"

	"github.com/dvb/dvb/exporters/internal/polygon"
	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/internal/codec/facet"
	"github.com/dvb/dvb/internal/codec/submesh"
	"github.com/dvb/dvb/internal/huge"
	"github.com/dvb/dvb/internal/linalg/split"
)

// Types lists the cell types of m in the order in which they appear.
func Types(m *mesh.Mesh) []mesh.CellType {
	var types []mesh.CellType
	var seen [256]bool
	for _, t := range m.Types {
		if !seen[t] {
			seen[t] = true
			types = append(types, t)
		}
	}
	return types
}

// A remedy is what becomes of the cells of one type.
type remedy struct {
	// cell is the type written, and nodes the positions of its nodes in the old cell.
	cell         mesh.CellType
	nodes        []int32
	cut, leftOut bool
}

// Cells returns m with only the cell types that a format holds. Other cells lose nodes, polygons
// are cut into triangles, and the rest are left out; a group of vertices then becomes one of points.
// All points stay. The result is m itself if nothing changes, and an error if no cell remains.
func Cells(n *Notes, m *mesh.Mesh, holds func(mesh.CellType) bool) (*mesh.Mesh, error) {
	types := Types(m)
	if !slices.ContainsFunc(types, func(t mesh.CellType) bool { return !holds(t) }) {
		return m, nil
	}
	var remedies [256]remedy
	for _, t := range types {
		remedies[t] = remedyFor(n, t, holds)
	}
	r := newRemake(m)
	var triangles [][3]int32
	for c, t := range m.Types {
		switch {
		case remedies[t].leftOut:
		case remedies[t].cut:
			triangles = split.Polygon(triangles[:0], m.Points, polygon.Corners(m, c))
			for _, triangle := range triangles {
				r.add(mesh.Triangle, c, triangle[:])
			}
		default:
			r.add(remedies[t].cell, c, remedies[t].nodes)
		}
	}
	if r.NumCells() == 0 {
		return nil, fmt.Errorf("%s holds none of the mesh's cell types, %v", n.Format, types)
	}
	r.carry(remedies[mesh.Vertex].leftOut)
	return &r.Mesh, nil
}

func remedyFor(n *Notes, t mesh.CellType, holds func(mesh.CellType) bool) remedy {
	if holds(t) {
		return remedy{cell: t}
	}
	for count := t.NumNodes() - 1; count >= t.Linear().NumNodes(); count-- {
		for order := t.Order(); order >= 1; order-- {
			lower, ok := mesh.TypeOf(t.Linear(), order, count)
			if !ok || !holds(lower) {
				continue
			}
			nodes := nodesAmong(lower, t)
			if nodes != nil {
				n.Addf("%s has no %v cells; they are written as %v", n.Format, t, lower)
				return remedy{cell: lower, nodes: nodes}
			}
		}
	}
	if t.Dimension() == 2 && holds(mesh.Triangle) {
		n.Addf("%s has no %v cells; they are cut into triangles", n.Format, t)
		return remedy{cut: true}
	}
	n.Addf("%s has no %v cells; they are left out", n.Format, t)
	return remedy{leftOut: true}
}

// nodesAmong finds each node of the type lower among those of t. It returns nil if one is missing.
func nodesAmong(lower, t mesh.CellType) []int32 {
	reference := t.ReferenceNodes()
	var nodes []int32
	for wanted := range slices.Chunk(lower.ReferenceNodes(), 3) {
		k := facet.NodeAt(reference, [3]float64(wanted))
		if k < 0 {
			return nil
		}
		nodes = append(nodes, int32(k))
	}
	return nodes
}

// A remake is a mesh with the points of an old one, whose cells are made from the old cells in order.
type remake struct {
	mesh.Mesh
	old *mesh.Mesh
	// sources gives each cell its old cell, and corners each entry of Nodes its old entry.
	sources, corners []int32
}

func newRemake(m *mesh.Mesh) *remake {
	r := &remake{Mesh: *m, old: m, sources: huge.Make[int32](m.NumCells())[:0]}
	r.Types, r.Faces = make([]mesh.CellType, 0, m.NumCells()), map[int][][]int32{}
	r.Offsets, r.Nodes = huge.Make[int32](len(m.Offsets))[:0], huge.Make[int32](len(m.Nodes))[:0]
	return r
}

// add appends a cell of the given nodes of the old cell c, or of all if they are nil.
func (r *remake) add(t mesh.CellType, c int, nodes []int32) {
	cell, start := r.old.Cell(c), r.old.Offsets[c]
	if t == mesh.Polyhedron {
		r.Faces[r.NumCells()] = r.old.Faces[c]
	}
	if nodes == nil {
		r.Nodes = append(r.Nodes, cell...)
		for k := 0; k < len(cell) && len(r.CornerFields) > 0; k++ {
			r.corners = append(r.corners, start+int32(k))
		}
	}
	for _, k := range nodes {
		r.Nodes = append(r.Nodes, cell[k])
		if len(r.CornerFields) > 0 {
			r.corners = append(r.corners, start+k)
		}
	}
	r.AddCell(t)
	r.sources = append(r.sources, int32(c))
}

// carry gives the new cells the ids, entities, groups and fields of the old.
// With toPoints, the vertex cells of a group become its points.
func (r *remake) carry(toPoints bool) {
	r.CellIDs = submesh.Rows(r.CellIDs, 1, r.sources)
	r.Entities = submesh.Rows(r.Entities, 1, r.sources)
	r.CellFields = submesh.Fields(r.CellFields, r.sources)
	r.CornerFields = submesh.Fields(r.CornerFields, r.corners)
	r.Groups = slices.Clone(r.Groups)
	for i, g := range r.old.Groups {
		if toPoints && g.Dimension == 0 {
			r.Groups[i].Points = Points(r.old, g)
		}
		r.Groups[i].Cells = submesh.Positions(r.sources, g.Cells)
	}
}

// Points returns the points of a group together with the nodes of its cells, in order.
func Points(m *mesh.Mesh, g mesh.Group) []int32 {
	points := slices.Clone(g.Points)
	for _, c := range g.Cells {
		points = append(points, m.Cell(int(c))...)
	}
	slices.Sort(points)
	return slices.Compact(points)
}

// Flat reports whether every point has z = 0 and no cell is a solid.
func Flat(m *mesh.Mesh) bool {
	for i := 2; i < len(m.Points); i += 3 {
		if m.Points[i] != 0 {
			return false
		}
	}
	return m.Dimension() < 3
}

// ByType lists the cells of each type.
func ByType(m *mesh.Mesh) (cells [256][]int32) {
	var counts [256]int
	for _, t := range m.Types {
		counts[t]++
	}
	for c, t := range m.Types {
		if cells[t] == nil {
			cells[t] = make([]int32, 0, counts[t])
		}
		cells[t] = append(cells[t], int32(c))
	}
	return cells
}
