package dolfin

import (
	"bytes"
	"errors"
	"fmt"

	"github.com/dvb/dvb/internal/codec/text"
	"github.com/dvb/dvb/internal/limits"
)

// A tagScanner walks through XML that has all its data in attributes. A mesh has an element
// for every vertex and cell, which is too many for a tree, and encoding/xml takes twenty times as long.
type tagScanner struct {
	*text.Scanner
	// name and attributes are those of the latest opening tag, and empty tells that it closed itself.
	name       []byte
	attributes []attribute
	empty      bool
	depth      int
}

type attribute struct{ name, value []byte }

// children calls visit on each child of the element that has just opened. What visit does not read is passed over.
func (s *tagScanner) children(visit func()) {
	if s.empty || !s.Check(limits.AtMost("levels of XML", s.depth, limits.MaxXMLDepth)) {
		return
	}
	parent := s.name
	s.depth++
	for s.open(parent) {
		visit()
		s.children(func() {})
	}
	s.depth--
	s.empty = true
}

// open reads the next opening tag. It returns false at the closing tag of parent, or at an error.
func (s *tagScanner) open(parent []byte) bool {
	for s.past("<") {
		rest := s.Data[s.Pos:]
		switch {
		case len(rest) > 0 && rest[0] != '/' && rest[0] != '!' && rest[0] != '?':
			s.readTag()
			return s.Err() == nil
		case bytes.HasPrefix(rest, []byte("/")):
			s.Pos++
			if name := s.word(); !bytes.Equal(name, parent) {
				s.Check(fmt.Errorf("%s is closed by %s", text.Quote(parent), text.Quote(name)))
			}
			s.past(">")
			return false
		case bytes.HasPrefix(rest, []byte("!--")):
			s.past("-->")
		case bytes.HasPrefix(rest, []byte("![CDATA[")):
			s.past("]]>")
		default:
			s.past(">")
		}
	}
	return false
}

var errCutShort = errors.New("the file is cut short")

// past moves past the next mark, which must be there.
func (s *tagScanner) past(mark string) bool {
	i := bytes.Index(s.Data[s.Pos:], []byte(mark))
	if i < 0 {
		s.Pos = len(s.Data)
		return s.Check(errCutShort)
	}
	s.Pos += i + len(mark)
	return true
}

var endsWord = [256]bool{' ': true, '\t': true, '\r': true, '\n': true, '=': true, '/': true, '>': true, '<': true}

func (s *tagScanner) word() []byte {
	data, start, i := s.Data, s.Pos, s.Pos
	for i < len(data) && !endsWord[data[i]] {
		i++
	}
	s.Pos = i
	return data[start:i]
}

// take passes any spaces, and then the character c if that is next.
func (s *tagScanner) take(c byte) bool {
	if s.More() && s.Data[s.Pos] == c {
		s.Pos++
		return true
	}
	return false
}

func (s *tagScanner) readTag() {
	s.name, s.attributes, s.empty = s.word(), s.attributes[:0], false
	for !s.take('>') {
		if s.take('/') {
			s.empty = true
			continue
		}
		name := s.word()
		if !s.take('=') || !s.take('"') && !s.take('\'') {
			s.Expected("an attribute with a value in quotes", s.Peek())
			return
		}
		data, start, i := s.Data, s.Pos, s.Pos
		for quote := data[start-1]; i < len(data) && data[i] != quote; {
			i++
		}
		s.Pos = min(i+1, len(data))
		s.attributes = append(s.attributes, attribute{name, data[start:i]})
	}
}

// is reports whether the latest tag has the name.
func (s *tagScanner) is(name string) bool { return string(s.name) == name }

// value returns an attribute of the latest tag, or nil.
func (s *tagScanner) value(name string) []byte {
	for _, a := range s.attributes {
		if string(a.name) == name {
			return bytes.TrimSpace(a.value)
		}
	}
	return nil
}

func (s *tagScanner) refuse(name, want string) {
	s.Check(fmt.Errorf("%s has %s=%s, where %s is expected", text.Quote(s.name), name, text.Quote(s.value(name)), want))
}

// below returns an attribute that is a whole number in [0, n).
func (s *tagScanner) below(name string, n int) int {
	i, ok := text.ParseInt(s.value(name))
	if !ok || uint64(i) >= uint64(n) {
		s.refuse(name, fmt.Sprintf("a whole number below %d", n))
		return 0
	}
	return int(i)
}

func (s *tagScanner) real(name string) float64 {
	x, ok := text.ParseFloat(s.value(name))
	if !ok {
		s.refuse(name, "a number")
	}
	return x
}

// size returns the number of children that the latest tag promises.
func (s *tagScanner) size(what string) int {
	const shortest = len(`<a index="0"/>`)
	n := s.below("size", limits.MaxCount)
	if !s.Check(limits.Fits(what, n, shortest, s.Remaining())) {
		return 0
	}
	return n
}

// indexed calls visit on each of the n children of an element, with its index. Each index must come once.
func (s *tagScanner) indexed(what string, n int, visit func(i int)) {
	seen, count := make([]bool, n), 0
	s.children(func() {
		i := s.below("index", n)
		if s.Err() != nil {
			return
		}
		if seen[i] {
			s.Check(fmt.Errorf("two %s have the index %d", what, i))
		}
		seen[i] = true
		count++
		visit(i)
	})
	if count < n {
		s.Check(fmt.Errorf("there are %d %s, not %d", count, what, n))
	}
}
