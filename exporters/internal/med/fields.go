package med

import (
	"math"
	"slices"
	"strings"
	"unicode"

	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/internal/codec/deck"
	"github.com/dvb/dvb/internal/codec/fields"
)

// MED's numbers for the types of value.
const float64Type, int32Type, int64Type = 6, 24, 26

// An identity tells which fields of different steps are the same. repeat counts the like fields before it in its step.
type identity struct {
	on, name                      string
	components, valueType, repeat int
}

// fieldNames has the group of each field so far.
type fieldNames struct {
	deck.Names
	paths map[identity]string
	// inStep counts the fields of the present step.
	inStep map[identity]int
}

func valueType(f *mesh.Field) int {
	switch {
	case f.Ints == nil:
		return float64Type
	case slices.ContainsFunc(f.Ints, func(n int64) bool { return n != int64(int32(n)) }):
		return int64Type
	}
	return int32Type
}

// A support is where some values of a field lie: on the points, on the cells of a type, or on their nodes.
type support struct {
	name string
	// rows has the field's tuples, or is nil for all. Each of count items has as many.
	rows  []int32
	count int
}

func (w *writer) writeFields(m *mesh.Mesh, at moment) {
	w.fields.inStep = map[identity]int{}
	var cells, corners []support
	for _, b := range w.blocks {
		cells = append(cells, support{"MAI." + b.Name, b.cells, len(b.cells)})
		switch {
		case len(m.CornerFields) == 0:
		case b.Cell.NumNodes() == 0:
			w.Addf("MED has no corner fields on a %v; those values are left out", b.Cell)
		default:
			corners = append(corners, support{"NOE." + b.Name, w.corners(b), len(b.cells)})
		}
	}
	for i := range m.PointFields {
		w.writeField("point", &m.PointFields[i], at, []support{{"NOE", nil, m.NumPoints()}})
	}
	for i := range m.CellFields {
		w.writeField("cell", &m.CellFields[i], at, cells)
	}
	for i := range m.CornerFields {
		w.writeField("corner", &m.CornerFields[i], at, corners)
	}
	w.Fields("global fields", m.GlobalFields)
}

// corners lists the entries of Nodes for a block, in MED's order.
func (w *writer) corners(b block) (rows []int32) {
	for _, c := range b.cells {
		for k := range b.Cell.NumNodes() {
			rows = append(rows, w.m.Offsets[c]+int32(b.Place(k)))
		}
	}
	return rows
}

// writeField leaves out a support on which the field has no value at all.
func (w *writer) writeField(on string, f *mesh.Field, at moment, supports []support) {
	if f.Type == "UInt64" && slices.ContainsFunc(f.Ints, func(n int64) bool { return n < 0 }) {
		w.Addf("MED has no integers as large as those of the field %q, which is rounded to reals", f.Name)
		reals := *f
		reals.Ints, reals.Type = nil, ""
		for _, n := range f.Ints {
			reals.Values = append(reals.Values, float64(uint64(n)))
		}
		f = &reals
	}
	kind, step := valueType(f), ""
	for _, s := range supports {
		data, n := valuesOn(f, kind, s.rows)
		if n == 0 {
			continue
		}
		if step == "" {
			step = w.declare(on, f, kind) + "/" + at.link()
			w.group(step, "NDT", at.step, "NOR", none, "PDT", at.time, "RDT", none, "ROR", none)
		}
		w.group(step+"/"+s.name, "GAU", "", "PFL", noProfile)
		values := step + "/" + s.name + "/" + noProfile
		w.group(values, "GAU", "", "NBR", s.count, "NGA", n/f.Components/s.count)
		w.Dataset(values+"/CO", data)
	}
	if step == "" {
		w.Addf("the %s field %q has no values at some step, and is left out there", on, f.Name)
	}
}

// valuesOn returns some tuples as MED stores them, and the number of values. That is 0 if all are NaN.
func valuesOn(f *mesh.Field, kind int, rows []int32) (data any, n int) {
	if kind == float64Type {
		values := byComponent(f.Values, f.Components, rows)
		if !slices.ContainsFunc(values, func(x float64) bool { return !math.IsNaN(x) }) {
			return nil, 0
		}
		return values, len(values)
	}
	values := byComponent(f.Ints, f.Components, rows)
	if kind == int32Type {
		return narrow(values), len(values)
	}
	return values, len(values)
}

// declare returns the path of a field's group, which it makes when the field first appears.
func (w *writer) declare(on string, f *mesh.Field, kind int) string {
	names := &w.fields
	if names.paths == nil {
		names.paths = map[identity]string{}
		names.Longest, names.Legal = fieldWidth, func(r rune) bool { return unicode.IsGraphic(r) && r != '/' }
	}
	id := identity{on: on, name: f.Name, components: f.Components, valueType: kind}
	names.inStep[id]++
	id.repeat = names.inStep[id]
	if path, known := names.paths[id]; known {
		return path
	}
	name := strings.TrimRight(f.Name, " ")
	if strings.Trim(name, ".") == "" { // HDF5 takes dots for a path.
		name = "_" + name
	}
	path := "/CHA/" + w.Renamed("field", f.Name, names.Fit(name))
	names.paths[id] = path
	labels := make([]string, f.Components)
	fitting := deck.Names{Longest: labelWidth, Legal: unicode.IsGraphic}
	for j, label := range fields.Labels(*f) {
		labels[j] = w.Renamed("component", label, fitting.Fit(label))
	}
	w.group(path, "MAI", meshName, "TYP", kind, "NCO", f.Components,
		"NOM", padded(labels...), "UNI", padded(make([]string, f.Components)...), "UNT", "")
	return path
}
