// Package convert writes an input: as it is, or with the cochains of its bundle if it has one.
package convert

import (
	"context"
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"github.com/dvb/dvb/exporters"
	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/workflow/internal/calculus"
	"github.com/dvb/dvb/workflow/internal/pipeline"
)

// Run writes a source as the file to.
func Run(ctx context.Context, src pipeline.Source, to string, opt pipeline.Options, out exporters.Options) error {
	out.Inputs = append(slices.Concat(out.Inputs, src.Files()), opt.CasePath)
	if err := exporters.Check(to, out.Inputs...); err != nil {
		return err
	}
	opt.Whole = true
	opt.EveryStep = opt.Step == nil && opt.OverTime == "" && exporters.KeepsSteps(to)
	in, err := pipeline.Open(ctx, src, opt)
	if err != nil {
		return err
	}
	if isPicture(to) {
		if opt, out, err = forPicture(ctx, in, opt, out); err != nil {
			return err
		}
	}
	if !opt.EveryStep || in.Series.Times == nil {
		return writeOne(ctx, in, to, opt, out)
	}
	if names := in.Series.Analyses; len(names) > 0 && slices.Min(names) != slices.Max(names) && opt.Window == nil {
		opt.Tell("the steps belong to different analyses, and " + to + " has them as one series; " +
			"info lists the analyses, and Options.Steps chooses one")
	}
	series, err := Series(ctx, in, opt)
	if err != nil {
		return err
	}
	notes, err := exporters.WriteSeries(ctx, to, series, out)
	opt.Tell(notes...)
	return err
}

func writeOne(ctx context.Context, in *pipeline.Input, to string, opt pipeline.Options, out exporters.Options) error {
	f, err := in.One(ctx, opt)
	if err != nil {
		return err
	}
	if Computes(f) || strings.EqualFold(filepath.Ext(to), ".h5") {
		return writeCochains(ctx, f, to, out)
	}
	m, err := Show(ctx, f)
	if err != nil {
		return err
	}
	notes, err := exporters.Write(ctx, to, m, out)
	opt.Tell(notes...)
	return err
}

func writeCochains(ctx context.Context, f *pipeline.Frame, to string, out exporters.Options) error {
	p, err := calculus.NewPlan(f)
	if err != nil {
		return err
	}
	if !Computes(f) {
		p.Spec.Map = nil // There is nothing to integrate, so the archive has the moved mesh, as any output does.
	}
	b, err := p.Build(ctx)
	if err != nil {
		return err
	}
	return b.WriteAll(ctx, to, out)
}

// Series returns what [Show] makes of each time step that the options choose.
func Series(ctx context.Context, in *pipeline.Input, opt pipeline.Options) (*mesh.Series, error) {
	steps, err := in.Steps(opt)
	if err != nil {
		return nil, err
	}
	step := func(k int) (*mesh.Mesh, error) {
		if k < 0 || k >= len(steps) {
			return nil, fmt.Errorf("%s: there is no step %d; the steps run from 0 to %d", in.Path, k, len(steps)-1)
		}
		f, err := in.Frame(ctx, opt, steps[k])
		if err != nil {
			return nil, err
		}
		m, err := Show(ctx, f)
		if f.PassesOver(err) {
			f.Case = nil // The step is written as it is.
			return f.Written(ctx)
		}
		return m, err
	}
	return &mesh.Series{Times: in.Times(opt, steps), Step: step}, nil
}

// Computes reports whether the output is made from the complex, and not from the mesh as it is.
func Computes(f *pipeline.Frame) bool {
	a := f.Archive
	return f.Case != nil && f.Case.Computes() || f.Gauge != "" ||
		a != nil && (a.Mesh == nil || a.Transport != nil || len(a.Cochains) > 0)
}

// Show returns what a conversion to one grid writes for a frame.
func Show(ctx context.Context, f *pipeline.Frame) (*mesh.Mesh, error) {
	if Computes(f) {
		b, err := calculus.Build(ctx, f)
		if err != nil {
			return nil, err
		}
		return b.Show(ctx)
	}
	if f.CasePath != "" && !f.Case.Edits() {
		f.Tell(f.CasePath + " has no connection, form, result or field, so the mesh is converted as it is")
	}
	if f.Periodic != "" {
		f.Tell("Options.Periodic changes nothing here: with no connection, form or result, there is no complex")
	}
	return f.Written(ctx)
}
