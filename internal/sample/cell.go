package sample

import (
	"math"
	"slices"

	"github.com/dvb/dvb/formats/mesh/element"
	"github.com/dvb/dvb/internal/linalg/vec"
)

// A Cell holds the nodes of one cell at a time, with the values of fields at them. It belongs to one goroutine.
//
// A polygon or a polyhedron is a fan of simplices, its parts, about the mean of its nodes. Any other cell is one part.
type Cell struct {
	*Fields
	// Basis belongs to the current part, and Sign is −1 if that folds back over the others.
	Basis *element.Basis
	Sign  float64

	// x has the position of each node of the part, and values a row of components for each.
	x      []element.Point
	values []float64

	loaded int
	fan    fan
	// jets has each component at the last point, and shapes is space for the shape functions there.
	jets, shapes []element.Jet
}

// NewCell returns an empty cell that reads the given fields.
func NewCell(f *Fields) *Cell {
	return &Cell{Fields: f, loaded: -1, jets: make([]element.Jet, len(f.components))}
}

// Load makes cell c of the mesh the current one, at its part 0, and returns the number of its parts.
func (c *Cell) Load(cell int) (parts int) {
	basis := c.spacing.Of(c.Mesh.Types[cell])
	if cell != c.loaded {
		c.loaded = cell
		c.gather(cell)
		if basis == nil {
			c.tile(cell)
		} else {
			c.Basis, c.Sign = basis, 1
			c.fillGaps()
		}
	}
	if basis != nil {
		return 1
	}
	c.Part(0)
	return len(c.fan.parts)
}

// gather copies the positions and values of a cell's nodes.
func (c *Cell) gather(cell int) {
	m := c.Mesh
	nodes, width := m.Cell(cell), len(c.components)
	c.x = slices.Grow(c.x[:0], len(nodes))[:len(nodes)]
	c.values = slices.Grow(c.values[:0], len(nodes)*width)[:len(nodes)*width]
	for a, p := range nodes {
		c.x[a] = element.Point(m.Points[3*int(p):])
	}
	for j := range c.components {
		for a := range nodes {
			c.values[a*width+j] = c.components[j].at(m, cell, a)
		}
	}
}

// fillGaps makes a component linear if only the corners have it, as a pressure beside a quadratic velocity does.
func (c *Cell) fillGaps() {
	linear, width := element.Of(c.Basis.Type.Linear()), len(c.components)
	corners := len(linear.Nodes)
	if corners == len(c.x) {
		return
	}
	for j := range width {
		absent := true
		for a := corners; a < len(c.x) && absent; a++ {
			absent = math.IsNaN(c.values[a*width+j])
		}
		for a := corners; a < len(c.x) && absent; a++ {
			c.shapes = linear.Eval(c.shapes[:0], c.Basis.Nodes[a], 0)
			sum := 0.0
			for corner, shape := range c.shapes {
				if shape.Value != 0 {
					sum += shape.Value * c.values[corner*width+j]
				}
			}
			c.values[a*width+j] = sum
		}
	}
}

// A Sample is what a cell has at one point.
type Sample struct {
	X element.Point
	// Tangents are the derivatives of X along the reference axes.
	Tangents [3]element.Point
	// Values has an entry for each variable.
	Values []float64
}

// At fills s at a reference point of the current part.
func (c *Cell) At(xi element.Point, s *Sample) {
	c.shapes = c.Basis.Eval(c.shapes[:0], xi, c.Order)
	c.Combine(c.shapes, s)
	// Where a collapsed cell has no tangents, the derivatives are those just inside it.
	if c.Order > 0 && vec.Wedge(c.Basis.Dim, &s.Tangents) == (element.Point{}) {
		x := s.X
		inside := vec.AddScaled(vec.Scale(1-1e-7, xi), 1e-7, c.Basis.Centre)
		c.shapes = c.Basis.Eval(c.shapes[:0], inside, c.Order)
		c.Combine(c.shapes, s)
		s.X = x
	}
}

