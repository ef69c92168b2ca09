// Package nastran reads the mesh in Nastran bulk data: grids, elements, properties and sets.
package nastran

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strings"

	"github.com/dvb/dvb/formats/internal/assemble"
	"github.com/dvb/dvb/formats/internal/source"
	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/internal/codec/text"
	"github.com/dvb/dvb/internal/limits"
)

var (
	sign = regexp.MustCompile(`(?im)^[ \t]*(BEGIN[ \t]*BULK|CEND\s*(\$|$)|INCLUDE[ \t]*['"]|` +
		`(GRID|CORD[12][RCS]|C(TRIA|QUAD|TETRA|PENTA|HEXA|BAR|BEAM|ROD)\w?|PSHELL|PSOLID|MAT1)\*?[ \t,]+\d)`)
	meshCard   = regexp.MustCompile(`(?im)^(GRID|C[A-Z]{3})`)
	notComment = regexp.MustCompile(`(?m)^[ \t]*[^$\s]`)
)

// Detect reports whether a file is a deck. One whose whole opening is comments passes too.
func Detect(f *source.File) bool {
	banner := f.Size > int64(len(f.Head)) && len(f.Text) > 0 && !notComment.Match(f.Text)
	return banner || sign.Match(f.Text)
}

// A reader goes through a deck and the files that it includes.
type reader struct {
	ctx context.Context
	// parts has the main model and then each superelement. part is the one being read.
	parts []*part
	part  *part
	named map[string]*part
	kinds kinds
	names names

	// card is the latest card that is of use, and pattern the latest that referred to the one before it.
	card    card
	spare   [][]byte
	pattern [][]byte
	// allowance is the number of bytes that replication and sets may still expand to.
	allowance int64

	skipped map[string]bool
	notes   []string
	// lost is the earliest include that could not be read before the bulk data was known to have begun.
	lost error
	// begun tells that BEGIN has been met, inBulk that it or a grid has, and ended that ENDDATA has.
	begun, inBulk, ended bool
	byGmsh               bool
}

// Open reads the deck f.
func Open(ctx context.Context, f *source.File) (s *mesh.Series, err error) {
	err = f.View(ctx, func(data []byte) error {
		m, err := read(ctx, f, data)
		s = mesh.Still(m)
		return err
	})
	return s, err
}

func newReader(ctx context.Context, allowance int64) *reader {
	r := &reader{ctx: ctx, allowance: allowance, named: map[string]*part{}, skipped: map[string]bool{}}
	r.enter("")
	return r
}

func read(ctx context.Context, f *source.File, data []byte) (*mesh.Mesh, error) {
	r := newReader(ctx, limits.FileExpanded(len(data)))
	if err := r.readFile(f, data); err != nil {
		return nil, err
	}
	if r.lost != nil {
		return nil, r.lost
	}
	return r.finish()
}

func (r *reader) readFile(f *source.File, data []byte) error {
	data, err := text.Decode(data)
	if err != nil {
		return err
	}
	l := &lexer{data: data}
	r.part.reserve(bytes.Count(data, []byte{'\n'}))
	for n := 0; l.pos < len(data) && !r.ended; n++ {
		if n%4096 == 0 && r.ctx.Err() != nil {
			return r.ctx.Err()
		}
		at, lost := l.pos, r.lost
		err := r.readEntry(f, l)
		if err != nil {
			return fmt.Errorf("line %d: %w", text.LineAt(data, at), err)
		}
		if lost == nil && r.lost != nil {
			r.lost = fmt.Errorf("line %d: %w", text.LineAt(data, at), r.lost)
		}
	}
	r.card = card{} // Its fields are part of data.
	return nil
}

// readEntry reads a comment, a statement or a card.
func (r *reader) readEntry(f *source.File, l *lexer) error {
	line := l.line()
	content := trim(line)
	if len(content) == 0 {
		return nil
	}
	if isComment(content) {
		r.byGmsh = r.byGmsh || string(content) == "$ Created by Gmsh"
		r.names.readComment(content, r.part)
		return nil
	}
	switch statementOf(content) {
	case "INCLUDE":
		return r.include(f, l, trim(content[len("INCLUDE"):]))
	case "BEGIN":
		r.leaveControl()
		r.begun, r.inBulk = true, true
		r.enter(partName(content))
	case "CEND":
		r.leaveControl()
	case "ENDDATA":
		r.ended = true
	default:
		return r.readCard(l, line)
	}
	return nil
}

