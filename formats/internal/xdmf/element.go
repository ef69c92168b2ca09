package xdmf

import (
	"bytes"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"

	"github.com/dvb/dvb/internal/codec/text"
	"github.com/dvb/dvb/internal/limits"
)

// A document is one XML file. Its root is nameless, and has the outermost element as a child.
type document struct {
	path string
	// included is set for all but the file that was opened, whose errors the caller names.
	included bool
	root     *element
}

// An element is a node of the XML tree.
type element struct {
	name       string
	attributes []xml.Attr
	text       []byte
	line       int
	doc        *document
	parent     *element
	// written lists the children as the file has them, and children lists them after inclusion.
	written, children []*element
	// target is what the attribute Reference leads to.
	target *element
	visit  visit
}

// attribute returns the earliest of some attributes that e has, as it stands. Their names may be in any case.
func (e *element) attribute(names ...string) (string, bool) {
	for _, name := range names {
		for _, a := range e.attributes {
			if strings.EqualFold(a.Name.Local, name) {
				return a.Value, true
			}
		}
	}
	return "", false
}

// title returns the attribute Name.
func (e *element) title() string {
	name, _ := e.attribute("Name")
	return name
}

// keyword returns an attribute in lower case, or otherwise if there is none.
func (e *element) keyword(otherwise string, names ...string) string {
	if value, ok := e.attribute(names...); ok {
		return strings.ToLower(strings.TrimSpace(value))
	}
	return otherwise
}

// counts returns an attribute that is a list of counts, or nil.
func (e *element) counts(names ...string) ([]int, error) {
	var counts []int
	for word := range strings.FieldsSeq(e.keyword("", names...)) {
		n, err := strconv.Atoi(word)
		if err != nil || n < 0 {
			return nil, e.errorf("%s has %s, which is not a count", names[0], text.Quote([]byte(word)))
		}
		counts = append(counts, n)
	}
	return counts, nil
}

// count returns an attribute that is one count, or otherwise if there is none.
func (e *element) count(otherwise int, names ...string) (int, error) {
	counts, err := e.counts(names...)
	if err != nil || counts == nil {
		return otherwise, err
	}
	return counts[0], nil
}

// all returns the children of one name, with references followed.
func (e *element) all(name string) (found []*element) {
	for _, child := range e.children {
		if child.target != nil {
			child = child.target
		}
		if child.name == name {
			found = append(found, child)
		}
	}
	return found
}

// one returns the earliest child of that name, or nil.
func (e *element) one(name string) *element {
	if found := e.all(name); len(found) > 0 {
		return found[0]
	}
	return nil
}

func (e *element) errorf(format string, args ...any) error {
	what := e.name
	if name := e.title(); name != "" {
		what += " " + text.Quote([]byte(name))
	}
	return e.doc.errorAt(e.line, fmt.Errorf("%s: %w", what, fmt.Errorf(format, args...)))
}

func (d *document) errorAt(line int, err error) error {
	if d.included {
		return fmt.Errorf("%s: line %d: %w", d.path, line, err)
	}
	return fmt.Errorf("line %d: %w", line, err)
}

// parse builds the tree from text that has no entities but XML's own.
func (d *document) parse(data []byte) error {
	in := bytes.NewBuffer(data)
	decoder := xml.NewDecoder(in)
	decoder.CharsetReader = func(_ string, decoded io.Reader) (io.Reader, error) { return decoded, nil }
	d.root = &element{doc: d}
	for open, depth, skipped := d.root, 0, 0; ; {
		line, _ := decoder.InputPos()
		token, err := decoder.Token()
		if errors.Is(err, io.EOF) {
			return nil
		} else if syntax, ok := errors.AsType[*xml.SyntaxError](err); ok {
			return d.errorAt(skipped+syntax.Line, errors.New(strings.Replace(syntax.Msg, "unexpected EOF", "the file is cut short", 1)))
		} else if err != nil {
			return d.errorAt(skipped+line, err)
		}
		switch token := token.(type) {
		case xml.StartElement:
			e := &element{name: token.Name.Local, attributes: token.Attr, line: skipped + line, doc: d, parent: open}
			open.written, open, depth = append(open.written, e), e, depth+1
			if err := limits.AtMost("levels of XML nesting", depth, limits.MaxXMLDepth); err != nil {
				return d.errorAt(e.line, err)
			}
			// Plain text, which may be millions of numbers, is taken from under the decoder.
			plain, _, _ := bytes.Cut(in.Bytes(), []byte("<"))
			if empty := data[len(data)-in.Len()-2] == '/'; !empty && !bytes.Contains(plain, []byte("&")) {
				e.text, skipped = slices.Clip(in.Next(len(plain))), skipped+bytes.Count(plain, []byte("\n"))
			}
		case xml.EndElement:
			open, depth = open.parent, depth-1
		case xml.CharData:
			open.text = append(open.text, token...)
		}
	}
}
