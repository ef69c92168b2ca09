package pipeline

import (
	"slices"
	"strings"

	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/internal/codec/msh"
	"github.com/dvb/dvb/internal/codec/vtkcell"
)

// numberings are the names of further arrays that number points, cells or parts. So are those that begin with "vtk".
var numberings = []string{"PedigreeNodeId", "PedigreeElementId", msh.PartitionField, msh.PartitionCount}

// Unpartitioned returns a copy of m without ghost cells, and without the fields that tell only how it was numbered
// and partitioned. Those mean nothing on another mesh.
func Unpartitioned(m *mesh.Mesh) *mesh.Mesh {
	out := *vtkcell.Owned(m)
	isNumbering := func(f mesh.Field) bool {
		return strings.HasPrefix(f.Name, "vtk") || slices.Contains(numberings, f.Name) || vtkcell.IsNumbering(f)
	}
	for _, list := range []*[]mesh.Field{&out.PointFields, &out.CellFields, &out.GlobalFields} {
		*list = slices.DeleteFunc(slices.Clone(*list), isNumbering)
	}
	out.Sources = m.Sources
	return &out
}
