package adjacency

import (
	"slices"

	"github.com/dvb/dvb/formats/mesh"
)

// GhostField names the cell and point fields that are odd on what another part of the mesh counts.
const GhostField = "vtkGhostType"

// Owned returns the region less its ghosts, which still serve as hosts. It is r itself if the mesh flags none.
// Vertices go by the flags of their points, so that of the parts that share a point just one counts it.
func (r *Region) Owned() *Region {
	cells, points := ghostFlags(r.Mesh.CellFields), ghostFlags(r.Mesh.PointFields)
	if cells == nil {
		return r
	}
	return r.only(func(i int) bool {
		flag := cells[r.Cells[i]]
		if r.Dim == 0 && points != nil {
			flag = points[r.Mesh.Cell(int(r.Cells[i]))[0]]
		}
		return flag&1 == 0
	})
}

func ghostFlags(fields []mesh.Field) []int64 {
	i := slices.IndexFunc(fields, func(f mesh.Field) bool { return f.Name == GhostField && f.Components == 1 })
	if i < 0 {
		return nil
	}
	return fields[i].Ints
}
