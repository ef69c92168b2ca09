package vtk

import (
	"slices"

	"github.com/dvb/dvb/formats/internal/assemble"
	"github.com/dvb/dvb/formats/mesh"
)

// unpackTensors mends the tensors of a plane mesh from DOLFINx's VTKFile.
func unpackTensors(m *mesh.Mesh) {
	isCellIDs := func(f mesh.Field) bool { return f.Name == "vtkOriginalCellIds" }
	if !slices.ContainsFunc(m.CellFields, isCellIDs) || m.Dimension() != 2 {
		return
	}
	for _, fields := range []*[]mesh.Field{&m.PointFields, &m.CellFields, &m.CornerFields} {
		*fields = slices.Clone(*fields)
		for i, f := range *fields {
			(*fields)[i] = assemble.Unpadded(m, f)
		}
	}
}
