// Package xmltree parses the XML of mesh files into a tree. The text of an element, which
// may be millions of numbers, goes around the XML decoder and stays in the file's bytes.
package xmltree

import (
	"bytes"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/dvb/dvb/internal/codec/text"
	"github.com/dvb/dvb/internal/limits"
)

// An Element is a node of the tree. Its names are without their namespace.
type Element struct {
	Name       string
	Attributes []xml.Attr
	Children   []*Element
	// Text is the character data, less any that is blank and comes before or after the rest.
	// It may be a part of the file's bytes.
	Text []byte
	// Line is the line of the opening tag, and TextLine that on which Text starts.
	Line, TextLine int
}

// Attribute returns the value of an attribute, or "" if there is none.
func (e *Element) Attribute(name string) string {
	for _, a := range e.Attributes {
		if a.Name.Local == name {
			return a.Value
		}
	}
	return ""
}

// All returns the children with the given name. A nil element has none.
func (e *Element) All(name string) []*Element {
	if e == nil {
		return nil
	}
	var found []*Element
	for _, child := range e.Children {
		if child.Name == name {
			found = append(found, child)
		}
	}
	return found
}

// Child returns the earliest child with the given name, or nil.
func (e *Element) Child(name string) *Element {
	if e == nil {
		return nil
	}
	for _, child := range e.Children {
		if child.Name == name {
			return child
		}
	}
	return nil
}

// LineAt returns the line of the file that holds byte i of Text.
func (e *Element) LineAt(i int) int { return e.TextLine + text.LineAt(e.Text, i) - 1 }

// Parse returns the outermost element of data, which has been through [text.Decode] and has no entities but
// XML's own. It reads no further than the end of that element, or the opening tag of one named last.
// Nesting is bounded by [limits.MaxXMLDepth]. An error begins with its line.
func Parse(data []byte, last string) (*Element, error) {
	p := &parser{data: data, line: 1}
	root, err := p.parse(last)
	if err == nil {
		return root, nil
	}
	if syntax, ok := errors.AsType[*xml.SyntaxError](err); ok { // Its own line leaves out the text passed over.
		err = errors.New(strings.Replace(syntax.Msg, "unexpected EOF", "the file is cut short", 1))
	}
	return nil, fmt.Errorf("line %d: %w", p.currentLine(), err)
}

// A parser feeds the XML decoder a byte at a time, so that it can take the text between two tokens itself.
type parser struct {
	data []byte
	pos  int
	// line is the line of byte counted.
	line, counted int
	open          []openElement
}

// An openElement holds back blank text, which counts only if more text follows.
type openElement struct {
	*Element
	blank []byte
}

func (p *parser) parse(last string) (*Element, error) {
	decoder := xml.NewDecoder(p)
	decoder.CharsetReader = func(_ string, r io.Reader) (io.Reader, error) { return r, nil } // It is UTF-8 by now.
	for selfClosed := false; ; {
		if !selfClosed { // Otherwise the decoder still owes the element's end.
			if err := p.takeText(); err != nil {
				return nil, err
			}
		}
		line := p.currentLine()
		token, err := decoder.Token()
		if errors.Is(err, io.EOF) {
			return nil, errors.New("the file has no XML element")
		}
		if err != nil {
			return nil, err
		}
		selfClosed = false
		switch t := token.(type) {
		case xml.StartElement:
			if err := p.push(&Element{Name: t.Name.Local, Attributes: t.Attr, Line: line}); err != nil {
				return nil, err
			}
			if t.Name.Local == last {
				return p.open[0].Element, nil
			}
			selfClosed = p.data[p.pos-2] == '/'
		case xml.EndElement:
			if len(p.open) == 1 {
				return p.open[0].Element, nil
			}
			p.open = p.open[:len(p.open)-1]
		case xml.CharData: // a CDATA section
			p.addText(t.Copy(), line)
		}
	}
}

func (p *parser) push(e *Element) error {
	if len(p.open) > 0 {
		parent := p.open[len(p.open)-1]
		parent.Children = append(parent.Children, e)
	}
	p.open = append(p.open, openElement{Element: e})
	return limits.AtMost("levels of XML nesting", len(p.open), limits.MaxXMLDepth)
}

// takeText moves on to the next markup.
func (p *parser) takeText() error {
	run, _, _ := bytes.Cut(p.data[p.pos:], []byte("<"))
	line, end := p.currentLine(), p.pos+len(run)
	if bytes.IndexByte(run, '&') >= 0 {
		var plain string
		if err := xml.Unmarshal(slices.Concat([]byte("<a>"), run, []byte("</a>")), &plain); err != nil {
			p.pos += bytes.IndexByte(run, '&')
			return err
		}
		run = []byte(plain)
	}
	p.pos = end
	p.addText(run, line)
	return nil
}

func (p *parser) addText(run []byte, line int) {
	if len(p.open) == 0 || len(run) == 0 {
		return
	}
	e := &p.open[len(p.open)-1]
	switch {
	case len(bytes.TrimSpace(run)) == 0:
		e.blank = run
	case e.Text == nil:
		e.Text, e.TextLine, e.blank = slices.Clip(run), line, nil
	default:
		e.Text = append(append(e.Text, e.blank...), run...)
		e.blank = nil
	}
}

func (p *parser) currentLine() int {
	p.line += bytes.Count(p.data[p.counted:p.pos], []byte("\n"))
	p.counted = p.pos
	return p.line
}

// ReadByte keeps the decoder from reading ahead into a buffer of its own.
func (p *parser) ReadByte() (byte, error) {
	if p.pos == len(p.data) {
		return 0, io.EOF
	}
	p.pos++
	return p.data[p.pos-1], nil
}

func (p *parser) Read(dst []byte) (int, error) {
	n, err := bytes.NewReader(p.data[p.pos:]).Read(dst)
	p.pos += n
	return n, err
}
