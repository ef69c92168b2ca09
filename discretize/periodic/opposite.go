package periodic

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/formats/mesh/locate"
	"github.com/dvb/dvb/internal/codec/submesh"
	"github.com/dvb/dvb/internal/linalg/affine"
	"github.com/dvb/dvb/internal/linalg/vec"
)

// OppositeSides returns the links that pair opposite sides of the mesh's bounding box, for
// [Match]. The axes are 0, 1 and 2 for x, y and z. It fails at a corner of a cell that has no partner.
func OppositeSides(m *mesh.Mesh, axes ...int) ([]mesh.Link, error) {
	if m == nil {
		return nil, errors.New("the mesh is nil")
	}
	if err := m.Validate(); err != nil {
		return nil, err
	}
	o := newOutline(m)
	if o.corners == nil {
		return nil, errors.New("the mesh has no cells, and so no sides to glue")
	}
	var links []mesh.Link
	for _, axis := range axes {
		if axis < 0 || axis > 2 {
			return nil, fmt.Errorf("%d is no axis; x, y and z are 0, 1 and 2", axis)
		}
		link, err := o.across(axis)
		if err != nil {
			return nil, err
		}
		links = append(links, link)
	}
	return links, nil
}

// across pairs the two sides of the box that are normal to an axis.
func (o *outline) across(axis int) (mesh.Link, error) {
	name, g := "xyz"[axis], affine.Identity
	g.Shift[axis] = o.bounds.High[axis] - o.bounds.Low[axis]
	if g.Shift[axis] <= 2*o.tolerance {
		return mesh.Link{}, fmt.Errorf("the mesh has no extent along %c, so it has no sides to glue there", name)
	}
	originals, copies := o.onPlane(axis, o.bounds.Low[axis]), o.onPlane(axis, o.bounds.High[axis])
	originalsAt, copiesAt := o.finder(originals), o.finder(copies)
	mismatch := func(p int32, partners int, level float64) error {
		if partners > 1 {
			return fmt.Errorf("%s faces several points on the side %c = %g; Options.Weld joins points that coincide",
				o.describe(p), name, level)
		}
		return fmt.Errorf("the periodic sides do not match: %s has no partner on the side %c = %g; %s",
			o.describe(p), name, level, remeshPeriodic)
	}
	link, back := mesh.Link{Affine: g.Matrix(), Dimension: o.m.Dimension() - 1}, g.Inverse()
	for _, p := range originals {
		partners := copiesAt(g.Move(o.point(p)))
		if len(partners) != 1 {
			return link, mismatch(p, len(partners), o.bounds.High[axis])
		}
		link.Pairs = append(link.Pairs, partners[0], p)
	}
	for _, p := range copies {
		partners := originalsAt(back.Move(o.point(p)))
		if len(partners) != 1 {
			return link, mismatch(p, len(partners), o.bounds.Low[axis])
		}
	}
	return link, nil
}

// onPlane lists the corners with the given coordinate, by [height].
func (o *outline) onPlane(axis int, level float64) (points []int32) {
	for _, p := range o.corners {
		if math.Abs(o.point(p)[axis]-level) <= o.tolerance {
			points = append(points, p)
		}
	}
	slices.SortFunc(points, func(p, q int32) int { return cmp.Compare(vec.Height(o.point(p)), vec.Height(o.point(q))) })
	return points
}

// finder returns a function that lists those of the points that lie at a place.
func (o *outline) finder(points []int32) func(x [3]float64) []int32 {
	search := locate.NewPoints(submesh.Rows(o.m.Points, 3, points))
	return func(x [3]float64) []int32 { return submesh.Rows(points, 1, search.Within(nil, x, o.tolerance)) }
}