// leaveControl forgets what has been passed over so far, if that was the control of the solver and not bulk data.
func (r *reader) leaveControl() {
	if r.inBulk {
		return
	}
	if r.lost != nil {
		r.notef("an include before the bulk data is not read: %v", r.lost)
	}
	r.lost = nil
	clear(r.skipped)
}

func (r *reader) notef(format string, args ...any) {
	r.notes = append(r.notes, fmt.Sprintf(format, args...))
}

func (r *reader) include(f *source.File, l *lexer, argument []byte) error {
	name, err := includedName(l, argument)
	if err != nil {
		return err
	}
	child, err := f.Include(r.ctx, name)
	if err != nil && !r.inBulk {
		if r.lost == nil {
			r.lost = fmt.Errorf("INCLUDE: %w", err)
		}
		return nil
	}
	if err == nil {
		r.allowance += child.Size * limits.MaxFileExpansion
		err = child.View(r.ctx, func(data []byte) error { return r.readFile(child, data) })
	}
	if err != nil {
		return fmt.Errorf("INCLUDE %q: %w", name, err)
	}
	if r.ended && meshCard.Match(l.data[l.pos:]) {
		r.notef("%s has ENDDATA, so, as in Nastran, the cards after its INCLUDE are not read", name)
	}
	return nil
}

// includedName reads a path, which may run over several lines if it is in quotes.
func includedName(l *lexer, argument []byte) (string, error) {
	if len(argument) == 0 {
		argument = trim(l.line())
	}
	if len(argument) == 0 || argument[0] != '\'' && argument[0] != '"' {
		name, _, _ := bytes.Cut(argument, []byte{'$'})
		return string(trim(name)), nil
	}
	const longest = 4096
	var name []byte
	for line := argument[1:]; len(name) < longest; line = l.line() {
		piece, _, closed := bytes.Cut(line, argument[:1])
		name = append(name, trim(piece)...)
		if closed {
			return string(name), nil
		}
		if l.pos == len(l.data) {
			break
		}
	}
	return "", errors.New("the path after INCLUDE has no closing quote")
}

// partName returns "super_2" for BEGIN SUPER = 2 and the like, and "" for the main model.
func partName(begin []byte) string {
	rest, _, _ := strings.Cut(strings.ToLower(string(begin[len("BEGIN"):])), "$")
	words := strings.Fields(strings.NewReplacer("bulk", " ", "=", " ", ",", " ").Replace(rest))
	if len(words) < 2 || words[1] == "0" {
		return ""
	}
	return words[0] + "_" + words[1]
}

func (r *reader) enter(name string) {
	if r.named[name] == nil {
		r.named[name] = newPart(name)
		r.parts = append(r.parts, r.named[name])
	}
	r.part = r.named[name]
}

func (r *reader) finish() (*mesh.Mesh, error) {
	var meshes []*mesh.Mesh
	for _, p := range r.parts {
		if p.NumPoints()+p.NumCells() == 0 {
			continue
		}
		if err := r.finishPart(p); err != nil {
			return nil, err
		}
		meshes = append(meshes, &p.Mesh)
	}
	if meshes == nil {
		return nil, source.Unsupportedf("the Nastran deck has no GRID card")
	}
	m, err := assemble.Join(meshes)
	if err != nil {
		return nil, err
	}
	m.Format, m.ElementTypes = "Nastran bulk data", r.kinds.cardNames()
	if len(meshes) > 1 {
		r.notef("the deck's %d parts are read side by side, each where its own grids put it", len(meshes))
	}
	if len(r.skipped) > 0 {
		r.notef("these cards are not read: %s", strings.Join(slices.Sorted(maps.Keys(r.skipped)), ", "))
	}
	if r.begun && !r.ended {
		r.notef("the deck has no ENDDATA, so it may be cut short")
	}
	m.Notes = append(m.Notes, r.notes...)
	return m, nil
}
