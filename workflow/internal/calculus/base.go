package calculus

import (
	"context"
	"errors"

	"github.com/dvb/dvb/discretize"
	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/workflow/internal/pipeline"
)

// A Base is a plan with its complex built, before any integration.
type Base struct {
	*Plan
	// Triangulation is the complex of the mesh or of its chosen group, with its vertices mapped.
	Triangulation *discretize.Triangulation

	// whole and part are the input and its chosen group, before the map. With no group they are one.
	whole, part *discretize.Triangulation
	inclusion   []int32 // the vertex in whole of each vertex of part
	// With an archive, the one of these that suits IsComplex has its bundle and cochains.
	restoredReal    *discretize.Restored[float64]
	restoredComplex *discretize.Restored[complex128]
	// orientationNotes are told only where the orientation shows in a result.
	orientationNotes []string
}

// Load reads one time step of a source, and is [Build] on it.
func Load(ctx context.Context, src pipeline.Source, opt pipeline.Options) (*Base, error) {
	f, err := pipeline.Load(ctx, src, opt)
	if err != nil {
		return nil, err
	}
	return Build(ctx, f)
}

// Build parses the case on a frame, and makes its complex.
func Build(ctx context.Context, f *pipeline.Frame) (*Base, error) {
	p, err := NewPlan(f)
	if err != nil {
		return nil, err
	}
	return p.Build(ctx)
}

// Build makes the complex of the plan's mesh, or takes the archive's.
func (p *Plan) Build(ctx context.Context) (*Base, error) {
	if p.Case.Axis() != "" {
		return nil, p.Locate(errors.New("Options.Axisymmetric serves formulas, derived fields and fluxes; " +
			"connections, results and spectra know only the plane"))
	}
	m, err := p.WithBoundary(p.Mesh, p.Groups...)
	if err != nil {
		return nil, p.Locate(err)
	}
	if len(p.Spec.Fields) > 0 {
		if m, err = p.With(m).Derived(ctx); err != nil {
			return nil, err
		}
	}
	b := &Base{Plan: p}
	if err := b.build(p.Unmapped(m)); err != nil {
		return nil, p.Locate(err)
	}
	p.Tell(b.part.Notes...)
	return b, nil
}

func (b *Base) build(m *mesh.Mesh) (err error) {
	if b.Archive == nil && b.Periodic == "" && len(m.Periodic) > 0 {
		b.Tell("the mesh has periodic pairs, which are not glued without Options.Periodic file")
	}
	switch {
	case b.Archive == nil:
		err = b.keepWhole(m)
	case b.IsComplex:
		b.restoredComplex, err = restore[complex128](b, m)
	default:
		b.restoredReal, err = restore[float64](b, m)
	}
	if err != nil {
		return err
	}
	if err := b.keepPart(); err != nil {
		return err
	}
	return b.place()
}

// place applies the map, which may turn cells inside out.
func (b *Base) place() (err error) {
	b.Triangulation, err = b.part.Mapped(b.Spec.Map)
	if err == nil && b.Spec.Map != nil && !b.SourceOrientation {
		b.Triangulation = b.Triangulation.Oriented()
	}
	return err
}

// Refined returns the base on its triangulation with every edge halved. It has no archive's bundle.
func (b *Base) Refined(ctx context.Context) (*Base, error) {
	t, err := discretize.Refine(b.part)
	if err != nil {
		return nil, b.Locate(err)
	}
	plan, f := *b.Plan, b.With(t.Mesh)
	if b.Spec.Map != nil {
		if f, err = b.FromRest(ctx, t.Mesh); err != nil {
			return nil, err
		}
	}
	plan.Frame, plan.Archive = *f, nil
	finer := &Base{Plan: &plan, whole: t, part: t, orientationNotes: b.orientationNotes}
	return finer, b.Locate(finer.place())
}
