package job

import (
	"context"
	"fmt"
)

// Time returns the time of the step that the options choose, or nil if the input has no time.
func (in *Input) Time(opt Options) *float64 {
	switch {
	case len(in.Series.Times) == 0:
		return nil
	case opt.Step == nil:
		return &in.Series.Times[0]
	}
	return &in.Series.Times[*opt.Step]
}

// EachStep calls visit with a job from [Bind] for the chosen time step of a file or, if none is chosen, for each.
func EachStep(ctx context.Context, path string, opt Options, visit func(*Job) error) error {
	opt.everyStep = opt.Step == nil
	in, err := opt.Reuse.Open(ctx, path, opt)
	if err != nil {
		return err
	}
	if opt.Reuse == nil {
		opt.Reuse = new(Reuse)
	}
	for i := range in.Series.Len() {
		if !opt.everyStep && i != *opt.Step {
			continue
		}
		err := in.visitStep(i, opt, visit)
		if err != nil && in.Series.Len() > 1 && ctx.Err() == nil {
			return fmt.Errorf("%w (at step %d)", err, i)
		} else if err != nil {
			return err
		}
	}
	return nil
}

func (in *Input) visitStep(i int, opt Options, visit func(*Job) error) error {
	opt.Step = &i
	m, err := in.Mesh(opt)
	if err != nil {
		return err
	}
	j, err := Bind(in, m, opt)
	if err != nil {
		return err
	}
	return visit(j)
}
