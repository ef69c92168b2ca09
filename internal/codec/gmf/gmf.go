// Package gmf holds what the reader and the writer of Medit's files, the Gamma Mesh Format, must agree on.
package gmf

import (
	"math"
	"slices"
	"strconv"

	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/internal/codec/deck"
)

// A Keyword opens a section. A text file has its name, and a binary one its code.
type Keyword struct {
	Name string
	Code int
}

// The keywords that stand alone.
var (
	Dimension     = Keyword{"Dimension", 3}
	Vertices      = Keyword{"Vertices", 4}
	End           = Keyword{"End", 54}
	SolAtVertices = Keyword{"SolAtVertices", 62}
)

// A Section lists the cells of one type, each with its reference.
type Section struct {
	Keyword
	Type mesh.CellType
	// To is the usual order of the nodes: cell[To[k]] is node k. Above order 1 the section Ordering may give another.
	To       []int
	Ordering Keyword
	// Sol gives values to the cells of this shape.
	Sol Keyword
}

// Sections has each shape at the orders 1 to 4.
var Sections = listSections()

func listSections() (sections []Section) {
	for _, s := range []struct {
		shape            mesh.CellType
		name, family     string
		codes, orderings [4]int
		sol              int
		between          string
	}{
		{mesh.Line, "Edges", "P", [4]int{5, 25, 92, 93}, [4]int{141, 127, 128, 142}, 63, "01"},
		{mesh.Triangle, "Triangles", "P", [4]int{6, 24, 90, 91}, [4]int{143, 129, 130, 144}, 64, "01 12 20"},
		{mesh.Quad, "Quadrilaterals", "Q", [4]int{7, 27, 88, 89}, [4]int{145, 131, 132, 146}, 65, "01 12 23 30 0123"},
		{mesh.Tetra, "Tetrahedra", "P", [4]int{8, 30, 96, 97}, [4]int{147, 133, 134, 148}, 66, "01 12 20 03 13 23"},
		{mesh.Pyramid, "Pyramids", "P", [4]int{49, 87, 100, 101}, [4]int{149, 135, 136, 150}, 26,
			"01 12 23 30 04 14 24 34 0123"},
		{mesh.Wedge, "Prisms", "P", [4]int{9, 86, 102, 103}, [4]int{151, 137, 138, 152}, 67,
			"01 12 20 34 45 53 03 14 25 0134 1245 0235"},
		{mesh.Hexahedron, "Hexahedra", "Q", [4]int{10, 33, 98, 99}, [4]int{153, 139, 140, 154}, 68,
			"01 12 23 30 45 56 67 74 04 15 26 37 0123 4567 0145 1256 2367 0347 01234567"},
	} {
		for i, code := range s.codes {
			name := s.name + s.family + strconv.Itoa(i+1)
			section := Section{
				Keyword: Keyword{name, code}, Type: complete(s.shape, i+1),
				Ordering: Keyword{name + "Ordering", s.orderings[i]}, Sol: Keyword{"SolAt" + s.name, s.sol},
			}
			for k := range section.Type.NumNodes() {
				section.To = append(section.To, k)
			}
			switch i + 1 {
			case 1:
				section.Name = s.name
			case 2:
				_, section.To = deck.Order(s.shape, s.between)
			}
			sections = append(sections, section)
		}
	}
	return sections
}

// complete returns the type with a full lattice of nodes.
func complete(shape mesh.CellType, order int) mesh.CellType {
	nodes := 0
	for layer := range order + 1 {
		full, less := order+1, order+1-layer
		nodes += [...]int{
			mesh.Line: 1, mesh.Triangle: less, mesh.Quad: full, mesh.Tetra: less * (less + 1) / 2,
			mesh.Pyramid: less * less, mesh.Wedge: full * (full + 1) / 2, mesh.Hexahedron: full * full,
		}[shape]
	}
	t, _ := mesh.TypeOf(shape, order, nodes)
	return t
}

// Places returns the line of an Ordering section for each node of t. It is the node's place on the lattice:
// barycentric across a triangle or a tetrahedron, and otherwise a count of steps along each axis.
func Places(t mesh.CellType) (places [][]int64) {
	p := float64(t.Order())
	for x := range slices.Chunk(t.ReferenceNodes(), 3) {
		u, v, w := x[0], x[1], x[2]
		var place []int64
		for _, coordinate := range [...][]float64{
			mesh.Line: {u}, mesh.Triangle: {1 - u - v, u, v}, mesh.Quad: {u, v}, mesh.Tetra: {1 - u - v - w, u, v, w},
			mesh.Pyramid: {u - w/2, v - w/2, w}, mesh.Wedge: {1 - u - v, u, v, w}, mesh.Hexahedron: {u, v, w},
		}[t.Linear()] {
			place = append(place, int64(math.Round(p*coordinate)))
		}
		places = append(places, place)
	}
	return places
}

// A List marks some vertices or cells, for a remesher. It stands for the group of its name.
type List struct {
	Keyword
	// Of is the shape of its members, or [mesh.Vertex] for points.
	Of mesh.CellType
}

// Lists has them all.
var Lists = []List{
	{Keyword{"Corners", 13}, mesh.Vertex},
	{Keyword{"RequiredVertices", 15}, mesh.Vertex},
	{Keyword{"Ridges", 14}, mesh.Line},
	{Keyword{"RequiredEdges", 16}, mesh.Line},
	{Keyword{"RequiredTriangles", 17}, mesh.Triangle},
	{Keyword{"RequiredQuadrilaterals", 18}, mesh.Quad},
}

// The kinds of value in a solution.
const (
	Scalar = iota + 1
	Vector
	Symmetric
	Matrix
)

// Width returns the number of components of a kind of value in a space of dimension d.
func Width(kind, d int) int {
	return [...]int{Scalar: 1, Vector: d, Symmetric: d * (d + 1) / 2, Matrix: d * d}[kind]
}

// SymmetricLabels names the components of a symmetric matrix. A plane one has the leading three.
var SymmetricLabels = []string{"xx", "xy", "yy", "xz", "yz", "zz"}

// The format has no names, so a text file has them in comments after its end, where no other reader looks.
const (
	// GroupComment is followed by a dimension, a reference, and the tag and name of a group that holds it.
	GroupComment = "# group"
	// FieldComment is followed by "point" or "cell", and the number of components and the name of the next field.
	FieldComment = "# field"
)
