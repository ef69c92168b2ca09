// Package edit makes one mesh from another.
//
// Each function takes a valid mesh and returns one, with its groups, ids, fields, element types and periodic links.
// It changes nothing that it is given, and the result shares the arrays that it leaves alone, or is the very mesh
// if there is nothing to do. So treat both as read-only. What a user should know of an edit is added to the Notes.
//
// [Order], [Refine] and [Simplices] keep the old points, with their ids, before the new ones. Fields are interpolated
// by the old cells' shape functions. The parts of a cell have its groups and its values, and the first has its id. A
// group of points gains the new points between its own, and a solver's element type becomes its counterpart.
package edit

import (
	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/internal/codec/submesh"
)

// Subset returns the mesh of some cells, given in increasing order, and the place in m of each of its points.
// It has the points that those cells use and the groups that keep a member, and neither Format nor Notes.
func Subset(m *mesh.Mesh, cells []int32) (part *mesh.Mesh, points []int32) {
	return submesh.Cells(m, cells, false)
}
