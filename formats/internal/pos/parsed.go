package pos

import (
	"bytes"
	"context"
	"slices"
	"strings"

	"github.com/dvb/dvb/formats/internal/assemble"
	"github.com/dvb/dvb/formats/internal/source"
	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/internal/codec/text"
)

// A parser reads the form in which a view is a statement of Gmsh's language: View "b" { VT(x,y,z,…){…}; };
type parser struct {
	text.Scanner
	ctx context.Context
	m   *mesh.Mesh
}

func parseViews(ctx context.Context, data []byte, m *mesh.Mesh) (views []*view, err error) {
	if data, err = text.Decode(data); err != nil {
		return nil, err
	}
	p := &parser{text.Scanner{Data: data}, ctx, m}
	hasScript := false
	for p.peek() != 0 && p.Check(ctx.Err()) {
		start := p.Pos
		if p.name() == "View" && p.peek() == '"' {
			views = append(views, p.view())
			continue
		}
		if p.Pos = start; !hasScript && p.peek() != ';' {
			assemble.Notef(m, "the file has statements of a script, from line %d on; they are not run",
				text.LineAt(data, start))
			hasScript = true
		}
		p.skipStatement(true)
	}
	return views, p.Err()
}

// peek passes over spaces and comments, and returns the next byte, or 0 at the end.
func (p *parser) peek() byte {
	for p.More() {
		switch rest := p.Data[p.Pos:]; {
		case bytes.HasPrefix(rest, []byte("//")):
			p.Line()
		case bytes.HasPrefix(rest, []byte("/*")):
			p.through("*/")
		default:
			return max(rest[0], 1)
		}
	}
	return 0
}

// through passes the next place where end is, and returns what lies before it.
func (p *parser) through(end string) []byte {
	before, _, found := bytes.Cut(p.Data[p.Pos:], []byte(end))
	if !found {
		p.Expected("a closing "+end, nil)
		return nil
	}
	p.Pos += len(before) + len(end)
	return before
}

func (p *parser) expect(c byte) {
	if p.peek() != c {
		p.Expected("'"+string(c)+"'", p.Peek())
		return
	}
	p.Pos++
}

func (p *parser) name() string {
	p.peek()
	start := p.Pos
	for p.Pos < len(p.Data) && (p.Data[p.Pos]|0x20-'a' < 26 || p.Data[p.Pos]-'0' < 10 || p.Data[p.Pos] == '_') {
		p.Pos++
	}
	return string(p.Data[start:p.Pos])
}

// skipStatement passes the next semicolon. A statement of a script, such as If, may end with its line.
func (p *parser) skipStatement(isScript bool) {
	for c := p.peek(); c != 0; c = p.peek() {
		p.Pos++
		if c == '"' {
			p.through(`"`)
		}
		if c == ';' || isScript && !p.MoreOnLine() {
			return
		}
	}
}

// numbers appends those between two brackets.
func (p *parser) numbers(list []float64, opening byte, closing string) []float64 {
	p.expect(opening)
	start := p.Pos
	content := p.through(closing)
	if len(bytes.TrimSpace(content)) == 0 {
		return list
	}
	for word := range bytes.SplitSeq(content, []byte{','}) {
		x, ok := text.ParseFloat(bytes.TrimSpace(word))
		if !ok {
			p.Pos = start
			p.Check(source.Unsupportedf("%s is not a number, and expressions are not evaluated", text.Quote(word)))
			break
		}
		list = append(list, x)
	}
	return list
}

func (p *parser) view() *view {
	p.expect('"')
	v := &view{name: string(p.through(`"`))}
	p.expect('{')
	for n := 0; p.Err() == nil && p.peek() != '}'; n++ {
		switch name := p.name(); name {
		case "TIME":
			v.times = p.numbers(nil, '{', "}")
		case "T2", "T3":
			assemble.Notef(p.m, "the texts of view %q are left out", v.name)
			p.skipStatement(false)
			continue
		case "INTERPOLATION_SCHEME":
			p.Check(source.Unsupportedf("view %q has an interpolation scheme of its own; in Gmsh export it as .msh, "+
				"or with adaptive visualization", v.name))
		default:
			p.element(v, name)
		}
		p.expect(';')
		if n%4096 == 0 {
			p.Check(p.ctx.Err())
		}
	}
	p.expect('}')
	return v
}

// element reads one whose name is such as VT or SS2: a scalar, vector or tensor; a shape; and perhaps the second order.
func (p *parser) element(v *view, name string) {
	code, isQuadratic := strings.CutSuffix(name, "2")
	if len(code) != 2 || !strings.Contains("SVT", code[:1]) || !strings.Contains(letters, code[1:]) {
		p.Pos -= len(name)
		p.Expected("an element, such as ST or VS", p.Peek())
		return
	}
	cell := cellType(mesh.CellType(strings.Index(letters, code[1:])), isQuadratic)
	components := [...]int{1, 3, 9}[strings.Index("SVT", code[:1])]
	i := slices.IndexFunc(v.lists, func(l *list) bool { return l.cell == cell && l.components == components })
	if i < 0 {
		i, v.lists = len(v.lists), append(v.lists, &list{cell: cell, components: components})
	}
	l := v.lists[i]
	coordinates, values, ofStep := len(l.points), len(l.values), cell.NumNodes()*components
	l.points = p.numbers(l.points, '(', ")")
	l.values = p.numbers(l.values, '{', "}")
	coordinates, values = len(l.points)-coordinates, len(l.values)-values
	if l.steps == 0 {
		l.steps = max(values/ofStep, 1)
	}
	if coordinates != 3*cell.NumNodes() || values != l.steps*ofStep {
		_ = p.Failf("%s has %d coordinates and %d values, not %d and %d",
			name, coordinates, values, 3*cell.NumNodes(), l.steps*ofStep)
	}
}
