// Package inp writes a mesh as an input file of Abaqus or CalculiX, for a deck to include.
package inp

import (
	"bufio"
	"cmp"
	"context"
	"fmt"
	"slices"
	"strings"
	"sync/atomic"

	"github.com/dvb/dvb/exporters/internal/fit"
	"github.com/dvb/dvb/exporters/internal/model"
	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/formats/mesh/edit"
	"github.com/dvb/dvb/internal/codec/abaqus"
	"github.com/dvb/dvb/internal/codec/deck"
	"github.com/dvb/dvb/internal/codec/stage"
)

// Options are the user's choices.
type Options struct {
	// ElementType has entries such as "C3D10H", for all cells that the type fits, and "skin=S6", for those of a group.
	ElementType []string
	// Solver is "abaqus" or "calculix", which is the default. It settles the few things that the two spell differently.
	Solver string
	// Prune drops the points that cells lose. Which those are depends on the element types.
	Prune bool
}

const (
	// highestLabel is the greatest number that Abaqus gives a node or an element.
	highestLabel = 999_999_999
	// realWidth is the most characters of a number. CalculiX would drop the rest, even an exponent, without a word.
	realWidth = 20
)

type writer struct {
	*model.Model
	ctx       context.Context
	out       *bufio.Writer
	notes     fit.Notes
	forAbaqus bool

	choices []choice
	// chosen gives each cell the choice for its group. It is nil if no choice names a group.
	chosen []*choice
	runs   []run
	// nodeIDs numbers the points, and elementIDs the model's Elements.
	nodeIDs, elementIDs []int64
	// position gives each cell that is an element its place in Elements.
	position []int32
	// perLine is the most labels on a line, which may have 16 entries and 132 characters.
	perLine int
}

// Write adds the file path, which holds the valid mesh m, to the set. The notes name what it cannot hold.
func Write(ctx context.Context, set *stage.Set, path string, m *mesh.Mesh, opt Options) (notes []string, err error) {
	w := &writer{ctx: ctx, notes: fit.Notes{Format: ".inp"}}
	if err := w.prepare(m, opt); err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	err = set.Write(path, func(out *bufio.Writer) error {
		w.out = out
		out.WriteString("** A mesh with its sets and surfaces, for *INCLUDE\n")
		return cmp.Or(w.writeNodes(), w.writeElements(), w.writeSets())
	})
	return w.notes.List, err
}

func (w *writer) prepare(m *mesh.Mesh, opt Options) (err error) {
	solver := strings.ToLower(cmp.Or(opt.Solver, "calculix"))
	if solver != "abaqus" && solver != "calculix" {
		return fmt.Errorf("Options.Solver is %q; choose abaqus or calculix", opt.Solver)
	}
	w.forAbaqus = solver == "abaqus"
	if w.choices, err = parseChoices(m, opt.ElementType); err != nil {
		return err
	}
	if m, err = fit.Cells(&w.notes, m, holds(m, w.choices)); err != nil {
		return err
	}
	if opt.Prune {
		told := len(m.Notes)
		m = edit.Prune(m)
		w.notes.List = append(w.notes.List, m.Notes[told:]...)
	}
	w.notes.Fields("fields", m.PointFields, m.CellFields, m.CornerFields, m.GlobalFields)
	w.Model = model.New(&w.notes, m, w.chooseByGroup(m))
	w.nodeIDs = fit.IDs(&w.notes, "point", m.PointIDs, m.NumPoints(), highestLabel)
	w.elementIDs = w.ElementIDs(&w.notes, highestLabel)
	w.perLine = 16
	if slices.ContainsFunc(w.nodeIDs, isLong) || slices.ContainsFunc(w.elementIDs, isLong) {
		w.perLine = 12
	}
	return w.findRuns()
}

func isLong(id int64) bool { return id >= 1e7 }

func (w *writer) writeNodes() error {
	var rounded atomic.Bool
	w.out.WriteString("*NODE\n")
	err := deck.Rows(w.ctx, w.out, len(w.nodeIDs), func(b []byte, lo, hi int) []byte {
		allExact := true
		for i := lo; i < hi; i++ {
			b = deck.AppendInt(b, w.nodeIDs[i])
			for _, x := range w.Points[3*i:][:3] {
				var exact bool
				b, exact = deck.AppendReal(append(b, ','), x, realWidth)
				allExact = allExact && exact
			}
			b = append(b, '\n')
		}
		if !allExact {
			rounded.Store(true)
		}
		return b
	})
	if rounded.Load() {
		w.notes.Addf("some coordinates lose their last digits, since a number in .inp has %d characters", realWidth)
	}
	return err
}

func (w *writer) writeElements() error {
	labels := deck.NewLabels(w.nodeIDs, ',')
	for _, r := range w.runs {
		fmt.Fprintf(w.out, "*ELEMENT, TYPE=%s\n", r.element)
		cells, ids := w.Elements[r.lo:r.hi], w.elementIDs[r.lo:r.hi]
		order := abaqus.Order(w.Types[cells[0]])
		err := deck.Rows(w.ctx, w.out, len(cells), func(b []byte, lo, hi int) []byte {
			for i := lo; i < hi; i++ {
				b = deck.AppendInt(b, ids[i])
				nodes, rest := w.Cell(int(cells[i])), order
				for len(rest) >= w.perLine { // A line that goes on ends in a comma.
					b = append(labels.Append(b, nodes, rest[:w.perLine-1]), ",\n"...)
					b, rest = deck.AppendInt(b, w.nodeIDs[nodes[rest[w.perLine-1]]]), rest[w.perLine:]
				}
				b = append(labels.Append(b, nodes, rest), '\n')
			}
			return b
		})
		if err != nil {
			return err
		}
	}
	return nil
}
