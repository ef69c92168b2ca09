package pipeline

import (
	"context"

	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/formats/mesh/adjacency"
	"github.com/dvb/dvb/internal/expr/symbolic"
	"github.com/dvb/dvb/internal/measure"
	"github.com/dvb/dvb/workflow/internal/casefile"
)

// derive adds the case's derived fields. Cells outside the chosen groups get no value.
func derive(ctx context.Context, f *Frame) (*mesh.Mesh, error) {
	if !f.Case.Has(casefile.Fields) {
		return f.Mesh, nil
	}
	spec, err := f.Bind()
	if err != nil {
		return nil, err
	}
	var cells []int32
	if len(f.Groups) > 0 {
		if cells, err = GroupCells(f.Mesh, f.Groups); err != nil {
			return nil, f.Locate(err)
		}
	}
	m, err := f.toDeriveOn(spec)
	for i := 0; i < len(spec.Fields) && err == nil; i++ {
		m, err = f.withField(ctx, m, spec.Fields[i], cells)
	}
	if err != nil {
		return nil, err
	}
	derived := *f.Mesh
	derived.PointFields, derived.CellFields, derived.CornerFields = m.PointFields, m.CellFields, m.CornerFields
	return &derived, nil
}

// toDeriveOn returns the frame's mesh or, for a picture of a warped one, that at rest. There the warp is only for the
// eye, and must not change a stress. Elsewhere it is the mesh that formulas see, and a note says what that means.
func (f *Frame) toDeriveOn(spec *casefile.Case) (*mesh.Mesh, error) {
	s := f.Case.Steps()
	if s.Warp == nil {
		return f.Mesh, nil
	}
	if f.Drawn && s.Scale == nil {
		return warp(spec, f.Mesh, s.Warp.Text, s.Warp.Where, -1)
	}
	for _, field := range spec.Fields {
		if measure.Reads(field.Nodes(), func(v symbolic.Variable) bool { return v.Order() > 0 }) {
			f.Tell(field.Name + " takes its derivatives on the warped mesh; for those at rest, warp afterwards")
		}
	}
	return f.Mesh, nil
}

// withField returns m with one more field. If cells is not nil, only those get a mean.
func (f *Frame) withField(
	ctx context.Context, m *mesh.Mesh, field casefile.Formula, cells []int32,
) (*mesh.Mesh, error) {
	f.TellMissedJumps(field.Name, symbolic.Variables(field.Nodes()...))
	how := measure.Derivation{Name: field.Name, Formula: field.Formula, Cells: cells, Tolerance: f.Tolerance()}
	how.OnCorners = f.Drawn
	how.Orient = func(r *adjacency.Region) {
		_, notes := f.Orient(r)
		f.Tell(notes...)
	}
	m, notes, err := how.Apply(ctx, m)
	f.Tell(notes...)
	return m, within(field.Where, err)
}
