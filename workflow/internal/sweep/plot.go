package sweep

import (
	"errors"
	"io"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/dvb/dvb/workflow/internal/chart"
)

// maxPanels is the most that one picture shows, and maxLegend the most curves that a legend names.
const maxPanels, maxLegend = 6, 6

// WritePlot draws the table as "png" or "svg": as curves over one parameter, or as maps over two.
func (t *Table) WritePlot(w io.Writer, format string) error {
	layOut := t.curves
	if len(t.Parameters) == 2 {
		layOut = t.maps
	}
	plots := layOut()
	if len(plots) == 0 {
		return errors.New("the sweep has no number to draw")
	}
	return chart.Write(w, format, plots[:min(len(plots), maxPanels)]...)
}

// values returns a column, with NaN where a step has none.
func (t *Table) values(c Column) []float64 {
	values := make([]float64, len(t.rows))
	for row := range values {
		values[row] = t.at(row, c)
	}
	return values
}

// curves returns a plot for each kind of column, over the only parameter.
func (t *Table) curves() (plots []chart.Plot) {
	x := t.Parameters[0]
	for _, c := range t.columns {
		if c.Panel == "" {
			continue
		}
		at := slices.IndexFunc(plots, func(p chart.Plot) bool { return p.Y == c.Panel })
		if at < 0 {
			at, plots = len(plots), append(plots, chart.Plot{X: x.Name, Y: c.Panel, Whole: c.Jumps})
		}
		plots[at].Curves = append(plots[at].Curves, t.curve(c))
	}
	for i, p := range plots {
		plots[i].Bands = len(p.Curves) > maxLegend
		if len(p.Curves) == 1 {
			p.Curves[0].Label = "" // The axis names it.
		}
	}
	return plots
}

// curve returns a column over the only parameter. An angle breaks where one of its circle passes ±π.
func (t *Table) curve(c Column) chart.Curve {
	curve := chart.Curve{Label: c.Name}
	for row, x := range t.Parameters[0].Values {
		if c.Circle != "" && row > 0 && wraps(t.angles(row-1, c.Circle), t.angles(row, c.Circle)) {
			curve.X, curve.Y = append(curve.X, x), append(curve.Y, math.NaN())
		}
		curve.X, curve.Y = append(curve.X, x), append(curve.Y, t.at(row, c))
	}
	return curve
}

func (t *Table) angles(row int, circle string) (angles []float64) {
	for _, c := range t.columns {
		if c.Circle == circle {
			angles = append(angles, t.at(row, c))
		}
	}
	return angles
}

// wraps reports whether the shortest way between two sorted lists of angles passes ±π. Then their sum leaps by 2π.
func wraps(before, after []float64) bool {
	return math.Abs(floats.Sum(after)-floats.Sum(before)) > math.Pi
}

// A surface is a column over two parameters, as the Map of a [chart.Plot].
type surface struct {
	*Table
	column Column
}

func (s surface) Dims() (c, r int) { return len(s.Parameters[0].Values), len(s.Parameters[1].Values) }
func (s surface) X(c int) float64  { return s.Parameters[0].Values[s.rising(0, c)] }
func (s surface) Y(r int) float64  { return s.Parameters[1].Values[s.rising(1, r)] }
func (s surface) Z(c, r int) float64 {
	return s.at(s.rising(0, c)*len(s.Parameters[1].Values)+s.rising(1, r), s.column)
}

// rising returns the position of a parameter's i-th least value.
func (s surface) rising(parameter, i int) int {
	values := s.Parameters[parameter].Values
	if values[0] > values[len(values)-1] {
		return len(values) - 1 - i
	}
	return i
}

// maps returns a plot for each column that has a finite range, over the two parameters.
func (t *Table) maps() (plots []chart.Plot) {
	for _, c := range t.columns {
		known := slices.DeleteFunc(t.values(c), math.IsNaN)
		if c.Panel != "" && len(known) > 0 && slices.Max(known)-slices.Min(known) <= math.MaxFloat64 {
			plots = append(plots, chart.Plot{
				Title: c.Name, X: t.Parameters[0].Name, Y: t.Parameters[1].Name, Map: surface{t, c}, Whole: c.Jumps,
			})
		}
	}
	return plots
}
