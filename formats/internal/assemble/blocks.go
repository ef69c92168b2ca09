package assemble

import (
	"cmp"
	"fmt"

	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/internal/limits"
	"github.com/dvb/dvb/internal/par"
)

// Extend appends n cells of a type, and returns their nodes for the caller to fill.
func Extend(m *mesh.Mesh, t mesh.CellType, n int) ([]int32, error) {
	cells, start, width := m.NumCells(), len(m.Nodes), t.NumNodes()
	if err := cmp.Or(limits.Count("cells", cells+n), limits.Count("cell nodes", start+n*width)); err != nil || n == 0 {
		return nil, err
	}
	// The spare room costs nothing until it is used, and often holds the boundary that follows a volume.
	if start+n*width > cap(m.Nodes) {
		Reserve(m, n+n/4, (n+n/4)*width)
	}
	Reserve(m, n, n*width)
	m.Types, m.Offsets, m.Nodes = m.Types[:cells+n], m.Offsets[:cells+n+1], m.Nodes[:start+n*width]
	for i := range n {
		m.Types[cells+i], m.Offsets[cells+i+1] = t, int32(start+(i+1)*width)
	}
	return m.Nodes[start:], nil
}

// Rebase turns the numbers from 1 to count, by which a part knows its points, into the indices from first on.
func Rebase(nodes []int32, first, count int) error {
	for i, p := range nodes {
		if p < 1 || int(p) > count {
			return fmt.Errorf("an element names node %d, but there are %d", p, count)
		}
		nodes[i] = p - 1 + int32(first)
	}
	return nil
}

// PermuteEach is [Permute] for each of some cells. A nil order changes nothing.
func PermuteEach(nodes []int32, to []int) {
	for i := 0; i < len(nodes) && to != nil; i += len(to) {
		Permute(nodes[i:i+len(to)], to)
	}
}

// A Lattice is a box of points. That with the indices (i, j, k) is First + (i, j, k)·Stride.
type Lattice struct {
	First        int
	Size, Stride [3]int
}

// NewLattice returns the lattice whose points follow each other from first on, with i varying fastest.
func NewLattice(first int, size [3]int) Lattice {
	return Lattice{first, size, [3]int{1, size[0], size[0] * size[1]}}
}

// At returns a point.
func (l Lattice) At(index [3]int) int {
	return l.First + index[0]*l.Stride[0] + index[1]*l.Stride[1] + index[2]*l.Stride[2]
}

// Len returns the number of points.
func (l Lattice) Len() int { return l.Size[0] * l.Size[1] * l.Size[2] }

// Box returns the part from one index to another, which it includes.
func (l Lattice) Box(low, high [3]int) Lattice {
	return Lattice{l.At(low), [3]int{high[0] - low[0] + 1, high[1] - low[1] + 1, high[2] - low[2] + 1}, l.Stride}
}

// Cells returns the number of cells along each axis, which is 1 along an axis of one point.
func (l Lattice) Cells() (size [3]int) {
	for k, n := range l.Size {
		size[k] = max(n-1, min(n, 1))
	}
	return size
}

// Points lists them, with i varying fastest.
func (l Lattice) Points() []int32 {
	points := make([]int32, 0, l.Len())
	for k := range l.Size[2] {
		for j := range l.Size[1] {
			for i := range l.Size[0] {
				points = append(points, int32(l.At([3]int{i, j, k})))
			}
		}
	}
	return points
}

// AddCells appends the hexahedra, quadrilaterals or lines of the lattice, with i varying fastest.
func (l Lattice) AddCells(m *mesh.Mesh) error {
	var strides []int
	for k, n := range l.Size {
		if n > 1 {
			strides = append(strides, l.Stride[k])
		}
	}
	t := [...]mesh.CellType{mesh.Vertex, mesh.Line, mesh.Quad, mesh.Hexahedron}[len(strides)]
	corners, reference := make([]int32, t.NumNodes()), t.ReferenceNodes()
	for c := range corners {
		for k, stride := range strides {
			corners[c] += int32(stride) * int32(reference[3*c+k])
		}
	}
	size := l.Cells()
	nodes, err := Extend(m, t, size[0]*size[1]*size[2])
	if len(nodes) == 0 {
		return err
	}
	par.Each(size[1]*size[2], 1+(1<<14)/size[0], func(lo, hi int) {
		rest := nodes[lo*size[0]*len(corners):]
		for row := lo; row < hi; row++ {
			for i := range size[0] {
				lowest := int32(l.At([3]int{i, row % size[1], row / size[1]}))
				for c, corner := range corners {
					rest[c] = lowest + corner
				}
				rest = rest[len(corners):]
			}
		}
	})
	return nil
}
