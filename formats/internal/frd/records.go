package frd

import (
	"bytes"
	"context"
	"encoding/binary"
	"errors"
	"fmt"
	"math"

	"github.com/dvb/dvb/formats/internal/source"
	"github.com/dvb/dvb/internal/codec/text"
	"github.com/dvb/dvb/internal/limits"
)

// A layout is how the records of a block are written. The last column of its opening line tells.
type layout int

const (
	shortText layout = iota
	longText
	binaryFloats
	binaryDoubles
)

// idWidth returns the columns of a node's or an element's number.
func (l layout) idWidth() int { return 5 + 5*int(l) }

// realSize returns the bytes of a number in binary.
func (l layout) realSize() int { return 4 * int(l-longText) }

func (r *reader) layout(opening []byte) layout {
	l := layout(whole(opening, 72, len(opening)))
	if l < shortText || l > binaryDoubles {
		r.Check(fmt.Errorf("the block's format is %d, not one of 0 to 3", l))
		return shortText
	}
	if l >= binaryFloats {
		r.Binary, r.m.Format = true, "CalculiX frd binary"
	}
	return l
}

// A table is the bytes [from, to) of a file, whose records are each a node's number and width values.
type table struct {
	layout
	from, to, width int
}

// textRecords passes over the lines of a block, and returns where they lie.
func (r *reader) textRecords() (from, to int) {
	from = r.Pos
	length := bytes.Index(r.Data[max(from-1, 0):], []byte("\n -3"))
	if length < 0 {
		r.Check(errors.New("the block that starts here has no end; the file is cut short"))
		return 0, 0
	}
	r.Pos += length
	r.line()
	return from, from + length
}

// table passes over the records of a block. The number of them that it states is trusted only in binary.
func (r *reader) table(l layout, count, width int) table {
	t := table{layout: l, from: r.Pos, width: width}
	if l < binaryFloats {
		t.from, t.to = r.textRecords()
	} else if size := 4 + width*l.realSize(); r.Check(limits.Fits("nodes", count, size, r.Remaining())) {
		r.Take(count * size)
		t.to = r.Pos
	}
	return t
}

// pieceSize is the number of bytes in one piece of parallel work.
const pieceSize = 256 << 10

// inPieces cuts the text data[from:to] between records, and returns in order what parse makes of each piece.
func inPieces[T any](ctx context.Context, data []byte, from, to int, parse func(*text.Scanner) T) ([]T, error) {
	bounds := []int{from}
	for from += pieceSize; from < to; from += pieceSize {
		next := bytes.Index(data[from:to], []byte("\n -1"))
		if next < 0 {
			break
		}
		from += next + 1
		bounds = append(bounds, from)
	}
	bounds = append(bounds, to)
	results := make([]T, len(bounds)-1)
	return results, source.Workers(ctx, len(results), 1, func() func(lo, hi int) error {
		return func(i, _ int) error {
			s := &text.Scanner{Data: data[:bounds[i+1]], Pos: bounds[i]}
			results[i] = parse(s)
			return s.Err()
		}
	})
}

// rows is some records of a table.
type rows struct {
	ids    []int64
	values []float64
}

func (t table) read(ctx context.Context, data []byte) ([]rows, error) {
	if t.layout < binaryFloats {
		return inPieces(ctx, data, t.from, t.to, t.parse)
	}
	size := t.realSize()
	count := (t.to - t.from) / (4 + t.width*size)
	all := rows{make([]int64, count), make([]float64, 0, count*t.width)}
	data = data[t.from:t.to]
	for i := range all.ids {
		all.ids[i], data = int64(int32(binary.LittleEndian.Uint32(data))), data[4:]
		for range t.width {
			if size == 4 {
				all.values = append(all.values, float64(math.Float32frombits(binary.LittleEndian.Uint32(data))))
			} else {
				all.values = append(all.values, math.Float64frombits(binary.LittleEndian.Uint64(data)))
			}
			data = data[size:]
		}
	}
	return []rows{all}, ctx.Err()
}

// A cursor goes along one line of a record.
type cursor struct {
	*text.Scanner
	// rest is what is left of the line, and next the offset of the line after it.
	rest []byte
	next int
}

// begin moves to the next line, which must start with a key such as " -1". Errors then name that line.
func (c *cursor) begin(key string) {
	c.Pos = max(c.Pos, c.next)
	line, after, _ := bytes.Cut(c.Data[c.Pos:], []byte{'\n'})
	c.next = len(c.Data) - len(after)
	var ok bool
	if c.rest, ok = bytes.CutPrefix(bytes.TrimRight(line, " \r"), []byte(key)); !ok {
		c.Expected("a line that starts with"+key, line)
	}
}

// more checks that the line is used up, and reports whether another follows.
func (c *cursor) more() bool {
	if len(c.rest) > 0 {
		c.Expected("the end of the line", c.rest)
	}
	return c.Err() == nil && max(c.Pos, c.next) < len(c.Data)
}

func (c *cursor) take(width int) []byte {
	field := c.rest[:min(width, len(c.rest))]
	c.rest = c.rest[len(field):]
	for len(field) > 0 && field[0] == ' ' {
		field = field[1:]
	}
	return field
}

func (c *cursor) int(width int) int64 {
	field := c.take(width)
	n, ok := text.ParseInt(field)
	if !ok {
		c.Expected("an integer", field)
	}
	return n
}

// real reads twelve columns. Builds for Windows give the exponent three digits, so a negative number takes thirteen.
func (c *cursor) real() float64 {
	width := 12
	if len(c.rest) > width && c.rest[0] == '-' && c.rest[width]-'0' <= 9 {
		width++
	}
	field := c.take(width)
	x, ok := text.ParseFloat(field)
	if !ok && bytes.ContainsRune(field, '#') { // Those builds write -1.#IND0 for NaN.
		return math.NaN()
	} else if !ok {
		c.Expected("a number", field)
	}
	return x
}

// perLine is the most values on a line.
const perLine = 6

func (t table) parse(s *text.Scanner) (some rows) {
	count := s.Remaining() / (4 + t.idWidth() + 12*t.width)
	some.ids, some.values = make([]int64, 0, count), make([]float64, 0, count*t.width)
	for c := (cursor{Scanner: s}); c.more(); {
		c.begin(" -1")
		some.ids = append(some.ids, c.int(t.idWidth()))
		for j := 0; j < t.width && s.Err() == nil; j++ {
			if j > 0 && j%perLine == 0 && len(c.rest) == 0 {
				c.begin(" -2")
				c.take(t.idWidth())
			}
			some.values = append(some.values, c.real())
		}
	}
	return some
}
