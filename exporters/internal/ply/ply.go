// Package ply writes the polygons and lines of the Stanford format PLY.
package ply

import (
	"bufio"
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/dvb/dvb/exporters/internal/fit"
	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/internal/codec/deck"
	"github.com/dvb/dvb/internal/codec/stage"
	"github.com/dvb/dvb/internal/codec/submesh"
)

type writer struct {
	fit.Notes
	m        *mesh.Mesh
	ascii    bool
	comments []byte
}

// An element is a table. Each row is of a point or a cell, and has some leading values and then the properties.
type element struct {
	name  string
	items []int32
	// declared has the header's lines for the values that lead appends.
	declared   string
	lead       func(b []byte, item int) []byte
	properties []property
}

// Write adds the surface at path to set, and returns its notes. Of a volume it writes the boundary.
func Write(ctx context.Context, set *stage.Set, path string, m *mesh.Mesh, ascii bool) (notes []string, err error) {
	w := &writer{Notes: fit.Notes{Format: "PLY"}, ascii: ascii}
	w.m, err = fit.Surface(ctx, &w.Notes, m)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	elements := append([]element{w.vertices()}, w.cells()...)
	w.Unnumbered(w.m)
	w.Fields("corner or global fields", w.m.CornerFields, w.m.GlobalFields)
	return w.List, set.Write(path, func(out *bufio.Writer) error { return w.write(ctx, out, elements) })
}

func (w *writer) vertices() element {
	e := element{name: "vertex", declared: "property double x\nproperty double y\nproperty double z\n"}
	for p := range w.m.NumPoints() {
		e.items = append(e.items, int32(p))
	}
	e.lead = func(b []byte, p int) []byte {
		for _, x := range w.m.Points[3*p:][:3] {
			b = w.appendValue(b, double, x)
		}
		return b
	}
	e.properties = w.properties(w.m.PointFields, "x", "y", "z")
	return e
}

// cells returns the faces, and the edges if there are any.
func (w *writer) cells() []element {
	m := w.m
	byDimension := submesh.ByDimension(m)
	if byDimension[0] != nil {
		w.Addf("PLY has no vertex cells; only their points are written")
	}
	counter := uchar
	if slices.ContainsFunc(byDimension[2], func(c int32) bool { return len(m.Cell(int(c))) > math.MaxUint8 }) {
		counter = integer
	}
	nodes := func(b []byte, c int) []byte {
		for _, node := range m.Cell(c) {
			b = w.appendValue(b, integer, float64(node))
		}
		return b
	}
	loop := func(b []byte, c int) []byte { return nodes(w.appendValue(b, counter, float64(len(m.Cell(c)))), c) }
	fields := slices.Concat(m.CellFields, w.groupField())
	properties := w.properties(fields, "vertex_indices", "vertex_index", "vertex1", "vertex2")
	corners := "property list " + counter + " int vertex_indices\n"
	elements := []element{{"face", byDimension[2], corners, loop, properties}}
	if byDimension[1] != nil {
		const ends = "property int vertex1\nproperty int vertex2\n"
		elements = append(elements, element{"edge", byDimension[1], ends, nodes, properties})
	}
	return elements
}

// groupField returns the field that stands for the groups, if there are any, and names its values in comments.
func (w *writer) groupField() []mesh.Field {
	var groups []mesh.Group
	var wishes []int
	var leftOut []string
	for _, g := range w.m.Groups {
		if g.Dimension == 0 || len(g.Cells) == 0 {
			leftOut = append(leftOut, g.Name)
		} else {
			groups, wishes = append(groups, g), append(wishes, g.Tag)
		}
	}
	w.LeaveOut("groups but those of faces and edges", leftOut)
	if groups == nil {
		return nil
	}
	f := mesh.Field{Name: "group", Components: 1, Ints: make([]int64, w.m.NumCells())}
	w.Addf("PLY has no groups, so the property %q has the number of a cell's earliest, and comments name them", f.Name)
	for i, tag := range fit.Tags(wishes, math.MaxInt32) {
		names := deck.Names{Longest: 200, Legal: func(r rune) bool { return ' ' <= r && r <= '~' }}
		name := w.Renamed("group", groups[i].Name, names.Fit(withoutKeyword.Replace(groups[i].Name)))
		w.comments = fmt.Appendf(w.comments, "comment group %d %s\n", tag, name)
		for _, c := range groups[i].Cells {
			if f.Ints[c] == 0 {
				f.Ints[c] = int64(tag)
			}
		}
	}
	return []mesh.Field{f}
}

func (w *writer) header(elements []element) []byte {
	encoding := "binary_little_endian"
	if w.ascii {
		encoding = "ascii"
	}
	b := fmt.Appendf(nil, "ply\nformat %s 1.0\n%s", encoding, w.comments)
	for _, e := range elements {
		b = fmt.Appendf(b, "element %s %d\n%s", e.name, len(e.items), e.declared)
		for _, p := range e.properties {
			b = fmt.Appendf(b, "property %s %s\n", p.kind, p.name)
		}
	}
	return append(b, "end_header\n"...)
}

func (w *writer) write(ctx context.Context, out *bufio.Writer, elements []element) error {
	_, err := out.Write(w.header(elements))
	for i := 0; i < len(elements) && err == nil; i++ {
		e := &elements[i]
		err = deck.Rows(ctx, out, len(e.items), func(b []byte, lo, hi int) []byte {
			for _, item := range e.items[lo:hi] {
				b = w.appendRow(b, e, int(item))
			}
			return b
		})
	}
	return err
}

func (w *writer) appendRow(b []byte, e *element, item int) []byte {
	b = e.lead(b, item)
	for _, p := range e.properties {
		b = w.appendValue(b, p.kind, p.scale*p.field.At(item, p.component))
	}
	if w.ascii {
		b[len(b)-1] = '\n'
	}
	return b
}
