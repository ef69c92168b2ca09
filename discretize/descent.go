package discretize

import (
	"context"
	"errors"

	"github.com/dvb/dvb/discretize/bundle"
	"github.com/dvb/dvb/discretize/internal/indices"
	"github.com/dvb/dvb/discretize/periodic"
	"github.com/dvb/dvb/discretize/simplicial"
)

// Unglue returns a bundle on a periodic triangulation, and its cochains, as they are on [Triangulation.Cover]: each
// copy of a simplex gets its value. Scalar cochains need no bundle, so e may be nil.
func Unglue[T bundle.Number](
	t *Triangulation, e *bundle.Bundle[T], cochains ...bundle.Cochain[T],
) (*bundle.Bundle[T], []bundle.Cochain[T], error) {
	if err := t.Validate(); err != nil || t.gluing == nil {
		return e, cochains, err
	}
	q, err := periodic.PullBack(t.gluing, e)
	if err != nil {
		return nil, nil, err
	}
	lifted := make([]bundle.Cochain[T], len(cochains))
	for i, c := range cochains {
		if lifted[i], err = q.Lift(c); err != nil {
			return nil, nil, err
		}
	}
	return q.Above, lifted, nil
}

// Unglue returns a cochain of the discretizer's bundle on the cover, in the gauge that the connection was given in.
// Unlike the function [Unglue] it undoes the transitions, so a section does not jump next to a side.
func (d *Discretizer[T]) Unglue(c bundle.Cochain[T]) (bundle.Cochain[T], error) {
	if d.descent == nil {
		return c, nil
	}
	return d.descent.Lift(c)
}

// Glue is the inverse of [Discretizer.Unglue]. It warns, by the given name, of a cochain that is not periodic.
// A cochain that is on the quotient already is returned as it is.
func (d *Discretizer[T]) Glue(name string, c bundle.Cochain[T]) (bundle.Cochain[T], error) {
	switch {
	case c == nil:
		return nil, errors.New("the cochain is nil")
	case d.descent == nil || c.Complex() == d.descent.Below.Complex():
		return c, nil
	}
	return d.descent.Lower(name, c, 10*d.sideSlack(), d.warn)
}

// sideSlack is how far things on two sides may differ and count as equal. It allows for single precision.
func (d *Discretizer[T]) sideSlack() float64 { return max(1e-6, 100*d.opt.Tolerance) }

// placedGluing returns the gluing of t after the map.
func (d *Discretizer[T]) placedGluing(t *Triangulation) *periodic.Gluing {
	if d.bend == nil {
		return t.gluing
	}
	return t.gluing.Moved(d.placed)
}

// descend puts the discretizer's bundle on the quotient t of its triangulation.
func (d *Discretizer[T]) descend(ctx context.Context, t *Triangulation) (err error) {
	g := d.placedGluing(t)
	if d.conn != nil && d.conn.IsTrivial() {
		d.descent, err = periodic.Identify(g, d.bundle, 0)
		return err
	}
	opt := periodic.Options[T]{Slack: d.sideSlack(), Tangent: d.conn != nil && d.conn.Metric != nil, Note: d.opt.Warn}
	if d.conn != nil && d.conn.Projector == nil {
		opt.Transports = func(ends []float64) ([]T, error) { return d.alongSegments(ctx, ends) }
	}
	d.descent, err = periodic.Descend(g, d.bundle, opt)
	return err
}

// alongSegments returns the transport of the smooth connection along segments that are no edges of the mesh.
func (d *Discretizer[T]) alongSegments(ctx context.Context, ends []float64) ([]T, error) {
	x, _, err := simplicial.New(len(ends)/3, [][]int32{1: indices.UpTo(len(ends) / 3)})
	if err != nil {
		return nil, err
	}
	segments, err := newDiscretizer[T](&Triangulation{Complex: x, Points: ends}, Options{Tolerance: d.opt.Tolerance})
	if err != nil {
		return nil, err
	}
	segments.conn = d.conn
	return segments.transports(ctx, 1, nil)
}
