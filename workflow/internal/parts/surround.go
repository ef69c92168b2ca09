package parts

import (
	"context"
	"fmt"
	"os"

	"github.com/dvb/dvb/workflow/internal/pipeline"
)

func rimName(level, part, step int) string { return fmt.Sprintf("rim_%d_%d_%d", level, part, step) }

// surround gives one time step of a part its halo.
func (s *surveyor) surround(ctx context.Context, p *pipeline.Frame, level, part int) (*pipeline.Frame, error) {
	if err := s.provideRims(ctx, level); err != nil {
		return nil, err
	}
	h, weld := newHalo(p.Mesh), s.Options.Read.WeldEqual
	for other := range s.splits[level].len() {
		if other == part {
			continue
		}
		if !s.exchange.has(rimName(level, other, p.Index)) {
			return nil, fmt.Errorf("%s does not have the time steps of the other parts", p.Path)
		}
		err := s.exchange.get(rimName(level, other, p.Index), func(next func(any) error) error {
			var b box
			var r rim
			if err := next(&b); err != nil || !h.box.meets(b) {
				return err
			}
			if err := next(&r); err != nil {
				return err
			}
			h.add(b, r, other < part, weld)
			return nil
		})
		if err != nil {
			return nil, err
		}
	}
	if h.byPlaceAlone && !weld {
		s.Options.Tell("no ids tell which points the parts share, so equal points are joined, as Options.Weld 0 would")
	}
	return p.With(h.finish()).Shaped(ctx)
}

// provideRims puts the rim of every part of a mesh in the exchange. A process makes those of
// its own parts, and then any that it does not find. So it never waits, and seldom makes many.
func (s *surveyor) provideRims(ctx context.Context, level int) error {
	if s.rimmed[level] {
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
		if ownLevel == level {
			order = append(order, part)
		}
	}
	// Processes start from different parts of the others.
	n := s.splits[level].len()
	for i := range n {
		order = append(order, (order[0]+n-1-i)%n)
	}
	quiet := s.Options
	quiet.Note = nil
	for _, part := range order {
		done := fmt.Sprintf("rims_%d_%d", level, part)
		if s.exchange.has(done) {
			continue
		}
		err := s.splits[level].eachStep(ctx, part, quiet, func(_ *pipeline.Input, p *pipeline.Frame) error {
			b, r := rimOf(p.Mesh)
			return s.exchange.put(ctx, rimName(level, part, p.Index), b, r)
		})
		if err != nil {
			return err
		}
		if err := s.exchange.put(ctx, done); err != nil {
			return err
		}
	}
	s.rimmed[level] = true
	return nil
}
