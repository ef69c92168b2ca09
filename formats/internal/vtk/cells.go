package vtk

import (
	"fmt"
	"slices"

	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/internal/codec/vtkcell"
)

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
	out, err := indexValues[T](a.r, e, n)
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
	var store mesh.FaceStore
	for c, t := range cells.Types {
		if t == vtkcell.Polyhedron {
			if cells.Faces[c], err = facesOf(&store, c); err != nil {
				return cells, r.at(a.parent, fmt.Errorf("cell %d: %w", c, err))
			}
		}
	}
	return cells, nil
}

// A faceReader puts the faces of polyhedron c into a store.
type faceReader func(store *mesh.FaceStore, c int) ([][]int32, error)

// faceStreams reads the layout in which each polyhedron has a stream of its own. They must be asked for in order.
func (a *cellArrays) faceStreams(n int) faceReader {
	stream, ends, start := readIndices[int32](a, "faces", anyCount), readIndices[int32](a, "faceoffsets", n), int32(0)
	var faces [][]int32
	return func(store *mesh.FaceStore, c int) ([][]int32, error) {
		own, err := vtkcell.Row(stream, []int32{start, ends[c]}, 0)
		if err != nil {
			return nil, err
		}
		start = ends[c]
		faces, err = vtkcell.SplitFaces(faces, own)
		return store.Copy(faces, nil), err
	}
}

// faceTables reads the layout of VTK 9.4, in which polyhedra refer to a table of faces. Face ^i is face i reversed.
func (a *cellArrays) faceTables(n int) faceReader {
	points, faceOffsets := readIndices[int32](a, "face_connectivity", anyCount), a.offsets("face_offsets", anyCount)
	numbers, cellOffsets := readIndices[int32](a, "polyhedron_to_faces", anyCount), a.offsets("polyhedron_offsets", n)
	var faces [][]int32
	return func(store *mesh.FaceStore, c int) ([][]int32, error) {
		own, err := vtkcell.Row(numbers, cellOffsets, c)
		faces = slices.Grow(faces[:0], len(own))[:len(own)]
		for k := 0; k < len(own) && err == nil; k++ {
			if faces[k], err = vtkcell.Row(points, faceOffsets, int(max(own[k], ^own[k]))); err == nil {
				err = a.r.spend(24 + 4*len(faces[k]))
			}
		}
		if err != nil {
			return nil, err
		}
		kept := store.Copy(faces, nil)
		for k, face := range kept {
			if own[k] < 0 {
				slices.Reverse(face)
			}
		}
		return kept, nil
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
			lists[i].Offsets = a.offsets("offsets", n)
			lists[i].Nodes = readIndices[int32](a, "connectivity", anyCount)
			if a.err != nil {
				return vtkcell.Cells{}, a.err
			}
		}
	}
	cells, err := lists.Cells()
	return cells, r.at(piece, err)
}
