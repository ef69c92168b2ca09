package picture

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/dvb/dvb/exporters/internal/polygon"
	"github.com/dvb/dvb/formats/mesh/adjacency"
)

// cutOffset keeps the cut off the middle, where regular meshes have their points.
const cutOffset = 1.2345e-5

var axes = [3]r3.Vec{{X: 1}, {Y: 1}, {Z: 1}}

// A cut removes the half of a volume that is nearer the camera, across one axis.
type cut struct {
	axis int
	// height is how far each point of the mesh is on the removed side.
	height []float64
	// blends has the points where edges cross the cut, and made finds them by edge.
	blends []blend
	made   map[[2]int32]int32
	loop   []int32
}

// A blend is the point (1−t)·from + t·to.
type blend struct {
	from, to int32
	t        float64
}

// cutOpen cuts through the middle, across the axis that gives the largest section,
// and adds that section. If no such plane meets a cell, there is no cut.
func (s *scene) cutOpen(half r3.Vec) {
	best, most := *s, 0.0
	// Of sections that are about equal, the one that faces the camera wins.
	for axis, favour := range []float64{1, 1.2, 1.1} {
		trial, area := *s, 0.0
		trial.points = slices.Clip(s.points)
		trial.cutAcross(axis, cutOffset*r3.Dot(half, axes[axis]))
		for _, t := range trial.triangles {
			area += favour * r3.Norm(trial.normal(t))
		}
		if area > most {
			best, most = trial, area
		}
	}
	*s = best
}

func (s *scene) cutAcross(axis int, offset float64) {
	s.cut = &cut{axis: axis, height: make([]float64, len(s.points)), made: map[[2]int32]int32{}}
	toward := math.Copysign(1, r3.Dot(oblique, axes[axis]))
	for p, x := range s.points {
		s.cut.height[p] = toward*r3.Dot(x, axes[axis]) + offset
	}
	for cell, t := range s.mesh.Types {
		if t.Dimension() == 3 && s.cut.crosses(polygon.Corners(s.mesh, cell)) {
			s.addPolygon(s.section(cell), int32(cell))
		}
	}
}

func (c *cut) removes(p int32) bool { return c.height[p] > 0 }

func (c *cut) crosses(points []int32) bool {
	return slices.ContainsFunc(points, func(p int32) bool { return c.removes(p) != c.removes(points[0]) })
}

// section returns the polygon in which the cut meets a cell, ordered by angle about its centre.
func (s *scene) section(cell int) []int32 {
	var loop, ring []int32
	var centre r3.Vec
	for k := range adjacency.NumFacets(s.mesh, int32(cell)) {
		loop = adjacency.AppendFacet(loop[:0], s.mesh, int32(cell), k)
		for _, p := range s.clip(loop) {
			if int(p) >= s.mesh.NumPoints() && !slices.Contains(ring, p) {
				ring = append(ring, p)
				centre = lerp(centre, s.points[p], 1/float64(len(ring)))
			}
		}
	}
	angle := func(p int32) float64 {
		d := r3.Sub(s.points[p], centre)
		return math.Atan2(r3.Dot(d, axes[(s.cut.axis+1)%3]), r3.Dot(d, axes[(s.cut.axis+2)%3]))
	}
	slices.SortFunc(ring, func(a, b int32) int { return cmp.Compare(angle(a), angle(b)) })
	return ring
}

// clip returns the part of a loop that the cut leaves. The next call reuses the slice.
func (s *scene) clip(loop []int32) []int32 {
	c := s.cut
	if c == nil {
		return loop
	}
	c.loop = c.loop[:0]
	for i, p := range loop {
		if !c.removes(p) {
			c.loop = append(c.loop, p)
		}
		if next := loop[(i+1)%len(loop)]; c.removes(p) != c.removes(next) {
			c.loop = append(c.loop, s.crossing(min(p, next), max(p, next)))
		}
	}
	return c.loop
}

// crossing returns the point where the edge from a to b meets the cut.
func (s *scene) crossing(a, b int32) int32 {
	c := s.cut
	p, ok := c.made[[2]int32{a, b}]
	if !ok {
		t := c.height[a] / (c.height[a] - c.height[b])
		p = int32(len(s.points))
		c.made[[2]int32{a, b}], c.blends = p, append(c.blends, blend{a, b, t})
		s.points = append(s.points, lerp(s.points[a], s.points[b], t))
	}
	return p
}
