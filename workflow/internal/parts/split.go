package parts

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/dvb/dvb/formats"
	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/internal/codec/msh"
	"github.com/dvb/dvb/internal/codec/submesh"
	"github.com/dvb/dvb/internal/codec/vtkcell"
	"github.com/dvb/dvb/workflow/internal/pipeline"
)

// A split is a mesh in parts, each of which has every time step.
type split struct {
	pattern string
	opt     pipeline.Options
	// Either files or pieces has the parts.
	files  []string
	pieces []formats.Piece
	// widen is [pipeline.Input].Widen for each part.
	widen func(ctx context.Context, f *pipeline.Frame, part int) (*mesh.Mesh, error)
}

// find lists the parts that a pattern names: numbered files, decomposed Exodus, or the pieces of a .pvtu or .pvd.
func find(ctx context.Context, pattern string, opt pipeline.Options) (s *split, err error) {
	switch {
	case opt.Read.Weld > 0:
		return nil, errors.New("Options.Weld needs the points of more than one part, so it does not work with parts")
	case opt.Case.Steps().Merge != nil:
		return nil, errors.New("Options.Merge needs the whole mesh, so it does not work with parts")
	case opt.Periodic != "":
		return nil, errors.New("Options.Periodic needs the whole mesh, so it does not work with parts")
	}
	s = &split{pattern: pattern, opt: opt}
	if verb.MatchString(pattern) {
		s.files, err = list(pattern)
		return s, err
	}
	if s.files, err = decomposed(pattern); s.files != nil || err != nil {
		return s, err
	}
	if s.pieces, err = formats.OpenPieces(ctx, pattern, opt.Decoding()); err != nil {
		return nil, fmt.Errorf("%w; a mesh in parts is such a file, decomposed Exodus, "+
			"or a pattern, which needs one %%d for the number of the part", err)
	}
	return s, nil
}

func (s *split) len() int { return len(s.files) + len(s.pieces) }

// inputs lists the files that the result depends on.
func (s *split) inputs() []string {
	inputs := slices.Clone(s.files)
	for i, piece := range s.pieces {
		if i == 0 {
			inputs = append(inputs, s.pattern)
		}
		inputs = append(inputs, piece.Files...)
	}
	if s.opt.CasePath != "" {
		inputs = append(inputs, s.opt.CasePath)
	}
	return inputs
}

// open returns part i, whose steps hold only the cells that it owns.
func (s *split) open(ctx context.Context, i int) (*pipeline.Input, error) {
	var in *pipeline.Input
	if s.pieces != nil {
		in = &pipeline.Input{Path: s.pieces[i].Files[0], Series: s.pieces[i].Series}
		if len(s.pieces[i].Files) > 1 {
			in.Path = fmt.Sprintf("%s, piece %d", s.pattern, i)
		}
		if err := in.Receive(ctx, s.opt); err != nil {
			return nil, err
		}
	} else {
		var err error
		if in, err = pipeline.Open(ctx, pipeline.Source{Path: s.files[i]}, s.opt); err != nil {
			return nil, err
		}
	}
	if in.Archive != nil {
		return nil, fmt.Errorf("%s: an archive is not a part of a split mesh", in.Path)
	}
	in.Widen = func(ctx context.Context, f *pipeline.Frame) (*mesh.Mesh, error) { return s.widen(ctx, f, i) }
	whole := in.Series
	in.Series = &mesh.Series{Times: whole.Times, Step: func(step int) (*mesh.Mesh, error) {
		m, err := whole.Step(step)
		if err != nil {
			return nil, err
		}
		return owned(m), s.checkCount(in.Path, m)
	}}
	return in, nil
}

// eachStep opens a part, and visits the time steps that the options choose, as [pipeline.Input.Joined] gives them.
func (s *split) eachStep(
	ctx context.Context, part int, opt pipeline.Options, visit func(*pipeline.Input, *pipeline.Frame) error,
) error {
	in, err := s.open(ctx, part)
	if err != nil {
		return err
	}
	steps, err := in.Steps(opt)
	for k := 0; k < len(steps) && err == nil; k++ {
		var joined *pipeline.Frame
		if joined, err = in.Joined(ctx, opt, steps[k]); err == nil {
			err = visit(in, joined)
		}
	}
	return err
}

// checkCount compares the number of parts with what a file of Gmsh's records.
func (s *split) checkCount(path string, m *mesh.Mesh) error {
	for _, f := range m.GlobalFields {
		if s.files != nil && f.Name == msh.PartitionCount && f.Len() == 1 && int(f.At(0, 0)) != s.len() {
			return fmt.Errorf("%s is one of %g parts, but %d files match %s", path, f.At(0, 0), s.len(), s.pattern)
		}
	}
	return nil
}

// owned returns a copy of m without the cells of other parts, and without the flags that tell them.
func owned(m *mesh.Mesh) *mesh.Mesh {
	own := *withoutCutCopies(vtkcell.Owned(m))
	vtkcell.TakeGhostFlags(&own)
	isOnGhosts := func(note string) bool { return strings.HasPrefix(note, vtkcell.GhostNote) }
	own.Format, own.Notes = m.Format, slices.DeleteFunc(slices.Clone(m.Notes), isOnGhosts)
	return &own
}

// withoutCutCopies leaves out the cells on a cut that belong to another part.
// Gmsh repeats them in each that they touch.
func withoutCutCopies(m *mesh.Mesh) *mesh.Mesh {
	i := slices.IndexFunc(m.CellFields, func(f mesh.Field) bool { return f.Name == msh.PartitionField })
	top := m.Dimension()
	if i < 0 || top < 0 {
		return m
	}
	partition := m.CellFields[i]
	own := partition.At(slices.IndexFunc(m.Types, func(t mesh.CellType) bool { return t.Dimension() == top }), 0)
	var cells []int32
	for c, t := range m.Types {
		if t.Dimension() == top || partition.At(c, 0) == own {
			cells = append(cells, int32(c))
		}
	}
	part, _ := submesh.Cells(m, cells, true)
	return part
}
