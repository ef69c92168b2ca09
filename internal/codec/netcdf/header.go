package netcdf

import (
	"encoding/binary"
	"errors"
	"fmt"
	"math"

	"github.com/dvb/dvb/internal/codec/text"
	"github.com/dvb/dvb/internal/limits"
)

// IsClassic reports whether a file that opens with head is in one of the three classic forms.
func IsClassic(head []byte) bool {
	return len(head) >= 4 && string(head[:3]) == "CDF" && (head[3] == 1 || head[3] == 2 || head[3] == 5)
}

// A Header tells where the variables of a classic file lie. It keeps no reference to the file's bytes.
type Header struct {
	version   byte
	names     []string
	variables map[string]*entry
	// size is the length that the file needs.
	size int
}

// An entry describes a variable. Its row i takes rowBytes from begin + i·stride on.
type entry struct {
	name       string
	shape      []int
	attributes map[string]string
	kind       int
	// record tells that the rows are records, which alternate with those of other variables.
	record                  bool
	begin, rowBytes, stride int
}

func (e *entry) rows() int {
	if len(e.shape) == 0 {
		return 1
	}
	return e.shape[0]
}

// Form names the form of the file.
func (h *Header) Form() string {
	return map[byte]string{1: "classic", 2: "64-bit offset", 5: "64-bit data"}[h.version]
}

// A headerReader reads the big-endian numbers of a header, whose widths depend on the version.
type headerReader struct {
	text.Scanner
	countWidth, offsetWidth int
}

// ReadHeader reads the header of a classic file, and checks that the file holds all that it declares.
func ReadHeader(data []byte) (*Header, error) {
	if !IsClassic(data) {
		return nil, errors.New("not a classic NetCDF file")
	}
	h := &Header{version: data[3], variables: map[string]*entry{}}
	r := &headerReader{Scanner: text.Scanner{Data: data, Pos: 4, Binary: true}, countWidth: 4, offsetWidth: 8}
	switch h.version {
	case 1:
		r.offsetWidth = 4
	case 5:
		r.countWidth = 8
	}
	records := r.number(r.countWidth)
	if r.countWidth == 4 && records == math.MaxUint32 {
		records = -1 // The file was streamed, and its length tells.
	}
	dimensions := make([]int, r.list(tagDimensions, "dimensions"))
	for i := range dimensions {
		r.name()
		dimensions[i] = r.number(r.countWidth)
	}
	r.attributes()
	for n := r.list(tagVariables, "variables"); n > 0 && r.Err() == nil; n-- {
		e := r.variable(dimensions)
		if h.variables[e.name] == nil {
			h.names, h.variables[e.name] = append(h.names, e.name), e
		}
	}
	if r.Err() != nil {
		return nil, r.Err()
	}
	return h, h.place(records, len(data))
}

func (r *headerReader) number(width int) int {
	b := r.Take(width)
	switch len(b) {
	case 4:
		return int(binary.BigEndian.Uint32(b))
	case 8:
		return int(binary.BigEndian.Uint64(b))
	}
	return 0
}

// count reads the number of some items of at least size bytes each.
func (r *headerReader) count(what string, size int) int {
	n := r.number(r.countWidth)
	if !r.Check(limits.Fits(what, n, size, r.Remaining())) {
		return 0
	}
	return n
}

// list reads the opening of a list, and returns its length.
func (r *headerReader) list(tag int, what string) int {
	found := r.number(4)
	if found != tag && found != 0 {
		r.Check(fmt.Errorf("expected the list of %s, found the tag %d", what, found))
	}
	return r.count(what, 8)
}

func (r *headerReader) name() string {
	n := r.count("letters of a name", 1)
	return trimmed(r.padding(n))
}

// padding returns the next n bytes, and passes over those that pad them.
func (r *headerReader) padding(n int) []byte {
	b := r.Take(padded(n))
	return b[:min(n, len(b))]
}

func (r *headerReader) kind() int {
	kind := r.number(4)
	if kind < typeByte || kind > typeUint64 {
		r.Check(fmt.Errorf("the type %d is unknown", kind))
		return typeByte
	}
	return kind
}

// attributes reads a list of attributes, and returns those that are text.
func (r *headerReader) attributes() (texts map[string]string) {
	for n := r.list(tagAttributes, "attributes"); n > 0 && r.Err() == nil; n-- {
		name, kind := r.name(), r.kind()
		value := r.padding(widths[kind] * r.count("values of an attribute", widths[kind]))
		if kind == typeChar && texts == nil {
			texts = map[string]string{}
		}
		if kind == typeChar {
			texts[name] = trimmed(value)
		}
	}
	return texts
}

func (r *headerReader) variable(dimensions []int) *entry {
	e := &entry{name: r.name()}
	for i := range r.count("dimensions of a variable", 4) {
		id := r.number(r.countWidth)
		if id < 0 || id >= len(dimensions) || i > 0 && dimensions[id] == 0 {
			r.Check(errorIn(e.name, "its dimension %d is absent, or is time and not the leading one", id))
			return e
		}
		e.record = e.record || dimensions[id] == 0
		e.shape = append(e.shape, dimensions[id])
	}
	e.attributes, e.kind = r.attributes(), r.kind()
	r.number(r.countWidth) // The size, which overflows for large variables.
	e.begin = r.number(r.offsetWidth)
	columns, err := limits.Product("values in a row of "+e.name, e.shape[min(1, len(e.shape)):]...)
	r.Check(err)
	e.rowBytes = columns * widths[e.kind]
	e.stride = e.rowBytes
	return e
}

// place gives the record variables their rows, and checks that every variable lies in a file of the given size.
func (h *Header) place(records, size int) error {
	var recorded []*entry
	recordBytes, start := 0, size
	for _, name := range h.names {
		if e := h.variables[name]; e.record {
			recorded, recordBytes, start = append(recorded, e), recordBytes+padded(e.rowBytes), min(start, e.begin)
		}
	}
	if len(recorded) == 1 {
		recordBytes = recorded[0].rowBytes
	}
	for _, e := range recorded {
		e.shape[0], e.stride = records, recordBytes
		if records == -1 {
			e.shape[0] = (size - start) / recordBytes
		}
	}
	total := 0
	for _, name := range h.names {
		e := h.variables[name]
		if e.rows() == 0 {
			continue
		}
		room := size - e.begin - e.rowBytes
		if e.begin < 0 || e.begin > size || room < 0 || e.rows() < 0 || e.rows()-1 > room/e.stride {
			return errorIn(name, "its values run past the end of the file, which is cut short")
		}
		h.size = max(h.size, e.begin+(e.rows()-1)*e.stride+e.rowBytes)
		total += e.rows() * e.rowBytes
		if total > size {
			return errorIn(name, "its values overlap those of another")
		}
	}
	return nil
}
