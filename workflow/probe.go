package workflow

import (
	"context"
	"errors"
	"fmt"
	"math"
	"os"
	"slices"
	"strconv"
	"strings"

	"github.com/dvb/dvb/internal/codec/table"
	"github.com/dvb/dvb/internal/expr/syntax"
	"github.com/dvb/dvb/internal/linalg"
	"github.com/dvb/dvb/internal/linalg/vec"
	"github.com/dvb/dvb/workflow/internal/casefile"
	"github.com/dvb/dvb/workflow/internal/probe"
	"github.com/dvb/dvb/workflow/internal/totals"
)

// ProbeOptions are the options of [Probe]. The points are those of Points, At and Lines, in that order, and are
// sought in the Groups if there are any. With Groups alone they are the nodes of those.
type ProbeOptions struct {
	Options
	Points [][3]float64
	// At has points as "X,Y,Z", and paths of CSV files of points.
	At []string
	// Lines are "X,Y,Z:X,Y,Z:N" for N evenly spaced points, ends included. Without N there are 101.
	Lines []string
	// Output, if not empty, is a .csv table, or a plot against distance or time as .png or .svg.
	Output string
	// NoRows leaves the report without rows, which saves time and memory if only Output is wanted.
	NoRows bool
	// Parts is as in [IntegrateOptions].
	Parts bool
}

// A ProbeReport has a row for each expression, each point and each time step, nested in that order.
type ProbeReport struct {
	Rows []ProbeRow `json:"rows"`
}

// A ProbeRow is the value of one expression at one point and time.
type ProbeRow struct {
	Name  string     `json:"name"`
	Point [3]float64 `json:"point"`
	// ID is that of a group's node: the file's own, or else its number from 0.
	ID *int64 `json:"id,omitempty"`
	// Time is nil if the file has none, and Distance is that from the start of the point's line, if it has one.
	Time     *float64 `json:"time,omitempty"`
	Distance *float64 `json:"distance,omitempty"`
	// Value has the entries by rows, and is nil outside the mesh or where one is not finite. In JSON a single entry
	// is a number. Imag has the imaginary parts of a complex value, and Shape the extents of a vector or a matrix.
	Value totals.Numbers `json:"value"`
	Imag  totals.Numbers `json:"imag,omitempty"`
	Shape []int          `json:"shape,omitempty"`
	// Gap is the distance to the place that stands in for a point just outside.
	Gap float64 `json:"gap,omitempty"`
}

// Probe evaluates formulas at points of the file at path, through the shape functions of its cells. Each expression
// is EXPR or NAME=EXPR. With no Step it takes every one.
//
// On a face between cells, a value that jumps is their mean. A point that misses the mesh by up to a twentieth of a
// cell's diameter takes the nearest place, and one farther out has no value. Notes tell of both.
func Probe(ctx context.Context, path string, expressions []string, o ProbeOptions) (*ProbeReport, error) {
	return FromFile(path).Probe(ctx, expressions, o)
}

// Probe is [Probe] for a source.
func (s Source) Probe(ctx context.Context, expressions []string, o ProbeOptions) (*ProbeReport, error) {
	request, files, err := o.request(ctx, expressions)
	if err != nil {
		return nil, err
	}
	if o.Output != "" {
		if err := probe.CheckOutput(o.Output, append(o.inputs(s), files...)...); err != nil {
			return nil, err
		}
	}
	answer, err := o.run(ctx, s, request)
	if err == nil && o.Output != "" {
		err = answer.Write(ctx, o.Output, files...)
	}
	if err != nil {
		return nil, err
	}
	if o.NoRows {
		return new(ProbeReport), nil
	}
	return &ProbeReport{probeRows(answer)}, nil
}

func (o ProbeOptions) run(ctx context.Context, s Source, request probe.Request) (*probe.Table, error) {
	opt, err := o.resolve()
	if err != nil {
		return nil, err
	}
	if !o.Parts {
		return probe.Run(ctx, s.source, request, opt)
	}
	survey, err := o.survey([]Source{s}, opt, request, o.Output)
	if err != nil {
		return nil, err
	}
	return probe.RunParts(ctx, survey, request)
}

