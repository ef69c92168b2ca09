package edit

import (
	"math"
	"math/bits"
	"slices"

	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/formats/mesh/element"
	"github.com/dvb/dvb/internal/linalg/split"
	"github.com/dvb/dvb/internal/linalg/vec"
)

// A pattern tells which cells take the place of one, and where in it their nodes lie.
type pattern struct {
	sites    []site
	children []child
}

// A child is a new cell. Its nodes are positions among the sites of its pattern.
type child struct {
	kind  mesh.CellType
	nodes []int
}

// A site is a place in a cell, as a weighted mean of the cell's nodes.
type site struct {
	// nodes has the weights of the cell's own shape functions, which give the position and the fields there.
	nodes []term
	// corners has those of the linear ones. On a shared edge or face, every cell gives a place the same.
	corners []term
	// inner tells that the place lies inside a solid, where no other cell has it.
	inner bool
}

// A term is a node of a cell, by its position there, with a weight that is not 0.
type term struct {
	node   int
	weight float64
}

// siteAt returns the site of a reference point of a cell.
func siteAt(b *element.Basis, xi vec.Point) site {
	shape := b.Type.Linear()
	s := site{nodes: termsAt(b, xi), corners: termsAt(element.Of(shape), xi)}
	s.inner = b.Dim == 3 && len(s.corners) == shape.NumNodes()
	return s
}

func termsAt(basis *element.Basis, xi vec.Point) (terms []term) {
	if node := slices.IndexFunc(basis.Nodes, near(xi)); node >= 0 {
		return []term{{node, 1}}
	}
	for node, shape := range basis.Eval(nil, xi, 0) {
		// Most weights are short binary fractions, which rounding here makes exact.
		weight := shape.Value
		if exact := math.Round(weight*1024) / 1024; math.Abs(weight-exact) < 1e-12 {
			weight = exact
		}
		if weight != 0 {
			terms = append(terms, term{node, weight})
		}
	}
	return terms
}

func near(xi vec.Point) func(vec.Point) bool {
	return func(other vec.Point) bool { return vec.Distance(xi, other) < 1e-9 }
}

// meanOf returns the site at the mean of some nodes of a cell.
func meanOf(nodes ...int) (s site) {
	for _, node := range nodes {
		s.nodes = append(s.nodes, term{node, 1 / float64(len(nodes))})
	}
	s.corners = s.nodes
	return s
}

// patternOf returns the pattern that cuts a cell of type t into parts. kind gives the type of a part of each shape.
func patternOf(
	spacing element.Spacing, t mesh.CellType, parts []split.Part, kind func(shape mesh.CellType) mesh.CellType,
) *pattern {
	p, basis := new(pattern), spacing.Of(t)
	var places []vec.Point
	for _, part := range parts {
		c := child{kind: kind(part.Shape)}
		for _, eta := range spacing.Of(c.kind).Nodes {
			var xi vec.Point
			for _, corner := range termsAt(element.Of(part.Shape), eta) {
				xi = vec.AddScaled(xi, corner.weight, meanOfBits(part.Corners[corner.node], basis.Nodes))
			}
			i := slices.IndexFunc(places, near(xi))
			if i < 0 {
				i, places, p.sites = len(places), append(places, xi), append(p.sites, siteAt(basis, xi))
			}
			c.nodes = append(c.nodes, i)
		}
		p.children = append(p.children, c)
	}
	return p
}

// meanOfBits returns the mean of the points whose bits are set in a mask.
func meanOfBits(mask int, points []vec.Point) (mean vec.Point) {
	weight := 1 / float64(bits.OnesCount(uint(mask)))
	for ; mask != 0; mask &= mask - 1 {
		mean = vec.AddScaled(mean, weight, points[bits.TrailingZeros(uint(mask))])
	}
	return mean
}

// ofOrder returns the type of a shape that has nodes of an order on its edges, and with complete also within.
func ofOrder(shape mesh.CellType, order int, complete bool) mesh.CellType {
	if complete || shape == mesh.Vertex {
		return element.Complete(shape, order).Type
	}
	edges := [...]int{
		mesh.Line: 1, mesh.Triangle: 3, mesh.Quad: 4,
		mesh.Tetra: 6, mesh.Hexahedron: 12, mesh.Wedge: 9, mesh.Pyramid: 8,
	}
	t, _ := mesh.TypeOf(shape, order, shape.NumNodes()+edges[shape]*(order-1))
	return t
}

// like returns the types for the parts of a cell of type t: its own for its shape, and one of its order for another.
func like(t mesh.CellType) func(shape mesh.CellType) mesh.CellType {
	return func(shape mesh.CellType) mesh.CellType {
		if shape == t.Linear() {
			return t
		}
		return ofOrder(shape, t.Order(), t == ofOrder(t.Linear(), t.Order(), true))
	}
}

func placeOf(m *mesh.Mesh, p int32) vec.Point { return vec.Point(m.Points[3*int(p):]) }
