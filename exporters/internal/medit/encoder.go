package medit

import (
	"bufio"
	"context"
	"encoding/binary"
	"fmt"
	"math"
	"strconv"

	"github.com/dvb/dvb/internal/codec/deck"
	"github.com/dvb/dvb/internal/codec/gmf"
)

// A section is a keyword with a table.
type section struct {
	gmf.Keyword
	rows int
	// header follows the number of rows, and each row has so many reals and integers.
	header      []int64
	reals, ints int
	// row appends row i.
	row func(b []byte, i int) []byte
}

// An encoding appends numbers as text or in binary.
type encoding struct{ binary bool }

func (e encoding) int(b []byte, v int64) []byte {
	if e.binary {
		return binary.LittleEndian.AppendUint32(b, uint32(v))
	}
	return append(deck.AppendInt(b, v), ' ')
}

func (e encoding) real(b []byte, x float64) []byte {
	if e.binary {
		return binary.LittleEndian.AppendUint64(b, math.Float64bits(x))
	}
	return append(strconv.AppendFloat(b, x, 'g', -1, 64), ' ')
}

// end ends a line of one or more numbers.
func (e encoding) end(b []byte) []byte {
	if !e.binary {
		b[len(b)-1] = '\n'
	}
	return b
}

// size is that of a binary section after its keyword and the place of the next.
func (s section) size() int64 {
	return int64(4+4*len(s.header)) + int64(s.rows)*int64(8*s.reals+4*s.ints)
}

// A file is a mesh or a solution. Its comments go after the end of a text.
type file struct {
	encoding
	dimension int
	sections  []section
	comments  []byte

	// version is 2, or 3 for a binary file whose places need 8 bytes. next is the place of the next keyword.
	version, next int64
}

func (f *file) write(ctx context.Context, out *bufio.Writer) error {
	b := f.keyword(f.opening(), gmf.Dimension, 4)
	b = f.end(f.int(b, int64(f.dimension)))
	for _, s := range f.sections {
		b = f.end(f.int(f.keyword(b, s.Keyword, s.size()), int64(s.rows)))
		for _, n := range s.header {
			b = f.int(b, n)
		}
		if _, err := out.Write(f.end(b)); err != nil {
			return err
		}
		b = b[:0]
		err := deck.Rows(ctx, out, s.rows, func(b []byte, lo, hi int) []byte {
			for i := lo; i < hi; i++ {
				b = f.end(s.row(b, i))
			}
			return b
		})
		if err != nil {
			return err
		}
	}
	f.next = 0
	b = f.keyword(b, gmf.End, 0)
	if !f.binary {
		b = append(b, f.comments...)
	}
	_, err := out.Write(b)
	return err
}

func (f *file) opening() []byte {
	const overhead = 32
	size := int64(overhead)
	for _, s := range f.sections {
		size += overhead + s.size()
	}
	f.version, f.next = 2, 8
	if !f.binary {
		return fmt.Appendf(nil, "MeshVersionFormatted %d\n", f.version)
	}
	if size > math.MaxInt32 {
		f.version = 3
	}
	return f.int(f.int(nil, 1), f.version)
}

// keyword opens a section of the given size. In binary it tells where the next begins, and the last says 0.
func (f *file) keyword(b []byte, k gmf.Keyword, size int64) []byte {
	if !f.binary {
		return fmt.Appendf(b, "\n%s\n", k.Name)
	}
	if f.next > 0 {
		f.next += 4*f.version + size
	}
	b = f.int(f.int(b, int64(k.Code)), f.next)
	if f.version == 3 {
		b = f.int(b, f.next>>32)
	}
	return b
}
