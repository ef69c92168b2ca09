package job

import (
	"context"
	"fmt"

	"github.com/dvb/dvb/exporters"
	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/formats/mesh/adjacency"
	"github.com/dvb/dvb/formats/mesh/edit"
	"github.com/dvb/dvb/workflow/internal/casefile"
)

// Convert writes the file at from as the file to: faithfully, or with the cochains of its bundle if it has one.
func Convert(ctx context.Context, from, to string, opt Options, out exporters.Options) error {
	out.Inputs = append(out.Inputs, from, opt.CasePath)
	if err := exporters.Check(to, out.Inputs...); err != nil {
		return err
	}
	opt.everyStep = opt.Step == nil && exporters.KeepsSteps(to)
	in, err := Open(ctx, from, opt)
	if err != nil {
		return err
	}
	if opt.everyStep && in.Series.Times != nil {
		opt.Reuse, opt.grids = new(Reuse), new(exporters.GridCache)
		step := func(i int) (*mesh.Mesh, error) {
			opt := opt
			opt.Step = &i
			m, err := in.Mesh(opt)
			if err != nil {
				return nil, err
			}
			return in.show(ctx, m, opt)
		}
		notes, err := exporters.WriteSeries(ctx, to, &mesh.Series{Times: in.Series.Times, Step: step}, out)
		opt.Tell(notes...)
		return err
	}
	m, err := in.Mesh(opt)
	if err != nil {
		return err
	}
	if in.Computes(opt) || hasExtension(to, ".h5") {
		j, err := Prepare(ctx, in, m, opt)
		if err != nil {
			return err
		}
		j.consume = true
		return j.Write(ctx, to, out)
	}
	if m, err = in.show(ctx, m, opt); err != nil {
		return err
	}
	notes, err := exporters.Write(ctx, to, m, out)
	opt.Tell(notes...)
	return err
}

// Computes reports whether the output is made from the complex, and not from the mesh as it is.
func (in *Input) Computes(opt Options) bool {
	a := in.Archive
	return opt.Case != nil && opt.Case.Computes() || opt.Gauge != "" ||
		a != nil && (a.Mesh == nil || a.Transport != nil || len(a.Cochains) > 0)
}

// show returns what a conversion to one grid writes for m, which is a time step of in.
func (in *Input) show(ctx context.Context, m *mesh.Mesh, opt Options) (*mesh.Mesh, error) {
	if in.Computes(opt) {
		j, err := Prepare(ctx, in, m, opt)
		if err != nil {
			return nil, err
		}
		return j.Show(ctx)
	}
	if opt.CasePath != "" && !opt.Case.Has(casefile.Fields) {
		opt.Tell(opt.CasePath + " has no connection, form, result or field, so the mesh is converted as it is")
	}
	if opt.Periodic != "" {
		opt.Tell("Options.Periodic changes nothing here: with no connection, form or result, there is no complex")
	}
	return in.Faithful(ctx, m, opt)
}

// Faithful returns m, or its chosen groups, with the case's derived fields.
func (in *Input) Faithful(ctx context.Context, m *mesh.Mesh, opt Options) (*mesh.Mesh, error) {
	if opt.Case.Has(casefile.Fields) {
		j, err := Bind(in, m, opt)
		if err != nil {
			return nil, err
		}
		if m, err = j.Derived(ctx); err != nil {
			return nil, err
		}
	}
	if len(opt.Groups) == 0 {
		return m, nil
	}
	m, notes := adjacency.WithGroups(m, opt.Groups...)
	opt.Tell(notes...)
	cells, err := groupCells(m, opt.Groups)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", in.Path, err)
	}
	m, _ = edit.Subset(m, cells)
	return m, nil
}
