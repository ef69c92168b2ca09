package vtk

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/dvb/dvb/formats/internal/assemble"
	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/internal/codec/vtkcell"
)

// readGrid reads a .vtu or .vtp file.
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
	for _, e := range grid.All("Piece") {
		piece, err := r.piece(e, kind == "PolyData")
		if err != nil {
			return nil, err
		}
		pieces = append(pieces, piece)
	}
	m, err := join(pieces)
	if err != nil {
		return nil, err
	}
	globals, err := r.fields(grid.Child("FieldData"), anyCount, &m.Notes)
	m.GlobalFields, m.Format = append(globals, m.GlobalFields...), "vtu "+d.root.Attribute("version")
	if kind == "PolyData" {
		m.Format = "vtp " + d.root.Attribute("version")
	}
	return m, err
}

func (r *arrayReader) piece(e *element, polyData bool) (*mesh.Mesh, error) {
	m := &mesh.Mesh{}
	points, err := count(e, "NumberOfPoints", 0)
	if err != nil {
		return nil, r.at(e, err)
	}
	if m.Points, err = r.points(e, points); err != nil {
		return nil, err
	}
	read := r.cells
	if polyData {
		read = r.polyCells
	}
	cells, err := read(e)
	if err != nil {
		return nil, err
	}
	if m.PointFields, err = r.fields(e.Child("PointData"), points, &m.Notes); err != nil {
		return nil, err
	}
	if m.CellFields, err = r.fields(e.Child("CellData"), len(cells.Types), &m.Notes); err != nil {
		return nil, err
	}
	if m.GlobalFields, err = r.fields(e.Child("FieldData"), anyCount, &m.Notes); err != nil {
		return nil, err
	}
	return m, r.at(e, vtkcell.Decode(m, cells, vtkcell.Order{OldHexahedra: before(r.root.Attribute("version"), 2, 1)}))
}

func (r *arrayReader) points(piece *element, n int) ([]float64, error) {
	e := piece.Child("Points").Child("DataArray")
	if e == nil {
		if n == 0 {
			return nil, nil
		}
		return nil, r.at(piece, errors.New("it has no array of points"))
	}
	f, err := r.field(e, n)
	if err != nil || f.Components == 3 {
		return assemble.Reals(f), err
	}
	if f.Components > 3 {
		return nil, r.at(e, fmt.Errorf("points have %d coordinates", f.Components))
	}
	points := make([]float64, 3*n)
	for i := range n {
		for j := range f.Components {
			points[3*i+j] = f.At(i, j)
		}
	}
	return points, nil
}

// fields reads the arrays in e, which may be nil.
func (r *arrayReader) fields(e *element, tuples int, notes *[]string) ([]mesh.Field, error) {
	var fields []mesh.Field
	for _, array := range slices.Concat(e.All("DataArray"), e.All("Array")) {
		if array.Attribute("type") == "String" {
			*notes = append(*notes, textNote(array.Attribute("Name")))
			continue
		}
		f, err := r.field(array, tuples)
		if err != nil {
			return nil, err
		}
		fields = append(fields, f)
	}
	return fields, nil
}

func textNote(name string) string { return fmt.Sprintf("array %q holds text, and is left out", name) }

// A cellArrays reads the named arrays of an element such as Cells. It keeps its earliest error.
type cellArrays struct {
	r             *arrayReader
	piece, parent *element
	err           error
}

func (a *cellArrays) find(name string) *element {
	for _, e := range a.parent.All("DataArray") {
		if e.Attribute("Name") == name {
			return e
		}
	}
	return nil
}

func readIndices[T int32 | uint8](a *cellArrays, name string, n int) []T {
	e := a.find(name)
	if a.err == nil && e == nil {
		a.err = a.r.at(a.piece, fmt.Errorf("its cells have no array %q", name))
	}
	if a.err != nil {
		return nil
	}
	f, err := a.r.values(e, n)
	var out []T
	if err == nil {
		out, err = indices[T](f)
	}
	a.err = a.r.at(e, err)
	return out
}

