package facet_test

import (
	"slices"
	"testing"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/internal/codec/facet"
	"github.com/dvb/dvb/internal/codec/submesh"
	"github.com/dvb/dvb/internal/testing/shapes"
)

func TestSidesHaveTheTypesOfTheTextbooks(t *testing.T) {
	for _, c := range []struct {
		shape        mesh.CellType
		order, nodes int
		want         []string
	}{
		{mesh.Line, 2, 3, []string{"vertex"}},
		{mesh.Triangle, 3, 10, []string{"line4"}},
		{mesh.Quad, 2, 6, []string{"line", "line3"}},
		{mesh.Tetra, 2, 10, []string{"triangle6"}},
		{mesh.Tetra, 2, 15, []string{"triangle7"}},
		{mesh.Tetra, 4, 35, []string{"triangle15"}},
		{mesh.Hexahedron, 2, 20, []string{"quad8"}},
		{mesh.Hexahedron, 2, 27, []string{"quad9"}},
		{mesh.Wedge, 2, 12, []string{"quad6", "triangle6"}},
		{mesh.Wedge, 2, 18, []string{"quad9", "triangle6"}},
		{mesh.Pyramid, 2, 13, []string{"quad8", "triangle6"}},
	} {
		cell, _ := mesh.TypeOf(c.shape, c.order, c.nodes)
		var got []string
		for _, side := range facet.Of(cell) {
			got = append(got, side.Type.String())
		}
		slices.Sort(got)
		got = slices.Compact(got)
		if !slices.Equal(got, c.want) {
			t.Errorf("%v has the sides %v, want %v", cell, got, c.want)
		}
	}
}

func TestAddedFacetsFaceOutwardAndAreFoundAgain(t *testing.T) {
	m := shapes.Box(2, 2, 2)
	solids, adder := m.NumCells(), facet.NewAdder(m)
	var cells []int32
	for c := range int32(solids) {
		for i := range int32(4) {
			cells = append(cells, adder.Add(facet.Side{Cell: c, Index: i}))
		}
	}
	if again := adder.Add(facet.Side{Cell: 0, Index: 1}); again != cells[1] {
		t.Errorf("a side is added twice, as %d and %d", cells[1], again)
	}
	// By the divergence theorem, the flux of x/3 out of all cells is the volume.
	volume := 0.0
	for i, match := range facet.Find(m, cells) {
		if match != (facet.Match{Side: adder.Sides[i]}) {
			t.Errorf("the cell of %v is found at %v", adder.Sides[i], match)
		}
		at := func(k int) r3.Vec { return submesh.Point(m.Points, m.Cell(int(cells[i]))[k]) }
		volume += r3.Dot(at(0), r3.Cross(at(1), at(2))) / 6
	}
	if volume < 1-1e-12 || volume > 1+1e-12 {
		t.Errorf("the facets enclose %v, want 1", volume)
	}
	if inner := (4*solids - 48) / 2; facet.Twice(m, cells) != inner {
		t.Errorf("%d faces are there twice, want %d", facet.Twice(m, cells), inner)
	}
}

func TestFindTellsWindingAndKnowsCollapsedCells(t *testing.T) {
	m := &mesh.Mesh{Points: make([]float64, 3*7)}
	m.AddCell(mesh.Hexahedron, 0, 1, 2, 2, 3, 4, 5, 5)
	m.AddCell(mesh.Triangle, 2, 0, 1)
	m.AddCell(mesh.Triangle, 5, 3, 4)
	m.AddCell(mesh.Triangle, 0, 1, 6)
	m.AddCell(mesh.Line, 1, 4)
	m.AddCell(mesh.Line, 0, 4)
	m.AddCell(mesh.Line, 2, 5)
	want := []facet.Match{
		{Reversed: true}, {Side: facet.Side{Index: 5}}, {Side: facet.Side{Cell: -1}}, {Side: facet.Side{Cell: -1}},
	}
	if got := facet.Find(m, []int32{1, 2, 3, 6}); !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
	if got := facet.OnEdges(m, []int32{4, 5}); !slices.Equal(got, []bool{true, false}) {
		t.Errorf("an edge and a diagonal give %v", got)
	}
}
