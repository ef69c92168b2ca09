package chart

import (
	"fmt"
	"image/color"
	"maps"
	"math"
	"slices"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"
)

// makeLinear leaves a margin above and below the curves.
func (c Plot) makeLinear(p *plot.Plot) {
	margin := (p.Y.Max - p.Y.Min) / 25
	if margin < 1e-9*math.Abs(p.Y.Max) {
		margin = math.Abs(p.Y.Max) / 2 // A constant has only its rounding to show.
	}
	p.Y.Min, p.Y.Max = p.Y.Min-margin, p.Y.Max+margin
	p.X.Tick.Marker, p.Y.Tick.Marker = plot.TickerFunc(roundTicks), plot.TickerFunc(roundTicks)
	if c.Whole {
		p.Y.Tick.Marker = plot.TickerFunc(wholeTicks)
	}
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

// wholeTicks labels whole numbers only.
func wholeTicks(low, high float64) []plot.Tick {
	return slices.DeleteFunc(roundTicks(low, high), func(t plot.Tick) bool { return t.Value != math.Round(t.Value) })
}
