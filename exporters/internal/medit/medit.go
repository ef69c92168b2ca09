// Package medit writes the .mesh and .meshb files of Medit, Mmg and FreeFEM, with the fields in a solution beside them.
package medit

import (
	"bufio"
	"context"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/dvb/dvb/exporters/internal/fit"
	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/internal/codec/deck"
	"github.com/dvb/dvb/internal/codec/gmf"
	"github.com/dvb/dvb/internal/codec/stage"
)

// Holds reports whether cells of type t are written as they are.
func Holds(t mesh.CellType) bool {
	return slices.ContainsFunc(gmf.Sections, func(s gmf.Section) bool { return s.Type == t })
}

type writer struct {
	fit.Notes
	file
	m                   *mesh.Mesh
	byType              [256][]int32
	pointRefs, cellRefs []int32
	groupNames          [4]deck.Names
}

// Write adds the mesh at path to set, and NAME.sol or NAME.solb if it has fields. It returns its notes.
func Write(ctx context.Context, set *stage.Set, path string, m *mesh.Mesh, binary bool) (notes []string, err error) {
	w := &writer{Notes: fit.Notes{Format: "Medit"}, file: file{encoding: encoding{binary}, dimension: 3}}
	w.m, err = fit.Cells(&w.Notes, m, Holds)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	w.byType = fit.ByType(w.m)
	if fit.Flat(w.m) {
		w.dimension = 2
	}
	lists := w.assignReferences()
	w.sections = slices.Concat([]section{w.vertices()}, w.cells(), lists)
	if m.PointIDs != nil || m.CellIDs != nil {
		w.Addf("Medit has no ids; points are numbered in their order, and cells in theirs within each type")
	}
	w.Fields("corner or global fields", m.CornerFields, m.GlobalFields)
	if err := w.writeSolution(ctx, set, strings.TrimSuffix(path, filepath.Ext(path))); err != nil {
		return nil, err
	}
	return w.List, set.Write(path, func(out *bufio.Writer) error { return w.write(ctx, out) })
}

func (w *writer) writeSolution(ctx context.Context, set *stage.Set, stem string) error {
	path, solution := stem+".sol", w.solution()
	if w.binary {
		path += "b"
	}
	if solution.sections != nil {
		return set.Write(path, func(out *bufio.Writer) error { return solution.write(ctx, out) })
	}
	for _, old := range []string{stem + ".sol", stem + ".solb"} {
		if _, err := os.Stat(old); err == nil {
			w.Addf("%s is not of this run, but will be read with the mesh", old)
		}
	}
	return nil
}

func (w *writer) vertices() section {
	row := func(b []byte, i int) []byte {
		for _, x := range w.m.Points[3*i:][:w.dimension] {
			b = w.real(b, x)
		}
		return w.int(b, int64(w.pointRefs[i]))
	}
	return section{Keyword: gmf.Vertices, rows: w.m.NumPoints(), reals: w.dimension, ints: 1, row: row}
}

func (w *writer) cells() (sections []section) {
	for _, s := range gmf.Sections {
		cells := w.byType[s.Type]
		if cells == nil {
			continue
		}
		row := func(b []byte, i int) []byte {
			nodes := w.m.Cell(int(cells[i]))
			for _, k := range s.To {
				b = w.int(b, int64(nodes[k])+1)
			}
			return w.int(b, int64(w.cellRefs[cells[i]]))
		}
		sections = append(sections, section{Keyword: s.Keyword, rows: len(cells), ints: len(s.To) + 1, row: row})
		if s.Type.Order() > 1 {
			sections = append(sections, w.ordering(s))
		}
	}
	return sections
}

// ordering tells where each node lies, since the format leaves that open above order 1.
func (w *writer) ordering(s gmf.Section) section {
	places := gmf.Places(s.Type)
	row := func(b []byte, k int) []byte {
		for _, step := range places[s.To[k]] {
			b = w.int(b, step)
		}
		return b
	}
	return section{Keyword: s.Ordering, rows: len(places), ints: len(places[0]), row: row}
}
