package gmsh

import (
	"encoding/binary"
	"fmt"
	"math"
	"math/bits"

	"github.com/dvb/dvb/internal/codec/text"
	"github.com/dvb/dvb/internal/limits"
)

// intSize is the size of the format's int. That of its size_t is in the [layout].
const intSize = 4

// A layout tells how a binary file stores numbers.
type layout struct {
	bigEndian           bool
	countSize, realSize int
}

// A decoder reads numbers from text or binary alike.
type decoder struct {
	*text.Scanner
	layout
}

// on returns the decoder for another part of the same file.
func (d decoder) on(s *text.Scanner) decoder { return decoder{s, d.layout} }

// size returns the least number of bytes taken by n numbers that have the given size in binary.
func (d *decoder) size(n, size int) int {
	if d.Binary {
		return n * size
	}
	return 2 * n
}

// ints fills dst with integers that have the given size in binary.
func (d *decoder) ints(dst []int64, size int) {
	if !d.Binary {
		d.Ints(dst)
		return
	}
	switch b := d.Take(len(dst) * size); {
	case b == nil:
		clear(dst)
	case size == 8:
		for i, l := 0, d.layout; i < len(dst); i++ {
			dst[i] = int64(l.uint64(b[8*i : 8*i+8]))
		}
	default:
		for i := range dst {
			dst[i] = int64(int32(d.uint32(b[4*i:])))
		}
	}
}

func (d *decoder) floats(dst []float64) {
	if !d.Binary {
		d.Floats(dst)
		return
	}
	switch b := d.Take(len(dst) * d.realSize); {
	case b == nil:
		clear(dst)
	case d.realSize == 8:
		for i := range dst {
			dst[i] = math.Float64frombits(d.uint64(b[8*i:]))
		}
	default:
		for i := range dst {
			dst[i] = float64(math.Float32frombits(d.uint32(b[4*i:])))
		}
	}
}

func (l layout) uint32(b []byte) uint32 {
	v := binary.LittleEndian.Uint32(b)
	if l.bigEndian {
		return bits.ReverseBytes32(v)
	}
	return v
}

func (l layout) uint64(b []byte) uint64 {
	v := binary.LittleEndian.Uint64(b)
	if l.bigEndian {
		return bits.ReverseBytes64(v)
	}
	return v
}

func (d *decoder) integer(size int) int64 {
	var v [1]int64
	d.ints(v[:], size)
	return v[0]
}

// tag reads the number of an entity, a group or a partition.
func (d *decoder) tag() int32 { return d.narrow(d.integer(intSize)) }

func (d *decoder) narrow(v int64) int32 {
	if v <= math.MinInt32 || v > math.MaxInt32 {
		d.Check(fmt.Errorf("the tag %d does not fit 32 bits", v))
		return 0
	}
	return int32(v)
}

func (d *decoder) dimension() int {
	dim := d.integer(intSize)
	if dim < 0 || dim > 3 {
		d.Check(fmt.Errorf("the dimension %d is not 0, 1, 2 or 3", dim))
		return 0
	}
	return int(dim)
}

// fit returns n if the rest of the file can hold n items of the given size, and otherwise fails.
func (d *decoder) fit(what string, n int64, size int) int {
	if !d.Check(limits.Fits(what, n, size, d.Remaining())) {
		return 0
	}
	return int(n)
}

// count reads the number of the items that follow in version 4.
func (d *decoder) count(what string, size int) int { return d.fit(what, d.integer(d.countSize), size) }

// lineCount reads a count that has a line of its own, even in a binary file.
func (d *decoder) lineCount(what string, size int) int {
	n := d.Count(what, size)
	d.endLine()
	return n
}

// endLine moves from a line of text to the binary data after it.
func (d *decoder) endLine() {
	if d.Binary {
		d.Line()
	}
}

// tags reads a list of tags after its length.
func (d *decoder) tags(what string) []int32 {
	tags := make([]int32, d.count(what, d.size(1, intSize)))
	for i := range tags {
		tags[i] = d.tag()
	}
	return tags
}

// skipFloats passes over n numbers.
func (d *decoder) skipFloats(n int) {
	if d.Binary {
		d.Take(n * d.realSize)
		return
	}
	// Gmsh gives an empty entity a bounding box that overflows when it is read.
	for range n {
		d.Word()
	}
}

// extend returns s longer by n, with room for spare more. Unlike append it
// leaves fresh memory untouched, for the goroutines that fill it.
func extend[T any](s []T, n, spare int) []T {
	if len(s)+n <= cap(s) {
		return s[:len(s)+n]
	}
	longer := make([]T, len(s)+n, max(len(s)+n+spare, len(s)+len(s)/2))
	copy(longer, s)
	return longer
}
