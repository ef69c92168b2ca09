// Package medcell lists MED's types of cell, for its reader and its writer.
package medcell

import "github.com/dvb/dvb/formats/mesh"

// A Type is one of MED's geometries. Its solids are mirror images of the mesh's.
type Type struct {
	// Name is that of its HDF5 group, and Geometry its number in the attribute GEO.
	Name     string
	Geometry int32
	Cell     mesh.CellType
	// to gives cell[to[k]] = med[k]. It is nil where the orders agree.
	to []int
}

// The names of the types that are read as another.
const (
	QuadraticPolygon = "PO2"
	HexagonalPrism   = "O12"
)

// The types of each shape share their leading nodes.
var (
	tetra   = []int{0, 2, 1, 3, 6, 5, 4, 7, 8, 9}
	pyramid = []int{0, 3, 2, 1, 4, 6, 10, 8, 5, 7, 12, 11, 9}
	wedge   = []int{0, 2, 1, 3, 5, 4, 7, 9, 6, 13, 14, 12, 8, 11, 10, 16, 17, 15}
	brick   = []int{0, 3, 2, 1, 4, 7, 6, 5, 9, 13, 11, 8, 17, 19, 18, 16, 10, 15, 14, 12, 20, 22, 24, 23, 21, 25, 26}
)

// Types are in the order in which cells are read.
var Types = []Type{
	{"PO1", 1, mesh.Vertex, nil},
	{"SE2", 102, mesh.Line, nil},
	{"SE3", 103, curved(mesh.Line, 2, 3), nil},
	{"SE4", 104, curved(mesh.Line, 3, 4), nil},
	{"TR3", 203, mesh.Triangle, nil},
	{"QU4", 204, mesh.Quad, nil},
	{"TR6", 206, curved(mesh.Triangle, 2, 6), nil},
	{"TR7", 207, curved(mesh.Triangle, 2, 7), nil},
	{"QU8", 208, curved(mesh.Quad, 2, 8), nil},
	{"QU9", 209, curved(mesh.Quad, 2, 9), nil},
	{"POG", 400, mesh.Polygon, nil},
	{QuadraticPolygon, 420, mesh.Polygon, nil},
	{"TE4", 304, mesh.Tetra, tetra},
	{"PY5", 305, mesh.Pyramid, pyramid},
	{"PE6", 306, mesh.Wedge, wedge},
	{"HE8", 308, mesh.Hexahedron, brick},
	{"T10", 310, curved(mesh.Tetra, 2, 10), tetra},
	{HexagonalPrism, 312, mesh.Polyhedron, nil},
	{"P13", 313, curved(mesh.Pyramid, 2, 13), pyramid},
	{"P15", 315, curved(mesh.Wedge, 2, 15), wedge},
	{"P18", 318, curved(mesh.Wedge, 2, 18), wedge},
	{"H20", 320, curved(mesh.Hexahedron, 2, 20), brick},
	{"H27", 327, curved(mesh.Hexahedron, 2, 27), brick},
	{"POE", 500, mesh.Polyhedron, nil},
}

func curved(shape mesh.CellType, order, nodes int) mesh.CellType {
	cell, _ := mesh.TypeOf(shape, order, nodes)
	return cell
}

// Place returns the position in a cell of MED's node k.
func (t Type) Place(k int) int {
	if t.to == nil {
		return k
	}
	return t.to[k]
}
