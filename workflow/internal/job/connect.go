package job

import (
	"context"

	"github.com/dvb/dvb/discretize"
	"github.com/dvb/dvb/discretize/bundle"
	"github.com/dvb/dvb/internal/linalg"
	"github.com/dvb/dvb/workflow/internal/connections"
)

func (c *Calculus[T]) connect(ctx context.Context) (err error) {
	opt := discretize.Options{Tolerance: c.Tol, Map: c.Spec.Map, Warn: func(err error) { c.Tell(c.Locate(err).Error()) }}
	t := c.whole
	var e *bundle.Bundle[T]
	switch {
	case c.IsSmooth():
		if len(c.ready) == 0 && !c.averagesOverWhole() {
			t = c.part
		}
		c.discretizer, err = discretize.New[T](ctx, t, c.Spec.Connection, opt)
		return err
	case c.usesArchive():
		e = c.restored.(*discretize.Restored[T]).Bundle
	default:
		// Where the whole mesh has no such connection, as a solid has no levi-civita, its group may.
		if e, err = c.build(ctx, t, opt); err != nil && t != c.part && len(c.ready) == 0 {
			t = c.part
			e, err = c.build(ctx, t, opt)
		}
	}
	if err == nil {
		c.discretizer, err = discretize.OnBundle(t, e, opt)
	}
	return err
}

// built is what a connection with no smooth side brings.
type built = connections.Built

// build makes a bundle that has no smooth side, and adds its cochains to those that are ready.
func (c *Calculus[T]) build(
	ctx context.Context, t *discretize.Triangulation, opt discretize.Options,
) (*bundle.Bundle[T], error) {
	kind, _ := connections.Find(c.Spec.Kind)
	parsed, _ := kind.Parse(nil)
	var b *built
	b, err := parsed.Build(ctx, t, opt)
	if err != nil {
		return nil, err
	}
	for extra, values := range b.Cochains {
		if c.ready[extra.Name], err = bundle.NewScalar(t.Complex, extra.Degree, linalg.Promote[T](values)); err != nil {
			return nil, err
		}
	}
	return promote[T](b.Real)
}

// cutIntoSheets prepares the job's part for a connection that needs a manifold.
func (j *Job) cutIntoSheets() error { return nil }

func promote[T bundle.Number](e *bundle.Bundle[float64]) (*bundle.Bundle[T], error) {
	if same, ok := any(e).(*bundle.Bundle[T]); ok {
		return same, nil
	}
	promoted, err := bundle.New(e.Complex(), e.Rank(), linalg.Promote[T](e.Transports()))
	if ambient, frames := e.Frames(); err == nil && frames != nil {
		return promoted.WithFrames(ambient, linalg.Promote[T](frames))
	}
	return promoted, err
}

// AngleExcess returns each triangle's integrated Gauss curvature if the bundle is
// levi-civita's, and otherwise nil. Unlike the holonomy, it does not wrap past π.
func (c *Calculus[T]) AngleExcess() []float64 {
	value, ok := c.ready[connections.GaussCurvature]
	if !ok || value.Kind() != bundle.ScalarKind || value.Degree() != 2 || c.Triangulation.Complex.Dim() != 2 {
		return nil
	}
	value, err := c.restricted(value, nil)
	if err != nil {
		return nil
	}
	excess := make([]float64, len(value.Values()))
	for i, v := range value.Values() {
		excess[i] = linalg.Real(v) * float64(c.Triangulation.Orientation[i])
	}
	return excess
}

// TellMended notes the flat triangles of the job's surface, if it has any.
func (j *Job) TellMended() {
	if lengths, note := j.Triangulation.MendedLengths(); lengths != nil {
		j.Tell(note)
	}
}
