package edit

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/formats/mesh/adjacency"
	"github.com/dvb/dvb/formats/mesh/element"
	"github.com/dvb/dvb/internal/codec/submesh"
	"github.com/dvb/dvb/internal/linalg/vec"
	"github.com/dvb/dvb/internal/par"
)

// Cut returns m with a further group: the surface in a solid, or the curve on a surface, where a function is 0. level
// has its value at each point of m, and it is interpolated as a field is. The group may be empty.
//
// The new cells have points of their own, the fields of the cells that they cut, and those cells as their
// [mesh.Mesh.Hosts]. Their normal points to where the function grows. They are quadratic in cells of higher order.
// A cut along faces of the mesh has each once. A cell is cut only if the signs at its corners show it.
func Cut(m *mesh.Mesh, name string, level []float64) (*mesh.Mesh, error) {
	if len(level) != m.NumPoints() {
		return nil, fmt.Errorf("the level has %d values for %d points", len(level), m.NumPoints())
	}
	c := &cutter{
		embedding: newEmbedding(m), level: slices.Clone(level), dim: m.Dimension(),
		onEdges: map[[2]int32]int32{}, midpoints: map[[2]int32]int32{},
	}
	if c.dim < 2 {
		return nil, errors.New("only a solid or a surface can be cut")
	}
	c.isFlat = adjacency.Space(m) == 2
	cells := c.touched()
	c.snap(cells)
	var above []int32
	for _, cell := range cells {
		switch low, high := c.span(cell); {
		case low < 0 && high >= 0:
			c.cutCell(cell, high == 0)
		case low == 0 && high > 0:
			above = append(above, cell)
		}
	}
	c.addFromAbove(above)
	return c.finish(name, c.dim-1)
}

// A cutter marches through cells. It takes a corner at 0 for one above, so each facet of the cut comes from a cell
// with a corner below. Where the mesh has none below, as at an inlet, the facet then comes from the cell above.
type cutter struct {
	*embedding
	level []float64
	dim   int
	// isFlat tells that the mesh lies in a plane z = const.
	isFlat bool
	// onEdges has the new point between two nodes, or at one. midpoints has that between two new points.
	onEdges   map[[2]int32]int32
	midpoints map[[2]int32]int32
	// along lists the new cells that are facets of the mesh, seen from below.
	along []facetAlong

	// These belong to the current cell. sides are its faces, or the cell itself if it is a surface, by its own nodes.
	cell  int32
	nodes []int32
	sides [][]int32
}

// span returns the least and the greatest level at the corners of a cell, or NaN.
func (c *cutter) span(cell int32) (low, high float64) {
	low, high = math.Inf(1), math.Inf(-1)
	for _, p := range cornersOf(c.m, cell) {
		low, high = min(low, c.level[p]), max(high, c.level[p])
	}
	return low, high
}

// mostSnap bounds the share of a cell by which a cut is moved onto a node.
const mostSnap = 1e-4

// touched lists the cells that the cut passes through, or nearly touches.
func (c *cutter) touched() []int32 {
	const chunk = 1 << 14
	found := make([][]int32, par.Chunks(c.m.NumCells(), chunk))
	par.Each(c.m.NumCells(), chunk, func(lo, hi int) {
		for cell := int32(lo); cell < int32(hi); cell++ {
			low, high := c.span(cell)
			margin := mostSnap * (high - low)
			if low <= margin && high >= -margin && !math.IsInf(margin, 0) && c.m.Types[cell].Dimension() == c.dim {
				found[lo/chunk] = append(found[lo/chunk], cell)
			}
		}
	})
	return slices.Concat(found...)
}

// snap sets the level to 0 at the nodes that only rounding keeps off the cut.
func (c *cutter) snap(cells []int32) {
	precision := submesh.Precision(c.m.Points)
	var near []int32
	for _, cell := range cells {
		low, high := c.span(cell)
		bounds := element.NoBounds()
		bounds.AddRows(c.m.Points, cornersOf(c.m, cell)...)
		share := min(mostSnap, 1e-10+2*precision*bounds.Reach()/vec.Norm(bounds.Extent()))
		for _, p := range c.m.Cell(int(cell)) {
			if math.Abs(c.level[p]) <= share*(high-low) {
				near = append(near, p)
			}
		}
	}
	for _, p := range near {
		c.level[p] = 0
	}
}

