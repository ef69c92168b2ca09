package totals

import (
	"bufio"
	"context"
	"encoding/csv"
	"errors"
	"fmt"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/dvb/dvb/internal/codec/stage"
	"github.com/dvb/dvb/workflow/internal/chart"
)

// FormatOf returns the extension of a path, in lower case and without its dot.
func FormatOf(path string) string {
	return strings.TrimPrefix(strings.ToLower(filepath.Ext(path)), ".")
}

// CheckOutput tells why totals cannot be written to path.
func CheckOutput(path string, inputs ...string) error {
	if !slices.Contains([]string{"csv", "png", "svg"}, FormatOf(path)) {
		return fmt.Errorf("%s: totals are written as a table, .csv, or as a plot against time, .png or .svg", path)
	}
	return stage.Check(path, inputs...)
}

// Write writes the report as a table or as a plot against time.
func (r *Report) Write(ctx context.Context, path string) error {
	return stage.Run(ctx, func(set *stage.Set) error {
		set.Protect(r.Inputs...)
		return set.Write(path, func(w *bufio.Writer) error {
			if FormatOf(path) == "csv" {
				return r.writeCSV(w)
			}
			return r.writePlot(w, FormatOf(path))
		})
	})
}

// Component names entry i of a row's value, as "[1]" or "[0][2]". That of a number is empty.
func (row *Row) Component(i int) (name string) {
	for _, extent := range slices.Backward(row.Shape) {
		name, i = "["+strconv.Itoa(i%extent)+"]"+name, i/extent
	}
	return name
}

func (r *Report) writeCSV(w *bufio.Writer) error {
	optional := func(x *float64) string {
		if x == nil {
			return ""
		}
		return chart.Number(*x)
	}
	entry := func(list Numbers, i int) string {
		if list == nil {
			return ""
		}
		return chart.Number(list[i])
	}
	table := [][]string{
		{"name", "group", "time", "size", "component", "value", "imag", "mean", "min", "max", "x", "y", "z"},
	}
	for _, row := range r.Rows {
		row = row.Rounded()
		var at Numbers
		if row.At != nil {
			at = row.At[:]
		}
		for i := range row.Value {
			table = append(table, []string{
				chart.Text(row.Name), chart.Text(row.Group), optional(row.Time), chart.Number(row.Size),
				row.Component(i), entry(row.Value, i), entry(row.Imag, i), entry(row.Mean, i),
				optional(row.Min), optional(row.Max), entry(at, 0), entry(at, 1), entry(at, 2),
			})
		}
	}
	if !slices.ContainsFunc(r.Rows, func(row Row) bool { return row.At != nil }) {
		for i, line := range table {
			table[i] = line[:len(line)-3]
		}
	}
	if slices.ContainsFunc(r.Rows, func(row Row) bool { return row.Analysis != "" }) {
		analyses := []string{"analysis"}
		for _, row := range r.Rows {
			analyses = append(analyses, slices.Repeat([]string{chart.Text(row.Analysis)}, len(row.Value))...)
		}
		for i := range table {
			table[i] = append(table[i], analyses[i])
		}
	}
	return csv.NewWriter(w).WriteAll(table)
}

// writePlot draws a panel for each analysis, since neither their times nor their values compare.
func (r *Report) writePlot(w *bufio.Writer, format string) error {
	if len(r.Rows) == 0 || slices.ContainsFunc(r.Rows, func(row Row) bool { return row.Time == nil }) {
		return errors.New("the input has no time to plot against; write a .csv")
	}
	var plots []chart.Plot
	for _, row := range r.Rows {
		if !slices.ContainsFunc(plots, func(p chart.Plot) bool { return p.Title == row.Analysis }) {
			plots = append(plots, r.plotOf(row.Analysis))
		}
	}
	return chart.Write(w, format, plots...)
}

func (r *Report) plotOf(analysis string) chart.Plot {
	plot := chart.Plot{Title: analysis, X: "time", Y: "total"}
	places := map[string]int{}
	add := func(label string, time, value float64) {
		if _, ok := places[label]; !ok {
			places[label], plot.Curves = len(plot.Curves), append(plot.Curves, chart.Curve{Label: label})
		}
		curve := &plot.Curves[places[label]]
		curve.X, curve.Y = append(curve.X, time), append(curve.Y, value)
	}
	for _, row := range r.Rows {
		if row.Analysis != analysis {
			continue
		}
		for i, value := range row.Value {
			label := row.Name + row.Component(i) + " on " + row.Group
			add(label, *row.Time, value)
			if row.Imag != nil {
				add("im "+label, *row.Time, row.Imag[i])
			}
		}
	}
	return plot
}
