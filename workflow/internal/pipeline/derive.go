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
	m := f.Mesh
	for i := 0; i < len(spec.Fields) && err == nil; i++ {
		m, err = f.withField(ctx, m, spec.Fields[i], cells)
	}
	return m, err
}

// withField returns m with one more field. If cells is not nil, only those get a mean.
func (f *Frame) withField(
	ctx context.Context, m *mesh.Mesh, field casefile.Formula, cells []int32,
) (*mesh.Mesh, error) {
	f.TellMissedJumps(field.Name, symbolic.Variables(field.Nodes()...))
	how := measure.Derivation{Name: field.Name, Formula: field.Formula, Cells: cells, Tolerance: f.Tolerance()}
	how.Orient = func(r *adjacency.Region) {
		_, notes := f.Orient(r)
		f.Tell(notes...)
	}
	m, notes, err := how.Apply(ctx, m)
	f.Tell(notes...)
	return m, within(field.Where, err)
}
