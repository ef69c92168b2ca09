// Package exo holds what the reader and the writer of Exodus II share: the order of nodes and of sides.
package exo

import (
	"fmt"

	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/internal/codec/deck"
	"github.com/dvb/dvb/internal/codec/facet"
)

// The nodes on the edges of each shape, which follow its corners, as [deck.Order] takes them.
const (
	triangleEdges = "01 12 20 "
	quadEdges     = "01 12 23 30 "
	tetraEdges    = triangleEdges + "03 13 23 "
	pyramidEdges  = quadEdges + "04 14 24 34 "
	wedgeEdges    = triangleEdges + "03 14 25 34 45 53 "
	brickEdges    = quadEdges + "04 15 26 37 45 56 67 74 "

	tetraFaces   = "012 123 023 013"
	pyramidFaces = "0123 014 124 234 304 "
	wedgeFaces   = "012 345 1245 0235 0134"
)

var between = map[mesh.CellType][]string{
	mesh.Vertex:     {""},
	mesh.Line:       {"", "01"},
	mesh.Triangle:   {"", triangleEdges, triangleEdges + "012"},
	mesh.Quad:       {"", "01 23", quadEdges, quadEdges + "0123"},
	mesh.Tetra:      {"", tetraEdges, tetraEdges + tetraFaces, tetraEdges + "0123 " + tetraFaces},
	mesh.Hexahedron: {"", brickEdges, brickEdges + "01234567 0123 4567 0347 1256 0145 2367"},
	mesh.Wedge: {
		"", triangleEdges + "34 45 53", wedgeEdges, wedgeEdges + "0134 1245 0235",
		wedgeEdges + wedgeFaces, wedgeEdges + "012345 " + wedgeFaces,
	},
	mesh.Pyramid: {
		"", pyramidEdges, pyramidEdges + "0123", pyramidEdges + pyramidFaces,
		pyramidEdges + pyramidFaces + "0001112223334444",
	},
}

var orders = func() map[mesh.CellType][]int {
	cubic, _ := mesh.TypeOf(mesh.Line, 3, 4)
	all := map[mesh.CellType][]int{cubic: {0, 1, 2, 3}}
	for shape, variants := range between {
		for _, nodes := range variants {
			t, to := deck.Order(shape, nodes)
			all[t] = to
		}
	}
	return all
}()

// Order returns the place in a cell of each node of an element, or nil if Exodus has no such type.
func Order(t mesh.CellType) []int { return orders[t] }

// sideCorners lists the sides in the order in which Exodus numbers them.
var sideCorners = map[mesh.CellType][][]int32{
	mesh.Line:       {{0}, {1}},
	mesh.Triangle:   {{0, 1}, {1, 2}, {2, 0}},
	mesh.Quad:       {{0, 1}, {1, 2}, {2, 3}, {3, 0}},
	mesh.Tetra:      {{0, 1, 3}, {1, 2, 3}, {0, 3, 2}, {0, 2, 1}},
	mesh.Pyramid:    {{0, 1, 4}, {1, 2, 4}, {2, 3, 4}, {3, 0, 4}, {0, 3, 2, 1}},
	mesh.Wedge:      {{0, 1, 4, 3}, {1, 2, 5, 4}, {0, 3, 5, 2}, {0, 2, 1}, {3, 4, 5}},
	mesh.Hexahedron: {{0, 1, 5, 4}, {1, 2, 6, 5}, {2, 3, 7, 6}, {0, 4, 7, 3}, {0, 3, 2, 1}, {4, 5, 6, 7}},
}

var sides = facet.Numbering(sideCorners)

// Sides returns the index among the facets of side 1, 2, … of an element.
func Sides(t mesh.CellType) []int32 { return sides[t.Linear()] }

// ShellFaces is the number of sides that a shell has before its edges: its front and its back.
const ShellFaces = 2

// Continuations lists the names that file number k of a series may have, from 2 on. The leading one is written.
func Continuations(first string, k int) []string {
	return []string{
		fmt.Sprintf("%s-s%03d", first, k), fmt.Sprintf("%s-s%04d", first, k), fmt.Sprintf("%s-s.%03d", first, k),
	}
}