// offsets reads where each of n rows ends, and puts a 0 before.
func (a *cellArrays) offsets(name string, n int) []int32 {
	return append([]int32{0}, readIndices[int32](a, name, n)...)
}

func (r *arrayReader) cells(piece *element) (vtkcell.Cells, error) {
	n, err := count(piece, "NumberOfCells", 0)
	if err != nil || n == 0 {
		return vtkcell.Cells{}, r.at(piece, err)
	}
	a := &cellArrays{r: r, piece: piece, parent: piece.Child("Cells")}
	cells := vtkcell.Cells{
		Types:   readIndices[uint8](a, "types", n),
		Offsets: a.offsets("offsets", n),
		Nodes:   readIndices[int32](a, "connectivity", anyCount),
	}
	if a.err != nil || !slices.Contains(cells.Types, vtkcell.Polyhedron) {
		return cells, a.err
	}
	faces := a.faceStreams
	if a.find("polyhedron_to_faces") != nil {
		faces = a.faceTables
	}
	facesOf := faces(n)
	if a.err != nil {
		return cells, a.err
	}
	cells.Faces = map[int][][]int32{}
	for c, t := range cells.Types {
		if t == vtkcell.Polyhedron {
			if cells.Faces[c], err = facesOf(c); err != nil {
				return cells, r.at(a.parent, fmt.Errorf("cell %d: %w", c, err))
			}
		}
	}
	return cells, nil
}

// faceStreams reads the layout in which each polyhedron has a stream of its own. They must be asked for in order.
func (a *cellArrays) faceStreams(n int) func(c int) ([][]int32, error) {
	stream, ends, start := readIndices[int32](a, "faces", anyCount), readIndices[int32](a, "faceoffsets", n), int32(0)
	return func(c int) ([][]int32, error) {
		own, err := vtkcell.Row(stream, []int32{start, ends[c]}, 0)
		if err != nil {
			return nil, err
		}
		start = ends[c]
		return vtkcell.SplitFaces(own)
	}
}

// faceTables reads the layout of VTK 9.4, in which polyhedra refer to a table of faces. Face ^i is face i reversed.
func (a *cellArrays) faceTables(n int) func(c int) ([][]int32, error) {
	points, faceOffsets := readIndices[int32](a, "face_connectivity", anyCount), a.offsets("face_offsets", anyCount)
	numbers, cellOffsets := readIndices[int32](a, "polyhedron_to_faces", anyCount), a.offsets("polyhedron_offsets", n)
	return func(c int) ([][]int32, error) {
		own, err := vtkcell.Row(numbers, cellOffsets, c)
		faces := make([][]int32, len(own))
		for k := 0; k < len(own) && err == nil; k++ {
			if faces[k], err = vtkcell.Row(points, faceOffsets, int(max(own[k], ^own[k]))); err == nil {
				err = a.r.spend(24 + 4*len(faces[k]))
			}
			if own[k] < 0 {
				faces[k] = slices.Clone(faces[k])
				slices.Reverse(faces[k])
			}
		}
		return faces, err
	}
}

func (r *arrayReader) polyCells(piece *element) (vtkcell.Cells, error) {
	var lists vtkcell.PolyData
	for i, kind := range vtkcell.PolySections {
		n, err := count(piece, "NumberOf"+kind.XML, 0)
		if err != nil {
			return vtkcell.Cells{}, r.at(piece, err)
		}
		if n > 0 {
			a := &cellArrays{r: r, piece: piece, parent: piece.Child(kind.XML)}
			lists[i] = vtkcell.Cells{Offsets: a.offsets("offsets", n), Nodes: readIndices[int32](a, "connectivity", anyCount)}
			if a.err != nil {
				return vtkcell.Cells{}, a.err
			}
		}
	}
	cells, err := lists.Cells()
	return cells, r.at(piece, err)
}
