package element

import (
	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/internal/linalg/vec"
)

// Size returns the signed volume of a solid, the vector area of a surface cell or the chord of a
// line, by its corners and its winding. It is exact for a simplex, and otherwise that at the centre.
func Size(m *mesh.Mesh, cell int) Point {
	t, nodes := m.Types[cell].Linear(), m.Cell(cell)
	at := func(p int32) Point { return Point(m.Points[3*int(p):]) }
	switch t {
	case mesh.Polygon:
		area, _ := loopArea(m.Points, nodes, at(nodes[0]))
		return area
	case mesh.Polyhedron:
		return Point{Enclosed(m.Points, m.Faces[cell])}
	}
	basis := Of(t)
	var tangents [3]Point
	origin := at(nodes[0])
	if t == mesh.Triangle || t == mesh.Tetra {
		for i, p := range nodes[1 : basis.Dim+1] {
			x := m.Points[3*int(p):][:3]
			tangents[i][0], tangents[i][1], tangents[i][2] = x[0]-origin[0], x[1]-origin[1], x[2]-origin[2]
		}
		var n Point
		vec.SetCross(&n, &tangents[0], &tangents[1])
		if t == mesh.Triangle {
			return Point{n[0] / 2, n[1] / 2, n[2] / 2}
		}
		return Point{(n[0]*tangents[2][0] + n[1]*tangents[2][1] + n[2]*tangents[2][2]) / 6}
	}
	if t == mesh.Hexahedron {
		return Point{hexahedronSize(m.Points, [8]int32(nodes))}
	}
	for a, shape := range basis.atCentre[1:] {
		offset := vec.AddScaled(at(nodes[a+1]), -1, origin)
		for i := range basis.Dim {
			tangents[i] = vec.AddScaled(tangents[i], shape.First[i], offset)
		}
	}
	return vec.Scale(referenceSize[t], vec.Wedge(basis.Dim, &tangents))
}

// hexahedronSize is the triple product of the means of the four edges along each axis.
func hexahedronSize(points []float64, nodes [8]int32) float64 {
	sums := func(d int) (u, v, w float64) {
		at := func(a int) float64 { return points[3*int(nodes[a])+d] }
		x0, x1, x2, x3, x4, x5, x6, x7 := at(0), at(1), at(2), at(3), at(4), at(5), at(6), at(7)
		return (x1 - x0) + (x2 - x3) + (x5 - x4) + (x6 - x7),
			(x3 - x0) + (x2 - x1) + (x7 - x4) + (x6 - x5),
			(x4 - x0) + (x5 - x1) + (x6 - x2) + (x7 - x3)
	}
	ux, vx, wx := sums(0)
	uy, vy, wy := sums(1)
	uz, vz, wz := sums(2)
	return ((uy*vz-uz*vy)*wx + (uz*vx-ux*vz)*wy + (ux*vy-uy*vx)*wz) / 64
}

var referenceSize = [...]float64{
	mesh.Vertex: 1, mesh.Line: 1, mesh.Triangle: 1.0 / 2, mesh.Quad: 1,
	mesh.Tetra: 1.0 / 6, mesh.Hexahedron: 1, mesh.Wedge: 1.0 / 2, mesh.Pyramid: 1.0 / 3,
}

// Enclosed returns the signed volume within closed faces, each a fan about the mean of its points.
// By the divergence theorem, 3V = Σ area·mean.
func Enclosed(points []float64, faces [][]int32) (volume float64) {
	for _, face := range faces {
		volume += vec.Dot(loopArea(points, face, Point(points[3*int(faces[0][0]):]))) / 3
	}
	return volume
}

// loopArea returns the vector area within a loop of points, and their mean, measured from origin.
func loopArea(points []float64, loop []int32, origin Point) (area, mean Point) {
	offset := func(p int32) Point { return vec.Sub(Point(points[3*int(p):]), origin) }
	for _, p := range loop {
		mean = vec.AddScaled(mean, 1/float64(len(loop)), offset(p))
	}
	from := vec.AddScaled(offset(loop[len(loop)-1]), -1, mean)
	for _, p := range loop {
		to := vec.AddScaled(offset(p), -1, mean)
		area, from = vec.AddScaled(area, 0.5, vec.Cross(from, to)), to
	}
	return area, mean
}
