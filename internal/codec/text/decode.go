// Package text reads text as editors and other programs save it: it settles the
// encoding and the line ends, and scans numbers.
package text

import (
	"bytes"
	"fmt"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
)

// Decode returns data as UTF-8 without a byte-order mark, with lines that end in
// LF or CRLF. It accepts UTF-8, UTF-16, UTF-32 and Windows-1252, which extends
// Latin-1. Clean input is returned as it is, and data is never changed.
func Decode(data []byte) ([]byte, error) {
	data, err := Narrow(data)
	if err != nil {
		return nil, err
	}
	return Newlines(fromLatin(data)), nil
}

// String returns a name as UTF-8. Bytes that are not UTF-8 are read as Windows-1252.
func String(name []byte) string { return string(fromLatin(name)) }

// Narrow drops a byte-order mark and turns UTF-16 and UTF-32 into UTF-8. It decides
// from the opening bytes and leaves all else alone, so it is safe for a format
// that opens with text and goes on in binary. With an error it returns the text so far.
func Narrow(data []byte) ([]byte, error) {
	var err error
	for _, w := range wides {
		if w.opens(data) {
			data, err = w.decode(data)
			break
		}
	}
	for bytes.HasPrefix(data, []byte(byteOrderMark)) {
		data = data[len(byteOrderMark):]
	}
	return data, err
}

const byteOrderMark = "\uFEFF"

// A wide encoding is UTF-16 or UTF-32 in one byte order.
type wide struct {
	encoding.Encoding
	width int
	// low is the position of the lowest byte in a code unit.
	low  int
	mark string
}

// wides has UTF-32 first, since its little-endian mark begins with that of UTF-16.
var wides = []wide{
	{utf32.UTF32(utf32.LittleEndian, utf32.IgnoreBOM), 4, 0, "\xff\xfe\x00\x00"},
	{utf32.UTF32(utf32.BigEndian, utf32.IgnoreBOM), 4, 3, "\x00\x00\xfe\xff"},
	{unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM), 2, 0, "\xff\xfe"},
	{unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM), 2, 1, "\xfe\xff"},
}

// opens reports whether data begins with the encoding's mark, or with two ASCII characters in it.
func (w wide) opens(data []byte) bool {
	if bytes.HasPrefix(data, []byte(w.mark)) {
		return true
	}
	if len(data) < 2*w.width {
		return false
	}
	for i, b := range data[:2*w.width] {
		isLow := i%w.width == w.low
		if isLow && (b < '\t' || b >= utf8.RuneSelf) || !isLow && b != 0 {
			return false
		}
	}
	return true
}

// decode returns the text up to any broken character. The decoder makes that U+FFFD,
// which the text may also hold in its own right; encoding it again tells the two apart.
func (w wide) decode(data []byte) ([]byte, error) {
	out, err := w.NewDecoder().Bytes(data)
	if err != nil || !bytes.Contains(out, []byte("\uFFFD")) {
		return out, err
	}
	again, err := w.NewEncoder().Bytes(out)
	if err != nil || bytes.Equal(again, data) {
		return out, err
	}
	sound := 0
	for sound < min(len(again), len(data)) && again[sound] == data[sound] {
		sound++
	}
	out, _ = w.NewDecoder().Bytes(data[:sound-sound%w.width]) // It has been decoded before.
	return out, fmt.Errorf("line %d: the UTF-%d text holds a broken character", LineAt(out, len(out)), 8*w.width)
}

func fromLatin(data []byte) []byte {
	if utf8.Valid(data) {
		return data
	}
	out := make([]byte, 0, len(data)+len(data)/16)
	for len(data) > 0 {
		r, size := utf8.DecodeRune(data)
		if r == utf8.RuneError && size == 1 {
			r = charmap.Windows1252.DecodeByte(data[0])
		}
		out, data = utf8.AppendRune(out, r), data[size:]
	}
	return out
}

// Newlines turns each CR that no LF follows into LF, in a copy if there is any.
func Newlines(data []byte) []byte {
	copied := false
	for i := 0; ; i++ {
		next := bytes.IndexByte(data[i:], '\r')
		if next < 0 {
			return data
		}
		i += next
		if i+1 < len(data) && data[i+1] == '\n' {
			continue
		}
		if !copied {
			data, copied = bytes.Clone(data), true
		}
		data[i] = '\n'
	}
}

// LineAt returns the number, from 1, of the line that holds data[offset].
func LineAt(data []byte, offset int) int {
	return 1 + bytes.Count(data[:min(offset, len(data))], []byte{'\n'})
}
