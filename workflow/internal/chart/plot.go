// Package chart writes the plots and the tables of numbers that commands give.
package chart

import (
	"fmt"
	"image/color"
	"io"
	"maps"
	"math"
	"slices"
	"strings"
	"unicode"

	"gonum.org/v1/plot"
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
	width, height = 22 * vg.Centimeter, 13 * vg.Centimeter
	legendWidth   = 7 * vg.Centimeter
	// maxMarks is the most points of a curve that are each marked.
	maxMarks = 40
)

// A Plot is curves on one pair of axes.
type Plot struct {
	Title, X, Y string
	Curves      []Curve
	// Convergence makes both axes logarithmic, ticks each x, and draws a slope of each curve's order.
	Convergence bool
}

// A Curve with no points appears in the legend only. Remark follows its label there, and is never cut short.
type Curve struct {
	Label, Remark string
	X, Y          []float64
	Order         float64
}

// Write draws the plot as "png" or "svg".
func (c Plot) Write(w io.Writer, format string) error {
	p := plot.New()
	p.Title.Text, p.X.Label.Text, p.Y.Label.Text = c.Title, c.X, c.Y
	p.Add(&plotter.Grid{Horizontal: draw.LineStyle{Color: color.Gray{Y: 225}, Width: 0.5}})
	legend := plot.NewLegend()
	legend.Top, legend.Left, legend.Padding, legend.YOffs = true, true, 3, -vg.Centimeter/2
	if err := c.addCurves(p, &legend); err != nil {
		return err
	}
	if c.Convergence {
		if err := c.makeLogarithmic(p); err != nil {
			return err
		}
	} else {
		p.X.Tick.Marker, p.Y.Tick.Marker = plot.TickerFunc(roundTicks), plot.TickerFunc(roundTicks)
		margin := (p.Y.Max - p.Y.Min) / 25
		p.Y.Min, p.Y.Max = p.Y.Min-margin, p.Y.Max+margin
	}
	canvas, err := draw.NewFormattedCanvas(width, height, format)
	if err != nil {
		return err
	}
	page := draw.New(canvas)
	page.SetColor(color.White)
	page.Fill(page.Path())
	p.Draw(draw.Crop(page, 8, -legendWidth, 8, -8))
	legend.Draw(draw.Crop(page, width-legendWidth+8, 0, 0, -8))
	_, err = canvas.WriteTo(w)
	return err
}

func (c Plot) addCurves(p *plot.Plot, legend *plot.Legend) error {
	drawn := 0
	for _, curve := range c.Curves {
		text := label(curve.Label, 30-len(curve.Remark)) + curve.Remark
		if len(curve.X) == 0 {
			legend.Add(text)
			continue
		}
		points := make(plotter.XYs, len(curve.X))
		for i := range points {
			points[i] = plotter.XY{X: curve.X[i], Y: curve.Y[i]}
		}
		line, marks, err := plotter.NewLinePoints(points)
		if err != nil {
			return err
		}
		line.Color, marks.Color = palette[drawn%len(palette)], palette[drawn%len(palette)]
		line.Width, marks.Shape, marks.Radius = 1.4, plotutil.Shape(drawn), 3
		line.Dashes = plotutil.Dashes(drawn / len(palette))
		drawn++
		if len(points) > maxMarks {
			marks.Radius = 0
		}
		p.Add(line, marks)
		legend.Add(text, line, marks)
	}
	return nil
}

func (c Plot) makeLogarithmic(p *plot.Plot) error {
	p.X.Scale, p.Y.Scale = plot.LogScale{}, plot.LogScale{}
	anchors := map[int]plotter.XY{} // for each order, the lowest curve's finest point
	var levels []float64
	for _, curve := range c.Curves {
		if len(curve.X) == 0 {
			continue
		}
		if levels == nil {
			levels = curve.X
		}
		last := len(curve.X) - 1
		order, end := int(math.Round(curve.Order)), plotter.XY{X: curve.X[last], Y: curve.Y[last]}
		if old, ok := anchors[order]; order > 0 && order < 9 && (!ok || end.Y < old.Y) {
			anchors[order] = end
		}
	}
	if levels == nil {
		p.X.Min, p.X.Max, p.Y.Min, p.Y.Max = 0.1, 1, 1e-3, 1
	}
	if err := addSlopes(p, anchors, p.X.Max); err != nil {
		return err
	}
	p.X.Min, p.X.Max, p.Y.Min, p.Y.Max = p.X.Min/1.15, p.X.Max*1.2, p.Y.Min/1.5, p.Y.Max*1.5
	var ticks plot.ConstantTicks
	for _, x := range levels {
		ticks = append(ticks, plot.Tick{Value: x, Label: fmt.Sprintf("%.3g", x)})
	}
	p.X.Tick.Marker, p.Y.Tick.Marker = ticks, plot.TickerFunc(logTicks)
	return nil
}

// addSlopes draws a dashed line of each whole order, a little below its anchor and as far as h.
func addSlopes(p *plot.Plot, anchors map[int]plotter.XY, h float64) error {
	for _, order := range slices.Sorted(maps.Keys(anchors)) {
		from := plotter.XY{X: anchors[order].X, Y: anchors[order].Y / 1.7}
		to := plotter.XY{X: h, Y: from.Y * math.Pow(h/from.X, float64(order))}
		line, err := plotter.NewLine(plotter.XYs{from, to})
		if err != nil {
			return err
		}
		line.Color, line.Dashes = color.Gray{Y: 110}, []vg.Length{4, 3}
		slope := plotter.XYLabels{XYs: plotter.XYs{from}, Labels: []string{fmt.Sprintf("slope %d", order)}}
		text, err := plotter.NewLabels(slope)
		if err != nil {
			return err
		}
		text.TextStyle[0].Color, text.Offset = line.Color, vg.Point{Y: -11}
		p.Add(line, text)
	}
	return nil
}

// roundTicks labels about six multiples of 1, 2 or 5 times a power of ten.
func roundTicks(low, high float64) (ticks []plot.Tick) {
	rough := (high - low) / 8
	unit := math.Pow10(int(math.Floor(math.Log10(rough))))
	step := 10 * unit
	for _, multiple := range []float64{5, 2, 1} {
		if multiple*unit >= rough {
			step = multiple * unit
		}
	}
	for i := range 10 {
		value := (math.Ceil(low/step) + float64(i)) * step
		if value <= high {
			ticks = append(ticks, plot.Tick{Value: value, Label: fmt.Sprintf("%.12g", value+0)})
		}
	}
	return ticks
}

// logTicks labels the powers of ten, and more as the range gets shorter.
func logTicks(low, high float64) (ticks []plot.Tick) {
	for exponent := int(math.Floor(math.Log10(low))); math.Pow10(exponent) <= high; exponent++ {
		for m := 1; m < 10; m++ {
			tick := plot.Tick{Value: float64(m) * math.Pow10(exponent)}
			if m == 1 || high < 300*low && (m == 2 || m == 5) || high < 6*low {
				tick.Label = fmt.Sprintf("%.4g", tick.Value)
			}
			if tick.Value >= low && tick.Value <= high {
				ticks = append(ticks, tick)
			}
		}
	}
	return ticks
}

// label returns a user's name as one short line that SVG can hold.
func label(name string, length int) string {
	runes := []rune(strings.Map(func(c rune) rune {
		if !unicode.IsPrint(c) {
			return ' '
		}
		return c
	}, name))
	if len(runes) > length {
		return string(runes[:length-1]) + "…"
	}
	return string(runes)
}
