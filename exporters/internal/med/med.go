// Package med writes the MED format of Salome and Code_Aster, in version 3.3, which every later library reads.
package med

import (
	"context"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/dvb/dvb/exporters/internal/fit"
	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/internal/codec/hdf5"
	"github.com/dvb/dvb/internal/codec/medcell"
	"github.com/dvb/dvb/internal/codec/stage"
)

const (
	meshName  = "mesh"
	noProfile = "MED_NO_PROFILE_INTERNAL"
	// none is the number of the step, or of the iteration, of what has none.
	none = -1
	// The room for the name of a component, of a field and of a group.
	labelWidth, fieldWidth, groupWidth = 16, 64, 80
)

type writer struct {
	fit.Notes
	*hdf5.Writer
	m      *mesh.Mesh
	blocks []block
	fields fieldNames
}

// A block is the cells of one type.
type block struct {
	medcell.Type
	cells []int32
}

func typeOf(t mesh.CellType) (medcell.Type, bool) {
	i := slices.IndexFunc(medcell.Types, func(k medcell.Type) bool {
		return k.Cell == t && k.Name != medcell.HexagonalPrism
	})
	return medcell.Types[max(i, 0)], i >= 0
}

// Holds reports whether cells of type t are written as they are.
func Holds(t mesh.CellType) bool {
	_, ok := typeOf(t)
	return ok
}

// Write adds the file at path to set, with the fields of every step, and returns its notes.
func Write(ctx context.Context, set *stage.Set, path string, s *mesh.Series) (notes []string, err error) {
	w := &writer{Notes: fit.Notes{Format: "MED"}}
	var failure error
	err = hdf5.Stage(ctx, set, path, func(h *hdf5.Writer) {
		w.Writer = h
		failure = w.writeSteps(path, s)
	})
	if failure != nil {
		return nil, failure
	}
	return w.List, err
}

func (w *writer) writeSteps(path string, s *mesh.Series) error {
	for i := 0; i < s.Len() && w.Err() == nil; i++ {
		m, err := s.Step(i)
		if err != nil {
			return err
		}
		m, err = fit.Cells(&w.Notes, m, Holds)
		if err != nil {
			return fmt.Errorf("%s: %w", path, err)
		}
		if i == 0 {
			w.writeMesh(m)
		} else if !sameShape(m, w.m) {
			w.Addf("the mesh changes at step %d, so only earlier steps are written; .pvd and .xdmf keep them all", i)
			break
		}
		at := moment{step: none}
		if s.Times != nil {
			at = moment{i + 1, s.Times[i]}
		}
		w.writeFields(m, at)
	}
	return nil
}

func sameShape(a, b *mesh.Mesh) bool {
	return slices.Equal(a.Points, b.Points) && slices.Equal(a.Types, b.Types) &&
		slices.Equal(a.Offsets, b.Offsets) && slices.Equal(a.Nodes, b.Nodes)
}

// describe gives the group or the dataset at a path attributes: a name, its value, and so on.
func (w *writer) describe(at string, attributes ...any) {
	for pair := range slices.Chunk(attributes, 2) {
		value := pair[1]
		switch v := value.(type) {
		case int:
			value = int32(v)
		case string:
			value = hdf5.Fixed(v)
		}
		w.Attribute(at, fmt.Sprint(pair[0]), value)
	}
}

func (w *writer) group(at string, attributes ...any) {
	w.Group(at)
	w.describe(at, attributes...)
}

// table writes an array of the mesh, which is about count items.
func (w *writer) table(at string, data any, count int) {
	w.Dataset(at, data)
	w.describe(at, "CGT", 1, "NBR", count)
}

// padded joins names that each fill the room of a component's.
func padded(names ...string) string {
	var b strings.Builder
	for _, name := range names {
		b.WriteString(name + strings.Repeat(" ", labelWidth-len(name)))
	}
	return b.String()
}

// A moment is a step with its time.
type moment struct {
	step int
	time float64
}

// link is the name of the group for a moment.
func (at moment) link() string { return fmt.Sprintf("%020d%020d", at.step, none) }

func (w *writer) writeMesh(m *mesh.Mesh) {
	w.m = m
	for t, cells := range fit.ByType(m) {
		if cells != nil {
			k, _ := typeOf(mesh.CellType(t))
			w.blocks = append(w.blocks, block{k, cells})
		}
	}
	axes := []string{"X", "Y", "Z"}
	if fit.Flat(m) {
		axes = axes[:2]
	}
	w.group("/INFOS_GENERALES", "MAJ", 3, "MIN", 3, "REL", 0)
	root := "/ENS_MAA/" + meshName
	w.group(root, "DES", "", "DIM", max(m.Dimension(), 0), "ESP", len(axes), "NOM", padded(axes...),
		"UNI", padded(make([]string, len(axes))...), "UNT", "", "REP", 0, "SRT", 0, "TYP", 0, "NXT", none, "NXI", none)
	state := root + "/" + moment{step: none}.link()
	w.group(state, "CGT", 1, "NDT", none, "NOR", none, "PDT", 0.0, "NXT", none, "NXI", none, "PVT", none, "PVI", none)
	pointFamilies, cellFamilies := w.writeFamilies()

	at, n := state+"/NOE", m.NumPoints()
	w.group(at, "CGT", 1, "CGS", 1, "PFL", noProfile)
	w.table(at+"/COO", byComponent(m.Points, 3, nil)[:len(axes)*n], n)
	w.table(at+"/FAM", pointFamilies, n)
	if m.PointIDs != nil {
		w.table(at+"/NUM", w.numbers("point", m.PointIDs), n)
	}
	w.writeCells(state+"/MAI", cellFamilies)
}

func (w *writer) numbers(kind string, ids []int64) []int32 {
	return narrow(fit.IDs(&w.Notes, kind, ids, len(ids), math.MaxInt32))
}

func narrow(wide []int64) []int32 {
	out := make([]int32, len(wide))
	for i, n := range wide {
		out[i] = int32(n)
	}
	return out
}

// byComponent returns the given rows of a table, or all if they are nil, with all of one column before the next.
func byComponent[T any](table []T, width int, rows []int32) []T {
	n := len(rows)
	if rows == nil {
		n = len(table) / width
	}
	out := make([]T, n*width)
	for i := range n {
		row := i
		if rows != nil {
			row = int(rows[i])
		}
		for j, value := range table[row*width:][:width] {
			out[j*n+i] = value
		}
	}
	return out
}
