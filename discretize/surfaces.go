package discretize

import (
	"context"
	"errors"
	"slices"

	"github.com/dvb/dvb/discretize/bundle"
	"github.com/dvb/dvb/discretize/surface"
	"github.com/dvb/dvb/internal/codec/submesh"
	"github.com/dvb/dvb/internal/expr/smooth"
	"github.com/dvb/dvb/smoothconn"
	"github.com/dvb/dvb/smoothconn/formula"
)

// MaxSymmetry is the highest power of a tangent bundle.
const MaxSymmetry = surface.MaxSymmetry

// A TangentPower is the n-th tensor power of a surface's tangent bundle, as [surface.TangentPower] describes it.
type TangentPower struct {
	Symmetry int
	// Bundle is the power. Tangent and Curvature are as [LeviCivita] gives them.
	Bundle, Tangent *bundle.Bundle[float64]
	Curvature       []float64
	// Notes tells what was mended.
	Notes []string

	power surface.TangentPower
}

// Directions returns the n vector fields that a section stands for. It is [surface.TangentPower.Directions].
func (p *TangentPower) Directions(section *bundle.Vector[float64]) ([]*bundle.Vector[float64], error) {
	return p.power.Directions(section)
}

// Indices returns the index of a section in each triangle. It is [surface.TangentPower.Indices].
func (p *TangentPower) Indices(section *bundle.Vector[float64]) ([]float64, error) {
	return p.power.Indices(section)
}

// Curvatures are what the fitted normals of a surface tell of each triangle, as [surface.Curvatures] describes them.
type Curvatures struct {
	Bundle      *bundle.Bundle[float64]
	SolidAngles []float64
	Gauss, Mean []float64
	Principal   [2][]float64
	Directions  [2][][3]float64
	Notes       []string
}

// Surface returns t as package [surface] takes it. The two share their arrays.
func (t *Triangulation) Surface() *surface.Surface {
	return &surface.Surface{
		Complex: t.Complex, Points: t.Points, Orientation: t.Orientation, ID: t.realization().ID, Gluing: t.gluing,
	}
}

// LeviCivita returns the tangent bundle of a triangle surface, and the curvature integrated over each triangle.
// It is [surface.LeviCivita].
func LeviCivita(t *Triangulation) (e *bundle.Bundle[float64], curvature []float64, err error) {
	return surface.LeviCivita(t.Surface())
}

// LeviCivitaPower returns the n-th tensor power of the bundle of [LeviCivita]. It is [surface.LeviCivitaPower].
func LeviCivitaPower(t *Triangulation, n int) (*TangentPower, error) {
	p, err := surface.LeviCivitaPower(t.Surface(), n)
	if err != nil {
		return nil, err
	}
	return &TangentPower{p.Symmetry, p.Bundle, p.Tangent, p.Curvature, p.Notes, *p}, nil
}

// GaussMap fits a normal to each vertex of a triangle surface, and returns the curvatures that follow.
// It is [surface.GaussMap].
func GaussMap(ctx context.Context, t *Triangulation, crease float64) (*Curvatures, error) {
	c, err := surface.GaussMap(ctx, t.Surface(), crease)
	return (*Curvatures)(c), err
}

// MendedLengths returns a length for each edge of a surface that has flat triangles, such that none is flat, and
// a note that counts and places them. It is [surface.MendedLengths].
func (t *Triangulation) MendedLengths() (lengths []float64, note string) {
	return surface.MendedLengths(t.Surface())
}

// Sheets cuts a surface into manifold sheets, as [surface.CutIntoSheets] does, and returns them with the vertex of t
// that each of theirs copies. A last entry of Notes counts and places the cuts. It returns t and nil if t is a
// manifold already, is no surface, or is periodic.
func (t *Triangulation) Sheets() (sheets *Triangulation, origin []int32, err error) {
	cut, err := surface.CutIntoSheets(t.Surface())
	if err != nil {
		return nil, nil, err
	}
	if cut == nil {
		return t, nil, nil
	}
	return &Triangulation{
		Complex: cut.Complex, Points: submesh.Rows(t.Points, 3, cut.Vertex),
		Orientation: submesh.Rows(t.Orientation, 1, cut.Triangle),
		Mesh:        t.Mesh, Node: submesh.Rows(t.Node, 1, cut.Vertex), Cell: submesh.Rows(t.Cell, 1, cut.Triangle),
		Notes: append(slices.Clone(t.Notes), cut.Note),
	}, cut.Vertex, nil
}

// DirectionBundle returns the pullback of the sphere's tangent bundle along n/‖n‖, for three real formulas n that
// may read the mesh's fields. The fibre at a vertex is the plane across n, and transport follows the shortest arc
// on the sphere. Both are those of t.Cover(), which [OnBundle] takes to a periodic t.
//
// solidAngles has the signed area on the sphere of each triangle in its local order, which is also the angle of
// its holonomy. Over a closed surface they sum to 4π times the degree of n.
func DirectionBundle(
	ctx context.Context, t *Triangulation, n []formula.Expr, opt Options,
) (e *bundle.Bundle[float64], solidAngles []float64, err error) {
	form, err := smoothconn.NewForm("the direction", smoothconn.Vector, smoothconn.Terms{"value": n})
	if err != nil {
		return nil, nil, err
	}
	if form.Size() != 3 || form.IsComplex() {
		return nil, nil, errors.New("the direction must be three real formulas")
	}
	d, err := newDiscretizer[float64](t, opt)
	if err != nil {
		return nil, nil, err
	}
	values, err := d.atVertices(ctx, smooth.Open(form))
	if err != nil {
		return nil, nil, err
	}
	return surface.DirectionBundle(t.Cover().realization(), values)
}
