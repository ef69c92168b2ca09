package pos

import (
	"bytes"
	"context"
	"strings"

	"github.com/dvb/dvb/formats/internal/assemble"
	"github.com/dvb/dvb/formats/internal/source"
	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/internal/codec/text"
	"github.com/dvb/dvb/internal/limits"
)

// A legacy reads the older form, in which a $View gives the lengths of its lists and then their numbers.
type legacy struct {
	text.Scanner
	m        *mesh.Mesh
	version  float64
	isBinary bool
	words    source.Words
}

func parseLegacy(ctx context.Context, data []byte, m *mesh.Mesh) (views []*view, err error) {
	p := &legacy{Scanner: text.Scanner{Data: data}, m: m}
	for p.More() && p.Check(ctx.Err()) {
		switch word := bytes.TrimPrefix(p.Word(), []byte("\uFEFF")); string(word) {
		case legacySign:
			p.Line()
			p.version, p.isBinary, p.words.Width = p.Float(), p.Int() == 1, int(p.Int())
			if p.version < 1 || p.version > 1.4 || p.isBinary && p.words.Width != 8 {
				p.Check(source.Unsupportedf("version %v with %d-byte numbers is not read", p.version, p.words.Width))
			}
		case "$EndPostFormat":
		case "$View":
			p.Line()
			views = append(views, p.view())
		default:
			p.Expected("$View", word)
		}
	}
	return views, p.Err()
}

// cellTypes lists those that the version has.
func (p *legacy) cellTypes() (types []mesh.CellType) {
	if p.version < 1.2 {
		return []mesh.CellType{mesh.Vertex, mesh.Line, mesh.Triangle, mesh.Tetra}
	}
	for shape := range mesh.CellType(len(letters)) {
		types = append(types, shape)
	}
	for shape := mesh.Line; shape <= mesh.Pyramid && p.version > 1.3; shape++ {
		types = append(types, cellType(shape, true))
	}
	return types
}

func (p *legacy) view() *view {
	v := &view{name: strings.ReplaceAll(text.String(p.Word()), "^", " ")}
	steps := p.Count("time steps", 2)
	var counts []int
	for _, cell := range p.cellTypes() {
		for _, components := range []int{1, 3, 9} {
			if n := p.Count("elements", 8); n > 0 {
				v.lists = append(v.lists, &list{cell: cell, components: components, steps: steps})
				counts = append(counts, n)
			}
		}
	}
	for i := 0; i < 4 && p.version > 1; i++ {
		if p.Int() != 0 {
			assemble.Notef(p.m, "the texts of view %q are left out", v.name)
		}
	}
	if p.isBinary {
		p.Line()
		p.Binary = true
		p.words.BigEndian = bytes.HasPrefix(p.Take(4), []byte{0}) // It is the integer 1.
	}
	if steps == 0 && counts != nil {
		_ = p.Failf("view %q has elements, but no time steps", v.name)
	}
	v.times = p.numbers(nil, steps)
	var byAxis []float64
	for i, l := range v.lists {
		nodes := l.cell.NumNodes()
		for k := 0; k < counts[i] && p.Err() == nil; k++ {
			byAxis = p.numbers(byAxis[:0], 3*nodes)
			for j := range byAxis {
				l.points = append(l.points, byAxis[j%3*nodes+j/3])
			}
			l.values = p.numbers(l.values, steps*nodes*l.components)
		}
	}
	const end = "$EndView"
	if skipped := bytes.Index(p.Data[p.Pos:], []byte(end)); skipped < 0 {
		p.Expected(end, nil)
	} else {
		p.Pos += skipped + len(end)
	}
	return v
}

// numbers appends n of them, or none if they are not there.
func (p *legacy) numbers(list []float64, n int) []float64 {
	if !p.Check(limits.Fits("numbers", n, 1, p.Remaining())) {
		return list
	}
	list = append(list, make([]float64, n)...)
	if p.isBinary {
		p.words.Reals(list[len(list)-n:], 1, p.Take(8*n))
	} else {
		p.Floats(list[len(list)-n:])
	}
	return list
}
