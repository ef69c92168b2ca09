package sample

import (
	"math"

	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/formats/mesh/element"
	"github.com/dvb/dvb/internal/linalg/vec"
)

// A fan is a polygon or a polyhedron cut into simplices. Its nodes are the cell's own, then the means that it adds.
type fan struct {
	x      []element.Point
	values []float64
	parts  []part
	// size is the sum of the parts' oriented sizes.
	size element.Point
}

type part struct {
	nodes [4]int
	size  element.Point
}

// tile cuts the cell that was just gathered.
func (c *Cell) tile(cell int) {
	f, nodes := &c.fan, c.Mesh.Cell(cell)
	f.x, f.values = append(f.x[:0], c.x...), append(f.values[:0], c.values...)
	f.parts, f.size = f.parts[:0], element.Point{}
	all := make([]int, len(nodes))
	for a := range all {
		all[a] = a
	}
	centre := c.addMean(all)
	if c.Mesh.Types[cell] == mesh.Polygon {
		c.Basis = element.Of(mesh.Triangle)
		for a := range all {
			c.addPart([4]int{centre, a, (a + 1) % len(all)})
		}
		return
	}
	c.Basis = element.Of(mesh.Tetra)
	local := make(map[int32]int, len(nodes))
	for a, p := range nodes {
		local[p] = a
	}
	for _, face := range c.Mesh.Faces[cell] {
		loop := make([]int, len(face))
		for i, p := range face {
			loop[i] = local[p]
		}
		middle := c.addMean(loop)
		for i, a := range loop {
			c.addPart([4]int{centre, middle, a, loop[(i+1)%len(loop)]})
		}
	}
}

// addMean adds a node at the mean of the given ones, and returns it.
func (c *Cell) addMean(nodes []int) int {
	f, width, n := &c.fan, len(c.components), float64(len(nodes))
	var offset element.Point
	for _, a := range nodes {
		offset = vec.AddScaled(offset, 1/n, vec.AddScaled(f.x[a], -1, f.x[nodes[0]]))
	}
	f.x = append(f.x, vec.AddScaled(f.x[nodes[0]], 1, offset))
	for j := range width {
		base, sum := f.values[nodes[0]*width+j], 0.0
		for _, a := range nodes {
			sum += f.values[a*width+j] - base
		}
		f.values = append(f.values, base+sum/n)
	}
	return len(f.x) - 1
}

func (c *Cell) addPart(nodes [4]int) {
	f, k, edges := &c.fan, c.Basis.Dim, c.edges(nodes)
	// A simplex is 1/k! of its parallelepiped, and k is 2 or 3.
	size := vec.Scale(1/float64(k*(k-1)), vec.Wedge(k, &edges))
	f.parts, f.size = append(f.parts, part{nodes, size}), vec.AddScaled(f.size, 1, size)
}

// Part makes part i of the current cell the current part.
func (c *Cell) Part(i int) {
	if c.Mesh.Types[c.loaded].NumNodes() > 0 {
		return
	}
	f, width := &c.fan, len(c.components)
	c.x, c.values = c.x[:0], c.values[:0]
	for _, a := range f.parts[i].nodes[:c.Basis.Dim+1] {
		c.x = append(c.x, f.x[a])
		c.values = append(c.values, f.values[a*width:][:width]...)
	}
	c.Sign = math.Copysign(1, vec.Dot(f.parts[i].size, f.size))
}

// Mean fills s with the means over the current cell, which is a polygon or a polyhedron.
func (c *Cell) Mean(s *Sample) {
	sums, total := make([]float64, len(c.Variables)), 0.0
	for i, p := range c.fan.parts {
		c.Part(i)
		c.At(c.Basis.Centre, s)
		weight := c.Sign * vec.Norm(p.size)
		total += weight
		for j, value := range s.Values {
			sums[j] += weight * value
		}
	}
	for j, sum := range sums {
		s.Values[j] = sum / total
	}
}

// A PartPoint is a reference point of one part of a cell.
type PartPoint struct {
	Part int
	Xi   element.Point
}

// PartsAt appends a point of one part of the current cell, and the same point in each other part that holds it.
func (c *Cell) PartsAt(list []PartPoint, at PartPoint) []PartPoint {
	list = append(list, at)
	if c.Mesh.Types[c.loaded].NumNodes() > 0 {
		return list
	}
	const onWall = 1e-9
	f := &c.fan
	// Node 0 is common to all parts.
	var offset element.Point
	for j, edge := range c.edges(f.parts[at.Part].nodes) {
		offset = vec.AddScaled(offset, at.Xi[j], edge)
	}
	for i, p := range f.parts {
		if i == at.Part || !(vec.Dot(p.size, f.size) > 0) {
			continue
		}
		edges := c.edges(p.nodes)
		dual := vec.Duals(c.Basis.Dim, &edges)
		xi := element.Point{vec.Dot(dual[0], offset), vec.Dot(dual[1], offset), vec.Dot(dual[2], offset)}
		if min(xi[0], xi[1], xi[2], 1-xi[0]-xi[1]-xi[2]) > -onWall {
			list = append(list, PartPoint{i, xi})
		}
	}
	return list
}

// edges returns the edges from node 0 of a simplex of the fan.
func (c *Cell) edges(nodes [4]int) (edges [3]element.Point) {
	for i := range c.Basis.Dim {
		edges[i] = vec.Sub(c.fan.x[nodes[i+1]], c.fan.x[nodes[0]])
	}
	return edges
}
