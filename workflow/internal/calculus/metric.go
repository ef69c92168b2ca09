package calculus

import (
	"context"
	"fmt"

	"github.com/dvb/dvb/operators/hodge"
)

// Coefficients are formulas that replace those of the case's table [spectrum], unless they are empty.
type Coefficients struct{ Potential, Stiffness, Mass string }

// Material samples the coefficients on the cells of the triangulation.
func (b *Base) Material(ctx context.Context, c Coefficients) (m hodge.Material, err error) {
	if m.Potential, err = b.coefficient(ctx, "potential", "Options.Potential", c.Potential); err != nil {
		return m, err
	}
	if m.Stiffness, err = b.coefficient(ctx, "stiffness", "Options.Stiffness", c.Stiffness); err != nil {
		return m, err
	}
	m.Mass, err = b.coefficient(ctx, "mass", "Options.Mass", c.Mass)
	return m, err
}

// coefficient samples the text of an option, or else the formula of a key. With neither it returns nil.
func (b *Base) coefficient(ctx context.Context, key, option, text string) ([]float64, error) {
	e, where, err := b.Spec.Coefficient(key)
	if err != nil {
		return nil, err
	}
	if text != "" {
		given, err := b.Spec.Scope.Parse(text)
		if err != nil {
			return nil, fmt.Errorf("%s: %w", option, err)
		}
		e, where = &given, option
	}
	if e == nil {
		return nil, nil
	}
	values, err := b.part.AtCentres(ctx, "the "+key, *e, b.Spec.Map)
	if err != nil {
		return nil, b.Locate(fmt.Errorf("%s: %w", where, err))
	}
	return values, nil
}

// Metric returns the metric of the bundle in a material, and tells if triangles had to be mended for it.
func (c *Calculus[T]) Metric(ctx context.Context, material hodge.Material) (*hodge.Metric[T], error) {
	c.TellMended()
	m, err := hodge.New(ctx, c.Triangulation, c.Bundle, c.Tolerance())
	if err != nil {
		return nil, err
	}
	return m.WithMaterial(material)
}
