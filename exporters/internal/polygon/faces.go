// Package polygon lists the faces of a mesh that can be seen, for pictures and for the formats of surfaces.
package polygon

import (
	"slices"

	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/formats/mesh/adjacency"
	"github.com/dvb/dvb/formats/mesh/element"
)

// Corners returns the points of cell c without those of higher order.
func Corners(m *mesh.Mesh, c int) []int32 {
	n := m.Types[c].Linear().NumNodes()
	if n > 0 {
		return m.Cell(c)[:n]
	}
	return m.Cell(c)
}

// Compact removes from a loop, in place, the repeats that a collapsed cell has.
func Compact(loop []int32) []int32 {
	loop = slices.Compact(loop)
	if len(loop) > 1 && loop[0] == loop[len(loop)-1] {
		return loop[:len(loop)-1]
	}
	return loop
}

// A Face is a facet of a solid or, if its Index is [Whole], a cell of lower dimension that lies on no solid.
type Face struct {
	adjacency.Facet
	// Covers lists the surface cells that lie on the facet.
	Covers []int32
}

// Whole is the Index of a [Face] that is a cell of its own.
const Whole = -1

// Visible lists what can be seen of a mesh with solids, in the order of its cells: the outer
// [adjacency.Skin] of the solids, the surface cells that lie on none of them, and all lines and vertices.
func Visible(m *mesh.Mesh) []Face {
	// The skin comes with a copy of the mesh, which needs no fields here.
	bare := &mesh.Mesh{Points: m.Points, Types: m.Types, Offsets: m.Offsets, Nodes: m.Nodes, Faces: m.Faces}
	outer := outerFacets(adjacency.Top(bare))
	covers, onSolid := map[adjacency.Facet][]int32{}, make([]bool, m.NumCells())
	surface := adjacency.New(bare, 2, adjacency.OfDimension(m, nil, 2))
	for i, c := range surface.Cells {
		for _, host := range surface.Hosts(i) {
			if f, sign := adjacency.FacetOf(m, c, host); sign != 0 {
				covers[f], onSolid[c] = append(covers[f], c), true
			}
		}
	}
	faces := make([]Face, 0, len(outer))
	for c, t := range m.Types {
		if t.Dimension() < 3 && !onSolid[c] {
			faces = append(faces, Face{Facet: adjacency.Facet{Cell: int32(c), Index: Whole}})
		}
		for ; len(outer) > 0 && int(outer[0].Cell) == c; outer = outer[1:] {
			faces = append(faces, Face{outer[0], covers[outer[0]]})
		}
	}
	return faces
}

// outerFacets returns the outer skin of some solids. One that is listed twice does not hide itself.
func outerFacets(solids *adjacency.Region) []adjacency.Facet {
	skin := solids.Skin()
	if len(skin.Notes) == 0 {
		return skin.Behind
	}
	seen := map[[8]int32]bool{}
	distinct := slices.DeleteFunc(slices.Clone(solids.Cells), func(c int32) bool {
		corners := [8]int32{-1, -1, -1, -1, -1, -1, -1, -1}
		if solids.Mesh.Types[c] == mesh.Polyhedron {
			return false
		}
		copy(corners[:], Corners(solids.Mesh, int(c)))
		slices.Sort(corners[:])
		isRepeat := seen[corners]
		seen[corners] = true
		return isRepeat
	})
	if len(distinct) == len(solids.Cells) {
		return skin.Behind
	}
	return adjacency.New(solids.Mesh, solids.Dim, distinct).Skin().Behind
}

// Loop returns the corners of the face in the storage of loop. Those of a facet run anticlockwise seen
// from outside, even if its solid is inverted.
func (f Face) Loop(loop []int32, m *mesh.Mesh) []int32 {
	if f.Index == Whole {
		return append(loop[:0], Corners(m, int(f.Cell))...)
	}
	loop = adjacency.AppendFacet(loop[:0], m, f.Cell, int(f.Index))
	if element.Size(m, int(f.Cell))[0] < 0 {
		slices.Reverse(loop)
	}
	return loop
}
