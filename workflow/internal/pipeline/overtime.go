package pipeline

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/internal/huge"
)

// Reductions lists the values of Options.OverTime.
var Reductions = []string{"mean", "min", "max"}

// reduced returns the one frame that the chosen steps make. Its derived fields are reduced as the others are.
func (in *Input) reduced(ctx context.Context, opt Options, _ int) (*Frame, error) {
	r, each := &reduction{how: opt.OverTime, fields: map[fieldKey]*running{}}, opt
	each.OverTime, each.EveryStep = "", true
	steps, err := in.Steps(each)
	if err != nil {
		return nil, err
	}
	r.isTimed = isIncreasing(in.Times(each, steps))
	if !r.isTimed && len(steps) > 1 && r.how == "mean" {
		opt.Tell("the times of the steps do not increase, so each step has the same weight in the mean")
	}
	if err := in.Each(ctx, each, func(f *Frame) error { return r.add(ctx, f) }); err != nil {
		return nil, err
	}
	for _, key := range r.order {
		if count := r.fields[key].count; count < len(steps) {
			opt.Tell(fmt.Sprintf("%q is in %d of the %d steps, and is reduced over those", key.name, count, len(steps)))
		}
	}
	f := r.first.With(r.mesh())
	f.Options, f.Index, f.Time, f.Repeats, f.rest, f.isShaped = opt, 0, nil, false, nil, true
	f.Case = opt.Case.WithoutFields()
	return f, nil
}

func isIncreasing(times []float64) bool {
	for i := 1; i < len(times); i++ {
		if !(times[i] > times[i-1]) {
			return false
		}
	}
	return len(times) > 1
}

// A reduction gathers the fields of the steps of one mesh.
type reduction struct {
	how string
	// isTimed tells that the mean is by the trapezoidal rule in time.
	isTimed bool
	first   *Frame
	fields  map[fieldKey]*running
	order   []fieldKey
}

// A fieldKey names a field, and its list among those of [fieldLists].
type fieldKey struct {
	list int
	name string
}

func fieldLists(m *mesh.Mesh) []*[]mesh.Field {
	return []*[]mesh.Field{&m.PointFields, &m.CellFields, &m.CornerFields, &m.GlobalFields}
}

func (r *reduction) add(ctx context.Context, f *Frame) error {
	m, err := f.Derived(ctx)
	switch {
	case err != nil:
		return err
	case r.first == nil:
		r.first = f.With(m)
	case !sameCells(r.first.Mesh, m) || m.NumPoints() != r.first.Mesh.NumPoints():
		return f.Locate(errors.New("Options.OverTime needs the same cells at every step"))
	case !huge.Equal(r.first.Mesh.Points, m.Points):
		f.Tell("the points move, and Options.OverTime keeps those of the earliest step")
	}
	if f.Analysis() != r.first.Analysis() {
		f.Tell("Options.OverTime takes the steps of different analyses together; Options.Steps chooses those of one")
	}
	for list, fields := range fieldLists(m) {
		for i := range *fields {
			field := &(*fields)[i]
			key := fieldKey{list, field.Name}
			if r.fields[key] == nil {
				r.fields[key], r.order = newRunning(field), append(r.order, key)
			}
			if field.Components != r.fields[key].Components || field.Len() != r.fields[key].Len() {
				return f.Locate(fmt.Errorf("Options.OverTime: %q changes its size from step to step", field.Name))
			}
			r.accumulate(r.fields[key], field, f.Time)
		}
	}
	return nil
}

// A running field is one that is being reduced.
type running struct {
	// Field is a copy of the earliest step's, and is the result unless it has changed since.
	mesh.Field
	changed bool
	// sums has the extreme, or the integral over time, and last the values at lastTime.
	sums, last     []float64
	span, lastTime float64
	count          int
}

func newRunning(f *mesh.Field) *running {
	s := &running{Field: *f, sums: make([]float64, f.Len()*f.Components), last: make([]float64, f.Len()*f.Components)}
	s.Values, s.Ints = slices.Clone(f.Values), slices.Clone(f.Ints)
	return s
}

func (r *reduction) accumulate(s *running, f *mesh.Field, time *float64) {
	// A step adds (before·last + own·value) to the integral.
	before, own := 0.0, 1.0
	if r.isTimed {
		own = float64(min(s.count, 1)) * (*time - s.lastTime) / 2
		before, s.lastTime = own, *time
	}
	for i, last := range s.last {
		x := f.At(i/f.Components, i%f.Components)
		s.changed = s.changed || s.count > 0 && math.Float64bits(x) != math.Float64bits(last)
		switch {
		case r.how == "mean":
			s.sums[i] += before*last + own*x
		case s.count == 0, math.IsNaN(s.sums[i]), r.how == "min" && x < s.sums[i], r.how == "max" && x > s.sums[i]:
			s.sums[i] = x
		}
		s.last[i] = x
	}
	s.span, s.count = s.span+before+own, s.count+1
}

// mesh returns that of the earliest step, with the reduced fields.
func (r *reduction) mesh() *mesh.Mesh {
	m := *r.first.Mesh
	lists := fieldLists(&m)
	for _, list := range lists {
		*list = nil
	}
	for _, key := range r.order {
		s := r.fields[key]
		if s.changed {
			s.Values, s.Ints, s.Type = s.sums, nil, ""
		}
		for i := 0; s.changed && r.how == "mean" && i < len(s.Values); i++ {
			s.Values[i] /= s.span
		}
		*lists[key.list] = append(*lists[key.list], s.Field)
	}
	return &m
}
