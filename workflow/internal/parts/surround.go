package parts

import (
	"context"
	"fmt"
	"os"

	"github.com/dvb/dvb/workflow/internal/pipeline"
)

// A rimKind tells the rims of one mesh, of one depth and for one choice of time steps, from the others.
type rimKind struct {
	level, layers int
	overTime      string
	everyStep     bool
}

func (k rimKind) name(part int) string {
	return fmt.Sprintf("rim_%d_%d_%s_%t_%d", k.level, k.layers, k.overTime, k.everyStep, part)
}

func (k rimKind) nameAt(part, step int) string { return fmt.Sprint(k.name(part), "_", step) }

// surround gives one time step of a part its halo.
func (s *surveyor) surround(ctx context.Context, f *pipeline.Frame, level, part int) (*pipeline.Frame, error) {
	kind := rimKind{level: level, layers: 1, overTime: f.OverTime, everyStep: f.EveryStep}
	h, weld := newHalo(f.Mesh), s.Options.Read.WeldEqual
	err := s.eachRim(ctx, kind, f, part, func(other int, head rimHead, read func() (rim, error)) error {
		if !h.box.meets(head.Box) {
			return nil
		}
		r, err := read()
		if err == nil {
			h.add(head.Box, r, other < part, weld)
		}
		return err
	})
	if err != nil {
		return nil, err
	}
	if h.byPlaceAlone && !weld {
		s.Options.Tell("no ids tell which points the parts share, so equal points are joined, as Options.Weld 0 would")
	}
	return f.With(h.finish()).Shaped(ctx)
}

// eachRim visits the other parts at a frame's time step, with the head of each one's rim and a way to read the rest.
func (s *surveyor) eachRim(
	ctx context.Context, kind rimKind, f *pipeline.Frame, part int,
	visit func(other int, head rimHead, read func() (rim, error)) error,
) error {
	if err := s.provideRims(ctx, kind); err != nil {
		return err
	}
	for other := range s.splits[kind.level].len() {
		if other == part {
			continue
		}
		if !s.exchange.has(kind.nameAt(other, f.Index)) {
			return fmt.Errorf("%s does not have the time steps of the other parts", f.Path)
		}
		err := s.exchange.get(kind.nameAt(other, f.Index), func(next func(any) error) error {
			var head rimHead
			if err := next(&head); err != nil {
				return err
			}
			return visit(other, head, func() (r rim, err error) {
				err = next(&r)
				return r, err
			})
		})
		if err != nil {
			return err
		}
	}
	return nil
}

// provideRims puts the rim of every part of a mesh in the exchange. A process makes those of
// its own parts, and then any that it does not find. So it never waits, and seldom makes many.
func (s *surveyor) provideRims(ctx context.Context, kind rimKind) error {
	if s.rimmed[kind] {
		return nil
	}
	if s.exchange == "" {
		folder, err := os.MkdirTemp("", "dvb-parts-")
		if err != nil {
			return err
		}
		s.exchange = exchange(folder)
	}
	var order []int
	for ownLevel, part := range s.ownParts {
		if ownLevel == kind.level {
			order = append(order, part)
		}
	}
	// Processes start from different parts of the others.
	n := s.splits[kind.level].len()
	for i := range n {
		order = append(order, (order[0]+n-1-i)%n)
	}
	quiet := s.Options
	quiet.Note, quiet.OverTime, quiet.EveryStep = nil, kind.overTime, kind.everyStep
	for _, part := range order {
		if s.exchange.has(kind.name(part)) {
			continue
		}
		err := s.splits[kind.level].eachStep(ctx, part, quiet, func(_ *pipeline.Input, f *pipeline.Frame) error {
			head, r := rimOf(f.Mesh, kind.layers)
			return s.exchange.put(ctx, kind.nameAt(part, f.Index), head, r)
		})
		if err != nil {
			return err
		}
		if err := s.exchange.put(ctx, kind.name(part)); err != nil {
			return err
		}
	}
	s.rimmed[kind] = true
	return nil
}
