package study

import (
	"bufio"
	"context"
	"encoding/csv"
	"fmt"
	"math/bits"
	"path/filepath"
	"strconv"
	"strings"

	"github.com/dvb/dvb/discretize/bundle"
	"github.com/dvb/dvb/discretize/simplicial"
	"github.com/dvb/dvb/exporters"
	"github.com/dvb/dvb/internal/codec/stage"
	"github.com/dvb/dvb/internal/codec/vtu"
	"github.com/dvb/dvb/workflow/internal/job"
)

// An output is the folder of a study's files, which appear together or not at all. With no dir it does nothing.
type output struct {
	ctx context.Context
	set *stage.Set
	dir string
}

func (o *output) open(levels []*job.Job) error {
	if o.dir == "" {
		return nil
	}
	for _, j := range levels {
		o.set.Protect(j.Inputs()...)
	}
	return o.set.Mkdir(o.dir)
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
	notes, err := vtu.Write(o.ctx, o.set, filepath.Join(o.dir, fmt.Sprintf("level_%d.vtu", number)), grid, vtu.Options{})
	l.Tell(notes...)
	return err
}

// worstOnCells returns, for each top simplex, the largest of the errors on its k-faces.
func worstOnCells(x *simplicial.Complex, k int, errors []float64) []float64 {
	n := x.Dim()
	worst := make([]float64, x.Len(n))
	for keep := uint(1); keep < 1<<(n+1); keep++ {
		for i := 0; i < len(worst) && bits.OnesCount(keep) == k+1; i++ {
			worst[i] = max(worst[i], errors[x.Face(n, i, keep)])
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
		err := o.set.Write(filepath.Join(o.dir, "study."+format), func(w *bufio.Writer) error { return r.writePlot(w, format) })
		if err != nil {
			return err
		}
	}
	return nil
}

func (r *Report) writeCSV(w *bufio.Writer) error {
	number := func(x float64) string { return strconv.FormatFloat(x, 'g', -1, 64) }
	rows := [][]string{{"result", "scheme", "level", "cells", "h", "rms", "max", "order", "exact"}}
	for _, name := range r.Names {
		result := r.Results[name]
		// A spreadsheet would run a name that starts like a formula.
		if strings.IndexAny(strings.TrimLeft(name, " \t\r\n"), "=+-@") == 0 {
			name = "'" + name
		}
		for i, h := range result.H {
			order := ""
			if i > 0 && !result.Exact {
				order = number(result.OrderAt(i))
			}
			rows = append(rows, []string{name, string(r.Scheme), strconv.Itoa(i), strconv.Itoa(r.Cells[i]),
				number(h), number(result.RMS[i]), number(result.Max[i]), order, strconv.FormatBool(result.Exact)})
		}
	}
	return csv.NewWriter(w).WriteAll(rows)
}
