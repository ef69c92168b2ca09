// Package ensight reads the case files of EnSight Gold, with their geometry and variables.
package ensight

import (
	"context"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strings"
	"sync"

	"github.com/dvb/dvb/formats/internal/assemble"
	"github.com/dvb/dvb/formats/internal/source"
	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/internal/codec/fields"
	"github.com/dvb/dvb/internal/codec/submesh"
	"github.com/dvb/dvb/internal/codec/text"
	"github.com/dvb/dvb/internal/codec/vtkcell"
	"github.com/dvb/dvb/internal/limits"
)

var typeLine = regexp.MustCompile(`(?mi)^[ \t]*type[ \t]*:[ \t]*(ensight|master_server)`)

// Detect reports whether a file opens as a case file does.
func Detect(head []byte) bool { return typeLine.Match(head[:min(len(head), 4096)]) }

// A reader reads the steps of a case.
type reader struct {
	*caseFile
	ctx     context.Context
	file    *source.File
	sources []string
	// connected is the latest geometry with elements, and moved the latest that has only coordinates.
	connected, moved assemble.Latest[place, *geometry]
	// starts has the offsets of the steps in each file that holds several.
	starts sync.Map
}

// Open reads the case file f. The other files are read when a step is asked for.
func Open(ctx context.Context, f *source.File) (*mesh.Series, error) {
	r := &reader{ctx: ctx, file: f}
	data, err := f.Bytes(ctx)
	if err == nil {
		data, err = text.Decode(data)
	}
	if err == nil {
		r.caseFile, err = parseCase(string(data), r.wordsOf)
	}
	if err != nil {
		return nil, err
	}
	steps := r.steps()
	s := &mesh.Series{Step: func(i int) (*mesh.Mesh, error) { return r.read(steps[i]) }}
	for _, step := range steps {
		s.Times = append(s.Times, step.time)
	}
	if steps == nil {
		steps = []stepID{{}}
	}
	return s, limits.AtMost("time steps", len(steps), limits.MaxSteps)
}

func (r *reader) wordsOf(name string) (words []string, err error) {
	path, err := r.file.ViewSide(r.ctx, name, func(data []byte) error {
		words = strings.Fields(string(data))
		return nil
	})
	r.sources = append(r.sources, path)
	return words, err
}

// decode lends body a decoder of one step of a file, and returns the file's path. A geometry has no encoding yet.
func (r *reader) decode(at place, known *encoding, body func(*decoder)) (string, error) {
	return r.file.ViewSide(r.ctx, at.name, func(data []byte) (err error) {
		d := &decoder{ctx: r.ctx, encoding: encodingOf(data)}
		hasHeader := d.isBinary
		if known != nil {
			d.encoding = *known
		}
		if d.isFortran {
			data, err = withoutRecords(data, d.words)
		} else if !d.isBinary {
			data, err = text.Decode(data)
		}
		if err != nil {
			return err
		}
		d.Data, d.Binary = data, d.isBinary
		if hasHeader {
			d.line()
		}
		kept, found := r.starts.Load(at.name)
		starts, _ := kept.([]int)
		if !found {
			starts = stepStarts(data)
			r.starts.Store(at.name, starts)
		}
		if at.step >= max(len(starts), 1) || starts != nil && starts[at.step] > len(data) {
			return fmt.Errorf("it has %d steps, but the case needs %d", max(len(starts), 1), at.step+1)
		} else if starts != nil {
			d.Pos = starts[at.step]
			d.line()
		}
		body(d)
		return d.Err()
	})
}

// readParts returns a geometry whose parts are still apart.
func (r *reader) readParts(at place) (g *geometry, err error) {
	path, err := r.decode(at, nil, func(d *decoder) { g = readGeometry(d) })
	if err != nil {
		return nil, err
	}
	g.Sources = append(slices.Clone(r.sources), path)
	return g, nil
}

func (r *reader) geometryAt(step stepID) (*geometry, error) {
	at := r.placeOf(r.model, r.stepOf(r.model, step))
	elements := at
	if r.connectivityStep >= 0 {
		elements = r.placeOf(r.model, r.connectivityStep)
	}
	base, err := r.connected.Get(elements, func() (*geometry, error) {
		g, err := r.readParts(elements)
		if err == nil {
			g.join()
		}
		return g, err
	})
	if err != nil || elements == at {
		return base, err
	}
	return r.moved.Get(at, func() (*geometry, error) {
		now, err := r.readParts(at)
		if err != nil {
			return nil, err
		} else if now.nodes != base.nodes {
			return nil, fmt.Errorf("%s has %d nodes, but %s, with the elements, has %d",
				at.name, now.nodes, elements.name, base.nodes)
		}
		g := *base
		g.Mesh = assemble.Share(base.Mesh)
		g.Points, g.Sources = now.Points, append(g.Sources, now.Sources...)
		if g.numbering.Kept != nil {
			g.Points = submesh.Rows(now.Points, 3, g.numbering.Kept)
		}
		return &g, nil
	})
}

