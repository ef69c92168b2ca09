package adjacency

import (
	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/internal/codec/submesh"
)

// Vertices returns the region of a vertex cell at each of the points, in a copy of m that has those cells.
func Vertices(m *mesh.Mesh, points []int32) *Region {
	grown, cells := submesh.Grow(m, len(points)), make([]int32, len(points))
	for i, p := range points {
		cells[i] = grown.Add(mesh.Vertex, []int32{p}, -1)
	}
	return New(grown.Finish(), 0, cells)
}
