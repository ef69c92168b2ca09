// Package transfer carries fields from one mesh to another.
//
// A point field is evaluated at the nodes, or projected in L2. A cell field gets its mean over each cell, from the
// overlaps of the cells. Those are exact for cells of order 1, polyhedra included. A curved cell is cut into flat
// pieces between its nodes. Where two meshes of a surface differ, the source is projected on each cell of the target.
//
// Results depend neither on how the meshes are numbered nor on the number of threads.
package transfer

import (
	"context"
	"math"
	"slices"

	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/formats/mesh/adjacency"
	"github.com/dvb/dvb/formats/mesh/element"
	"github.com/dvb/dvb/formats/mesh/locate"
	"github.com/dvb/dvb/internal/linalg/vec"
)

// Options are the choices in a transfer.
type Options struct {
	// Reach is how far outside the source a node, or a cell that overlaps nothing, still takes the value at the
	// nearest place. It counts in diameters of the cell there.
	Reach float64
	// Conservative projects the real point fields in L2, which keeps their integrals.
	Conservative bool
}

// A Map carries fields between two geometries. It makes each kind of weight when a field needs it, and keeps it.
// It is not safe for concurrent use.
type Map struct {
	opt                          Options
	source, target               *mesh.Mesh
	sourceSpacing, targetSpacing element.Spacing

	layers [4]*layer
	// stencils has the weights of the source's nodes for each point, and means[k][j] those of its cells of
	// dimension j for each cell of dimension k.
	stencils *weights
	means    [4][4]*weights
	// back has the weights of the target's nodes for each point of the source.
	back       *weights
	projection *projection
}

// New returns the map from the points and cells of one valid mesh to those of another. Neither may change.
func New(source, target *mesh.Mesh, opt Options) *Map {
	return &Map{
		opt: opt, source: source, target: target,
		sourceSpacing: element.SpacingOf(source), targetSpacing: element.SpacingOf(target),
	}
}

// A Result has the fields on the target. Where one has no value it is NaN, which makes a field of integers real.
type Result struct {
	PointFields, CellFields []mesh.Field
	// Points tells of the target's points, and Cells of its cells of the highest dimension that the source can
	// cover. Each is zero if no field lies there.
	Points, Cells Misses
}

// Misses counts what lies outside the source.
type Misses struct {
	// Near ones took the nearest place, across Gap at most. Far ones were out of reach.
	Near, Far int
	Gap       float64
}

// add counts one at a distance from the source, which is infinite if that is out of reach.
func (m *Misses) add(distance float64) {
	switch {
	case math.IsInf(distance, 1):
		m.Far++
	case distance > 0:
		m.Near, m.Gap = m.Near+1, max(m.Gap, distance)
	}
}

// Carry returns the fields of a mesh with the source's points and cells, such as one of its time steps.
//
// A field on the corners becomes one on the points, with the mean where cells meet. A field of integers is taken for
// labels, which have no mean: it gets the value with the greatest weight. Cells with no value count for nothing.
// A field that is Nodal is spread over the nearest nodes or cells, which keeps its sum.
func (t *Map) Carry(ctx context.Context, from *mesh.Mesh) (*Result, error) {
	r := &Result{}
	for i, f := range slices.Concat(from.PointFields, from.CornerFields) {
		carried, err := t.carryToPoints(ctx, f, i >= len(from.PointFields))
		if err != nil {
			return nil, err
		}
		r.PointFields = append(r.PointFields, carried)
		if !f.Nodal {
			r.Points = t.stencils.misses
		}
	}
	for _, f := range from.CellFields {
		carry := t.carryToCells
		if f.Nodal {
			carry = t.spreadOverCells
		}
		carried, err := carry(ctx, f)
		if err != nil {
			return nil, err
		}
		r.CellFields = append(r.CellFields, carried)
	}
	if dim := t.dimension(); dim >= 0 && r.CellFields != nil {
		r.Cells = t.means[dim][t.source.Dimension()].misses
	}
	return r, nil
}

// dimension returns the highest that both meshes can have in common.
func (t *Map) dimension() int { return min(t.source.Dimension(), t.target.Dimension()) }

// A layer is the cells of the source that have one dimension.
type layer struct {
	*locate.Locator
	dim   int
	isTop bool
	// isCoplanar tells that they fill the plane or the line in which the target lies too, to within offPlane.
	isCoplanar bool
	offPlane   float64
}

func (t *Map) layer(dim int) *layer {
	if t.layers[dim] != nil {
		return t.layers[dim]
	}
	l := &layer{dim: dim, isTop: dim == t.source.Dimension()}
	l.Locator = locate.New(t.source, owned(t.source, dim))
	both := element.BoundsOf(t.source.Points)
	both.AddRows(t.target.Points, t.target.Nodes...)
	extent := both.Extent()
	for d := dim; d < 3; d++ {
		l.offPlane = max(l.offPlane, extent[d])
	}
	l.isCoplanar = l.offPlane <= 1e-12*vec.Norm(extent)
	t.layers[dim] = l
	return l
}

// owned lists the cells of a dimension, less the ghosts of other parts.
func owned(m *mesh.Mesh, dim int) []int32 {
	r := &adjacency.Region{Mesh: m, Dim: dim, Cells: adjacency.OfDimension(m, nil, dim)}
	return r.Owned().Cells
}
