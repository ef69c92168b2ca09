// Package xdmf reads the unstructured grids of XDMF 2 and 3, with their data inline or in HDF5 or binary files.
package xdmf

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/dvb/dvb/formats/internal/assemble"
	"github.com/dvb/dvb/formats/internal/source"
	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/internal/codec/hdf5"
	"github.com/dvb/dvb/internal/codec/vtkcell"
	"github.com/dvb/dvb/internal/limits"
)

// Detect reports whether f is XDMF.
func Detect(f *source.File) bool {
	return bytes.HasPrefix(f.Text, []byte("<")) &&
		(bytes.Contains(f.Text, []byte("<Xdmf")) || bytes.Contains(f.Text, []byte("<!DOCTYPE Xdmf")))
}

// Open reads the grids of f, or those with the given name. A step's data is read when it is asked for.
func Open(ctx context.Context, f *source.File, name string) (*mesh.Series, error) {
	data, err := f.Bytes(ctx)
	if err != nil {
		return nil, err
	}
	l := &loader{
		ctx: ctx, documents: map[string]*document{}, selected: map[selection][]*element{}, known: map[string]bool{},
	}
	root, err := l.load(f.Path, data)
	if err != nil {
		return nil, err
	}
	grids, err := choose(root, name)
	if err != nil {
		return nil, err
	}
	t, err := newTimeline(l, grids)
	if err != nil {
		return nil, err
	}
	format := strings.TrimSpace("XDMF " + vtkcell.Clean(root.keyword("", "Version"), ""))
	sources := slices.Clip(l.sources)
	session := func(use func(source.StepReader)) error {
		s := l.newStore()
		defer s.close()
		s.unwanted = f.Unwanted
		budget := s.budget
		use(func(i int) (*mesh.Mesh, error) {
			s.budget, s.notes = budget, nil
			m, err := s.readStep(t.gridsAt(i))
			if err != nil {
				return nil, err
			}
			m.Format, m.Sources, m.Notes = format, sources, slices.Concat(m.Notes, s.notes, t.notes)
			return m, nil
		})
		return nil
	}
	return &mesh.Series{Times: t.times(), Step: source.ReadAhead(len(t.steps), session)}, nil
}

func (l *loader) newStore() *store {
	return &store{ctx: l.ctx, files: map[string]*hdf5.File{}, budget: limits.Expanded(l.size)}
}

// choose returns the outermost grids with the given name, or all of them.
func choose(root *element, name string) (grids []*element, err error) {
	var names []string
	for _, domain := range root.all("Domain") {
		for _, g := range domain.all("Grid") {
			names = append(names, g.title())
			if name == "" || g.title() == name {
				grids = append(grids, g)
			}
		}
	}
	if names == nil {
		return nil, errors.New("the file has no Grid within a Domain")
	} else if grids == nil {
		return nil, source.Unsupportedf("there is no grid named %q; the file has %q", name, names)
	}
	return grids, nil
}

// readStep makes one mesh of some grids. Those with the same points are laid over
// each other. The others are blocks, each with a group.
func (s *store) readStep(grids []*element) (*mesh.Mesh, error) {
	var parts []*part
	byGeometry := map[string]*part{}
	for _, g := range grids {
		geometry := g.one("Geometry")
		if geometry == nil {
			return nil, g.errorf("has no Geometry")
		}
		p := byGeometry[identity(geometry)]
		if p == nil {
			points, err := s.readPoints(geometry)
			if err != nil {
				return nil, err
			}
			i := slices.IndexFunc(parts, func(p *part) bool { return slices.Equal(p.Points, points) })
			if i < 0 {
				i, parts = len(parts), append(parts, newPart(s, g.title(), points))
			}
			p, byGeometry[identity(geometry)] = parts[i], parts[i]
		}
		if err := p.add(g); err != nil {
			return nil, err
		}
	}
	meshes := make([]*mesh.Mesh, len(parts))
	for i, p := range parts {
		if err := p.finish(); err != nil {
			return nil, err
		}
		meshes[i] = p.Mesh
		if len(parts) > 1 {
			assemble.Label(p.Mesh, cmp.Or(p.name, fmt.Sprint("grid ", i)))
		}
	}
	m, err := assemble.Blocks(meshes)
	if err != nil {
		return nil, err
	}
	return assemble.Shown(m)
}

// identity is equal for elements that have the same attributes and name the same dataset.
func identity(e *element) string {
	if items := e.all("DataItem"); len(items) == 1 {
		if file, dataset, _ := heavyData(items[0]); dataset != "" {
			return fmt.Sprintf("%q %q %q %q %q", e.Attributes, items[0].Attributes, items[0].doc.path, file, dataset)
		}
	}
	return fmt.Sprintf("%p", e)
}
