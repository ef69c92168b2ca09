package vtk

import (
	"fmt"

	"github.com/dvb/dvb/internal/vtkcell"
)

// polyKinds lists the sections of polygonal data in the order of their cells, whatever their order in the file.
var polyKinds = [...]struct {
	element, keyword string
	number           uint8
}{
	{"Verts", "VERTICES", vtkcell.PolyVertex},
	{"Lines", "LINES", vtkcell.PolyLine},
	{"Polys", "POLYGONS", vtkcell.Polygon},
	{"Strips", "TRIANGLE_STRIPS", vtkcell.TriangleStrip},
}

// polyCells joins the sections of polygonal data, and gives their cells types.
func polyCells(lists [len(polyKinds)]vtkcell.Cells) (vtkcell.Cells, error) {
	cells := vtkcell.Cells{Offsets: []int32{0}}
	for i, list := range lists {
		for c := range len(list.Offsets) - 1 {
			nodes, err := row(list.Nodes, list.Offsets, c)
			if err != nil {
				return cells, fmt.Errorf("cell %d of %s: %w", c, polyKinds[i].element, err)
			}
			number := polyKinds[i].number
			if number == vtkcell.Polygon && len(nodes) == 3 {
				number = vtkcell.Triangle
			} else if number == vtkcell.Polygon && len(nodes) == 4 {
				number = vtkcell.Quad
			}
			cells.Types, cells.Nodes = append(cells.Types, number), append(cells.Nodes, nodes...)
			cells.Offsets = append(cells.Offsets, int32(len(cells.Nodes)))
		}
	}
	return cells, nil
}

// boxCells returns the cells of a structured grid with these numbers of points along its axes, x varying fastest.
func boxCells(size [3]int) vtkcell.Cells {
	corners, counts, stride := []int32{0}, size, 1
	dimension := 0
	for axis, n := range size {
		if n > 1 {
			for _, c := range corners {
				corners = append(corners, c+int32(stride))
			}
			counts[axis]--
			dimension++
		}
		stride *= n
	}
	cells := vtkcell.Cells{Offsets: []int32{0}}
	for i := range counts[0] * counts[1] * counts[2] {
		origin := i%counts[0] + size[0]*(i/counts[0]%counts[1]+size[1]*(i/counts[0]/counts[1]))
		for _, c := range corners {
			cells.Nodes = append(cells.Nodes, int32(origin)+c)
		}
		cells.Types = append(cells.Types, [...]uint8{vtkcell.Vertex, vtkcell.Line, vtkcell.Pixel, vtkcell.Voxel}[dimension])
		cells.Offsets = append(cells.Offsets, int32(len(cells.Nodes)))
	}
	return cells
}

// boxPoints returns the product of three lists of coordinates, x varying fastest.
func boxPoints(axes [3][]float64) []float64 {
	points := make([]float64, 0, 3*len(axes[0])*len(axes[1])*len(axes[2]))
	for _, z := range axes[2] {
		for _, y := range axes[1] {
			for _, x := range axes[0] {
				points = append(points, x, y, z)
			}
		}
	}
	return points
}
