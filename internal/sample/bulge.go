package sample

import (
	"math"

	"github.com/dvb/dvb/formats/mesh/element"
	"github.com/dvb/dvb/internal/linalg/vec"
)

// A Bulge is how far a cell lies from the cell of its corners, at one point.
type Bulge struct {
	Offset element.Point
	// slopes are its derivatives along the reference axes, whose gradients are duals.
	slopes, duals [3]element.Point
}

// Along returns the derivative of the offset along a vector.
func (b *Bulge) Along(v element.Point) (change element.Point) {
	for i, slope := range b.slopes {
		change = vec.AddScaled(change, vec.Dot(b.duals[i], v), slope)
	}
	return change
}

// Locate returns the reference point that the cell of the current one's corners takes nearest to its node 0 plus
// offset, by Newton's method from a guess. Where that fails, as in a folded cell, it returns the guess.
func (c *Cell) Locate(offset, guess element.Point) element.Point {
	linear, xi := element.Of(c.Basis.Type.Linear()), guess
	for range 12 {
		c.shapes = linear.Eval(c.shapes[:0], xi, 1)
		x, tangents := c.fromOrigin(c.shapes)
		miss, dual := vec.AddScaled(offset, -1, x), vec.Duals(linear.Dim, &tangents)
		step := element.Point{vec.Dot(dual[0], miss), vec.Dot(dual[1], miss), vec.Dot(dual[2], miss)}
		xi = vec.AddScaled(xi, 1, step)
		length := vec.Norm(step)
		if length < 1e-8 {
			return xi
		}
		if length > 2 || math.IsNaN(length) {
			break
		}
	}
	return guess
}

// Holds reports whether x is within reach of the cell of the current one's corners.
func (c *Cell) Holds(x element.Point, reach float64) bool {
	linear, offset := element.Of(c.Basis.Type.Linear()), vec.AddScaled(x, -1, c.x[0])
	xi := c.Locate(offset, linear.Centre)
	c.shapes = linear.Eval(c.shapes[:0], xi, 1)
	nearest, tangents := c.fromOrigin(c.shapes)
	dual := vec.Duals(linear.Dim, &tangents)
	for value, slopes := range linear.Walls(xi) {
		// A wall's value over the length of its gradient is the distance from it.
		var gradient element.Point
		for i, slope := range slopes {
			gradient = vec.AddScaled(gradient, slope, dual[i])
		}
		if value < -reach*vec.Norm(gradient) {
			return false
		}
	}
	return vec.Norm(vec.AddScaled(offset, -1, nearest)) <= reach
}

// Bulge returns the bulge of the current cell at a reference point.
func (c *Cell) Bulge(xi element.Point) (b Bulge) {
	c.shapes = c.Basis.Eval(c.shapes[:0], xi, 1)
	curved, curvedTangents := c.fromOrigin(c.shapes)
	c.shapes = element.Of(c.Basis.Type.Linear()).Eval(c.shapes[:0], xi, 1)
	straight, tangents := c.fromOrigin(c.shapes)
	// On a straight side the difference is only rounding, which no rule could integrate.
	noise := 1e-13 * (vec.Norm(tangents[0]) + vec.Norm(tangents[1]) + vec.Norm(tangents[2]))
	difference := func(a, b element.Point) (d element.Point) {
		for i := range d {
			if math.Abs(a[i]-b[i]) > noise {
				d[i] = a[i] - b[i]
			}
		}
		return d
	}
	b.Offset, b.duals = difference(curved, straight), vec.Duals(c.Basis.Dim, &tangents)
	for i := range tangents {
		b.slopes[i] = difference(curvedTangents[i], tangents[i])
	}
	return b
}

// fromOrigin is [place], with the position measured from node 0.
func (c *Cell) fromOrigin(shapes []element.Jet) (x element.Point, tangents [3]element.Point) {
	for a := 1; a < len(shapes); a++ {
		offset := vec.AddScaled(c.x[a], -1, c.x[0])
		x = vec.AddScaled(x, shapes[a].Value, offset)
		for i := range tangents {
			tangents[i] = vec.AddScaled(tangents[i], shapes[a].First[i], offset)
		}
	}
	return x, tangents
}
