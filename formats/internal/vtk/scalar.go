package vtk

import (
	"encoding/binary"
	"fmt"
	"math"
	"strconv"
	"strings"

	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/internal/codec/text"
	"github.com/dvb/dvb/internal/huge"
)

// A scalar is the type of an array's values.
type scalar struct {
	bits          int
	signed, float bool
}

var (
	int32Type   = scalar{bits: 32, signed: true}
	uint8Type   = scalar{bits: 8}
	uint64Type  = scalar{bits: 64}
	float32Type = scalar{bits: 32, float: true}
)

// scalars holds the types by their XML and legacy names, in lower case.
var scalars = map[string]scalar{
	"bit": {bits: 1}, "uint8": uint8Type, "uint16": {bits: 16}, "uint32": {bits: 32}, "uint64": uint64Type,
	"int8": {bits: 8, signed: true}, "int16": {bits: 16, signed: true},
	"int32": int32Type, "int64": {bits: 64, signed: true},
	"float32": float32Type, "float64": {bits: 64, float: true},
}

// legacyNames gives the types of C their widths. Legacy files hold vtkIdType in 32 bits.
var legacyNames = map[string]string{
	"char": "int8", "signed_char": "int8", "short": "int16", "int": "int32", "long": "int64", "vtkidtype": "int32",
	"unsigned_char": "uint8", "unsigned_short": "uint16", "unsigned_int": "uint32", "unsigned_long": "uint64",
	"float": "float32", "double": "float64",
}

func scalarNamed(name string) (scalar, error) {
	key := strings.TrimPrefix(strings.ToLower(name), "vtktype")
	if sized, ok := legacyNames[key]; ok {
		key = sized
	}
	t, ok := scalars[key]
	if !ok {
		return t, fmt.Errorf("%s is not a type of number", text.Quote([]byte(name)))
	}
	return t, nil
}

// name returns the [mesh.Field.Type] for values of this type.
func (t scalar) name() string {
	switch {
	case t == float32Type:
		return "Float32"
	case t.float:
		return ""
	case t.bits == 1:
		return "Bit"
	case t.signed:
		return fmt.Sprint("Int", t.bits)
	}
	return fmt.Sprint("UInt", t.bits)
}

// bytes returns the size of n values.
func (t scalar) bytes(n int) int { return (n*t.bits + 7) / 8 }

// word returns the bits of value i.
func (t scalar) word(raw []byte, i int, order binary.ByteOrder) uint64 {
	switch t.bits {
	case 1:
		return uint64(raw[i/8] >> (7 - i%8) & 1)
	case 8:
		return uint64(raw[i])
	case 16:
		return uint64(order.Uint16(raw[2*i:]))
	case 32:
		return uint64(order.Uint32(raw[4*i:]))
	}
	return order.Uint64(raw[8*i:])
}

// words fills dst with the values from number lo on. A signed one is extended to 64 bits.
func (t scalar) words(dst []int64, raw []byte, lo int, order binary.ByteOrder) {
	switch {
	case t.bits == 64 && order == binary.LittleEndian: // The usual types go without a call for each value.
		for i := range dst {
			dst[i] = int64(binary.LittleEndian.Uint64(raw[8*(lo+i):]))
		}
	case t == int32Type && order == binary.LittleEndian:
		for i := range dst {
			dst[i] = int64(int32(binary.LittleEndian.Uint32(raw[4*(lo+i):])))
		}
	case t == uint8Type:
		for i, b := range raw[lo:][:len(dst)] {
			dst[i] = int64(b)
		}
	default:
		spare := 0
		if t.signed {
			spare = 64 - t.bits
		}
		for i := range dst {
			dst[i] = int64(t.word(raw, lo+i, order)) << spare >> spare
		}
	}
}

// batch is the number of words that are converted together, while they are in the processor's cache.
const batch = 1024

// newField returns room for n values.
func (t scalar) newField(n int) mesh.Field {
	if t.float {
		return mesh.Field{Values: huge.Make[float64](n), Type: t.name()}
	}
	return mesh.Field{Ints: huge.Make[int64](n), Type: t.name()}
}

// decode sets the values lo to hi of f to those at the front of raw.
func (t scalar) decode(f mesh.Field, lo, hi int, raw []byte, order binary.ByteOrder) {
	if !t.float {
		t.words(f.Ints[lo:hi], raw, 0, order)
		return
	}
	var buffer [batch]int64
	for at := lo; at < hi; at += batch {
		words := buffer[:min(batch, hi-at)]
		t.words(words, raw, at-lo, order)
		for i, word := range words {
			if t.bits == 32 {
				f.Values[at+i] = float64(math.Float32frombits(uint32(word)))
			} else {
				f.Values[at+i] = math.Float64frombits(uint64(word))
			}
		}
	}
}

// decodeIndices sets the entries of out from lo on to the whole numbers at the front of raw.
func decodeIndices[T int32 | uint8](t scalar, out []T, lo int, raw []byte, order binary.ByteOrder) error {
	var buffer [batch]int64
	for at := lo; at < len(out); at += batch {
		words := buffer[:min(batch, len(out)-at)]
		t.words(words, raw, at-lo, order)
		if err := narrow(out[at:], words, at); err != nil {
			return err
		}
	}
	return nil
}

// narrow copies the entries from number lo on to a type that must hold them.
func narrow[T int32 | uint8](dst []T, entries []int64, lo int) error {
	for i, v := range entries {
		dst[i] = T(v)
		if int64(dst[i]) != v {
			return fmt.Errorf("entry %d is %d, which is out of range", lo+i, v)
		}
	}
	return nil
}

// scan reads n values as text.
func (t scalar) scan(s *text.Scanner, n int) mesh.Field {
	if !t.float {
		ints := make([]int64, n)
		if t == uint64Type {
			scanUnsigned(s, ints)
		} else {
			s.Ints(ints)
		}
		return mesh.Field{Ints: ints, Type: t.name()}
	}
	values := make([]float64, n)
	s.Floats(values)
	if t == float32Type {
		for i, x := range values {
			values[i] = float64(float32(x))
		}
	}
	return mesh.Field{Values: values, Type: t.name()}
}

// scanUnsigned fills dst with the bits of unsigned integers.
func scanUnsigned(s *text.Scanner, dst []int64) {
	for i := 0; i < len(dst) && s.Err() == nil; i++ {
		word := s.Word()
		v, err := strconv.ParseUint(strings.TrimPrefix(string(word), "+"), 10, 64)
		if err == nil {
			dst[i] = int64(v)
		} else if signed, ok := text.ParseInt(word); ok { // C wraps a negative number.
			dst[i] = signed
		} else {
			s.Expected("an integer", word)
		}
	}
}

// indices returns the values of f as whole numbers of the type T.
func indices[T int32 | uint8](f mesh.Field) ([]T, error) {
	out := make([]T, len(f.Ints)+len(f.Values))
	if err := narrow(out, f.Ints, 0); err != nil {
		return nil, err
	}
	for i, v := range f.Values {
		out[i] = T(v)
		if float64(out[i]) != v {
			return nil, fmt.Errorf("entry %d is %v, which is not an index", i, v)
		}
	}
	return out, nil
}
