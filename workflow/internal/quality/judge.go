package quality

import (
	"context"
	"errors"

	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/workflow/internal/pipeline"
)

// Judge returns the mesh that a frame would be written as, and its grades in sum and by cell.
func Judge(ctx context.Context, f *pipeline.Frame, limits []Limit) (*mesh.Mesh, *Tally, Marks, error) {
	if f.Mesh == nil {
		return nil, nil, Marks{}, f.Locate(errors.New("this archive holds only a complex, and no cells to judge"))
	}
	if f.Periodic != "" {
		f.Tell("Options.Periodic changes nothing here: periodic sides are judged as boundary")
	}
	// The cells of a group keep the numbers that they have in the whole mesh.
	numbered := *f.Mesh
	if f.Mesh.CellIDs == nil && len(f.Groups) > 0 {
		for c := range f.Mesh.Types {
			numbered.CellIDs = append(numbered.CellIDs, int64(c))
		}
	}
	m, err := f.With(&numbered).Written(ctx)
	if err != nil || m.Dimension() < 1 {
		return m, new(Tally), Marks{}, err
	}
	g, err := grade(ctx, m)
	if err != nil {
		return nil, nil, Marks{}, f.Locate(err)
	}
	t, err := g.sum(ctx, limits)
	written := *m
	if f.Mesh.CellIDs == nil && len(f.Groups) > 0 {
		written.CellIDs = nil
	}
	return &written, t, g.marks(), err
}
