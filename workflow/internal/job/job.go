package job

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"github.com/dvb/dvb/discretize"
	"github.com/dvb/dvb/discretize/bundle"
	"github.com/dvb/dvb/formats/archive"
	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/internal/codec/submesh"
	"github.com/dvb/dvb/workflow/internal/casefile"
	"github.com/dvb/dvb/workflow/internal/connections"
	"github.com/dvb/dvb/workflow/internal/results"
)

// A Job is an input with its case parsed and its complex built, before any integration.
type Job struct {
	// consume tells that nothing of the job, or of its input, is read once it is written.
	consume bool
	Options
	Path string
	// Mesh is the time step as it was read, or nil for an archive that holds only a complex. Time is its time, or nil.
	Mesh *mesh.Mesh
	Time *float64
	// Triangulation is the complex of the mesh or of its chosen group, with its vertices mapped.
	Triangulation *discretize.Triangulation
	// IsComplex tells which type of number [Start] needs.
	IsComplex bool
	// Spec is the case, which is empty if none was given.
	Spec *casefile.Case
	// Results are the case's, checked for degree and kind.
	Results []results.Result

	// whole and part are the input and its chosen group, before the map. With no group they are one.
	whole, part *discretize.Triangulation
	inclusion   []int32 // the vertex in whole of each vertex of part
	archive     *archive.Archive
	restored    any // *discretize.Restored[T], if there is an archive
	plan        *results.Plan
	// orientationNotes are told only where the orientation shows in a result.
	orientationNotes []string
}

// Load reads the file at path and prepares the job on its chosen time step.
func Load(ctx context.Context, path string, opt Options) (*Job, error) {
	in, err := opt.Reuse.Open(ctx, path, opt)
	if err != nil {
		return nil, err
	}
	m, err := in.Mesh(opt)
	if err != nil {
		return nil, err
	}
	return Prepare(ctx, in, m, opt)
}

// Prepare makes the job on m, which is the chosen time step of in.
func Prepare(ctx context.Context, in *Input, m *mesh.Mesh, opt Options) (*Job, error) {
	j, err := Bind(in, m, opt)
	if err != nil {
		return nil, err
	}
	return j, j.Build(ctx)
}

// Bind is the half of [Prepare] that parses the case. Formulas need no more.
func Bind(in *Input, m *mesh.Mesh, opt Options) (*Job, error) {
	j := &Job{Options: opt, Path: in.Path, Mesh: m, Time: in.Time(opt), archive: in.Archive}
	j.Scheme = cmp.Or(j.Scheme, results.Fine)
	if err := j.bind(m); err != nil {
		return nil, err
	}
	return j, j.Locate(j.releaseArchive())
}

// Again returns a job from [Bind] on the same time step, for other groups.
func (j *Job) Again(groups ...string) (*Job, error) {
	other := &Job{Options: j.Options, Path: j.Path, Mesh: j.Mesh, Time: j.Time, archive: j.archive}
	other.Groups = groups
	return other, other.bind(j.Mesh)
}

// Build is the half of [Prepare] that makes the complex.
func (j *Job) Build(ctx context.Context) error {
	var err error
	if j.Mesh, err = j.WithBoundary(j.Mesh, j.Groups...); err != nil {
		return j.Locate(err)
	}
	m, err := j.Derived(ctx)
	if err != nil {
		return err
	}
	if err := j.build(m); err != nil {
		return j.Locate(err)
	}
	j.Tell(j.part.Notes...)
	return nil
}

// bind parses the case, whose formulas may read the fields of m.
func (j *Job) bind(m *mesh.Mesh) (err error) {
	if j.Spec, err = cmp.Or(j.Case, new(casefile.File)).BindAt(m, j.Time); err != nil {
		return err
	}
	if err := j.parseResults(); err != nil {
		return err
	}
	j.IsComplex = j.Spec.Complex || j.plan.Complex || j.archiveIsComplex()
	return nil
}

// build makes the complex of m, or takes the archive's.
func (j *Job) build(m *mesh.Mesh) (err error) {
	switch {
	case j.archive == nil:
		err = j.triangulate(m)
	case j.IsComplex:
		err = restore[complex128](j, m)
	default:
		err = restore[float64](j, m)
	}
	if err != nil {
		return err
	}
	if err := j.makePart(); err != nil {
		return err
	}
	return j.place()
}

