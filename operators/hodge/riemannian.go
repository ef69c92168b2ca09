package hodge

import (
	"fmt"
	"math"

	"github.com/dvb/dvb/internal/linalg/cholesky"
	"github.com/dvb/dvb/internal/par"
)

// WithCellMetric returns the metric in which a vector v within a top simplex has the length √(vᵀgv). Each has
// its own symmetric 3×3 matrix in g, by rows. The fibres keep their inner product, and the material is dropped.
func (m *Metric[T]) WithCellMetric(g []float64) (*Metric[T], error) {
	n := m.Complex.Dim()
	if len(g) != 9*m.Complex.Len(n) {
		return nil, fmt.Errorf("the metric has %d entries for %d top simplices", len(g), m.Complex.Len(n))
	}
	stretched := &geometry{Triangulation: m.Triangulation, stretch: make([]tensor, m.Complex.Len(n))}
	var volume, flat float64
	for cell := range stretched.stretch {
		if !(*tensor)(g[9*cell:]).isSymmetric() || !cholesky.Factor(3, stretched.stretch[cell][:], g[9*cell:]) {
			return nil, fmt.Errorf("the metric is not positive definite in %s, so it gives no lengths",
				m.Describe(n, cell))
		}
		size := stretched.simplex(n, cell).size
		if !(size > 0 && size < math.Inf(1)) {
			return nil, fmt.Errorf("%s has the size %g in the metric", m.Describe(n, cell), size)
		}
		volume, flat = volume+size, flat+m.Size(n, cell)
	}
	stretched.unit = math.Pow(volume/flat, 1/float64(n))
	other := *m
	other.geometry, other.material = stretched, &material{speed: 1}
	return &other, nil
}

// stretched returns k-simplex i under the metric of the cells. One of a lower dimension lies in several cells, and
// gets only its rough size.
func (g geometry) stretched(k, i int) simplex {
	s := g.inSpace(k, i)
	if k < g.Complex.Dim() {
		s.size *= math.Pow(g.unit, float64(k))
		return s
	}
	for j := range s.corners {
		s.corners[j] = g.stretch[i].times(s.corners[j])
	}
	s.size = s.faceSize(s.whole())
	return s
}

// Sizes returns the length, area or volume of each k-simplex. Where cells have metrics of their own, it is the mean
// over the cells that hold the simplex.
func (m *Metric[T]) Sizes(k int) []float64 {
	if m.stretch == nil || m.Complex.Len(k) == 0 {
		sizes := make([]float64, m.Complex.Len(k))
		par.Each(len(sizes), chunk, func(lo, hi int) {
			for i := lo; i < hi; i++ {
				sizes[i] = m.simplex(k, i).size
			}
		})
		return sizes
	}
	sizes := m.sumOverCells(k, (*simplex).faceSize)
	for i, cells := range m.sumOverCells(k, func(*simplex, uint) float64 { return 1 }) {
		sizes[i] /= max(1, cells)
	}
	return sizes
}
