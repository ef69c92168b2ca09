package vtkcell

import (
	"fmt"

	"github.com/dvb/dvb/internal/limits"
)

// PolySections lists the sections of polygonal data in the order of their cells, whatever their order in a file.
var PolySections = [...]struct {
	// XML, Legacy and HDF are the section's names in the three kinds of file.
	XML, Legacy, HDF string
	number           uint8
}{
	{"Verts", "VERTICES", "Vertices", PolyVertex},
	{"Lines", "LINES", "Lines", PolyLine},
	{"Polys", "POLYGONS", "Polygons", Polygon},
	{"Strips", "TRIANGLE_STRIPS", "Strips", TriangleStrip},
}

// PolyData holds the offsets and nodes of each of the [PolySections].
type PolyData [len(PolySections)]Cells

// Cells joins the sections, and gives their cells types.
func (lists *PolyData) Cells() (Cells, error) {
	cells := Cells{Offsets: []int32{0}}
	for i, list := range lists {
		for c := range len(list.Offsets) - 1 {
			nodes, err := Row(list.Nodes, list.Offsets, c)
			if err == nil {
				err = limits.Count("cell nodes", len(cells.Nodes)+len(nodes))
			}
			if err != nil {
				return cells, fmt.Errorf("cell %d of %s: %w", c, PolySections[i].XML, err)
			}
			cells.Types = append(cells.Types, polyType(PolySections[i].number, len(nodes)))
			cells.Nodes = append(cells.Nodes, nodes...)
			cells.Offsets = append(cells.Offsets, int32(len(cells.Nodes)))
		}
	}
	return cells, nil
}

// polyType tells triangles and quadrilaterals from other polygons, as VTK does.
func polyType(number uint8, nodes int) uint8 {
	switch {
	case number == Polygon && nodes == 3:
		return Triangle
	case number == Polygon && nodes == 4:
		return Quad
	}
	return number
}

// Row returns values[offsets[i]:offsets[i+1]], or an error if that is no part of values.
func Row(values, offsets []int32, i int) ([]int32, error) {
	if i+1 >= len(offsets) {
		return nil, fmt.Errorf("there is no face %d", i)
	}
	lo, hi := offsets[i], offsets[i+1]
	if lo < 0 || hi < lo || int(hi) > len(values) {
		return nil, fmt.Errorf("the offsets %d and %d do not lie in order in a list of %d", lo, hi, len(values))
	}
	return values[lo:hi:hi], nil
}
