// Package job does what the command line asks: it takes a file and the bundle
// flags to a triangulation, a bundle and cochains, and those to an output.
package job

import (
	"context"
	"fmt"

	"github.com/dvb/dvb/formats"
	"github.com/dvb/dvb/formats/archive"
	"github.com/dvb/dvb/formats/mesh"
)

// An Input is an opened file: an archive, or else a series of meshes.
type Input struct {
	Path    string
	Archive *archive.Archive
	Series  *mesh.Series
}

// Open reads the file at path.
func Open(ctx context.Context, path string, opt Options) (in *Input, err error) {
	if err := rehearse(ctx, path, opt); err != nil {
		return nil, err
	}
	in = &Input{Path: path}
	if opt.Read.Points == "" && archive.Is(path) {
		if in.Archive, err = archive.Read(path); err != nil {
			return nil, err
		}
	}
	a := in.Archive
	hasBundle := a != nil && (a.Transport != nil || len(a.Cochains) > 0)
	if hasBundle {
		opt.Read.Prune = false // What is made of it has only the vertices of its complex.
	}
	switch {
	case a != nil && opt.Read == (formats.Options{}):
		in.Series = mesh.Still(a.Mesh)
	case hasBundle:
		err = fmt.Errorf("%s: Options.Weld, Options.GroupsFrom and Options.Mesh read only a mesh, "+
			"and would lose this archive's transports and cochains", path)
	default:
		in.Archive = nil
		in.Series, err = formats.Open(ctx, path, opt.Read)
	}
	if err != nil {
		return nil, err
	}
	if err := in.CheckStep(opt); err != nil {
		return nil, err
	}
	return in, nil
}

// CheckStep fails if the input lacks the chosen time step.
func (in *Input) CheckStep(opt Options) error {
	n := in.Series.Len()
	if opt.Step != nil && (*opt.Step < 0 || *opt.Step >= n) {
		return fmt.Errorf("%s: there is no step %d; the steps run from 0 to %d", in.Path, *opt.Step, n-1)
	}
	return nil
}

// Mesh returns the chosen time step. It is nil for an archive that holds only a complex.
func (in *Input) Mesh(opt Options) (*mesh.Mesh, error) {
	if opt.Step != nil {
		return in.step(*opt.Step, opt)
	}
	if in.Series.Len() > 1 {
		opt.Tell(fmt.Sprintf("%s has %d time steps, and step 0 is used; "+
			"Options.Step N takes another, and .pvd and .xdmf keep them all", in.Path, in.Series.Len()))
	}
	return in.step(0, opt)
}

func (in *Input) step(i int, opt Options) (*mesh.Mesh, error) {
	m, err := in.Series.Step(i)
	if m != nil {
		opt.Tell(m.Notes...)
	}
	return m, err
}
