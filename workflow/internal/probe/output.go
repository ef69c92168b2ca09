package probe

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/dvb/dvb/internal/codec/stage"
	"github.com/dvb/dvb/internal/codec/table"
	"github.com/dvb/dvb/workflow/internal/chart"
	"github.com/dvb/dvb/workflow/internal/totals"
)

// mostCurves bounds the curves of one plot.
const mostCurves = 200

// CheckOutput tells why probes cannot be written to path.
func CheckOutput(path string, inputs ...string) error {
	if !slices.Contains([]string{"csv", "png", "svg"}, totals.FormatOf(path)) {
		return fmt.Errorf("%s: probes are written as a table, .csv, or as a plot, .png or .svg", path)
	}
	return stage.Check(path, inputs...)
}

// Write writes a table, or a plot against distance or time.
func (t *Table) Write(ctx context.Context, path string, inputs ...string) error {
	isLikeFirst := func(s Step) bool { return slices.EqualFunc(s.Columns, t.Steps[0].Columns, Column.isLike) }
	if slices.ContainsFunc(t.Steps, func(s Step) bool { return !isLikeFirst(s) }) {
		return fmt.Errorf("%s: a formula has more components at one step than at another", path)
	}
	return stage.Run(ctx, func(set *stage.Set) error {
		set.Protect(slices.Concat(t.Inputs, inputs)...)
		return set.Write(path, func(w *bufio.Writer) error {
			if totals.FormatOf(path) == "csv" {
				return t.writeCSV(ctx, w)
			}
			plots, err := t.plots()
			if err != nil {
				return err
			}
			return chart.Write(w, totals.FormatOf(path), plots...)
		})
	})
}

// names returns that of each number of a column.
func (c *Column) names() (names []string) {
	row := totals.Row{Shape: c.Shape}
	for i := range c.Len {
		names = append(names, c.Name+row.Component(i))
	}
	for i := 0; i < c.Len && c.Complex; i++ {
		names = append(names, "im "+names[i])
	}
	return names
}

// writeCSV writes a line for each point of each step.
func (t *Table) writeCSV(ctx context.Context, w *bufio.Writer) error {
	var header []string
	first := &t.Steps[0]
	hasIDs := !slices.ContainsFunc(t.Steps, func(s Step) bool { return s.IDs == nil && len(s.Gaps) > 0 })
	for i, has := range []bool{first.Time != nil, hasIDs, t.Distances != nil, true, true, true} {
		if has {
			header = append(header, []string{"time", "id", "distance", "x", "y", "z"}[i])
		}
	}
	leading := len(header)
	for _, c := range first.Columns {
		header = append(header, c.names()...)
	}
	width, err := len(header)-leading, table.WriteHeader(w, header)
	for k := 0; k < len(t.Steps) && err == nil; k++ {
		s := &t.Steps[k]
		points := t.PointsOf(s)
		err = table.WriteLines(ctx, w, len(points), func(text []byte, i int) []byte {
			if s.Time != nil {
				text = table.AppendNumbers(text, *s.Time)
			}
			if hasIDs {
				text = table.AppendInt(text, s.IDs[i])
			}
			if t.Distances != nil {
				text = table.AppendNumbers(text, t.Distances[i])
			}
			return table.AppendNumbers(table.AppendNumbers(text, points[i][:]...), s.Rows[i*width:][:width]...)
		})
	}
	return err
}

// A track is the probes of one curve, with what they are plotted against.
type track struct {
	label string
	x     []float64
	// step and point tell each probe.
	step, point []int
}

func (r *track) add(x float64, step, point int) {
	r.x, r.step, r.point = append(r.x, x), append(r.step, step), append(r.point, point)
}

// alongLines returns a track for each line at each step.
func (t *Table) alongLines() (tracks []track) {
	starts := 0
	for _, distance := range t.Distances {
		if distance == 0 {
			starts++
		}
	}
	for k, s := range t.Steps {
		line := 0
		for i, distance := range t.Distances {
			if distance == 0 {
				line, tracks = line+1, append(tracks, track{})
				if starts > 1 {
					tracks[len(tracks)-1].label = fmt.Sprint(" on line ", line)
				}
				if len(t.Steps) > 1 && s.Time != nil {
					tracks[len(tracks)-1].label += fmt.Sprintf(" at t = %.6g", *s.Time)
				}
			}
			tracks[len(tracks)-1].add(distance, k, i)
		}
	}
	return tracks
}

// overTime returns a track for each point.
func (t *Table) overTime() ([]track, error) {
	first := &t.Steps[0]
	if first.Time == nil {
		return nil, errors.New("a plot needs a line alone, or an input with time; write a .csv")
	}
	points := t.PointsOf(first)
	tracks := make([]track, min(len(points), mostCurves+1))
	for k, s := range t.Steps {
		if len(s.Gaps) != len(points) {
			return nil, errors.New("the groups do not have the same nodes at every step; write a .csv")
		}
		for i := range tracks {
			tracks[i].label = fmt.Sprintf(" at (%.6g, %.6g, %.6g)", points[i][0], points[i][1], points[i][2])
			tracks[i].add(*s.Time, k, i)
		}
	}
	return tracks, nil
}

// plots returns one for each formula: against distance if all the points are on lines, and else against time.
func (t *Table) plots() (plots []chart.Plot, err error) {
	var tracks []track
	against := "distance"
	if t.Distances != nil && !slices.ContainsFunc(t.Distances, math.IsNaN) {
		tracks = t.alongLines()
	} else if tracks, err = t.overTime(); err != nil {
		return nil, err
	} else {
		against = "time"
	}
	columns := t.Steps[0].Columns
	width := columns[len(columns)-1].end()
	for _, c := range columns {
		plot := chart.Plot{X: against, Y: c.Name}
		if len(tracks)*len(c.names()) > mostCurves {
			return nil, fmt.Errorf("a plot has at most %d curves; take fewer points or steps, or write a .csv",
				mostCurves)
		}
		for _, track := range tracks {
			for j, name := range c.names() {
				curve := chart.Curve{Label: name + track.label, X: track.x}
				for n, k := range track.step {
					curve.Y = append(curve.Y, t.Steps[k].Rows[track.point[n]*width+c.Start+j])
				}
				plot.Curves = append(plot.Curves, curve)
			}
		}
		plots = append(plots, plot)
	}
	return plots, nil
}
