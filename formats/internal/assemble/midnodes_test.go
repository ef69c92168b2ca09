package assemble

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/dvb/dvb/formats/mesh"
)

func TestShuffledMidNodesFindTheirPlaces(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 4))
	for shape, counts := range map[mesh.CellType][]int{
		mesh.Triangle: {6, 7}, mesh.Quad: {8, 9}, mesh.Tetra: {10},
		mesh.Pyramid: {13, 14}, mesh.Wedge: {15, 18}, mesh.Hexahedron: {20, 27},
	} {
		for _, n := range counts {
			cell, _ := mesh.TypeOf(shape, 2, n)
			m := &mesh.Mesh{Points: cell.ReferenceNodes()}
			for i := range m.Points {
				m.Points[i] += 0.03 * random.Float64()
			}
			m.AddCell(cell, Range(0, n)...)
			if changed := PlaceMidNodes(m); changed != nil {
				t.Errorf("a sound %v is changed", cell)
			}
			mid := m.Nodes[shape.NumNodes():]
			random.Shuffle(len(mid), func(i, j int) { mid[i], mid[j] = mid[j], mid[i] })
			PlaceMidNodes(m)
			if !slices.IsSorted(m.Nodes) {
				t.Errorf("the %v has the nodes %v", cell, m.Nodes)
			}
		}
	}
}

// A cell of a boundary layer bulges by more than it is thick, and a cell at a crack tip has nodes at quarter points.
func TestOddCellsKeepTheirOrder(t *testing.T) {
	quad8, _ := mesh.TypeOf(mesh.Quad, 2, 8)
	for name, points := range map[string][]float64{
		"layer": {0, 0, 0, 1, 0, 0, 1, .01, 0, 0, .01, 0, .5, .1, 0, 1, .005, 0, .5, .11, 0, 0, .005, 0},
		"tip":   {0, 0, 0, 1, 0, 0, 1, 1, 0, 0, 0, 0, .25, 0, 0, 1, .5, 0, .25, .25, 0, 0, 0, 0},
		"point": make([]float64, 24),
	} {
		m := &mesh.Mesh{Points: points}
		m.AddCell(quad8, Range(0, 8)...)
		if changed := PlaceMidNodes(m); changed != nil {
			t.Errorf("the %s has the nodes %v", name, m.Nodes)
		}
	}
}
