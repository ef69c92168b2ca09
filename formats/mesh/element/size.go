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
	basis := Of(t)
	if basis == nil {
		return fanSize(m, cell)
	}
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
	for a, shape := range basis.atCentre[1:] {
		offset := vec.AddScaled(at(nodes[a+1]), -1, origin)
		for i := range basis.Dim {
			tangents[i] = vec.AddScaled(tangents[i], shape.First[i], offset)
		}
	}
	return vec.Scale(referenceSize[t], vec.Wedge(basis.Dim, &tangents))
}

var referenceSize = [...]float64{
	mesh.Vertex: 1, mesh.Line: 1, mesh.Triangle: 1.0 / 2, mesh.Quad: 1,
	mesh.Tetra: 1.0 / 6, mesh.Hexahedron: 1, mesh.Wedge: 1.0 / 2, mesh.Pyramid: 1.0 / 3,
}

// fanSize is [Size] for a polygon, or for a polyhedron whose faces are fans about their means.
func fanSize(m *mesh.Mesh, cell int) Point {
	nodes := m.Cell(cell)
	origin := Point(m.Points[3*int(nodes[0]):])
	if m.Types[cell] == mesh.Polygon {
		area, _ := loopArea(m, nodes, origin)
		return area
	}
	// By the divergence theorem, 3V = Σ area·mean.
	volume := 0.0
	for _, face := range m.Faces[cell] {
		volume += vec.Dot(loopArea(m, face, origin)) / 3
	}
	return Point{volume}
}

// loopArea returns the vector area within a loop of points, and their mean, measured from origin.
func loopArea(m *mesh.Mesh, loop []int32, origin Point) (area, mean Point) {
	offset := func(p int32) Point { return vec.AddScaled(Point(m.Points[3*int(p):]), -1, origin) }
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
