package check

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/dvb/dvb/discretize"
	"github.com/dvb/dvb/discretize/bundle"
	"github.com/dvb/dvb/discretize/topology"
)

// exactAngles returns the angle through which a plane bundle turns around each triangle of a surface, if the options
// tell it. Unlike a holonomy it does not wrap at π. It sets the degree, and reports whether the angles are intrinsic:
// taken from the corners of the triangles, so that no mesh is too coarse for them.
func exactAngles[T bundle.Number](
	r *Report, t *discretize.Triangulation, e *bundle.Bundle[T], o Options,
) (angles []float64, intrinsic bool) {
	switch {
	case t.Complex.Dim() != 2:
	case o.SolidAngles != nil && explains(o.SolidAngles, 1, e):
		return measureDegree(r, t, o.SolidAngles), false
	case o.SolidAngles != nil:
		r.note("the solid angles do not belong to these transports, so they were not used")
	case o.Angles != nil:
		n := float64(max(1, o.Symmetry))
		if explains(o.Angles, n, e) {
			return floats.ScaleTo(make([]float64, len(o.Angles)), n, o.Angles), true
		}
		r.note("the Gauss curvature does not belong to these transports, so it was not used")
	}
	return nil, false
}

// measureDegree sets the degree, and returns the solid angles in the surface's coherent orientation.
func measureDegree(r *Report, t *discretize.Triangulation, solidAngles []float64) []float64 {
	gluing := topology.Glue(t.Complex)
	signs, coherent := gluing.Orient(t.Orientation)
	angles := slices.Clone(solidAngles)
	for s, sign := range signs {
		angles[s] *= float64(sign)
	}
	if !coherent {
		r.note("there is no degree: the surface has no coherent orientation")
		return angles
	}
	degree := floats.SumCompensated(angles) / (4 * math.Pi)
	if len(gluing.BoundaryFacets()) == 0 {
		degree = math.Round(degree) + 0
	}
	r.Degree = &degree
	return angles
}

// explains reports whether e is a plane bundle whose holonomies are rotations by a multiple of the given angles.
func explains[T bundle.Number](angles []float64, multiple float64, e *bundle.Bundle[T]) bool {
	if e.Rank() != 2 || len(angles) != e.Complex().Len(2) {
		return false
	}
	loop := newLoop(e)
	for s, angle := range angles {
		if !(math.Abs(turn(2, loop.around(s), 0)-math.Abs(math.Remainder(multiple*angle, 2*math.Pi))) < 1e-6) {
			return false
		}
	}
	return true
}
