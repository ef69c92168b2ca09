// Package sids holds what the reader and the writer of CGNS must agree on: the types
// of element in its Standard Interface Data Structures, and the order of their nodes.
package sids

import (
	"slices"

	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/internal/codec/facet"
	"github.com/dvb/dvb/internal/linalg/vec"
)

// The types of section whose elements differ in their number of nodes.
const (
	Mixed = 20
	NGon  = 22
	NFace = 23
)

type element struct {
	shape        mesh.CellType
	order, nodes int
}

// elements has each type by its number.
var elements = map[int]element{
	2: {mesh.Vertex, 1, 1},
	3: {mesh.Line, 1, 2}, 4: {mesh.Line, 2, 3}, 24: {mesh.Line, 3, 4}, 40: {mesh.Line, 4, 5},
	5: {mesh.Triangle, 1, 3}, 6: {mesh.Triangle, 2, 6}, 25: {mesh.Triangle, 3, 9}, 26: {mesh.Triangle, 3, 10},
	41: {mesh.Triangle, 4, 12}, 42: {mesh.Triangle, 4, 15},
	7: {mesh.Quad, 1, 4}, 8: {mesh.Quad, 2, 8}, 9: {mesh.Quad, 2, 9}, 27: {mesh.Quad, 3, 12}, 28: {mesh.Quad, 3, 16},
	43: {mesh.Quad, 4, 16}, 44: {mesh.Quad, 4, 25},
	10: {mesh.Tetra, 1, 4}, 11: {mesh.Tetra, 2, 10}, 29: {mesh.Tetra, 3, 16}, 30: {mesh.Tetra, 3, 20},
	45: {mesh.Tetra, 4, 22}, 46: {mesh.Tetra, 4, 34}, 47: {mesh.Tetra, 4, 35},
	12: {mesh.Pyramid, 1, 5}, 21: {mesh.Pyramid, 2, 13}, 13: {mesh.Pyramid, 2, 14},
	31: {mesh.Pyramid, 3, 21}, 32: {mesh.Pyramid, 3, 29}, 33: {mesh.Pyramid, 3, 30},
	48: {mesh.Pyramid, 4, 29}, 49: {mesh.Pyramid, 4, 50}, 50: {mesh.Pyramid, 4, 55},
	14: {mesh.Wedge, 1, 6}, 15: {mesh.Wedge, 2, 15}, 16: {mesh.Wedge, 2, 18},
	34: {mesh.Wedge, 3, 24}, 35: {mesh.Wedge, 3, 38}, 36: {mesh.Wedge, 3, 40},
	51: {mesh.Wedge, 4, 33}, 52: {mesh.Wedge, 4, 66}, 53: {mesh.Wedge, 4, 75},
	17: {mesh.Hexahedron, 1, 8}, 18: {mesh.Hexahedron, 2, 20}, 19: {mesh.Hexahedron, 2, 27},
	37: {mesh.Hexahedron, 3, 32}, 38: {mesh.Hexahedron, 3, 56}, 39: {mesh.Hexahedron, 3, 64},
	54: {mesh.Hexahedron, 4, 44}, 55: {mesh.Hexahedron, 4, 98}, 56: {mesh.Hexahedron, 4, 125},
}

// edges and faces list those of each shape by their corners, in the order in which their nodes come.
var (
	edges = map[mesh.CellType][][2]int{
		mesh.Line:     {{0, 1}},
		mesh.Triangle: {{0, 1}, {1, 2}, {2, 0}},
		mesh.Quad:     {{0, 1}, {1, 2}, {2, 3}, {3, 0}},
		mesh.Tetra:    {{0, 1}, {1, 2}, {2, 0}, {0, 3}, {1, 3}, {2, 3}},
		mesh.Pyramid:  {{0, 1}, {1, 2}, {2, 3}, {3, 0}, {0, 4}, {1, 4}, {2, 4}, {3, 4}},
		mesh.Wedge:    {{0, 1}, {1, 2}, {2, 0}, {0, 3}, {1, 4}, {2, 5}, {3, 4}, {4, 5}, {5, 3}},
		mesh.Hexahedron: {
			{0, 1}, {1, 2}, {2, 3}, {3, 0}, {0, 4}, {1, 5}, {2, 6}, {3, 7}, {4, 5}, {5, 6}, {6, 7}, {7, 4},
		},
	}
	faces = map[mesh.CellType][][]int{
		mesh.Triangle:   {{0, 1, 2}},
		mesh.Quad:       {{0, 1, 2, 3}},
		mesh.Tetra:      {{0, 1, 2}, {0, 1, 3}, {1, 2, 3}, {2, 0, 3}},
		mesh.Pyramid:    {{0, 1, 2, 3}, {0, 1, 4}, {1, 2, 4}, {2, 3, 4}, {3, 0, 4}},
		mesh.Wedge:      {{0, 1, 2}, {0, 1, 4, 3}, {1, 2, 5, 4}, {2, 0, 3, 5}, {3, 4, 5}},
		mesh.Hexahedron: {{0, 1, 2, 3}, {0, 1, 5, 4}, {1, 2, 6, 5}, {2, 3, 7, 6}, {3, 0, 4, 7}, {4, 5, 6, 7}},
	}
)

