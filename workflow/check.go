package workflow

import (
	"context"

	"github.com/dvb/dvb/discretize/bundle"
	"github.com/dvb/dvb/workflow/internal/check"
	"github.com/dvb/dvb/workflow/internal/connections"
	"github.com/dvb/dvb/workflow/internal/job"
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
	j, err := o.load(ctx, path, "")
	if err != nil {
		return nil, err
	}
	if j.IsComplex {
		return runCheck[complex128](ctx, j, o)
	}
	return runCheck[float64](ctx, j, o)
}

func runCheck[T bundle.Number](ctx context.Context, j *job.Job, o CheckOptions) (*CheckReport, error) {
	c, err := job.Start[T](ctx, j)
	if err != nil {
		return nil, err
	}
	opt := check.Options{
		Seed: o.Seed, Tolerance: j.Tolerance(), Gap: c.Gap(),
		Angles: c.Integrals(connections.GaussCurvature), Symmetry: c.Symmetry(),
		SolidAngles: c.Extra(connections.SolidAngle),
	}
	r, err := check.Run(ctx, j.Triangulation, c.Bundle, opt)
	if err != nil {
		return nil, j.Locate(err)
	}
	if r.ChernNumber != nil || r.Degree != nil {
		j.TellOrientation()
	}
	j.Tell(r.Notes...)
	return r, nil
}
