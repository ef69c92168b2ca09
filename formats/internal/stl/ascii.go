package stl

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"

	"github.com/dvb/dvb/formats/internal/source"
	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/internal/codec/text"
	"github.com/dvb/dvb/internal/codec/weld"
	"github.com/dvb/dvb/internal/limits"
)

// pieceSize is about the number of bytes in one piece of parallel work.
const pieceSize = 2 << 20

// A piece is what a stretch of whole facets holds.
type piece struct {
	vertices []weld.Key[uint64]
	// marks are its solid and endsolid lines.
	marks []mark
}

type mark struct {
	// facet is the number of facets before the mark.
	facet int
	opens bool
	name  string
}

func readASCII(ctx context.Context, data []byte) (*mesh.Mesh, error) {
	data, err := text.Narrow(data)
	if err != nil {
		return nil, err
	}
	data = text.Newlines(bytes.TrimRight(data, "\x00\x1a"))
	cuts := cutAtFacets(data)
	pieces, found := make([]*weld.Piece[uint64], len(cuts)-1), make([][]mark, len(cuts)-1)
	err = source.Workers(ctx, len(pieces), 1, func() func(i, _ int) error {
		var p piece
		return func(i, _ int) error {
			p = piece{vertices: p.vertices[:0]}
			err := p.read(&text.Scanner{Data: data[:cuts[i+1]], Pos: cuts[i]})
			pieces[i], found[i] = weld.NewPiece(p.vertices), p.marks
			return err
		}
	})
	if err != nil {
		return nil, err
	}
	n, marks := 0, []mark(nil)
	for i, p := range pieces {
		for _, k := range found[i] {
			marks = append(marks, mark{n + k.facet, k.opens, k.name})
		}
		n += p.Len() / 3
	}
	if err := limits.Count("facet vertices", 3*n); err != nil {
		return nil, err
	}
	m := triangles("STL ASCII", n)
	m.Points, err = weld.Exact(ctx, pieces, m.Nodes, math.Float64frombits)
	return m, cmp.Or(err, addSolids(m, marks))
}

// cutAtFacets returns offsets, from 0 to the end, that lie before lines which open a facet.
func cutAtFacets(data []byte) []int {
	cuts := []int{0}
	for s := text.NewScanner(data); s.Remaining() > pieceSize; {
		s.Pos += pieceSize
		for s.Line(); s.More(); s.Line() {
			if isKeyword(s.Peek(), "facet") {
				cuts = append(cuts, s.Pos)
				break
			}
		}
	}
	return append(cuts, len(data))
}

// isKeyword compares a word with a keyword in lower case.
func isKeyword(word []byte, keyword string) bool {
	return string(word) == keyword || bytes.EqualFold(word, []byte(keyword))
}

func (p *piece) read(s *text.Scanner) error {
	for s.More() {
		start := s.Pos
		switch word := s.Word(); {
		case isKeyword(word, "facet"):
			p.readFacet(s)
		case hasKeyword(word, "solid"):
			s.Pos = start + len("solid")
			p.marks = append(p.marks, mark{len(p.vertices) / 3, true, readName(s)})
		case hasKeyword(word, "endsolid"), isKeyword(word, "end") && hasKeyword(s.Peek(), "solid"):
			p.marks = append(p.marks, mark{len(p.vertices) / 3, false, readName(s)})
		case isKeyword(word, "color"):
			s.Line()
		default:
			s.Expected("facet, solid or endsolid", word)
		}
	}
	return s.Err()
}

func hasKeyword(word []byte, keyword string) bool {
	return isKeyword(word[:min(len(word), len(keyword))], keyword)
}

// readName reads the rest of the line, or up to the facet or solid that follows on it.
func readName(s *text.Scanner) string {
	start := s.Pos
	for s.MoreOnLine() {
		ahead := *s
		word := ahead.Word()
		if isKeyword(word, "endsolid") || isKeyword(word, "facet") && isKeyword(ahead.Word(), "normal") {
			break
		}
		s.Pos += len(word)
	}
	return text.String(bytes.Trim(s.Data[start:s.Pos], " \t\r"))
}

func (p *piece) readFacet(s *text.Scanner) {
	// The normal may be absent or not a number, and the order of the vertices gives it anyway.
	word := s.Word()
	for i := 0; i < 4 && !isKeyword(word, "outer"); i++ {
		word = s.Word()
	}
	if !isKeyword(word, "outer") {
		s.Expected("outer loop", word)
	}
	expect(s, "loop")
	for range 3 {
		expect(s, "vertex")
		var key weld.Key[uint64]
		for k := range key {
			key[k] = math.Float64bits(source.Finite(s, s.Float()) + 0) // −0 + 0 is 0.
		}
		p.vertices = append(p.vertices, key)
	}
	expect(s, "endloop")
	expect(s, "endfacet")
}

func expect(s *text.Scanner, keyword string) {
	word := s.Word()
	if isKeyword(word, keyword) {
		return
	}
	// Some programs write "end loop" and "end facet".
	if !isKeyword(word, "end") || keyword[:3] != "end" || !isKeyword(s.Word(), keyword[3:]) {
		s.Expected(keyword, word)
	}
}

// addSolids makes a group of each solid, unless there is only one and it has no name.
func addSolids(m *mesh.Mesh, marks []mark) error {
	if len(marks) == 0 || marks[len(marks)-1].opens {
		if m.NumCells() == 0 {
			return errors.New("the file is cut short: it has neither a facet nor endsolid")
		}
		m.Notes = append(m.Notes, "the last solid has no endsolid; the file may be cut short")
	}
	marks = append(marks, mark{facet: m.NumCells()})
	for i, k := range marks {
		if k.opens {
			g := mesh.Group{Name: k.name, Dimension: 2, Tag: len(m.Groups) + 1}
			for c := k.facet; c < marks[i+1].facet; c++ {
				g.Cells = append(g.Cells, int32(c))
			}
			m.Groups = append(m.Groups, g)
		}
	}
	if len(m.Groups) == 1 && m.Groups[0].Name == "" {
		m.Groups = nil
	}
	for i, g := range m.Groups {
		m.Groups[i].Name = cmp.Or(g.Name, fmt.Sprintf("solid_%d", g.Tag))
	}
	return nil
}
