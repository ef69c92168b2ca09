package inp

import (
	"bytes"
	"slices"
	"strings"

	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/internal/codec/abaqus"
)

// A block is the elements of one *ELEMENT card.
type block struct {
	*card
	abaqus.Element
	// element is the name of the type. records has, for each element, its label and those of its nodes.
	element string
	records []label
	// instances names, by position in records, the instance of each node that is written like Part-1.7.
	instances map[int]string
}

func (b *block) width() int { return 1 + b.Cell.NumNodes() }

func (b *block) count() int { return len(b.records) / b.width() }

func (r *reader) readElements(c *card, to *scope) error {
	b := block{card: c, element: key(c.parameters["TYPE"])}
	if b.element == "" {
		return c.errorf("*ELEMENT needs TYPE=")
	}
	var known bool
	b.Element, known = abaqus.Find(b.element)
	if !known {
		r.unread.add("elements whose shape is unknown are left out", b.element)
		return nil
	}
	labels, plain, err := r.plainLabels(c)
	if err != nil {
		return err
	}
	if plain && startLines(labels, b.width()) {
		b.records = labels
	} else if err := r.readRecords(&b); err != nil {
		return err
	}
	to.blocks = append(to.blocks, b)
	return nil
}

// startLines reports whether labels divide into records of a width, each of which starts a line.
func startLines(labels []label, width int) bool {
	for i := 0; i < len(labels); i += width {
		if labels[i]&startsLine == 0 {
			return false
		}
	}
	return len(labels)%width == 0
}

// A record is the fields of one element, which may take several lines.
type record struct {
	span
	fields [][]byte
}

// readRecords reads elements a field at a time.
func (r *reader) readRecords(b *block) error {
	records, err := gather(b)
	if err != nil {
		return err
	}
	// Any of the last seven nodes of a C3D27 may be absent.
	incomplete := func(e record) bool { return len(e.fields) < b.width() || slices.ContainsFunc(e.fields, isAbsent) }
	if b.Cell.NumNodes() == 27 && slices.ContainsFunc(records, incomplete) {
		b.Cell, _ = mesh.TypeOf(mesh.Hexahedron, 2, 20)
	}
	for _, e := range records {
		if len(e.fields) > b.width() {
			r.unread.add("nodes beyond those of the shape, such as a beam's third, are left out of", b.element)
			e.fields = e.fields[:b.width()]
		}
		// A connector, or an element of a network, may have one end in no node.
		if incomplete(e) && (b.element == "D" || strings.HasPrefix(b.element, "CONN")) {
			r.unread.add("elements that end in no node are left out", b.element)
			continue
		}
		if err := b.add(e); err != nil {
			return err
		}
	}
	return r.ctx.Err()
}

func isAbsent(field []byte) bool { return len(bytes.Trim(field, "0")) == 0 }

// gather joins the lines of each element. Abaqus ends a line that goes on in a comma, but CalculiX does not need one,
// and many writers end every line in one. So it is the number of nodes that tells.
func gather(b *block) (records []record, err error) {
	least := b.width()
	if b.Cell.NumNodes() == 27 {
		least = 21
	}
	var e record
	for _, s := range b.body {
		for line := range s.lines {
			var open bool
			begins := len(e.fields) == 0
			if begins {
				e.span = line
			}
			e.fields, open = line.fields(e.fields)
			switch {
			case len(e.fields) == 0:
			case !begins && len(e.fields) > b.width():
				return nil, e.tooFew(b)
			case len(e.fields) >= b.width(), len(e.fields) >= least && !open, b.Kind == abaqus.Beam:
				records, e = append(records, e), record{}
			}
		}
	}
	if len(e.fields) > 0 {
		return nil, e.tooFew(b)
	}
	return records, nil
}

func (e record) tooFew(b *block) error {
	return e.errorf("element %.20s does not have the %d nodes of a %s", e.fields[0], b.width()-1, b.element)
}

func (b *block) add(e record) error {
	if len(e.fields) < b.width() {
		return e.tooFew(b)
	}
	for k, field := range e.fields {
		id, ok := parseLabel(field)
		if dot := bytes.LastIndexByte(field, '.'); !ok && k > 0 && dot > 0 && !isDigit(field[0]) {
			if b.instances == nil {
				b.instances = map[int]string{}
			}
			b.instances[len(b.records)] = string(field[:dot])
			id, ok = parseLabel(field[dot+1:])
		}
		if !ok {
			return unexpected(e.span, "the number of an element or a node", field)
		}
		b.records = append(b.records, label(id))
	}
	return nil
}

func isDigit(c byte) bool { return '0' <= c && c <= '9' }
