package sample

import (
	"github.com/dvb/dvb/formats/mesh/element"
	"github.com/dvb/dvb/formats/mesh/locate"
	"github.com/dvb/dvb/internal/linalg/vec"
)

// stray is how far beyond its host, in reference coordinates, a point of a cut may lie and still be extrapolated to.
// A cut's edges are simpler than the warped faces that they follow.
const stray = 0.25

// A chart is the inverse of the affine map that touches a cell at its centre. Offsets run from node 0.
type chart struct {
	// cell counts from 1.
	cell           int
	centre, offset element.Point
	duals          [3]element.Point
	// isExact tells that the cell is affine, as most are in a large mesh.
	isExact bool
}

func (c *chart) local(offset element.Point) (xi element.Point) {
	x, y, z := offset[0]-c.offset[0], offset[1]-c.offset[1], offset[2]-c.offset[2]
	for i := range xi {
		xi[i] = c.centre[i] + c.duals[i][0]*x + c.duals[i][1]*y + c.duals[i][2]*z
	}
	return xi
}

func (h *host) makeChart() {
	h.shapes = h.Basis.Eval(h.shapes[:0], h.Basis.Centre, 1)
	offset, tangents := h.fromOrigin(h.shapes)
	h.chart = chart{h.loaded + 1, h.Basis.Centre, offset, vec.Duals(h.Basis.Dim, &tangents), true}
	for a, node := range h.Basis.Nodes {
		miss := vec.Sub(h.chart.local(vec.Sub(h.x[a], h.x[0])), node)
		h.chart.isExact = h.chart.isExact && vec.Norm(miss) < 1e-13
	}
}

// within returns the reference point of a host for a point of a cut.
func (s *Sampler) within(h *host, x element.Point) element.Point {
	offset := vec.Sub(x, h.x[0])
	if h.chart.cell != h.loaded+1 {
		h.makeChart()
	}
	guess := h.chart.local(offset)
	if h.chart.isExact {
		return guess
	}
	invert := func(guess element.Point) (element.Point, bool) {
		xi, ok := locate.Invert(h.Basis, h.x, offset, guess)
		for wall := range h.Basis.Walls(xi) {
			ok = ok && wall > -stray
		}
		return xi, ok
	}
	if xi, ok := invert(guess); ok {
		return xi
	}
	if s.locator == nil {
		s.locator = locate.New(s.Mesh, nil)
	}
	nearest := s.locator.Project(h.loaded, x).Local
	if xi, ok := invert(nearest); ok {
		return xi
	}
	return nearest
}
