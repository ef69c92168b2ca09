package calculus

import (
	"context"

	"slices"

	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/workflow/internal/casefile"
	"github.com/dvb/dvb/workflow/internal/pipeline"
	"github.com/dvb/dvb/workflow/internal/results"
)

// This file lets formulas read the arrays that the calculus writes.

func (p *Plan) storedNames() (names []string) {
	if p.Archive != nil {
		for _, c := range p.Archive.Cochains {
			names = append(names, c.Name)
		}
	}
	return names
}

// ReadsOutput reports whether a formula names an array that a conversion would compute.
func (p *Plan) ReadsOutput(text string) bool {
	computes := p.given != nil && p.given.Computes() || p.usesArchive() || len(p.storedNames()) > 0
	return computes && p.given.ReadsOutput(text, p.storedNames())
}

// NeedsOutput reports whether a formula can be evaluated only on what a conversion would compute.
func (p *Plan) NeedsOutput(text string) bool {
	if !p.ReadsOutput(text) {
		return false
	}
	_, _, err := p.Spec.Scope.ParseArray(text)
	return err != nil
}

// Readable returns the frame on which formulas can be evaluated: f, or the grid that a conversion would write.
func Readable(ctx context.Context, f *pipeline.Frame, formulas []results.Definition) (*pipeline.Frame, error) {
	p, err := NewPlan(f)
	if err != nil {
		return nil, err
	}
	if slices.ContainsFunc(formulas, func(d results.Definition) bool { return p.NeedsOutput(d.Text) }) {
		if p, err = p.OnOutput(ctx); err != nil {
			return nil, err
		}
	}
	return &p.Frame, nil
}

// OnOutput returns the plan whose mesh is the grid that a conversion of the groups would write. Its case has
// only the definitions.
func (p *Plan) OnOutput(ctx context.Context, groups ...string) (*Plan, error) {
	whole, err := p.Again(groups...)
	if err != nil {
		return nil, err
	}
	var notes []string
	whole.Note = func(note string) { notes = append(notes, note) }
	b, err := whole.Build(ctx)
	if err != nil {
		return nil, err
	}
	grid, err := b.Show(ctx)
	if err != nil {
		return nil, err
	}
	// What the grid leaves out of the mesh is no matter, since it is not written.
	p.Tell(slices.DeleteFunc(notes, func(note string) bool { return slices.Contains(grid.Notes, note) })...)
	return NewPlan(p.onGrid(grid, whole.late.Definitions()))
}

// onGrid returns the frame of a grid, as if it had been read from a file.
func (p *Plan) onGrid(grid *mesh.Mesh, file *casefile.File) *pipeline.Frame {
	opt := pipeline.Options{Case: file, CasePath: p.CasePath, Tol: p.Tol, Note: p.Note, SourceOrientation: true}
	return &pipeline.Frame{Options: opt, Path: p.Path, Index: p.Index, Time: p.Time, Mesh: grid}
}

// withLateFields returns the grid with the derived fields that read it.
func (p *Plan) withLateFields(ctx context.Context, grid *mesh.Mesh) (*mesh.Mesh, error) {
	if !p.late.Has(casefile.Fields) {
		return grid, nil
	}
	return p.onGrid(grid, p.late).Derived(ctx)
}
