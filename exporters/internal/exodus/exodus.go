// Package exodus writes Exodus II as classic NetCDF with 64-bit offsets, which needs no library.
package exodus

import (
	"bufio"
	"context"
	"fmt"
	"math"
	"path/filepath"
	"slices"
	"strconv"
	"unicode"

	"github.com/dvb/dvb/exporters/internal/fit"
	"github.com/dvb/dvb/exporters/internal/model"
	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/internal/codec/deck"
	"github.com/dvb/dvb/internal/codec/exo"
	"github.com/dvb/dvb/internal/codec/netcdf"
	"github.com/dvb/dvb/internal/codec/stage"
	"github.com/dvb/dvb/internal/huge"
)

type writer struct {
	*model.Model
	plan  netcdf.Plan
	notes fit.Notes
	steps steps
	// axes is the number of coordinates.
	axes int
	// time, nodes, allBlocks and allSideSets are the dimensions that the variables of results use.
	time, nodes, allBlocks, allSideSets netcdf.Dimension

	blocks []block
	// number gives each cell that is an element its place in the file, from 1.
	number []int32
	// sides has the dimension of each side set.
	sides []netcdf.Dimension
	// wideMaps tells that some ids need 64 bits.
	wideMaps bool
	// tables are the lists of names, which wait until the longest name is known.
	tables []nameTable
	// records gives the values of each variable of a step, in order.
	records []func(*frame) []float64
}

// Write adds the file path, which holds every step of s, to the set. Where the cells change, it goes on in
// path-s002 and so on. The notes name what it cannot hold.
func Write(ctx context.Context, set *stage.Set, path string, s *mesh.Series) (notes []string, err error) {
	files := 0
	for start := 0; start < s.Len(); files++ {
		w := &writer{notes: fit.Notes{Format: "Exodus"}}
		w.steps = steps{ctx: ctx, Series: s, start: start, count: s.Len() - start, counted: !increasing(s.Times)}
		name := path
		if files > 0 {
			name = exo.Continuations(path, files+1)[0]
		}
		if err := w.write(set, name); err != nil {
			return nil, err
		}
		start, notes = start+w.steps.count, append(notes, w.notes.List...)
	}
	if files > 1 {
		notes = append(notes, fmt.Sprintf("an Exodus file holds one mesh, so the series goes on as far as %s",
			exo.Continuations(filepath.Base(path), files)[0]))
	}
	// What an earlier output went on in would be read as a part of this one.
	for k, found := 2, true; found || k <= files+1; k++ {
		found = false
		for i, name := range exo.Continuations(path, k) {
			if (i > 0 || k > files) && set.Remove(name) {
				found, notes = true, append(notes, name+" belonged to an earlier output, and is removed")
			}
		}
	}
	return notes, nil
}

// write adds one file, with as many steps as have the same mesh.
func (w *writer) write(set *stage.Set, path string) (err error) {
	if w.steps.first, err = w.steps.Step(w.steps.start); err != nil {
		return err
	}
	if w.steps.fitted, err = fit.Cells(&w.notes, w.steps.first, Holds); err != nil {
		return fmt.Errorf("%s: %w", path, err)
	}
	w.Model = model.New(&w.notes, w.steps.fitted, nil)
	w.time = w.plan.Dimension("time_step", 0)
	w.addNodes()
	w.addElementSets(w.addBlocks())
	w.addSideSets()
	w.addNodeSets()
	records, err := w.addResults()
	if err != nil {
		return err
	}
	w.addNames()
	return set.Write(path, func(out *bufio.Writer) error { return w.plan.Write(out, records, w.writeStep) })
}

// Holds reports whether Exodus has elements of a type.
func Holds(t mesh.CellType) bool { return exo.Order(t) != nil }

// numbered returns the name of the variable or dimension that belongs to item i, counted from 0.
func numbered(stem string, i int) string { return stem + strconv.Itoa(i+1) }

func (w *writer) add(name string, values any, dimensions ...netcdf.Dimension) {
	w.plan.Variable(name, values, dimensions)
}

func (w *writer) addNodes() {
	w.axes = 3
	if w.Plane {
		w.axes = 2
	}
	onAxis := w.Plane && w.Dimension() == 1
	for i := 1; i < len(w.Points) && onAxis; i += 3 {
		onAxis = w.Points[i] == 0
	}
	if onAxis {
		w.axes = 1
	}
	names := []string{"x", "y", "z"}[:w.axes]
	w.tables = append(w.tables, nameTable{"coor_names", w.plan.Dimension("num_dim", w.axes), names})
	if w.NumPoints() == 0 {
		return
	}
	w.nodes = w.plan.Dimension("num_nodes", w.NumPoints())
	for axis, name := range names {
		column := huge.Make[float64](w.NumPoints())
		for i := range column {
			column[i] = w.Points[3*i+axis]
		}
		w.add("coord"+name, column, w.nodes)
	}
	if w.PointIDs != nil {
		w.addMap("node_num_map", fit.IDs(&w.notes, "point", w.PointIDs, w.NumPoints(), math.MaxInt64), w.nodes)
	}
}

// addMap adds ids, in 32 bits if they fit.
func (w *writer) addMap(name string, ids []int64, d netcdf.Dimension) {
	if slices.Max(ids) > math.MaxInt32 {
		w.add(name, ids, d)
		w.wideMaps = true
		return
	}
	narrow := huge.Make[int32](len(ids))
	for i, id := range ids {
		narrow[i] = int32(id)
	}
	w.add(name, narrow, d)
}

// A nameTable is a variable with a name in each row.
type nameTable struct {
	variable string
	rows     netcdf.Dimension
	names    []string
}

// newNames hands out names for one kind of thing. Readers of Exodus ignore case.
func newNames() *deck.Names {
	return &deck.Names{Longest: 255, FoldCase: true, Legal: unicode.IsPrint}
}

// addNames adds the tables of names, and the attributes of the file.
func (w *writer) addNames() {
	longest := 32
	for _, table := range w.tables {
		for _, name := range table.names {
			longest = max(longest, len(name))
		}
	}
	w.plan.Dimension("len_string", 33)
	w.plan.Dimension("len_line", 81)
	w.plan.Dimension("four", 4)
	letters := w.plan.Dimension("len_name", longest+1)
	for _, table := range w.tables {
		rows := make([]byte, len(table.names)*(longest+1))
		for i, name := range table.names {
			copy(rows[i*(longest+1):], name)
		}
		w.add(table.variable, rows, table.rows, letters)
	}
	// This bit of int64_status tells that the maps of ids have 64 bits.
	const wideMaps = 0x400
	status := int32(0)
	if w.wideMaps {
		status = wideMaps
	}
	w.plan.Attributes = []netcdf.Attribute{
		{Name: "api_version", Values: []float32{8.03}},
		{Name: "version", Values: []float32{8.03}},
		{Name: "floating_point_word_size", Values: []int32{8}},
		{Name: "file_size", Values: []int32{1}}, // Each coordinate and each nodal variable is an array of its own.
		{Name: "maximum_name_length", Values: []int32{int32(longest)}},
		{Name: "int64_status", Values: []int32{status}},
		{Name: "title", Values: "written by dvb"},
	}
}
