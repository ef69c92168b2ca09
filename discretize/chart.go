package discretize

import (
	"github.com/dvb/dvb/discretize/internal/integrate"
	"github.com/dvb/dvb/internal/expr/lanes"
	"github.com/dvb/dvb/internal/expr/symbolic"
	"github.com/dvb/dvb/internal/linalg/vec"
)

// A chart is an [integrate.Chart] of simplices or their pieces, before the map.
type chart struct {
	degree int
	pieces []piece
	fields *boundFields

	// Each lane has its simplex and piece. A flat mesh needs only one shape, to load corners with.
	shapes []*shape
	piece  [lanes.Width]piece
	curved lanes.Mask
	// corners[i] has the values at corner i of each piece; far those at the ends of a fan's rays.
	corners [4][]lanes.Lane
	far     []lanes.Lane
	element [3]lanes.Lane
	onCells []lanes.Lane

	columns []*column
	scratch []float64
}

type column = [integrate.MaxNodes]lanes.Lane

// wholeSimplex is the piece that is all of a simplex.
var wholeSimplex = piece{{1}, {0, 1}, {0, 0, 1}, {0, 0, 0, 1}}

func newChart(g *geometry, k, degree int, pieces []piece, fields *boundFields) *chart {
	c := &chart{degree: degree, pieces: pieces, fields: fields, onCells: make([]lanes.Lane, len(fields.onCells))}
	for len(c.shapes) == 0 || !g.isAffine(fields) && len(c.shapes) < lanes.Width {
		c.shapes = append(c.shapes, newShape(g, k, fields))
	}
	c.far = make([]lanes.Lane, c.shapes[0].width)
	for i := range c.corners {
		c.corners[i] = make([]lanes.Lane, len(c.far))
	}
	return c
}

func (c *chart) Load(simplices *[lanes.Width]int) {
	s := c.shapes[0]
	if c.pieces == nil && len(c.shapes) == 1 && s.width == 3 && len(c.onCells) == 0 {
		c.loadCorners(s.g.t, simplices)
	} else {
		c.loadShapes(simplices)
	}
	c.findElement()
}

// loadCorners is the usual case, in a loop short enough for its scattered reads to overlap.
func (c *chart) loadCorners(t *Triangulation, simplices *[lanes.Width]int) {
	n, rows := c.degree+1, t.Complex.Simplices(c.degree)
	for j, corner := range c.corners[:n] {
		corner := (*[3]lanes.Lane)(corner)
		for l, i := range simplices {
			x := t.Point(rows[i*n+j])
			corner[0][l], corner[1][l], corner[2][l] = x[0], x[1], x[2]
		}
	}
}

// findElement is [vec.Wedge] for the flat pieces of all lanes.
func (c *chart) findElement() {
	var edges [3][3]lanes.Lane
	for i := range c.degree {
		lanes.Apply(lanes.Sub, edges[i][:], c.corners[i+1], c.corners[0], c.corners[0])
	}
	c.element = edges[0]
	if c.degree < 2 {
		return
	}
	a, b := &edges[0], &edges[1]
	for l := range lanes.Width {
		x := a[1][l]*b[2][l] - a[2][l]*b[1][l]
		y := a[2][l]*b[0][l] - a[0][l]*b[2][l]
		z := a[0][l]*b[1][l] - a[1][l]*b[0][l]
		if c.degree == 3 {
			x, y, z = x*edges[2][0][l]+y*edges[2][1][l]+z*edges[2][2][l], 0, 0
		}
		c.element[0][l], c.element[1][l], c.element[2][l] = x, y, z
	}
}

func (c *chart) loadShapes(simplices *[lanes.Width]int) {
	c.curved = 0
	for l, i := range simplices {
		s, corners := c.shapes[min(l, len(c.shapes)-1)], wholeSimplex
		n := len(c.pieces)
		if n > 0 {
			i, corners = i/n, c.pieces[i%n]
		}
		for j, f := range c.fields.onCells {
			c.onCells[j][l] = f.values[i]
		}
		s.load(i)
		if !s.affine {
			c.piece[l], c.curved = corners, c.curved|1<<l
			continue
		}
		values := s.values
		if c.pieces != nil {
			values = c.scratch[:0]
			for _, lambda := range corners {
				values = s.appendAt(values, lambda)
			}
			c.scratch = values
		}
		for i, corner := range c.corners[:c.degree+1] {
			for d := range corner {
				corner[d][l] = values[i*s.width+d]
			}
		}
	}
}

