package picture

import (
	"image/color"
	"math"
	"slices"

	"github.com/dvb/dvb/internal/linalg/vec"
	"gonum.org/v1/gonum/spatial/r2"
	"gonum.org/v1/gonum/spatial/r3"
)

// arrowGap is the least distance between two arrows, in pixels.
const arrowGap = 26

// A glyph is the vectors at one place on the page. They have one length.
type glyph struct {
	at      r2.Vec
	vectors []r3.Vec
}

// addGlyphs draws g, which may be nil, and returns what the heading should say of it.
func (p *Picture) addGlyphs(g *glyphs) (facts []string) {
	if g == nil {
		return nil
	}
	layers := p.surface.glyphLayers(g)
	if layers == nil {
		return nil
	}
	p.drawing = append(p.drawing, layers...)
	noun := "arrows"
	if g.isLineField() {
		noun = "directions"
	}
	facts = []string{noun + ": " + printable(g.name)}
	if g.index != nil {
		facts = append(facts, p.addSingularities(g.index))
	}
	return facts
}

// glyphLayers draws the vectors of g at evenly spread points, or centres of faces, that are in view.
func (f *surface) glyphLayers(g *glyphs) []layer {
	placed := f.placeGlyphs(g.vectors)
	if len(placed) == 0 {
		return nil
	}
	norms := make([]float64, len(placed))
	for i, a := range placed {
		norms[i] = r3.Norm(a.vectors[0])
	}
	// The longest twentieth are cut short, so that a singularity does not shrink the rest.
	usual := slices.Sorted(slices.Values(norms))[len(norms)*19/20]
	full := min(max(arrowGap, 450/math.Sqrt(float64(len(placed)))), 2*arrowGap)
	var strokes []stroke
	for i, a := range placed {
		for _, v := range a.vectors {
			d := flat(f.turn(v))
			switch {
			case len(a.vectors) > 1:
				// Only its directions matter in a cross, so all have one size.
				strokes = append(strokes, stroke{a.at, r2.Add(a.at, r2.Scale(0.4*full/norms[i], d)), ink})
			case g.isLineField():
				half := r2.Scale(0.4*full/norms[i], d)
				strokes = append(strokes, stroke{r2.Sub(a.at, half), r2.Add(a.at, half), ink})
			default:
				strokes = appendArrow(strokes, a.at, r2.Scale(full/max(usual, norms[i]), d))
			}
		}
	}
	layers := rimmed(layer{1.6, 1, strokes}, paper)
	if len(layers) > 1 && !g.isLineField() {
		layers[0].opacity = 0.55
	}
	return layers
}

// appendArrow appends the arrow d, unless it is too short to see.
func appendArrow(strokes []stroke, middle, d r2.Vec) []stroke {
	if r2.Norm(d) < 2 {
		return strokes
	}
	tip := r2.Add(middle, r2.Scale(0.5, d))
	strokes = append(strokes, stroke{r2.Sub(tip, d), tip, ink})
	for _, angle := range []float64{-0.42, 0.42} {
		strokes = append(strokes, stroke{r2.Sub(tip, r2.Rotate(r2.Scale(0.33, d), angle, r2.Vec{})), tip, ink})
	}
	return strokes
}

// vectorsAt returns the value of each field at point p of a cell, or nil if one has no direction.
func (s *scene) vectorsAt(vectorFields []*quantity, p, cell int32) (vectors []r3.Vec) {
	for _, q := range vectorFields {
		var v r3.Vec
		component := *q
		for j, axis := range axes {
			component.component = j
			v = r3.Add(v, r3.Scale(s.valueAt(&component, p, cell), axis))
		}
		norm := r3.Norm(v)
		if !vec.IsFinite(norm) || norm < 1e-300 {
			return nil
		}
		vectors = append(vectors, v)
	}
	return vectors
}

func (f *surface) centreOnPage(t triangle) r3.Vec {
	return lerp(lerp(f.page[t.v[0]], f.page[t.v[1]], 0.5), f.page[t.v[2]], 1.0/3)
}

func (f *surface) placeGlyphs(vectorFields []*quantity) (arrows []glyph) {
	taken := make([]bool, f.size.X*f.size.Y)
	offer := func(at r3.Vec, p, cell int32) {
		x, y := int(at.X), int(at.Y)
		if taken[y*f.size.X+x] || !f.sees(at) {
			return
		}
		vectors := f.vectorsAt(vectorFields, p, cell)
		if vectors == nil {
			return
		}
		arrows = append(arrows, glyph{flat(at), vectors})
		for j := max(0, y-arrowGap); j < min(y+arrowGap, f.size.Y); j++ {
			for i := max(0, x-arrowGap); i < min(x+arrowGap, f.size.X); i++ {
				if (i-x)*(i-x)+(j-y)*(j-y) < arrowGap*arrowGap {
					taken[j*f.size.X+i] = true
				}
			}
		}
	}
	if vectorFields[0].onPoints {
		for _, p := range f.shown() {
			offer(f.page[p], p, -1)
		}
		return arrows
	}
	for _, t := range f.triangles {
		offer(f.centreOnPage(t), -1, t.cell)
	}
	for _, w := range f.wires {
		offer(lerp(f.page[w.v[0]], f.page[w.v[1]], 0.5), -1, w.cell)
	}
	return arrows
}

// rimmed returns l over a wider copy in one colour, which sets it off from any
// ground. Hairlines get no rim, and an empty layer gives nothing.
func rimmed(l layer, c color.RGBA) []layer {
	switch {
	case len(l.strokes) == 0:
		return nil
	case l.width <= 1.5:
		return []layer{l}
	}
	rim := recoloured(layer{l.width + 1.5, l.opacity, l.strokes}, c)
	return []layer{rim, l}
}
