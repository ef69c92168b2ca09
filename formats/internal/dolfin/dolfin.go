// Package dolfin reads the XML meshes of legacy FEniCS, with their markers.
package dolfin

import (
	"context"
	"errors"
	"fmt"
	"regexp"

	"github.com/dvb/dvb/formats/internal/assemble"
	"github.com/dvb/dvb/formats/internal/source"
	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/internal/codec/text"
	"github.com/dvb/dvb/internal/huge"
	"github.com/dvb/dvb/internal/limits"
)

var sign = regexp.MustCompile(`(?s)^(<\?.*?\?>\s*|<!.*?>\s*)*<dolfin[\s>]`)

// Detect reports whether a file's opening text is DOLFIN's XML.
func Detect(head []byte) bool { return sign.Match(head) }

// Open reads the mesh f, and the markers that dolfin-convert puts beside it.
func Open(ctx context.Context, f *source.File) (*mesh.Series, error) {
	var r *reader
	err := f.View(ctx, func(data []byte) (err error) {
		r, err = read(ctx, data)
		return err
	})
	for _, name := range []string{"physical_region", "facet_region"} {
		if err != nil {
			break
		}
		err = f.Companion(ctx, r.Mesh, []string{"_" + name + ".xml"}, func(data []byte) error {
			return r.readCompanion(name, data)
		})
	}
	if err != nil {
		return nil, err
	}
	r.addMarkers()
	return mesh.Still(r.Mesh), nil
}

type reader struct {
	*mesh.Mesh
	ctx     context.Context
	shape   *shape
	markers []marker
}

// document calls visit on each child of the root.
func document(ctx context.Context, data []byte, visit func(s *tagScanner)) error {
	data, err := text.Decode(data)
	if err != nil {
		return err
	}
	s := &tagScanner{Scanner: text.NewScanner(data)}
	if s.open(nil) && !s.is("dolfin") {
		s.Expected("the element dolfin", s.name)
	}
	s.children(func() {
		if s.Check(ctx.Err()) {
			visit(s)
		}
	})
	return s.Err()
}

func read(ctx context.Context, data []byte) (*reader, error) {
	r := &reader{Mesh: &mesh.Mesh{Format: "DOLFIN XML"}, ctx: ctx}
	err := document(ctx, data, func(s *tagScanner) {
		switch {
		case s.is("mesh") && r.shape == nil:
			r.readMesh(s)
		case r.shape == nil:
			s.Check(source.Unsupportedf("the DOLFIN file holds %s and no mesh; markers are read with NAME.xml "+
				"if they are in NAME_physical_region.xml or NAME_facet_region.xml", text.Quote(s.name)))
		default:
			r.readMarker(s, "")
		}
	})
	if err == nil && r.shape == nil {
		err = errors.New("the DOLFIN file holds no mesh")
	}
	return r, err
}

func (r *reader) readMesh(s *tagScanner) {
	r.shape = shapes[string(s.value("celltype"))]
	if r.shape == nil {
		s.refuse("celltype", "interval, triangle, quadrilateral, tetrahedron or hexahedron")
		return
	}
	dimension := s.below("dim", 4)
	if dimension == 0 {
		s.refuse("dim", "1, 2 or 3")
	}
	s.children(func() {
		switch {
		case s.is("vertices") && r.Points == nil:
			r.readVertices(s, dimension)
		case s.is("cells") && r.Points != nil && r.Types == nil:
			r.readCells(s)
		case s.is("vertices") || s.is("cells"):
			s.Check(errors.New("a mesh must have its vertices and then its cells, once each"))
		case s.is("domains") || s.is("data"):
			s.children(func() { r.readMarker(s, "") })
		default:
			r.skip(s)
		}
	})
	if r.Types == nil {
		s.Check(errors.New("the mesh has no cells"))
	}
}

func (r *reader) skip(s *tagScanner) {
	const most = 50
	if len(r.Notes) < most {
		assemble.Notef(r.Mesh, "the element %s is not read", text.Quote(s.name))
	}
}

// checkContext looks at the context now and then.
func (r *reader) checkContext(s *tagScanner, i int) {
	if i%4096 == 0 {
		s.Check(r.ctx.Err())
	}
}

// readVertices takes the axes that dim gives. Some programs write z besides.
func (r *reader) readVertices(s *tagScanner, dimension int) {
	r.Points = huge.Make[float64](3 * s.size("vertices"))
	s.indexed("vertices", r.NumPoints(), func(i int) {
		for k, axis := range []string{"x", "y", "z"}[:dimension] {
			r.Points[3*i+k] = source.Finite(s.Scanner, s.real(axis))
		}
		if dimension < 3 && s.value("z") != nil && s.real("z") != 0 {
			assemble.Notef(r.Mesh, "the mesh has dim=\"%d\", so its z is left out, as in DOLFIN", dimension)
		}
		r.checkContext(s, i)
	})
}

var vertexNames = []string{"v0", "v1", "v2", "v3", "v4", "v5", "v6", "v7"}

// readCells goes by the mesh's celltype, since the names of the cells' own tags are often wrong.
func (r *reader) readCells(s *tagScanner) {
	n, width, points := s.size("cells"), r.shape.cell.NumNodes(), r.NumPoints()
	if !s.Check(limits.Count("cell nodes", n*width)) || n == 0 {
		return
	}
	r.Types, r.Offsets, r.Nodes = make([]mesh.CellType, n), huge.Make[int32](n+1), huge.Make[int32](n*width)
	s.indexed("cells", n, func(c int) {
		r.Types[c], r.Offsets[c+1] = r.shape.cell, int32((c+1)*width)
		for k, name := range vertexNames[:width] {
			r.Nodes[c*width+tensorOrder(r.shape.cell, k)] = int32(s.below(name, points))
		}
		if len(s.attributes) > width+1 && width < len(vertexNames) && s.value(vertexNames[width]) != nil {
			s.Check(fmt.Errorf("a %v has %d vertices, and this cell has more", r.shape.cell, width))
		}
		r.checkContext(s, c)
	})
}
