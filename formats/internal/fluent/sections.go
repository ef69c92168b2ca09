package fluent

import (
	"bytes"
	"context"
	"strconv"

	"github.com/dvb/dvb/formats/internal/source"
	"github.com/dvb/dvb/internal/codec/text"
)

// A section is (INDEX (HEADER) (BODY)). The thousands of its index tell that the body is binary.
type section struct {
	index  int
	header [][]byte
	// body is nil if there is none. It has the places of the whole file, for errors.
	body *text.Scanner
	// reals describes those of a binary body. Its integers have four bytes.
	reals source.Words
}

var endOfBinary = []byte("End of Binary Section")

// eachSection calls visit on those at the top of a file. It keeps the earliest error in s.
func eachSection(ctx context.Context, s *text.Scanner, visit func(*section)) {
	for s.More() && s.Check(ctx.Err()) {
		if s.Data[s.Pos] != '(' {
			s.Expected("'('", s.Peek())
			return
		}
		s.Pos++
		s.More()
		start := s.Pos
		for s.Pos < len(s.Data) && s.Data[s.Pos]-'0' <= 9 {
			s.Pos++
		}
		index, _ := strconv.Atoi(string(s.Data[start:s.Pos])) // What has no index is as a comment.
		own := &section{index: index % 1000, reals: source.Words{Width: 4}}
		if index/1000 == 3 {
			own.reals.Width = 8
		}
		if index == dimensionIndex && s.More() {
			own.header = [][]byte{s.Data[s.Pos : s.Pos+1]}
		} else if isRead[own.index] {
			readParts(s, own, index >= 2000)
		} else if index >= 2000 {
			skipBinary(s)
		}
		skipList(s)
		if s.Err() == nil {
			visit(own)
		}
	}
}

// readParts finds the header and the body of a section.
func readParts(s *text.Scanner, own *section, isBinary bool) {
	opens := func() bool {
		found := s.More() && s.Data[s.Pos] == '('
		if found {
			s.Pos++
		}
		return found
	}
	if !opens() {
		s.Expected("the header of a section", s.Peek())
		return
	}
	start := s.Pos
	if skipList(s); s.Err() != nil {
		return
	}
	own.header = bytes.Fields(s.Data[start : s.Pos-1])
	if own.index == zoneIndex || own.index == oldZoneIndex || !opens() {
		return
	}
	start, end := s.Pos, s.Pos+bytes.IndexByte(s.Data[s.Pos:], ')')
	if isBinary {
		end = start + bytes.LastIndexByte(skipBinary(s), ')')
	} else {
		s.Pos = end + 1
	}
	if end < start {
		s.Pos = start
		_ = s.Failf("the data of section %d has no end; the file may be cut short", own.index)
		return
	}
	// Binary numbers have four or eight bytes. meshio puts a line end before and after them.
	if isBinary && (end-start)%4 == 2 && s.Data[start] == '\n' && s.Data[end-1] == '\n' {
		start, end = start+1, end-1
	}
	own.body = &text.Scanner{Data: s.Data[:end], Pos: start, Binary: isBinary}
}

// skipBinary passes the words that end a binary section, and returns what lies before them.
func skipBinary(s *text.Scanner) []byte {
	before, _, found := bytes.Cut(s.Data[s.Pos:], endOfBinary)
	if s.Binary = true; !found {
		s.Expected(string(endOfBinary), nil)
		return nil
	}
	s.Pos += len(before) + len(endOfBinary)
	return before
}

// skipList passes the parenthesis that closes the present list. The lists are Scheme's, with strings and #\( in them.
func skipList(s *text.Scanner) {
	open, inString := 1, false
	for ; s.Pos < len(s.Data) && open > 0; s.Pos++ {
		switch c := s.Data[s.Pos]; {
		case c == '\\' && s.Pos+1 < len(s.Data) && !bytes.HasPrefix(s.Data[s.Pos+1:], []byte("\")\n")):
			s.Pos++
		case c == '"':
			inString = !inString
		case inString:
		case c == '(':
			open++
		case c == ')':
			open--
		}
	}
	if open > 0 {
		s.Expected("')'", nil)
	}
}

// integer reads one from a body: four bytes, or a word in hexadecimal.
func integer(s *text.Scanner) int32 {
	if s.Binary {
		if raw := s.Take(4); raw != nil {
			return int32(source.Words{Width: 4}.Int(raw))
		}
		return 0
	}
	word := s.Word()
	n, ok := hexadecimal(word)
	if !ok {
		s.Expected("a hexadecimal number", word)
	}
	return n
}

func hexadecimal(word []byte) (int32, bool) {
	n := int64(0)
	for _, c := range word {
		digit := c - '0'
		if digit > 9 {
			digit = min(c|0x20-'a', 6) + 10
		}
		if n = 16*n + int64(digit); digit > 15 || n != int64(int32(n)) {
			return 0, false
		}
	}
	return int32(n), len(word) > 0
}