// request returns what the options ask, and the files of points that it has read.
func (o ProbeOptions) request(ctx context.Context, expressions []string) (r probe.Request, files []string, err error) {
	switch {
	case len(expressions) == 0:
		return r, nil, badOption("there is nothing to probe")
	case len(o.Points)+len(o.At)+len(o.Lines)+len(o.Groups) == 0:
		return r, nil, badOption("say where to probe, with Options.At, Options.Line or Options.Groups")
	case slices.ContainsFunc(o.Points, func(x [3]float64) bool { return !linalg.Finite(x[:]) }):
		return r, nil, badOption("a point to probe is not finite")
	}
	for _, expression := range expressions {
		d := totals.Define(expression)
		d.Where = "the probe " + syntax.Quote(d.Name)
		r.Formulas = append(r.Formulas, d)
	}
	r.Points = append(r.Points, o.Points...)
	for _, at := range o.At {
		x, notPoint := casefile.ParsePoint(at)
		if notPoint == nil {
			r.Points = append(r.Points, x)
			continue
		}
		data, err := os.ReadFile(at)
		if err != nil {
			return r, nil, badOption("Options.At: %w, and as a file: %w", notPoint, errors.Unwrap(err))
		}
		points, err := table.Points(ctx, data)
		if err != nil {
			return r, nil, fmt.Errorf("%s: %w", at, err)
		}
		if r.Points != nil {
			points = append(r.Points, points...)
		}
		r.Points, files = points, append(files, at)
	}
	if len(o.Lines) > 0 {
		r.Distances = slices.Repeat([]float64{math.NaN()}, len(r.Points))
	}
	for _, line := range o.Lines {
		if err := addLine(&r, line); err != nil {
			return r, nil, badOption("Options.Line: %w", err)
		}
	}
	return r, files, nil
}

// addLine adds the points of X,Y,Z:X,Y,Z[:N].
func addLine(r *probe.Request, line string) (err error) {
	const most = 10_000_000
	n := 101
	if words := strings.Split(line, ":"); len(words) == 3 {
		line = words[0] + ":" + words[1]
		if n, err = strconv.Atoi(strings.TrimSpace(words[2])); err != nil || n < 2 || n > most {
			return fmt.Errorf("%q is not a number of points from 2 to %d", words[2], most)
		}
	}
	from, to, err := casefile.ParseSegment(line)
	length, last := vec.Distance(from, to), float64(n-1)
	if err == nil && math.IsInf(length*last, 0) {
		err = fmt.Errorf("the line %q is too long", line)
	}
	for i := 0; i < n && err == nil; i++ {
		x := to
		for d := 0; d < 3 && i < n-1; d++ {
			// Dividing last gives 0.3, and not 3 × 0.1.
			x[d] = from[d] + (to[d]-from[d])*float64(i)/last
		}
		r.Points, r.Distances = append(r.Points, x), append(r.Distances, length*float64(i)/last)
	}
	return err
}

func probeRows(t *probe.Table) []ProbeRow {
	most, count := 0, 0
	for _, s := range t.Steps {
		most, count = max(most, len(s.Gaps)), count+len(s.Gaps)
	}
	rows := make([]ProbeRow, 0, count*len(t.Formulas))
	for c := range t.Formulas {
		for i := range most {
			for k := range t.Steps {
				if s := &t.Steps[k]; i < len(s.Gaps) {
					rows = append(rows, probeRow(t, s, &s.Columns[c], i))
				}
			}
		}
	}
	return rows
}

func probeRow(t *probe.Table, s *probe.Step, c *probe.Column, i int) ProbeRow {
	row := ProbeRow{Name: c.Name, Point: t.PointsOf(s)[i], Time: s.Time, Shape: c.Shape}
	if s.IDs != nil {
		row.ID = &s.IDs[i]
	}
	if t.Distances != nil && !math.IsNaN(t.Distances[i]) {
		row.Distance = &t.Distances[i]
	}
	if re, im := s.Value(c, i); linalg.Finite(re) && linalg.Finite(im) {
		row.Value, row.Imag, row.Gap = re, im, s.Gaps[i]
	}
	return row
}
