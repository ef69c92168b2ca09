package study

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"math/cmplx"
	"slices"

	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/formats/mesh/adjacency"
	"github.com/dvb/dvb/internal/spell"
	"github.com/dvb/dvb/workflow/internal/calculus"
	"github.com/dvb/dvb/workflow/internal/pipeline"
	"github.com/dvb/dvb/workflow/internal/results"
	"github.com/dvb/dvb/workflow/internal/totals"
)

// A solution is one level of the study of a solver's fields and quantities, which needs no complex.
type solution struct {
	*calculus.Plan
	region *adjacency.Region
	dim    int
	// cells and h are those of the region or, if that is only points, of the whole mesh.
	cells int
	h     float64
	// arrays show the errors on the cells of the region's mesh.
	arrays []mesh.Field
}

func newSolution(ctx context.Context, plan *calculus.Plan) (*solution, error) {
	region, err := pipeline.Region(plan.Mesh, -1, plan.Groups...)
	if err != nil {
		return nil, plan.Locate(err)
	}
	spanned := region
	if region.Dim == 0 {
		spanned = adjacency.Top(plan.Mesh)
	}
	e, err := extentOf(ctx, plan, spanned)
	if err != nil {
		return nil, err
	}
	s := &solution{Plan: plan, region: region, dim: region.Dim}
	return s, plan.Locate(s.span(e))
}

// span sets the number of cells and their size.
func (s *solution) span(e extent) error {
	if e.Dim == 0 || !(e.Size > 0) {
		return errors.New("a study needs cells that have a length, an area or a volume")
	}
	s.cells, s.h = e.Cells, math.Pow(e.Size/float64(e.Cells), 1/float64(e.Dim))
	return nil
}

// solutions returns the levels from coarse to fine.
func solutions(ctx context.Context, plans []*calculus.Plan, isReferred bool) (levels []*solution, err error) {
	for _, plan := range plans {
		s, err := newSolution(ctx, plan)
		if err != nil {
			return nil, err
		}
		levels = append(levels, s)
	}
	return levels, sortLevels(levels, isReferred || len(plans[0].Spec.Exact) > 0)
}

// sortLevels orders the levels from coarse to fine, and checks that they can be compared.
func sortLevels(levels []*solution, hasErrors bool) error {
	like := levels[0]
	for _, s := range levels {
		if s.dim != like.dim {
			return fmt.Errorf("%s has dimension %d, unlike %s", s.Path, s.dim, like.Path)
		}
		if s.Time != nil && like.Time != nil && math.Abs(*s.Time-*like.Time) > 1e-6*math.Abs(*like.Time) {
			s.Tell(fmt.Sprintf("%s is at time %g, and %s at %g; Options.Step -1 takes the last step of each",
				like.Path, *like.Time, s.Path, *s.Time))
		}
	}
	slices.SortStableFunc(levels, func(a, b *solution) int { return cmp.Compare(b.h, a.h) })
	for i, s := range levels[1:] {
		if hasErrors && s.h > 0.99*levels[i].h {
			return fmt.Errorf("%s and %s have nearly the same cell size, %.3g, so they are too close to tell an order",
				levels[i].Path, s.Path, s.h)
		}
	}
	return nil
}

// refined returns count further levels. Only quantities that read no field can have them.
func (s *solution) refined(ctx context.Context, count int) (levels []*solution, err error) {
	bare, m := *s.Plan, *s.Mesh
	m.PointFields, m.CellFields, m.CornerFields = nil, nil, nil
	bare.Mesh = &m
	readsFields := len(s.Spec.Exact) > 0
	for _, d := range s.Spec.Quantities {
		if _, err := s.WithTotal(d); err != nil {
			return nil, err
		}
		_, failure := bare.WithTotal(d)
		readsFields = readsFields || failure != nil
	}
	switch {
	case readsFields:
		return nil, errors.New("Options.Refine would only halve the cells of one solution, " +
			"whose error stays the same; run the solver on finer meshes, and give each result")
	case len(s.Groups) > 0:
		return nil, errors.New("Options.Refine keeps no groups, so a quantity on one needs a mesh for each level")
	}
	base, err := s.Build(ctx)
	if err != nil {
		return nil, err
	}
	finer, err := refinements(ctx, base, count)
	for i := 0; i < len(finer) && err == nil; i++ {
		var level *solution
		level, err = newSolution(ctx, finer[i].Plan)
		levels = append(levels, level)
	}
	return levels, err
}

