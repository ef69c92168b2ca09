package nastran

import (
	"bytes"
	"strconv"

	"github.com/dvb/dvb/internal/codec/deck"
)

// A line has a name and eight small fields or four large ones, and then the mark that it is continued.
const (
	small   = 8
	large   = 16
	perLine = 8
	// highestID fills a small field.
	highestID = 99_999_999
	blanks    = "                "
)

// pad fills the field that begins at b[start].
func pad(b []byte, start, width int) []byte { return append(b, blanks[:width-(len(b)-start)]...) }

func appendWord(b []byte, word string) []byte { return pad(append(b, word...), len(b), small) }

// appendField appends field i of a card in small fields, counted from 0 after the name.
// The number 0 stands for the word THRU.
func appendField(b []byte, i int, id int64) []byte {
	if i > 0 && i%perLine == 0 {
		b = append(b, "+\n+       "...)
	}
	if id == thru {
		return appendWord(b, "THRU")
	}
	return pad(deck.AppendInt(b, id), len(b), small)
}

const thru = 0

// appendGrid appends a GRID card in large fields, and reports whether its coordinates are exact.
func appendGrid(b []byte, id int64, x []float64) (longer []byte, exact bool) {
	b = append(b, "GRID*   "...)
	b = pad(deck.AppendInt(b, id), len(b), large)
	b = append(b, blanks...)
	exact = true
	for k := range x {
		if k == 2 {
			b = append(b, "*\n*       "...)
		}
		start, whole := len(b), false
		b, whole = appendReal(b, x[k])
		b, exact = pad(b, start, large), exact && whole
	}
	return append(b, '\n'), exact
}

// appendReal appends x in a large field, with all the digits that fit, and reports whether those are all it has.
// Nastran needs a decimal point, and takes an exponent without a letter.
func appendReal(b []byte, x float64) (longer []byte, exact bool) {
	var storage [32]byte
	number := strconv.AppendFloat(storage[:0], x, 'e', -1, 64)
	start := len(b)
	b = appendCompact(b, number)
	exact = len(b)-start <= large
	for len(b)-start > large {
		// The mantissa is d.ddd. Each digit that is dropped saves a column.
		decimals := bytes.IndexByte(number, 'e') - bytes.IndexByte(number, '.') - 1
		number = strconv.AppendFloat(storage[:0], x, 'e', decimals-(len(b)-start-large), 64)
		b = appendCompact(b[:start], number)
	}
	return b, exact
}

// appendCompact rewrites a number of the form -d.ddde-dd: plainly if that is short or no longer, else as -d.ddd-d.
func appendCompact(b, number []byte) []byte {
	if number[0] == '-' {
		b, number = append(b, '-'), number[1:]
	}
	e := bytes.IndexByte(number, 'e')
	lead, decimals := number[0], bytes.TrimRight(number[min(2, e):e], "0")
	exponent := 0
	for _, digit := range number[e+2:] {
		exponent = 10*exponent + int(digit-'0')
	}
	down := number[e+1] == '-'
	switch {
	case down && exponent <= 3:
		b = append(append(b, ".00"[:exponent]...), lead)
		return append(b, decimals...)
	case !down && exponent < len(decimals):
		b = append(append(b, lead), decimals[:exponent]...)
		return append(append(b, '.'), decimals[exponent:]...)
	case !down && exponent < small:
		b = append(append(b, lead), decimals...)
		return append(append(b, "0000000"[:exponent-len(decimals)]...), '.')
	}
	b = append(append(b, lead, '.'), decimals...)
	return strconv.AppendInt(append(b, number[e+1]), int64(exponent), 10)
}
