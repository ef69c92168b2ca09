package pipeline

import (
	"context"
	"fmt"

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
	how := measure.Derivation{Tolerance: f.Tolerance(), Orient: func(r *adjacency.Region) {
		_, notes := f.Orient(r)
		f.Tell(notes...)
	}}
	if len(f.Groups) > 0 {
		if how.Cells, err = GroupCells(f.Mesh, f.Groups); err != nil {
			return nil, f.Locate(err)
		}
	}
	m := f.Mesh
	for _, field := range spec.Fields {
		f.TellMissedJumps(field.Name, symbolic.Variables(field.Nodes()...))
		how.Name, how.Formula = field.Name, field.Formula
		var notes []string
		if m, notes, err = how.Apply(ctx, m); err != nil {
			return nil, fmt.Errorf("%s: %w", field.Where, err)
		}
		f.Tell(notes...)
	}
	return m, nil
}
