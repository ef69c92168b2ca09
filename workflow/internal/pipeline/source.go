package pipeline

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/dvb/dvb/formats"
	"github.com/dvb/dvb/formats/archive"
	"github.com/dvb/dvb/formats/mesh"
)

// A Source is the file at Path or, if Series is not nil, meshes in memory that messages call Path.
type Source struct {
	Path   string
	Series *mesh.Series
}

// Files lists the file of the source, if it has one.
func (s Source) Files() []string {
	if s.Series != nil {
		return nil
	}
	return []string{s.Path}
}

// Open opens a source. Within a sweep it does so once.
func Open(ctx context.Context, src Source, opt Options) (*Input, error) {
	if opt.Sweep != nil {
		return opt.Sweep.open(ctx, src, opt)
	}
	return src.open(ctx, opt)
}

func (s Source) open(ctx context.Context, opt Options) (*Input, error) {
	in, err := s.openAlone(ctx, opt)
	if err != nil {
		return nil, err
	}
	return in, in.Receive(ctx, opt)
}

func (s Source) openAlone(ctx context.Context, opt Options) (in *Input, err error) {
	in = &Input{Path: s.Path, Files: s.Files()}
	if s.Series != nil {
		in.Series, err = s.checked()
		return in, err
	}
	if err := rehearse(ctx, s.Path, opt); err != nil {
		return nil, err
	}
	read := opt.Decoding()
	if read.Points == "" && archive.Is(s.Path) {
		if in.Archive, err = archive.Read(s.Path); err != nil {
			return nil, err
		}
	}
	unpruned := opt.Read
	unpruned.Prune = false // What is made of a bundle has only the vertices of its complex.
	switch {
	case hasBundle(in.Archive) && unpruned != (formats.Options{}):
		return nil, fmt.Errorf("%s: Options.Weld, Options.GroupsFrom and Options.Mesh read only a mesh, "+
			"and would lose this archive's transports and cochains", s.Path)
	case hasBundle(in.Archive), in.Archive != nil && opt.Read == (formats.Options{}):
		in.Series = mesh.Still(in.Archive.Mesh)
	default:
		in.Archive = nil
		in.Series, err = formats.Open(ctx, s.Path, read)
	}
	return in, err
}

func hasBundle(a *archive.Archive) bool {
	return a != nil && (a.Transport != nil || len(a.Cochains) > 0)
}

// checked returns a caller's series with each step validated, as a reader's are.
func (s Source) checked() (*mesh.Series, error) {
	if s.Series.Step == nil {
		return nil, fmt.Errorf("%s: the series has no function Step", s.Path)
	}
	step := func(i int) (*mesh.Mesh, error) {
		m, err := s.Series.Step(i)
		if err == nil && m == nil {
			err = errors.New("the mesh is nil")
		}
		if err == nil {
			err = m.Validate()
		}
		if err != nil {
			return nil, fmt.Errorf("%s: %w", s.Path, err)
		}
		if s.Series.Len() == 1 {
			return m, nil
		}
		// A solver may move its points in place. The copy tells such a step from the one before.
		own := *m
		own.Points, own.Types = slices.Clone(m.Points), slices.Clone(m.Types)
		own.Offsets, own.Nodes = slices.Clone(m.Offsets), slices.Clone(m.Nodes)
		return &own, nil
	}
	return &mesh.Series{Times: s.Series.Times, Analyses: s.Series.Analyses, Step: step}, nil
}

// A Sweep is what the runs of a sweep share: the open input, with what is kept on its geometry.
type Sweep struct {
	input  *Input
	source Source
	read   formats.Options
	// Files lists those that were read, which no output may replace.
	Files []string
}

func (s *Sweep) open(ctx context.Context, src Source, opt Options) (*Input, error) {
	if s.input != nil && s.source == src && s.read == opt.Read {
		return s.input, nil
	}
	in, err := src.open(ctx, opt)
	if err != nil {
		return nil, err
	}
	var latest *mesh.Mesh
	load, index := in.Series.Step, -1
	step := func(i int) (*mesh.Mesh, error) {
		if i == index {
			return latest, nil
		}
		m, err := load(i)
		if m != nil && err == nil {
			latest, index, s.Files = m, i, append(s.Files, m.Sources...)
		}
		return m, err
	}
	in.Series = &mesh.Series{Times: in.Series.Times, Analyses: in.Series.Analyses, Step: step}
	s.input, s.source, s.read, s.Files = in, src, opt.Read, append(s.Files, in.Files...)
	return in, nil
}
