package exo_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/formats/mesh/adjacency"
	"github.com/dvb/dvb/internal/codec/exo"
)

// The standard lists the nodes of each side. A node inside a face is on that side alone and one on an edge is on two,
// so the lists fix the place of every node.
func TestEachSideHasTheNodesThatTheStandardLists(t *testing.T) {
	for _, c := range []struct {
		shape mesh.CellType
		nodes int
		sides string
	}{
		{mesh.Triangle, 7, "1 2 4, 2 3 5, 1 3 6"},
		{mesh.Quad, 9, "1 2 5, 2 3 6, 3 4 7, 1 4 8"},
		{mesh.Tetra, 14, "1 2 4 5 8 9 14, 2 3 4 6 9 10 12, 1 3 4 7 8 10 13, 1 2 3 5 6 7 11"},
		{mesh.Tetra, 15, "1 2 4 5 8 9 15, 2 3 4 6 9 10 13, 1 3 4 7 8 10 14, 1 2 3 5 6 7 12"},
		{mesh.Wedge, 12, "1 2 4 5 7 10, 2 3 5 6 8 11, 1 3 4 6 9 12, 1 2 3 7 8 9, 4 5 6 10 11 12"},
		{mesh.Wedge, 21, "1 2 4 5 7 10 11 13 21, 2 3 5 6 8 11 12 14 19, 1 3 4 6 9 10 12 15 20, " +
			"1 2 3 7 8 9 17, 4 5 6 13 14 15 18"},
		{mesh.Pyramid, 14, "1 2 5 6 10 11, 2 3 5 7 11 12, 3 4 5 8 12 13, 1 4 5 9 10 13, 1 2 3 4 6 7 8 9 14"},
		{mesh.Hexahedron, 27, "1 2 5 6 9 13 14 17 26, 2 3 6 7 10 14 15 18 25, 3 4 7 8 11 15 16 19 27, " +
			"1 4 5 8 12 13 16 20 24, 1 2 3 4 9 10 11 12 22, 5 6 7 8 17 18 19 20 23"},
	} {
		cell, _ := mesh.TypeOf(c.shape, 2, c.nodes)
		m := &mesh.Mesh{}
		for k := range int32(c.nodes) {
			m.Nodes = append(m.Nodes, k)
		}
		m.AddCell(cell)
		var sides []string
		for _, index := range exo.Sides(cell) {
			var nodes []int
			_, places := adjacency.Facet{Index: index}.AsCell(m)
			for _, place := range places {
				nodes = append(nodes, 1+slices.Index(exo.Order(cell), int(place)))
			}
			slices.Sort(nodes)
			sides = append(sides, strings.Trim(fmt.Sprint(nodes), "[]"))
		}
		if got := strings.Join(sides, ", "); got != c.sides {
			t.Errorf("%v has the sides %s, want %s", cell, got, c.sides)
		}
	}
}