// exactNames lists the fields that have an exact formula, which those of upToConstant must.
func exactNames(plan *calculus.Plan, upToConstant []string) (names []string, err error) {
	for _, exact := range plan.Spec.Exact {
		names = append(names, exact.Name)
	}
	for _, name := range upToConstant {
		if !slices.Contains(names, name) {
			return nil, fmt.Errorf("Options.UpToConstant: %w",
				spell.Unknown("field with an exact formula", name, names))
		}
	}
	return names, nil
}

// field returns the entry for a field, which the earliest level makes.
func (r *Report) field(name, exact string, upToConstant []string) *Field {
	if r.Fields[name] == nil {
		r.Fields[name] = &Field{Exact: exact, UpToConstant: slices.Contains(upToConstant, name)}
	}
	return r.Fields[name]
}

// addFields measures each field that has an exact formula.
func (r *Report) addFields(ctx context.Context, s *solution, upToConstant []string) (err error) {
	if r.FieldNames, err = exactNames(s.Plan, upToConstant); err != nil {
		return err
	}
	for _, exact := range s.Spec.Exact {
		c, err := compare(s.Plan, exact)
		if err != nil {
			return err
		}
		f := r.field(exact.Name, exact.Text, upToConstant)
		e, arrays, err := fieldMeter{ctx, s.Plan, s.region, c}.measure(f.UpToConstant)
		if err != nil {
			return err
		}
		f.add(s.cells, s.h, e)
		s.arrays = append(s.arrays, arrays...)
	}
	return nil
}

// addQuantities takes each total.
func (r *Report) addQuantities(ctx context.Context, s *solution, level int) error {
	for _, d := range s.Spec.Quantities {
		sum, err := totals.Measure(ctx, s.Plan, d, s.Groups...)
		if err != nil {
			return err
		}
		r.addQuantity(s, d, sum)
	}
	return r.checkQuantities(s, level)
}

// addQuantity records a total. A vector gives a quantity for each component, and a complex number two.
func (r *Report) addQuantity(s *solution, d results.Definition, sum *totals.Sum) {
	scale := 0.0
	for _, z := range sum.Values {
		scale = max(scale, cmplx.Abs(z))
	}
	row := sum.Row(d.Name, nil)
	for i, z := range sum.Values {
		names, values := []string{d.Name + row.Component(i)}, []float64{real(z), imag(z)}
		if sum.Complex {
			names = append(names, "im "+names[0])
		}
		for part, name := range names {
			if r.Quantities[name] == nil {
				r.Quantities[name], r.QuantityNames = &Quantity{Expression: d.Text}, append(r.QuantityNames, name)
			}
			q := r.Quantities[name]
			q.Cells, q.H, q.Values = append(q.Cells, s.cells), append(q.H, s.h), append(q.Values, values[part]+0)
			q.scale = scale
		}
	}
}

func (r *Report) checkQuantities(s *solution, level int) error {
	for name, q := range r.Quantities {
		if len(q.Values) != level+1 {
			return fmt.Errorf("%s: the quantity %s is not of the same kind on every level", s.Path, name)
		}
	}
	return nil
}

// withErrors returns the mesh of the region with the arrays of errors, in place of any fields of their names.
func (s *solution) withErrors() *mesh.Mesh {
	m := *s.region.Mesh
	isReplaced := func(f mesh.Field) bool {
		return slices.ContainsFunc(s.arrays, func(a mesh.Field) bool { return a.Name == f.Name })
	}
	m.CellFields = append(slices.DeleteFunc(slices.Clone(m.CellFields), isReplaced), s.arrays...)
	return &m
}
