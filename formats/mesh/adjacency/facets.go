package adjacency

import (
	"slices"

	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/formats/mesh/element"
)

// A Facet is a side of a cell. Index counts a solid's faces as [mesh.CellType.Faces] or [mesh.Mesh.Faces] lists
// them, a surface cell's edges from its corner 0, and a line's start and end.
type Facet struct{ Cell, Index int32 }

// corners returns the corners of a cell.
func corners(m *mesh.Mesh, cell int32) []int32 {
	nodes, n := m.Cell(int(cell)), m.Types[cell].Linear().NumNodes()
	if n == 0 {
		return nodes
	}
	return nodes[:n]
}

// localFacets has the facets of each type as loops of its corners. It is nil where their number varies.
var localFacets = func() (table [256][][]int32) {
	planar := map[mesh.CellType][][]int32{
		mesh.Line:     {{0}, {1}},
		mesh.Triangle: {{0, 1}, {1, 2}, {2, 0}},
		mesh.Quad:     {{0, 1}, {1, 2}, {2, 3}, {3, 0}},
	}
	for shape := mesh.Line; shape <= mesh.Pyramid; shape++ {
		table[shape] = shape.Faces()
		if shape.Dimension() < 3 {
			table[shape] = planar[shape]
		}
	}
	return table
}()

// NumFacets returns the number of facets of a cell, with any that have collapsed.
func NumFacets(m *mesh.Mesh, cell int32) int {
	switch t := m.Types[cell]; t {
	case mesh.Polygon:
		return len(m.Cell(int(cell)))
	case mesh.Polyhedron:
		return len(m.Faces[int(cell)])
	default:
		return len(localFacets[t.Linear()])
	}
}

// AppendFacet appends the corners of facet k of a cell to loop, in the direction that the cell's winding induces.
// Where the cell is collapsed, a corner that follows itself is listed once.
func AppendFacet(loop []int32, m *mesh.Mesh, cell int32, k int) []int32 {
	start, nodes := len(loop), m.Cell(int(cell))
	switch t := m.Types[cell]; t {
	case mesh.Polygon:
		loop = append(loop, nodes[k], nodes[(k+1)%len(nodes)])
	case mesh.Polyhedron:
		loop = append(loop, m.Faces[int(cell)][k]...)
	default:
		for _, a := range localFacets[t.Linear()][k] {
			loop = append(loop, nodes[a])
		}
	}
	return loop[:start+len(withoutRepeats(loop[start:]))]
}

// withoutRepeats drops, in place, each point of a loop that follows itself.
func withoutRepeats(loop []int32) []int32 {
	loop = slices.Compact(loop)
	if last := len(loop) - 1; last > 0 && loop[last] == loop[0] {
		return loop[:last]
	}
	return loop
}

// endSign is −1 for the start of a line, whose one corner cannot show a direction, and +1 for any other facet.
func endSign(facetDim int, index int32) int8 {
	if facetDim == 0 && index == 0 {
		return -1
	}
	return 1
}

// AsCell returns the facet as a cell of its own, with all the nodes that its cell has on it, and wound as that
// induces. A face of a linear cell that has collapsed to a triangle is a triangle. One of higher order keeps its
// type and repeats nodes, since no triangle has its shape.
func (f Facet) AsCell(m *mesh.Mesh) (t mesh.CellType, nodes []int32) {
	host := m.Types[f.Cell]
	if host.Order() == 1 || host.Dimension() == 1 {
		nodes = AppendFacet(make([]int32, 0, 4), m, f.Cell, int(f.Index))
		return shapeOfLoop(len(nodes)), nodes
	}
	var places [4]int
	local := localFacets[host.Linear()][f.Index]
	for i, a := range local {
		places[i] = int(a)
	}
	face := element.Of(host).Face(shapeOfLoop(len(local)), places)
	for _, a := range face.Of {
		nodes = append(nodes, m.Cell(int(f.Cell))[a])
	}
	return face.Type, nodes
}

func shapeOfLoop(corners int) mesh.CellType {
	if corners > 4 {
		return mesh.Polygon
	}
	return [...]mesh.CellType{1: mesh.Vertex, mesh.Line, mesh.Triangle, mesh.Quad}[corners]
}

// FacetOf returns the facet of host on which a cell of one dimension less lies, wholly or as a triangle does on a
// quadrilateral. The sign is +1 if the cell is wound as the host's winding induces, −1 if it is wound against that,
// and 0 if it lies on no facet.
func FacetOf(m *mesh.Mesh, cell, host int32) (f Facet, sign int8) {
	var ownSpace, loopSpace [8]int32
	dim := m.Types[cell].Dimension()
	own := withoutRepeats(append(ownSpace[:0], corners(m, cell)...))
	ours, ownDirection := keyOf(dim, own)
	if ownDirection == 0 {
		return Facet{}, 0
	}
	for k := range NumFacets(m, host) {
		loop := AppendFacet(loopSpace[:0], m, host, k)
		shared := slices.DeleteFunc(loop, func(p int32) bool { return !slices.Contains(own, p) })
		if theirs, direction := keyOf(dim, shared); direction != 0 && theirs == ours {
			return Facet{host, int32(k)}, endSign(dim, int32(k)) * direction * ownDirection
		}
	}
	return Facet{}, 0
}
