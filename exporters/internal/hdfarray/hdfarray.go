// Package hdfarray holds what the writers of VTKHDF and XDMF share.
package hdfarray

import (
	"fmt"
	"slices"

	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/internal/codec/fields"
	"github.com/dvb/dvb/internal/codec/vtkcell"
)

// Values returns the values of f as a slice of the given type.
func Values(f mesh.Field, as vtkcell.Scalar) any {
	switch as {
	case vtkcell.Int8:
		return convert[int8](f.Ints)
	case vtkcell.UInt8, vtkcell.Bit:
		return convert[uint8](f.Ints)
	case vtkcell.Int16:
		return convert[int16](f.Ints)
	case vtkcell.UInt16:
		return convert[uint16](f.Ints)
	case vtkcell.Int32:
		return convert[int32](f.Ints)
	case vtkcell.UInt32:
		return convert[uint32](f.Ints)
	case vtkcell.Int64:
		return f.Ints
	case vtkcell.UInt64:
		return convert[uint64](f.Ints)
	case vtkcell.Float32:
		return convert[float32](f.Values)
	}
	return f.Values
}

// A Number is a type that [Values] returns slices of.
type Number interface {
	int8 | uint8 | int16 | uint16 | int32 | uint32 | int64 | uint64 | float32 | float64
}

func convert[T, From Number](values []From) []T {
	out := make([]T, len(values))
	for i, v := range values {
		out[i] = T(v)
	}
	return out
}

// Row returns the shape of a tuple. A scalar has none: ParaView refuses the shape (n, 1).
func Row(components int) []int {
	if components == 1 {
		return nil
	}
	return []int{components}
}

// LabelNotes names the arrays whose components have names, which the format cannot hold.
// Those of a vector or a matrix are no loss, since the format's order tells them.
func LabelNotes(format string, arrays vtkcell.Arrays) []string {
	var names []string
	for _, a := range slices.Concat(arrays.Point, arrays.Cell, arrays.Global) {
		if fields.LosesLabels(mesh.Field{Components: a.Components, Labels: a.Labels, Roles: a.Roles, Kind: a.Kind}) {
			names = append(names, a.Name)
		}
	}
	if names == nil {
		return nil
	}
	return []string{fmt.Sprintf("%s has no names for components, so those of %q are left out", format, names)}
}
