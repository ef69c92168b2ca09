package workflow

import (
	"context"

	"github.com/dvb/dvb/discretize/bundle"
	"github.com/dvb/dvb/workflow/internal/calculus"
	"github.com/dvb/dvb/workflow/internal/check"
	"github.com/dvb/dvb/workflow/internal/connections"
)

// CheckOptions are the options of [Check].
type CheckOptions struct {
	Options
	// Seed picks the random cochains.
	Seed uint64
}

// Check tests the exact identities of the calculus on the mesh and its bundle, and describes the bundle.
// An identity that fails is no error: the report says so.
func Check(ctx context.Context, path string, o CheckOptions) (*CheckReport, error) {
	return FromFile(path).Check(ctx, o)
}

// Check is [Check] for a source.
func (s Source) Check(ctx context.Context, o CheckOptions) (*CheckReport, error) {
	base, err := o.load(ctx, s, "")
	if err != nil {
		return nil, err
	}
	base.Checks = true
	if base.IsComplex {
		return runCheck[complex128](ctx, base, o)
	}
	return runCheck[float64](ctx, base, o)
}

func runCheck[T bundle.Number](ctx context.Context, base *calculus.Base, o CheckOptions) (*CheckReport, error) {
	c, err := calculus.Start[T](ctx, base)
	if err != nil {
		return nil, err
	}
	opt := check.Options{
		Seed: o.Seed, Tolerance: base.Tolerance(), Gap: c.Gap(),
		Angles: c.Integrals(connections.GaussCurvature), Symmetry: c.Symmetry(),
		SolidAngles: c.Extra(connections.SolidAngle),
	}
	r, err := check.Run(ctx, base.Triangulation, c.Bundle, opt)
	if err != nil {
		return nil, base.Locate(err)
	}
	if r.ChernNumber != nil || r.Degree != nil {
		base.TellOrientation()
	}
	base.Tell(r.Notes...)
	return r, nil
}