func (c *chart) Place(fan *integrate.Fan, nodes []float64, p *integrate.Points) error {
	p.N = len(nodes)
	c.findColumns(p)
	c.placeFlat(fan, nodes, p)
	for l := 0; c.curved>>l != 0; l++ {
		if c.curved.Has(l) {
			c.placeCurved(l, fan, nodes, p)
		}
	}
	for i := range c.onCells {
		repeat(c.columns[len(c.far)+i][:p.N], &c.onCells[i])
	}
	return nil
}

func repeat(column []lanes.Lane, value *lanes.Lane) {
	for j := range column {
		column[j] = *value
	}
}

// placeFlat interpolates between the origin and the far point. As a weighted mean, the
// result is exact at the corners, and never negative if they are not.
func (c *chart) placeFlat(fan *integrate.Fan, nodes []float64, p *integrate.Points) {
	origin, width := c.corners[0], len(c.far)
	clear(c.far)
	for i := range c.degree {
		lanes.Shape{L: width, M: 1, N: 1}.Product(c.far, c.far, 1, c.corners[i+1], fan.Direction[i:])
	}
	for j, node := range nodes {
		t := fan.At(node)
		for d, column := range c.columns[:width] {
			lanes.Combine(column[j:j+1], []float64{1 - t, t}, origin[d:], c.far[d:])
		}
	}
	lanes.Apply(lanes.Sub, c.far[:3], c.far, origin, origin)
	for d := range 3 {
		repeat(p.Inputs[integrate.Velocity+d][:p.N], &c.far[d])
		repeat(p.Inputs[integrate.Element+d][:p.N], &c.element[d])
	}
}

// placeCurved overwrites one lane with the points of a simplex whose shape or fields are not affine.
func (c *chart) placeCurved(l int, fan *integrate.Fan, nodes []float64, p *integrate.Points) {
	s, corners, origin := c.shapes[l], c.piece[l][1:c.degree+1], c.piece[l][0]
	for j, node := range nodes {
		t := fan.At(node)
		var lambda [4]float64
		for a := range lambda {
			lambda[a] = (1 - t) * origin[a]
			for i, corner := range corners {
				lambda[a] += t * fan.Direction[i][l] * corner[a]
			}
		}
		c.scratch = s.appendAt(c.scratch[:0], lambda)
		for d, value := range c.scratch {
			c.columns[d][j][l] = value
		}
		var tangents [3][3]float64
		var velocity [3]float64
		for i, corner := range corners {
			for d := range 3 {
				for a := range corner {
					tangents[i][d] += s.gradient[a][d] * (corner[a] - origin[a])
				}
				velocity[d] += fan.Direction[i][l] * tangents[i][d]
			}
		}
		for d, component := range vec.Wedge(c.degree, &tangents) {
			p.Inputs[integrate.Velocity+d][j][l], p.Inputs[integrate.Element+d][j][l] = velocity[d], component
		}
	}
}

// findColumns lists where the values of a shape go in p, then where the cell fields go.
func (c *chart) findColumns(p *integrate.Points) {
	c.columns = append(c.columns[:0], &p.Inputs[0], &p.Inputs[1], &p.Inputs[2])
	add := func(v symbolic.Variable) {
		if p.Fields == nil {
			p.Fields = map[symbolic.Variable]*column{}
		}
		if p.Fields[v] == nil {
			p.Fields[v] = new(column)
		}
		c.columns = append(c.columns, p.Fields[v])
	}
	for _, f := range c.fields.onPoints {
		add(f.variable)
	}
	for _, v := range c.fields.inCells {
		add(v)
	}
	for _, f := range c.fields.onCells {
		add(f.variable)
	}
}
