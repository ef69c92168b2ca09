package vtkcell

import (
	"slices"

	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/internal/codec/submesh"
)

// The roles that more than one format knows.
const (
	ScalarRole   = "Scalars"
	VectorRole   = "Vectors"
	TensorRole   = "Tensors"
	GlobalIDRole = "GlobalIds"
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
}

// Active returns the index of the earliest array that has the role and suits it, or -1.
func (r Role) Active(arrays []Array) int {
	return slices.IndexFunc(arrays, func(a Array) bool {
		return slices.Contains(a.Roles, r.Name) && (r.Components == nil || slices.Contains(r.Components, a.Components))
	})
}

// Assign gives each role to the field that active names for it, if there is one.
func Assign(fields []mesh.Field, active func(role string) string) {
	for _, role := range Roles {
		name := active(role.Name)
		i := slices.IndexFunc(fields, func(f mesh.Field) bool { return f.Name == name })
		if name != "" && i >= 0 {
			fields[i] = Declare(fields[i], role.Name)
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
		return arrange(f, []int{0, -1, -1})
	case isVector && f.Components == 2:
		return arrange(f, []int{0, 1, -1})
	case role == TensorRole && f.Components == 4:
		return arrange(f, []int{0, 1, -1, 2, 3, -1, -1, -1, -1})
	}
	return f
}

// A TensorOrder lists the entries (i, j) of a symmetric tensor in the order of its six components.
type TensorOrder [6][2]int

// The formats' orders.
var (
	VTKTensor  = TensorOrder{{0, 0}, {1, 1}, {2, 2}, {0, 1}, {1, 2}, {0, 2}}
	XDMFTensor = TensorOrder{{0, 0}, {0, 1}, {0, 2}, {1, 1}, {1, 2}, {2, 2}}
)

// Labels names the components, as in "xy".
func (o TensorOrder) Labels() []string {
	labels := make([]string, len(o))
	for c, entry := range o {
		labels[c] = string([]byte{"xyz"[entry[0]], "xyz"[entry[1]]})
	}
	return labels
}

// IsSymmetric reports whether the labels or the role of f say that it is a symmetric tensor.
func IsSymmetric(f mesh.Field) bool {
	_, labelled := f.Symmetric()
	return f.Components == 6 && (labelled || slices.Contains(f.Roles, TensorRole))
}

// Arrange returns a symmetric tensor with its components in this order, and any other field as it is.
func (o TensorOrder) Arrange(f mesh.Field) mesh.Field {
	if !IsSymmetric(f) {
		return f
	}
	component, _ := f.Symmetric()
	from := make([]int, len(o))
	for c, entry := range o {
		from[c] = component[entry[0]][entry[1]]
	}
	if slices.IsSorted(from) {
		return f
	}
	return arrange(f, from)
}

// arrange returns the field whose component c is component from[c] of f, or zero where that is negative.
func arrange(f mesh.Field, from []int) mesh.Field {
	f.Values, f.Ints = submesh.Columns(f.Values, f.Components, from), submesh.Columns(f.Ints, f.Components, from)
	f.Labels = submesh.Columns(f.Labels, f.Components, from)
	f.Components = len(from)
	return f
}