// visit makes a cell the current one.
func (c *cutter) visit(cell int32) {
	c.cell, c.nodes, c.sides = cell, c.m.Cell(int(cell)), c.m.Types[cell].Faces()
	if c.dim == 2 {
		c.sides = [][]int32{nil}
		for a := range cornersOf(c.m, cell) {
			c.sides[0] = append(c.sides[0], int32(a))
		}
	}
	for _, face := range c.m.Faces[int(cell)] {
		side := make([]int32, len(face))
		for i, p := range face {
			side[i] = int32(slices.Index(c.nodes, p))
		}
		c.sides = append(c.sides, side)
	}
}

func (c *cutter) at(node int32) float64 { return c.level[c.nodes[node]] }

func (c *cutter) isCurved() bool { return c.m.Types[c.cell].Order() > 1 }

// isMirrored reports whether the current cell is wound against its space.
func (c *cutter) isMirrored() bool {
	size := element.Size(c.m, int(c.cell))
	return c.dim == 3 && size[0] < 0 || c.isFlat && size[2] < 0
}

// A crossing is an edge of the current cell, from a corner below 0 to one that is not.
type crossing struct{ below, above int32 }

// A segment is the cut through one side of the current cell. Across it the level grows along uphill.
type segment struct {
	from, to crossing
	uphill   element.Point
}

// cutCell adds the cut through a cell that has a corner below 0. If it only touches, it has none above.
func (c *cutter) cutCell(cell int32, onlyTouches bool) {
	c.visit(cell)
	if onlyTouches {
		facets := c.zeroFacets()
		for _, facet := range facets {
			if before := len(c.cells); c.addFacet(facet, false) {
				centre, _ := c.centreOf(facet)
				c.along = append(c.along, facetAlong{before, centre})
			}
		}
		if len(facets) > 0 {
			return
		}
	}
	var segments []segment
	for _, side := range c.sides {
		segments = c.appendSegments(segments, side)
	}
	for len(segments) > 0 {
		// The segments of a solid close up. Those of a surface stand alone.
		n := 1
		for ; n < len(segments) && c.dim == 3; n++ {
			end := segments[n-1].to
			next := slices.IndexFunc(segments[n:], func(s segment) bool { return s.from == end })
			if next < 0 || end == segments[0].from {
				break
			}
			segments[n], segments[n+next] = segments[n+next], segments[n]
		}
		c.addLoop(segments[:n], c.isMirrored() != (c.dim == 2))
		segments = segments[n:]
	}
}

// appendSegments appends the cut through a side, with what is above on its left as seen from outside.
// Where the signs alternate, the mean decides which corners are joined, so the cells on both sides agree.
func (c *cutter) appendSegments(segments []segment, side []int32) []segment {
	crossings, sum, falls := make([]crossing, 0, 4), 0.0, 0
	for i, a := range side {
		b := side[(i+1)%len(side)]
		sum += c.at(a)
		if c.at(a) < 0 && c.at(b) >= 0 {
			crossings = append(crossings, crossing{a, b})
		} else if c.at(a) >= 0 && c.at(b) < 0 {
			falls, crossings = len(crossings)%2, append(crossings, crossing{b, a})
		}
	}
	n, turn := len(crossings), 1
	if sum < 0 {
		turn = n - 1
	}
	for i := falls; i < n; i += 2 {
		s := segment{from: crossings[i], to: crossings[(i+turn)%n]}
		if c.isCurved() {
			s.uphill = vec.Scale(0.5, vec.AddScaled(c.direction(s.from), 1, c.direction(s.to)))
		}
		segments = append(segments, s)
	}
	return segments
}
