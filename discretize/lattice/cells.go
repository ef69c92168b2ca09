package lattice

import (
	"cmp"
	"slices"

	"github.com/dvb/dvb/discretize"
	"github.com/dvb/dvb/discretize/internal/indices"
	"github.com/dvb/dvb/discretize/topology"
	"github.com/dvb/dvb/internal/linalg"
	"github.com/dvb/dvb/internal/linalg/forest"
	"github.com/dvb/dvb/internal/linalg/vec"
)

// InCells analyzes a crystal that has an orientation for each top simplex. The parts of a cell of the mesh, such as
// a voxel, count as one, with their mean orientation.
//
// A facet past the boundary angle parts two grains. The curvature of a cell is fitted to those of its grain that touch
// it, so Nye's tensor is right up to a grain boundary. A vertex gets the orientation of the largest grain there.
func InCells(t *discretize.Triangulation, orientations []Orientation, opt Options) (*Crystal, error) {
	a, err := newAnalysis(t, -1, orientations, opt)
	if err != nil {
		return nil, err
	}
	p := newPolycrystal(a, orientations)
	p.findGrains()
	indices.Each(len(p.cells), 0, func(c int, _ []float64) { p.cells[c].curvature = p.fit(&p.cells[c]) })
	a.Grain = make([]int32, len(orientations))
	for s, c := range p.cellOf {
		a.Grain[s], a.Misorientation[s] = p.cells[c].grain, p.cells[c].misorientation
		a.setNye(s, p.cells[c].curvature)
	}
	atVertices := make([]Orientation, t.Complex.Len(0))
	indices.Each(len(atVertices), 0, func(v int, _ []float64) { atVertices[v] = p.atVertex(v) })
	if _, err := a.connect(atVertices); err != nil {
		return nil, err
	}
	return a.Crystal, nil
}

// A polycrystal is the cells of a mesh, each with one orientation.
type polycrystal struct {
	*analysis
	cells []cell
	// cellOf has the cell of each top simplex, and around the corners at each vertex.
	cellOf []int32
	around [][]corner
}

type cell struct {
	orientation Orientation
	center      vec.Point
	corners     []corner
	// largest is the top simplex in whose coordinates the fit is made.
	largest        int
	grain          int32
	misorientation float64
	curvature      curvature
}

// A corner is a vertex of a cell. Its offset from the center holds across a glued side too.
type corner struct {
	cell, vertex int32
	offset       vec.Point
}

func newPolycrystal(a *analysis, orientations []Orientation) *polycrystal {
	t, x := a.t, a.t.Complex
	p := &polycrystal{analysis: a, cellOf: make([]int32, len(orientations)), around: make([][]corner, x.Len(0))}
	source, tops := t.Cell, indices.UpTo(len(orientations))
	if source == nil {
		source = slices.Clone(tops)
	}
	slices.SortStableFunc(tops, func(i, j int32) int { return cmp.Compare(source[i], source[j]) })
	for len(tops) > 0 {
		parts := 1
		for parts < len(tops) && source[tops[parts]] == source[tops[0]] {
			parts++
		}
		p.addCell(tops[:parts], orientations)
		tops = tops[parts:]
	}
	return p
}

func (p *polycrystal) addCell(parts []int32, orientations []Orientation) {
	c, number := cell{largest: int(parts[0])}, int32(len(p.cells))
	var m mean
	for _, s := range parts {
		p.cellOf[s] = number
		m.add(p.group, orientations[s])
		if p.t.Size(p.dim, int(s)) > p.t.Size(p.dim, c.largest) {
			c.largest = int(s)
		}
		places := p.t.Corners(p.dim, int(s))
		for j, v := range p.t.Complex.Simplex(p.dim, int(s)) {
			if !slices.ContainsFunc(c.corners, func(k corner) bool { return k.vertex == v }) {
				c.corners = append(c.corners, corner{number, v, places[j]})
			}
		}
	}
	for _, k := range c.corners {
		c.center = vec.AddScaled(c.center, 1/float64(len(c.corners)), k.offset)
	}
	for j := range c.corners {
		k := &c.corners[j]
		k.offset = vec.Sub(k.offset, c.center)
		p.around[k.vertex] = append(p.around[k.vertex], *k)
	}
	c.orientation = m.orientation()
	p.cells = append(p.cells, c)
}

