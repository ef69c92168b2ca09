// Package archive reads dvb's HDF5 archive into plain arrays.
package archive

import (
	"github.com/dvb/dvb/formats/internal/archived"
	"github.com/dvb/dvb/formats/mesh"
)

// Format is the version of the archive that this release writes.
const Format = archived.Format

// An Archive is a complex, with whatever else the file holds. Absent parts are nil.
type Archive struct {
	// Vertices is the number of vertices, and Points has three coordinates for each.
	Vertices int
	Points   []float64
	// Simplices[k] holds rows of k+1 vertex indices in local order, for k ≥ 1.
	Simplices [][]int32
	// Orientation is ±1 for each row of the highest level: the sign of its local order.
	Orientation []int8

	// Transport has shape (n1, r, r). Row e, with Simplices[1] row e = [i, j], is U_ij.
	Transport *Array
	// Frames has shape (n0, N, r): a basis of each fibre, as columns in N-space.
	Frames *Array
	// Cochains are in order of name.
	Cochains []Cochain

	// Mesh is the mesh that the complex was made from. Node gives each vertex's
	// point in it, and Cell the cell of each row of the highest level.
	Mesh *mesh.Mesh
	Node []int32
	Cell []int32
	// Glued, if not nil, lists the sides of Mesh that are glued. The arrays above are then those of the unglued
	// complex, with equal values on the simplices that are one.
	Glued []mesh.Link

	// Notes tells what the reader passed over.
	Notes []string
}

// An Array is row-major, with its values in Real or, when that is not nil, in Complex.
type Array struct {
	Shape   []int
	Real    []float64
	Complex []complex128
}

// A Cochain has a value for each row of Simplices[Degree], or for each vertex.
type Cochain struct {
	Name   string
	Degree int
	// Kind is "scalar", "vector" or "hom", with shape (n), (n, r) or (n, r, r).
	Kind string
	Array
}
