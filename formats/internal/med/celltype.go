package med

import "github.com/dvb/dvb/formats/mesh"

// A cellType is one of MED's geometries. Its solids are mirror images of the mesh's.
type cellType struct {
	name string
	cell mesh.CellType
	// to gives cell[to[k]] = med[k]. It is nil where the orders agree.
	to []int
}

var (
	tetra   = []int{0, 2, 1, 3, 6, 5, 4, 7, 8, 9}
	pyramid = []int{0, 3, 2, 1, 4, 6, 10, 8, 5, 7, 12, 11, 9}
	wedge   = []int{0, 2, 1, 3, 5, 4, 7, 9, 6, 13, 14, 12, 8, 11, 10, 16, 17, 15}
	brick   = []int{0, 3, 2, 1, 4, 7, 6, 5, 9, 13, 11, 8, 17, 19, 18, 16, 10, 15, 14, 12, 20, 22, 24, 23, 21, 25, 26}
)

// cellTypes are in the order in which cells are read. The types of each shape share their leading nodes.
var cellTypes = []cellType{
	{"PO1", mesh.Vertex, nil},
	{"SE2", mesh.Line, nil}, curved("SE3", mesh.Line, 2, 3, nil), curved("SE4", mesh.Line, 3, 4, nil),
	{"TR3", mesh.Triangle, nil}, {"QU4", mesh.Quad, nil},
	curved("TR6", mesh.Triangle, 2, 6, nil), curved("TR7", mesh.Triangle, 2, 7, nil),
	curved("QU8", mesh.Quad, 2, 8, nil), curved("QU9", mesh.Quad, 2, 9, nil),
	{"POG", mesh.Polygon, nil}, {quadraticPolygon, mesh.Polygon, nil},
	{"TE4", mesh.Tetra, tetra}, {"PY5", mesh.Pyramid, pyramid}, {"PE6", mesh.Wedge, wedge}, {"HE8", mesh.Hexahedron, brick},
	curved("T10", mesh.Tetra, 2, 10, tetra), {hexagonalPrism, mesh.Polyhedron, nil}, curved("P13", mesh.Pyramid, 2, 13, pyramid),
	curved("P15", mesh.Wedge, 2, 15, wedge), curved("P18", mesh.Wedge, 2, 18, wedge),
	curved("H20", mesh.Hexahedron, 2, 20, brick), curved("H27", mesh.Hexahedron, 2, 27, brick),
	{"POE", mesh.Polyhedron, nil},
}

const (
	quadraticPolygon = "PO2"
	hexagonalPrism   = "O12"
)

func curved(name string, shape mesh.CellType, order, nodes int, to []int) cellType {
	cell, _ := mesh.TypeOf(shape, order, nodes)
	return cellType{name, cell, to}
}

// place returns the position in a cell of MED's node k.
func (t cellType) place(k int) int {
	if t.to == nil {
		return k
	}
	return t.to[k]
}
