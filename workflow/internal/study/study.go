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
	"github.com/dvb/dvb/workflow/internal/job"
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
	job.Options
	// Refine adds this many halvings of the finest mesh.
	Refine int
	// Dir, if not empty, receives a table, a plot and each level's error field.
	Dir string
	// UpToConstant names the fields whose mean error does not count.
	UpToConstant []string
	Expect       []Expectation
}

// Run studies the case on the files at paths.
func Run(ctx context.Context, paths []string, opt Options) (*Report, error) {
	if len(paths) == 0 || len(paths)+opt.Refine < 2 {
		return nil, ErrOneLevel
	}
	out := &output{ctx: ctx, dir: opt.Dir}
	var jobs []*job.Job
	for _, path := range paths {
		j, err := bind(ctx, path, opt.Options)
		if err != nil {
			return nil, err
		}
		jobs, out.inputs = append(jobs, j), append(out.inputs, j.Inputs()...)
	}
	report := newReport(jobs[0].Scheme)
	err := stage.Run(ctx, func(set *stage.Set) error {
		if err := out.open(set); err != nil {
			return err
		}
		if err := report.fill(jobs, opt, out); err != nil {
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

// bind reads a level and parses the case on it. A negative step counts from the file's last.
func bind(ctx context.Context, path string, opt job.Options) (*job.Job, error) {
	step := opt.Step
	if step != nil && *step < 0 {
		opt.Step = nil
	}
	in, err := job.Open(ctx, path, opt)
	if err != nil {
		return nil, err
	}
	if opt.Step != step {
		opt.Step = new(in.Series.Len() + *step)
		if *opt.Step < 0 {
			return nil, fmt.Errorf("%s: there is no step %d among its %d", path, *step, in.Series.Len())
		}
	}
	m, err := in.Mesh(opt)
	if err != nil {
		return nil, err
	}
	return job.Bind(in, m, opt)
}

// fill measures the solver's fields and quantities, and then the results. With none of those, it measures F.
func (r *Report) fill(jobs []*job.Job, opt Options, out *output) error {
	spec := jobs[0].Spec
	if len(spec.Exact)+len(spec.Quantities) == 0 {
		return r.fillResults(jobs, opt.Refine, out)
	}
	levels, err := solutions(out.ctx, jobs)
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
	for _, q := range r.Quantities {
		q.extrapolate()
	}
	if len(spec.Results) == 0 {
		return nil
	}
	return r.fillResults(jobs, opt.Refine, out)
}

func (r *Report) fillResults(jobs []*job.Job, refine int, out *output) error {
	for _, j := range jobs {
		if err := build(out.ctx, j); err != nil {
			return err
		}
		if err := admit(j, jobs[0]); err != nil {
			return err
		}
	}
	slices.SortStableFunc(jobs, func(a, b *job.Job) int {
		return cmp.Compare(meanEdge(b.Triangulation), meanEdge(a.Triangulation))
	})
	for i, j := range jobs[1:] {
		h := meanEdge(j.Triangulation)
		if h > 0.99*meanEdge(jobs[i].Triangulation) {
			return fmt.Errorf("%s and %s have nearly the same mean edge length, %.3g, so they show no order",
				jobs[i].Path, j.Path, h)
		}
	}
	finer, err := refinements(out.ctx, jobs[len(jobs)-1], refine)
	if err != nil {
		return err
	}
	jobs = append(jobs, finer...)
	if slices.ContainsFunc(jobs, func(j *job.Job) bool { return j.IsComplex }) {
		return run[complex128](r, jobs, out)
	}
	return run[float64](r, jobs, out)
}

// build makes a job's complex, unless it has one.
func build(ctx context.Context, j *job.Job) error {
	if j.Triangulation != nil {
		return nil
	}
	return j.Build(ctx)
}

// refinements returns the job after each of count halvings.
func refinements(ctx context.Context, j *job.Job, count int) (finer []*job.Job, err error) {
	if err := build(ctx, j); err != nil {
		return nil, err
	}
	x := j.Triangulation.Complex
	cells := math.Ldexp(float64(x.Len(x.Dim())), min(count, 99)*x.Dim())
	if cells > limits.MaxCount/8 {
		return nil, fmt.Errorf("%s: Options.Refine %d would make %.3g cells, past the limit of %d",
			j.Path, count, cells, limits.MaxCount/8)
	}
	for range count {
		if j, err = j.Refined(); err != nil || ctx.Err() != nil {
			return nil, cmp.Or(err, ctx.Err())
		}
		finer = append(finer, j)
	}
	return finer, nil
}

// admit refuses a job that has nothing smooth to compare with, or that does not match the level like.
func admit(j, like *job.Job) error {
	n := j.Triangulation.Complex.Dim()
	switch {
	case !j.IsSmooth():
		return fmt.Errorf("%s: %s has no smooth side to compare with; on a sphere use the connection sphere, "+
			"and on another surface projector or metric", j.Path, j.ConnectionName())
	case n < 1 || n > 3 || j.Triangulation.Points == nil:
		return fmt.Errorf("%s: a study needs lines, triangles or tetrahedra in space", j.Path)
	case n != like.Triangulation.Complex.Dim():
		return fmt.Errorf("%s has dimension %d, unlike %s", j.Path, n, like.Path)
	case j.Gauge != "":
		return errors.New("a study compares in the gauge of its formulas, and takes no Options.Gauge")
	}
	if err := j.Verify(); err != nil {
		return err
	}
	if len(j.WithCurvature()) == 0 {
		return errors.New("there is nothing to study: the case has no [results], and F has no meaning here")
	}
	_, err := meanings(j)
	return err
}
