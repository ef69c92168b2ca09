package assemble

import (
	"slices"

	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/internal/codec/fields"
)

// Unpadded mends a tensor that DOLFINx wrote on a mesh of dimension 2, and tells m of it. DOLFINx pads a 2×2 tensor
// at the end, as xx xy yx yy 0 0 0 0 0, where the order of a 3×3 one is xx xy 0 yx yy 0 0 0 0. Any other field
// comes back as it is, and so does one that is symmetric as it stands.
func Unpadded(m *mesh.Mesh, f mesh.Field) mesh.Field {
	if f.Components != 9 {
		return f
	}
	padded := false
	for tuple := range slices.Chunk(f.Values, 9) {
		if [5]float64(tuple[4:]) != [5]float64{} {
			return f
		}
		padded = padded || tuple[2] != 0 || tuple[3] != 0 && tuple[3] != tuple[1]
	}
	if !padded {
		return f
	}
	Notef(m, "field %q is taken for a 2×2 tensor that DOLFINx padded at its end, and is put in "+
		"the order of a 3×3 one", f.Name)
	return fields.Arrange(f, 0, 1, -1, 2, 3, -1, -1, -1, -1)
}
