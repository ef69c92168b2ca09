package edit

import (
	"math"
	"slices"

	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/formats/mesh/element"
	"github.com/dvb/dvb/internal/linalg/vec"
)

// direction returns an edge in the reference cell.
func (c *cutter) direction(x crossing) element.Point {
	nodes := c.basis(c.cell).Nodes
	return vec.Sub(nodes[x.above], nodes[x.below])
}

// spotOn returns the point of the cut on an edge.
func (c *cutter) spotOn(x crossing) spot {
	key, share := [2]int32{c.nodes[x.above], c.nodes[x.above]}, 1.0
	if c.at(x.above) != 0 {
		key[0], share = c.nodes[x.below], c.at(x.below)/(c.at(x.below)-c.at(x.above))
	}
	s := spot{cell: c.cell}
	if basis := c.basis(c.cell); basis != nil {
		s.xi = vec.AddScaled(basis.Nodes[x.above], share-1, c.direction(x))
	}
	if c.isCurved() && share < 1 {
		s = c.seek(s.xi, c.direction(x), -share, 1-share)
	} else {
		s.weights = make([]float64, len(c.nodes))
		s.weights[x.below] = 1 - share
		s.weights[x.above] = share
	}
	return c.shared(c.onEdges, key, s)
}

// shared gives a spot the point that is known under a key, or a new one.
func (c *cutter) shared(known map[[2]int32]int32, key [2]int32, s spot) spot {
	var ok bool
	if s.point, ok = known[key]; !ok {
		s = c.addPoint(s)
		known[key] = s.point
	}
	return s
}

// seek returns the spot xi + t·uphill where the level is 0, for t between low and high, or else the one at xi.
// It is Newton's method, and bisects where that would leave the range.
func (c *cutter) seek(xi, uphill element.Point, low, high float64) spot {
	t := 0.0
	for i := 0; i < 50 && uphill != (element.Point{}); i++ {
		place := vec.AddScaled(xi, t, uphill)
		value, slope := c.levelAt(c.basis(c.cell), place, uphill)
		if math.IsNaN(value) {
			value, slope = c.levelAt(element.Of(c.m.Types[c.cell].Linear()), place, uphill)
		}
		step := -value / slope
		if math.Abs(step) < 1e-9 {
			return c.spotAt(c.cell, vec.AddScaled(place, step, uphill))
		}
		if value < 0 {
			low = t
		} else {
			high = t
		}
		if t += step; !(low < t && t < high) {
			t = (low + high) / 2
		}
	}
	return c.spotAt(c.cell, xi)
}

// levelAt returns the level at a local point of the current cell, and its derivative along a direction.
func (c *cutter) levelAt(b *element.Basis, xi, direction element.Point) (value, slope float64) {
	c.jets = b.Eval(c.jets[:0], xi, 1)
	for a := range c.jets {
		value += c.jets[a].Value * c.at(int32(a))
		slope += vec.Dot(c.jets[a].First, direction) * c.at(int32(a))
	}
	return value, slope
}

// midpoint returns the point of the cut half-way between two others.
func (c *cutter) midpoint(a, b spot, uphill element.Point) spot {
	reach := vec.Distance(a.xi, b.xi) / 2
	s := c.seek(vec.Mean([]element.Point{a.xi, b.xi}), uphill, -reach, reach)
	return c.shared(c.midpoints, [2]int32{min(a.point, b.point), max(a.point, b.point)}, s)
}

// addLoop adds the cells that a loop of segments bounds, or in a surface the one segment, and reports whether it did.
func (c *cutter) addLoop(loop []segment, reversed bool) bool {
	if reversed {
		slices.Reverse(loop)
		for i := range loop {
			loop[i].from, loop[i].to = loop[i].to, loop[i].from
		}
	}
	// A segment has no length at a corner that is 0, or across a collapsed side.
	loop = slices.DeleteFunc(loop, func(s segment) bool {
		above := c.nodes[s.from.above]
		return above == c.nodes[s.to.above] && (c.level[above] == 0 || c.nodes[s.from.below] == c.nodes[s.to.below])
	})
	if len(loop) < 3 && c.dim == 3 || len(loop) == 0 {
		return false
	}
	var corners, middles []spot
	for _, s := range loop {
		corners = append(corners, c.spotOn(s.from))
	}
	if c.dim == 2 {
		corners = append(corners, c.spotOn(loop[0].to))
	}
	for i := 0; i < len(loop) && c.isCurved(); i++ {
		middles = append(middles, c.midpoint(corners[i], corners[(i+1)%len(corners)], loop[i].uphill))
	}
	switch {
	case c.dim == 2:
		c.add(mesh.Line, append(corners, middles...))
	case len(loop) == 3:
		c.add(mesh.Triangle, append(corners, middles...))
	case c.basis(c.cell) == nil:
		c.add(mesh.Polygon, corners)
	case len(loop) == 4:
		c.add(mesh.Quad, append(corners, middles...))
	default:
		c.addFan(loop, corners, middles)
	}
	return true
}

// addFan adds a loop of five sides or more as triangles about its centre.
func (c *cutter) addFan(loop []segment, corners, middles []spot) {
	var xi, uphill element.Point
	n := len(loop)
	for i, s := range loop {
		xi = vec.AddScaled(xi, 1/float64(n), corners[i].xi)
		uphill = vec.AddScaled(uphill, 1/float64(n), c.direction(s.from))
	}
	centre := c.addPoint(c.seek(xi, uphill, -1, 1))
	for i, corner := range corners {
		next := corners[(i+1)%n]
		nodes := []spot{centre, corner, next}
		if middles != nil {
			nodes = append(nodes, c.midpoint(centre, corner, uphill), middles[i], c.midpoint(next, centre, uphill))
		}
		c.add(mesh.Triangle, nodes)
	}
}

// add adds a cell of a shape, which is quadratic if it has more nodes than corners.
func (c *cutter) add(shape mesh.CellType, nodes []spot) {
	if c.isCurved() {
		shape, _ = mesh.TypeOf(shape, 2, len(nodes))
	}
	c.addCell(shape, nodes...)
}
