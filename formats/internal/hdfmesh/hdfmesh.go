// Package hdfmesh holds the steps from arrays to a mesh that the HDF5-based formats share.
package hdfmesh

import (
	"fmt"
	"slices"

	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/internal/codec/hdf5"
	"github.com/dvb/dvb/internal/codec/vtkcell"
	"github.com/dvb/dvb/internal/limits"
)

// Points reads a dataset with a row of one, two or three coordinates for each point.
func Points(n hdf5.Node) ([]float64, error) {
	a, err := n.Dataset()
	if err != nil {
		return nil, err
	} else if len(a.Shape) != 2 || a.Shape[1] < 1 || a.Shape[1] > 3 {
		return nil, a.Errorf("has shape %s, not (n, 3), (n, 2) or (n, 1)", hdf5.FormatShape(a.Shape))
	}
	coordinates, err := hdf5.Read[float64](a)
	return Pad(coordinates, a.Shape[1]), err
}

// Pad extends points of dim coordinates to three, with zeros.
func Pad(coordinates []float64, dim int) []float64 {
	if dim == 3 {
		return coordinates
	}
	points := make([]float64, len(coordinates)/dim*3)
	for i := range len(points) / 3 {
		copy(points[3*i:], coordinates[dim*i:dim*(i+1)])
	}
	return points
}

// Field reads n rows of a dataset, from row lo on, as a tuple each. Integers stay integers.
func Field(name string, a *hdf5.Array, lo, n int) (f mesh.Field, err error) {
	f = mesh.Field{Name: name, Components: a.Columns(), Type: Type(a)}
	if f.Components < 1 || f.Components > limits.MaxComponents {
		return f, a.Errorf("has %d components, not 1 to %d", f.Components, limits.MaxComponents)
	}
	if a.Class == hdf5.Integer {
		f.Ints, err = hdf5.ReadBits(a, lo, n)
	} else {
		f.Values, err = hdf5.ReadRows[float64](a, lo, n)
	}
	return f, err
}

// Type returns the [mesh.Field.Type] of a dataset.
func Type(a *hdf5.Array) string {
	t := vtkcell.Scalar(a.NumberType())
	if t.Size() > 0 && t != vtkcell.Float64 {
		return string(t)
	}
	return ""
}

// CheckOffsets checks that offsets cut a list of the given length into n pieces.
func CheckOffsets(offsets []int32, n, length int) error {
	if len(offsets) != n+1 {
		return fmt.Errorf("has %d entries, not %d", len(offsets), n+1)
	} else if offsets[0] != 0 || int(offsets[n]) != length {
		return fmt.Errorf("spans %d entries from entry %d on, in a list of %d",
			offsets[n]-offsets[0], offsets[0], length)
	}
	for i := range n {
		if offsets[i+1] < offsets[i] {
			return fmt.Errorf("entry %d is less than the one before", i+1)
		}
	}
	return nil
}

// Transpose turns a table with the given number of rows into one with that many columns.
func Transpose[T any](table []T, rows int) []T {
	if table == nil || rows == 1 {
		return table
	}
	out, columns := make([]T, len(table)), len(table)/rows
	for i := range rows {
		for j, v := range table[i*columns : (i+1)*columns] {
			out[j*rows+i] = v
		}
	}
	return out
}

// Uniform returns cells of one of VTK's types, with width nodes each.
func Uniform(number uint8, nodes []int32, width int) vtkcell.Cells {
	offsets := make([]int32, len(nodes)/width+1)
	for c := range offsets {
		offsets[c] = int32(c * width)
	}
	return vtkcell.Cells{Types: slices.Repeat([]uint8{number}, len(offsets)-1), Offsets: offsets, Nodes: nodes}
}
