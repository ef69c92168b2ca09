package study

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/dvb/dvb/formats/mesh/adjacency"
	"github.com/dvb/dvb/internal/codec/stage"
	"github.com/dvb/dvb/internal/measure"
	"github.com/dvb/dvb/workflow/internal/calculus"
	"github.com/dvb/dvb/workflow/internal/parts"
	"github.com/dvb/dvb/workflow/internal/pipeline"
	"github.com/dvb/dvb/workflow/internal/results"
	"github.com/dvb/dvb/workflow/internal/totals"
)

// A contribution is what one part adds to a level.
type contribution struct {
	// Region is the extent of the groups, and Whole that of the part, which stands in for groups of points.
	Region, Whole extent
	// Groups lists those that the part knows.
	Groups []string
	Fields []fieldTerm
	// Terms has an entry for each of the Quantities.
	Quantities []results.Definition
	Terms      []totals.Term
}

// An extent counts and sizes cells of one dimension.
type extent struct {
	Dim, Cells int
	Size       float64
}

// plus keeps to the highest dimension, as the whole mesh does.
func (e extent) plus(other extent) extent {
	switch {
	case other.Cells == 0, e.Cells > 0 && other.Dim < e.Dim:
		return e
	case e.Cells == 0, other.Dim > e.Dim:
		return other
	}
	return extent{e.Dim, e.Cells + other.Cells, e.Size + other.Size}
}

func extentOf(ctx context.Context, plan *calculus.Plan, r *adjacency.Region) (extent, error) {
	sums, err := measure.Integrate(ctx, r, nil, measure.Options{Tolerance: plan.Tolerance()})
	if err != nil {
		return extent{}, plan.Locate(err)
	}
	size, _ := sums.Total()
	return extent{r.Dim, len(r.Cells), size}, nil
}

// A fieldTerm has the errors of a field on one part. Up to a constant, they are
// about the part's own Mean, and Range is that of the error before it is taken off.
type fieldTerm struct {
	Name, Exact string
	Errors      fieldErrors
	Mean        float64
	Range       measure.Range
}

// RunParts is [Run] for meshes in parts. All processes but one get [parts.ErrLeftToAnother].
func RunParts(ctx context.Context, survey parts.Survey, opt Options) (*Report, error) {
	if opt.Refine > 0 {
		return nil, errors.New("Options.Refine needs the whole mesh, so it does not work with parts")
	}
	gathered, err := parts.Gather(ctx, survey, func(part parts.Part) (contribution, error) {
		return contribute(ctx, part, opt)
	})
	if err != nil {
		return nil, err
	}
	out := &output{ctx: ctx, dir: opt.Dir}
	levels, contributions := make([]*solution, len(gathered)), map[*solution][]contribution{}
	for i, level := range gathered {
		step := level.Steps[0]
		plan := &calculus.Plan{Frame: pipeline.Frame{Options: opt.Options, Path: survey.Patterns[i], Time: step.Time}}
		if levels[i], err = joinedSolution(plan, step.Values); err != nil {
			return nil, plan.Locate(err)
		}
		contributions[levels[i]], out.inputs = step.Values, append(out.inputs, level.Inputs...)
	}
	if err := sortLevels(levels, len(contributions[levels[0]][0].Fields) > 0); err != nil {
		return nil, err
	}
	report := newReport(opt.Scheme)
	for i, s := range levels {
		if err := report.addParts(s, i, contributions[s], opt.UpToConstant); err != nil {
			return nil, err
		}
	}
	for _, q := range report.Quantities {
		q.extrapolate()
	}
	if opt.Dir != "" {
		opt.Tell("a study of parts writes no level_N.vtu; to see an error, convert the parts with Options.Fields")
	}
	err = stage.Run(ctx, func(set *stage.Set) error {
		if err := out.open(set); err != nil {
			return err
		}
		return report.finish(opt, out)
	})
	if err != nil {
		return nil, err
	}
	return report, out.removeLevelsFrom(0)
}

func contribute(ctx context.Context, part parts.Part, opt Options) (c contribution, err error) {
	local, err := totals.Localize(part)
	if err != nil {
		return c, err
	}
	plan := local.Plan
	if len(plan.Spec.Results) > 0 || len(plan.Spec.Exact)+len(plan.Spec.Quantities) == 0 {
		return c, errors.New("a study of parts takes Options.Exact and Options.Quantities; results need the whole mesh")
	}
	if _, err := exactNames(plan, opt.UpToConstant); err != nil {
		return c, err
	}
	c.Quantities = plan.Spec.Quantities
	for _, d := range c.Quantities {
		term, err := local.Measure(ctx, d, opt.Groups...)
		if err != nil {
			return c, err
		}
		c.Terms = append(c.Terms, term)
	}
	if c.Whole, err = extentOf(ctx, plan, adjacency.Top(plan.Mesh)); err != nil {
		return c, err
	}
	if !totals.FillsCells(plan.Mesh, opt.Groups) {
		if plan, err = local.Surrounded(); err != nil {
			return c, err
		}
	}
	return c, c.addRegion(ctx, plan, opt)
}

