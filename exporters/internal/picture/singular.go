package picture

import (
	"fmt"
	"image"
	"image/color"
	"math"
	"slices"
	"strings"

	"github.com/dvb/dvb/internal/linalg/vec"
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
	var texts []string
	for _, t := range f.triangles {
		value := index.value(t.cell)
		at := f.centreOnPage(t)
		if value == 0 || !vec.IsFinite(value) || !f.sees(at) {
			continue
		}
		mark := stroke{flat(at), flat(at), positive}
		if value < 0 {
			mark.color = negative
		}
		marks, texts = append(marks, mark), append(texts, fraction(value))
	}
	if len(marks) <= mostLabels {
		p.labelMarks(marks, texts)
	}
	p.drawing = append(p.drawing, rimmed(layer{markWidth, 1, marks}, paper)...)

	singular, sum := 0, 0.0
	for cell := range int32(index.Len()) {
		if value := index.value(cell); value != 0 && vec.IsFinite(value) {
			singular, sum = singular+1, sum+value
		}
	}
	if singular == 0 {
		return "no singularity"
	}
	return fmt.Sprintf("singularities: %d, of total index %s", singular, strings.TrimPrefix(fraction(sum), "+"))
}

// labelMarks writes each text on a pale bar beside its mark, on a side where it covers no other, if there is one.
func (p *Picture) labelMarks(marks []stroke, texts []string) {
	const half = textSize/2 + 1
	around := func(at r2.Vec, left, right float64) image.Rectangle {
		return image.Rect(int(at.X+left), int(at.Y-half), int(at.X+right), int(at.Y+half))
	}
	taken := []image.Rectangle{image.Rect(barLeft, 0, pageWidth, p.size.Y)}
	for _, mark := range marks {
		taken = append(taken, around(mark.to, -markWidth/2, markWidth/2))
	}
	bars := layer{width: 2 * half, opacity: 0.9}
	for i, mark := range marks {
		width := 0.55*textSize*float64(len([]rune(texts[i]))) + half
		for _, left := range []float64{markWidth/2 + 2, -markWidth/2 - 2 - width} {
			place := around(mark.to, left, left+width)
			if slices.ContainsFunc(taken, place.Overlaps) {
				continue
			}
			at := func(x, y float64) r2.Vec { return r2.Add(mark.to, r2.Vec{X: left + x, Y: y}) }
			bars.strokes = append(bars.strokes, stroke{at(half, 0), at(width-half, 0), paper})
			p.labels = append(p.labels, label{at(half/2+1, textSize/3), texts[i], textSize, ink})
			taken = append(taken, place)
			break
		}
	}
	if bars.strokes != nil {
		p.drawing = append(p.drawing, bars)
	}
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
