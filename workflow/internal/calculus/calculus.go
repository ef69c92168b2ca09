package calculus

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"

	"github.com/dvb/dvb/discretize"
	"github.com/dvb/dvb/discretize/bundle"
	"github.com/dvb/dvb/discretize/simplicial"
	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/internal/linalg"
	"github.com/dvb/dvb/operators"
	"github.com/dvb/dvb/smoothconn"
	"github.com/dvb/dvb/workflow/internal/casefile"
	"github.com/dvb/dvb/workflow/internal/check"
	"github.com/dvb/dvb/workflow/internal/connections"
	"github.com/dvb/dvb/workflow/internal/results"
)

// A Calculus is a base with its connection discretized.
type Calculus[T bundle.Number] struct {
	*Base
	// Bundle lives on the triangulation, in the chosen gauge.
	Bundle *bundle.Bundle[T]
	// A grid gets Marks as groups, and CellArrays, which have a tuple for each top simplex.
	Marks      []Marking
	CellArrays []mesh.Field

	// Cochains are made by discretizer, on the whole mesh or on the group; then restricted, if
	// they were made on the whole; then gauged. ungauged is the bundle before the last step.
	discretizer *discretize.Discretizer[T]
	restriction *operators.Pullback[T]
	gauge       *operators.Gauge[T]
	ungauged    *bundle.Bundle[T]
	// ready holds the cochains that need no integration: the archive's, and gauss_curvature.
	ready map[string]bundle.Cochain[T]
	// built is what a connection with no smooth side brings, or nil.
	built *built
	// converts tells that all is written, and so are the arrays of the connection.
	converts bool
}

// Start discretizes the connection: the given one, the archive's, or else the trivial one.
// T must be complex128 if b.IsComplex, and float64 if not.
func Start[T bundle.Number](ctx context.Context, b *Base) (*Calculus[T], error) {
	c := &Calculus[T]{Base: b, ready: map[string]bundle.Cochain[T]{}}
	if r := c.restored(); r != nil {
		c.ready = maps.Clone(r.Cochains)
	}
	return c, b.Locate(c.start(ctx))
}

func (c *Calculus[T]) start(ctx context.Context) (err error) {
	if err := c.keepConnection(ctx); err != nil {
		return err
	}
	for _, name := range slices.Sorted(maps.Keys(c.ready)) {
		if c.ready[name], err = c.discretizer.Glue(name, c.ready[name]); err != nil {
			return err
		}
	}
	if err := c.restrict(); err != nil {
		return err
	}
	c.Bundle = c.ungauged
	if err := c.tellCoarse(ctx); err != nil {
		return err
	}
	if c.Gauge == "" {
		return nil
	}
	return c.changeGauge(ctx)
}

// Advise tells what the connection has to say of its own cochains, if one of those is among the names.
func (c *Calculus[T]) Advise(names []string) {
	isNamed := func(e connections.Extra) bool { return slices.Contains(names, e.Name) }
	if c.built != nil && slices.ContainsFunc(c.Spec.Extras(), isNamed) {
		c.Tell(c.built.Advice...)
	}
}

// AdviseOnRim tells what the levi-civita connection has to say of a boundary.
func (c *Calculus[T]) AdviseOnRim() {
	if c.Symmetry() > 0 {
		c.Tell(c.built.Advice...)
	}
}

// tellCoarse warns of a triangle that does not resolve the connection.
func (c *Calculus[T]) tellCoarse(ctx context.Context) error {
	if kind, ok := connections.Find(c.Spec.Kind); !ok || kind.Polyhedral || c.Checks {
		return nil
	}
	warning, err := check.CoarseWarning(ctx, c.Triangulation, c.Bundle, c.Extra(connections.SolidAngle))
	if warning != "" {
		c.Tell(warning)
	}
	return err
}

func (c *Calculus[T]) restrict() error {
	c.ungauged = c.discretizer.Bundle()
	if c.ungauged.Complex() == c.part.Complex {
		return nil
	}
	f, err := simplicial.NewMap(c.part.Complex, c.whole.Complex, c.inclusion)
	if err != nil {
		return err
	}
	if c.restriction, err = operators.NewPullback(f, c.ungauged); err == nil {
		c.ungauged = c.restriction.Bundle()
	}
	return err
}

func (c *Calculus[T]) changeGauge(ctx context.Context) error {
	g, err := c.restricted(c.given(ctx, c.Gauge, results.Fine))
	if err != nil {
		return err
	}
	r, matrices := c.ungauged.Rank(), g.Values()
	if g.Kind() == bundle.ScalarKind {
		matrices = make([]T, len(g.Values())*r*r)
		for v, s := range g.Values() {
			linalg.AddIdentity(r, matrices[v*r*r:], s)
		}
	}
	for v := range g.Complex().Len(0) {
		if !linalg.Invertible(r, matrices[v*r*r:]) {
			return fmt.Errorf("the gauge %s is singular at %s", c.Gauge, c.Triangulation.Describe(0, v))
		}
	}
	hom, err := bundle.NewHom(c.ungauged, 0, matrices)
	if err != nil {
		return err
	}
	if c.gauge, err = operators.NewGauge(hom); err == nil {
		c.Bundle = c.gauge.Bundle()
	}
	return err
}

// given returns a form of the case or a ready cochain, in the discretizer's bundle.
func (c *Calculus[T]) given(ctx context.Context, name string, scheme results.Scheme) (bundle.Cochain[T], error) {
	if value, ok := c.ready[name]; ok {
		return value, nil
	}
	i := slices.IndexFunc(c.Spec.Forms, func(f casefile.Form) bool { return f.Name == name })
	if i < 0 {
		return nil, errors.New("there is no cochain " + name)
	}
	return c.integrate(ctx, c.Spec.Forms[i].Form, scheme)
}

// Discretize returns Construction 2 of a form in a scheme, in the bundle before its gauge.
// A coarse value is written in the fibre of its simplex's origin.
func (c *Calculus[T]) Discretize(
	ctx context.Context, f *smoothconn.Form, scheme results.Scheme,
) (bundle.Cochain[T], error) {
	return c.restricted(c.integrate(ctx, f, scheme))
}

func (c *Calculus[T]) integrate(
	ctx context.Context, f *smoothconn.Form, scheme results.Scheme,
) (bundle.Cochain[T], error) {
	if scheme != results.Coarse || f.Kind() != smoothconn.Vector || !c.IsSmooth() {
		return c.discretizer.Cochain(ctx, f)
	}
	alpha, err := c.discretizer.CoarseCochain(ctx, f)
	if err != nil {
		return nil, err
	}
	return bundle.NewVector(c.discretizer.Bundle(), f.Degree(), alpha.Values())
}

func (c *Calculus[T]) restricted(value bundle.Cochain[T], err error) (bundle.Cochain[T], error) {
	if c.restriction == nil || err != nil {
		return value, err
	}
	return c.restriction.Cochain(value)
}

func (c *Calculus[T]) gauged(value bundle.Cochain[T], err error) (bundle.Cochain[T], error) {
	if c.gauge == nil || err != nil {
		return value, err
	}
	return c.gauge.Cochain(value)
}