// A Layout is a type of element as the mesh has it.
type Layout struct {
	// Nodes counts those of the element. The leading ones make the cell: node k is its node To[k], or k if To is nil.
	Nodes int
	Type  mesh.CellType
	To    []int
}

// Of returns the layout of a type of element. One that has nodes in its faces and none inside keeps those on its edges.
func Of(number int) (l Layout, known bool) {
	e, known := elements[number]
	if !known {
		return l, false
	}
	t, isWhole := mesh.TypeOf(e.shape, e.order, e.nodes)
	if !isWhole {
		t, _ = mesh.TypeOf(e.shape, e.order, e.shape.NumNodes()+len(edges[e.shape])*(e.order-1))
	}
	l = Layout{Nodes: e.nodes, Type: t}
	reference := t.ReferenceNodes()
	for _, at := range places(e.shape, e.order)[:t.NumNodes()] {
		l.To = append(l.To, facet.NodeAt(reference, at))
	}
	if slices.IsSorted(l.To) {
		l.To = nil
	}
	return l, true
}

// Number returns that of the type of element which is the cell type t, or 0.
func Number(t mesh.CellType) int {
	for number, e := range elements {
		if e == (element{t.Linear(), t.Order(), t.NumNodes()}) {
			return number
		}
	}
	return 0
}

// places lists where the nodes of the complete element of order p lie in the reference cell: at the corners, along
// the edges, within the faces, and then within the layers that are parallel to the base.
func places(shape mesh.CellType, p int) (nodes []vec.Point) {
	for corner := range slices.Chunk(shape.ReferenceNodes(), 3) {
		nodes = append(nodes, vec.Point(corner))
	}
	between := func(a, b, k int) vec.Point {
		return vec.AddScaled(nodes[a], float64(k)/float64(p), vec.Sub(nodes[b], nodes[a]))
	}
	for _, edge := range edges[shape] {
		for k := 1; k < p; k++ {
			nodes = append(nodes, between(edge[0], edge[1], k))
		}
	}
	for _, face := range faces[shape] {
		var corners []vec.Point
		for _, corner := range face {
			corners = append(corners, nodes[corner])
		}
		nodes = append(nodes, spiral(corners, p)...)
	}
	for k := 1; k < p && shape.Dimension() == 3; k++ {
		base := len(faces[shape][0])
		var corners []vec.Point
		order := p
		for i := range base {
			if shape.NumNodes() == base+1 {
				corners, order = append(corners, between(i, base, k)), p-k
			} else {
				corners = append(corners, between(i, base+i, k))
			}
		}
		nodes = append(nodes, spiral(corners, order)...)
	}
	return nodes
}

// spiral lists the nodes within a triangle or a quadrilateral of order p, ring by ring from the outside.
func spiral(corners []vec.Point, p int) (nodes []vec.Point) {
	n := len(corners)
	order := p - map[int]int{3: 3, 4: 2}[n]
	if order < 0 {
		return nil
	}
	inner := make([]vec.Point, n)
	for i, c := range corners {
		step := vec.AddScaled(vec.Sub(corners[(i+1)%n], c), 1, vec.Sub(corners[(i+n-1)%n], c))
		inner[i] = vec.AddScaled(c, 1/float64(p), step)
	}
	if order == 0 {
		return inner[:1]
	}
	for i, c := range inner {
		for k := range order {
			nodes = append(nodes, vec.AddScaled(c, float64(k)/float64(order), vec.Sub(inner[(i+1)%n], c)))
		}
	}
	return append(nodes, spiral(inner, order)...)
}
