package netcdf

import (
	"encoding/binary"
	"io"
	"math"
	"slices"
)

// An encoder gathers big-endian bytes, and passes them on if it has an output. It keeps its earliest error.
type encoder struct {
	out    io.Writer
	buffer []byte
	// wide tells that counts take eight bytes.
	wide bool
	err  error
}

// slab is the number of values between two looks at how full the buffer is.
const slab = 1 << 15

func (e *encoder) count(n int) {
	if e.wide {
		e.buffer = binary.BigEndian.AppendUint64(e.buffer, uint64(n))
	} else {
		e.buffer = binary.BigEndian.AppendUint32(e.buffer, uint32(n))
	}
}

func (e *encoder) list(tag, n int) {
	if n == 0 {
		tag = 0
	}
	e.buffer = binary.BigEndian.AppendUint32(e.buffer, uint32(tag))
	e.count(n)
}

func (e *encoder) kind(values any) {
	kind, _ := describe(values)
	e.buffer = binary.BigEndian.AppendUint32(e.buffer, uint32(kind))
}

func (e *encoder) attributes(list []Attribute) {
	e.list(tagAttributes, len(list))
	for _, a := range list {
		e.counted(a.Name)
		e.kind(a.Values)
		e.counted(a.Values)
	}
}

// counted writes values after their number.
func (e *encoder) counted(values any) {
	_, n := describe(values)
	e.count(n)
	e.values(values)
}

func (e *encoder) variable(v *planned, values any) {
	kind, n := describe(values)
	if n*widths[kind] != v.size && e.err == nil {
		e.err = errorIn(v.Name, "%d values do not fill its %d bytes", n, v.size)
	}
	e.values(values)
}

// values writes values, padded to a multiple of four bytes.
func (e *encoder) values(values any) {
	order := binary.BigEndian
	kind, n := describe(values)
	for lo := 0; lo < n && e.err == nil; lo += slab {
		hi := min(lo+slab, n)
		b := slices.Grow(e.buffer, widths[kind]*(hi-lo))
		switch values := values.(type) {
		case string:
			b = append(b, values[lo:hi]...)
		case []byte:
			b = append(b, values[lo:hi]...)
		case []int32:
			for _, v := range values[lo:hi] {
				b = order.AppendUint32(b, uint32(v))
			}
		case []int64:
			for _, v := range values[lo:hi] {
				b = order.AppendUint64(b, uint64(v))
			}
		case []float32:
			for _, x := range values[lo:hi] {
				b = order.AppendUint32(b, math.Float32bits(x))
			}
		case []float64:
			for _, x := range values[lo:hi] {
				b = order.AppendUint64(b, math.Float64bits(x))
			}
		}
		e.buffer = b
		if e.out != nil && len(b) >= 8*slab {
			e.flush()
		}
	}
	size := n * widths[kind]
	e.buffer = append(e.buffer, make([]byte, padded(size)-size)...)
}

func (e *encoder) flush() {
	if e.err == nil {
		_, e.err = e.out.Write(e.buffer)
	}
	e.buffer = e.buffer[:0]
}
