// Package chart writes the plots and the tables of numbers that commands give.
package chart

import (
	"fmt"
	"image/color"
	"io"
	"math"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/palette/moreland"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/plotutil"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// palette is that of Okabe and Ito, which readers with colour blindness can tell apart.
var palette = []color.NRGBA{
	{0, 114, 178, 255}, {213, 94, 0, 255}, {0, 158, 115, 255}, {204, 121, 167, 255},
	{230, 159, 0, 255}, {86, 180, 233, 255}, {0, 0, 0, 255},
}

const (
	width, leastHeight = 22 * vg.Centimeter, 13 * vg.Centimeter
	// panelHeight is that of one plot among many. A map has twice as much.
	panelHeight = 5 * vg.Centimeter
	// maxMarks is the most points of a curve that are each marked.
	maxMarks = 40
)

// A Plot is curves, or a map, on one pair of axes.
type Plot struct {
	Title, X, Y string
	Curves      []Curve
	// Map, if not nil, is drawn in colors in the place of curves. It is black where it has NaN.
	Map plotter.GridXYZ
	// Convergence makes both axes logarithmic, ticks each x, and draws a slope of each curve's order.
	Convergence bool
	// Whole tells that the values are whole numbers, which no line joins.
	Whole bool
	// Bands draws all the curves alike, and with no legend.
	Bands bool
}

// A Curve breaks at each Y that is not finite. With no points it appears in the legend only.
// Remark follows its label there, and is never cut short.
type Curve struct {
	Label, Remark string
	X, Y          []float64
	Order         float64
}

// Write draws the plot as "png" or "svg".
func (c Plot) Write(w io.Writer, format string) error { return Write(w, format, c) }

// Write draws plots one above another, each with its legend beside it, as "png" or "svg".
func Write(w io.Writer, format string, plots ...Plot) error {
	var column [][]*plot.Plot
	var legends []plot.Legend
	var height, legendWidth vg.Length
	for _, c := range plots {
		p, legend, err := c.layOut()
		if err != nil {
			return err
		}
		column, legends = append(column, []*plot.Plot{p}), append(legends, legend)
		legendWidth = max(legendWidth, legend.Rectangle(draw.Canvas{}).Size().X)
		height += panelHeight
		if c.Map != nil {
			height += panelHeight
		}
	}
	canvas, err := draw.NewFormattedCanvas(width, max(height, leastHeight), format)
	if err != nil {
		return err
	}
	page := draw.New(canvas)
	page.SetColor(color.White)
	page.Fill(page.Path())
	const gap = 10
	tiles := draw.Tiles{Rows: len(plots), Cols: 1, PadY: gap, PadTop: gap, PadBottom: gap, PadLeft: gap}
	tiles.PadRight = legendWidth + 2*gap
	for i, row := range plot.Align(column, tiles, page) {
		column[i][0].Draw(row[0])
		beside := row[0]
		beside.Min.X, beside.Max.X = width-legendWidth-gap, width
		legends[i].Draw(beside)
	}
	_, err = canvas.WriteTo(w)
	return err
}

func (c Plot) layOut() (*plot.Plot, plot.Legend, error) {
	p, legend := plot.New(), plot.NewLegend()
	p.Title.Text, p.X.Label.Text, p.Y.Label.Text = label(c.Title, 60), label(c.X, 60), label(c.Y, 30)
	legend.Top, legend.Left, legend.Padding, legend.YOffs = true, true, 3, -vg.Centimeter/2
	if c.Map != nil {
		c.addMap(p, &legend)
		return p, legend, nil
	}
	p.Add(&plotter.Grid{Horizontal: draw.LineStyle{Color: color.Gray{Y: 225}, Width: 0.5}})
	err := c.addCurves(p, &legend)
	if err == nil && c.Convergence {
		err = c.makeLogarithmic(p)
	} else {
		c.makeLinear(p)
	}
	return p, legend, err
}

func (c Plot) addCurves(p *plot.Plot, legend *plot.Legend) error {
	style := 0
	for _, curve := range c.Curves {
		var sample []plot.Thumbnailer
		for _, run := range curve.runs() {
			line, marks, err := plotter.NewLinePoints(run)
			if err != nil {
				return err
			}
			line.Color, marks.Color = palette[style%len(palette)], palette[style%len(palette)]
			line.Width, marks.Shape, marks.Radius = 1.4, plotutil.Shape(style), 3
			line.Dashes = plotutil.Dashes(style / len(palette))
			if c.Whole {
				line.Color = color.Transparent
			} else if len(run) > 1 && (c.Bands || len(curve.X) > maxMarks) {
				marks.Radius = 0
			}
			p.Add(line, marks)
			sample = []plot.Thumbnailer{line, marks}
		}
		for _, x := range curve.X {
			p.X.Min, p.X.Max = min(p.X.Min, x), max(p.X.Max, x)
		}
		if c.Bands {
			continue
		}
		if text := label(curve.Label, 30-len(curve.Remark)) + curve.Remark; text != "" {
			legend.Add(text, sample...)
		}
		if sample != nil {
			style++
		}
	}
	return nil
}

// runs returns the stretches of a curve between its breaks.
func (c Curve) runs() (runs []plotter.XYs) {
	broken := true
	for i, y := range c.Y {
		if math.IsNaN(y) || math.IsInf(y, 0) {
			broken = true
			continue
		}
		if broken {
			runs, broken = append(runs, nil), false
		}
		runs[len(runs)-1] = append(runs[len(runs)-1], plotter.XY{X: c.X[i], Y: y})
	}
	return runs
}

// addMap draws the map, with its scale as the legend.
func (c Plot) addMap(p *plot.Plot, legend *plot.Legend) {
	scale := moreland.SmoothBlueRed()
	scale.SetMax(1)
	heat := plotter.NewHeatMap(c.Map, scale.Palette(255))
	if heat.Min == heat.Max {
		spread := max(1, math.Abs(heat.Max))
		heat.Min, heat.Max = heat.Min-spread, heat.Max+spread
	}
	heat.NaN = color.Black
	p.Add(heat)
	swatches, steps := plotter.PaletteThumbnailers(heat.Palette), 8
	if c.Whole && heat.Max-heat.Min < 12 {
		steps = int(heat.Max - heat.Min)
	}
	for i := steps; i >= 0; i-- {
		value := heat.Min + (heat.Max-heat.Min)*float64(i)/float64(steps)
		legend.Add(fmt.Sprintf("%.4g", value), swatches[(len(swatches)-1)*i/steps])
	}
}

// label returns a user's name as one short line that SVG can hold.
func label(name string, length int) string {
	runes := []rune(Printable(name))
	if len(runes) > length {
		return string(runes[:length-1]) + "…"
	}
	return string(runes)
}
