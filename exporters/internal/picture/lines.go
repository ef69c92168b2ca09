package picture

import (
	"cmp"
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r2"
	"gonum.org/v1/gonum/spatial/r3"

	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/formats/mesh/adjacency"
)

// creaseCosine is that of 40°, the least angle between faces that is drawn as a crease.
const creaseCosine = 0.766

// neighbors tells which triangle lies across each side of each.
func (s *scene) neighbors() *adjacency.Neighbors {
	m := &mesh.Mesh{Points: make([]float64, 3*len(s.points))} // Places do not matter here.
	for i := range s.triangles {
		m.AddCell(mesh.Triangle, s.triangles[i].v[:]...)
	}
	return adjacency.Top(m).Neighbors()
}

// edges returns what can be seen of the edges of cells, and of the borders, creases and outlines.
func (f *surface) edges(ctx context.Context) (plain, features []stroke, err error) {
	neighbors := f.neighbors()
	for i, t := range f.triangles {
		if i%chunk == 0 && ctx.Err() != nil {
			return nil, nil, ctx.Err()
		}
		for j, across := range neighbors.Of(i) {
			a, b := t.v[j], t.v[(j+1)%3]
			switch {
			case across == adjacency.Collapsed || across >= 0 && int(across) < i: // The neighbour has drawn it.
			case across < 0 || f.folds(a, b, t.opposite(a, b), f.triangles[across].opposite(a, b)):
				features = f.appendVisible(features, f.page[a], f.page[b], ink)
			case t.diagonals>>j&1 == 0:
				plain = f.appendVisible(plain, f.page[a], f.page[b], ink)
			}
		}
	}
	for _, trace := range f.traces {
		features = f.appendVisible(features, f.page[trace.v[0]], f.page[trace.v[1]], ink)
	}
	return plain, features, nil
}

// edgeLayers returns the edges, with the features on top. Each layer fades as it gets crowded, until it is left out.
func (f *surface) edgeLayers(ctx context.Context) (layers []layer, err error) {
	plain, features, err := f.edges(ctx)
	if err != nil {
		return nil, err
	}
	area := 0.0
	for _, id := range f.front {
		if id >= 0 {
			area += 1.0 / (fine * fine)
		}
	}
	// A layer has its full opacity while it has 6 pixels of area to each of length, and none at 2.
	for _, l := range []layer{{0.75, 0.42, plain}, {1.3, 0.9, features}} {
		length := 0.0
		for _, s := range l.strokes {
			length += r2.Norm(r2.Sub(s.to, s.from))
		}
		if spacing := max(area, 100*pageWidth) / length; length > 0 && spacing > 2 {
			l.opacity *= min(1, (spacing-2)/(6-2))
			layers = append(layers, l)
		}
	}
	return layers, nil
}

// opposite returns the corner that is neither a nor b.
func (t triangle) opposite(a, b int32) int32 { return t.v[0] ^ t.v[1] ^ t.v[2] ^ a ^ b }

// folds reports whether the triangles abp and abq meet in a crease or an outline, however they are wound.
func (f *surface) folds(a, b, p, q int32) bool {
	m, n := f.normal(triangle{v: [3]int32{a, b, p}}), f.normal(triangle{v: [3]int32{b, a, q}})
	// The normal of a sliver is only rounding.
	least := 1e-9 * r3.Norm2(r3.Sub(f.points[a], f.points[b]))
	if min(r3.Norm2(m), r3.Norm2(n)) <= least*least {
		return false
	}
	return r3.Dot(m, f.toward)*r3.Dot(n, f.toward) < 0 || r3.Dot(m, n) < creaseCosine*math.Sqrt(r3.Norm2(m)*r3.Norm2(n))
}

// wireLayers returns the line cells and the dots, from far to near, in their colours and with a rim.
func (f *surface) wireLayers() (layers []layer) {
	slices.SortStableFunc(f.wires, func(a, b segment) int {
		return cmp.Compare(f.page[a.v[0]].Z+f.page[a.v[1]].Z, f.page[b.v[0]].Z+f.page[b.v[1]].Z)
	})
	var lines, dots []stroke
	length := 0.0
	for _, w := range f.wires {
		a, b := f.page[w.v[0]], f.page[w.v[1]]
		from := f.scale.level(f.colourAt(w.v[0], w.cell))
		to := f.scale.level(f.colourAt(w.v[1], w.cell))
		if w.v[0] == w.v[1] {
			dots = f.appendVisible(dots, a, a, f.scale.color(from))
			continue
		}
		span, pieces := r2.Norm(flat(r3.Sub(b, a))), 1.0
		if change := math.Abs(to - from); change > 0 {
			pieces += math.Floor(min(span/4, change*64))
		}
		for i := 0.0; i < pieces; i++ {
			colour := f.scale.color(from + (to-from)*(i+0.5)/pieces)
			lines = f.appendVisible(lines, lerp(a, b, i/pieces), lerp(a, b, (i+1)/pieces), colour)
		}
		length += span
	}
	lineWidth, dotWidth := min(max(1, 6e4/length), 5), min(max(1.5, 300/math.Sqrt(float64(len(dots)))), 12)
	return slices.Concat(rimmed(layer{lineWidth, 1, lines}, ink), rimmed(layer{dotWidth, 1, dots}, ink))
}
