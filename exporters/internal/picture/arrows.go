package picture

import (
	"image/color"
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r2"
	"gonum.org/v1/gonum/spatial/r3"
)

// arrowGap is the least distance between two arrows, in pixels.
const arrowGap = 26

type arrow struct {
	at     r2.Vec
	vector r3.Vec
}

// arrowLayers draws the vectors of q at evenly spread points, or centres of faces, that are in view.
func (f *surface) arrowLayers(q *quantity) []layer {
	if q == nil {
		return nil
	}
	arrows := f.placeArrows(q)
	if len(arrows) == 0 {
		return nil
	}
	norms := make([]float64, len(arrows))
	for i, a := range arrows {
		norms[i] = r3.Norm(a.vector)
	}
	// The longest twentieth are cut short, so that a singularity does not shrink the rest.
	usual := slices.Sorted(slices.Values(norms))[len(norms)*19/20]
	full := min(max(arrowGap, 450/math.Sqrt(float64(len(arrows)))), 2*arrowGap)
	var strokes []stroke
	for i, a := range arrows {
		d := r2.Scale(full/max(usual, norms[i]), flat(f.turn(a.vector)))
		if r2.Norm(d) < 2 {
			continue
		}
		tip := r2.Add(a.at, r2.Scale(0.5, d))
		strokes = append(strokes, stroke{r2.Sub(tip, d), tip, ink})
		for _, angle := range []float64{-0.42, 0.42} {
			strokes = append(strokes, stroke{r2.Sub(tip, r2.Rotate(r2.Scale(0.33, d), angle, r2.Vec{})), tip, ink})
		}
	}
	layers := rimmed(layer{1.6, 1, strokes}, paper)
	if len(layers) > 1 {
		layers[0].opacity = 0.55
	}
	return layers
}

func (f *surface) placeArrows(q *quantity) (arrows []arrow) {
	taken, component := make([]bool, f.size.X*f.size.Y), *q
	offer := func(at r3.Vec, p, cell int32) {
		x, y := int(at.X), int(at.Y)
		if taken[y*f.size.X+x] || !f.sees(at) {
			return
		}
		var v r3.Vec
		for j, axis := range axes {
			component.component = j
			v = r3.Add(v, r3.Scale(f.valueAt(&component, p, cell), axis))
		}
		if norm := r3.Norm(v); !finite(norm) || norm < 1e-300 {
			return
		}
		arrows = append(arrows, arrow{flat(at), v})
		for j := max(0, y-arrowGap); j < min(y+arrowGap, f.size.Y); j++ {
			for i := max(0, x-arrowGap); i < min(x+arrowGap, f.size.X); i++ {
				if (i-x)*(i-x)+(j-y)*(j-y) < arrowGap*arrowGap {
					taken[j*f.size.X+i] = true
				}
			}
		}
	}
	if q.onPoints {
		for _, p := range f.shown() {
			offer(f.page[p], p, -1)
		}
		return arrows
	}
	for _, t := range f.triangles {
		offer(lerp(lerp(f.page[t.v[0]], f.page[t.v[1]], 0.5), f.page[t.v[2]], 1.0/3), -1, t.cell)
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
	rim := layer{l.width + 1.5, l.opacity, slices.Clone(l.strokes)}
	for i := range rim.strokes {
		rim.strokes[i].color = c
	}
	return []layer{rim, l}
}
