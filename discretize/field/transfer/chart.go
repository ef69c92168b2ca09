package transfer

import (
	"slices"

	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/formats/mesh/element"
	"github.com/dvb/dvb/formats/mesh/locate"
	"github.com/dvb/dvb/internal/linalg/vec"
)

// A chart gives the local coordinates of many points in one cell at a time. It belongs to one goroutine.
type chart struct {
	tiling
	locator *locate.Locator

	cell  int
	basis *element.Basis
	// duals are the gradients of the local coordinates at node 0, and everywhere if the cell is affine.
	duals    [3]point
	isAffine bool
	last     point
}

// open makes a cell the current one. Points are measured from origin.
func (c *chart) open(cell int32, origin point) {
	c.gather(cell, origin)
	c.cell, c.basis = int(cell), c.spacing.Of(c.mesh.Types[cell])
	if c.basis == nil {
		return
	}
	var axes [3]point
	for a, xi := range c.basis.Nodes {
		for i := range c.dim {
			var unit point
			unit[i] = 1
			if xi == unit {
				axes[i] = vec.Sub(c.nodes[a], c.nodes[0])
			}
		}
	}
	c.duals, c.last = vec.Duals(c.dim, &axes), c.basis.Centre
	c.isAffine = c.basis.Type.Linear() != mesh.Pyramid
	for a := 0; a < len(c.nodes) && c.isAffine; a++ {
		miss := vec.Sub(c.nodes[a], c.nodes[0])
		for i, axis := range axes {
			miss = vec.AddScaled(miss, -c.basis.Nodes[a][i], axis)
		}
		c.isAffine = vec.Distance(c.affine(c.nodes[a]), c.basis.Nodes[a]) < 1e-12 &&
			vec.Norm(miss) < 1e-12*vec.Norm(axes[0])
	}
}

func (c *chart) affine(x point) point {
	offset := vec.Sub(x, c.nodes[0])
	return point{vec.Dot(c.duals[0], offset), vec.Dot(c.duals[1], offset), vec.Dot(c.duals[2], offset)}
}

// locate returns the place of a point. Where a tiling reaches beyond its curved cell, so does the place.
func (c *chart) locate(x point) locate.Place {
	if c.basis != nil && c.isAffine {
		return locate.Place{Cell: c.cell, Local: c.affine(x)}
	}
	if c.basis != nil && c.basis.Type == mesh.Hexahedron {
		// The locator has a quick way for these.
		if place := c.locator.Project(c.cell, vec.AddScaled(x, 1, c.origin)); place.Distance == 0 {
			return place
		}
	}
	if c.basis != nil {
		if xi, ok := locate.Invert(c.basis, c.nodes, vec.Sub(x, c.nodes[0]), c.last); ok {
			c.last = xi
			return locate.Place{Cell: c.cell, Local: xi}
		}
	}
	return c.locator.Project(c.cell, vec.AddScaled(x, 1, c.origin))
}

// shapes sets out to the share that each node of a cell has in the value at a place.
func (t *tiling) shapes(out []float64, p locate.Place) []float64 {
	out = out[:0]
	xi, kind := p.Local, t.mesh.Types[p.Cell]
	rest := 1 - xi[0] - xi[1] - xi[2]
	if kind == mesh.Tetra {
		return append(out, rest, xi[0], xi[1], xi[2])
	}
	if b := t.spacing.Of(kind); b != nil {
		t.jets = b.Eval(t.jets[:0], xi, 0)
		for a := range t.jets {
			out = append(out, t.jets[a].Value)
		}
		return out
	}
	// The other cells are fans about the means of their nodes, and of those of their faces.
	nodes := t.mesh.Cell(p.Cell)
	for range nodes {
		out = append(out, rest/float64(len(nodes)))
	}
	if kind == mesh.Polygon {
		out[p.Part] += xi[0]
		out[(p.Part+1)%len(nodes)] += xi[1]
		return out
	}
	faces, side := t.mesh.Faces[p.Cell], p.Part
	for ; side >= len(faces[0]); faces = faces[1:] {
		side -= len(faces[0])
	}
	face := faces[0]
	for _, node := range face {
		out[slices.Index(nodes, node)] += xi[0] / float64(len(face))
	}
	out[slices.Index(nodes, face[side])] += xi[1]
	out[slices.Index(nodes, face[(side+1)%len(face)])] += xi[2]
	return out
}
