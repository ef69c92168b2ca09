package incidence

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
	own := &Region{Mesh: r.Mesh, Dim: r.Dim, Space: r.Space, Cells: []int32{}}
	for i, c := range r.Cells {
		flag := cells[c]
		if r.Dim == 0 && points != nil {
			flag = points[r.Mesh.Cell(int(c))[0]]
		}
		if flag&1 != 0 {
			continue
		}
		own.Cells = append(own.Cells, c)
		if r.Signs != nil {
			own.Signs = append(own.Signs, r.Signs[i])
		}
		if r.hosts != nil {
			own.hosts = append(own.hosts, r.hosts[i])
		}
	}
	return own
}

func ghostFlags(fields []mesh.Field) []int64 {
	i := slices.IndexFunc(fields, func(f mesh.Field) bool { return f.Name == GhostField && f.Components == 1 })
	if i < 0 {
		return nil
	}
	return fields[i].Ints
}
