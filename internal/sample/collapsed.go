package sample

import (
	"slices"

	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/formats/mesh/element"
	"github.com/dvb/dvb/internal/linalg/vec"
)

// A collapsed cell has one point at several corners, so a facet's points do not name its place in the reference
// cell. That is where they follow each other around a face. A triangle may then fill a whole square face.

// planeLoops has the one face of a triangle or a quadrilateral.
var planeLoops = map[mesh.CellType][][]int32{mesh.Triangle: {{0, 1, 2}}, mesh.Quad: {{0, 1, 2, 3}}}

// place finds the corners of a site among those of the host, whose points are given.
func (h *host) place(site, nodes []int32) {
	t := h.Basis.Type.Linear()
	n := t.NumNodes()
	h.apex = -1
	isAmbiguous := false
	for a, p := range site {
		h.corners[a] = slices.Index(nodes, p)
		isAmbiguous = isAmbiguous || slices.Contains(nodes[min(h.corners[a]+1, n):n], p)
	}
	if !isAmbiguous || len(site) == 1 {
		return
	}
	loops := t.Faces()
	if loops == nil {
		loops = planeLoops[t]
	}
	for _, loop := range loops {
		for start := range loop {
			if h.follows(site, nodes, loop, start, 1) || h.follows(site, nodes, loop, start, len(loop)-1) {
				return
			}
		}
	}
}

// follows reports whether the site's corners follow a face's from a start, in steps, and if so puts them there.
func (h *host) follows(site, nodes, loop []int32, start, step int) bool {
	var path [4]int
	for i := range loop {
		path[i] = int(loop[(start+i*step)%len(loop)])
	}
	n, fillsSquare := len(site), len(site) == 3 && len(loop) == 4
	first := slices.Index(site, nodes[path[0]])
	if n > len(loop) || first < 0 || !fillsSquare && first > 0 || fillsSquare && nodes[path[3]] != site[first] {
		return false
	}
	for i := range n {
		if nodes[path[i]] != site[(first+i)%n] {
			return false
		}
	}
	for i := range n {
		h.corners[(first+i)%n] = path[i]
	}
	if fillsSquare {
		h.apex, h.corners[3] = first, path[3]
	}
	return true
}

// embed returns the host's reference point for one of the site, and its derivatives along the site's axes.
func (h *host) embed(shape mesh.CellType, eta element.Point) (xi element.Point, axes [3]element.Point) {
	if h.apex < 0 {
		return h.Basis.Embed(shape, h.corners, eta), h.Basis.FaceAxes(shape, h.corners)
	}
	// The apex a is spread along an edge from A to A′. With w = λc/(λb + λc), ξ = λa (A + w (A′ − A)) + λb B + λc C.
	const nearApex = 1e-12
	lambda := [3]float64{1 - eta[0] - eta[1], eta[0], eta[1]}
	a, b, c := h.apex, (h.apex+1)%3, (h.apex+2)%3
	if lambda[b]+lambda[c] < nearApex {
		lambda[a], lambda[b], lambda[c] = 1-nearApex, nearApex/2, nearApex/2
	}
	at := func(corner int) element.Point { return h.Basis.Nodes[h.corners[corner]] }
	spread, base := vec.AddScaled(at(3), -1, at(a)), lambda[b]+lambda[c]
	w := lambda[c] / base
	// slopes has ∂ξ/∂λ.
	var slopes [3]element.Point
	slopes[a] = vec.AddScaled(at(a), w, spread)
	slopes[b] = vec.AddScaled(at(b), -lambda[a]*w/base, spread)
	slopes[c] = vec.AddScaled(at(c), lambda[a]*(1-w)/base, spread)
	xi = vec.AddScaled(vec.AddScaled(vec.Scale(lambda[a], slopes[a]), lambda[b], at(b)), lambda[c], at(c))
	axes[0], axes[1] = vec.AddScaled(slopes[1], -1, slopes[0]), vec.AddScaled(slopes[2], -1, slopes[0])
	return xi, axes
}
