package sample

import (
	"math"

	"github.com/dvb/dvb/formats/mesh/element"
	"github.com/dvb/dvb/formats/mesh/locate"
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
	xi, _ := locate.Invert(element.Of(c.Basis.Type.Linear()), c.x, offset, guess)
	return xi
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