// Combine fills s from the shape functions at a point.
func (c *Cell) Combine(shapes []element.Jet, s *Sample) {
	s.X, s.Tangents = place(c.x, shapes)
	c.interpolate(shapes)
	if c.Order > 0 {
		c.toSpace(shapes, &s.Tangents)
	}
	s.Values = s.Values[:0]
	for _, r := range c.readings {
		if r.terms {
			s.Values = append(s.Values, c.termSize(r, &s.Tangents))
		} else {
			s.Values = append(s.Values, r.of(&c.jets[r.component]))
		}
	}
}

// termSize returns the size of the terms that a reading sums: the values at the
// nodes, or their differences over the cell's thickness for each derivative.
func (c *Cell) termSize(r reading, tangents *[3]element.Point) (size float64) {
	base := c.values[r.component]
	for at := r.component; at < len(c.values); at += len(c.components) {
		size += math.Abs(c.values[at] - base)
	}
	if r.order == 0 {
		return size + math.Abs(base)
	}
	dual := vec.Duals(c.Basis.Dim, tangents)
	for range r.order {
		size *= float64(c.Basis.Type.Order()) * (vec.Norm(dual[0]) + vec.Norm(dual[1]) + vec.Norm(dual[2]))
	}
	return size
}

// place returns the position and the tangents. Measuring from one node keeps those accurate far from the origin.
func place(nodes []element.Point, shapes []element.Jet) (x element.Point, tangents [3]element.Point) {
	for a := range shapes {
		shape, node := &shapes[a], &nodes[a]
		for d := range 3 {
			offset := node[d] - nodes[0][d]
			x[d] += shape.Value * node[d]
			tangents[0][d] += shape.First[0] * offset
			tangents[1][d] += shape.First[1] * offset
			tangents[2][d] += shape.First[2] * offset
		}
	}
	return x, tangents
}

// interpolate sets the jets, by reference coordinates. A constant stays exact, with no derivative.
func (c *Cell) interpolate(shapes []element.Jet) {
	width := len(c.jets)
	for j := range c.jets {
		base := c.values[j]
		jet := element.Jet{}
		if c.components[j].place != OnCells {
			for a := 1; a < len(shapes); a++ {
				jet.AddScaled(c.values[a*width+j]-base, &shapes[a], c.Order)
			}
		}
		jet.Value += base
		c.jets[j] = jet
	}
}

// toSpace turns the derivatives of the jets into ones by x, y and z. With D the gradients of the reference
// coordinates, ∇f = Σ f_i D_i and ∇∇f = Σ (f_ij − ∇f·x_ij) D_i D_j.
func (c *Cell) toSpace(shapes []element.Jet, tangents *[3]element.Point) {
	dual := vec.Duals(c.Basis.Dim, tangents)
	var bending [6]element.Point
	for a := 1; a < len(shapes) && c.Order > 1; a++ {
		offset := vec.AddScaled(c.x[a], -1, c.x[0])
		for i := range bending {
			bending[i] = vec.AddScaled(bending[i], shapes[a].Second[i], offset)
		}
	}
	for j := range c.jets {
		jet := &c.jets[j]
		gradient := vec.Scale(jet.First[0], dual[0])
		gradient = vec.AddScaled(gradient, jet.First[1], dual[1])
		jet.First = vec.AddScaled(gradient, jet.First[2], dual[2])
		if c.Order > 1 {
			jet.Second = hessian(jet, &bending, &dual)
		}
	}
}

func hessian(jet *element.Jet, bending *[6]element.Point, dual *[3]element.Point) (second [6]float64) {
	for i, from := range vec.Pairs {
		s, t := dual[from[0]], dual[from[1]]
		flat := jet.Second[i] - vec.Dot(jet.First, bending[i])
		for j, to := range vec.Pairs {
			second[j] += flat * s[to[0]] * t[to[1]]
			if from[0] != from[1] {
				second[j] += flat * t[to[0]] * s[to[1]]
			}
		}
	}
	return second
}
