// Package study measures how a solver's fields and totals, and the results of
// the calculus, converge as a mesh is refined.
package study

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/dvb/dvb/internal/codec/stage"
	"github.com/dvb/dvb/internal/limits"
	"github.com/dvb/dvb/workflow/internal/calculus"
	"github.com/dvb/dvb/workflow/internal/pipeline"
	"github.com/dvb/dvb/workflow/internal/results"
)

// A Report is the outcome of a study.
type Report struct {
	Scheme results.Scheme `json:"scheme"`
	// Cells counts the cells of each level or, if there are results, its top simplices.
	Cells        []int                `json:"cells"`
	Results      map[string]*Result   `json:"results"`
	Fields       map[string]*Field    `json:"fields"`
	Quantities   map[string]*Quantity `json:"quantities"`
	Expectations []Expectation        `json:"expectations,omitempty"`
	// These list the results, the fields and the quantities in the order of the case.
	Names         []string `json:"-"`
	FieldNames    []string `json:"-"`
	QuantityNames []string `json:"-"`
}

// A Result has the errors of one result, with an entry for each level from coarse to fine.
// The error on σ is |discrete − Construction 2 of the smooth result| / |σ|.
type Result struct {
	Expression string `json:"expression"`
	// H is the mean edge length.
	H   []float64 `json:"h"`
	RMS []float64 `json:"rms"`
	Max []float64 `json:"max"`
	// Order is that of RMS between the last two levels, or nil if the result is exact.
	Order *float64 `json:"order"`
	// Exact tells that the error is only that of integration.
	Exact     bool `json:"exact"`
	Converges bool `json:"converges"`
	// Alternatives has the order in each other scheme where a result that does not converge here does.
	Alternatives map[results.Scheme]float64 `json:"converges_in,omitempty"`

	isDD bool
}

// convergent is the least order that counts as convergence. True orders are whole numbers.
const convergent = 0.5

// OrderAt returns the observed order between level i and the one before, or 0 if an error vanishes.
func (r *Result) OrderAt(i int) float64 { return orderBetween(r.H, r.RMS, i) }

// ErrOneLevel refuses a study that could show no order.
var ErrOneLevel = errors.New("a study needs two levels or more: give several meshes, or Options.Refine N")

// Options are the choices of a study, besides its case.
type Options struct {
	pipeline.Options
	// Refine adds this many halvings of the finest mesh.
	Refine int
	// Dir, if not empty, receives a table, a plot and each level's error field.
	Dir string
	// UpToConstant names the fields whose mean error does not count.
	UpToConstant []string
	Expect       []Expectation
	// Reference, if not nil, is a finer solution. With ReferenceNext, each level's is the next.
	Reference     *pipeline.Source
	ReferenceNext bool
}

// Run studies the case on some sources, which are its levels.
func Run(ctx context.Context, sources []pipeline.Source, opt Options) (*Report, error) {
	if len(sources) == 0 || len(sources)+opt.Refine < 2 {
		return nil, ErrOneLevel
	}
	out := &output{ctx: ctx, dir: opt.Dir}
	var plans []*calculus.Plan
	for _, src := range sources {
		f, err := pipeline.Load(ctx, src, opt.Options)
		if err != nil {
			return nil, err
		}
		p, err := calculus.NewPlan(f)
		if err != nil {
			return nil, err
		}
		plans, out.inputs = append(plans, p), append(out.inputs, f.Inputs()...)
	}
	report := newReport(plans[0].Scheme)
	err := stage.Run(ctx, func(set *stage.Set) error {
		if err := out.open(set); err != nil {
			return err
		}
		if err := report.fill(plans, opt, out); err != nil {
			return err
		}
		return report.finish(opt, out)
	})
	if err != nil {
		return nil, err
	}
	return report, out.removeLevelsFrom(len(report.Cells))
}

func newReport(scheme results.Scheme) *Report {
	return &Report{
		Scheme: scheme, Results: map[string]*Result{}, Fields: map[string]*Field{}, Quantities: map[string]*Quantity{},
	}
}

// finish judges the expectations, and writes the table and the plot.
func (r *Report) finish(opt Options, out *output) error {
	if err := r.judge(opt.Expect); err != nil {
		return err
	}
	return out.summary(r)
}

