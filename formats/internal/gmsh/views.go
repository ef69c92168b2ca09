package gmsh

import (
	"fmt"
	"iter"
	"math"
	"slices"

	"github.com/dvb/dvb/internal/limits"
)

// maxNamesakes bounds the views of one name.
const maxNamesakes = 4096

// viewFrames holds the frames of one view.
type viewFrames struct {
	view
	frames  []frame
	stepIDs map[stepID]*stepFrames
}

// A stepID names a step, by its number and its time.
type stepID struct {
	step int64
	time float64
}

// stepFrames holds what a view has at one step.
type stepFrames struct {
	// pending are the frames that have yet to be put into values, which is only needed if another frame comes.
	pending    []frame
	values     map[int32][]float64
	partitions map[int64]bool
}

// framesByView sorts the frames by view, in the order that the views appear.
func (r *reader) framesByView() ([]*viewFrames, error) {
	var all []*viewFrames
	namesakes := map[view][]*viewFrames{}
	for _, f := range r.frames {
		h := continued(namesakes[f.view], f)
		if h == nil {
			h = &viewFrames{view: f.view, stepIDs: map[stepID]*stepFrames{}}
			all, namesakes[f.view] = append(all, h), append(namesakes[f.view], h)
		}
		if err := limits.AtMost("views of one name", len(namesakes[f.view]), maxNamesakes); err != nil {
			return nil, err
		}
		h.add(f)
	}
	all = slices.DeleteFunc(all, func(h *viewFrames) bool {
		h.stepIDs = nil
		misfit := slices.ContainsFunc(h.frames, func(f frame) bool { return !f.fitsCorners(r.m) })
		if misfit {
			r.note("the field %q is not kept: its values do not lie on the nodes of its elements", h.name)
		}
		return misfit
	})
	r.nameApart(all)
	return all, nil
}

// continued returns the view that f belongs to, or nil if it starts one. As in Gmsh,
// that is the latest of its name that does not have f's step already.
func continued(namesakes []*viewFrames, f frame) *viewFrames {
	for i, h := range slices.Backward(namesakes) {
		s := h.stepIDs[f.stepID]
		if s == nil || i == len(namesakes)-1 && s.isExtendedBy(f) {
			return h
		}
	}
	return nil
}

func (h *viewFrames) add(f frame) {
	s := h.stepIDs[f.stepID]
	if s == nil {
		s = &stepFrames{partitions: map[int64]bool{}}
		h.stepIDs[f.stepID] = s
	}
	s.pending = append(s.pending, f)
	s.partitions[f.partition] = true
	h.frames = append(h.frames, f)
}

// isExtendedBy reports whether f is a further part of the same step: it is of
// another partition, or it reaches new places and agrees on those that are shared.
func (s *stepFrames) isExtendedBy(f frame) bool {
	if !s.partitions[f.partition] {
		return true
	}
	if s.values == nil {
		s.values = map[int32][]float64{}
	}
	for _, earlier := range s.pending {
		for target, values := range earlier.records() {
			s.values[target] = values
		}
	}
	s.pending = nil
	shared := 0
	for target, values := range f.records() {
		known, ok := s.values[target]
		if !ok {
			continue
		}
		if !slices.EqualFunc(known, values, isSame) {
			return false
		}
		shared++
	}
	return shared == 0 || shared < len(f.targets)
}

func isSame(x, y float64) bool { return x == y || math.IsNaN(x) && math.IsNaN(y) }

// records yields each point or cell that the frame has values for, with those values.
func (f frame) records() iter.Seq2[int32, []float64] {
	return func(yield func(int32, []float64) bool) {
		rest := f.values
		for i, target := range f.targets {
			n := f.components
			if f.place == onCorners {
				n *= int(f.corners[i])
			}
			if target >= 0 && !yield(target, rest[:n]) {
				return
			}
			rest = rest[n:]
		}
	}
}

// nameApart calls the later views of one name and place NAME_2, NAME_3 and so on.
func (r *reader) nameApart(all []*viewFrames) {
	type label struct {
		name  string
		place place
	}
	taken, latest := map[label]bool{}, map[label]int{}
	for _, h := range all {
		taken[label{h.name, h.place}] = true
	}
	for _, h := range all {
		own := label{h.name, h.place}
		latest[own]++
		if latest[own] == 1 {
			continue
		}
		for taken[label{fmt.Sprintf("%s_%d", own.name, latest[own]), own.place}] {
			latest[own]++
		}
		h.name = fmt.Sprintf("%s_%d", own.name, latest[own])
		r.note("a further view named %q is read as %q", own.name, h.name)
	}
}
