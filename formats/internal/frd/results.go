package frd

import (
	"bytes"
	"fmt"
	"math"
	"slices"

	"github.com/dvb/dvb/formats/internal/assemble"
	"github.com/dvb/dvb/formats/internal/source"
	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/internal/codec/deck"
	"github.com/dvb/dvb/internal/codec/text"
	"github.com/dvb/dvb/internal/limits"
)

// A result is a block of values at nodes, which has yet to be read.
type result struct {
	table
	name   string
	labels []string
	kind   mesh.Kind
}

// findResult reads the lines that describe a block of results, and passes over its records.
func (r *reader) findResult(opening []byte) {
	time, ok := text.ParseFloat([]byte(columns(opening, 12, 24)))
	if !ok || !(math.Abs(time) <= math.MaxFloat64) {
		r.Pos--
		r.Expected("a time in columns 13 to 24", opening)
		return
	}
	now, l := stepID{time, columns(opening, 58, 63), r.mode}, r.layout(opening)
	r.reading = now
	head := r.keyed(" -4")
	res := result{name: columns(head, 5, 13)}
	res.labels, res.kind = r.readLabels(whole(head, 13, 18))
	res.table = r.table(l, whole(opening, 24, 36), len(res.labels))
	r.mode = 0
	if r.Err() != nil {
		return
	}
	// A result that depends on the material has several values at a node.
	if whole(head, 18, 23) > 1 || len(res.labels) == 0 {
		assemble.Notef(r.m, "results that are not one value at each node are left out")
		return
	}
	if len(r.steps) == 0 || r.steps[len(r.steps)-1].stepID != now {
		r.steps = append(r.steps, step{stepID: now, procedure: whole(opening, 56, 58), card: r.card})
	}
	last := &r.steps[len(r.steps)-1]
	last.results = append(last.results, res)
}

// keyed returns the next line, which must start with a key.
func (r *reader) keyed(key string) []byte {
	start := r.Pos
	line := r.line()
	if !bytes.HasPrefix(line, []byte(key)) {
		r.Pos = start
		r.Expected("a line that starts with"+key, line)
	}
	return line
}

// readLabels returns the names of the components that are stored. The others, such as ALL, are for a viewer to compute.
// The kind is empty for a matrix, since CalculiX calls any six numbers one, and only their names tell.
func (r *reader) readLabels(n int) (labels []string, kind mesh.Kind) {
	const computed, scalar, vector = 1, 1, 2
	r.Check(limits.AtMost("components", n, limits.MaxComponents))
	for i := 0; i < n && r.Err() == nil; i++ {
		line := r.keyed(" -5")
		if whole(line, 33, 38) != computed {
			labels = append(labels, columns(line, 5, 13))
			kind = map[int]mesh.Kind{scalar: mesh.List, vector: mesh.Vector}[whole(line, 18, 23)]
		}
	}
	for bytes.HasPrefix(r.Data[r.Pos:], []byte(" -6")) {
		r.line()
	}
	if kind == mesh.Vector && len(labels) > 3 {
		kind = mesh.List
	}
	return labels, kind
}

// load returns the mesh with the results of a step. They are NaN at the nodes that a block leaves out.
func (r *reader) load(data []byte, s step, unwanted source.Unwanted) (*mesh.Mesh, error) {
	m := *r.m
	m.Notes = slices.Clip(m.Notes)
	names, made := deck.Names{Legal: func(rune) bool { return true }}, int64(0)
	for _, res := range s.results {
		name := names.Fit(res.name)
		if unwanted.Has(name) {
			continue
		}
		made += 8 * int64(res.width) * int64(m.NumPoints())
		if err := limits.AtMost("bytes of results", made, limits.FileExpanded(len(data))); err != nil {
			return nil, err
		}
		pieces, err := res.read(r.ctx, data)
		if err != nil {
			return nil, fmt.Errorf("%s: %w", res.name, err)
		}
		f := mesh.Field{Name: name, Components: res.width}
		if res.width > 1 {
			f.Labels, f.Kind = res.labels, res.kind
		}
		if strays := r.spread(&f, pieces); strays > 0 {
			assemble.Notef(&m, "%s has values at %d nodes that are not in the file; they are left out", f.Name, strays)
		}
		m.PointFields = append(m.PointFields, f)
	}
	if s.mode != 0 {
		m.GlobalFields = []mesh.Field{{Name: "MODE", Components: 1, Ints: []int64{int64(s.mode)}}}
	}
	return &m, nil
}

// spread gives a field its values, and counts the rows that belong to no node.
func (r *reader) spread(f *mesh.Field, pieces []rows) (strays int) {
	width := f.Components
	f.Values = slices.Repeat([]float64{math.NaN()}, width*r.m.NumPoints())
	for _, p := range pieces {
		for i, id := range p.ids {
			point := int(r.points.Find(id))
			if point < 0 {
				strays++
				continue
			}
			copy(f.Values[width*point:], p.values[width*i:][:width])
		}
	}
	return strays
}
