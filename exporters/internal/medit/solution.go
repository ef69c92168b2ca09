package medit

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/internal/codec/deck"
	"github.com/dvb/dvb/internal/codec/fields"
	"github.com/dvb/dvb/internal/codec/gmf"
)

// A column is one component of a field.
type column struct {
	field     *mesh.Field
	component int
}

// A layout is the fields of a SolAt section: its header, and what each row holds.
type layout struct {
	header  []int64
	columns []column
}

// solution returns the file of the point and cell fields.
func (w *writer) solution() *file {
	f := &file{encoding: w.encoding, dimension: w.dimension}
	if len(w.m.PointFields) > 0 {
		l := w.lay(f, "point", w.m.PointFields)
		f.sections = append(f.sections, w.table(gmf.SolAtVertices, l, w.m.NumPoints(), func(i int) int { return i }))
	}
	l := w.lay(f, "cell", w.m.CellFields)
	cells := map[gmf.Keyword][]int32{}
	for _, s := range gmf.Sections {
		if l.columns != nil {
			cells[s.Sol] = append(cells[s.Sol], w.byType[s.Type]...)
		}
	}
	for _, s := range gmf.Sections {
		rows := cells[s.Sol]
		if s.Type.Order() == 1 && slices.ContainsFunc(rows, l.hasValue) {
			f.sections = append(f.sections, w.table(s.Sol, l, len(rows), func(i int) int { return int(rows[i]) }))
		}
	}
	return f
}

func (l layout) hasValue(item int32) bool {
	return slices.ContainsFunc(l.columns, func(c column) bool {
		return !math.IsNaN(c.field.At(int(item), c.component))
	})
}

func (w *writer) table(k gmf.Keyword, l layout, rows int, item func(i int) int) section {
	row := func(b []byte, i int) []byte {
		for _, c := range l.columns {
			b = w.real(b, c.field.At(item(i), c.component))
		}
		return b
	}
	return section{Keyword: k, rows: rows, header: l.header, reals: len(l.columns), row: row}
}

// lay puts fields side by side, and names them in the comments of f.
func (w *writer) lay(f *file, on string, list []mesh.Field) layout {
	l := layout{header: []int64{0}}
	var names []string
	var taken deck.Names
	for _, given := range list {
		kind, field := w.kindOf(given)
		for component := range field.Components {
			l.columns = append(l.columns, column{&field, component})
		}
		count := field.Components / gmf.Width(kind, w.dimension)
		if count > 1 {
			w.Addf("a Medit solution has no field like %q here, so its %d components are scalars", field.Name, count)
		}
		l.header = append(l.header, slices.Repeat([]int64{int64(kind)}, count)...)
		name := w.legal("field", field.Name, &taken)
		f.comments = fmt.Appendf(f.comments, "%s %s %d \"%s\"\n", gmf.FieldComment, on, field.Components, name)
		names = append(names, fmt.Sprintf("%q", field.Name))
	}
	l.header[0] = int64(len(l.header) - 1)
	if w.binary && names != nil {
		w.Addf("a binary solution has no names; its %s fields are, in order, %s", on, strings.Join(names, ", "))
	}
	return l
}

// kindOf returns the kind of value that a field is, and the field with its components in the order of that kind.
func (w *writer) kindOf(f mesh.Field) (kind int, ordered mesh.Field) {
	m, d := f.Meaning(), w.dimension
	// fits tells that the matrix has no entries beyond the dimension of the file.
	fits := m.Rows <= 3 && (d == 3 || max(m.Entries[2][2], m.Entries[0][2], m.Entries[1][2]) < 0)
	switch {
	case m.Kind == mesh.Vector && f.Components == d:
		return gmf.Vector, f
	case m.Kind == mesh.Matrix && m.Guessed && m.Rows == d:
		return gmf.Matrix, f
	case m.Kind == mesh.Matrix && !m.Guessed && fits && d == 2:
		return gmf.Matrix, fields.Entries(f, []string{"xx", "xy", "yx", "yy"})
	case m.Kind == mesh.Matrix && !m.Guessed && fits:
		return gmf.Matrix, fields.Standard(f)
	case m.Kind == mesh.Symmetric && fits:
		if doubt := fields.Doubt(&f); doubt != "" {
			w.Addf("%s", doubt)
		}
		return gmf.Symmetric, fields.Entries(f, gmf.SymmetricLabels[:gmf.Width(gmf.Symmetric, d)])
	}
	return gmf.Scalar, fields.Standard(f)
}
