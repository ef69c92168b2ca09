// Package parts converts a mesh that is split over several files, in processes that never communicate.
//
// Each process writes the pieces of its own parts, under names that hold a fingerprint of the run.
// One that then finds all pieces in place writes the index. So a failed run leaves no new
// index, and an earlier index keeps its own pieces until a later run is complete.
package parts

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/dvb/dvb/exporters"
	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/internal/codec/msh"
	"github.com/dvb/dvb/internal/codec/stage"
	"github.com/dvb/dvb/internal/codec/submesh"
	"github.com/dvb/dvb/internal/codec/vtu"
	"github.com/dvb/dvb/workflow/internal/job"
)

// A Run converts the files that Pattern names into the .pvtu file Index.
type Run struct {
	Pattern, Index string
	Options        job.Options
	Output         exporters.Options
	// Key stands for the program and its flags. It is the same in every process.
	Key string
}

// Convert does one process's share of the run.
func (r Run) Convert(ctx context.Context, share Share) error {
	extension := filepath.Ext(r.Index)
	if !strings.EqualFold(extension, ".pvtu") {
		return fmt.Errorf("%s: this output needs the cells of every part at once; with --parts, write a .pvtu", r.Index)
	}
	if r.Options.Read.Weld > 0 {
		return errors.New("--weld needs the points of more than one part, so it does not work with --parts")
	}
	files, err := list(r.Pattern)
	if err != nil {
		return err
	}
	inputs := slices.DeleteFunc(append(slices.Clone(files), r.Options.CasePath), func(path string) bool { return path == "" })
	if err := stage.Check(r.Index, inputs...); err != nil {
		return err
	}
	run, err := fingerprint(r.Key, inputs)
	if err != nil {
		return err
	}
	home, folder := filepath.Dir(r.Index), strings.TrimSuffix(filepath.Base(r.Index), extension)+"_pieces"
	pieces := make([]string, len(files))
	for i := range pieces {
		pieces[i] = filepath.Join(folder, fmt.Sprintf("%s_%d.vtu", run, i+1))
	}

	err = stage.Run(ctx, func(set *stage.Set) error {
		set.Protect(inputs...)
		err := set.Mkdir(filepath.Join(home, folder))
		for i := share.Rank; i < len(files) && err == nil; i += share.Size {
			err = r.convertPart(ctx, set, files[i], len(files), filepath.Join(home, pieces[i]))
		}
		return err
	})
	if _, absent := os.Stat(r.Index); err != nil && absent == nil {
		r.Options.Tell(r.Index + " is still the result of an earlier run")
	}
	missing := func(piece string) bool {
		_, err := os.Stat(filepath.Join(home, piece))
		return err != nil
	}
	if err != nil || slices.ContainsFunc(pieces, missing) {
		return err
	}
	err = stage.Run(ctx, func(set *stage.Set) error {
		notes, err := vtu.WriteIndex(set, r.Index, pieces)
		r.Options.Tell(notes...)
		return err
	})
	if err == nil {
		removeStale(filepath.Join(home, folder), run)
	}
	return err
}

func (r Run) convertPart(ctx context.Context, set *stage.Set, file string, count int, piece string) error {
	m, err := r.show(ctx, file, count)
	if errors.Is(err, job.ErrEmptyGroup) {
		m, err = new(mesh.Mesh), nil
	}
	if err != nil {
		return err
	}
	notes, err := vtu.Write(ctx, set, piece, m, vtu.Options{Piece: true, ASCII: r.Output.Encoding == exporters.ASCII, NewWedges: r.Output.NewWedges})
	r.Options.Tell(notes...)
	return err
}

// show returns the piece for one of count parts.
func (r Run) show(ctx context.Context, file string, count int) (*mesh.Mesh, error) {
	in, err := job.Open(ctx, file, r.Options)
	if err != nil {
		return nil, err
	}
	if in.Archive != nil {
		return nil, fmt.Errorf("%s: an archive is not a part of a split mesh", file)
	}
	m, err := in.Mesh(r.Options)
	if err != nil {
		return nil, err
	}
	for _, f := range m.GlobalFields {
		if f.Name == msh.PartitionCount && f.Len() == 1 && int(f.At(0, 0)) != count {
			return nil, fmt.Errorf("%s is one of %g parts, but %d files match %s", file, f.At(0, 0), count, r.Pattern)
		}
	}
	if !in.Computes(r.Options) || m.NumCells() == 0 {
		return in.Plain(ownCells(m), r.Options)
	}
	j, err := job.New(in, m, r.Options)
	if err != nil {
		return nil, err
	}
	switch field := j.CellField(); {
	case m.PointIDs == nil:
		return nil, fmt.Errorf("%s has no node numbers, so its local order cannot agree with that of the other parts", file)
	case !j.IsSmooth():
		return nil, fmt.Errorf("%s needs the whole star of each vertex, which may lie in more than one part, so it does not work with --parts", j.ConnectionName())
	case field != "":
		return nil, fmt.Errorf("the cell field %q is averaged over cells that may lie in more than one part, so it does not work with --parts", field)
	}
	for _, g := range m.Groups {
		if g.Dimension < m.Dimension() && len(g.Cells) > 0 {
			r.Options.Tell(fmt.Sprintf("a point on a cut is in the group %q only in the pieces that hold a cell of the group there", g.Name))
		}
	}
	return j.Show(ctx)
}

// ownCells leaves out the cells on a cut that belong to another part, since Gmsh repeats them in every part they touch.
func ownCells(m *mesh.Mesh) *mesh.Mesh {
	i, top := slices.IndexFunc(m.CellFields, func(f mesh.Field) bool { return f.Name == msh.PartitionField }), m.Dimension()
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
