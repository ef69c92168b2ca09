package vtk

import (
	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/internal/codec/submesh"
)

// ByDimension returns a block for each dimension of cell in m. The highest
// keeps every point, so that none is lost; the others keep those they use.
func ByDimension(m *mesh.Mesh) []Block {
	names := [...]string{"points", "curves", "surfaces", "volumes"}
	cells := submesh.ByDimension(m)
	var blocks []Block
	top := max(m.Dimension(), 0)
	for dim, name := range names {
		if dim == top || len(cells[dim]) > 0 {
			part, _ := submesh.Cells(m, cells[dim], dim == top)
			blocks = append(blocks, Block{name, part})
		}
	}
	return blocks
}
