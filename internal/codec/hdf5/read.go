package hdf5

import (
	"math"
	"reflect"
	"slices"
	"strings"
	"unsafe"
)

// A Number is a type that arrays of any width and byte order are read as.
type Number interface {
	uint8 | int8 | int32 | int64 | float64 | complex128
}

// Load returns the values of the dataset at n, whatever its shape.
func Load[T Number](n Node) ([]T, error) {
	a, err := n.Dataset()
	if err != nil {
		return nil, err
	}
	return Read[T](a)
}

// Read returns all values in row-major order. Integers and floats may stand for
// each other, but a value that an integer type T cannot hold is an error.
func Read[T Number](a *Array) ([]T, error) { return ReadRows[T](a, 0, a.Rows()) }

// ReadRows is Read for n rows of a dataset, from row lo on.
func ReadRows[T Number](a *Array, lo, n int) ([]T, error) {
	return readRows(a, lo, n, func(n int) []T { return make([]T, n) })
}

// ReadInto is [Read] into the memory that room returns for the number of values.
func ReadInto[T Number](a *Array, room func(n int) []T) ([]T, error) {
	return readRows(a, 0, a.Rows(), room)
}

func readRows[T Number](a *Array, lo, n int, room func(n int) []T) ([]T, error) {
	if err := a.checkRows(lo, n); err != nil {
		return nil, err
	}
	_, wantComplex := any([]T(nil)).([]complex128)
	switch {
	case wantComplex && a.Class != Complex:
		return nil, a.Errorf("holds %v, not complex numbers", a.Class)
	case !wantComplex && a.Class != Integer && a.Class != Float:
		return nil, a.Errorf("holds %v, not real numbers", a.Class)
	}
	out := room(n * a.Columns())
	var err error
	switch out := any(out).(type) {
	case []uint8:
		err = readIntegers(a, lo, n, out)
	case []int8:
		err = readIntegers(a, lo, n, out)
	case []int32:
		err = readIntegers(a, lo, n, out)
	case []int64:
		err = readIntegers(a, lo, n, out)
	default:
		err = a.readInto(lo, n, out)
	}
	if err != nil {
		return nil, err
	}
	return out, nil
}

func (a *Array) checkRows(lo, n int) error {
	if lo < 0 || n < 0 || n > a.Rows()-lo {
		return a.Errorf("has %d rows, but %d are wanted from row %d on", a.Rows(), n, lo)
	} else if a.rank == 0 && n != a.Rows() && n != 0 {
		return a.Errorf("is a single element, and cannot be read in part")
	}
	return nil
}

type integer interface{ uint8 | int8 | int32 | int64 }

// readIntegers leaves to the library only the conversions that are exact: it would clip the others.
func readIntegers[T integer](a *Array, lo, n int, out []T) error {
	width, unsigned := int(unsafe.Sizeof(T(0))), ^T(0) > 0
	switch {
	case a.Class == Float || a.width > 8:
		return narrow[float64](a, lo, n, out)
	case a.unsigned == unsigned && a.width <= width, a.unsigned && a.width < width:
		return a.readInto(lo, n, out)
	case a.unsigned:
		return narrow[uint64](a, lo, n, out)
	}
	return narrow[int64](a, lo, n, out)
}

// narrow reads the wider type W, some rows at a time, and checks that T holds each value.
func narrow[W int64 | uint64 | float64, T integer](a *Array, lo, n int, out []T) error {
	columns, step := a.Columns(), n
	if a.attribute == "" && a.rank > 0 {
		step = min(n, 1+(1<<22)/max(1, columns))
	}
	wide := make([]W, step*columns)
	for row := 0; row < n && columns > 0; row += step {
		rows := min(step, n-row)
		if err := a.readInto(lo+row, rows, wide); err != nil {
			return err
		}
		part := out[row*columns:]
		for i, v := range wide[:rows*columns] {
			part[i] = T(v)
			// On arm64 the real number 2⁶³ becomes the greatest int64, which rounds back to it.
			saturated := W(1)/2 != 0 && float64(v) >= 0x1p63
			if saturated || W(part[i]) != v || (part[i] < 0) != (v < 0) {
				if f := float64(v); f != math.Trunc(f) {
					return a.Errorf("row %d holds %v, which is not a whole number", lo+row+i/columns, v)
				}
				return a.Errorf("row %d holds %v, which is out of range", lo+row+i/columns, v)
			}
		}
	}
	return nil
}

