package vtk

import (
	"fmt"

	"github.com/dvb/dvb/internal/codec/vtkcell"
	"github.com/dvb/dvb/internal/limits"
)

// A box is what the structured kinds of data set give in place of cells.
type box struct {
	size            [3]int
	origin, spacing [3]float64
	axes            [3][]float64
}

// finishBox spells out the points and cells of a structured data set.
func (l *legacy) finishBox() error {
	const bytesPerPoint = 64
	b := &l.box
	n, err := limits.Product("points", b.size[:]...)
	if err == nil {
		err = limits.Count("cell nodes", 8*int64(n))
	}
	if err == nil {
		err = limits.Expansion(bytesPerPoint*int64(n), int64(len(l.Data)))
	}
	if err != nil || n == 0 {
		return err
	}
	if l.dataset != "STRUCTURED_GRID" {
		for k, size := range b.size {
			for i := len(b.axes[k]); i < size && l.dataset == "STRUCTURED_POINTS"; i++ {
				b.axes[k] = append(b.axes[k], b.origin[k]+float64(i)*b.spacing[k])
			}
			if len(b.axes[k]) != size {
				return fmt.Errorf("DIMENSIONS has %d points along %c, but there are %d coordinates", size, 'x'+k, len(b.axes[k]))
			}
		}
		l.m.Points = boxPoints(b.axes)
	}
	if l.m.NumPoints() != n {
		return fmt.Errorf("DIMENSIONS has %d points, but POINTS has %d", n, l.m.NumPoints())
	}
	l.cells = boxCells(b.size)
	return nil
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
