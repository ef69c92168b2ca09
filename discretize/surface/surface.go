// Package surface finds the tangent bundle and the curvatures of a surface of triangles, from its points alone.
//
// [LeviCivita] is intrinsic, and its curvature has an exact total. [GaussMap] fits normals, and its curvatures converge
// in every cell. [CutIntoSheets] and [MendedLengths] make a surface fit for both.
package surface

import (
	"github.com/dvb/dvb/discretize/internal/manifold"
	"github.com/dvb/dvb/discretize/periodic"
	"github.com/dvb/dvb/discretize/simplicial"
	"github.com/dvb/dvb/discretize/topology"
)

// A Surface is a complex of triangles in space. The method Surface of a discretize.Triangulation gives one.
type Surface struct {
	Complex *simplicial.Complex
	// Points has three coordinates for each vertex.
	Points []float64
	// Orientation, if not nil, is +1 for each triangle whose local order is wound as its cell is, and −1 otherwise.
	Orientation []int8
	// ID, if not nil, gives the number by which a mesh knows a vertex, for messages.
	ID func(v int32) int64
	// Gluing is nil unless Complex is the quotient of a periodic mesh. The triangles then have the shapes of its cover.
	Gluing *periodic.Gluing
}

func (t *Surface) realization() simplicial.Realization {
	return simplicial.Realization{Complex: t.Complex, Points: t.Points, ID: t.ID}
}

// lift returns the complex in which k-simplex i has its shape, and its index there.
func (t *Surface) lift(k, i int) (simplicial.Realization, int) {
	if t.Gluing == nil {
		return t.realization(), i
	}
	return t.Gluing.Cover, int(t.Gluing.Lifts(k)[i])
}

func (t *Surface) corners(k, i int) [4][3]float64 {
	r, i := t.lift(k, i)
	return r.Corners(k, i)
}

// cornersAround returns the corners as they lie in the star of corner j.
func (t *Surface) cornersAround(k, i, j int) [4][3]float64 {
	if t.Gluing == nil {
		return t.corners(k, i)
	}
	return t.Gluing.CornersAround(k, i, j)
}

func (t *Surface) size(k, i int) float64 {
	r, i := t.lift(k, i)
	return r.Size(k, i)
}

func (t *Surface) describe(k, i int) string {
	r, i := t.lift(k, i)
	return r.Describe(k, i)
}

func (t *Surface) notManifold(connection string, d *topology.Defect) error {
	return manifold.Needed(connection, d, t.describe, t.ID != nil)
}
