package edit

import (
	"math"
	"slices"

	"github.com/dvb/dvb/formats/mesh/element"
	"github.com/dvb/dvb/formats/mesh/locate"
	"github.com/dvb/dvb/internal/linalg/vec"
)

// A facetAlong is a new cell that is a whole facet of the mesh.
type facetAlong struct {
	index  int
	centre element.Point
}

// zeroFacets lists the facets of the current cell at all of whose corners the level is 0.
func (c *cutter) zeroFacets() (facets [][]int32) {
	facets = slices.Clone(c.sides)
	if c.dim == 2 {
		corners := c.sides[0]
		facets = nil
		for i, a := range corners {
			facets = append(facets, []int32{a, corners[(i+1)%len(corners)]})
		}
	}
	return slices.DeleteFunc(facets, func(facet []int32) bool {
		return slices.ContainsFunc(facet, func(a int32) bool { return c.at(a) != 0 })
	})
}

// addFacet adds a facet of the current cell, facing out of it or into it. It reports false if that has collapsed.
func (c *cutter) addFacet(facet []int32, inward bool) bool {
	var loop []segment
	for i, a := range facet {
		b := facet[(i+1)%len(facet)]
		loop = append(loop, segment{from: crossing{a, a}, to: crossing{b, b}})
	}
	if c.dim == 2 {
		loop = loop[:1]
	}
	return c.addLoop(loop, c.isMirrored() != inward)
}

// centreOf returns the mean of the distinct corners of a facet of the current cell, and the least distance
// between two. That is 0 if the facet has collapsed.
func (c *cutter) centreOf(facet []int32) (centre element.Point, width float64) {
	var corners []element.Point
	width = math.Inf(1)
	for _, a := range facet {
		if x := element.Point(c.m.Points[3*int(c.nodes[a]):]); !slices.Contains(corners, x) {
			for _, y := range corners {
				width = min(width, vec.Distance(x, y))
			}
			corners = append(corners, x)
		}
	}
	if len(corners) < c.dim {
		width = 0
	}
	return vec.Mean(corners), width
}

// addFromAbove takes the cells that touch the cut from above. Each becomes the second host of the facet that it
// shares with a cell below, and adds those that it shares with none. This goes by place, and so holds across seams.
func (c *cutter) addFromAbove(cells []int32) {
	var centres []float64
	for _, f := range c.along {
		centres = append(centres, f.centre[:]...)
	}
	below := make([]int32, len(c.cells))
	for i := range below {
		below[i] = c.cells[i].hosts[0]
	}
	twins, holders := locate.NewPoints(centres), locate.New(c.m, slices.Compact(below))
	for _, cell := range cells {
		c.visit(cell)
		for _, facet := range c.zeroFacets() {
			centre, width := c.centreOf(facet)
			if width == 0 {
				continue
			}
			if i, _ := twins.Nearest(centre, mostSnap*width); i >= 0 {
				twin := &c.cells[c.along[i].index]
				if !slices.Contains(twin.hosts, cell) {
					twin.hosts = append(twin.hosts, cell)
				}
			} else if len(holders.Find(nil, centre, 0)) == 0 {
				c.addFacet(facet, true)
			}
		}
	}
}
