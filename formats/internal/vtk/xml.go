package vtk

import (
	"bytes"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"strconv"
	"strings"

	"github.com/dvb/dvb/internal/codec/text"
	"github.com/dvb/dvb/internal/limits"
)

// An element is a node of the XML tree. Its text stays in the file, for the number scanner.
type element struct {
	name       string
	attributes []xml.Attr
	children   []*element
	at         int
	texts      []span
}

type span struct{ lo, hi int }

func (e *element) attribute(name string) string {
	for _, a := range e.attributes {
		if a.Name.Local == name {
			return a.Value
		}
	}
	return ""
}

// all returns the children with the given name. A nil element has none.
func (e *element) all(name string) []*element {
	if e == nil {
		return nil
	}
	var found []*element
	for _, child := range e.children {
		if child.name == name {
			found = append(found, child)
		}
	}
	return found
}

// child returns the earliest child with the given name, or nil.
func (e *element) child(name string) *element {
	if found := e.all(name); len(found) > 0 {
		return found[0]
	}
	return nil
}

// count returns an attribute that counts something, or absent if there is none.
func (e *element) count(name string, absent int) (int, error) {
	value := strings.TrimSpace(e.attribute(name))
	if value == "" {
		return absent, nil
	}
	n, err := strconv.ParseInt(value, 10, 64)
	if err != nil {
		return 0, fmt.Errorf("%s is %s, which is not a whole number", name, text.Quote([]byte(value)))
	}
	return int(n), limits.Count("items in "+name, n)
}

// A document is a parsed XML file.
type document struct {
	root *element
	// markup is the file up to its appended data, which need not be text.
	markup, appended []byte
	size             int
}

// at places an error at the line of e.
func (d *document) at(e *element, err error) error {
	if err == nil {
		return nil
	}
	what := "<" + e.name + ">"
	if name := e.attribute("Name"); name != "" {
		what = "array " + text.Quote([]byte(name))
	}
	return fmt.Errorf("line %d: %s: %w", text.LineAt(d.markup, e.at), what, err)
}

func parseXML(data []byte) (*document, error) {
	data, err := text.Narrow(data)
	if err != nil {
		return nil, err
	}
	d := &document{markup: data, size: len(data)}
	if _, rest, found := bytes.Cut(data, []byte("<AppendedData")); found {
		_, rest, _ = bytes.Cut(rest, []byte(">"))
		d.markup = data[:len(data)-len(rest)]
		d.appended = bytes.TrimPrefix(bytes.TrimLeft(rest, " \t\r\n"), []byte("_"))
	}
	if d.markup, err = text.Decode(d.markup); err != nil {
		return nil, err
	}
	in := &cursor{data: d.markup}
	if d.root, err = buildTree(in); err != nil {
		if syntax, ok := errors.AsType[*xml.SyntaxError](err); ok { // Its line leaves out the text passed over.
			err = errors.New(strings.Replace(syntax.Msg, "unexpected EOF", "the file is cut short", 1))
		}
		return nil, fmt.Errorf("line %d: %w", text.LineAt(in.data, in.pos), err)
	}
	if d.root.name != "VTKFile" {
		return nil, d.at(d.root, errors.New("the outermost element is not VTKFile"))
	}
	return d, nil
}

// buildTree reads up to the end of the outermost element, or the start of the appended data.
func buildTree(in *cursor) (*element, error) {
	decoder := xml.NewDecoder(in)
	decoder.CharsetReader = func(_ string, r io.Reader) (io.Reader, error) { return r, nil } // It is UTF-8 by now.
	var open []*element
	for {
		if t := in.passText(); len(open) > 0 && len(bytes.TrimSpace(in.data[t.lo:t.hi])) > 0 {
			open[len(open)-1].texts = append(open[len(open)-1].texts, t)
		}
		at := in.pos
		token, err := decoder.Token()
		if errors.Is(err, io.EOF) {
			err = errors.New("the file has no XML element")
		}
		if err != nil {
			return nil, err
		}
		switch t := token.(type) {
		case xml.StartElement:
			e := &element{name: t.Name.Local, attributes: t.Attr, at: at}
			if len(open) > 0 {
				open[len(open)-1].children = append(open[len(open)-1].children, e)
			}
			if open = append(open, e); e.name == "AppendedData" {
				return open[0], nil
			}
			if err := limits.AtMost("levels of XML nesting", len(open), limits.MaxXMLDepth); err != nil {
				return nil, err
			}
		case xml.EndElement:
			if len(open) == 1 {
				return open[0], nil
			}
			open = open[:len(open)-1]
		}
	}
}

// A cursor feeds the XML decoder a byte at a time, so that long texts can be passed over between its tokens.
type cursor struct {
	data []byte
	pos  int
}

func (c *cursor) ReadByte() (byte, error) {
	if c.pos == len(c.data) {
		return 0, io.EOF
	}
	c.pos++
	return c.data[c.pos-1], nil
}

func (c *cursor) Read(p []byte) (n int, err error) {
	n, err = bytes.NewReader(c.data[c.pos:]).Read(p)
	c.pos += n
	return n, err
}

func (c *cursor) passText() span {
	passed, _, _ := bytes.Cut(c.data[c.pos:], []byte("<"))
	c.pos += len(passed)
	return span{c.pos - len(passed), c.pos}
}
