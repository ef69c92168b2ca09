package calculus

import (
	"context"
	"fmt"
	"slices"

	"github.com/dvb/dvb/discretize/bundle"
	"github.com/dvb/dvb/operators/hodge"
	"github.com/dvb/dvb/workflow/internal/connections"
	"github.com/dvb/dvb/workflow/internal/results"
)

// Coefficients are formulas that replace those of the case, unless they are empty.
type Coefficients struct{ Potential, Stiffness, Mass string }

// A Table gives the entry of a case for a key.
type Table func(key string) (results.Definition, error)

// Or returns the text of an option, or else the entry for its key. The text is empty if there is neither.
func (t Table) Or(key, option, text string) (results.Definition, error) {
	d, err := t(key)
	if text != "" {
		d.Text, d.Where = text, option
	}
	return d, err
}

// Material samples the coefficients on the cells of the triangulation.
func (b *Base) Material(ctx context.Context, table Table, c Coefficients) (m hodge.Material, err error) {
	sample := func(key, option, text string) []float64 {
		var d results.Definition
		var values []float64
		if err == nil {
			d, err = table.Or(key, option, text)
		}
		if err == nil && d.Text != "" {
			values, err = b.coefficient(ctx, d)
		}
		return values
	}
	m.Potential = sample("potential", "Options.Potential", c.Potential)
	m.Stiffness = sample("stiffness", "Options.Stiffness", c.Stiffness)
	m.Mass = sample("mass", "Options.Mass", c.Mass)
	return m, err
}

// coefficient samples a number, or a tensor as its nine entries.
func (b *Base) coefficient(ctx context.Context, d results.Definition) ([]float64, error) {
	shape, entries, err := b.Spec.Scope.ParseArray(d.Text)
	switch {
	case err != nil:
		return nil, fmt.Errorf("%s: %w", d.Where, err)
	case len(shape) == 0:
	case d.Name == "potential":
		return nil, fmt.Errorf("%s: the potential is a number, but this has the extents %v", d.Where, shape)
	case slices.Equal(shape, []int{2, 2}) && b.space() < 3:
		entries = connections.In3D(entries, entries[0])
	case !slices.Equal(shape, []int{3, 3}):
		return nil, fmt.Errorf("%s: the %s is a number or a 3×3 tensor, or in the xy plane a 2×2 one, "+
			"but this has the extents %v", d.Where, d.Name, shape)
	}
	values, err := b.part.Sample(ctx, "the "+d.Name, b.part.Complex.Dim(), entries, b.Spec.Map)
	if err != nil {
		return nil, b.Locate(fmt.Errorf("%s: %w", d.Where, err))
	}
	return values, nil
}

// riemannian samples the metric of the connection, if it has one. A gauge takes the place of its frames.
func (b *Base) riemannian(ctx context.Context) (g results.Riemannian, err error) {
	if b.Spec.Parsed == nil || b.Spec.Parsed.Metric == nil {
		return g, nil
	}
	entries := b.Spec.Parsed.Metric
	g.Cells, err = b.part.Sample(ctx, "the metric", b.part.Complex.Dim(), entries, b.Spec.Map)
	if err == nil && b.Gauge == "" {
		g.Vertices, err = b.part.Sample(ctx, "the metric", 0, entries, b.Spec.Map)
	}
	return g, err
}

// A Metric is that of the bundle in orthonormal frames.
type Metric[T bundle.Number] struct {
	*hodge.Metric[T]
	*results.Frames[T]
}

// Metric returns the metric of the bundle in a material, and tells if triangles had to be mended for it.
func (c *Calculus[T]) Metric(ctx context.Context, material hodge.Material) (m Metric[T], err error) {
	c.TellMended()
	g, err := c.riemannian(ctx)
	if err != nil {
		return m, err
	}
	if m.Frames, err = results.NewFrames(c.Triangulation, c.Bundle, g); err != nil {
		return m, err
	}
	if m.Metric, err = results.NewMetric(ctx, c.Triangulation, m.Unitary, g, c.Tolerance()); err != nil {
		return m, err
	}
	m.Metric, err = m.WithMaterial(material)
	return m, err
}
