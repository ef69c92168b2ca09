package pipeline

import (
	"context"
	"fmt"
	"sync"

	"github.com/dvb/dvb/formats/archive"
	"github.com/dvb/dvb/formats/mesh"
)

// An Input is an open source.
type Input struct {
	// Path names it in messages, and Files lists what no output may replace.
	Path  string
	Files []string
	// Archive is nil unless the source is one. The one mesh of the Series is then the archive's, and may be nil.
	Archive *archive.Archive
	Series  *mesh.Series

	// Widen is nil unless the input is one part of a mesh. It returns a joined frame's mesh with the cells near it.
	Widen func(context.Context, *Frame) (*mesh.Mesh, error)

	memo memo
}

// Steps lists the time steps that the options choose. It notes where that is one of many by default.
func (in *Input) Steps(opt Options) ([]int, error) {
	window := Window{From: 0, To: -1, Stride: 1}
	if opt.Step != nil {
		window.From, window.To = *opt.Step, *opt.Step
	} else if opt.Window != nil {
		window = *opt.Window
	}
	steps, err := window.of(in.Series.Len())
	switch {
	case err != nil:
		return nil, fmt.Errorf("%s: %w", in.Path, err)
	case opt.OverTime != "":
		return []int{0}, nil // The one frame has no step of its own.
	case opt.EveryStep || len(steps) == 1:
		return steps, nil
	}
	opt.Tell(fmt.Sprintf("%s has %d time steps, and step %d is used; "+
		"Options.Step N takes another, and .pvd and .xdmf keep them all", in.Path, in.Series.Len(), steps[0]))
	return steps[:1], nil
}

// Time returns the time of a step, or nil if the input has none.
func (in *Input) Time(step int) *float64 {
	if len(in.Series.Times) == 0 {
		return nil
	}
	return &in.Series.Times[step]
}

// Joined reads a time step, and takes only the steps that settle which points and cells there are.
// [Frame.Shaped] takes the rest.
func (in *Input) Joined(ctx context.Context, opt Options, step int) (*Frame, error) {
	read := in.joined
	if opt.OverTime != "" {
		read = in.reduced
	}
	f, err := read(ctx, opt, step)
	if err != nil || in.Widen == nil {
		return f, err
	}
	part := *f
	part.Case = f.Case.OnPart(sync.OnceValue(func() *mesh.Mesh { return in.wider(ctx, f) }))
	return &part, nil
}

// wider returns the shaped mesh of a part with the cells near it, or nil after a note.
func (in *Input) wider(ctx context.Context, f *Frame) *mesh.Mesh {
	m, err := in.Widen(ctx, f)
	var wide *Frame
	if err == nil {
		quiet := f.With(m)
		quiet.Note, quiet.memo = nil, nil
		wide, err = quiet.Shaped(ctx)
	}
	if err != nil {
		f.Tell("the cells of the other parts cannot be had: " + err.Error())
		return nil
	}
	return wide.Mesh
}

func (in *Input) joined(ctx context.Context, opt Options, step int) (*Frame, error) {
	in.memo.nextFrame()
	in.memo.catalog.series = in.Series
	m, err := in.Series.Step(step)
	if err != nil {
		return nil, err
	}
	f := &Frame{
		Options: opt, Path: in.Path, Index: step, Time: in.Time(step), Mesh: m, Archive: in.Archive, files: in.Files,
		inSeries: in.Series.Len() > 1,
	}
	if opt.EveryStep || opt.Sweep != nil {
		f.memo, f.Repeats = &in.memo, opt.Sweep != nil || opt.Step == nil && in.Series.Len() > 1
	}
	if m != nil {
		opt.Tell(m.Notes...)
	}
	return f.through(ctx, joining)
}

// Frame returns a time step as every analysis gets it.
func (in *Input) Frame(ctx context.Context, opt Options, step int) (*Frame, error) {
	f, err := in.Joined(ctx, opt, step)
	if err != nil {
		return nil, err
	}
	if f, err = f.Shaped(ctx); err != nil {
		return nil, err
	}
	return f.withoutUnderivable(), nil
}

// Each calls visit with the frame of each time step that the options choose, but see [Frame.PassesOver].
func (in *Input) Each(ctx context.Context, opt Options, visit func(*Frame) error) error {
	steps, err := in.Steps(opt)
	if err != nil {
		return err
	}
	var passed []error
	for _, step := range steps {
		f, err := in.Frame(ctx, opt, step)
		if err == nil {
			err = visit(f)
		}
		if (&Frame{Options: opt, Index: step, memo: &in.memo}).PassesOver(err) {
			passed = append(passed, err)
			continue
		}
		if err != nil && opt.EveryStep && opt.OverTime == "" && in.Series.Len() > 1 && ctx.Err() == nil {
			return fmt.Errorf("%w (at step %d)", err, step)
		} else if err != nil {
			return err
		}
	}
	if len(passed) > 0 && len(passed) == len(steps) {
		return passed[0]
	}
	return nil
}

// One returns the frame of the one time step that the options choose, which by default is the earliest.
func (in *Input) One(ctx context.Context, opt Options) (*Frame, error) {
	opt.EveryStep = false
	steps, err := in.Steps(opt)
	if err != nil {
		return nil, err
	}
	return in.Frame(ctx, opt, steps[0])
}

// Load opens a source, and returns [Input.One].
func Load(ctx context.Context, src Source, opt Options) (*Frame, error) {
	in, err := Open(ctx, src, opt)
	if err != nil {
		return nil, err
	}
	return in.One(ctx, opt)
}

// Each opens a source, and visits the chosen time step or, if none is chosen, each.
func Each(ctx context.Context, src Source, opt Options, visit func(*Frame) error) error {
	opt.EveryStep = true
	in, err := Open(ctx, src, opt)
	if err != nil {
		return err
	}
	return in.Each(ctx, opt, visit)
}

// Times returns the times of the frames of some steps, or nil if they have none.
func (in *Input) Times(opt Options, steps []int) (times []float64) {
	for i := 0; i < len(steps) && len(in.Series.Times) > 0 && opt.OverTime == ""; i++ {
		times = append(times, in.Series.Times[steps[i]])
	}
	return times
}
