package pipeline

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/dvb/dvb/formats/archive"
	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/formats/mesh/edit"
	"github.com/dvb/dvb/internal/codec/submesh"
	"github.com/dvb/dvb/internal/expr/symbolic"
	"github.com/dvb/dvb/internal/linalg"
	"github.com/dvb/dvb/internal/measure"
)

// The map moves the nodes, and that is the mesh which formulas see and outputs have. But a map of the position alone
// also bends each cell between its nodes, onto the true shape. What needs no derivative of a field follows it there.

// move puts each point where the case's map says.
func move(ctx context.Context, f *Frame) (*mesh.Mesh, error) {
	m := f.Mesh
	position, err := f.Case.Map(m, f.Time)
	switch {
	case err != nil:
		return nil, err
	case position == nil:
		moved, err := asStored(m, f.Archive)
		return moved, f.Locate(err)
	case !measure.OnlyPoints(m, position):
		return nil, f.Locate(errors.New("the map reads only the position and the values of point fields"))
	}
	points, err := measure.AtPoints(ctx, m, position)
	if err != nil {
		return nil, f.Locate(err)
	}
	notes := holdBack(m, points)
	unlinked := *m
	if f.Periodic != "" {
		unlinked.Periodic = nil // Sides are glued before the map, which may then bend a square into a torus.
	}
	moved, err := edit.Move(&unlinked, points)
	if err != nil {
		return nil, f.Locate(err)
	}
	if f.Periodic != "" {
		moved.Periodic = m.Periodic
	}
	return submesh.Noted(moved, notes...), nil
}

// holdBack leaves a point where it is if it has no finite place, as the centre of a ball has none under x/r.
func holdBack(m *mesh.Mesh, points []float64) (notes []string) {
	stays := make([]bool, m.NumPoints())
	for p := range stays {
		stays[p] = !linalg.Finite(points[3*p:][:3])
		if stays[p] {
			copy(points[3*p:][:3], m.Points[3*p:])
		}
	}
	i := slices.IndexFunc(m.Nodes, func(p int32) bool { return stays[p] })
	if i < 0 {
		return nil
	}
	example := points[3*int(m.Nodes[i]):][:3]
	return []string{fmt.Sprintf("the map has no finite value at some points, such as %.6g, and they stay", example)}
}

// asStored returns an archive's mesh where its complex lies, if a map was applied when that was written.
// The archive keeps the mesh before the map, so that the same case can read it again. a may be nil.
func asStored(m *mesh.Mesh, a *archive.Archive) (*mesh.Mesh, error) {
	isCurved := func(t mesh.CellType) bool { return t.Order() > 1 }
	if a == nil || a.Glued != nil || len(a.Points) != 3*len(a.Node) || slices.ContainsFunc(m.Types, isCurved) {
		return m, nil
	}
	points := slices.Clone(m.Points)
	for v, p := range a.Node {
		copy(points[3*int(p):][:3], a.Points[3*v:])
	}
	if slices.Equal(points, m.Points) {
		return m, nil
	}
	return edit.Move(m, points)
}

// mapped returns the frame after its map, with what [Frame.AtRest] needs.
func (f *Frame) mapped(ctx context.Context) (*Frame, error) {
	moved, err := f.through(ctx, mapping)
	if err != nil || moved.Mesh == f.Mesh {
		return moved, err
	}
	position, _ := f.Case.Map(f.Mesh, f.Time)
	readsField := measure.Reads(position, func(v symbolic.Variable) bool { return v.Field != "" })
	if position != nil && !readsField {
		moved.rest = f.Mesh
	}
	return moved, nil
}

// AtRest returns m, which has the frame's points, as it lay before the map. It is m itself unless the map can be
// followed within the cells, for which it must read no field, and no later step may have changed the points.
func (f *Frame) AtRest(m *mesh.Mesh) *mesh.Mesh {
	if f.rest == nil || m == nil {
		return m
	}
	back := *m
	back.Points, back.Periodic = f.rest.Points, f.rest.Periodic
	return &back
}

// FromRest returns the frame on another mesh that lies as [Frame.AtRest] gives them, such as a refinement.
func (f *Frame) FromRest(ctx context.Context, m *mesh.Mesh) (*Frame, error) {
	if f.rest == nil {
		return f.With(m), nil
	}
	return f.With(m).mapped(ctx)
}
