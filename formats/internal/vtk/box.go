package vtk

import (
	"fmt"

	"github.com/dvb/dvb/internal/codec/vtkcell"
	"github.com/dvb/dvb/internal/limits"
)

// A box is what the structured kinds of data set give in place of cells.
type box struct {
	// size counts the points along each axis, and lower is the index of the lowest in the whole grid.
	size, lower     [3]int
	origin, spacing [3]float64
	axes            [3][]float64
}

// bytesPerPoint is about what a point of a box costs, once it and its cell are spelled out.
const bytesPerPoint = 64

func (b *box) numPoints() (int, error) {
	n, err := limits.Product("points", b.size[:]...)
	if err != nil {
		return 0, err
	}
	return n, limits.Count("cell nodes", 8*int64(n))
}

// spaceAxes gives the axes the coordinates of an image.
func (b *box) spaceAxes() {
	for k, size := range b.size {
		b.axes[k] = make([]float64, size)
		for i := range size {
			b.axes[k][i] = b.origin[k] + float64(float64(b.lower[k]+i)*b.spacing[k])
		}
	}
}

// points returns the product of the axes, x varying fastest.
func (b *box) points() []float64 {
	points := make([]float64, 0, 3*len(b.axes[0])*len(b.axes[1])*len(b.axes[2]))
	for _, z := range b.axes[2] {
		for _, y := range b.axes[1] {
			for _, x := range b.axes[0] {
				points = append(points, x, y, z)
			}
		}
	}
	return points
}

// lattice gives each point a number that depends only on its indices in the whole grid.
// Points far apart in a very long grid may share one.
func (b *box) lattice() []int64 {
	const bitsPerAxis = 21
	ids := make([]int64, 0, b.size[0]*b.size[1]*b.size[2])
	for k := range b.size[2] {
		for j := range b.size[1] {
			row := (int64(b.lower[2]+k)<<bitsPerAxis + int64(b.lower[1]+j)) << bitsPerAxis
			for i := range b.size[0] {
				ids = append(ids, row+int64(b.lower[0]+i))
			}
		}
	}
	return ids
}

// cells returns the cells of a box that has points, x varying fastest.
func (b *box) cells() vtkcell.Cells {
	// Each axis with more than one point doubles the corners of a cell.
	corners, counts, stride, dimension := []int32{0}, b.size, 1, 0
	for axis, n := range b.size {
		if n > 1 {
			for _, c := range corners {
				corners = append(corners, c+int32(stride))
			}
			counts[axis]--
			dimension++
		}
		stride *= n
	}
	number := [...]uint8{vtkcell.Vertex, vtkcell.Line, vtkcell.Pixel, vtkcell.Voxel}[dimension]
	n := counts[0] * counts[1] * counts[2]
	cells := vtkcell.Cells{Types: make([]uint8, n), Offsets: make([]int32, n+1)}
	cells.Nodes = make([]int32, 0, n*len(corners))
	for c := range n {
		i, j, k := c%counts[0], c/counts[0]%counts[1], c/counts[0]/counts[1]
		lowest := int32(i + b.size[0]*(j+b.size[1]*k))
		for _, corner := range corners {
			cells.Nodes = append(cells.Nodes, lowest+corner)
		}
		cells.Types[c], cells.Offsets[c+1] = number, int32(len(cells.Nodes))
	}
	return cells
}

// finishBox spells out the points and cells of a legacy file's structured data set.
func (l *legacy) finishBox() error {
	b := &l.box
	n, err := b.numPoints()
	if err == nil {
		err = limits.Expansion(bytesPerPoint*int64(n), int64(len(l.Data)))
	}
	if err != nil || n == 0 {
		return err
	}
	if l.dataset == "STRUCTURED_POINTS" {
		b.spaceAxes()
	}
	if l.dataset != "STRUCTURED_GRID" {
		for k, size := range b.size {
			if len(b.axes[k]) != size {
				return fmt.Errorf("DIMENSIONS has %d points along %c, but there are %d coordinates",
					size, 'x'+k, len(b.axes[k]))
			}
		}
		l.m.Points = b.points()
	}
	if l.m.NumPoints() != n {
		return fmt.Errorf("DIMENSIONS has %d points, but POINTS has %d", n, l.m.NumPoints())
	}
	l.cells = b.cells()
	return nil
}