// fill measures the solver's fields and quantities, and then the results. With none of those, it measures F.
func (r *Report) fill(plans []*calculus.Plan, opt Options, out *output) error {
	spec := plans[0].Spec
	isReferred := opt.Reference != nil || opt.ReferenceNext
	if len(spec.Exact)+len(spec.Quantities) == 0 && !isReferred {
		return r.fillResults(plans, opt.Refine, out)
	}
	levels, err := solutions(out.ctx, plans, isReferred)
	if err != nil {
		return err
	}
	if opt.Refine > 0 {
		finer, err := levels[len(levels)-1].refined(out.ctx, opt.Refine)
		if err != nil {
			return err
		}
		levels = append(levels, finer...)
	}
	var referred []string
	if isReferred {
		if referred, err = r.addReferred(out.ctx, levels, opt, out); err != nil {
			return err
		}
	}
	isDone := func(name string) bool { return slices.Contains(referred, name) }
	opt.UpToConstant = slices.DeleteFunc(slices.Clone(opt.UpToConstant), isDone)
	for i, s := range levels {
		if err := r.addFields(out.ctx, s, opt.UpToConstant); err != nil {
			return err
		}
		if err := r.addQuantities(out.ctx, s, i); err != nil {
			return err
		}
		if len(spec.Results) > 0 {
			s.Mesh = s.withErrors()
			continue
		}
		r.Cells = append(r.Cells, s.cells)
		if err := out.writeSolution(i, s); err != nil {
			return err
		}
	}
	r.FieldNames = append(r.FieldNames, referred...)
	for _, q := range r.Quantities {
		q.extrapolate()
	}
	if len(spec.Results) == 0 {
		return nil
	}
	return r.fillResults(plans, opt.Refine, out)
}

func (r *Report) fillResults(plans []*calculus.Plan, refine int, out *output) error {
	var bases []*calculus.Base
	for _, p := range plans {
		base, err := p.Build(out.ctx)
		if err != nil {
			return err
		}
		bases = append(bases, base)
		if err := admit(base, bases[0]); err != nil {
			return err
		}
	}
	slices.SortStableFunc(bases, func(one, other *calculus.Base) int {
		return cmp.Compare(meanEdge(other.Triangulation), meanEdge(one.Triangulation))
	})
	for i, base := range bases[1:] {
		h := meanEdge(base.Triangulation)
		if h > 0.99*meanEdge(bases[i].Triangulation) {
			return fmt.Errorf("%s and %s have nearly the same mean edge length, %.3g, so they show no order",
				bases[i].Path, base.Path, h)
		}
	}
	finer, err := refinements(out.ctx, bases[len(bases)-1], refine)
	if err != nil {
		return err
	}
	bases = append(bases, finer...)
	if slices.ContainsFunc(bases, func(base *calculus.Base) bool { return base.IsComplex }) {
		return run[complex128](r, bases, out)
	}
	return run[float64](r, bases, out)
}

// refinements returns the base after each of count halvings.
func refinements(ctx context.Context, base *calculus.Base, count int) (finer []*calculus.Base, err error) {
	x := base.Triangulation.Complex
	cells := math.Ldexp(float64(x.Len(x.Dim())), min(count, 99)*x.Dim())
	if cells > limits.MaxCount/8 {
		return nil, fmt.Errorf("%s: Options.Refine %d would make %.3g cells, past the limit of %d",
			base.Path, count, cells, limits.MaxCount/8)
	}
	for range count {
		if base, err = base.Refined(ctx); err != nil || ctx.Err() != nil {
			return nil, cmp.Or(err, ctx.Err())
		}
		finer = append(finer, base)
	}
	return finer, nil
}

// admit refuses a base that has nothing smooth to compare with, or that does not match the level like.
func admit(base, like *calculus.Base) error {
	n := base.Triangulation.Complex.Dim()
	switch {
	case !base.IsSmooth():
		return fmt.Errorf("%s: %s has no smooth side to compare with; on a sphere use the connection sphere, "+
			"and on another surface projector or metric", base.Path, base.ConnectionName())
	case n < 1 || n > 3 || base.Triangulation.Points == nil:
		return fmt.Errorf("%s: a study needs lines, triangles or tetrahedra in space", base.Path)
	case n != like.Triangulation.Complex.Dim():
		return fmt.Errorf("%s has dimension %d, unlike %s", base.Path, n, like.Path)
	case base.Gauge != "":
		return errors.New("a study compares in the gauge of its formulas, and takes no Options.Gauge")
	}
	if err := base.Verify(); err != nil {
		return err
	}
	if len(base.WithCurvature()) == 0 {
		return errors.New("there is nothing to study: the case has no [results], and F has no meaning here")
	}
	_, err := meanings(base)
	return err
}
