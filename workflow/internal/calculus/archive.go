package calculus

import (
	"errors"
	"slices"

	"github.com/dvb/dvb/discretize"
	"github.com/dvb/dvb/discretize/bundle"
	"github.com/dvb/dvb/formats/archive"
	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/internal/codec/submesh"
	"github.com/dvb/dvb/internal/huge"
	"github.com/dvb/dvb/workflow/internal/casefile"
	"github.com/dvb/dvb/workflow/internal/connections"
	"github.com/dvb/dvb/workflow/internal/results"
)

// usesArchive reports whether the bundle is the archive's own.
func (p *Plan) usesArchive() bool {
	return p.Archive != nil && p.Spec.Kind == "" &&
		(p.Archive.Transport != nil || slices.ContainsFunc(p.Archive.Cochains, isBundleValued))
}

func isBundleValued(c archive.Cochain) bool { return c.Kind != bundle.ScalarKind.String() }

// stored lists the archive's cochains that the plan keeps: those that the case
// does not define anew, and that do not belong to a bundle which it replaces.
func (p *Plan) stored() []archive.Cochain {
	if p.Archive == nil {
		return nil
	}
	return slices.DeleteFunc(slices.Clone(p.Archive.Cochains), func(c archive.Cochain) bool {
		return p.Spec.Kind != "" && (isBundleValued(c) || connections.IsExtra(c.Name, c.Degree)) ||
			slices.ContainsFunc(p.Spec.Forms, func(f casefile.Form) bool { return f.Name == c.Name }) ||
			slices.ContainsFunc(p.Spec.Results, func(d results.Definition) bool { return d.Name == c.Name })
	})
}

func (p *Plan) archiveIsComplex() bool {
	a := p.Archive
	if a == nil {
		return false
	}
	isComplex := func(a *archive.Array) bool { return a != nil && a.Complex != nil }
	return p.usesArchive() && (isComplex(a.Transport) || isComplex(a.Frames)) ||
		slices.ContainsFunc(p.stored(), func(c archive.Cochain) bool { return isComplex(&c.Array) })
}

// releaseArchive lets the plan build its own complex from an archive's mesh, if that is to be glued anew.
// Gluing orders the vertices afresh, which values on the stored complex would not survive.
func (p *Plan) releaseArchive() error {
	a := p.Archive
	switch {
	case a == nil || p.Periodic == "":
	case a.Mesh == nil:
		return errors.New("Options.Periodic needs a mesh, and this archive holds only a complex")
	case !p.usesArchive() && len(p.stored()) == 0:
		p.Archive = nil
	case a.Glued != nil:
		p.Tell("the archive is glued already, and stays as it is")
	default:
		return errors.New("Options.Periodic cannot glue an archive's transports and cochains; " +
			"give it when the archive is written")
	}
	return nil
}

// restore takes the whole complex from the archive, and returns it with the bundle and the cochains that are kept.
func restore[T bundle.Number](b *Base, m *mesh.Mesh) (*discretize.Restored[T], error) {
	a := *b.Archive
	a.Mesh, a.Cochains = m, b.stored()
	if !b.usesArchive() {
		a.Transport, a.Frames = nil, nil
	}
	if b.Spec.Kind != "" && b.Archive.Transport != nil {
		b.Tell("the given connection replaces the archive's, and the cochains of the archive's bundle are left out")
	}
	if m != nil && (b.Spec.Map != nil || !huge.Equal(m.Points, b.Archive.Mesh.Points)) {
		// The stored vertices may have been through another map, or through this one already.
		a.Points = submesh.Rows(m.Points, 3, a.Node)
	}
	r, err := discretize.Restore[T](&a)
	if err != nil {
		return nil, err
	}
	if !b.SourceOrientation {
		r.Triangulation = r.Oriented()
	}
	b.whole = r.Triangulation
	return r, nil
}

// restored returns what the archive gave, or nil.
func (c *Calculus[T]) restored() *discretize.Restored[T] {
	if r, ok := any(c.restoredReal).(*discretize.Restored[T]); ok {
		return r
	}
	return any(c.restoredComplex).(*discretize.Restored[T])
}
