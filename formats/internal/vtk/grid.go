package vtk

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/dvb/dvb/formats/internal/assemble"
	"github.com/dvb/dvb/formats/internal/hdfmesh"
	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/internal/codec/vtkcell"
)

// A shape is a piece without its fields.
type shape struct {
	points []float64
	cells  vtkcell.Cells
	// lattice numbers the points of a structured piece by their place in the whole grid.
	lattice []int64
}

// A shapeReader reads the shape of a piece of one kind of grid.
type shapeReader func(r *arrayReader, grid, piece *element) (shape, error)

// gridKinds holds the kinds of grid by the type of their files. That of an index of pieces has a P before it.
var gridKinds = map[string]struct {
	extension string
	shape     shapeReader
}{
	"UnstructuredGrid": {"vtu", listed((*arrayReader).cells)},
	"PolyData":         {"vtp", listed((*arrayReader).polyCells)},
	"ImageData":        {"vti", structured((*arrayReader).imagePoints)},
	"RectilinearGrid":  {"vtr", structured((*arrayReader).rectilinearPoints)},
	"StructuredGrid":   {"vts", structured((*arrayReader).curvedPoints)},
}

// readGrid reads a file of one of the gridKinds.
func (d *document) readGrid(ctx context.Context, kind string) (*mesh.Mesh, error) {
	r, err := newArrayReader(ctx, d)
	if err != nil {
		return nil, d.at(d.root, err)
	}
	grid := d.root.Child(kind)
	if grid == nil {
		return nil, d.at(d.root, fmt.Errorf("it has no <%s>", kind))
	}
	var pieces []*mesh.Mesh
	all := grid.All("Piece")
	for _, e := range all {
		s, err := gridKinds[kind].shape(r, grid, e)
		if err != nil {
			return nil, err
		}
		piece, err := r.piece(e, s, len(all) == 1)
		if err != nil {
			return nil, err
		}
		pieces = append(pieces, piece)
	}
	m, err := assemble.Partitions(pieces)
	if err != nil {
		return nil, err
	}
	globals, err := r.fields(grid, "FieldData", anyCount, nil)
	if err != nil {
		return nil, err
	}
	m.GlobalFields, m.Notes = append(globals, m.GlobalFields...), append(r.notes, m.Notes...)
	m.Format = gridKinds[kind].extension + " " + d.root.Attribute("version")
	return m, nil
}

// listed returns the reader for pieces that list their points, given how it finds their cells.
func listed(cells func(r *arrayReader, piece *element) (vtkcell.Cells, error)) shapeReader {
	return func(r *arrayReader, _, piece *element) (s shape, err error) {
		n, err := count(piece, "NumberOfPoints", 0)
		if err != nil {
			return s, r.at(piece, err)
		}
		if s.points, err = r.points(piece, n); err != nil {
			return s, err
		}
		s.cells, err = cells(r, piece)
		return s, err
	}
}

func (r *arrayReader) piece(e *element, s shape, isAlone bool) (m *mesh.Mesh, err error) {
	m = &mesh.Mesh{Points: s.points}
	// Masks become groups at once, where nothing will number their rows anew.
	var groups *[]mesh.Group
	if isAlone && s.cells.StayWhole() {
		groups = &m.Groups
	}
	if m.PointFields, err = r.fields(e, "PointData", m.NumPoints(), groups); err != nil {
		return nil, err
	}
	if m.CellFields, err = r.fields(e, "CellData", len(s.cells.Types), groups); err != nil {
		return nil, err
	}
	if m.GlobalFields, err = r.fields(e, "FieldData", anyCount, nil); err != nil {
		return nil, err
	}
	vtkcell.SetLattice(m, s.lattice)
	order := vtkcell.Order{OldHexahedra: before(r.root.Attribute("version"), 2, 1)}
	return m, r.at(e, vtkcell.Decode(m, s.cells, order))
}

func (r *arrayReader) points(piece *element, n int) ([]float64, error) {
	e := piece.Child("Points").Child("DataArray")
	if e == nil {
		if n == 0 {
			return nil, nil
		}
		return nil, r.at(piece, errors.New("it has no array of points"))
	}
	surplus := r.surplus
	f, err := r.field(e, n)
	switch {
	case err != nil:
		return nil, err
	case f.Components == 3:
		return assemble.Reals(f), nil
	case f.Components > 3:
		return nil, r.at(e, fmt.Errorf("points have %d coordinates", f.Components))
	case r.surplus > surplus && n > 0: // The values may well be three to a point.
		return nil, r.at(e, fmt.Errorf("it holds more than %d points with NumberOfComponents %d", n, f.Components))
	}
	return hdfmesh.Pad(assemble.Reals(f), f.Components), nil
}

// fields reads the arrays in each of parent's sections with the given name.
// Unless groups is nil, it gets those that [vtkcell.AsPending] takes.
func (r *arrayReader) fields(parent *element, name string, tuples int, groups *[]mesh.Group,
) (all []mesh.Field, err error) {
	for _, section := range parent.All(name) {
		var fields []mesh.Field
		for _, array := range slices.Concat(section.All("DataArray"), section.All("Array")) {
			if name != "FieldData" && r.skips(section, array.Attribute("Name")) {
				continue
			}
			if array.Attribute("type") == "String" {
				r.note(textNote(array.Attribute("Name")))
				continue
			}
			f, err := r.field(array, tuples)
			if err != nil {
				return nil, err
			}
			if g, ok := vtkcell.AsPending(f, name == "CellData"); ok && groups != nil {
				*groups = append(*groups, g)
			} else {
				fields = append(fields, f)
			}
		}
		vtkcell.Assign(fields, section.Attribute)
		all = append(all, fields...)
	}
	return all, nil
}

// skips reports whether an array of a section is an unwanted field, and no part of the mesh.
func (r *arrayReader) skips(section *element, name string) bool {
	hasRole := func(role string) bool { return section.Attribute(role) == name }
	return !vtkcell.MayShape(name) && !slices.ContainsFunc(vtkcell.ShapingRoles, hasRole) && r.unwanted.Has(name)
}

func textNote(name string) string { return fmt.Sprintf("array %q holds text, and is left out", name) }