// readInto fills a slice of numbers.
func (a *Array) readInto(lo, n int, slice any) error {
	values := reflect.ValueOf(slice)
	return a.transfer(lo, n, values.UnsafePointer(), func(c *call, _ id) id {
		if a.Class == Complex {
			return c.complexType(a.re, a.im)
		}
		return nativeType(values.Type().Elem().Kind())
	})
}

// transfer reads rows to data, as the type that memoryType derives from the file's.
func (a *Array) transfer(lo, n int, data unsafe.Pointer, memoryType func(c *call, fileType id) id) error {
	if n*a.Columns() == 0 {
		return nil
	}
	err := a.node.with(func(c *call, object id) {
		getType := lib.H5Dget_type
		if a.attribute != "" {
			object, getType = c.own(lib.H5Aopen(object, a.attribute, 0)), lib.H5Aget_type
		}
		datatype := memoryType(c, c.own(getType(object)))
		if inner := a.Shape[a.rank:]; len(inner) > 0 {
			datatype = c.own(lib.H5Tarray_create2(datatype, uint32(len(inner)), dims(inner)))
		}
		if a.attribute != "" {
			c.check(lib.H5Aread(object, datatype, data))
			return
		}
		shape := slices.Clone(a.Shape[:a.rank])
		if a.rank > 0 {
			shape[0] = n
		}
		c.check(lib.H5Dread(object, datatype, c.space(shape), c.rows(object, lo, shape), 0, data))
	})
	if err != nil {
		return a.Errorf("%w", err)
	}
	return nil
}

func nativeType(kind reflect.Kind) id {
	switch kind {
	case reflect.Uint8:
		return lib.H5T_NATIVE_UINT8
	case reflect.Int8:
		return lib.H5T_NATIVE_INT8
	case reflect.Int16:
		return lib.H5T_NATIVE_INT16
	case reflect.Uint16:
		return lib.H5T_NATIVE_UINT16
	case reflect.Uint32:
		return lib.H5T_NATIVE_UINT32
	case reflect.Int32:
		return lib.H5T_NATIVE_INT32
	case reflect.Int64, reflect.Int:
		return lib.H5T_NATIVE_INT64
	case reflect.Uint64:
		return lib.H5T_NATIVE_UINT64
	case reflect.Float32:
		return lib.H5T_NATIVE_FLOAT
	case reflect.Float64:
		return lib.H5T_NATIVE_DOUBLE
	}
	return -1
}

// storedNul stands for a NUL within a string, which would end it. No valid UTF-8 contains it.
const storedNul = "\xc0\x80"

// Strings returns text of fixed or variable length. Padding with spaces is kept.
func (a *Array) Strings() ([]string, error) {
	if a.Class != Text {
		return nil, a.Errorf("holds %v, not text", a.Class)
	} else if len(a.Shape) > a.rank {
		return nil, a.Errorf("holds arrays of strings, which are not supported")
	}
	// The buffer takes either the characters or a pointer for each string.
	buffer := make([]uint64, (a.Len()*a.width+7)/8)
	data := unsafe.Pointer(unsafe.SliceData(buffer))
	variable := false
	err := a.transfer(0, a.Rows(), data, func(_ *call, fileType id) id {
		variable = lib.H5Tis_variable_str(fileType) > 0
		return fileType
	})
	if err != nil {
		return nil, err
	}
	out := make([]string, a.Len())
	return out, do(func(*call) {
		for i := range out {
			if p := unsafe.Add(data, i*a.width); variable {
				out[i] = takeString(*(**byte)(p))
			} else {
				out[i], _, _ = strings.Cut(string(unsafe.Slice((*byte)(p), a.width)), "\x00")
			}
			out[i] = strings.ReplaceAll(out[i], storedNul, "\x00")
		}
	})
}
