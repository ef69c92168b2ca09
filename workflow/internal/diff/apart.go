package diff

import (
	"context"
	"math"
	"slices"

	"github.com/dvb/dvb/discretize/field/transfer"
	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/formats/mesh/adjacency"
	"github.com/dvb/dvb/formats/mesh/edit"
)

// apart compares fields on two different meshes.
type apart struct {
	opt      transfer.Options
	toA, toB *transfer.Map
	// dense has the cells of the finer mesh with nodes on their edges, and toDense leads there from A and from B.
	// They are made when a field on the points needs them.
	dense   *mesh.Mesh
	toDense [2]*transfer.Map
}

func newApart(a, b *mesh.Mesh) *apart {
	// Two meshes of a curved surface meet hardly anywhere.
	var opt transfer.Options
	if max(a.Dimension(), b.Dimension()) < max(adjacency.Space(a), adjacency.Space(b)) {
		opt.Reach = 0.25
	}
	return &apart{opt: opt, toA: transfer.New(b, a, opt), toB: transfer.New(a, b, opt)}
}

// subtract is [link.subtract]. Each field is compared with what the other has at its nodes or in its cells,
// so that neither can hide a feature between those of the other.
func (x *apart) subtract(ctx context.Context, a, b *placed) (values placed, d *Difference, err error) {
	onA, fromA, err := against(ctx, a, b, x.toA)
	if err != nil {
		return values, nil, err
	}
	onB, fromB, err := against(ctx, b, a, x.toB)
	if err != nil || fromA.At == nil && fromB.At == nil {
		return values, nil, err
	}
	fromA.join(fromB)
	measured := []placed{onA, onB}
	if a.site != onCells {
		between, found, err := x.betweenNodes(ctx, a, b)
		if err != nil {
			return values, nil, err
		}
		fromA.join(found)
		measured = []placed{between}
	}
	for _, f := range measured {
		l2, err := norm(ctx, f, fromA.Max)
		if err != nil {
			return values, nil, err
		}
		fromA.L2 = max(fromA.L2, l2)
	}
	return onA, &fromA, nil
}

// betweenNodes returns a − b on the dense mesh. At the nodes of the finer
// mesh alone it would vanish, if that had its values from the other.
func (x *apart) betweenNodes(ctx context.Context, a, b *placed) (placed, Difference, error) {
	if x.dense == nil {
		x.dense = densest(ctx, a.mesh, b.mesh)
		x.toDense = [2]*transfer.Map{transfer.New(a.mesh, x.dense, x.opt), transfer.New(b.mesh, x.dense, x.opt)}
	}
	var there [2]placed
	for i, f := range []*placed{a, b} {
		carried, err := carry(ctx, x.toDense[i], f, f.Field)
		if err != nil {
			return placed{}, Difference{}, err
		}
		there[i] = placed{carried[0], x.dense, onPoints}
	}
	pairs := []pair{}
	for p := range there[0].Len() {
		if !math.IsNaN(there[0].At(p, 0)) && !math.IsNaN(there[1].At(p, 0)) {
			pairs = append(pairs, pair{int32(p), int32(p)})
		}
	}
	values, d := subtract(&there[0], &there[1], pairs)
	return placed{values, x.dense, onPoints}, d, nil
}

// densest returns the geometry that has the lower dimension or else more points, with at least order 2 if it can.
func densest(ctx context.Context, a, b *mesh.Mesh) *mesh.Mesh {
	m := a
	if b.Dimension() < a.Dimension() || b.Dimension() == a.Dimension() && b.NumPoints() > a.NumPoints() {
		m = b
	}
	m = &mesh.Mesh{Points: m.Points, Types: m.Types, Offsets: m.Offsets, Nodes: m.Nodes, Faces: m.Faces}
	if slices.ContainsFunc(m.Types, func(t mesh.CellType) bool { return t.Order() > 1 }) {
		return m
	}
	// Polygons and polyhedra have no higher order.
	if raised, err := edit.Order(ctx, m, 2); err == nil {
		return raised
	}
	return m
}

// carry takes some fields, which lie as another does, along a map.
func carry(ctx context.Context, along *transfer.Map, like *placed, fields ...mesh.Field) ([]mesh.Field, error) {
	from := *like.mesh
	from.PointFields, from.CellFields, from.CornerFields = nil, nil, nil
	*like.site.list(&from) = fields
	result, err := along.Carry(ctx, &from)
	if err != nil {
		return nil, err
	}
	return slices.Concat(result.PointFields, result.CellFields), nil
}

// against returns own less what a map makes of other, where the meshes overlap.
func against(ctx context.Context, own, other *placed, to *transfer.Map) (placed, Difference, error) {
	// A field of ones tells where there is no overlap from where the other has no value.
	ones := mesh.Field{Components: 1, Values: slices.Repeat([]float64{1}, other.Len())}
	carried, err := carry(ctx, to, other, other.Field, ones)
	if err != nil {
		return placed{}, Difference{}, err
	}
	dim := min(own.mesh.Dimension(), other.mesh.Dimension())
	pairs := []pair{}
	for row := range int32(own.Len()) {
		p := pair{row, row}
		if own.site == onCorners {
			p.b = own.mesh.Nodes[row]
		}
		if !math.IsNaN(carried[1].Values[p.b]) && (own.site != onCells || own.mesh.Types[row].Dimension() == dim) {
			pairs = append(pairs, p)
		}
	}
	values, d := subtract(own, &placed{Field: carried[0]}, pairs)
	return placed{values, own.mesh, own.site}, d, nil
}
