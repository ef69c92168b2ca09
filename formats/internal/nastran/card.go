package nastran

import (
	"bytes"
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"

	"github.com/dvb/dvb/internal/codec/text"
)

// A card is an entry of the bulk data. It keeps its earliest error; after that its numbers mean nothing.
type card struct {
	name string
	// fields holds fields 2 to 9 of each line, trimmed.
	fields [][]byte
	err    error
}

func (c *card) failf(format string, args ...any) {
	if c.err == nil {
		c.err = fmt.Errorf(format, args...)
	}
}

func (c *card) field(i int) []byte {
	if i < len(c.fields) {
		return c.fields[i]
	}
	return nil
}

// word returns field i in capitals.
func (c *card) word(i int) string { return string(bytes.ToUpper(c.field(i))) }

func (c *card) expected(i int, what string) {
	place, found := fmt.Sprintf("field %d", i%perLine+2), "a blank"
	if i >= perLine {
		place += fmt.Sprintf(" of continuation %d", i/perLine)
	}
	if len(c.field(i)) > 0 {
		found = text.Quote(c.field(i))
	}
	c.failf("expected %s in %s, found %s", what, place, found)
}

// optional returns the number of a grid, a system or the like in field i, or else the value for a blank.
func (c *card) optional(i int, blank int32) int32 {
	field := c.field(i)
	if len(field) == 0 {
		return blank
	}
	var n int64
	for _, digit := range bytes.TrimPrefix(field, []byte{'+'}) {
		n = 10*n + int64(digit-'0')
		if !isDigit(digit) || n > math.MaxInt32 {
			c.expected(i, "a whole number from 0 to 2147483647")
			return 0
		}
	}
	return int32(n)
}

// id is optional for a number that must be there.
func (c *card) id(i int) int32 {
	n := c.optional(i, 0)
	if n == 0 {
		c.expected(i, "a positive id")
	}
	return n
}

// triple returns the three reals from field i on. A blank is 0.
func (c *card) triple(i int) (x [3]float64) {
	for k := range x {
		var ok bool
		if x[k], ok = parseReal(c.field(i + k)); !ok {
			c.expected(i+k, "a finite number")
		}
	}
	return x
}

// parseReal reads a number whose exponent may follow E, D or just its sign, as in 1.5-3.
func parseReal(field []byte) (float64, bool) {
	if len(field) == 0 {
		return 0, true
	}
	var storage [32]byte
	usual := storage[:0]
	for i, c := range field {
		switch {
		case c|0x20 == 'd':
			c = 'e'
		case c == ' ' && (isLetter(field[i-1]) || field[i+1] == '+' || field[i+1] == '-'):
			continue // Fortran may print 1.0E 00.
		case (c == '+' || c == '-') && len(usual) > 0 && !isLetter(usual[len(usual)-1]):
			usual = append(usual, 'e')
		}
		usual = append(usual, c)
	}
	x, ok := text.ParseFloat(usual)
	return x, ok && math.Abs(x) <= math.MaxFloat64
}

// isPattern reports whether a card is given by reference to the one before.
func isPattern(fields [][]byte) bool {
	return slices.ContainsFunc(fields, func(f []byte) bool { return len(f) > 0 && (f[0] == '=' || f[0] == '*') })
}

// replicate returns the fields that a pattern makes of the previous ones.
// In it = copies a field, == copies the rest, and *x or *(x) adds x.
func replicate(previous *card, pattern [][]byte) ([][]byte, error) {
	fields := make([][]byte, len(pattern))
	for i, field := range pattern {
		switch {
		case string(field) == "==":
			return append(fields[:i], previous.fields[min(i, len(previous.fields)):]...), nil
		case string(field) == "=":
			field = previous.field(i)
		case len(field) > 1 && field[0] == '*':
			var err error
			if field, err = add(previous.field(i), bytes.Trim(field[1:], "() ")); err != nil {
				return nil, err
			}
		}
		fields[i] = field
	}
	return fields, nil
}

func add(a, b []byte) ([]byte, error) {
	i, firstWhole := text.ParseInt(a)
	j, secondWhole := text.ParseInt(b)
	if firstWhole && secondWhole {
		return strconv.AppendInt(nil, i+j, 10), nil
	}
	x, firstReal := parseReal(a)
	y, secondReal := parseReal(b)
	if !firstReal || !secondReal {
		return nil, errors.New("cannot add " + text.Quote(b) + " to " + text.Quote(a))
	}
	return strconv.AppendFloat(nil, x+y, 'e', -1, 64), nil
}
