// Package study measures how results converge to their smooth meaning as a mesh is refined.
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
	// Cells counts the top simplices of each level.
	Cells   []int              `json:"cells"`
	Results map[string]*Result `json:"results"`
	// Names lists the results in the order of the case.
	Names []string `json:"-"`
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
func (r *Result) OrderAt(i int) float64 {
	if r.RMS[i-1] == 0 || r.RMS[i] == 0 {
		return 0
	}
	return math.Log(r.RMS[i-1]/r.RMS[i]) / math.Log(r.H[i-1]/r.H[i])
}

// ErrOneLevel refuses a study that could show no order.
var ErrOneLevel = errors.New("a study needs two levels or more: give several meshes, or --refine N")

// Run studies the case of opt on the meshes at paths, and on refine halvings of the finest.
// If dir is not empty it receives a table, a plot and each level's error field.
func Run(ctx context.Context, paths []string, refine int, opt job.Options, dir string) (report *Report, err error) {
	levels, err := loadLevels(ctx, paths, refine, opt)
	if err != nil {
		return nil, err
	}
	err = stage.Run(ctx, func(set *stage.Set) (err error) {
		out := &output{ctx: ctx, set: set, dir: dir}
		if err := out.open(levels); err != nil {
			return err
		}
		if slices.ContainsFunc(levels, func(j *job.Job) bool { return j.IsComplex }) {
			report, err = run[complex128](ctx, levels, out)
		} else {
			report, err = run[float64](ctx, levels, out)
		}
		if err != nil {
			return err
		}
		return out.summary(report)
	})
	return report, err
}

// loadLevels returns a job for each level, from coarse to fine.
func loadLevels(ctx context.Context, paths []string, refine int, opt job.Options) ([]*job.Job, error) {
	if len(paths) == 0 || len(paths)+refine < 2 {
		return nil, ErrOneLevel
	}
	var levels []*job.Job
	for _, path := range paths {
		j, err := job.Load(ctx, path, opt)
		if err != nil {
			return nil, err
		}
		if err := admit(j, cmp.Or(append(levels, j)...)); err != nil {
			return nil, err
		}
		levels = append(levels, j)
	}
	slices.SortStableFunc(levels, func(a, b *job.Job) int { return cmp.Compare(meanEdge(b.Triangulation), meanEdge(a.Triangulation)) })
	for i, j := range levels[1:] {
		if h := meanEdge(j.Triangulation); h > 0.99*meanEdge(levels[i].Triangulation) {
			return nil, fmt.Errorf("%s and %s have nearly the same mean edge length, %.3g, so they show no order", levels[i].Path, j.Path, h)
		}
	}
	finest := levels[len(levels)-1]
	x := finest.Triangulation.Complex
	if cells := math.Ldexp(float64(x.Len(x.Dim())), min(refine, 99)*x.Dim()); cells > limits.MaxCount/8 {
		return nil, fmt.Errorf("%s: --refine %d would make %.3g cells, past the limit of %d", finest.Path, refine, cells, limits.MaxCount/8)
	}
	for range refine {
		var err error
		if finest, err = finest.Refined(); err != nil || ctx.Err() != nil {
			return nil, cmp.Or(err, ctx.Err())
		}
		levels = append(levels, finest)
	}
	return levels, nil
}

// admit refuses a job that has nothing smooth to compare with, or that does not match the level like.
func admit(j, like *job.Job) error {
	n := j.Triangulation.Complex.Dim()
	switch {
	case !j.IsSmooth():
		return fmt.Errorf("%s: %s has no smooth side to compare with; on a sphere use the connection sphere, and on another surface projector or metric", j.Path, j.ConnectionName())
	case n < 1 || n > 3 || j.Triangulation.Points == nil:
		return fmt.Errorf("%s: a study needs lines, triangles or tetrahedra in space", j.Path)
	case n != like.Triangulation.Complex.Dim():
		return fmt.Errorf("%s has dimension %d, unlike %s", j.Path, n, like.Path)
	case j.Gauge != "":
		return errors.New("a study compares in the gauge of its formulas, and takes no --gauge")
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
