package study

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"math/bits"
	"os"
	"path/filepath"
	"slices"

	"github.com/dvb/dvb/discretize/bundle"
	"github.com/dvb/dvb/discretize/simplicial"
	"github.com/dvb/dvb/exporters"
	"github.com/dvb/dvb/formats/mesh/edit"
	"github.com/dvb/dvb/internal/codec/stage"
	"github.com/dvb/dvb/internal/codec/vtu"
)

// An output is the folder of a study's files, which appear together or not at all.
// With no dir it does nothing.
type output struct {
	ctx    context.Context
	set    *stage.Set
	dir    string
	inputs []string
}

func (o *output) open(set *stage.Set) error {
	o.set = set
	if o.dir == "" {
		return nil
	}
	set.Protect(o.inputs...)
	return set.Mkdir(o.dir)
}

func (o *output) levelPath(number int) string {
	return filepath.Join(o.dir, fmt.Sprintf("level_%d.vtu", number))
}

// removeLevelsFrom removes the files that an earlier study with more levels left, unless they are inputs.
func (o *output) removeLevelsFrom(count int) error {
	if o.dir == "" {
		return nil
	}
	entries, err := os.ReadDir(o.dir)
	for _, entry := range entries {
		var number int
		path := filepath.Join(o.dir, entry.Name())
		_, _ = fmt.Sscanf(entry.Name(), "level_%d.vtu", &number)
		if number >= count && path == o.levelPath(number) && stage.Check(path, o.inputs...) == nil {
			err = errors.Join(err, os.Remove(path))
		}
	}
	return err
}

// writeSolution writes the cells of a level as the solver had them, with the errors of its fields.
func (o *output) writeSolution(number int, s *solution) error {
	if o.dir == "" {
		return nil
	}
	m, _ := edit.Subset(s.withErrors(), slices.Sorted(slices.Values(s.region.Cells)))
	notes, err := vtu.Write(o.ctx, o.set, o.levelPath(number), m, vtu.Options{})
	s.Tell(notes...)
	return err
}

// writeLevel writes each result, and as NAME_error the largest error on the faces of each cell.
func writeLevel[T bundle.Number](o *output, number int, l *level[T], names []string, measured []measurement[T]) error {
	if o.dir == "" {
		return nil
	}
	named := make([]exporters.Named[T], len(names))
	for i, name := range names {
		named[i] = exporters.Named[T]{Name: name, Cochain: measured[i].value}
	}
	grid, err := l.Grid(o.ctx, named...)
	for i := 0; i < len(names) && err == nil; i++ {
		worst := worstOnCells(l.Triangulation.Complex, measured[i].value.Degree(), measured[i].errors)
		err = exporters.AddCellValues(grid, l.Triangulation, names[i]+"_error", worst)
	}
	if err != nil {
		return err
	}
	notes, err := vtu.Write(o.ctx, o.set, o.levelPath(number), grid, vtu.Options{})
	l.Tell(notes...)
	return err
}

// worstOnCells returns, for each top simplex, the largest of the errors on its k-faces.
func worstOnCells(x *simplicial.Complex, k int, onFaces []float64) []float64 {
	n := x.Dim()
	worst := make([]float64, x.Len(n))
	for keep := uint(1); keep < 1<<(n+1); keep++ {
		for i := 0; i < len(worst) && bits.OnesCount(keep) == k+1; i++ {
			worst[i] = max(worst[i], onFaces[x.Face(n, i, keep)])
		}
	}
	return worst
}

func (o *output) summary(r *Report) error {
	if o.dir == "" {
		return nil
	}
	if err := o.set.Write(filepath.Join(o.dir, "study.csv"), r.writeCSV); err != nil {
		return err
	}
	for _, format := range []string{"png", "svg"} {
		draw := func(w *bufio.Writer) error { return r.writePlot(w, format) }
		if err := o.set.Write(filepath.Join(o.dir, "study."+format), draw); err != nil {
			return err
		}
	}
	return nil
}
