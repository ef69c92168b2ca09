package picture

import (
	"fmt"
	"image"
	"image/color"
	"math"
	"strconv"
	"strings"
	"unicode"

	"gonum.org/v1/gonum/spatial/r2"
)

const (
	barLeft, barWidth = pageWidth - legendWidth + margin, 20
	textSize          = 16
	maxName           = 60
)

// addHeading names the quantity, and says under it what the picture shows.
func (p *Picture) addHeading(s *scene, lo, hi float64, further []string) {
	title := fmt.Sprintf("%s, %s", count(s.mesh.NumPoints(), "point"), count(s.mesh.NumCells(), "cell"))
	var facts []string
	if q := s.colour; q != nil {
		title, facts = printable(q.title()), []string{title}
		if lo <= hi {
			facts = append(facts, fmt.Sprintf("min %s, max %s", number(lo, 4), number(hi, 4)))
		}
	}
	if s.cut != nil {
		at := [3]float64{s.centre.X, s.centre.Y, s.centre.Z}[s.cut.axis]
		if math.Abs(at) < 1e-3*s.radius {
			at = 0
		}
		facts = append(facts, fmt.Sprintf("cut at %c = %s", "xyz"[s.cut.axis], number(at, 4)))
	}
	facts = append(facts, further...)
	heading := []label{{r2.Vec{X: margin, Y: 46}, title, 26, ink}}
	if facts != nil {
		heading = append(heading, label{r2.Vec{X: margin, Y: 72}, strings.Join(facts, " · "), textSize, faint})
	}
	p.labels = append(heading, p.labels...)
}

// addAxes draws the directions of x, y and z in the bottom left corner.
func (p *Picture) addAxes(c *camera) {
	origin, l := r2.Vec{X: margin + 16, Y: float64(p.size.Y - margin - 16)}, layer{width: 1.4, opacity: 1}
	for j, axis := range axes {
		d := r2.Scale(30, flat(c.turn(axis)))
		if r2.Norm(d) > 3 {
			l.strokes = append(l.strokes, stroke{origin, r2.Add(origin, d), faint})
			at := r2.Add(r2.Add(origin, d), r2.Scale(10, r2.Unit(d)))
			p.labels = append(p.labels, label{r2.Add(at, r2.Vec{X: -4, Y: 4}), "xyz"[j : j+1], textSize, faint})
		}
	}
	p.axes = []layer{l}
}

// addLegend draws the colour bar, or one swatch for a constant, and a swatch for missing values.
func (p *Picture) addLegend(c *scale) {
	height := min(400, p.size.Y-headingHeight-3*margin)
	top := headingHeight + (p.size.Y-headingHeight-margin-height)/2
	switch {
	case c.lo == c.hi:
		p.addSwatch(top+height/2, c.color(0.5), number(c.lo, 6))
	case c.lo < c.hi:
		p.addBar(c, top, height)
	}
	if c.gaps {
		p.addSwatch(top+height+margin, c.missing, "no value")
	}
}

func (p *Picture) addSwatch(y int, c color.RGBA, text string) {
	p.boxes = append(p.boxes, box{image.Rect(barLeft, y-barWidth/2, barLeft+barWidth, y+barWidth/2), c})
	p.addCaption(y, text)
}

func (p *Picture) addCaption(y int, text string) {
	at := r2.Vec{X: barLeft + barWidth + 10, Y: float64(y + textSize/3)}
	p.labels = append(p.labels, label{at, text, textSize, ink})
}

func (p *Picture) addBar(c *scale, top, height int) {
	for y := 0; y < height; y += 2 {
		t := float64(y+1) / float64(height)
		band := image.Rect(barLeft, top+y, barLeft+barWidth, top+y+2)
		p.boxes = append(p.boxes, box{band, c.color(c.level(t*c.lo + (1-t)*c.hi))})
	}
	half := c.hi/2 - c.lo/2
	// Enough digits to tell values a hundredth of the bar apart.
	digits := 3 + max(0, int(math.Log10(max(-c.lo, c.hi)/half)))
	tick := func(y int, prefix string, v float64) {
		p.boxes = append(p.boxes, box{image.Rect(barLeft+barWidth, y, barLeft+barWidth+5, y+1), ink})
		if math.Abs(v) < negligible*half {
			v = 0
		}
		p.addCaption(y, prefix+number(v, digits))
	}
	tick(top, map[bool]string{true: "≥ "}[c.openHi], c.hi)
	tick(top+height-1, map[bool]string{true: "≤ "}[c.openLo], c.lo)
	step := roundStep(half / 3.5)
	for i := range 8 {
		v := (math.Ceil(c.lo/step) + float64(i)) * step
		if y := (c.hi/2 - v/2) / half * float64(height); y > 1.3*textSize && y < float64(height)-1.3*textSize {
			tick(top+int(y), "", v)
		}
	}
}

// roundStep returns the least of 1, 2 or 5 times a power of ten that is at least x.
func roundStep(x float64) float64 {
	power := math.Pow(10, math.Floor(math.Log10(x)))
	for _, m := range []float64{1, 2, 5} {
		if m*power >= x {
			return m * power
		}
	}
	return 10 * power
}

// number rounds v to some digits, and writes it without an exponent if that is short.
func number(v float64, digits int) string {
	text := strconv.FormatFloat(v+0, 'g', digits, 64)
	if rounded, err := strconv.ParseFloat(text, 64); err == nil && math.Abs(v) >= 1 && math.Abs(v) < 1e6 {
		text = strconv.FormatFloat(rounded, 'f', -1, 64)
	}
	return strings.NewReplacer("e+0", "e", "e+", "e", "e-0", "e−", "-", "−").Replace(text)
}

func count(n int, noun string) string {
	if n == 1 {
		return "1 " + noun
	}
	digits := strconv.Itoa(n)
	for i := len(digits) - 3; i > 0; i -= 3 {
		digits = digits[:i] + "," + digits[i:]
	}
	return digits + " " + noun + "s"
}

// printable shortens a name to fit the page, and replaces what XML cannot hold.
func printable(name string) string {
	runes := []rune(name)
	if len(runes) > maxName {
		runes = append(runes[:maxName-1], '…')
	}
	for i, r := range runes {
		if !unicode.IsGraphic(r) {
			runes[i] = unicode.ReplacementChar
		}
	}
	return string(runes)
}
