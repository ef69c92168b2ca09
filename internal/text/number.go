package text

import (
	"bytes"
	"encoding/binary"
	"math"
	"math/bits"
	"strconv"
	"unsafe"
)

// IsSpace reports whether c separates words: a blank, a tab, a line end or a form feed.
func IsSpace(c byte) bool { return c == ' ' || c-'\t' <= '\r'-'\t' }

// wordEnd returns the offset of the space, or of the end, after the word at data[i].
func wordEnd(data []byte, i int) int {
	for i < len(data) && !IsSpace(data[i]) {
		i++
	}
	return i
}

// leadingDigits returns how many of the eight bytes in w are digits before any is not, and their value.
func leadingDigits(w uint64) (value uint64, n int) {
	w ^= 0x3030303030303030
	n = bits.TrailingZeros64((w+0x7676767676767676|w)&0x8080808080808080) >> 3
	// With the digits shifted to the top, three products sum them in pairs, fours and eights.
	w <<= uint(64 - 8*n)
	w = w * (10<<8 + 1) >> 8 & 0x00FF00FF00FF00FF
	w = w * (100<<16 + 1) >> 16 & 0x0000FFFF0000FFFF
	return w * (10000<<32 + 1) >> 32, n
}

var wholePowers = [...]uint64{1, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8}

// digits appends the digits at data[i] to value, which may wrap, and returns the offset after them.
func digits(data []byte, i int, value uint64) (uint64, int) {
	for i+8 <= len(data) {
		v, n := leadingDigits(binary.LittleEndian.Uint64(data[i:]))
		value, i = value*wholePowers[n]+v, i+n
		if n < 8 {
			return value, i
		}
	}
	for ; i < len(data) && data[i]-'0' <= 9; i++ {
		value = 10*value + uint64(data[i]-'0')
	}
	return value, i
}

// sign passes over the sign at data[i], if there is one.
func sign(data []byte, i int) (negative bool, next int) {
	if i < len(data) && (data[i] == '-' || data[i] == '+') {
		return data[i] == '-', i + 1
	}
	return false, i
}

// intAt reads the word at data[start] as an integer, and returns the offset after it.
func intAt(data []byte, start int) (value int64, end int, ok bool) {
	negative, i := sign(data, start)
	v, end := digits(data, i, 0)
	if end == i || end-i > 18 || end < len(data) && !IsSpace(data[end]) {
		end = wordEnd(data, end)
		value, err := strconv.ParseInt(view(data[start:end]), 10, 64)
		return value, end, err == nil
	}
	if negative {
		v = -v
	}
	return int64(v), end, true
}

// floatAt reads the word at data[start] as the nearest float64, and returns the offset after it.
// A mantissa below 2⁵³ and a power of ten up to 10²² are both exact, so one operation rounds correctly.
func floatAt(data []byte, start int) (value float64, end int, ok bool) {
	negative, i := sign(data, start)
	mantissa, end := digits(data, i, 0)
	count, exponent := end-i, 0
	if end < len(data) && data[end] == '.' {
		i = end + 1
		mantissa, end = digits(data, i, mantissa)
		count, exponent = count+end-i, i-end
	}
	if end < len(data) && data[end]|0x20 == 'e' {
		down, i := sign(data, end+1)
		if e, next := digits(data, i, 0); next > i && next-i < 5 {
			if down {
				e = -e
			}
			exponent, end = exponent+int(int64(e)), next
		}
	}
	if count == 0 || count > 19 || mantissa>>53 != 0 || exponent < -22 || exponent > 22 || end < len(data) && !IsSpace(data[end]) {
		end = wordEnd(data, end)
		value, ok = slowFloat(data[start:end])
		return value, end, ok
	}
	if value = float64(int64(mantissa)); exponent < 0 {
		value /= math.Pow10(-exponent)
	} else {
		value *= math.Pow10(exponent)
	}
	if negative {
		value = -value
	}
	return value, end, true
}

// slowFloat also knows infinities, NaN with a sign, and Fortran's exponent letter D.
func slowFloat(word []byte) (float64, bool) {
	if value, err := strconv.ParseFloat(view(word), 64); err == nil {
		return value, bytes.IndexByte(word, '_') < 0
	}
	word = bytes.ToLower(word)
	if _, i := sign(word, 0); string(word[i:]) == "nan" || string(word[i:]) == "nan(ind)" {
		return math.NaN(), true
	}
	value, err := strconv.ParseFloat(view(bytes.Replace(word, []byte("d"), []byte("e"), 1)), 64)
	return value, err == nil && !bytes.ContainsAny(word, "_x")
}

// view lends bytes to strconv, which keeps no reference to its argument.
func view(b []byte) string { return unsafe.String(unsafe.SliceData(b), len(b)) }

// ParseInt reads a whole word as an integer.
func ParseInt(word []byte) (int64, bool) {
	value, end, ok := intAt(word, 0)
	return value, ok && end == len(word)
}

// ParseFloat reads a whole word as the nearest float64.
func ParseFloat(word []byte) (float64, bool) {
	value, end, ok := floatAt(word, 0)
	return value, ok && end == len(word)
}
