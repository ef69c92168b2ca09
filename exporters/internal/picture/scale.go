package picture

import (
	"cmp"
	"image/color"
	"math"
	"slices"

	"github.com/dvb/dvb/internal/linalg/vec"
	"gonum.org/v1/gonum/spatial/r3"
	"gonum.org/v1/plot/palette/moreland"
)

const (
	// rounding is the relative difference below which values count as equal.
	rounding = 1e-9
	// negligible is the share of a scale that the eye takes for 0.
	negligible = 5e-4
	// tail is the share of the surface, at each end, that may lie beyond the scale.
	tail = 0.02
)

var (
	plainColor   = color.RGBA{176, 198, 222, 255}
	missingColor = color.RGBA{150, 144, 136, 255}
)

// A scale gives values their colours.
type scale struct {
	hasQuantity bool
	// The legend runs from lo to hi, and lo > hi if no value is finite. Values lie beyond an end that is open.
	lo, hi         float64
	openLo, openHi bool
	// The colours run from level 0 at zero to level 1 at one.
	zero, one float64
	colors    []color.RGBA
	// missing is the colour of values that are not finite, and gaps tells whether there are any.
	missing color.RGBA
	gaps    bool
}

type weighted struct{ value, weight float64 }

// newScale fits the ends of a scale to the values in a scene. It has no colours yet.
func newScale(s *scene) *scale {
	if s.colour == nil {
		return &scale{missing: plainColor}
	}
	c := &scale{hasQuantity: true, lo: math.Inf(1), hi: math.Inf(-1), missing: missingColor}
	var samples []weighted
	add := func(v, weight float64) {
		if !vec.IsFinite(v) {
			c.gaps = true
			return
		}
		c.lo, c.hi = min(c.lo, v), max(c.hi, v)
		if weight > 0 {
			samples = append(samples, weighted{v, weight})
		}
	}
	for i, t := range s.triangles {
		weight := 0.0
		if i%(1+len(s.triangles)/30011) == 0 && len(s.wires) == 0 {
			weight = r3.Norm(s.normal(t))
		}
		for _, v := range t.values {
			add(v, weight)
		}
	}
	for _, w := range s.wires {
		add(s.colourAt(w.v[0], w.cell), 0)
		add(s.colourAt(w.v[1], w.cell), 0)
	}
	if s.showsExtremes() {
		lo, hi := s.extremes(nil)
		c.lo, c.hi = min(c.lo, lo.value), max(c.hi, hi.value)
	} else {
		c.trim(samples)
	}
	return c
}

// join widens the scale to hold another.
func (c *scale) join(other *scale) {
	c.lo, c.hi, c.gaps = min(c.lo, other.lo), max(c.hi, other.hi), c.gaps || other.gaps
	c.openLo, c.openHi = c.openLo || other.openLo, c.openHi || other.openHi
}

// fix gives the scale other ends.
func (c *scale) fix(lo, hi float64) {
	c.openLo, c.openHi = c.openLo || c.lo < lo, c.openHi || c.hi > hi
	c.lo, c.hi = lo, hi
}

// chooseColors makes the scale diverge about 0 if its ends have both signs.
func (c *scale) chooseColors() {
	if c.lo < c.hi && c.hi-c.lo <= rounding*math.Abs(c.hi) {
		c.lo = c.hi
	}
	c.zero, c.one, c.colors = c.lo, c.hi, sequential()
	if reach := max(-c.lo, c.hi); min(-c.lo, c.hi) > negligible*reach {
		c.zero, c.one, c.colors = -reach, reach, diverging()
	}
}

// trim narrows the scale where spikes, such as the curvature of corners, would leave the rest one colour.
func (c *scale) trim(samples []weighted) {
	slices.SortFunc(samples, func(a, b weighted) int { return cmp.Compare(a.value, b.value) })
	total, sum, lo, hi := 0.0, 0.0, c.lo, c.hi
	for _, s := range samples {
		total += s.weight
	}
	for _, s := range samples {
		if sum <= tail*total {
			lo = s.value
		}
		if sum < (1-tail)*total {
			hi = s.value
		}
		sum += s.weight
	}
	if share := (hi - lo) / (c.hi - c.lo); share > rounding && share < 0.25 {
		c.lo, c.hi, c.openLo, c.openHi = lo, hi, lo > c.lo, hi < c.hi
	}
}

// sequential runs from violet through green to yellow.
func sequential() []color.RGBA { return brightening(0x421864, 0x385892, 0x24908e, 0x64c664, 0xf8e63c) }

// diverging runs from blue through near white to red. Its ends are equally dark.
func diverging() []color.RGBA {
	cool, warm := brightening(0x1f4e9c, 0x5a9bd4, 0xf4f2ee), brightening(0xa3162b, 0xe87a50, 0xf4f2ee)
	slices.Reverse(warm)
	return append(cool, warm[1:]...)
}

// brightening returns colours that pass through the given ones, with CIELAB lightness rising evenly.
func brightening(rgb ...uint32) (colors []color.RGBA) {
	var controls []color.Color
	for _, c := range rgb {
		controls = append(controls, color.RGBA{uint8(c >> 16), uint8(c >> 8), uint8(c), 255})
	}
	m, err := moreland.NewLuminance(controls)
	if err != nil {
		panic(err)
	}
	m.SetMax(1)
	for _, c := range m.Palette(257).Colors() {
		colors = append(colors, color.RGBAModel.Convert(c).(color.RGBA))
	}
	return colors
}

// level returns the place of v among the colours, or NaN if it has none.
func (c *scale) level(v float64) float64 {
	switch {
	case !vec.IsFinite(v):
		return math.NaN()
	case c.zero == c.one:
		return 0.5
	}
	return (v/2 - c.zero/2) / (c.one/2 - c.zero/2)
}

func (c *scale) color(level float64) color.RGBA {
	if math.IsNaN(level) {
		return c.missing
	}
	return c.colors[int(min(max(0, level), 1)*float64(len(c.colors)-1)+0.5)]
}
