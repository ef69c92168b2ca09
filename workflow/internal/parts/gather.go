package parts

import (
	"context"
	"errors"
	"fmt"
	"os"
	"slices"
	"sync"

	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/workflow/internal/pipeline"
)

// A Survey is work whose result is made from a value for each time step of each part of some meshes.
type Survey struct {
	// Patterns name the meshes.
	Patterns []string
	Options  pipeline.Options
	// Key stands for the work. It is the same in every process.
	Key   string
	Share Share
}

// A Part is one time step of one part, which has at least one cell.
type Part struct {
	// Level is the position of its pattern.
	Level int
	// Alone returns the frame of the cells that the part owns.
	Alone func() (*pipeline.Frame, error)
	// Surrounded returns the frame with the cells of other parts that touch it, flagged as ghosts.
	// It is costly, since each part must first have been read by some process.
	Surrounded func() (*pipeline.Frame, error)
}

// A Level is the outcome of a survey on one mesh.
type Level[T any] struct {
	Steps []Step[T]
	// Inputs lists the files that were read.
	Inputs []string
}

// A Step has the values of the parts that have cells at one time step, in the order of the parts.
type Step[T any] struct {
	Number int
	// Time is nil for a mesh without time.
	Time   *float64
	Values []T
}

// ErrLeftToAnother is the outcome of a process that has done its share while others have not.
var ErrLeftToAnother = errors.New("another process gives the result")

// A report is what one process leaves for the one that finishes.
type report[T any] struct {
	Failure string
	Parts   []outcome[T]
}

// An outcome is the steps of one part, each with one value or none.
type outcome[T any] struct {
	Level, Part int
	Path        string
	Steps       []Step[T]
	Times       []float64
}

// A surveyor is one process of a survey.
type surveyor struct {
	Survey
	splits   []*split
	exchange exchange
	// rimmed marks the kinds of rim that are all in the exchange.
	rimmed map[rimKind]bool
}

// Gather applies measure to this process's share of the parts. The process that finishes last returns the steps of
// each mesh, which do not depend on the number of processes. The others return [ErrLeftToAnother], with a note.
// The values travel by package gob.
func Gather[T any](ctx context.Context, survey Survey, measure func(Part) (T, error)) ([]Level[T], error) {
	s, err := newSurveyor(ctx, survey)
	if err != nil {
		return nil, err
	}
	s.Options.Tell(s.Share.Notes...)
	var own report[T]
	for level, part := range s.ownParts {
		var o outcome[T]
		if o, err = measurePart(ctx, s, level, part, measure); err != nil {
			own = report[T]{Failure: err.Error()}
			break
		}
		own.Parts = append(own.Parts, o)
	}
	if s.Share.Size == 1 {
		s.exchange.remove()
		if err != nil {
			return nil, err
		}
		return arrange(s.splits, own.Parts)
	}
	// A failure is reported too, so that the last process knows that it is the last, and clears up.
	all, exchangeErr := swap(context.WithoutCancel(ctx), s, own)
	if err != nil {
		return nil, err
	}
	if errors.Is(exchangeErr, ErrLeftToAnother) {
		s.Options.Tell(s.Share.unfinished(s.count(), "totals"))
	}
	if exchangeErr != nil {
		return nil, exchangeErr
	}
	return arrange(s.splits, all)
}

func newSurveyor(ctx context.Context, survey Survey) (*surveyor, error) {
	s := &surveyor{Survey: survey, rimmed: map[rimKind]bool{}}
	var inputs []string
	for _, pattern := range s.Patterns {
		found, err := find(ctx, pattern, s.Options)
		if err != nil {
			return nil, err
		}
		s.add(found)
		inputs = append(inputs, found.inputs()...)
	}
	run, err := fingerprint(fmt.Sprintf("%q %q %d %q", s.Key, s.Patterns, s.Share.Size, s.Share.Launch), inputs)
	if err != nil || s.Share.Size == 1 {
		return s, err
	}
	s.exchange = exchange(".dvb-parts-" + run)
	if err := os.MkdirAll(string(s.exchange), 0o777); err != nil {
		return nil, fmt.Errorf("the processes need a working folder that they share and can write to: %w", err)
	}
	_ = os.Remove(s.exchange.path(reportName(s.Share.Rank))) // A run that was killed may have left one.
	return s, nil
}

