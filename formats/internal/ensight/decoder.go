package ensight

import (
	"bytes"
	"context"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/dvb/dvb/formats/internal/source"
	"github.com/dvb/dvb/internal/codec/text"
	"github.com/dvb/dvb/internal/limits"
)

// lineSize is the length of every text in a binary file.
const lineSize = 80

// An encoding is that of a geometry, which its variables share.
type encoding struct {
	isBinary, isFortran bool
	words               source.Words
	// hasOrder tells that the byte order is known.
	hasOrder bool
}

// A decoder reads the texts and numbers of one step of a file. It keeps its earliest error.
type decoder struct {
	text.Scanner
	encoding
	ctx context.Context
}

// encodingOf tells how a geometry is written.
func encodingOf(data []byte) (e encoding) {
	head := bytes.ToLower(data[:min(len(data), lineSize)])
	e.words.Width = 4
	e.isFortran = len(head) > 4 && bytes.HasPrefix(head[4:], []byte("fortran binary"))
	e.isBinary = e.isFortran || bytes.HasPrefix(bytes.TrimLeft(head, " "), []byte("c binary"))
	e.hasOrder, e.words.BigEndian = e.isFortran, e.isFortran && head[0] == 0
	return e
}

// withoutRecords returns the content of Fortran's records, each of which has its length before and after it.
func withoutRecords(data []byte, words source.Words) ([]byte, error) {
	content := make([]byte, 0, len(data))
	for rest := data; len(rest) > 0; {
		n := -1
		if len(rest) >= 8 {
			n = int(words.Int(rest))
		}
		if n < 0 || n > len(rest)-8 || words.Int(rest[4+n:]) != int64(n) {
			return nil, fmt.Errorf("byte %d: a Fortran record does not end with its length", len(data)-len(rest))
		}
		content, rest = append(content, rest[4:4+n]...), rest[8+n:]
	}
	return content, nil
}

const (
	beginStep = "BEGIN TIME STEP"
	endStep   = "END TIME STEP"
)

// stepStarts returns where each step of a file begins, or nil if it is not divided into steps.
func stepStarts(data []byte) (starts []int) {
	if !bytes.Contains(data[:min(len(data), 2*lineSize)], []byte(beginStep)) {
		return nil
	}
	for from := 0; ; from++ {
		i := bytes.Index(data[from:], []byte(beginStep))
		if i < 0 {
			return starts
		}
		from += i
		starts = append(starts, from)
	}
}

// line returns the next one, which may be blank.
func (d *decoder) line() string {
	if !d.isBinary {
		return text.String(d.Line())
	}
	line, _, _ := bytes.Cut(d.Take(lineSize), []byte{0})
	return strings.TrimSpace(text.String(line))
}

// keywords returns the words of the next line that is not blank, or none at the end of the step.
func (d *decoder) keywords() []string {
	for d.Check(d.ctx.Err()) && (d.isBinary && d.Remaining() > 0 || !d.isBinary && d.More()) {
		if d.isBinary && d.Remaining() < lineSize && len(bytes.Trim(d.Data[d.Pos:], " \r\n\x00")) == 0 {
			break
		}
		line := d.line()
		if strings.HasPrefix(line, endStep) {
			break
		} else if words := strings.Fields(strings.ToLower(line)); len(words) > 0 {
			return words
		}
	}
	return nil
}

func (d *decoder) int() int {
	if !d.isBinary {
		return int(source.Index(d.Int()))
	}
	raw := d.Take(4)
	if raw == nil {
		return 0
	}
	// The earliest integer is the number of a part, which is small.
	if !d.hasOrder && d.words.Int(raw) != 0 {
		d.hasOrder, d.words.BigEndian = true, raw[0] == 0 && raw[1] == 0
	}
	return int(d.words.Int(raw))
}

// fits reports whether the rest of the file can hold n items of so many numbers each.
func (d *decoder) fits(what string, n, numbers int) bool {
	if d.isBinary {
		return d.Check(limits.Fits(what, n, 4*numbers, d.Remaining()))
	}
	return d.Check(limits.Fits(what, n, 2*numbers, d.Remaining()+1))
}

// count reads the number of the items that follow, each of so many numbers.
func (d *decoder) count(what string, numbers int) int {
	if n := d.int(); d.fits(what, n, numbers) {
		return n
	}
	return 0
}

// ints fills dst with rows of a width, and lets use see each run of them while it is in the cache.
func (d *decoder) ints(dst []int32, width int, use func(rows []int32) error) {
	source.Fill(d.ctx, &d.Scanner, len(dst)/width, 4*width, func(s *text.Scanner, lo, hi int) {
		rows := dst[lo*width : hi*width]
		if d.isBinary {
			d.words.Indices(rows, s.Take(4*len(rows)))
		} else {
			s.Indices(rows)
		}
		if use != nil && s.Err() == nil {
			s.Check(use(rows))
		}
	})
}

// list reads n integers.
func (d *decoder) list(what string, n int) []int32 {
	if !d.fits(what, n, 1) {
		return nil
	}
	list := make([]int32, n)
	d.ints(list, 1, nil)
	return list
}

// tuples fills dst with tuples of a width, which the file lists one component after the other.
func (d *decoder) tuples(dst []float64, width int) {
	n := len(dst) / width
	if d.isBinary {
		if raw := d.Take(4 * len(dst)); raw != nil {
			d.Check(source.Workers(d.ctx, n, 1<<12, func() func(lo, hi int) error {
				return func(lo, hi int) error {
					for k := range width {
						d.words.Reals(dst[lo*width+k:], width, raw[4*(k*n+lo):4*(k*n+hi)])
					}
					return nil
				}
			}))
		}
		return
	}
	for k := range width {
		source.Fill(d.ctx, &d.Scanner, n, 0, func(s *text.Scanner, lo, hi int) {
			for i := lo; i < hi; i++ {
				dst[i*width+k] = fortranReal(s)
			}
		})
	}
}

// fortranNumber matches one that touches the next, as 1.0e+00-2.0e+00 does, or that lacks its letter, as 1.0+100 does.
var fortranNumber = regexp.MustCompile(`^([-+]?\d*\.\d*)[eE]?([-+]\d+)(?:-|$)`)

// fortranReal reads a number as Fortran's format e12.5 writes it.
func fortranReal(s *text.Scanner) float64 {
	const longest = 64
	s.More()
	ahead := text.Scanner{Data: s.Data[:min(s.Pos+longest, len(s.Data))], Pos: s.Pos}
	word := ahead.Word()
	s.Pos = ahead.Pos
	x, ok := text.ParseFloat(word)
	if ok && len(word) < longest {
		return x
	}
	ok = false
	if match := fortranNumber.FindSubmatchIndex(word); match != nil {
		x, ok = text.ParseFloat(slices.Concat(word[:match[3]], []byte{'e'}, word[match[4]:match[5]]))
		s.Pos -= len(word) - match[5]
	}
	if !ok {
		s.Expected("a number", word)
	}
	return x
}

// reals reads n numbers.
func (d *decoder) reals(what string, n int) []float64 {
	if !d.fits(what, n, 1) {
		return nil
	}
	list := make([]float64, n)
	d.tuples(list, 1)
	return list
}
