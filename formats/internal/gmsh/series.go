package gmsh

import (
	"cmp"
	"math"
	"slices"

	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/internal/limits"
)

// still reports whether the view has one step only. It then shows at every step of the series.
func (h *viewFrames) still() bool {
	return !slices.ContainsFunc(h.frames, func(f frame) bool { return f.stepID != h.frames[0].stepID })
}

// series puts the frames together as time steps. A view is NaN where and when it has no value.
func (r *reader) series() (*mesh.Series, error) {
	if err := r.placeFrames(); err != nil {
		return nil, err
	}
	framesByView, err := r.framesByView()
	if err != nil {
		return nil, err
	}
	m, reversed, values := r.m, r.reversed, 0
	for _, h := range framesByView {
		values += h.tuples(m) * h.components
		if err := limits.AtMost("field values", values, limits.FileExpanded(len(r.Data))/8); err != nil {
			return nil, err
		}
	}
	if slices.ContainsFunc(framesByView, (*viewFrames).sharesTimes) {
		r.note("several steps have the same time, so their numbers serve as times")
		for _, h := range framesByView {
			for i := range h.frames {
				h.frames[i].time = float64(h.frames[i].step)
			}
		}
	}
	times := stepTimes(framesByView)
	if err := limits.AtMost("time steps", len(times), r.maxSteps); err != nil {
		return nil, err
	}
	return &mesh.Series{Times: times, Step: func(i int) (*mesh.Mesh, error) {
		step := *m
		step.CellFields = slices.Clip(step.CellFields)
		fields := [...]*[]mesh.Field{&step.PointFields, &step.CellFields, &step.CornerFields}
		for _, h := range framesByView {
			still := h.still()
			field := h.field(m, func(f frame) bool { return still || f.time == times[i] })
			if h.place == onCorners {
				reverseRows(m, reversed, field.Values, field.Components)
			}
			*fields[h.place] = append(*fields[h.place], field)
		}
		return &step, nil
	}}, nil
}

func (f frame) fitsCorners(m *mesh.Mesh) bool {
	for i, n := range f.corners {
		if c := f.targets[i]; c >= 0 && int(n) != m.Types[c].NumNodes() {
			return false
		}
	}
	return true
}

// sharesTimes reports whether two steps have one time, as the modes of a spectrum may.
func (h *viewFrames) sharesTimes() bool {
	steps := map[float64]int64{}
	for _, f := range h.frames {
		if step, ok := steps[f.time]; ok && step != f.step {
			return true
		}
		steps[f.time] = f.step
	}
	return false
}

// stepTimes returns the times at which any view changes, or else the one time that the file gives.
func stepTimes(framesByView []*viewFrames) []float64 {
	var times []float64
	only := 0.0
	for _, h := range framesByView {
		if h.still() {
			only = cmp.Or(only, h.frames[0].time)
			continue
		}
		for _, f := range h.frames {
			times = append(times, f.time)
		}
	}
	if times == nil && only != 0 {
		return []float64{only}
	}
	slices.Sort(times)
	return slices.Compact(times)
}

func (v view) tuples(m *mesh.Mesh) int {
	return [...]int{m.NumPoints(), m.NumCells(), len(m.Nodes)}[v.place]
}

// field joins the chosen frames. Where they overlap, the later one holds.
func (h *viewFrames) field(m *mesh.Mesh, chosen func(frame) bool) mesh.Field {
	k := h.components
	values := slices.Repeat([]float64{math.NaN()}, h.tuples(m)*k)
	for _, f := range h.frames {
		if !chosen(f) {
			continue
		}
		for row, tuples := range f.records() {
			if h.place == onCorners {
				row = m.Offsets[row]
			}
			copy(values[int(row)*k:], tuples)
		}
	}
	return mesh.Field{Name: h.name, Components: k, Values: values}
}
