package job

import (
	"context"
	"maps"
	"reflect"
	"slices"

	"github.com/dvb/dvb/discretize"
	"github.com/dvb/dvb/discretize/bundle"
	"github.com/dvb/dvb/formats"
	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/formats/mesh/edit"
	"github.com/dvb/dvb/internal/huge"
	"github.com/dvb/dvb/operators"
	"github.com/dvb/dvb/workflow/internal/casefile"
)

// A Reuse lets jobs that run one after another share what does not change between them, as the steps of a sweep or
// of a time series do. It holds the latest of each thing only. A job is spent once the next is made.
type Reuse struct {
	input *Input
	read  formats.Options
	// sources lists the files that were read.
	sources []string

	whole *keptWhole
	part  *keptPart
	// connected is nil or a *[keptConnection], of real or of complex numbers.
	connected any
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

// A keptWhole is a job's whole complex, with what it was made from.
type keptWhole struct {
	*discretize.Triangulation
	periodic          string
	sourceOrientation bool
	notes             []string
}

// A keptPart is a job's part of the kept whole, with what it was made from.
type keptPart struct {
	*discretize.Triangulation
	cells     []int32
	kind      string
	uncut     bool
	inclusion []int32
	notes     []string
}

// The methods below do nothing if r is nil.

func (r *Reuse) keepWhole(j *Job) {
	if r != nil {
		r.whole = &keptWhole{j.whole, j.Periodic, j.SourceOrientation, j.orientationNotes}
	}
}

// lendWhole gives j the kept complex on the mesh m, if it is that of m. Otherwise it lets go of all that was kept.
func (r *Reuse) lendWhole(j *Job, m *mesh.Mesh) bool {
	if r == nil {
		return false
	}
	w := r.whole
	if w == nil || w.periodic != j.Periodic || w.sourceOrientation != j.SourceOrientation || !sameCells(w.Mesh, m) {
		r.whole, r.part, r.connected = nil, nil, nil
		return false
	}
	w.Mesh, w.Cover().Mesh = m, m
	j.whole, j.orientationNotes = w.Triangulation, w.notes
	return true
}

// holdsWhole reports whether the whole complex of j is the kept one.
func (r *Reuse) holdsWhole(j *Job) bool {
	return r != nil && r.whole != nil && r.whole.Triangulation == j.whole
}

func (r *Reuse) keepPart(j *Job) {
	if r.holdsWhole(j) {
		cells, _, _ := members(j.whole.Mesh, j.Groups...)
		r.part = &keptPart{j.part, cells, j.Spec.Kind, j.Uncut, j.inclusion, j.orientationNotes}
	}
}

// lendPart gives j the kept part, if its groups have the same cells.
func (r *Reuse) lendPart(j *Job) bool {
	if !r.holdsWhole(j) || r.part == nil {
		return false
	}
	p, m := r.part, j.whole.Mesh
	cells, _, err := members(m, j.Groups...)
	isEmpty := len(j.Groups) > 0 && len(cells) == 0
	if err != nil || isEmpty || p.kind != j.Spec.Kind || p.uncut != j.Uncut || !slices.Equal(p.cells, cells) {
		return false
	}
	if len(cells) > 0 {
		m, _ = edit.Subset(m, cells)
	}
	p.Mesh, p.Cover().Mesh = m, m
	j.part, j.inclusion, j.orientationNotes = p.Triangulation, p.inclusion, p.notes
	return true
}

// A keptConnection is the outcome of [Calculus.connect], with what it was made from.
type keptConnection[T bundle.Number] struct {
	file *casefile.File
	part *discretize.Triangulation
	tol  float64
	// onWhole tells what decides between the whole and the part.
	onWhole bool

	discretizer *discretize.Discretizer[T]
	ready       map[string]bundle.Cochain[T]
	built       *built
	// curvature is F, once it has been asked for.
	curvature *bundle.Hom[T]
}

// connectOnce is [Calculus.connect], but takes the previous job's bundle if nothing that it depends on has changed.
func (c *Calculus[T]) connectOnce(ctx context.Context) error {
	r := c.Reuse
	if !r.holdsWhole(c.Job) || c.Case == nil || c.Case.ConnectionVaries(c.Spec) {
		return c.connect(ctx)
	}
	onWhole := c.averagesOverWhole()
	k, ok := r.connected.(*keptConnection[T])
	if ok && k.file == c.Case && k.part == c.part && k.tol == c.Tol && k.onWhole == onWhole {
		c.discretizer, c.ready, c.built = k.discretizer, maps.Clone(k.ready), k.built
		return nil
	}
	r.connected = nil
	if err := c.connect(ctx); err != nil {
		return err
	}
	r.connected = &keptConnection[T]{
		file: c.Case, part: c.part, tol: c.Tol, onWhole: onWhole,
		discretizer: c.discretizer, ready: maps.Clone(c.ready), built: c.built,
	}
	return nil
}

// curvature returns F, which is kept for as long as the bundle is.
func (c *Calculus[T]) curvature() *bundle.Hom[T] {
	if c.Reuse == nil {
		return operators.Curvature(c.Bundle)
	}
	k, ok := c.Reuse.connected.(*keptConnection[T])
	if !ok || k.discretizer.Bundle() != c.Bundle {
		return operators.Curvature(c.Bundle)
	}
	if k.curvature == nil {
		k.curvature = operators.Curvature(c.Bundle)
	}
	return k.curvature
}

// sameCells reports whether two meshes differ in nothing that a triangulation is made from.
func sameCells(a, b *mesh.Mesh) bool {
	return huge.Equal(a.Points, b.Points) && huge.Equal(a.PointIDs, b.PointIDs) &&
		huge.Equal(a.Types, b.Types) && huge.Equal(a.Offsets, b.Offsets) && huge.Equal(a.Nodes, b.Nodes) &&
		reflect.DeepEqual(a.Faces, b.Faces) && reflect.DeepEqual(a.Periodic, b.Periodic)
}
