package shapes

import (
	"iter"

	"github.com/dvb/dvb/formats/mesh"
)

// Box returns the unit cube as 6·nx·ny·nz positive tetrahedra.
func Box(nx, ny, nz int) *mesh.Mesh {
	return Voxels(nx, ny, nz, everywhere)
}

// Voxels returns the part of [Box] that lies in the grid cells (i, j, k) that keep accepts.
func Voxels(nx, ny, nz int, keep func(i, j, k int) bool) *mesh.Mesh {
	size := [3]int{nx, ny, nz}
	l := newLattice(size, size)
	return l.solid(keep)
}

// ThreeTorus returns Box(n, n, n) with opposite faces identified, for n ≥ 3. Only
// its topology has a meaning: the cells that close it up span the whole box.
func ThreeTorus(n int) *mesh.Mesh {
	size := [3]int{n, n, n}
	l := newLattice(size, size)
	l.period = size
	return l.solid(everywhere)
}

// Cube returns the surface of the unit cube as 12 triangles.
func Cube() *mesh.Mesh {
	size := [3]int{1, 1, 1}
	return newLattice(size, size).skin(everywhere)
}

// Genus returns the surface of the slab [0, 2g+1]×[0, 3]×[0, 1] with g square
// holes, on a grid of n steps to the unit.
func Genus(g, n int) *mesh.Mesh {
	l := newLattice([3]int{(2*g + 1) * n, 3 * n, n}, [3]int{n, n, n})
	return l.skin(func(i, j, _ int) bool { return i/n%2 == 0 || j/n != 1 })
}

func everywhere(_, _, _ int) bool { return true }

// A lattice adds the points of a grid to a mesh as cells come to use them.
type lattice struct {
	mesh                  *mesh.Mesh
	size, perUnit, period [3]int
	// number is one more than the index of each grid point, or 0.
	number []int32
}

func newLattice(size, perUnit [3]int) *lattice {
	period := [3]int{size[0] + 1, size[1] + 1, size[2] + 1}
	return &lattice{&mesh.Mesh{}, size, perUnit, period, make([]int32, period[0]*period[1]*period[2])}
}

// at returns the point that is reached from p by one step along each of the axes.
func (l *lattice) at(p [3]int, axes ...int) int32 {
	for _, axis := range axes {
		p[axis]++
	}
	var place [3]float64
	index := 0
	for axis, period := range l.period {
		index = index*period + p[axis]%period
		place[axis] = float64(p[axis]%period) / float64(l.perUnit[axis])
	}
	if l.number[index] == 0 {
		l.number[index] = 1 + addPoint(l.mesh, place)
	}
	return l.number[index] - 1
}

// cells yields the lowest corner of each grid cell that keep accepts.
func (l *lattice) cells(keep func(i, j, k int) bool) iter.Seq[[3]int] {
	return func(yield func([3]int) bool) {
		nx, ny, nz := l.size[0], l.size[1], l.size[2]
		for c := range nx * ny * nz {
			if i, j, k := c/(ny*nz), c/nz%ny, c%nz; keep(i, j, k) && !yield([3]int{i, j, k}) {
				return
			}
		}
	}
}

// solid cuts each cell into the six tetrahedra around its diagonal.
func (l *lattice) solid(keep func(i, j, k int) bool) *mesh.Mesh {
	for p := range l.cells(keep) {
		for a := range 3 {
			b, c := (a+1)%3, (a+2)%3
			l.mesh.AddCell(mesh.Tetra, l.at(p), l.at(p, a), l.at(p, a, b), l.at(p, a, b, c))
			l.mesh.AddCell(mesh.Tetra, l.at(p), l.at(p, a, c), l.at(p, a), l.at(p, a, b, c))
		}
	}
	return l.mesh
}

// skin triangulates the squares between the kept cells and the rest of space.
func (l *lattice) skin(keep func(i, j, k int) bool) *mesh.Mesh {
	for p := range l.cells(keep) {
		for side := range 6 {
			axis, far := side/2, side%2
			neighbour, corner := p, p
			neighbour[axis] += 2*far - 1
			if n := neighbour[axis]; n >= 0 && n < l.size[axis] && keep(neighbour[0], neighbour[1], neighbour[2]) {
				continue
			}
			corner[axis] += far
			u, v := (axis+2-far)%3, (axis+1+far)%3
			l.mesh.AddCell(mesh.Triangle, l.at(corner), l.at(corner, u), l.at(corner, u, v))
			l.mesh.AddCell(mesh.Triangle, l.at(corner), l.at(corner, u, v), l.at(corner, v))
		}
	}
	return l.mesh
}