func (r *reader) read(step stepID) (*mesh.Mesh, error) {
	g, err := r.geometryAt(step)
	if err != nil {
		return nil, err
	}
	m := assemble.Share(g.Mesh)
	for _, v := range r.variables {
		if r.file.Unwanted.Has(v.Name) {
			continue
		}
		f, own := v.Field, r.stepOf(v.file, step)
		if v.place == "case" {
			f.Values = []float64{f.Values[min(own, len(f.Values)-1)]}
			m.GlobalFields = append(m.GlobalFields, f)
			continue
		}
		path, err := r.decode(r.placeOf(v.file, own), &g.encoding, func(d *decoder) { f.Values = g.readValues(d, v) })
		if err != nil {
			return nil, err
		}
		if g.isBinary {
			f.Type = string(vtkcell.Float32)
		}
		if m.Sources = append(m.Sources, path); v.place == "node" {
			g.numbering.AddField(m, fields.Standard(f))
		} else {
			m.CellFields = append(m.CellFields, fields.Standard(f))
		}
	}
	if r.skipped != nil {
		assemble.Notef(m, "these lines of the case are left out: %s", strings.Join(r.skipped, "; "))
	}
	if g.hidden == nil {
		return m, nil
	}
	if err := m.Validate(); err != nil {
		return nil, err
	}
	shown := submesh.Without(m, func(c int) bool { return c < len(g.hidden) && g.hidden[c] })
	shown.Format, shown.Notes = m.Format, m.Notes
	assemble.Notef(shown, "ghost cells, and cells with a blanked node, are left out: %d", m.NumCells()-shown.NumCells())
	return shown, nil
}

// readValues returns a tuple for each node of each part, or for each cell. It is NaN where the file gives none.
func (g *geometry) readValues(d *decoder, v variable) []float64 {
	rows := g.NumCells()
	if v.place == "node" {
		rows = g.nodes
	}
	values := assemble.Unknown(rows * v.Components)
	d.line()
	var p *part
	// sections has those of the part that have no values yet, since it may have a type of element twice.
	var sections []section
	for words := d.keywords(); words != nil; words = d.keywords() {
		i := slices.IndexFunc(sections, func(s section) bool { return s.kind == words[0] })
		switch {
		case words[0] == "part":
			number := d.int()
			if p = g.byNumber[number]; p == nil {
				_ = d.Failf("the geometry has no part %d", number)
			} else if sections = slices.Clone(p.sections); v.place == "node" {
				sections = []section{{"coordinates", p.first, p.nodes}, {"block", p.first, p.nodes}}
			}
		case i >= 0:
			readSection(d, values[sections[i].first*v.Components:][:sections[i].n*v.Components], v.Components, words)
			sections = slices.Delete(sections, i, i+1)
		case p == nil:
			d.Expected("part", []byte(words[0]))
		default:
			_ = d.Failf("part %d of the geometry has no %s", p.number, text.Quote([]byte(words[0])))
		}
	}
	if p == nil && len(d.Data) == 0 {
		d.Expected("a description", nil)
	}
	return values
}

// readSection fills dst. The section may have a number that stands for no value, or list the rows that it has.
func readSection(d *decoder, dst []float64, width int, keywords []string) {
	switch {
	case slices.Contains(keywords, "undef"):
		undefined := d.reals("numbers", 1)
		d.tuples(dst, width)
		for i := 0; i < len(dst) && undefined != nil; i += width {
			for k := width - 1; k >= 0 && dst[i] == undefined[0]; k-- { // The leading component decides.
				dst[i+k] = math.NaN()
			}
		}
	case slices.Contains(keywords, "partial"):
		rows := d.list("rows", d.count("rows", 1+width))
		given := make([]float64, len(rows)*width)
		d.tuples(given, width)
		for i := 0; i < len(rows) && d.Check(assemble.Rebase(rows[i:i+1], 0, len(dst)/width)); i++ {
			copy(dst[int(rows[i])*width:][:width], given[i*width:])
		}
	default:
		d.tuples(dst, width)
	}
}
