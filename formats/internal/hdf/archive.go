package hdf

import (
	"errors"
	"math/bits"
	"slices"

	"github.com/dvb/dvb/formats/archive"
	"github.com/dvb/dvb/formats/internal/archived"
	"github.com/dvb/dvb/formats/internal/assemble"
	"github.com/dvb/dvb/formats/internal/source"
	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/internal/codec/hdf5"
)

var simplexTypes = [...]mesh.CellType{mesh.Vertex, mesh.Line, mesh.Triangle, mesh.Tetra}

// readArchive returns an archive's source mesh, or else its complex as a mesh.
func readArchive(path string, root hdf5.Node) (*mesh.Mesh, error) {
	notes, err := archived.Check(root)
	if err != nil {
		return nil, err
	}
	if stored := root.Child("mesh"); stored.Exists() {
		m, err := archived.Mesh(stored)
		if err == nil {
			m.Notes = notes
		}
		return m, err
	} else if !root.Child("points").Exists() {
		return nil, source.Unsupportedf(
			"the archive holds an abstract complex, which has no /points and so makes no mesh")
	}
	a, err := archive.Read(path)
	if err != nil {
		return nil, errors.Unwrap(err) // The caller names the file.
	}
	return complexMesh(a), nil
}

// complexMesh makes a cell of each simplex up to dimension 3 that is a face of no other such simplex.
func complexMesh(a *archive.Archive) *mesh.Mesh {
	m := &mesh.Mesh{Points: a.Points, Format: archived.FormatName, Notes: a.Notes}
	levels := make([][]int32, len(simplexTypes))
	copy(levels, a.Simplices)
	levels[0] = assemble.Range(0, a.Vertices)
	if len(a.Simplices) > len(levels) {
		assemble.Notef(m, "the complex has dimension %d; the mesh holds its listed simplices up to dimension 3",
			len(a.Simplices)-1)
	}
	for k := len(levels) - 1; k >= 0; k-- {
		if len(levels[k]) == 0 {
			continue
		}
		covered, row := facesOf(m, k), 0
		for simplex := range slices.Chunk(levels[k], k+1) {
			if !covered[vertexSet(simplex, 1<<(k+1)-1)] {
				m.AddCell(simplexTypes[k], simplex...)
			}
			if k > 0 && k == len(a.Simplices)-1 && a.Orientation != nil && a.Orientation[row] < 0 {
				slices.Reverse(m.Cell(row)[k-1:])
			}
			row++
		}
	}
	return m
}

// facesOf returns the k-faces of the cells of m, which are simplices.
func facesOf(m *mesh.Mesh, k int) map[[4]int32]bool {
	faces := map[[4]int32]bool{}
	for c := range m.Types {
		for subset := range uint(1) << len(m.Cell(c)) {
			if bits.OnesCount(subset) == k+1 {
				faces[vertexSet(m.Cell(c), subset)] = true
			}
		}
	}
	return faces
}

// vertexSet sorts the vertices that the bits of subset select.
func vertexSet(simplex []int32, subset uint) [4]int32 {
	set := [4]int32{-1, -1, -1, -1}
	for i, v := range simplex {
		if subset>>i&1 == 1 {
			set[i] = v
		}
	}
	slices.Sort(set[:])
	return set
}