// add makes a mesh the next level.
func (s *surveyor) add(found *split) {
	level := len(s.splits)
	s.splits = append(s.splits, found)
	found.widen = func(ctx context.Context, f *pipeline.Frame, part int) (*mesh.Mesh, error) {
		return s.widen(ctx, f, level, part)
	}
}

func (s *surveyor) count() (n int) {
	for _, found := range s.splits {
		n += found.len()
	}
	return n
}

// ownParts yields the level and the number of each part of the share. The parts of all levels are dealt in one round.
func (s *surveyor) ownParts(yield func(level, part int) bool) {
	n := 0
	for level, found := range s.splits {
		for part := range found.len() {
			if n%s.Share.Size == s.Share.Rank && !yield(level, part) {
				return
			}
			n++
		}
	}
}

func measurePart[T any](
	ctx context.Context, s *surveyor, level, part int, measure func(Part) (T, error),
) (outcome[T], error) {
	o := outcome[T]{Level: level, Part: part}
	err := s.splits[level].eachStep(ctx, part, s.Options, func(in *pipeline.Input, joined *pipeline.Frame) error {
		o.Path = in.Path
		if joined.Time != nil {
			o.Times = in.Series.Times
		}
		step := Step[T]{Number: joined.Index}
		if joined.Mesh.NumCells() > 0 {
			alone := func() (*pipeline.Frame, error) { return joined.Shaped(ctx) }
			surrounded := func() (*pipeline.Frame, error) { return s.surround(ctx, joined, level, part) }
			value, err := measure(Part{level, sync.OnceValues(alone), sync.OnceValues(surrounded)})
			if err != nil {
				return err
			}
			step.Values = []T{value}
		}
		o.Steps = append(o.Steps, step)
		return nil
	})
	return o, err
}

func reportName(rank int) string { return fmt.Sprint("report_", rank) }

// swap leaves this process's report, and returns the outcomes of all if it is the last.
func swap[T any](ctx context.Context, s *surveyor, own report[T]) (all []outcome[T], err error) {
	if err := s.exchange.put(ctx, reportName(s.Share.Rank), own); err != nil {
		return nil, err
	}
	for rank := range s.Share.Size {
		if !s.exchange.has(reportName(rank)) {
			return nil, ErrLeftToAnother
		}
	}
	folder, claimed, err := s.exchange.claim(s.Share.Rank)
	if err != nil {
		return nil, err
	}
	if !claimed {
		return nil, ErrLeftToAnother
	}
	defer folder.remove()
	for rank := range s.Share.Size {
		var r report[T]
		if err := folder.get(reportName(rank), func(next func(any) error) error { return next(&r) }); err != nil {
			return nil, err
		}
		if r.Failure != "" {
			return nil, fmt.Errorf("there are no totals, because process %d failed: %s", rank, r.Failure)
		}
		all = append(all, r.Parts...)
	}
	return all, nil
}

// arrange sorts the values by level, step and part.
func arrange[T any](splits []*split, all []outcome[T]) ([]Level[T], error) {
	slices.SortFunc(all, func(a, b outcome[T]) int { return a.Part - b.Part })
	levels, times := make([]Level[T], len(splits)), make([][]float64, len(splits))
	for _, o := range all {
		if o.Part == 0 {
			levels[o.Level] = Level[T]{make([]Step[T], len(o.Steps)), splits[o.Level].inputs()}
			times[o.Level] = o.Times
		}
		if !slices.Equal(o.Times, times[o.Level]) {
			return nil, fmt.Errorf("%s does not have the time steps of the other parts", o.Path)
		}
		for k, own := range o.Steps {
			step := &levels[o.Level].Steps[k]
			step.Number, step.Values = own.Number, append(step.Values, own.Values...)
			if o.Times != nil {
				step.Time = &o.Times[own.Number]
			}
		}
	}
	return levels, nil
}
