package netcdf

import (
	"encoding/binary"
	"errors"
	"math"

	"github.com/dvb/dvb/internal/huge"
)

// Over returns the variables in data, which is the content of the file that h was read from.
func (h *Header) Over(data []byte) (File, error) {
	if len(data) < h.size {
		return nil, errors.New("the file shrank while it was read")
	}
	return classicFile{h, data}, nil
}

type classicFile struct {
	*Header
	data []byte
}

func (f classicFile) Names() []string { return f.names }

func (f classicFile) Variable(name string) (Variable, error) {
	if e := f.variables[name]; e != nil {
		return classicVariable{e, f.data}, nil
	}
	return nil, nil
}

type classicVariable struct {
	*entry
	data []byte
}

func (v classicVariable) Shape() []int { return v.shape }

func (v classicVariable) Attribute(name string) string { return v.attributes[name] }

func (v classicVariable) Reals(lo, n int) ([]float64, error) {
	values, err := decodeRows[float64](v, lo, n)
	return blankUnwritten(values), err
}

func (v classicVariable) Ints() ([]int64, error) { return decodeRows[int64](v, 0, v.rows()) }

func (v classicVariable) Indices() ([]int32, error) { return decodeRows[int32](v, 0, v.rows()) }

func (v classicVariable) Texts() ([]string, error) {
	if v.kind != typeChar {
		return nil, errorIn(v.name, "it holds numbers, not text")
	}
	texts := make([]string, v.rows())
	for i := range texts {
		texts[i] = trimmed(v.data[v.begin+i*v.stride:][:v.rowBytes])
	}
	return texts, nil
}

type number interface{ int32 | int64 | float64 }

func decodeRows[T number](v classicVariable, lo, n int) ([]T, error) {
	if v.kind == typeChar {
		return nil, errorIn(v.name, "it holds text, not numbers")
	}
	if lo < 0 || n < 0 || n > v.rows()-lo {
		return nil, errorIn(v.name, "it has %d rows, but %d are wanted from row %d on", v.rows(), n, lo)
	}
	columns := v.rowBytes / widths[v.kind]
	values := huge.Make[T](n * columns)
	together := 1
	if v.stride == v.rowBytes {
		together = n
	}
	for row := 0; row < n; row += together {
		if !decode(values[row*columns:][:together*columns], v.data[v.begin+(lo+row)*v.stride:], v.kind) {
			return nil, errorIn(v.name, "it holds a value that is too large, or not a whole number")
		}
	}
	return values, nil
}

// decode fills values from big-endian bytes, and reports whether T holds them all.
func decode[T number](values []T, data []byte, kind int) (exact bool) {
	order, whole := binary.BigEndian, T(1)/2 == 0
	switch kind {
	case typeInt:
		for i := range values {
			values[i] = T(int32(order.Uint32(data[4*i:])))
		}
	case typeFloat, typeDouble:
		for i := range values {
			x := realAt(data, i, kind)
			values[i] = T(x)
			// On arm64, 2⁶³ becomes the greatest int64, which rounds back to it.
			if whole && (float64(values[i]) != x || x >= 0x1p63) {
				return false
			}
		}
	default:
		for i := range values {
			n := integerAt(data, i, kind)
			values[i] = T(n)
			if whole && int64(values[i]) != n || kind == typeUint64 && n < 0 {
				return false
			}
		}
	}
	return true
}

func realAt(data []byte, i, kind int) float64 {
	if kind == typeFloat {
		return float64(math.Float32frombits(binary.BigEndian.Uint32(data[4*i:])))
	}
	return math.Float64frombits(binary.BigEndian.Uint64(data[8*i:]))
}

func integerAt(data []byte, i, kind int) int64 {
	switch kind {
	case typeByte:
		return int64(int8(data[i]))
	case typeUbyte:
		return int64(data[i])
	case typeShort:
		return int64(int16(binary.BigEndian.Uint16(data[2*i:])))
	case typeUshort:
		return int64(binary.BigEndian.Uint16(data[2*i:]))
	case typeUint:
		return int64(binary.BigEndian.Uint32(data[4*i:]))
	}
	return int64(binary.BigEndian.Uint64(data[8*i:]))
}
