package element

import (
	"cmp"
	"slices"

	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/internal/linalg/vec"
	"github.com/dvb/dvb/internal/par"
)

// Mirror returns the node that takes the place of each node when a cell is wound the other way: its image
// under a reflection of the reference cell. It is nil for polygons and polyhedra.
func Mirror(t mesh.CellType) (images []int) {
	var nodes []Point
	for p := range slices.Chunk(t.ReferenceNodes(), 3) {
		nodes = append(nodes, Point(p))
	}
	for _, p := range nodes {
		image := Point{p[1], p[0], p[2]}
		if t.Linear() == mesh.Line || t.Linear() == mesh.Quad && t.NumNodes() == 6 { // It has nodes on two edges only.
			image = Point{1 - p[0], p[1], 0}
		}
		isImage := func(q Point) bool { return vec.Norm(vec.Sub(q, image)) < 1e-9 }
		images = append(images, slices.IndexFunc(nodes, isImage))
	}
	return images
}

// Sign returns that of a cell at its centre: of a solid's volume, of a surface cell's area seen from +z, and of a
// line's run along x. It is that of the [Size], but for a thin curved cell, whose corners may run the other way.
func Sign(m *mesh.Mesh, cell int) int8 {
	t := m.Types[cell]
	axis := [4]int{2: 2}[t.Dimension()]
	if t.Order() == 1 {
		return signOf(Size(m, cell)[axis])
	}
	basis, nodes := Of(t), m.Cell(cell)
	var tangents [3]Point
	for a := 1; a < len(nodes); a++ {
		for d := range 3 {
			offset, slope := m.Points[3*int(nodes[a])+d]-m.Points[3*int(nodes[0])+d], &basis.atCentre[a].First
			tangents[0][d] += slope[0] * offset
			tangents[1][d] += slope[1] * offset
			tangents[2][d] += slope[2] * offset
		}
	}
	return signOf(vec.Wedge(basis.Dim, &tangents)[axis])
}

// Signs returns the [Sign] of each cell.
func Signs(m *mesh.Mesh) []int8 {
	signs := make([]int8, m.NumCells())
	par.Each(len(signs), 1<<14, func(lo, hi int) {
		for c := lo; c < hi; {
			n := 0
			for n < min(tetraBatch, hi-c) && m.Types[c+n] == mesh.Tetra {
				n++
			}
			if n > 0 {
				tetraSigns(m.Points, m.Nodes[m.Offsets[c]:], signs[c:][:n])
			} else {
				signs[c] = Sign(m, c)
			}
			c += max(n, 1)
		}
	})
	return signs
}

// tetraBatch is the number of tetrahedra whose corners are fetched together.
const tetraBatch = 64

// tetraSigns is [Signs] for a batch. Most large meshes are tetrahedra, whose corners lie all over memory.
// Fetched in a loop of their own, many are on their way at once.
func tetraSigns(points []float64, nodes []int32, signs []int8) {
	var corners [4 * tetraBatch]Point
	for i, p := range nodes[:4*len(signs)] {
		from, to := points[3*int(p):][:3], &corners[i]
		to[0], to[1], to[2] = from[0], from[1], from[2]
	}
	for i := range signs {
		o, p, q, r := &corners[4*i], &corners[4*i+1], &corners[4*i+2], &corners[4*i+3]
		qx, qy, qz := q[0]-o[0], q[1]-o[1], q[2]-o[2]
		rx, ry, rz := r[0]-o[0], r[1]-o[1], r[2]-o[2]
		volume := (p[0]-o[0])*(qy*rz-qz*ry) + (p[1]-o[1])*(qz*rx-qx*rz) + (p[2]-o[2])*(qx*ry-qy*rx)
		signs[i] = int8(cmp.Compare(volume, 0))
	}
}
