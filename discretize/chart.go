package discretize

import (
	"github.com/dvb/dvb/internal/integrate"
	"github.com/dvb/dvb/internal/symbolic"
)

// A chart places the points of rays in simplices or their pieces. It belongs to one goroutine.
type chart struct {
	*shape
	degree int
	pieces []piece

	loaded int
	piece  piece
	// For a flat simplex: the values at the corners of the piece, one row each, and its element.
	corners []float64
	element [3]float64
}

// wholeSimplex is the piece that is all of a simplex.
var wholeSimplex = piece{{1}, {0, 1}, {0, 0, 1}, {0, 0, 0, 1}}

func (c *chart) place(rays []integrate.Ray, nodes []float64, p *integrate.Points) error {
	columns := c.fields.columns(p)
	p.N = len(rays) * len(nodes)
	for i := range rays {
		ray, at := &rays[i], i*len(nodes)
		if ray.Simplex != c.loaded {
			c.enter(ray.Simplex)
		}
		if c.order > 1 {
			c.placeCurved(ray, nodes, p, columns, at)
		} else {
			c.placeFlat(ray, nodes, p, columns, at)
		}
		for j, f := range c.fields.onCells {
			fill(columns[c.width+j][at:][:len(nodes)], f.values[c.simplex])
		}
	}
	return nil
}

func fill(column []float64, value float64) {
	for i := range column {
		column[i] = value
	}
}

// enter prepares piece s of the domain.
func (c *chart) enter(s int) {
	c.loaded, c.piece = s, wholeSimplex
	if n := len(c.pieces); n > 0 {
		s, c.piece = s/n, c.pieces[s%n]
	}
	if c.load(s); c.order > 1 {
		return
	}
	w := c.width
	if c.corners = c.values; c.pieces != nil {
		c.scratch = c.scratch[:0]
		for _, lambda := range c.piece {
			c.scratch = c.appendAt(c.scratch, lambda)
		}
		c.corners = c.scratch
	}
	var tangents [3][3]float64
	for i := range c.degree {
		for d := range 3 {
			tangents[i][d] = c.corners[(i+1)*w+d] - c.corners[d]
		}
	}
	c.element = tangentProduct(c.degree, &tangents)
}

// placeFlat interpolates between the origin and the far point. As a weighted mean, the
// result is exact at the corners, and never negative if they are not.
func (c *chart) placeFlat(ray *integrate.Ray, nodes []float64, p *integrate.Points, columns []*column, at int) {
	for d, column := range columns[:c.width] {
		origin, far := c.corners[d], 0.0
		for i, weight := range ray.Direction[:c.degree] {
			far += weight * c.corners[(i+1)*c.width+d]
		}
		from, to := (1-ray.From)*origin+ray.From*far, (1-ray.To)*origin+ray.To*far
		out := column[at:][:len(nodes)]
		for j, s := range nodes {
			out[j] = (1-s)*from + s*to
		}
		if d < 3 {
			velocity, element := p.Inputs[integrate.Velocity+d][at:][:len(out)], p.Inputs[integrate.Element+d][at:][:len(out)]
			for j := range out {
				velocity[j], element[j] = far-origin, c.element[d]
			}
		}
	}
}

func (c *chart) placeCurved(ray *integrate.Ray, nodes []float64, p *integrate.Points, columns []*column, at int) {
	origin := c.piece[0]
	for j, s := range nodes {
		t := (1-s)*ray.From + s*ray.To
		var lambda [4]float64
		for a := range lambda {
			lambda[a] = (1 - t) * origin[a]
			for i, weight := range ray.Direction[:c.degree] {
				lambda[a] += t * weight * c.piece[i+1][a]
			}
		}
		c.scratch = c.appendAt(c.scratch[:0], lambda)
		for d, value := range c.scratch {
			columns[d][at+j] = value
		}
		var tangents [3][3]float64
		var velocity [3]float64
		for i := range c.degree {
			for d := range 3 {
				for a, slope := range c.gradient {
					tangents[i][d] += slope[d] * (c.piece[i+1][a] - origin[a])
				}
				velocity[d] += ray.Direction[i] * tangents[i][d]
			}
		}
		for d, element := range tangentProduct(c.degree, &tangents) {
			p.Inputs[integrate.Velocity+d][at+j], p.Inputs[integrate.Element+d][at+j] = velocity[d], element
		}
	}
}

// tangentProduct returns the components of the wedge product of k tangents: a vector, a normal or a volume.
func tangentProduct(k int, t *[3][3]float64) [3]float64 {
	if k < 2 {
		return t[0]
	}
	n := [3]float64{t[0][1]*t[1][2] - t[0][2]*t[1][1], t[0][2]*t[1][0] - t[0][0]*t[1][2], t[0][0]*t[1][1] - t[0][1]*t[1][0]}
	if k == 2 {
		return n
	}
	return [3]float64{n[0]*t[2][0] + n[1]*t[2][1] + n[2]*t[2][2]}
}

type column = [integrate.Batch]float64

// columns returns where the values of a shape go in p, then where the cell fields go.
func (b *boundFields) columns(p *integrate.Points) []*column {
	list := append(make([]*column, 0, 3+len(b.onPoints)+len(b.onCells)), &p.Inputs[0], &p.Inputs[1], &p.Inputs[2])
	add := func(v symbolic.Variable) {
		if p.Fields == nil {
			p.Fields = map[symbolic.Variable]*column{}
		}
		if p.Fields[v] == nil {
			p.Fields[v] = new(column)
		}
		list = append(list, p.Fields[v])
	}
	for _, f := range b.onPoints {
		add(f.variable)
	}
	for _, f := range b.onCells {
		add(f.variable)
	}
	return list
}