// addRegion measures the part's share of the groups, and the fields there.
func (c *contribution) addRegion(ctx context.Context, plan *calculus.Plan, opt Options) error {
	var present []string
	present, c.Groups = totals.Present(plan.Mesh, opt.Groups)
	for _, exact := range plan.Spec.Exact {
		c.Fields = append(c.Fields, fieldTerm{Name: exact.Name, Exact: exact.Text})
	}
	if len(opt.Groups) > 0 && len(present) == 0 {
		return nil
	}
	region, err := pipeline.Region(plan.Mesh, -1, present...)
	if err != nil {
		return plan.Locate(err)
	}
	region, c.Region = region.Owned(), c.Whole
	if len(opt.Groups) > 0 {
		if c.Region, err = extentOf(ctx, plan, region); err != nil || c.Region.Cells == 0 {
			return err
		}
	}
	for i, exact := range plan.Spec.Exact {
		compared, err := compare(plan, exact)
		if err != nil {
			return err
		}
		meter := fieldMeter{ctx, plan, region, compared}
		if err := c.Fields[i].measure(meter, slices.Contains(opt.UpToConstant, exact.Name)); err != nil {
			return err
		}
	}
	return nil
}

func (t *fieldTerm) measure(m fieldMeter, upToConstant bool) (err error) {
	if t.Errors, _, err = m.measure(upToConstant); err != nil || !upToConstant {
		return err
	}
	difference := m.difference()
	if len(difference) != 1 {
		return fmt.Errorf("with parts, Options.UpToConstant takes real scalar fields, and %s is not one", m.name)
	}
	sums, err := m.integrate(difference...)
	if err != nil {
		return err
	}
	size, total := sums.Total()
	t.Mean = total[0] / size
	_, t.Range, err = measure.Extremes(m.ctx, m.region, difference[0])
	return err
}

// joinedSolution returns the level that some parts make. It has no mesh.
func joinedSolution(plan *calculus.Plan, all []contribution) (*solution, error) {
	var region, whole extent
	var known [][]string
	for _, c := range all {
		region, whole, known = region.plus(c.Region), whole.plus(c.Whole), append(known, c.Groups)
	}
	if err := totals.CheckGroups(plan.Groups, known...); err != nil {
		return nil, err
	}
	spanned := region
	if region.Dim == 0 && region.Cells > 0 {
		spanned = whole
	}
	s := &solution{Plan: plan, dim: region.Dim}
	return s, s.span(spanned)
}

// addParts is addFields and addQuantities for a level in parts.
func (r *Report) addParts(s *solution, level int, all []contribution, upToConstant []string) error {
	r.Cells, r.FieldNames = append(r.Cells, s.cells), nil
	for i, first := range all[0].Fields {
		var terms []fieldTerm
		for _, c := range all {
			if c.Region.Cells > 0 && c.Region.Dim == s.dim {
				terms = append(terms, c.Fields[i])
			}
		}
		f := r.field(first.Name, first.Exact, upToConstant)
		f.add(s.cells, s.h, joinedErrors(terms, f.UpToConstant))
		r.FieldNames = append(r.FieldNames, first.Name)
	}
	for i, d := range all[0].Quantities {
		terms := make([]totals.Term, len(all))
		for part, c := range all {
			terms[part] = c.Terms[i]
		}
		sum, err := totals.Merge(terms, d, s.Groups...)
		if err != nil {
			return s.Locate(err)
		}
		r.addQuantity(s, d, sum)
	}
	return r.checkQuantities(s, level)
}

// joinedErrors adds the errors of the parts. About the mean m of all, a part with the
// mean mᵢ and the size sᵢ has the squared error about its own mean, plus sᵢ (mᵢ − m)².
func joinedErrors(terms []fieldTerm, upToConstant bool) fieldErrors {
	e := fieldErrors{OnCells: terms[0].Errors.OnCells, Single: terms[0].Errors.Single}
	mean, all := 0.0, measure.Empty
	for _, t := range terms {
		e.Size += t.Errors.Size
		e.L2 += t.Errors.L2
		e.H1 += t.Errors.H1
		e.Bulk += t.Errors.Bulk
		e.Total += t.Errors.Total
		e.Max = max(e.Max, t.Errors.Max)
		mean += t.Errors.Size * t.Mean
		all = all.Join(t.Range)
	}
	e.Offset = e.Total * e.Total / e.Size
	if !upToConstant {
		return e
	}
	mean /= e.Size
	for _, t := range terms {
		e.L2 += t.Errors.Size * (t.Mean - mean) * (t.Mean - mean)
	}
	e.Max = max(all.Max-mean, mean-all.Min)
	return e
}
