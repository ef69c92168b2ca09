package picture

import (
	"math"

	"github.com/dvb/dvb/internal/linalg/vec"
	"gonum.org/v1/gonum/spatial/r2"
	"gonum.org/v1/gonum/spatial/r3"
)

// An extreme is the least or the greatest value of the whole mesh, and where the scene has it.
type extreme struct {
	value float64
	at    r3.Vec
}

// extremes returns those of the quantity, at the nodes and on the drawn faces. With no finite value, lo is above hi.
// Of several places that have one, those that prefers says true of come first.
func (s *scene) extremes(prefers func(r3.Vec) bool) (lo, hi extreme) {
	lo.value, hi.value = math.Inf(1), math.Inf(-1)
	var settled [2]bool
	add := func(value float64, at r3.Vec) {
		for i, e := range []*extreme{&lo, &hi} {
			gain := (value - e.value) * float64(2*i-1)
			if vec.IsFinite(value) && (gain > 0 || gain == 0 && !settled[i]) {
				*e, settled[i] = extreme{value, at}, prefers == nil || prefers(at)
			}
		}
	}
	q, m := s.colour, s.mesh
	for _, t := range s.triangles {
		for c := 0; c < 3 && (q.onPoints || q.corners != nil); c++ {
			add(t.values[c], s.points[t.v[c]])
		}
		if !q.onPoints && q.corners == nil {
			add(t.values[0], lerp(lerp(s.points[t.v[0]], s.points[t.v[1]], 0.5), s.points[t.v[2]], 1.0/3))
		}
	}
	for p := int32(0); q.onPoints && int(p) < m.NumPoints(); p++ {
		add(q.value(p), s.points[p])
	}
	for k := 0; q.corners != nil && k < len(m.Nodes); k++ {
		add(q.atCorner(int32(k)), s.points[m.Nodes[k]])
	}
	for c := 0; !q.onPoints && q.corners == nil && c < m.NumCells(); c++ {
		var centre r3.Vec
		for a, p := range m.Cell(c) {
			centre = lerp(centre, s.points[p], 1/float64(a+1))
		}
		add(q.value(int32(c)), centre)
	}
	return lo, hi
}

// markExtremes rings their places, and leads a line from each to its value: the greatest above
// the drawing and the least below, where they cover nothing. One that is out of sight is called hidden.
func (p *Picture) markExtremes(lo, hi extreme) {
	const sides, radius = 16, 6
	var strokes []stroke
	for i, e := range []extreme{hi, lo} {
		at, text := p.surface.project(e.at), []string{"max ", "min "}[i]+number(e.value, 4)
		if !p.surface.sees(at) {
			text += ", hidden"
		}
		around := func(k int) r2.Vec {
			sin, cos := math.Sincos(2 * math.Pi * float64(k) / sides)
			return r2.Vec{X: at.X + radius*sin, Y: at.Y - radius*cos}
		}
		for k := range sides {
			strokes = append(strokes, stroke{around(k), around(k + 1), paper})
		}
		end := r2.Vec{X: at.X, Y: []float64{headingHeight - 16, float64(p.size.Y - 12)}[i]}
		strokes = append(strokes, stroke{around(i * sides / 2), end, paper})
		p.labels = append(p.labels, label{r2.Vec{X: end.X + 6, Y: end.Y + []float64{11, 0}[i]}, text, textSize, ink})
	}
	p.drawing = append(p.drawing, layer{3, 0.8, strokes}, recoloured(layer{1.2, 1, strokes}, ink))
}
