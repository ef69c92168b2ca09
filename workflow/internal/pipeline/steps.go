package pipeline

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/formats/mesh/adjacency"
	"github.com/dvb/dvb/formats/mesh/edit"
	"github.com/dvb/dvb/internal/codec/submesh"
)

// A stage is a run of steps that are taken together.
type stage int

const (
	// joining settles which points and cells there are. A part meets its neighbours after it.
	joining stage = iota
	// mapping and shaping make the mesh that every analysis sees.
	mapping
	shaping
	// cutting and the later stages make the mesh that is written. An analysis has no need of them: it reads
	// a derived field as its formula, and a group among the cells around it.
	cutting
	deriving
	restricting
)

// A step returns the mesh that it makes of the frame's, or that very mesh if the options do not ask for it.
// It changes nothing that it is given. What it adds to the mesh's Notes is told to the user.
type step func(ctx context.Context, f *Frame) (*mesh.Mesh, error)

// steps has the steps of each stage, in the one order that all commands keep.
var steps = [...][]step{
	joining:     {merge, declare, takeSets, weld, prune, groupsFrom},
	mapping:     {move},
	shaping:     {place, remesh, from, revolve, selectGroups},
	cutting:     {selectCuts},
	deriving:    {implyGroups, derive},
	restricting: {restrict, forgetHosts, finish},
}

// through returns the frame after the steps of some stages.
func (f *Frame) through(ctx context.Context, stages ...stage) (*Frame, error) {
	// An archive may hold only a complex, and a piece nothing at all.
	if f.Mesh == nil || f.Mesh.NumPoints() == 0 && stages[0] <= shaping {
		return f, nil
	}
	for _, stage := range stages {
		for _, step := range steps[stage] {
			m, err := step(ctx, f)
			if err != nil {
				return nil, err
			}
			for _, note := range m.Notes {
				if !slices.Contains(f.Mesh.Notes, note) {
					f.Tell(note)
				}
			}
			f = f.With(m)
		}
	}
	return f, nil
}

// Shaped takes a frame from [Input.Joined] to the one that every analysis gets.
func (f *Frame) Shaped(ctx context.Context) (*Frame, error) {
	if f.isShaped {
		return f, nil
	}
	moved, err := f.mapped(ctx)
	if err != nil {
		return nil, err
	}
	if f.Mesh == nil && f.Case.Steps().Any() {
		return nil, f.Locate(errors.New("the archive holds only a complex, and no mesh to change"))
	}
	shaped, err := moved.through(ctx, shaping)
	if err != nil || f.Mesh == nil || f.Mesh.NumPoints() == 0 {
		return shaped, err
	}
	if shaped, err = shaped.replaced(ctx); err != nil {
		return nil, err
	}
	if shaped, err = shaped.chosen(); err != nil || f.Archive == nil {
		return shaped, err
	}
	if sameCells(f.Archive.Mesh, f.Mesh) && sameCells(moved.Mesh, shaped.Mesh) && sharePoints(moved.Mesh, shaped.Mesh) {
		return shaped, nil
	}
	if hasBundle(f.Archive) {
		return nil, f.Locate(errors.New("other points or cells would lose the archive's cochains"))
	}
	plain := *shaped
	plain.Archive = nil
	return &plain, nil
}

// Derived returns the frame's mesh with its derived fields, and with the implied groups that it asks for.
func (f *Frame) Derived(ctx context.Context) (*mesh.Mesh, error) {
	if f.Mesh == nil {
		return nil, f.Locate(errors.New("derived fields need a mesh, and this archive holds only a complex"))
	}
	return f.mesh(ctx, deriving)
}

// Written returns the mesh that a conversion writes: the chosen groups, with the derived fields.
func (f *Frame) Written(ctx context.Context) (*mesh.Mesh, error) {
	return f.mesh(ctx, cutting, deriving, restricting)
}

func (f *Frame) mesh(ctx context.Context, stages ...stage) (*mesh.Mesh, error) {
	last, err := f.through(ctx, stages...)
	if err != nil {
		return nil, err
	}
	return last.Mesh, nil
}

func weld(ctx context.Context, f *Frame) (*mesh.Mesh, error) {
	if f.Read.Weld == 0 && !f.Read.WeldEqual {
		return f.Mesh, nil
	}
	m, err := edit.Weld(ctx, f.Mesh, f.Read.Weld)
	return m, f.Locate(err)
}

func prune(_ context.Context, f *Frame) (*mesh.Mesh, error) {
	if !f.Read.Prune || f.Archive != nil {
		return f.Mesh, nil
	}
	return edit.Prune(f.Mesh), nil
}

func groupsFrom(_ context.Context, f *Frame) (*mesh.Mesh, error) {
	if f.Read.GroupsFrom == "" {
		return f.Mesh, nil
	}
	m, err := edit.GroupsFrom(f.Mesh, f.Read.GroupsFrom)
	if err != nil {
		return nil, f.Locate(fmt.Errorf("Options.GroupsFrom: %w", err))
	}
	return m, nil
}

// implyGroups adds the boundary and the seams, where they are asked for.
func implyGroups(_ context.Context, f *Frame) (*mesh.Mesh, error) {
	m, notes := adjacency.WithGroups(f.Mesh, f.Groups...)
	return submesh.Noted(m, notes...), nil
}

func restrict(_ context.Context, f *Frame) (*mesh.Mesh, error) {
	if len(f.Groups) == 0 {
		return f.Mesh, nil
	}
	cells, err := GroupCells(f.Mesh, f.Groups)
	if err != nil {
		return nil, f.Locate(err)
	}
	m, _ := edit.Subset(f.Mesh, cells)
	return m, nil
}
