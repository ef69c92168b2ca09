package calculus

import (
	"context"
	"errors"

	"github.com/dvb/dvb/discretize"
	"github.com/dvb/dvb/discretize/bundle"
	"github.com/dvb/dvb/discretize/simplicial"
	"github.com/dvb/dvb/discretize/topology"
	"github.com/dvb/dvb/internal/codec/submesh"
	"github.com/dvb/dvb/internal/linalg"
	"github.com/dvb/dvb/operators"
	"github.com/dvb/dvb/workflow/internal/connections"
)

// built is what a connection with no smooth side brings.
type built = connections.Built

// connect makes the discretizer, on the whole mesh or on the part of it.
func (c *Calculus[T]) connect(ctx context.Context) (err error) {
	warn := func(err error) { c.Tell(c.Locate(err).Error()) }
	opt := discretize.Options{Tolerance: c.Tol, Map: c.Spec.Map, Warn: warn}
	switch {
	case c.IsSmooth():
		t := c.whole
		if len(c.ready) == 0 && !c.averagesOverWhole() && !c.isPeriodic() {
			t = c.part
		}
		c.discretizer, err = discretize.New[T](ctx, t, c.Spec.Connection, opt)
		return err
	case c.usesArchive():
		c.discretizer, err = discretize.OnBundle(c.whole, c.restored().Bundle, opt)
		return err
	}
	if c.part == c.whole {
		return c.build(ctx, c.whole, opt)
	}
	// Where the whole mesh has no such connection, as a solid has no levi-civita, its group or its sheets may.
	needsWhole := !c.Spec.Parsed.Pointwise || c.averagesOverWhole() || c.isPeriodic()
	if needsWhole && c.build(ctx, c.whole, opt) == nil {
		return nil
	}
	if err := c.moveReadyToPart(); err != nil {
		return err
	}
	return c.build(ctx, c.part, opt)
}

// build makes a bundle that has no smooth side, and adds its cochains to those that are ready.
func (c *Calculus[T]) build(ctx context.Context, t *discretize.Triangulation, opt discretize.Options) error {
	b, err := c.Spec.Parsed.Build(ctx, t, opt)
	if err != nil {
		return err
	}
	e, err := bundleOf[T](b)
	if err != nil {
		return err
	}
	if c.discretizer, err = discretize.OnBundle(t, e, opt); err != nil {
		return err
	}
	for extra, values := range b.Cochains {
		c.ready[extra.Name], err = bundle.NewCochain(e, extra.Kind, extra.Degree, linalg.Promote[T](values))
		if err != nil {
			return err
		}
	}
	c.built = b
	c.Tell(b.Notes...)
	return nil
}

// bundleOf returns the built bundle with numbers of type T.
func bundleOf[T bundle.Number](b *built) (*bundle.Bundle[T], error) {
	var own any = b.Real
	if b.Complex != nil {
		own = b.Complex
	}
	if same, ok := own.(*bundle.Bundle[T]); ok {
		return same, nil
	}
	if b.Real == nil {
		return nil, errors.New("the connection is complex, and the bundle is real")
	}
	promoted, err := bundle.New(b.Real.Complex(), b.Real.Rank(), linalg.Promote[T](b.Real.Transports()))
	ambient, frames := b.Real.Frames()
	if err != nil || frames == nil {
		return promoted, err
	}
	return promoted.WithFrames(ambient, linalg.Promote[T](frames))
}

// moveReadyToPart restricts an archive's cochains, which are scalar once its connection is replaced.
func (c *Calculus[T]) moveReadyToPart() error {
	if len(c.ready) == 0 {
		return nil
	}
	f, err := c.inclusionIn(c.whole.Complex)
	if err != nil {
		return err
	}
	restriction, err := operators.NewPullback(f, bundle.Trivial[T](c.whole.Complex, 1))
	if err != nil {
		return err
	}
	for name, value := range c.ready {
		if c.ready[name], err = restriction.Cochain(value); err != nil {
			return err
		}
	}
	return nil
}

// inclusionIn returns the map from the part to x, which is its own complex or that of the whole mesh.
func (b *Base) inclusionIn(x *simplicial.Complex) (*simplicial.Map, error) {
	if x == b.part.Complex {
		return x.Identity(), nil
	}
	return simplicial.NewMap(b.part.Complex, x, b.inclusion)
}

// cutIntoSheets makes the part a manifold, if its connection needs one and cannot come from the whole mesh.
func (b *Base) cutIntoSheets() error {
	kind, _ := connections.Find(b.Spec.Kind)
	if !kind.OnSheets || b.Uncut {
		return nil
	}
	if x := b.whole.Complex; b.part != b.whole && x.Dim() == 2 && topology.Glue(x).Defect() == nil {
		return nil
	}
	sheets, origin, err := b.part.Sheets()
	if err != nil || origin == nil {
		return err
	}
	if b.inclusion != nil {
		origin = submesh.Rows(b.inclusion, 1, origin)
	}
	b.part, b.inclusion = sheets, origin
	return nil
}

// TellMended notes the flat triangles of the surface, if it has any.
func (b *Base) TellMended() {
	lengths, note := b.Triangulation.MendedLengths()
	if lengths != nil {
		b.Tell(note)
	}
}

// TellOrientation notes how the cells were oriented, for a number whose sign depends on it.
func (b *Base) TellOrientation() { b.Tell(b.orientationNotes...) }
