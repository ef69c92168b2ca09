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
func IsSpace(c byte) bool { return isSpace[c] }

var isSpace = [256]bool{' ': true, '\t': true, '\n': true, '\v': true, '\f': true, '\r': true}

// wordEnd returns the offset of the space, or of the end, after the word at data[i].
func wordEnd(data []byte, i int) int {
	for i < len(data) && !IsSpace(data[i]) {
		i++
	}
	return i
}

// digitBits returns the number of bits, from the lowest, that the leading digits among eight bytes take.
func digitBits(w uint64) uint {
	w ^= 0x3030303030303030
	return uint(bits.TrailingZeros64((w + 0x7676767676767676 | w) >> 7 & 0x0101010101010101))
}

// sumDigits returns the number in eight bytes that are zero or digits. Three
// products sum them in pairs, fours and eights.
func sumDigits(w uint64) uint64 {
	w = w & 0x0F0F0F0F0F0F0F0F * (10<<8 + 1) >> 8
	w = w & 0x00FF00FF00FF00FF * (100<<16 + 1) >> 16
	return w & 0x0000FFFF0000FFFF * (10000<<32 + 1) >> 32
}

var wholePowers = [...]uint64{1, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7}

// digits appends the digits at data[i] to value, which may wrap, and returns the offset after them.
func digits(data []byte, i int, value uint64) (uint64, int) {
	for i+8 <= len(data) {
		w := binary.LittleEndian.Uint64(data[i : i+8])
		if width := digitBits(w); width < 64 {
			return value*wholePowers[width>>3] + sumDigits(w<<(64-width)), i + int(width>>3)
		}
		value, i = value*1e8+sumDigits(w), i+8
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

// shortInts fills dst for as long as the words from data[i] on are one to eight digits.
// It returns how many it read, and the offset after them.
func shortInts[T int32 | int64](dst []T, data []byte, i int) (n, end int) {
	for end = i; n < len(dst) && uint(i) < uint(len(data)) && len(data)-i > 8; {
		w := binary.LittleEndian.Uint64(data[i : i+8])
		width := digitBits(w)
		if !isSpace[data[i+int(width>>3)]] {
			break
		}
		if width != 0 {
			dst[n] = T(sumDigits(w << (-width & 63)))
			n, end = n+1, i+int(width>>3)
		}
		i += int(width>>3) + 1
	}
	return n, end
}

// floatAt reads the word at data[start] as the nearest float64, and returns the offset after it.
func floatAt(data []byte, start int) (value float64, end int, ok bool) {
	negative, i := sign(data, start)
	mantissa, end := digits(data, i, 0)
	count, exponent := end-i, 0
	if end < len(data) && data[end] == '.' {
		i = end + 1
		if mantissa == 0 && count == 1 {
			for end = i; end < len(data) && data[end] == '0'; end++ {
				count-- // Leading zeros cannot make the mantissa wrap.
			}
		}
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
	if count > 0 && count <= 19 && (end == len(data) || IsSpace(data[end])) {
		if value, ok = scale(mantissa, exponent); ok {
			if negative {
				value = -value
			}
			return value, end, true
		}
	}
	end = wordEnd(data, end)
	value, ok = slowFloat(data[start:end])
	return value, end, ok
}

// fives holds the powers of 5 below 2⁶³.
var fives = func() (powers [28]uint64) {
	for k, p := 0, uint64(1); k < len(powers); k, p = k+1, 5*p {
		powers[k] = p
	}
	return powers
}()

// scale returns the float64 nearest to m·10ᵉ, in the cases where that is quick.
func scale(m uint64, e int) (float64, bool) {
	switch {
	case m == 0:
		return 0, true
	case e >= 0:
		// Both factors are exact, so their product is rounded once.
		return float64(int64(m)) * math.Pow10(e), m < 1<<53 && e <= 22
	case m < 1e14 && -e <= 22:
		// So it is with their quotient.
		return float64(int64(m)) / math.Pow10(-e), true
	case -e >= len(fives):
		return 0, false
	}
	// m·10ᵉ = m/5⁻ᵉ·2ᵉ. The quotient is taken to 62 or 63 bits, and its lowest is set if anything remains.
	d := fives[-e]
	up, down := bits.LeadingZeros64(m), bits.LeadingZeros64(d)
	m, d = m<<(up&63), d<<(down&63)
	q, remainder := bits.Div64(m>>2, m<<62, d)
	return float64(int64(q|min(remainder, 1))) * math.Float64frombits(uint64(1023-62+e+down-up)<<52), true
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
