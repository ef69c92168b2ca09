package element

import (
	"math"
	"slices"
	"sync"

	"github.com/dvb/dvb/formats/mesh"
)

// A Face is a vertex, an edge or a face of a cell, as a cell of its own.
type Face struct {
	*Basis
	// Of gives the place among the cell's nodes of each node of the face.
	Of []int
}

type faceKey struct {
	cell, shape mesh.CellType
	corners     [4]int
	spacing     Spacing
}

var faces sync.Map // faceKey to *Face

// Face returns the face of the given linear shape at the given corners, with all the nodes that the cell has on it.
// Its corners may start elsewhere, but run the same way round.
func (b *Basis) Face(shape mesh.CellType, corners [4]int) *Face {
	key := faceKey{b.Type, shape, corners, b.spacing}
	if known, ok := faces.Load(key); ok {
		return known.(*Face)
	}
	best := b.richestFace(shape, corners)
	if shape == mesh.Quad {
		// A quad6 has its nodes on two given sides.
		turned := b.richestFace(shape, [4]int{corners[1], corners[2], corners[3], corners[0]})
		if len(turned.Of) > len(best.Of) {
			best = turned
		}
	}
	faces.Store(key, best)
	return best
}

// richestFace returns the type with the most nodes that all fall on nodes of the cell.
func (b *Basis) richestFace(shape mesh.CellType, corners [4]int) *Face {
	order := b.Type.Order()
	for count := latticeSize(shape, order) + 1; count > shape.NumNodes(); count-- {
		t, ok := mesh.TypeOf(shape, order, count)
		if !ok {
			continue
		}
		face := &Face{Basis: b.spacing.Of(t)}
		for _, node := range face.Nodes {
			xi := b.Embed(shape, corners, node)
			isThere := func(p Point) bool { return Norm(AddScaled(p, -1, xi)) < slack }
			face.Of = append(face.Of, slices.IndexFunc(b.Nodes, isThere))
		}
		if !slices.Contains(face.Of, -1) {
			return face
		}
	}
	return &Face{Of(shape), slices.Clone(corners[:shape.NumNodes()])}
}

// Embed returns the reference point of the cell for a reference point of a face at the given corners.
func (b *Basis) Embed(shape mesh.CellType, corners [4]int, eta Point) Point {
	xi := b.Nodes[corners[0]]
	for i, axis := range b.faceAxes(shape, corners) {
		xi = AddScaled(xi, eta[i], axis)
	}
	return xi
}

// faceAxes returns the reference axes of a face, within the reference cell.
func (b *Basis) faceAxes(shape mesh.CellType, corners [4]int) (axes [3]Point) {
	if shape == mesh.Quad {
		corners[2] = corners[3]
	}
	for i := range shape.Dimension() {
		axes[i] = AddScaled(b.Nodes[corners[i+1]], -1, b.Nodes[corners[0]])
	}
	return axes
}

// A Bulge is how far a cell lies from the cell of its corners, at one point.
type Bulge struct {
	Offset Point
	// slopes are its derivatives along the reference axes, whose gradients are duals.
	slopes, duals [3]Point
}

// Along returns the derivative of the offset along a vector.
func (b *Bulge) Along(v Point) (change Point) {
	for i, slope := range b.slopes {
		change = AddScaled(change, Dot(b.duals[i], v), slope)
	}
	return change
}

// Locate returns the reference point that the cell of the current one's corners takes nearest to its node 0 plus
// offset, by Newton's method from a guess. Where that fails, as in a folded cell, it returns the guess.
func (c *Cell) Locate(offset, guess Point) Point {
	linear, xi := Of(c.Basis.Type.Linear()), guess
	for range 12 {
		c.shapes = linear.Eval(c.shapes[:0], xi, 1)
		x, tangents := c.fromOrigin(c.shapes)
		miss, dual := AddScaled(offset, -1, x), duals(linear.Dim, &tangents)
		step := Point{Dot(dual[0], miss), Dot(dual[1], miss), Dot(dual[2], miss)}
		xi = AddScaled(xi, 1, step)
		length := Norm(step)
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
func (c *Cell) Holds(x Point, reach float64) bool {
	linear, offset := Of(c.Basis.Type.Linear()), AddScaled(x, -1, c.x[0])
	xi := c.Locate(offset, linear.Centre)
	c.shapes = linear.Eval(c.shapes[:0], xi, 1)
	nearest, tangents := c.fromOrigin(c.shapes)
	dual := duals(linear.Dim, &tangents)
	isBeyond := func(wall affine) bool {
		// A wall's value over the length of its gradient is the distance from it.
		var gradient Point
		for i, slope := range wall.slope {
			gradient = AddScaled(gradient, slope, dual[i])
		}
		return wall.at(xi) < -reach*Norm(gradient)
	}
	return Norm(AddScaled(offset, -1, nearest)) <= reach && !slices.ContainsFunc(walls[linear.Type], isBeyond)
}

// Bulge returns the bulge of the current cell at a reference point.
func (c *Cell) Bulge(xi Point) (b Bulge) {
	c.shapes = c.Basis.Eval(c.shapes[:0], xi, 1)
	curved, curvedTangents := c.fromOrigin(c.shapes)
	c.shapes = Of(c.Basis.Type.Linear()).Eval(c.shapes[:0], xi, 1)
	straight, tangents := c.fromOrigin(c.shapes)
	// On a straight side the difference is only rounding, which no rule could integrate.
	noise := 1e-13 * (Norm(tangents[0]) + Norm(tangents[1]) + Norm(tangents[2]))
	difference := func(a, b Point) (d Point) {
		for i := range d {
			if math.Abs(a[i]-b[i]) > noise {
				d[i] = a[i] - b[i]
			}
		}
		return d
	}
	b.Offset, b.duals = difference(curved, straight), duals(c.Basis.Dim, &tangents)
	for i := range tangents {
		b.slopes[i] = difference(curvedTangents[i], tangents[i])
	}
	return b
}

// fromOrigin is [place], with the position measured from node 0.
func (c *Cell) fromOrigin(shapes []Jet) (x Point, tangents [3]Point) {
	for a := 1; a < len(shapes); a++ {
		offset := AddScaled(c.x[a], -1, c.x[0])
		x = AddScaled(x, shapes[a].Value, offset)
		for i := range tangents {
			tangents[i] = AddScaled(tangents[i], shapes[a].First[i], offset)
		}
	}
	return x, tangents
}
