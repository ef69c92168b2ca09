// Package diff compares two results, whatever their formats, numberings and partitions.
package diff

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/dvb/dvb/exporters"
	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/workflow/internal/convert"
	"github.com/dvb/dvb/workflow/internal/pipeline"
)

// An Outcome is what a comparison found, before any tolerance is applied.
type Outcome struct {
	SameMesh bool
	// Names lists the Fields of both results.
	Names  []string
	Fields map[string]*Tally
	// Others tells of the differences in steps and groups.
	Others []string

	paths [2]string
}

// A Tally is the worst of a field's differences over the steps.
type Tally struct {
	Difference
	// Scale is the field's greatest size in B.
	Scale float64
	// Compared tells that there was a step at which the field could be compared, and
	// Obstacle why it could not at the earliest other.
	Compared bool
	Obstacle string
}

func (t *Tally) obstruct(why string, time *float64) {
	if t.Obstacle != "" {
		return
	}
	t.Obstacle = why
	if time != nil {
		t.Obstacle += fmt.Sprintf(" at time %g", *time)
	}
}

func (o *Outcome) field(name string) *Tally {
	if o.Fields[name] == nil {
		o.Fields[name], o.Names = &Tally{}, append(o.Names, name)
	}
	return o.Fields[name]
}

func (o *Outcome) differ(format string, args ...any) {
	if text := fmt.Sprintf(format, args...); !slices.Contains(o.Others, text) {
		o.Others = append(o.Others, text)
	}
}

// Run compares two sources. Unless to is empty, it writes a − b there, on the mesh of a.
func Run(ctx context.Context, sources [2]pipeline.Source, to string, opt pipeline.Options, out exporters.Options) (
	*Outcome, error,
) {
	o := &Outcome{SameMesh: true, Fields: map[string]*Tally{}, paths: [2]string{sources[0].Path, sources[1].Path}}
	opt.EveryStep = true
	var inputs [2]*pipeline.Input
	for i, source := range sources {
		var err error
		if inputs[i], err = pipeline.Open(ctx, source, opt); err != nil {
			return nil, err
		}
		out.Inputs = append(slices.Concat(out.Inputs, inputs[i].Files), opt.CasePath)
	}
	steps, err := o.pairSteps(inputs, opt)
	if err != nil {
		return nil, err
	}
	compare := func(k int) (*mesh.Mesh, float64, error) {
		f, a, err := load(ctx, inputs[0], opt, int(steps[k].a))
		if err != nil {
			return nil, 0, err
		}
		_, b, err := load(ctx, inputs[1], opt, int(steps[k].b))
		if err != nil {
			return nil, 0, err
		}
		return o.compare(ctx, f, a, b)
	}
	var stepsOfA []int
	for _, step := range steps {
		stepsOfA = append(stepsOfA, int(step.a))
	}
	shown := &mesh.Series{Times: inputs[0].Times(opt, stepsOfA), Step: func(k int) (*mesh.Mesh, error) {
		m, _, err := compare(k)
		return m, err
	}}
	if to == "" || !exporters.KeepsSteps(to) {
		m, k, err := worstOf(len(steps), compare)
		if err != nil {
			return nil, err
		}
		if to != "" && len(steps) > 1 {
			opt.Tell(fmt.Sprintf("%s has the worst step, at time %g; .pvd and .xdmf keep them all", to, shown.Times[k]))
		}
		shown = mesh.Still(m)
	}
	if to == "" {
		return o, nil
	}
	if len(steps) == 0 {
		opt.Tell(to + " is not written, since no step is in both results")
		return o, nil
	}
	notes, err := exporters.WriteSeries(ctx, to, shown, out)
	opt.Tell(notes...)
	return o, err
}

// worstOf compares n steps, and returns the differences of the one in which they are greatest.
func worstOf(n int, compare func(k int) (*mesh.Mesh, float64, error)) (worst *mesh.Mesh, step int, err error) {
	most := -1.0
	for k := range n {
		m, size, err := compare(k)
		if err != nil {
			return nil, 0, err
		}
		if size > most {
			worst, step, most = m, k, size
		}
	}
	return worst, step, nil
}

// load returns a step as a conversion would write it, less what only tells how it was numbered and partitioned.
func load(
	ctx context.Context, in *pipeline.Input, opt pipeline.Options, step int,
) (*pipeline.Frame, *mesh.Mesh, error) {
	f, err := in.Frame(ctx, opt, step)
	if err != nil {
		return nil, nil, err
	}
	m, err := convert.Show(ctx, f)
	if err != nil {
		return nil, nil, err
	}
	if m == nil {
		return nil, nil, f.Locate(errors.New("there is no mesh to compare"))
	}
	return f, pipeline.Unpartitioned(m), nil
}

// pairSteps pairs the steps by their times, and records those that are left over.
// The step that the options choose is taken from each result that has several, whatever its time.
func (o *Outcome) pairSteps(inputs [2]*pipeline.Input, opt pipeline.Options) ([]pair, error) {
	var chosen [2][]int
	var times [2][]float64
	for i, in := range inputs {
		own := opt
		if in.Series.Len() == 1 && inputs[1-i].Series.Len() > 1 {
			own.Step, own.Window = nil, nil
		}
		var err error
		if chosen[i], err = in.Steps(own); err != nil {
			return nil, err
		}
		times[i] = in.Times(opt, chosen[i])
	}
	if opt.Step != nil || times[0] == nil || times[1] == nil {
		a, b := len(chosen[0]), len(chosen[1])
		if a != b {
			o.differ("%s has %d steps and %s has %d; the last are compared, and Options.Step N takes others",
				o.paths[0], a, o.paths[1], b)
		} else if times[0] != nil && times[1] != nil && !isSameTime(times[0][0], times[1][0]) {
			opt.Tell(fmt.Sprintf("%s is at time %g, and %s at %g", o.paths[0], times[0][0], o.paths[1], times[1][0]))
		}
		return []pair{{int32(chosen[0][a-1]), int32(chosen[1][b-1])}}, nil
	}
	steps, left := pairTimes(times[0], times[1])
	for k, step := range steps {
		steps[k] = pair{int32(chosen[0][step.a]), int32(chosen[1][step.b])}
	}
	for i, times := range left {
		switch len(times) {
		case 0:
		case 1:
			o.differ("the step at time %g is missing from %s", times[0], o.paths[1-i])
		default:
			o.differ("%d steps are missing from %s, from time %g to %g", len(times), o.paths[1-i],
				times[0], times[len(times)-1])
		}
	}
	return steps, nil
}

// isSameTime allows for a file that holds six digits.
func isSameTime(s, t float64) bool { return math.Abs(s-t) <= 5e-6*max(math.Abs(s), math.Abs(t)) }

// pairTimes gives each time of a the nearest of b that is still free, and returns the times of each that are left.
func pairTimes(a, b []float64) (steps []pair, left [2][]float64) {
	taken := make([]bool, len(b))
	for i, s := range a {
		best := -1
		if i < len(b) && !taken[i] && b[i] == s {
			best = i
		}
		for j := 0; j < len(b) && (best < 0 || b[best] != s); j++ {
			if !taken[j] && isSameTime(s, b[j]) && (best < 0 || math.Abs(s-b[j]) < math.Abs(s-b[best])) {
				best = j
			}
		}
		if best < 0 {
			left[0] = append(left[0], s)
			continue
		}
		taken[best], steps = true, append(steps, pair{int32(i), int32(best)})
	}
	for j, t := range b {
		if !taken[j] {
			left[1] = append(left[1], t)
		}
	}
	return steps, left
}
