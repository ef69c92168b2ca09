// Package text reads text as editors and other programs save it: it settles the
// encoding and the line ends, and scans numbers.
package text

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"unicode/utf16"
	"unicode/utf8"

	"golang.org/x/text/encoding/charmap"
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
	if width, order := codeUnit(data); width > 1 {
		data, err = fromWide(data, width, order)
	}
	for bytes.HasPrefix(data, []byte(byteOrderMark)) {
		data = data[len(byteOrderMark):]
	}
	return data, err
}

const byteOrderMark = "\uFEFF"

// codeUnit tells a wide encoding by its mark, or by two opening ASCII characters.
func codeUnit(data []byte) (width int, order binary.ByteOrder) {
	ascii := func(r rune) bool { return '\t' <= r && r < utf8.RuneSelf }
	for _, width := range []int{4, 2} {
		for _, order := range []binary.ByteOrder{binary.LittleEndian, binary.BigEndian} {
			if len(data) >= width && unit(data, width, order) == '\uFEFF' ||
				len(data) >= 2*width && ascii(unit(data, width, order)) && ascii(unit(data[width:], width, order)) {
				return width, order
			}
		}
	}
	return 1, nil
}

func unit(data []byte, width int, order binary.ByteOrder) rune {
	if width == 2 {
		return rune(order.Uint16(data))
	}
	return rune(order.Uint32(data))
}

func fromWide(data []byte, width int, order binary.ByteOrder) ([]byte, error) {
	out := make([]byte, 0, len(data)/width)
	for len(data) >= width {
		r, size := unit(data, width, order), width
		if width == 2 && utf16.IsSurrogate(r) && len(data) >= 4 {
			if pair := utf16.DecodeRune(r, unit(data[2:], width, order)); pair != utf8.RuneError {
				r, size = pair, 4
			}
		}
		if !utf8.ValidRune(r) {
			break
		}
		out, data = utf8.AppendRune(out, r), data[size:]
	}
	if len(data) > 0 {
		return out, fmt.Errorf("line %d: the UTF-%d text holds a broken character", LineAt(out, len(out)), 8*width)
	}
	return out, nil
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
		if i += next; i+1 < len(data) && data[i+1] == '\n' {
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
