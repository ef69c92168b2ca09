package xdmf

import (
	"fmt"
	"strconv"
	"strings"

	"github.com/dvb/dvb/formats/internal/xmltree"
	"github.com/dvb/dvb/internal/codec/text"
)

// A document is one XML file. Its root is nameless, and has the outermost element as a child.
type document struct {
	path string
	// included is set for all but the file that was opened, whose errors the caller names.
	included bool
	root     *element
}

// An element is a node of the XML tree, with what its includes and references come to.
type element struct {
	*xmltree.Element
	doc *document
	// written lists the children as the file has them, and children lists them after inclusion.
	written, children []*element
	// target is what the attribute Reference leads to.
	target *element
	visit  visit
}

// attribute returns the earliest of some attributes that e has, as it stands. Their names may be in any case.
func (e *element) attribute(names ...string) (string, bool) {
	for _, name := range names {
		for _, a := range e.Attributes {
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
		if child.Name == name {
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
	what := e.Name
	if name := e.title(); name != "" {
		what += " " + text.Quote([]byte(name))
	}
	return e.doc.errorAt(e.Line, fmt.Errorf("%s: %w", what, fmt.Errorf(format, args...)))
}

func (d *document) errorAt(line int, err error) error {
	return d.name(fmt.Errorf("line %d: %w", line, err))
}

// name puts the path of an included file before an error.
func (d *document) name(err error) error {
	if d.included {
		return fmt.Errorf("%s: %w", d.path, err)
	}
	return err
}

// parse builds the tree from text that has no entities but XML's own.
func (d *document) parse(data []byte) error {
	top, err := xmltree.Parse(data, "")
	if err != nil {
		return d.name(err)
	}
	d.root = d.wrap(&xmltree.Element{Children: []*xmltree.Element{top}})
	return nil
}

func (d *document) wrap(parsed *xmltree.Element) *element {
	e := &element{Element: parsed, doc: d}
	for _, child := range parsed.Children {
		e.written = append(e.written, d.wrap(child))
	}
	return e
}
