package ply

import (
	"encoding/binary"
	"errors"
	"fmt"
	"math"

	"github.com/dvb/dvb/formats/internal/source"
	"github.com/dvb/dvb/internal/codec/text"
	"github.com/dvb/dvb/internal/limits"
)

// A scalar is a type of number. Each fits a float64 exactly.
type scalar struct {
	size         int
	signed, real bool
}

var scalars = map[string]scalar{
	"char": {1, true, false}, "int8": {1, true, false}, "uchar": {1, false, false}, "uint8": {1, false, false},
	"short": {2, true, false}, "int16": {2, true, false}, "ushort": {2, false, false}, "uint16": {2, false, false},
	"int": {4, true, false}, "int32": {4, true, false}, "uint": {4, false, false}, "uint32": {4, false, false},
	"float": {4, true, true}, "float32": {4, true, true}, "double": {8, true, true}, "float64": {8, true, true},
}

// name returns the type's name in a mesh's field.
func (t scalar) name() string {
	switch {
	case t.real && t.size == 8:
		return ""
	case t.real:
		return "Float32"
	case t.signed:
		return fmt.Sprint("Int", 8*t.size)
	}
	return fmt.Sprint("UInt", 8*t.size)
}

// An element is a table of the file, and a property one of its columns.
type element struct {
	name       string
	count      int64
	properties []property
}

type property struct {
	name string
	item scalar
	// length is the type of a list's length. Its size is 0 if the property is not a list.
	length scalar
	// values holds the column once it is read, and ends where each of its lists ends.
	values []float64
	ends   []int
}

func (p *property) isList() bool { return p.length.size > 0 }

// A decoder reads numbers from text, or from binary if it has a byte order.
type decoder struct {
	*text.Scanner
	order binary.ByteOrder
}

func (d decoder) number(t scalar) float64 {
	if d.order == nil {
		x := d.Float()
		if !t.real && (x != math.Trunc(x) || math.Abs(x) > 1<<53) {
			d.Check(fmt.Errorf("expected an integer, found %v", x))
			return 0
		}
		return x
	}
	var v uint64
	switch b := d.Take(t.size); len(b) {
	case 1:
		v = uint64(b[0])
	case 2:
		v = uint64(d.order.Uint16(b))
	case 4:
		v = uint64(d.order.Uint32(b))
		if t.real {
			return float64(math.Float32frombits(uint32(v)))
		}
	case 8:
		return math.Float64frombits(d.order.Uint64(b))
	}
	if unused := 64 - 8*t.size; t.signed {
		return float64(int64(v<<unused) >> unused)
	}
	return float64(v)
}

// size returns the least number of bytes that a number of type t takes.
func (d decoder) size(t scalar) int {
	if d.order == nil {
		return 1
	}
	return t.size
}

// readHeader reads up to the data, and returns the format's name and the elements.
func (d *decoder) readHeader() (format string, elements []element) {
	d.Line()
	for d.Err() == nil {
		switch word := d.Word(); string(word) {
		case "format":
			format = d.readFormat()
		case "element":
			elements = append(elements, element{name: text.String(d.Word()), count: d.Int()})
			d.Check(limits.Count("records", elements[len(elements)-1].count))
		case "property":
			if len(elements) == 0 {
				d.Check(errors.New("a property comes before any element"))
				break
			}
			e := &elements[len(elements)-1]
			e.properties = append(e.properties, d.readProperty())
			d.Check(limits.AtMost("properties", len(e.properties), limits.MaxComponents))
		case "end_header":
			if format == "" {
				d.Check(errors.New("the header has no format line"))
			}
			d.Line()
			d.Binary = d.order != nil
			return format, elements
		case "":
			d.Expected("end_header", word)
		default: // A comment, with or without its keyword.
			d.Line()
		}
	}
	return "", nil
}

func (d *decoder) readFormat() string {
	encoding := d.Word()
	switch string(encoding) {
	case "ascii":
	case "binary_little_endian":
		d.order = binary.LittleEndian
	case "binary_big_endian":
		d.order = binary.BigEndian
	default:
		d.Expected("ascii, binary_little_endian or binary_big_endian", encoding)
	}
	if version := d.Float(); version != 1 {
		d.Check(source.Unsupportedf("PLY version %v cannot be read", version))
	}
	return "PLY 1.0 " + string(encoding)
}

func (d decoder) readProperty() (p property) {
	if string(d.Peek()) == "list" {
		d.Word()
		p.length = d.readType()
		if p.length.real {
			d.Check(errors.New("the length of a list must be an integer"))
		}
	}
	p.item = d.readType()
	if !d.MoreOnLine() {
		d.Check(errors.New("the property has no name"))
	}
	p.name = text.String(d.Line())
	return p
}

func (d decoder) readType() scalar {
	word := d.Word()
	t, ok := scalars[string(word)]
	if !ok {
		d.Expected("a type such as int or float", word)
	}
	return t
}
