// Package hdfarray holds what the writers of VTKHDF and XDMF share.
package hdfarray

import (
	"fmt"
	"slices"

	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/internal/codec/vtkcell"
)

// Values returns the values of f as a slice of the given type.
func Values(f mesh.Field, as vtkcell.Scalar) any {
	switch as {
	case vtkcell.UInt8:
		return narrow[uint8](f.Ints)
	case vtkcell.Int32:
		return narrow[int32](f.Ints)
	case vtkcell.Int64:
		return f.Ints
	}
	return f.Values
}

func narrow[T uint8 | int32](values []int64) []T {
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
func LabelNotes(format string, arrays vtkcell.Arrays) []string {
	var names []string
	for _, a := range slices.Concat(arrays.Point, arrays.Cell, arrays.Global) {
		if a.Labels != nil {
			names = append(names, a.Name)
		}
	}
	if names == nil {
		return nil
	}
	return []string{fmt.Sprintf("%s has no names for components, so those of %q are left out", format, names)}
}
