package deck

import (
	"bytes"
	"encoding/binary"
	"math/bits"
	"strconv"
)

// AppendInt appends v in decimal.
func AppendInt(b []byte, v int64) []byte {
	if v <= 0 || v >= 1e8 {
		return strconv.AppendInt(b, v, 10)
	}
	text, length := digitsOf(uint32(v))
	return binary.LittleEndian.AppendUint64(b, text)[:len(b)+length]
}

// fours has the four digits of each number below 10⁴ in the bytes of a word, from the lowest on.
var fours = func() (table [1e4]uint32) {
	for v := range uint32(len(table)) {
		table[v] = v/1000 | v/100%10<<8 | v/10%10<<16 | v%10<<24
	}
	return table
}()

// digitsOf returns the text of 0 < v < 10⁸ in the bytes of one word, from the lowest on.
func digitsOf(v uint32) (text uint64, length int) {
	digits := uint64(fours[v/1e4]) | uint64(fours[v%1e4])<<32
	zeros := bits.TrailingZeros64(digits) / 8
	return (digits | 0x3030303030303030) >> (8 * zeros & 63), 8 - zeros
}

// AppendReal appends the finite number x in at most width ≥ 7 characters, in a form that both C and Fortran read.
// It reports whether that gives x back exactly.
func AppendReal(b []byte, x float64, width int) (longer []byte, exact bool) {
	start := len(b)
	b = strconv.AppendFloat(b, x, 'g', -1, 64)
	if len(b)-start <= width {
		return b, true
	}
	b = tighten(b, start)
	if len(b)-start <= width {
		return b, true
	}
	// Each digit that is dropped saves a character, unless the form changes.
	for digits := significant(b[start:]) - (len(b) - start - width); len(b)-start > width; digits-- {
		b = tighten(strconv.AppendFloat(b[:start], x, 'g', max(digits, 1), 64), start)
	}
	return b, false
}

// tighten drops from the number at b[start] the zero before its point, and the plus and the zero of its exponent.
func tighten(b []byte, start int) []byte {
	drop := func(i int) { b = append(b[:i], b[i+1:]...) }
	if b[start] == '-' {
		start++
	}
	if bytes.HasPrefix(b[start:], []byte("0.")) {
		drop(start)
	}
	e := bytes.IndexByte(b[start:], 'e')
	if e < 0 {
		return b
	}
	if b[start+e+2] == '0' {
		drop(start + e + 2)
	}
	if b[start+e+1] == '+' {
		drop(start + e + 1)
	}
	return b
}

// significant counts the digits of a number from its leading nonzero one up to its exponent.
func significant(number []byte) (digits int) {
	for _, c := range number {
		if c == 'e' {
			break
		}
		if '1' <= c && c <= '9' || c == '0' && digits > 0 {
			digits++
		}
	}
	return digits
}
