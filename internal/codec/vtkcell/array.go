package vtkcell

import (
	"encoding/binary"
	"math"
	"slices"

	"github.com/dvb/dvb/formats/mesh"
)

// A Scalar is the type in which an array is stored, by its name in VTK's XML formats.
type Scalar string

// The scalar types that are written.
const (
	UInt8   Scalar = "UInt8"
	Int32   Scalar = "Int32"
	Int64   Scalar = "Int64"
	Float32 Scalar = "Float32"
	Float64 Scalar = "Float64"
)

// Size returns the number of bytes in a value.
func (s Scalar) Size() int {
	switch s {
	case UInt8:
		return 1
	case Int32, Float32:
		return 4
	}
	return 8
}

// An Array is a named array to be written. It is a view of the mesh's own
// data, and is converted to its Type a piece at a time.
type Array struct {
	Name       string
	Components int
	Labels     []string
	Roles      []string
	Type       Scalar
	// Len counts values, not tuples.
	Len int

	// values is a []uint8, []int32, []int64, []float64 or members.
	values any
}

// members is the array that is 1 at these increasing indices, and 0 elsewhere.
type members []int32

// NewArray returns a view of values. Integers get the type Int32 if they all fit.
func NewArray[T uint8 | int32 | int64 | float64](name string, components int, values []T) Array {
	a := Array{Name: name, Components: components, Type: Int32, Len: len(values), values: values}
	switch v := a.values.(type) {
	case []uint8:
		a.Type = UInt8
	case []float64:
		a.Type = Float64
	case []int64:
		if slices.ContainsFunc(v, func(x int64) bool { return x != int64(int32(x)) }) {
			a.Type = Int64
		}
	}
	return a
}

// PointArray returns the coordinates of m. They are Float32 where that is exact, as from
// an STL file, unless m has real fields: filters integrate in the precision of the points.
func PointArray(m *mesh.Mesh) Array {
	a := NewArray("Points", 3, m.Points)
	if !slices.ContainsFunc(slices.Concat(m.PointFields, m.CellFields, m.CornerFields), func(f mesh.Field) bool { return f.Ints == nil }) &&
		!slices.ContainsFunc(m.Points, func(x float64) bool { return float64(float32(x)) != x }) {
		a.Type = Float32
	}
	return a
}

// Put fills dst with little-endian values of the array's Type, starting from value number at.
func (a Array) Put(dst []byte, at int) {
	end := at + len(dst)/a.Type.Size()
	switch v := a.values.(type) {
	case []uint8:
		put(dst, v[at:end], a.Type)
	case []int32:
		put(dst, v[at:end], a.Type)
	case []int64:
		put(dst, v[at:end], a.Type)
	case []float64:
		put(dst, v[at:end], a.Type)
	case members:
		clear(dst)
		lo, _ := slices.BinarySearch(v, int32(at))
		hi, _ := slices.BinarySearch(v, int32(end))
		for _, i := range v[lo:hi] {
			dst[int(i)-at] = 1
		}
	}
}

func put[T uint8 | int32 | int64 | float64](dst []byte, values []T, as Scalar) {
	switch as {
	case UInt8:
		for i, v := range values {
			dst[i] = uint8(v)
		}
	case Int32:
		for i, v := range values {
			binary.LittleEndian.PutUint32(dst[4*i:4*i+4], uint32(int32(v)))
		}
	case Int64:
		for i, v := range values {
			binary.LittleEndian.PutUint64(dst[8*i:8*i+8], uint64(int64(v)))
		}
	case Float32:
		for i, v := range values {
			binary.LittleEndian.PutUint32(dst[4*i:4*i+4], math.Float32bits(float32(v)))
		}
	case Float64:
		for i, v := range values {
			binary.LittleEndian.PutUint64(dst[8*i:8*i+8], math.Float64bits(float64(v)))
		}
	}
}

// Field returns the whole array as a field, which may share the mesh's data.
func (a Array) Field() mesh.Field {
	f := mesh.Field{Name: a.Name, Components: a.Components, Labels: a.Labels}
	switch v := a.values.(type) {
	case []uint8:
		f.Ints = widen(v)
	case []int32:
		f.Ints = widen(v)
	case []int64:
		f.Ints = v
	case []float64:
		f.Values = v
	case members:
		f.Ints = make([]int64, a.Len)
		for _, i := range v {
			f.Ints[i] = 1
		}
	}
	return f
}

func widen[T uint8 | int32](values []T) []int64 {
	wide := make([]int64, len(values))
	for i, v := range values {
		wide[i] = int64(v)
	}
	return wide
}
