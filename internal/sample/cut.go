package sample

import (
	"github.com/dvb/dvb/formats/mesh/element"
	"github.com/dvb/dvb/formats/mesh/locate"
	"github.com/dvb/dvb/internal/linalg/vec"
)

// stray is how far beyond its host, in reference coordinates, a point of a cut may lie and still be extrapolated to.
// A cut's edges are simpler than the warped faces that they follow.
const stray = 0.25

// within returns the reference point of a host for a point of a cut.
func (s *Sampler) within(h *host, x element.Point) element.Point {
	offset := vec.Sub(x, h.x[0])
	if IsStraight(h.Basis.Type) {
		var edges, duals [3]element.Point
		for i := range h.Basis.Dim {
			edges[i] = vec.Sub(h.x[i+1], h.x[0])
		}
		// Duals lose digits in a needle, as the square of its aspect ratio.
		size := vec.SetDuals(h.Basis.Dim, &edges, &duals)
		if h.Basis.Dim < 3 || size > 1e-3*vec.Norm(edges[0])*vec.Norm(edges[1])*vec.Norm(edges[2]) {
			return element.Point{vec.Dot(duals[0], offset), vec.Dot(duals[1], offset), vec.Dot(duals[2], offset)}
		}
	}
	invert := func(guess element.Point) (element.Point, bool) {
		xi, ok := locate.Invert(h.Basis, h.x, offset, guess)
		for wall := range h.Basis.Walls(xi) {
			ok = ok && wall > -stray
		}
		return xi, ok
	}
	if xi, ok := invert(h.Basis.Centre); ok {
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
