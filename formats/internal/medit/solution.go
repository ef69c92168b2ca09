package medit

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"regexp"
	"strconv"
	"strings"

	"github.com/dvb/dvb/formats/internal/assemble"
	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/internal/codec/gmf"
	"github.com/dvb/dvb/internal/codec/text"
	"github.com/dvb/dvb/internal/limits"
)

const maxTables = 1024

// A solution is the SolAt sections of a file.
type solution struct{ tables []table }

// A table has a row of values for each vertex, or for each cell of a shape.
type table struct {
	name  string
	shape mesh.CellType
	// columns has the fields that lie side by side in a row, without their values. width is their components together.
	columns     []mesh.Field
	rows, width int
	values      []float64
}

func (s *solution) handlers(d *decoder) []handler {
	handlers := []handler{{gmf.SolAtVertices, func() { s.readTable(d, gmf.SolAtVertices.Name, mesh.Vertex) }}}
	for _, section := range gmf.Sections {
		if section.Type.Order() == 1 {
			handlers = append(handlers, handler{section.Sol, func() { s.readTable(d, section.Sol.Name, section.Type) }})
		}
	}
	return handlers
}

// readTable reads the number of rows, the number of fields, the kind of each, and the rows.
func (s *solution) readTable(d *decoder, name string, shape mesh.CellType) {
	t := table{name: name, shape: shape, rows: d.count("rows", 1, 0)}
	fields := d.small()
	d.Check(limits.AtMost("fields", fields, limits.MaxComponents))
	for i := int64(0); i < fields && d.Err() == nil; i++ {
		kind := d.small()
		if kind < gmf.Scalar || kind > gmf.Matrix {
			d.Check(fmt.Errorf("a field of %s has the type %d, not one of 1 to 4", name, kind))
			return
		}
		f := mesh.Field{Name: "sol", Components: gmf.Width(int(kind), d.dimension)}
		if fields > 1 {
			f.Name = fmt.Sprint("sol_", i+1)
		}
		switch kind {
		case gmf.Matrix:
			f.Kind = mesh.Matrix
		case gmf.Symmetric:
			f.Labels = gmf.SymmetricLabels[:f.Components:f.Components]
		}
		t.columns, t.width = append(t.columns, f), t.width+f.Components
	}
	if t.rows == 0 || t.width == 0 || !d.Check(limits.Fits("rows", t.rows, d.rowSize(t.width, 0), d.Remaining())) {
		return
	}
	t.values = make([]float64, t.rows*t.width)
	d.rows(t.rows, t.width, 0, func(s *text.Scanner, lo, hi int) { d.reals(s, t.values[lo*t.width:hi*t.width]) })
	s.tables = append(s.tables, t)
	d.Check(limits.AtMost("SolAt sections", len(s.tables), maxTables))
}

// readSolution adds the fields of a .sol or .solb file, or none if it fails.
func (r *reader) readSolution(ctx context.Context, data []byte) error {
	d, err := newDecoder(ctx, data)
	if err != nil {
		return err
	}
	var s solution
	if err := d.run(s.handlers(d)); err != nil {
		return err
	}
	if err := r.addFields(&s, d.tail); err != nil {
		return err
	}
	if d.skipped != nil {
		assemble.Notef(&r.Mesh, "these sections of the solution are not read: %s", strings.Join(d.skipped, ", "))
	}
	if !d.ended {
		assemble.Notef(&r.Mesh, "the solution has no End, so it may be cut short")
	}
	return nil
}

// addFields cuts the tables into fields. tail has any comments that name them.
func (r *reader) addFields(s *solution, tail []byte) error {
	var onPoints, onCells []assemble.Patch
	pointNames, cellNames := namedFields(tail, "point"), namedFields(tail, "cell")
	for _, t := range s.tables {
		patches, names, count := &onPoints, pointNames, r.NumPoints()
		var rows []int32
		if t.shape != mesh.Vertex {
			rows = r.ofShape(t.shape)
			patches, names, count = &onCells, cellNames, len(rows)
		}
		if t.rows != count {
			return fmt.Errorf("%s has %d rows, where the mesh needs %d", t.name, t.rows, count)
		}
		for _, f := range t.fields(names) {
			*patches = append(*patches, assemble.Patch{Field: f, Rows: rows})
		}
	}
	pointFields, pointErr := assemble.Fields(r.NumPoints(), onPoints)
	cellFields, cellErr := assemble.Fields(r.NumCells(), onCells)
	if err := errors.Join(pointErr, cellErr); err != nil {
		return err
	}
	r.PointFields, r.CellFields = append(r.PointFields, pointFields...), append(r.CellFields, cellFields...)
	return nil
}

var fieldComment = regexp.MustCompile(`(?m)^\s*` + gmf.FieldComment + ` (point|cell) ([1-9]\d{0,4}) "(.*)"`)

func namedFields(tail []byte, on string) (fields []mesh.Field) {
	for _, match := range fieldComment.FindAllSubmatch(tail, -1) {
		if string(match[1]) == on {
			components, _ := strconv.Atoi(string(match[2]))
			fields = append(fields, mesh.Field{Name: cmp.Or(string(match[3]), "sol"), Components: components})
		}
	}
	return fields
}

// fields returns the named fields if they make up a row, and otherwise the table's own.
func (t *table) fields(named []mesh.Field) (fields []mesh.Field) {
	width := 0
	for _, f := range named {
		width += f.Components
	}
	if width != t.width {
		named = t.columns
	}
	own, at := map[int]mesh.Field{}, 0
	for _, f := range t.columns {
		own[at] = f
		at += f.Components
	}
	at = 0
	for _, f := range named {
		if own[at].Components == f.Components {
			f.Labels, f.Kind = own[at].Labels, own[at].Kind
		}
		f.Values = make([]float64, 0, t.rows*f.Components)
		for i := range t.rows {
			f.Values = append(f.Values, t.values[i*t.width+at:][:f.Components]...)
		}
		fields = append(fields, f)
		at += f.Components
	}
	return fields
}
