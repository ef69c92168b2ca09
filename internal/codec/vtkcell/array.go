package vtkcell

import (
	"encoding/binary"
	"math"
	"slices"

	"github.com/dvb/dvb/formats/mesh"
)

// A Scalar is the type in which an array is stored, by its name in VTK's XML formats.
type Scalar string

// The scalar types.
const (
	Bit     Scalar = "Bit"
	Int8    Scalar = "Int8"
	UInt8   Scalar = "UInt8"
	Int16   Scalar = "Int16"
	UInt16  Scalar = "UInt16"
	Int32   Scalar = "Int32"
	UInt32  Scalar = "UInt32"
	Int64   Scalar = "Int64"
	UInt64  Scalar = "UInt64"
	Float32 Scalar = "Float32"
	Float64 Scalar = "Float64"
)

// scalars gives each type its size, and one of integers its range. UInt64 takes the bits of any int64.
var scalars = map[Scalar]struct {
	size            int
	least, greatest int64
}{
	Bit:  {1, 0, 1},
	Int8: {1, math.MinInt8, math.MaxInt8}, UInt8: {1, 0, math.MaxUint8},
	Int16: {2, math.MinInt16, math.MaxInt16}, UInt16: {2, 0, math.MaxUint16},
	Int32: {4, math.MinInt32, math.MaxInt32}, UInt32: {4, 0, math.MaxUint32},
	Int64: {8, math.MinInt64, math.MaxInt64}, UInt64: {8, math.MinInt64, math.MaxInt64},
	Float32: {size: 4}, Float64: {size: 8},
}

// Size returns the number of bytes in a value, or 0 if there is no such type. A bit has a byte until it is packed.
func (s Scalar) Size() int { return scalars[s].size }

// holds reports whether every value of f is one of the type.
func (s Scalar) holds(f mesh.Field) bool {
	if f.Ints == nil {
		return s == Float32 && isSingle(f.Values)
	}
	t := scalars[s]
	isOutside := func(v int64) bool { return v < t.least || v > t.greatest }
	return t.greatest > 0 && !slices.ContainsFunc(f.Ints, isOutside)
}

func isSingle(values []float64) bool {
	return !slices.ContainsFunc(values, func(x float64) bool { return float64(float32(x)) != x && !math.IsNaN(x) })
}

// An Array is a named array to be written. It is a view of the mesh's own
// data, and is converted to its Type a piece at a time.
type Array struct {
	Name       string
	Components int
	Labels     []string
	Roles      []string
	Kind       mesh.Kind
	Type       Scalar
	// Len counts values, not tuples.
	Len int

	// values is a []uint8, []int32, []int64, []float64 or members.
	values any
}

// members is the array that is 1 at these increasing indices, and 0 elsewhere.
type members []int32

// mask returns the array of n values that is 1 at some increasing indices.
func mask(name string, n int, indices []int32) Array {
	return Array{Name: name, Components: 1, Type: UInt8, Len: n, values: members(indices)}
}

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
	isReal := func(f mesh.Field) bool { return f.Ints == nil }
	if !slices.ContainsFunc(slices.Concat(m.PointFields, m.CellFields, m.CornerFields), isReal) && isSingle(m.Points) {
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
	case Bit, Int8, UInt8:
		for i, v := range values {
			dst[i] = uint8(v)
		}
	case Int16, UInt16:
		for i, v := range values {
			binary.LittleEndian.PutUint16(dst[2*i:2*i+2], uint16(v))
		}
	case Int32, UInt32:
		for i, v := range values {
			binary.LittleEndian.PutUint32(dst[4*i:4*i+4], uint32(int32(v)))
		}
	case Int64, UInt64:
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

// Packed returns the array as binary files hold it, where bits go eight to a byte, the highest first.
func (a Array) Packed() Array {
	if a.Type != Bit {
		return a
	}
	packed := make([]uint8, (a.Len+7)/8)
	for i, bit := range a.Field().Ints {
		packed[i/8] |= uint8(bit) << (7 - i%8)
	}
	return NewArray(a.Name, 1, packed)
}

// Field returns the whole array as a field, which may share the mesh's data.
func (a Array) Field() mesh.Field {
	f := mesh.Field{Name: a.Name, Components: a.Components, Labels: a.Labels, Roles: a.Roles, Type: string(a.Type)}
	f.Kind = a.Kind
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
