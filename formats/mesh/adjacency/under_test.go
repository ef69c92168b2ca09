package adjacency_test

import (
	"slices"
	"testing"

	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/formats/mesh/adjacency"
	"github.com/dvb/dvb/internal/testing/shapes"
)

// The two sides of an inner face differ only in their winding, and each must lead back to its own cell.
func TestEveryFacetIsFoundUnderItsCell(t *testing.T) {
	for _, cell := range shapes.CellTypes() {
		if cell.Dimension() < 2 || cell.Order() > 2 {
			continue
		}
		m := shapes.Tiled(cell, 2)
		solids := adjacency.Top(m)
		var cells []int32
		var want []adjacency.Facet
		for _, c := range solids.Cells {
			for k := range adjacency.NumFacets(m, c) {
				f := adjacency.Facet{Cell: c, Index: int32(k)}
				shape, nodes := f.AsCell(m)
				cells, want = append(cells, int32(m.NumCells())), append(want, f)
				m.AddCell(shape, nodes...)
			}
		}
		if got := solids.FacetsUnder(cells); !slices.Equal(got, want) {
			t.Errorf("%v: got %v, want %v", cell, got, want)
		}
	}
}

func TestFacetsUnderKnowsCollapsedCellsAndTakesNoPart(t *testing.T) {
	m := &mesh.Mesh{Points: make([]float64, 3*7)}
	m.AddCell(mesh.Hexahedron, 0, 1, 2, 2, 3, 4, 5, 5)
	m.AddCell(mesh.Triangle, 2, 0, 1)
	m.AddCell(mesh.Quad, 5, 3, 4, 4)
	m.AddCell(mesh.Triangle, 0, 1, 6)
	m.AddCell(mesh.Triangle, 0, 1, 4)
	want := []adjacency.Facet{{Index: 0}, {Index: 5}, {Cell: -1}, {Cell: -1}}
	if got := adjacency.Top(m).FacetsUnder([]int32{1, 2, 3, 4}); !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}
