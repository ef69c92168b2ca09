package transfer

import (
	"math"
	"slices"

	"github.com/dvb/dvb/internal/linalg/vec"
)

// Two meshes of one surface do not coincide where it is curved. So a triangle of the source covers the part of one of
// the target on which it casts its shadow, along the latter's normal. Curves are treated alike.

// steepest is the least cosine between two surfaces, or two curves, that are taken for the same.
const steepest = 0.5

// A shadow is the part of a simplex of the target that one of the source covers.
type shadow struct {
	cell int32
	// part is the simplex of the target, and the corners of the shadow are shadowPoints[start:end].
	part, start, end int
	weight           float64
	// caster is the simplex of the source, and walls bound the prism through it along the light.
	caster simplex
	walls  [3]plane
	light  point
}

func (o *overlay) cutByShadows() {
	reach, ok := o.reach()
	if !ok {
		return
	}
	o.shadows, o.shadowPoints = o.shadows[:0], o.shadowPoints[:0]
	for _, c := range o.candidates(reach) {
		o.source.load(c, o.target.origin)
		for _, caster := range o.source.simplices {
			for part := range o.target.simplices {
				o.cast(shadow{cell: c, part: part, caster: caster}, reach)
			}
		}
	}
	for i := range o.shadows {
		s := &o.shadows[i]
		if o.cells.isCoplanar || !o.isHidden(s) {
			o.addLoop(o.shadowPoints[s.start:s.end], s.weight)
			o.endRun(s.cell)
		}
	}
}

// reach returns the greatest gap over which a shadow falls on the target's cell: twice the distance of the source from
// its nodes and centre, and a little. It fails if the source is near none of those.
func (o *overlay) reach() (reach float64, ok bool) {
	if o.cells.isCoplanar {
		return o.cells.offPlane, true
	}
	extent := vec.Norm(o.bounds().Extent())
	try := func(x point) {
		o.places = o.cells.Find(o.places[:0], vec.AddScaled(x, 1, o.target.origin), math.Inf(1))
		if len(o.places) == 0 {
			return
		}
		// Beside solids, the source's facets count only where the target lies on them.
		nearest, limit := o.places[0], extent/8
		if o.cells.isTop {
			limit = max(extent, vec.Norm(o.cells.Bounds(nearest.Cell).Extent()))
		}
		if nearest.Distance <= limit {
			reach, ok = max(reach, 2*nearest.Distance), true
		}
	}
	for _, x := range o.target.nodes {
		try(x)
	}
	try(vec.Mean(o.target.nodes))
	return reach + o.width()/8, ok
}

// cast completes a shadow, and keeps it unless it is empty or out of reach.
func (o *overlay) cast(s shadow, reach float64) {
	dim, part := o.cells.dim, &o.target.simplices[s.part]
	s.light = vec.Unit(s.caster.extent(dim))
	if o.target.dim == dim {
		own := vec.Unit(part.extent(dim))
		if math.Abs(vec.Dot(own, s.light)) < steepest {
			return
		}
		s.light = own
	}
	x := &s.caster.x
	for k := range dim + 1 {
		if dim == 1 {
			s.walls[k] = planeThrough(x[k], s.light, x[1-k])
		} else {
			s.walls[k] = planeThrough(x[k], vec.Cross(s.light, vec.Sub(x[(k+1)%3], x[k])), x[(k+2)%3])
		}
	}
	s.weight = math.Copysign(1, s.caster.size*part.size)
	loop := o.clip(part, s.walls[:dim+1], &s.weight)
	if loop == nil || !o.cells.isCoplanar && s.gap(dim, vec.Mean(loop)) > reach {
		return
	}
	s.start, s.end = len(o.shadowPoints), len(o.shadowPoints)+len(loop)
	o.shadows, o.shadowPoints = append(o.shadows, s), append(o.shadowPoints, loop...)
}

// gap returns the distance from a point of the shadow to its caster.
func (s *shadow) gap(dim int, x point) float64 {
	axis, offset := vec.Unit(s.caster.extent(dim)), vec.Sub(x, s.caster.x[0])
	if dim == 1 {
		return vec.Norm(vec.Cross(axis, offset))
	}
	return math.Abs(vec.Dot(axis, offset) / vec.Dot(axis, s.light))
}

// isHidden reports whether a nearer cell covers the middle of a shadow, as one side of a thin wing hides the other.
func (o *overlay) isHidden(s *shadow) bool {
	dim, middle := o.cells.dim, vec.Mean(o.shadowPoints[s.start:s.end])
	gap := s.gap(dim, middle) * (1 - 1e-6)
	isBeyond := func(wall plane) bool { return wall.height(&middle) < 0 }
	for i := range o.shadows {
		other := &o.shadows[i]
		if other.part == s.part && other.cell != s.cell && !slices.ContainsFunc(other.walls[:dim+1], isBeyond) &&
			other.gap(dim, middle)+1e-9*vec.Distance(s.caster.x[0], s.caster.x[1]) < gap {
			return true
		}
	}
	return false
}
