// Package nastran writes a mesh as Nastran bulk data: grids, elements and sets, without properties or materials.
package nastran

import (
	"bufio"
	"context"
	"fmt"
	"slices"
	"strings"
	"sync/atomic"

	"github.com/dvb/dvb/exporters/internal/fit"
	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/internal/codec/bulk"
	"github.com/dvb/dvb/internal/codec/deck"
	"github.com/dvb/dvb/internal/codec/stage"
)

// An element is the card of a cell type.
type element struct {
	name string
	// to gives the node of the cell that each grid is.
	to []int
}

// usual gives each type that is written its card.
var usual = func() (elements [256]element) {
	for _, name := range strings.Fields("CROD CTRIA3 CTRIA6 CQUAD4 CQUAD8 CTETRA CPYRAM CPENTA CHEXA") {
		layouts := bulk.Elements[name].Layouts
		for _, l := range layouts[:min(len(layouts), 2)] {
			if elements[l.Type].name == "" {
				elements[l.Type] = element{name, l.To}
			}
		}
	}
	return elements
}()

// Holds reports whether cells of type t are written as they are.
func Holds(t mesh.CellType) bool { return usual[t].name != "" }

type writer struct {
	fit.Notes
	m                 *mesh.Mesh
	pointIDs, cellIDs []int64
	properties, sets  []label
	propertyOf        []int32
	rounded           atomic.Bool
	// names has the name that is written for that of each group.
	names map[string]string
}

// Write adds the deck at path to set, and returns its notes.
func Write(ctx context.Context, set *stage.Set, path string, m *mesh.Mesh) (notes []string, err error) {
	w := &writer{Notes: fit.Notes{Format: "Nastran"}}
	w.m, err = fit.Cells(&w.Notes, m, Holds)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	w.pointIDs = fit.IDs(&w.Notes, "point", w.m.PointIDs, w.m.NumPoints(), highestID)
	w.cellIDs = fit.IDs(&w.Notes, "cell", w.m.CellIDs, w.m.NumCells(), highestID)
	w.divide()
	err = set.Write(path, func(out *bufio.Writer) error { return w.write(ctx, out) })
	w.noteLosses()
	return w.List, err
}

func (w *writer) write(ctx context.Context, out *bufio.Writer) error {
	if _, err := out.Write(w.appendNames([]byte("BEGIN BULK\n"))); err != nil {
		return err
	}
	if err := deck.Rows(ctx, out, w.m.NumPoints(), w.appendGrids); err != nil {
		return err
	}
	if err := deck.Rows(ctx, out, w.m.NumCells(), w.appendElements); err != nil {
		return err
	}
	var rest []byte
	for _, s := range w.sets {
		rest = w.appendSet(rest, s)
	}
	_, err := out.Write(append(rest, "ENDDATA\n"...))
	return err
}

func (w *writer) appendGrids(b []byte, lo, hi int) []byte {
	rounded := false
	for i := lo; i < hi; i++ {
		var exact bool
		b, exact = appendGrid(b, w.pointIDs[i], w.m.Points[3*i:3*i+3])
		rounded = rounded || !exact
	}
	if rounded {
		w.rounded.Store(true)
	}
	return b
}

func (w *writer) appendElements(b []byte, lo, hi int) []byte {
	m := w.m
	// The ids lie scattered. In a loop of their own they are fetched many at a time.
	nodes := m.Nodes[m.Offsets[lo]:m.Offsets[hi]]
	grids := make([]int32, len(nodes))
	for i, node := range nodes {
		grids[i] = int32(w.pointIDs[node])
	}
	var e element
	for c := lo; c < hi; c++ {
		if c == lo || m.Types[c] != m.Types[c-1] || m.Entities != nil && m.Entities[c] != m.Entities[c-1] {
			e = w.elementOf(c)
		}
		b = appendWord(b, e.name)
		b = appendField(b, 0, w.cellIDs[c])
		b = appendField(b, 1, int64(w.propertyOf[c]))
		cell := grids[m.Offsets[c]-m.Offsets[lo]:]
		for k, node := range e.to {
			b = appendField(b, 2+k, int64(cell[node]))
		}
		b = append(b, '\n')
	}
	return b
}

// elementOf returns the card that cell c was read from, if that needs nothing but grids, or else the usual one.
func (w *writer) elementOf(c int) element {
	e := usual[w.m.Types[c]]
	if w.m.Entities == nil {
		return e
	}
	name := w.m.ElementTypes[w.m.Entities[c]]
	own := bulk.Elements[name]
	if own.Plain && slices.ContainsFunc(own.Layouts, func(l bulk.Layout) bool { return l.Type == w.m.Types[c] }) {
		e.name = name
	}
	return e
}

func (w *writer) noteLosses() {
	m := w.m
	if w.rounded.Load() {
		w.Addf("a Nastran field has 16 columns, so coordinates are rounded to between 10 and 15 digits")
	}
	if slices.Contains(m.Types, mesh.Line) {
		w.Addf("lines are written as rods, since a beam needs an orientation")
	}
	if w.hasFacets() {
		w.Addf("cells of lower dimension become shells and rods; before a run, give them properties or remove them")
	}
	if m.Entities != nil && m.ElementTypes == nil {
		w.Addf("Nastran has no entities; they are left out")
	}
	w.Fields("fields", m.PointFields, m.CellFields, m.CornerFields, m.GlobalFields)
}

// hasFacets reports whether there are cells below the top dimension that were not elements in a solver's file.
func (w *writer) hasFacets() bool {
	m, top := w.m, w.m.Dimension()
	for c, t := range m.Types {
		if t.Dimension() < top && (m.Entities == nil || m.ElementTypes[m.Entities[c]] == "") {
			return true
		}
	}
	return false
}
