package discretize

import (
	"slices"

	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/formats/mesh/element"
	"github.com/dvb/dvb/internal/linalg/vec"
	"github.com/dvb/dvb/internal/sample"
)

// isCurved reports whether a cell is a simplex of high order, and isBulging whether it is another cell of high order.
func isCurved(t mesh.CellType) bool  { return t.Order() > 1 && isSimplex(t) }
func isBulging(t mesh.CellType) bool { return t.Order() > 1 && !isSimplex(t) }

// hasCurved reports whether t has top cells of some kind that keep their shape. Once a map has
// moved the vertices, the mesh's other nodes no longer fit them, so the cells are flat.
func hasCurved(t *Triangulation, isKind func(mesh.CellType) bool) bool {
	if t.Mesh == nil || t.Points == nil {
		return false
	}
	if !slices.ContainsFunc(t.Cell, func(c int32) bool { return isKind(t.Mesh.Types[c]) }) {
		return false
	}
	for v, p := range t.Node {
		if t.Point(int32(v)) != [3]float64(t.Mesh.Points[3*int(p):]) {
			return false
		}
	}
	return true
}

// curvedHosts returns the hosts of a geometry.
func curvedHosts(t *Triangulation) [][]int32 {
	if !hasCurved(t, isCurved) {
		return nil
	}
	x, n := t.Complex, t.Complex.Dim()
	hosts := make([][]int32, n+1)
	for k := range hosts {
		hosts[k] = slices.Repeat([]int32{-1}, x.Len(k))
	}
	for i, c := range t.Cell {
		if isCurved(t.Mesh.Types[c]) {
			hosts[n][i] = c
		}
	}
	for k := n; k > 1; k-- {
		for at, facet := range x.Facets(k) {
			hosts[k-1][facet] = max(hosts[k-1][facet], hosts[k][at/(k+1)])
		}
	}
	return hosts
}

// A shape gives the position and the fields on one k-simplex at a time.
type shape struct {
	g      *geometry
	k      int
	fields *boundFields
	// width is the number of values at a point: x, y, z, the fields onPoints, then those inCells.
	width int

	simplex, order int
	// affine tells that values has the corners in order, and that all else lies between them.
	affine bool
	// basis interpolates the rows of values, which belong to the nodes lattice of a curved host, or to the corners.
	basis   *element.Basis
	lattice []int
	values  []float64
	// cells hold the simplex, and bulging is the one that bends it, or nil.
	cells   []*within
	bulging *within
	// gradient[a] is ∂x/∂λ_a, up to a common term, where appendAt last evaluated a shape that is not affine.
	gradient [4][3]float64

	pool   []*within
	shapes []element.Jet
}

var simplexOf = [...]mesh.CellType{mesh.Vertex, mesh.Line, mesh.Triangle, mesh.Tetra}

func newShape(g *geometry, k int, fields *boundFields) *shape {
	return &shape{g: g, k: k, fields: fields, width: 3 + len(fields.onPoints) + len(fields.inCells)}
}

// load makes k-simplex i the current one.
func (s *shape) load(i int) {
	t := s.g.t
	vertices := t.Complex.Simplex(s.k, i)
	s.simplex, s.order, s.affine, s.values = i, 1, true, s.values[:0]
	if s.g.hosts != nil && s.g.hosts[s.k][i] >= 0 {
		s.loadCurved(int(s.g.hosts[s.k][i]), vertices)
	} else {
		for _, v := range vertices {
			s.values = append(s.values, t.Points[3*int(v):][:3]...)
			if s.width > 3 {
				s.appendFields(t.Node[v])
			}
		}
	}
	if s.fields.holders != nil {
		s.loadCells(vertices)
	}
}

func (s *shape) appendFields(point int32) {
	for _, f := range s.fields.onPoints {
		s.values = append(s.values, f.field.At(int(point), f.variable.Index))
	}
	s.values = append(s.values, make([]float64, len(s.fields.inCells))...)
}

// loadCurved takes those nodes of a cell that lie on the face with the given vertices.
func (s *shape) loadCurved(cell int, vertices []int32) {
	m := s.g.t.Mesh
	nodes := m.Cell(cell)
	var corners [4]int
	for a, v := range vertices {
		corners[a] = slices.Index(nodes, s.g.t.Node[v])
	}
	face := s.g.spacing.Of(m.Types[cell]).Face(simplexOf[s.k], corners)
	s.basis, s.lattice, s.order, s.affine = face.Basis, face.Of, face.Type.Order(), false
	for _, a := range face.Of {
		s.values = append(s.values, m.Points[3*int(nodes[a]):][:3]...)
		s.appendFields(nodes[a])
	}
}

// loadCells finds the simplex in the cells that hold it.
func (s *shape) loadCells(vertices []int32) {
	t, holders := s.g.t, s.fields.holders.of(s.simplex)
	if s.fields.continuous {
		holders = holders[:min(1, len(holders))]
	}
	for len(s.pool) < len(holders) {
		s.pool = append(s.pool, &within{Cell: sample.NewCell(s.fields.reader)})
	}
	s.cells, s.bulging = s.pool[:len(holders)], nil
	for j, cell := range holders {
		s.cells[j].load(t, cell, vertices)
		if s.g.bulges && s.order == 1 && isBulging(t.Mesh.Types[cell]) {
			s.bulging = s.cells[j]
		}
	}
	if s.fields.affine {
		for a := range vertices {
			s.readCells(s.values[a*s.width:][:s.width], barycentre(1<<a))
		}
	} else if s.affine {
		s.basis, s.affine = element.Of(simplexOf[s.k]), false
	}
}

// readCells puts the mean over the cells of each field inCells at the end of a row.
func (s *shape) readCells(row []float64, lambda [4]float64) {
	means := row[s.width-len(s.fields.inCells):]
	clear(means)
	for _, cell := range s.cells {
		for i, value := range cell.read(lambda) {
			means[i] += value / float64(len(s.cells))
		}
	}
}

// appendAt appends the values at the point with barycentric coordinates λ.
func (s *shape) appendAt(out []float64, lambda [4]float64) []float64 {
	out = append(out, make([]float64, s.width)...)
	sum := out[len(out)-s.width:]
	if s.affine {
		for at, value := range s.values {
			sum[at%s.width] += lambda[at/s.width] * value
		}
		return out
	}
	s.shapes, s.gradient = s.basis.Eval(s.shapes[:0], [3]float64(lambda[1:]), 1), [4][3]float64{}
	for j := range s.shapes {
		row, shape := s.values[j*s.width:][:s.width], &s.shapes[j]
		for d, value := range row {
			sum[d] += shape.Value * value
		}
		// Measuring from one node keeps the tangents accurate far from the origin of space.
		offset := vec.AddScaled([3]float64(row), -1, [3]float64(s.values))
		for a := range s.k {
			s.gradient[a+1] = vec.AddScaled(s.gradient[a+1], shape.First[a], offset)
		}
	}
	if len(s.fields.inCells) > 0 {
		s.readCells(sum, lambda)
	}
	if s.bulging != nil {
		s.addBulge(sum, lambda)
	}
	return out
}

// addBulge moves a point of the flat simplex as far as its cell lies from the cell of its corners.
func (s *shape) addBulge(position []float64, lambda [4]float64) {
	bulge := s.bulging.Bulge(s.bulging.locate(lambda))
	for d, offset := range bulge.Offset {
		position[d] += offset
	}
	for a := 1; a <= s.k; a++ {
		s.gradient[a] = vec.AddScaled(s.gradient[a], 1, bulge.Along(s.gradient[a]))
	}
}
