package nastran

import (
	"bytes"
	"fmt"
	"slices"
	"strings"

	"github.com/dvb/dvb/formats/internal/source"
	"github.com/dvb/dvb/internal/codec/bulk"
	"github.com/dvb/dvb/internal/codec/text"
)

// handlers gives the function that takes each card of use.
var handlers = listHandlers()

func listHandlers() map[string]func(*reader, *card) {
	handlers := map[string]func(*reader, *card){}
	for names, handler := range map[string]func(*reader, *card){
		"GRID":                 (*reader).readGrid,
		"GRDSET":               func(r *reader, c *card) { r.part.usualSystem = c.optional(1, 0) },
		"BAROR":                func(r *reader, c *card) { r.part.usualProperty["CBAR"] = c.optional(1, 0) },
		"BEAMOR":               func(r *reader, c *card) { r.part.usualProperty["CBEAM"] = c.optional(1, 0) },
		"CORD1R CORD1C CORD1S": (*reader).readSystemOfGrids,
		"CORD2R CORD2C CORD2S": (*reader).readSystemOfPoints,
		"SET SET3":             (*reader).readSet,

		"PSHELL PSHEAR PCOMP PCOMPG PCOMPP PPLANE PLPLANE PSOLID PLSOLID PCOMPS PCOMPLS " +
			"PROD PTUBE PBAR PBARL PBEAM PBEAML PBEAM3 PBCOMP PBEND": (*reader).readProperty,
	} {
		for name := range strings.FieldsSeq(names) {
			handlers[name] = handler
		}
	}
	for name, e := range bulk.Elements {
		handlers[name] = func(r *reader, c *card) { r.readElement(c, e) }
	}
	return handlers
}

// readCard reads the card that opens with line, or passes over a line that is of no use.
func (r *reader) readCard(l *lexer, line []byte) error {
	first := rowOf(line)
	if len(first.head) == 0 || !isLetter(first.head[0]) && first.head[0] != '=' {
		return nil
	}
	if blank := bytes.IndexByte(first.head, ' '); blank > 0 && isDigit(first.head[len(first.head)-1]) {
		first = rowOf(bytes.Join(bytes.Fields(line), []byte{','})) // Free fields may have only blanks between them.
	}
	name := r.card.name
	head := trim(bytes.TrimSuffix(first.head, []byte{'*'}))
	if len(head) > 0 && head[0] != '=' && string(head) != name {
		name = strings.TrimSuffix(string(bytes.ToUpper(head)), "_") // meshio writes CTETRA_ for a quadratic one.
	}
	// The control of the solver has its own SET, as in SET 1 = 2, 3.
	if handlers[name] == nil || name == "SET" && bytes.IndexByte(line, '=') > 0 {
		if !bytes.HasPrefix(line, []byte("        ")) { // Otherwise it continues a card, and opens with a word.
			r.skip(name)
		}
		r.card.name = ""
		return nil
	}
	fields := l.join(r.spare[:0], first)
	if head[0] == '=' || name == r.card.name && isPattern(fields) {
		return r.repeat(head, fields)
	}
	r.spare, r.pattern = r.card.fields, nil
	return r.take(name, fields)
}

// skip records the name of a card that is not read.
func (r *reader) skip(name string) {
	const most = 200
	if name != "" && len(r.skipped) < most {
		r.skipped[strings.Trim(text.Quote([]byte(name)), `"`)] = true
	}
}

func (r *reader) take(name string, fields [][]byte) error {
	r.card = card{name: name, fields: fields}
	handlers[name](r, &r.card)
	if r.card.err != nil {
		return fmt.Errorf("%s: %w", name, r.card.err)
	}
	return nil
}

// repeat makes a card from the latest one by the pattern in fields. The head =n or =(n) makes n by the latest pattern.
func (r *reader) repeat(head []byte, fields [][]byte) error {
	count, counted := text.ParseInt(bytes.Trim(head, "=()"))
	if !counted {
		count = 1
	}
	if slices.ContainsFunc(fields, func(f []byte) bool { return len(f) > 0 }) {
		r.pattern = slices.Clone(fields)
	}
	if r.pattern == nil {
		return fmt.Errorf("%s has no pattern to repeat", text.Quote(head))
	}
	for range count {
		made, err := replicate(&r.card, r.pattern)
		if err == nil {
			err = r.spend(smallWidth * max(len(made), len(r.pattern)))
		}
		if err == nil {
			err = r.take(r.card.name, made)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// spend accounts for bytes that the deck stands for without holding them.
func (r *reader) spend(size int) error {
	r.allowance -= int64(size)
	if r.allowance < 0 {
		return source.Unsupportedf("repeated cards and sets expand the deck past the limit")
	}
	return r.ctx.Err()
}

// readGrid reads ID, CP, X1, X2, X3.
func (r *reader) readGrid(c *card) {
	p, x := r.part, c.triple(2)
	p.PointIDs = append(p.PointIDs, int64(c.id(0)))
	p.systemOf = append(p.systemOf, c.optional(1, blank))
	p.Points = append(p.Points, x[:]...)
	r.inBulk = true
}

func (r *reader) readProperty(c *card) {
	r.skip(c.name)
	if id, ok := text.ParseInt(c.field(0)); ok {
		r.part.defined[id] = true
		r.names.give(r.part, id)
	}
}
