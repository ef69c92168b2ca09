// Package facet translates a format's numbering of the sides and nodes of a cell into the mesh's.
package facet

import (
	"math"
	"slices"

	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/formats/mesh/adjacency"
)

// Numbering turns a format's list of the sides of each shape, given by their corners, into the
// indices of [adjacency.Facet].
func Numbering(corners map[mesh.CellType][][]int32) (indices [mesh.Polyhedron + 1][]int32) {
	for shape, sides := range corners {
		m := &mesh.Mesh{}
		m.AddCell(shape, []int32{0, 1, 2, 3, 4, 5, 6, 7}[:shape.NumNodes()]...)
		for _, side := range sides {
			isOff := func(p int32) bool { return !slices.Contains(side, p) }
			k := 0
			for slices.ContainsFunc(adjacency.AppendFacet(nil, m, 0, k), isOff) {
				k++
			}
			indices[shape] = append(indices[shape], int32(k))
		}
	}
	return indices
}

// NodeAt returns the position among [mesh.CellType.ReferenceNodes] of the node at a point, or -1.
func NodeAt(reference []float64, at [3]float64) int {
	for i := 0; i < len(reference); i += 3 {
		if math.Abs(reference[i]-at[0])+math.Abs(reference[i+1]-at[1])+math.Abs(reference[i+2]-at[2]) < 1e-9 {
			return i / 3
		}
	}
	return -1
}
