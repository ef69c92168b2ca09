package study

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
	plotWidth, plotHeight = 21 * vg.Centimeter, 13 * vg.Centimeter
	legendWidth           = 6 * vg.Centimeter
)

// writePlot draws the RMS errors against h on logarithmic axes. Exact results appear in the legend only.
func (r *Report) writePlot(w io.Writer, format string) error {
	p := plot.New()
	p.Title.Text = fmt.Sprintf("Convergence in the %s scheme", r.Scheme)
	p.X.Label.Text, p.Y.Label.Text = "mean edge length h", "RMS error"
	p.X.Scale, p.Y.Scale = plot.LogScale{}, plot.LogScale{}
	p.Add(&plotter.Grid{Horizontal: draw.LineStyle{Color: color.Gray{Y: 225}, Width: 0.5}})

	legend, drawn := plot.NewLegend(), 0
	legend.Top, legend.Left, legend.Padding, legend.YOffs = true, true, 3, -vg.Centimeter/2
	anchors := map[int]plotter.XY{} // for each order, the lowest curve's finest point
	for _, name := range r.Names {
		result := r.Results[name]
		if result.Exact || slices.Min(result.RMS) == 0 {
			legend.Add(label(name) + ": exact")
			continue
		}
		curve := make(plotter.XYs, len(result.H))
		for i := range curve {
			curve[i] = plotter.XY{X: result.H[i], Y: result.RMS[i]}
		}
		line, points, err := plotter.NewLinePoints(curve)
		if err != nil {
			return err
		}
		line.Color, points.Color = palette[drawn%len(palette)], palette[drawn%len(palette)]
		line.Width, points.Shape, points.Radius = 1.4, plotutil.Shape(drawn), 3
		drawn++
		p.Add(line, points)
		legend.Add(fmt.Sprintf("%s: order %.2f", label(name), *result.Order), line, points)
		order, end := int(math.Round(*result.Order)), curve[len(curve)-1]
		if old, ok := anchors[order]; order > 0 && order < 9 && (!ok || end.Y < old.Y) {
			anchors[order] = end
		}
	}
	h := r.Results[r.Names[0]].H
	if err := addSlopes(p, anchors, h[0]); err != nil {
		return err
	}
	if drawn == 0 {
		p.Y.Min, p.Y.Max = 1e-3, 1
	}
	p.X.Min, p.X.Max, p.Y.Min, p.Y.Max = h[len(h)-1]/1.15, h[0]*1.2, p.Y.Min/1.5, p.Y.Max*1.5
	var levels plot.ConstantTicks
	for _, x := range h {
		levels = append(levels, plot.Tick{Value: x, Label: fmt.Sprintf("%.3g", x)})
	}
	p.X.Tick.Marker, p.Y.Tick.Marker = levels, plot.TickerFunc(logTicks)

	canvas, err := draw.NewFormattedCanvas(plotWidth, plotHeight, format)
	if err != nil {
		return err
	}
	page := draw.New(canvas)
	page.SetColor(color.White)
	page.Fill(page.Path())
	p.Draw(draw.Crop(page, 8, -legendWidth, 8, -8))
	legend.Draw(draw.Crop(page, plotWidth-legendWidth+8, 0, 0, -8))
	_, err = canvas.WriteTo(w)
	return err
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
		text, err := plotter.NewLabels(plotter.XYLabels{XYs: plotter.XYs{from}, Labels: []string{fmt.Sprintf("slope %d", order)}})
		if err != nil {
			return err
		}
		text.TextStyle[0].Color, text.Offset = line.Color, vg.Point{Y: -11}
		p.Add(line, text)
	}
	return nil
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
func label(name string) string {
	runes := []rune(strings.Map(func(c rune) rune {
		if !unicode.IsPrint(c) {
			return ' '
		}
		return c
	}, name))
	if len(runes) > 14 {
		return string(runes[:13]) + "…"
	}
	return string(runes)
}
