package vtk

import (
	"slices"

	"github.com/dvb/dvb/formats/internal/assemble"
	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/internal/codec/submesh"
)

// unpackTensors mends the tensors of a plane mesh from DOLFINx's VTKFile. That pads a 2×2 tensor to
// nine components at the end, as xx xy yx yy 0 0 0 0 0, where VTK's order is xx xy 0 yx yy 0 0 0 0.
func unpackTensors(m *mesh.Mesh) {
	isCellIDs := func(f mesh.Field) bool { return f.Name == "vtkOriginalCellIds" }
	if !slices.ContainsFunc(m.CellFields, isCellIDs) || m.Dimension() != 2 {
		return
	}
	for _, fields := range []*[]mesh.Field{&m.PointFields, &m.CellFields, &m.CornerFields} {
		*fields = slices.Clone(*fields)
		for i, f := range *fields {
			if isPacked(f) {
				(*fields)[i].Values = submesh.Columns(f.Values, 9, []int{0, 1, -1, 2, 3, -1, -1, -1, -1})
				assemble.Notef(m, "field %q is taken for a 2×2 tensor that DOLFINx padded at its end, and is put in "+
					"the order of a 3×3 one", f.Name)
			}
		}
	}
}

// isPacked reports whether f has nine components whose last five are zero, and is not symmetric in VTK's order.
func isPacked(f mesh.Field) bool {
	if f.Components != 9 {
		return false
	}
	packed := false
	for tuple := range slices.Chunk(f.Values, 9) {
		if [5]float64(tuple[4:]) != [5]float64{} {
			return false
		}
		packed = packed || tuple[2] != 0 || tuple[3] != 0 && tuple[3] != tuple[1]
	}
	return packed
}