// makePart makes the complex of the job's groups from the whole one.
func (j *Job) makePart() error {
	lent := j.Reuse.lendPart(j)
	if lent {
		return nil
	}
	if err := j.chooseGroup(); err != nil {
		return err
	}
	if err := j.cutIntoSheets(); err != nil {
		return err
	}
	j.Reuse.keepPart(j)
	return nil
}

// place applies the map, which may turn cells inside out.
func (j *Job) place() (err error) {
	j.Triangulation, err = j.part.Mapped(j.Spec.Map)
	if err == nil && j.Spec.Map != nil && !j.SourceOrientation {
		j.Triangulation = j.Triangulation.Oriented()
	}
	return err
}

// Refined returns the job on its triangulation with every edge halved. It has no archive's bundle.
func (j *Job) Refined() (*Job, error) {
	t, err := discretize.Refine(j.part)
	if err != nil {
		return nil, j.Locate(err)
	}
	finer := *j
	finer.whole, finer.part, finer.archive, finer.restored, finer.Reuse = t, t, nil, nil, nil
	return &finer, j.Locate(finer.place())
}

// Locate puts the input's name before an error, unless that is nil.
func (j *Job) Locate(err error) error {
	if err == nil {
		return nil
	}
	return fmt.Errorf("%s: %w", j.Path, err)
}

// Inputs lists the files that no output may replace.
func (j *Job) Inputs() []string {
	inputs := []string{j.Path, j.CasePath}
	if j.Mesh != nil {
		inputs = append(inputs, j.Mesh.Sources...)
	}
	return inputs
}

// usesArchive reports whether the bundle is the archive's own.
func (j *Job) usesArchive() bool {
	return j.archive != nil && j.Spec.Kind == "" &&
		(j.archive.Transport != nil || slices.ContainsFunc(j.archive.Cochains, isBundleValued))
}

func isBundleValued(c archive.Cochain) bool { return c.Kind != bundle.ScalarKind.String() }

// stored lists the archive's cochains that the job keeps: those that the case
// does not define anew, and that do not belong to a bundle which it replaces.
func (j *Job) stored() []archive.Cochain {
	if j.archive == nil {
		return nil
	}
	return slices.DeleteFunc(slices.Clone(j.archive.Cochains), func(c archive.Cochain) bool {
		return j.Spec.Kind != "" && (isBundleValued(c) || connections.IsExtra(c.Name, c.Degree)) ||
			slices.ContainsFunc(j.Spec.Forms, func(f casefile.Form) bool { return f.Name == c.Name }) ||
			slices.ContainsFunc(j.Spec.Results, func(d results.Definition) bool { return d.Name == c.Name })
	})
}

func (j *Job) archiveIsComplex() bool {
	a := j.archive
	if a == nil {
		return false
	}
	isComplex := func(a *archive.Array) bool { return a != nil && a.Complex != nil }
	return j.usesArchive() && (isComplex(a.Transport) || isComplex(a.Frames)) ||
		slices.ContainsFunc(j.stored(), func(c archive.Cochain) bool { return isComplex(&c.Array) })
}

func restore[T bundle.Number](j *Job, m *mesh.Mesh) error {
	a := *j.archive
	a.Mesh, a.Cochains = m, j.stored()
	if !j.usesArchive() {
		a.Transport, a.Frames = nil, nil
	}
	if j.Spec.Kind != "" && j.archive.Transport != nil {
		j.Tell("the given connection replaces the archive's, and the cochains of the archive's bundle are left out")
	}
	if j.Spec.Map != nil && a.Mesh != nil {
		// The stored points may have been through a map already; the mesh's have not.
		a.Points = submesh.Rows(a.Mesh.Points, 3, a.Node)
	}
	r, err := discretize.Restore[T](&a)
	if err != nil {
		return err
	}
	if !j.SourceOrientation {
		r.Triangulation = r.Oriented()
	}
	j.restored, j.whole = r, r.Triangulation
	return nil
}
