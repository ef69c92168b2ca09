package picture

import (
	"fmt"
	"image/color"
	"math"
	"strings"

	"gonum.org/v1/gonum/spatial/r2"
)

const (
	markWidth = 11
	// mostLabels is the number of singularities in view above which their indices are not written out.
	mostLabels = 60
)

var (
	positive = color.RGBA{214, 39, 40, 255}
	negative = color.RGBA{31, 90, 214, 255}
)

// addSingularities marks the cells in view where the index is not 0, and returns a phrase about all of them.
func (p *Picture) addSingularities(index *quantity) string {
	f := p.surface
	var marks []stroke
	var labels []label
	for _, t := range f.triangles {
		value := index.value(t.cell)
		at := f.centreOnPage(t)
		if value == 0 || !finite(value) || !f.sees(at) {
			continue
		}
		mark := stroke{flat(at), flat(at), positive}
		if value < 0 {
			mark.color = negative
		}
		marks = append(marks, mark)
		labels = append(labels, label{r2.Add(mark.to, r2.Vec{X: markWidth + 1, Y: 5}), fraction(value), textSize, ink})
	}
	if len(marks) <= mostLabels {
		// A pale bar under each label sets it off from the mesh.
		bars := layer{width: textSize + 2, opacity: 0.85}
		for _, l := range labels {
			from := r2.Add(l.at, r2.Vec{X: 4, Y: -5})
			length := 0.55*textSize*float64(len([]rune(l.text))) - 7
			bars.strokes = append(bars.strokes, stroke{from, r2.Add(from, r2.Vec{X: length}), paper})
		}
		p.drawing, p.labels = append(p.drawing, bars), append(p.labels, labels...)
	}
	p.drawing = append(p.drawing, rimmed(layer{markWidth, 1, marks}, paper)...)

	singular, sum := 0, 0.0
	for cell := range int32(index.Len()) {
		if value := index.value(cell); value != 0 && finite(value) {
			singular, sum = singular+1, sum+value
		}
	}
	if singular == 0 {
		return "no singularity"
	}
	return fmt.Sprintf("singularities: %d, of total index %s", singular, strings.TrimPrefix(fraction(sum), "+"))
}

// fraction writes x with its sign, as a ratio of small whole numbers if it is one.
func fraction(x float64) string {
	sign := "+"
	if x < -1e-9 {
		sign = "−"
	}
	for below := 1.0; below <= 24; below++ {
		above := math.Round(math.Abs(x) * below)
		switch {
		case math.Abs(math.Abs(x)*below-above) > 1e-5:
		case below == 1:
			return sign + number(above, 6)
		default:
			return sign + number(above, 6) + "/" + number(below, 2)
		}
	}
	return sign + number(math.Abs(x), 3)
}
