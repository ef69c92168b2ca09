package topology

import (
	"math"

	"github.com/dvb/dvb/discretize/bundle"
	"github.com/dvb/dvb/internal/linalg"
	"github.com/dvb/dvb/internal/par"
)

// A Flatness tells how far a bundle is from flat.
type Flatness struct {
	// Curvature is the largest ‖U_01 U_12 − U_02‖ / ‖U_02‖ in the Frobenius norm.
	// For a line bundle that is |holonomy − 1|, about the angle turned.
	Curvature float64
	// Triangle is where it occurs, or −1 if the curvature is 0.
	Triangle int
}

// Flat reports whether transports with relative errors up to tol explain the curvature.
func (f Flatness) Flat(tol float64) bool { return f.Curvature <= max(10*tol, 1e-12) }

// MeasureFlatness returns the flatness of e.
func MeasureFlatness[T bundle.Number](e *bundle.Bundle[T]) Flatness {
	x, r := e.Complex(), e.Rank()
	edges, worst := x.Facets(2), make([]Flatness, par.Chunks(x.Len(2), chunk))
	par.Each(x.Len(2), chunk, func(lo, hi int) {
		f, w := make([]T, r*r), Flatness{}
		for s := lo; s < hi; s++ {
			u02 := e.Transport(int(edges[3*s+1]))
			linalg.Mul(r, f, e.Transport(int(edges[3*s+2])), e.Transport(int(edges[3*s])))
			linalg.AddScaled(f, -1, u02)
			c := linalg.Norm(f) / linalg.Norm(u02)
			if math.IsNaN(c) {
				c = math.Inf(1)
			}
			if c > w.Curvature {
				w = Flatness{c, s}
			}
		}
		worst[lo/chunk] = w
	})
	result := Flatness{Triangle: -1}
	for _, w := range worst {
		if w.Curvature > result.Curvature {
			result = w
		}
	}
	return result
}
