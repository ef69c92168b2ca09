package job

import (
	"context"
	"reflect"
	"slices"

	"github.com/dvb/dvb/discretize"
	"github.com/dvb/dvb/formats"
	"github.com/dvb/dvb/formats/mesh"
)

// A Reuse lets jobs that run one after another share what does not change between them, as the steps of a sweep or
// of a time series do. It holds the latest of each thing only. A job is spent once the next is made.
type Reuse struct {
	input *Input
	read  formats.Options
	// sources lists the files that were read.
	sources []string

	whole    *discretize.Triangulation
	periodic string
}

// Inputs lists the files that no output may replace.
func (r *Reuse) Inputs() []string { return slices.Clone(r.sources) }

// Open is [Open], but reads a file, and a time step of it, only once. r may be nil.
func (r *Reuse) Open(ctx context.Context, path string, opt Options) (*Input, error) {
	if r == nil {
		return Open(ctx, path, opt)
	}
	if r.input != nil && r.input.Path == path && r.read == opt.Read {
		return r.input, nil
	}
	in, err := Open(ctx, path, opt)
	if err != nil {
		return nil, err
	}
	r.input, r.read, r.sources = in, opt.Read, append(r.sources, path)
	var latest *mesh.Mesh
	load, index := in.Series.Step, -1
	in.Series = &mesh.Series{Times: in.Series.Times, Step: func(i int) (*mesh.Mesh, error) {
		if i == index {
			return latest, nil
		}
		m, err := load(i)
		if m != nil && err == nil {
			latest, index, r.sources = m, i, append(r.sources, m.Sources...)
		}
		return m, err
	}}
	return in, nil
}

// triangulate is [Triangulate], but gives the latest triangulation the new mesh if that has the same cells.
// r may be nil.
func (r *Reuse) triangulate(m *mesh.Mesh, periodic string) (_ *discretize.Triangulation, err error) {
	if r == nil {
		return Triangulate(m, periodic)
	}
	if r.whole != nil && r.periodic == periodic && sameCells(r.whole.Mesh, m) {
		r.whole.Mesh, r.whole.Cover().Mesh = m, m
		return r.whole, nil
	}
	r.whole, r.periodic = nil, periodic // The old one need not outlive the making of the new.
	r.whole, err = Triangulate(m, periodic)
	return r.whole, err
}

// sameCells reports whether two meshes differ in nothing that a triangulation is made from.
func sameCells(a, b *mesh.Mesh) bool {
	return same(a.Points, b.Points) && same(a.PointIDs, b.PointIDs) &&
		same(a.Types, b.Types) && same(a.Offsets, b.Offsets) && same(a.Nodes, b.Nodes) &&
		reflect.DeepEqual(a.Faces, b.Faces) && reflect.DeepEqual(a.Periodic, b.Periodic)
}

// same is [slices.Equal], but does not read an array that both share.
func same[E comparable](a, b []E) bool {
	return len(a) == len(b) && (len(a) == 0 || &a[0] == &b[0] || slices.Equal(a, b))
}