// findGrains joins the cells across the facets that are no grain boundaries.
func (p *polycrystal) findGrains() {
	gluing, parent := topology.Glue(p.t.Complex), indices.UpTo(len(p.cells))
	for at := range int32(len(p.cellOf) * (p.dim + 1)) {
		across := gluing.Across(at)
		if across < at {
			continue
		}
		i, j := p.cellOf[int(at)/(p.dim+1)], p.cellOf[int(across)/(p.dim+1)]
		if i == j {
			continue
		}
		one, other := &p.cells[i], &p.cells[j]
		angle := vec.Norm(p.group.misorientation(one.orientation, other.orientation))
		one.misorientation, other.misorientation = max(one.misorientation, angle), max(other.misorientation, angle)
		if angle <= p.boundary {
			parent[forest.Root(parent, i)] = forest.Root(parent, j)
		}
	}
	for c, grain := range numberGrains(parent, func(c int32) vec.Point { return p.cells[c].center }) {
		p.cells[c].grain = grain
	}
}

// turn returns the rotation from one cell to another, and whether no grain boundary lies between them.
func (p *polycrystal) turn(from, to *cell) (omega vec.Point, ok bool) {
	if from.grain != to.grain {
		return omega, false
	}
	omega = p.group.misorientation(from.orientation, to.orientation)
	return omega, vec.Norm(omega) <= p.boundary
}

// damping is the weight of the cell's own corners in a fit. It makes the curvature 0 along a direction in which
// the cell has no neighbor, as across a single layer of voxels.
const damping = 1e-9

// fit returns the κ with the least Σ |ω − κd|², over the cells that touch c at the offset d. It works in the
// coordinates of a simplex of c, in which no cell is thin.
func (p *polycrystal) fit(c *cell) (k curvature) {
	n, gradients := p.dim, p.gradients(c.largest)
	// addOuter adds weight·d ⊗ other to a matrix with n rows.
	addOuter := func(m []float64, weight float64, d vec.Point, other []float64) {
		for i := range n {
			linalg.AddScaled(m[i*len(other):][:len(other)], weight*d[i], other)
		}
	}
	local := func(d vec.Point) vec.Point {
		return vec.Point{vec.Dot(gradients[0], d), vec.Dot(gradients[1], d), vec.Dot(gradients[2], d)}
	}
	var normal, damped, moments, inverse, slopes, bias [9]float64
	for _, own := range c.corners {
		d := local(own.offset)
		addOuter(damped[:], damping, d, d[:n])
		for _, other := range p.around[own.vertex] {
			if omega, ok := p.turn(c, &p.cells[other.cell]); ok {
				d = local(vec.Sub(own.offset, other.offset))
				addOuter(normal[:], 1, d, d[:n])
				addOuter(moments[:], 1, d, omega[:])
			}
		}
	}
	linalg.AddScaled(normal[:], 1, damped[:])
	if !linalg.Inverse(n, inverse[:], normal[:]) {
		return k
	}
	// A second solution gives back what the damping took from the directions that have neighbors.
	linalg.MulRect(n, n, 3, slopes[:], inverse[:], moments[:])
	linalg.MulRect(n, n, 3, bias[:], damped[:], slopes[:])
	linalg.AddScaled(moments[:], 1, bias[:])
	linalg.MulRect(n, n, 3, slopes[:], inverse[:], moments[:])
	for i := range n {
		k.add(vec.Point(slopes[3*i:]), gradients[i])
	}
	return k
}

// atVertex returns the mean of what the cells of the largest grain at a vertex give there.
func (p *polycrystal) atVertex(v int) Orientation {
	if p.around[v] == nil {
		return p.group[0]
	}
	first := slices.MinFunc(p.around[v], func(a, b corner) int {
		one, other := &p.cells[a.cell], &p.cells[b.cell]
		return cmp.Or(cmp.Compare(one.grain, other.grain), slices.Compare(one.center[:], other.center[:]))
	})
	var m mean
	for _, k := range p.around[v] {
		c := &p.cells[k.cell]
		if _, ok := p.turn(&p.cells[first.cell], c); ok {
			var omega vec.Point
			for i, row := range c.curvature {
				omega[i] = vec.Dot(row, k.offset)
			}
			m.add(p.group, about(omega).after(c.orientation))
		}
	}
	return m.orientation()
}
