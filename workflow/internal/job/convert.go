package job

import (
	"context"
	"fmt"

	"github.com/dvb/dvb/exporters"
	"github.com/dvb/dvb/formats/mesh"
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
		notes, err := exporters.WriteSeries(ctx, to, &mesh.Series{Times: in.Series.Times, Step: func(i int) (*mesh.Mesh, error) {
			m, err := in.step(i, opt)
			if err != nil {
				return nil, err
			}
			return in.show(ctx, m, opt)
		}}, out)
		opt.Tell(notes...)
		return err
	}
	m, err := in.Mesh(opt)
	if err != nil {
		return err
	}
	if in.Computes(opt) || hasExtension(to, ".h5") {
		j, err := New(in, m, opt)
		if err != nil {
			return err
		}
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
		j, err := New(in, m, opt)
		if err != nil {
			return nil, err
		}
		return j.Show(ctx)
	}
	if opt.Case != nil {
		opt.Tell(opt.CasePath + " has no connection, form or result, so the mesh is converted as it is")
	}
	return in.Plain(m, opt)
}

// Plain returns m, or its chosen group.
func (in *Input) Plain(m *mesh.Mesh, opt Options) (*mesh.Mesh, error) {
	if opt.Group == "" {
		return m, nil
	}
	m, _, err := selectGroup(m, opt.Group)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", in.Path, err)
	}
	return m, nil
}
