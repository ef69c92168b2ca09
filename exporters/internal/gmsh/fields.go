package gmsh

import (
	"cmp"
	"iter"
	"math"
	"slices"

	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/internal/codec/fields"
	"github.com/dvb/dvb/internal/codec/vtkcell"
)

// A row is the tuples [lo, hi) of a field, which belong to the node or element with the tag.
type row struct {
	tag    int64
	lo, hi int
}

func (w *writer) writeFields() {
	nodes := func(yield func(row) bool) {
		for i, tag := range w.nodeTags {
			if w.err != nil || !yield(row{tag, i, i + 1}) {
				return
			}
		}
	}
	elements := func(start func(cell int) int) iter.Seq[row] {
		return func(yield func(row) bool) {
			for e := range w.elements(w.dataCells) {
				if !yield(row{e.tag, start(e.cell), start(e.cell + 1)}) {
					return
				}
			}
		}
	}
	w.writeViews("NodeData", w.m.PointFields, nodes)
	w.writeViews("ElementData", w.m.CellFields, elements(func(c int) int { return c }))
	w.writeViews("ElementNodeData", w.m.CornerFields, elements(func(c int) int { return int(w.m.Offsets[c]) }))
	for _, f := range w.m.GlobalFields {
		w.note("msh has no global fields; %q is left out", f.Name)
	}
}

// writeViews writes each field as a view. It leaves out the rows that are all NaN, which stands for no value.
func (w *writer) writeViews(section string, views []mesh.Field, rows iter.Seq[row]) {
	taken := vtkcell.Names{}
	for _, f := range views {
		f = w.fullTensor(f)
		w.noteLosses(f)
		count := 0
		for r := range rows {
			if given(f, r) {
				count++
			}
		}
		w.section(section, func() {
			// One string, the name; one real, the time; and the integers step, components and count.
			name := w.name("field", cmp.Or(f.Name, "field"), taken)
			w.line("1\n\"%s\"\n1\n0\n3\n0\n%d\n%d", name, f.Components, count)
			for r := range rows {
				if given(f, r) {
					w.writeRow(&f, r, section == "ElementNodeData")
				}
			}
		})
	}
}

// fullTensor gives a vector three components and a matrix nine, by rows, which are the only kinds that Gmsh has.
func (w *writer) fullTensor(f mesh.Field) mesh.Field {
	if !fields.Is(f, mesh.Symmetric) {
		return fields.Standard(f)
	}
	w.note("msh has no symmetric tensors, so %q is written with nine components", f.Name)
	return fields.Entries(f, fields.ByRows)
}

func given(f mesh.Field, r row) bool {
	isNumber := func(x float64) bool { return !math.IsNaN(x) }
	return f.Ints != nil || slices.ContainsFunc(f.Values[r.lo*f.Components:r.hi*f.Components], isNumber)
}

func (w *writer) writeRow(f *mesh.Field, r row, counted bool) {
	w.ints(r.tag)
	if counted {
		w.ints(int64(r.hi - r.lo))
	}
	for i := r.lo; i < r.hi; i++ {
		for j := range f.Components {
			w.floats(f.At(i, j))
		}
	}
	w.end()
}

func (w *writer) noteLosses(f mesh.Field) {
	if fields.LosesLabels(f) {
		w.note("msh has no names for components; those of %q are left out", f.Name)
	}
	if slices.ContainsFunc(f.Ints, func(v int64) bool { return v > 1<<53 || v < -1<<53 }) {
		w.note("msh has real fields only; the integers of %q above 2⁵³ are rounded", f.Name)
	}
}
