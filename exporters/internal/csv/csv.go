// Package csv writes a mesh as a table, with a line for each node or for each cell.
package csv

import (
	"bufio"
	"context"
	"fmt"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/internal/codec/stage"
	"github.com/dvb/dvb/internal/codec/table"
	"github.com/dvb/dvb/internal/linalg/vec"
)

// Write writes a line for each node at each step: the time if there is one, the id, the place and the fields.
// It writes the cells instead if the file's name ends in cells.csv, or if only they have fields.
func Write(ctx context.Context, set *stage.Set, path string, s *mesh.Series) (notes []string, err error) {
	err = set.Write(path, func(w *bufio.Writer) error {
		var header []string
		ofCells := strings.HasSuffix(strings.ToLower(filepath.Base(path)), "cells.csv")
		for step := range s.Len() {
			m, err := s.Step(step)
			if err != nil {
				return err
			}
			if step == 0 {
				ofCells = ofCells || len(m.PointFields) == 0 && len(m.CellFields) > 0
				notes = omissions(m, ofCells)
			}
			t := sheet{m: m, ofCells: ofCells}
			if s.Times != nil {
				t.time = s.Times[step : step+1]
			}
			if step == 0 {
				header = t.header()
				err = table.WriteHeader(w, header)
			} else if !slices.Equal(header, t.header()) {
				err = fmt.Errorf("step %d has other fields than the first; Options.Step writes one step", step)
			}
			if err != nil {
				return err
			}
			if err := table.WriteLines(ctx, w, t.len(), t.appendLine); err != nil {
				return err
			}
		}
		return nil
	})
	return notes, err
}

// omissions tells of the fields that the table has no lines for.
func omissions(m *mesh.Mesh, ofCells bool) (notes []string) {
	tell := func(fields []mesh.Field, remedy string) {
		var names []string
		for _, f := range fields {
			names = append(names, strconv.Quote(f.Name))
		}
		if names != nil {
			notes = append(notes, "the table leaves out "+strings.Join(names, ", ")+remedy)
		}
	}
	if ofCells {
		tell(m.PointFields, " on the points; a derived field cell(f) has the mean of f on each cell")
	} else {
		tell(m.CellFields, " on the cells; a file whose name ends in cells.csv has a line for each cell")
	}
	tell(m.CornerFields, " on the corners of cells; a derived field point(f) or cell(f) has a place in it")
	return notes
}

// A sheet is the lines of one step. time has one entry or none.
type sheet struct {
	m       *mesh.Mesh
	ofCells bool
	time    []float64
}

func (t *sheet) len() int {
	if t.ofCells {
		return t.m.NumCells()
	}
	return t.m.NumPoints()
}

func (t *sheet) columns() (ids []int64, fields []mesh.Field) {
	if t.ofCells {
		return t.m.CellIDs, t.m.CellFields
	}
	return t.m.PointIDs, t.m.PointFields
}

func (t *sheet) header() []string {
	names := []string{"time", "id", "x", "y", "z"}[1-len(t.time):]
	_, fields := t.columns()
	for _, f := range fields {
		for j := range f.Components {
			switch {
			case f.Components == 1:
				names = append(names, f.Name)
			case j < len(f.Labels) && f.Labels[j] != "":
				names = append(names, f.Name+"["+f.Labels[j]+"]")
			default:
				names = append(names, f.Name+"["+strconv.Itoa(j)+"]")
			}
		}
	}
	return names
}

func (t *sheet) appendLine(text []byte, i int) []byte {
	ids, fields := t.columns()
	id, x := int64(i), t.place(i)
	if ids != nil {
		id = ids[i]
	}
	text = table.AppendNumbers(table.AppendInt(table.AppendNumbers(text, t.time...), id), x[:]...)
	for k := range fields {
		f := &fields[k]
		for j := i * f.Components; j < (i+1)*f.Components; j++ {
			switch {
			case f.Ints == nil:
				text = table.AppendNumbers(text, f.Values[j])
			case f.Type == "UInt64":
				text = append(strconv.AppendUint(text, uint64(f.Ints[j]), 10), ',')
			default:
				text = table.AppendInt(text, f.Ints[j])
			}
		}
	}
	return text
}

// place returns a node, or the mean of a cell's distinct corners.
func (t *sheet) place(i int) vec.Point {
	if !t.ofCells {
		return vec.Point(t.m.Points[3*i:])
	}
	nodes, corners := t.m.Cell(i), make([]vec.Point, 0, 8)
	if kind := t.m.Types[i]; kind.Order() > 1 {
		nodes = nodes[:kind.Linear().NumNodes()]
	}
	for a, p := range nodes {
		if !slices.Contains(nodes[:a], p) {
			corners = append(corners, vec.Point(t.m.Points[3*int(p):]))
		}
	}
	return vec.Mean(corners)
}
