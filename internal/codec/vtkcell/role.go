package vtkcell

import (
	"slices"

	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/internal/codec/fields"
)

// The roles that more than one format knows.
const (
	ScalarRole   = "Scalars"
	VectorRole   = "Vectors"
	TensorRole   = "Tensors"
	GlobalIDRole = "GlobalIds"
	// degreesRole marks the orders of Lagrange cells. [Decode] takes it off, since it is true of the file's cells only.
	degreesRole = "HigherOrderDegrees"
)

// A Role is one of VTK's active attributes.
type Role struct {
	// Name is that in XML and VTKHDF files, and Keyword that in legacy ones, if they have it.
	Name, Keyword string
	// Components lists the widths that VTK accepts. It is nil where any will do.
	Components []int
}

// Roles lists them all.
var Roles = []Role{
	{ScalarRole, "SCALARS", nil},
	{VectorRole, "VECTORS", []int{3}},
	{"Normals", "NORMALS", []int{3}},
	{"TCoords", "TEXTURE_COORDINATES", []int{1, 2, 3}},
	{TensorRole, "TENSORS", []int{9, 6}},
	{GlobalIDRole, "GLOBAL_IDS", []int{1}},
	{"PedigreeIds", "PEDIGREE_IDS", []int{1}},
	{"EdgeFlag", "EDGE_FLAGS", []int{1}},
	{"Tangents", "", []int{3}},
	{degreesRole, "", []int{3}},
}

// Active returns the index of the earliest array that has the role and suits it, or -1.
func (r Role) Active(arrays []Array) int {
	return slices.IndexFunc(arrays, func(a Array) bool {
		return slices.Contains(a.Roles, r.Name) && (r.Components == nil || slices.Contains(r.Components, a.Components))
	})
}

// Assign gives each role to the field that active names for it, if there is one.
func Assign(list []mesh.Field, active func(role string) string) {
	for _, role := range Roles {
		name := active(role.Name)
		i := slices.IndexFunc(list, func(f mesh.Field) bool { return f.Name == name })
		if name != "" && i >= 0 {
			list[i] = Declare(list[i], role.Name)
		}
	}
}

// Declare returns f with a role. A vector or a square tensor of the line or the plane
// is padded with zeros to one of space, as points are: viewers take no other.
func Declare(f mesh.Field, role string) mesh.Field {
	f.Roles = append(slices.Clip(f.Roles), role)
	isVector := role == VectorRole || role == "Normals"
	switch {
	case isVector && f.Components == 1:
		return fields.Arrange(f, 0, -1, -1)
	case isVector && f.Components == 2:
		return fields.Arrange(f, 0, 1, -1)
	case role == TensorRole && f.Components == 4 && f.Labels == nil:
		return fields.Arrange(f, 0, 1, -1, 2, 3, -1, -1, -1, -1)
	case role == TensorRole && f.Components == 4:
		return fields.Standard(f)
	}
	return f
}
