package mesh

import "strconv"

// A CellType is a shape with a set of nodes. Its numeric value is not stable
// between releases; its name is.
type CellType uint8

// The linear cell types. [TypeOf] gives those of higher order.
const (
	Vertex CellType = iota
	Line
	Triangle
	Quad
	Tetra
	Hexahedron
	Wedge
	Pyramid
	Polygon
	Polyhedron
)

// maxOrder is the highest order of a cell type.
const maxOrder = 10

type cellInfo struct {
	shape        CellType
	order, nodes int
}

var (
	shapeNames = [...]string{
		"vertex", "line", "triangle", "quad", "tetra", "hexahedron", "wedge", "pyramid", "polygon", "polyhedron",
	}
	shapeDims = [...]int{0, 1, 2, 2, 3, 3, 3, 3, 2, 3}
	corners   = [...]int{1, 2, 3, 4, 4, 8, 6, 5, 0, 0}
	cellTypes = listCellTypes()
)

// listCellTypes lists the linear types, then for each shape and order the
// complete type and the one with nodes on its edges only, then the irregular types.
func listCellTypes() []cellInfo {
	var list []cellInfo
	for s := Vertex; s <= Polyhedron; s++ {
		list = append(list, cellInfo{s, 1, corners[s]})
	}
	for s := Line; s <= Pyramid; s++ {
		for p := 2; p <= maxOrder; p++ {
			complete, serendipity := completeNodes(s, p), corners[s]+len(edges[s])*(p-1)
			list = append(list, cellInfo{s, p, complete})
			if serendipity != complete {
				list = append(list, cellInfo{s, p, serendipity})
			}
		}
	}
	for _, t := range irregularTypes {
		list = append(list, cellInfo{t.shape, 2, corners[t.shape] + len(t.centres)})
	}
	return list
}

func completeNodes(shape CellType, order int) int {
	n := order + 1
	return [...]int{
		Vertex:     1,
		Line:       n,
		Triangle:   n * (n + 1) / 2,
		Quad:       n * n,
		Tetra:      n * (n + 1) * (n + 2) / 6,
		Hexahedron: n * n * n,
		Wedge:      n * n * (n + 1) / 2,
		Pyramid:    n * (n + 1) * (2*n + 1) / 6,
	}[shape]
}

// TypeOf returns the cell type with the given linear shape, order and number of nodes.
func TypeOf(shape CellType, order, nodes int) (CellType, bool) {
	for t, info := range cellTypes {
		if info == (cellInfo{shape, order, nodes}) {
			return CellType(t), true
		}
	}
	return 0, false
}

// Linear returns the linear type of the same shape. Its nodes come first in t.
func (t CellType) Linear() CellType { return cellTypes[t].shape }

// Order returns the polynomial degree along an edge.
func (t CellType) Order() int { return cellTypes[t].order }

// NumNodes returns the number of nodes, or 0 for polygons and polyhedra, where it varies.
func (t CellType) NumNodes() int { return cellTypes[t].nodes }

// Dimension returns the dimension of the shape.
func (t CellType) Dimension() int { return shapeDims[t.Linear()] }

// String returns meshio's name for the type, such as "triangle" or "tetra10".
func (t CellType) String() string {
	if t == t.Linear() {
		return shapeNames[t]
	}
	return shapeNames[t.Linear()] + strconv.Itoa(t.NumNodes())
}
