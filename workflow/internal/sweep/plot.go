package sweep

import (
	"errors"
	"image/color"
	"io"
	"math"
	"slices"
	"strconv"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/palette/moreland"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/plotutil"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

const (
	// maxPanels is the most that one picture shows, and maxLegend the most curves that a legend names.
	maxPanels, maxLegend = 6, 6

	pageWidth, legendWidth = 18 * vg.Centimeter, 3 * vg.Centimeter
	// A map has twice the height of a panel of curves.
	leastHeight, panelHeight = 12 * vg.Centimeter, 5 * vg.Centimeter
)

// A panel is a plot with the legend that stands beside it.
type panel struct {
	*plot.Plot
	legend plot.Legend
}

func newPanel() panel {
	p := panel{plot.New(), plot.NewLegend()}
	p.legend.Top, p.legend.Left, p.legend.Padding = true, true, 2
	return p
}

// WritePlot draws the table as "png" or "svg": as curves over one parameter, or as maps over two.
func (t *Table) WritePlot(w io.Writer, format string) error {
	layOut := t.curves
	if len(t.Parameters) == 2 {
		layOut = t.maps
	}
	panels, err := layOut()
	if err != nil {
		return err
	}
	height := max(leastHeight, panelHeight*vg.Length(len(t.Parameters)*len(panels)))
	if len(panels) == 0 {
		return errors.New("the sweep has no number to draw")
	}
	canvas, err := draw.NewFormattedCanvas(pageWidth, height, format)
	if err != nil {
		return err
	}
	page := draw.New(canvas)
	page.SetColor(color.White)
	page.Fill(page.Path())
	var column [][]*plot.Plot
	for _, p := range panels {
		column = append(column, []*plot.Plot{p.Plot})
	}
	tiles := draw.Tiles{Rows: len(panels), Cols: 1, PadY: 12}
	tiles.PadTop, tiles.PadBottom, tiles.PadLeft, tiles.PadRight = 10, 8, 8, legendWidth
	for i, row := range plot.Align(column, tiles, page) {
		panels[i].Draw(row[0])
		beside := row[0]
		beside.Min.X, beside.Max.X = pageWidth-legendWidth+10, pageWidth
		panels[i].legend.Draw(beside)
	}
	_, err = canvas.WriteTo(w)
	return err
}

// caption shortens a user's text to fit beside a plot.
func caption(text string, most int) string {
	runes := []rune(printable(text))
	if len(runes) > most {
		runes = append(runes[:most-1], '…')
	}
	return string(runes)
}

// curves returns a panel for each kind of column, over the only parameter.
func (t *Table) curves() (panels []panel, err error) {
	var names []string
	for _, c := range t.columns {
		if c.Panel != "" && !slices.Contains(names, c.Panel) && len(names) < maxPanels {
			names = append(names, c.Panel)
		}
	}
	for _, name := range names {
		p, x := newPanel(), t.Parameters[0]
		p.X.Label.Text, p.Y.Label.Text = x.Name, caption(name, 30)
		p.Add(&plotter.Grid{Horizontal: draw.LineStyle{Color: color.Gray{Y: 225}, Width: 0.5}})
		columns := slices.DeleteFunc(slices.Clone(t.columns), func(c Column) bool { return c.Panel != name })
		for i, c := range columns {
			// Many curves are bands, which need neither names nor colours of their own.
			named := len(columns) > 1 && len(columns) <= maxLegend
			if !named {
				i = 0
			}
			if err := t.addCurve(&p, c, plotutil.DarkColors[(2+i)%len(plotutil.DarkColors)], named); err != nil {
				return nil, err
			}
		}
		p.X.Min, p.X.Max = slices.Min(x.Values), slices.Max(x.Values)
		margin := 0.04 * (p.Y.Max - p.Y.Min)
		if margin < 1e-9*math.Abs(p.Y.Max) {
			margin = math.Abs(p.Y.Max) / 2 // A constant has only its rounding to show.
		}
		p.Y.Min, p.Y.Max = p.Y.Min-margin, p.Y.Max+margin
		if columns[0].Jumps {
			p.Y.Tick.Marker = plot.TickerFunc(wholeTicks)
		}
		panels = append(panels, p)
	}
	return panels, nil
}

// wholeTicks labels whole numbers only.
func wholeTicks(low, high float64) (ticks []plot.Tick) {
	stride := math.Ceil((high - low) / 8)
	for value := math.Ceil(low); value <= high && len(ticks) < 10; value += stride {
		ticks = append(ticks, plot.Tick{Value: value, Label: strconv.Itoa(int(value))})
	}
	return ticks
}

// addCurve draws a column, with a break at each step that has no value.
func (t *Table) addCurve(p *panel, c Column, ink color.Color, named bool) error {
	runs := []plotter.XYs{nil}
	for row, x := range t.Parameters[0].Values {
		y := t.at(row, c)
		if math.Abs(y) <= math.MaxFloat64 {
			runs[len(runs)-1] = append(runs[len(runs)-1], plotter.XY{X: x, Y: y})
		} else {
			runs = append(runs, nil)
		}
	}
	for _, run := range runs {
		if run == nil {
			continue
		}
		line, points, err := plotter.NewLinePoints(run)
		if err != nil {
			return err
		}
		line.Color, line.Width = ink, 1.4
		points.Color, points.Shape, points.Radius = ink, draw.CircleGlyph{}, 1.6
		if c.Jumps {
			line.Color, points.Radius = nil, 2.6
		}
		p.Add(line, points)
		if named {
			p.legend.Add(caption(c.Name, 12), line, points)
			named = false
		}
	}
	return nil
}

// A surface is a column over two parameters, as a [plotter.GridXYZ].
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

// maps returns a panel for each column, over the two parameters. A step that has no value is black.
func (t *Table) maps() (panels []panel, err error) {
	scale := moreland.SmoothBlueRed()
	scale.SetMax(1)
	colours := scale.Palette(255)
	for _, c := range t.columns {
		if c.Panel == "" || len(panels) == maxPanels {
			continue
		}
		p, heat := newPanel(), plotter.NewHeatMap(surface{t, c}, colours)
		if !(heat.Max-heat.Min <= math.MaxFloat64 && heat.Max >= heat.Min) {
			continue
		}
		if heat.Min == heat.Max {
			spread := max(1, math.Abs(heat.Max))
			heat.Min, heat.Max = heat.Min-spread, heat.Max+spread
		}
		heat.NaN = color.Black
		p.Title.Text, p.X.Label.Text, p.Y.Label.Text = caption(c.Name, 60), t.Parameters[0].Name, t.Parameters[1].Name
		p.Add(heat)
		p.legend.YOffs = -vg.Centimeter / 2
		swatches, steps := plotter.PaletteThumbnailers(colours), 8
		if c.Jumps && heat.Max-heat.Min < 12 {
			steps = int(heat.Max - heat.Min)
		}
		for i := steps; i >= 0; i-- {
			value := heat.Min + (heat.Max-heat.Min)*float64(i)/float64(steps)
			p.legend.Add(strconv.FormatFloat(value, 'g', 4, 64), swatches[(len(swatches)-1)*i/steps])
		}
		panels = append(panels, p)
	}
	return panels, nil
}
