package sample

import (
	"math"
	"slices"

	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/formats/mesh/element"
	"github.com/dvb/dvb/formats/mesh/locate"
	"github.com/dvb/dvb/internal/expr/lanes"
	"github.com/dvb/dvb/internal/linalg/quadrature"
	"github.com/dvb/dvb/internal/linalg/vec"
)

// A Table is a rule for cells of one type. It belongs to one goroutine.
type Table struct {
	quadrature.Rule
	// Inside tells that no derivative is wanted on the boundary of the cell, where a collapsed one has none.
	Inside bool
	// Reused tells that the rule serves many cells, so that its shape functions are worth keeping.
	Reused bool
	shapes []element.Jet
}

// shapesAt returns the shape functions at point q, which are tabulated on the first call unless they are very many.
func (t *Table) shapesAt(b *element.Basis, q int) []element.Jet {
	n := len(b.Nodes)
	if !t.Reused || len(t.Points)*n > 1<<17 {
		return nil
	}
	for len(t.shapes) < len(t.Points)*n {
		t.shapes = b.Eval(t.shapes, t.Points[len(t.shapes)/n], 2)
	}
	return t.shapes[q*n:][:n]
}

// A Site is a cell in its surroundings.
type Site struct {
	Cell int
	// Hosts are the cells of the highest dimension that hold it, if that is above its own.
	Hosts []int32
	// Sign is +1 if the cell is wound in its orientation, and −1 if against.
	Sign float64
	// Induced is, for a facet of a single host, +1 if it is wound as the host's winding induces, and −1 if not.
	Induced float64
	// IsCut tells that the cell passes through its hosts, and shares no points with them.
	IsCut bool
}

// Columns receive a sampler's points. Those that are nil are not wanted, but for Weight and Values.
// They are whole lanes long, with one to spare beyond the last point. A sampler always gets the same ones.
type Columns struct {
	// Weight is each point's share of the length, area or volume.
	Weight []float64
	// Jacobian is the density of size with the sign of the winding, for cells that fill their space.
	Jacobian []float64
	X        [3][]float64
	// Values has a column for each variable.
	Values [][]float64
	// Element and Normal are the geometric variables of package symbolic. Normal is NaN where there is none.
	Element, Normal [3][]float64
	// Oriented tells that one of those is wanted.
	Oriented bool
}

// A Sampler evaluates fields on sites. It belongs to one goroutine.
//
// On a facet, the geometry comes from a host, and each variable is the mean over the hosts. But the facet's own
// value of a cell field comes first, and its own of any variable serves where they have none.
type Sampler struct {
	*Cell
	// space is the dimension of the space that the mesh lies in.
	space int
	site  Site
	hosts []*host
	// locator is made when a cut first needs it.
	locator *locate.Locator

	sample  Sample
	spreads map[*element.Basis]*spread
}

// A host is a cell with the place in it of the current site.
type host struct {
	*Cell
	// corners are the host's nodes at the site's corners. With isFan there are none, and sample has its means.
	corners [4]int
	isFan   bool
	sample  Sample
	chart   chart
	// apex is −1, or the corner of a triangle that a collapsed host also has at corners[3].
	apex int
	// axes are the site's reference axes in the host, at the last point.
	axes [3]element.Point
}

// NewSampler returns a sampler for a mesh that lies along the x axis, in a plane z = const, or in space 3.
func NewSampler(f *Fields, space int) *Sampler {
	return &Sampler{Cell: NewCell(f), space: space, spreads: map[*element.Basis]*spread{}}
}

// Visit makes a site the current one, and returns the number of its parts.
func (s *Sampler) Visit(site Site) (parts int) {
	s.site = site
	parts = s.Load(site.Cell)
	for len(s.hosts) < len(site.Hosts) {
		s.hosts = append(s.hosts, &host{Cell: NewCell(s.Fields)})
	}
	m := s.Mesh
	for i, cell := range site.Hosts {
		h := s.hosts[i]
		h.Load(int(cell))
		h.isFan = m.Types[cell].NumNodes() == 0 || m.Types[site.Cell] == mesh.Polygon
		if h.isFan {
			h.atCentre(m.Types[cell])
			continue
		}
		if !site.IsCut {
			h.place(m.Cell(site.Cell)[:s.Basis.Type.Linear().NumNodes()], m.Cell(int(cell)))
		}
	}
	return parts
}

// atCentre takes one sample to stand for the whole host.
func (h *host) atCentre(t mesh.CellType) {
	if t.NumNodes() == 0 {
		h.Mean(&h.sample)
	} else {
		h.At(h.Basis.Centre, &h.sample)
	}
}

// Fill writes points lo to hi of a table of the current part into the columns, from row at.
func (s *Sampler) Fill(t *Table, lo, hi int, out *Columns, at int) {
	needsHosts := !s.StandsAlone(s.site.Cell, s.site.Hosts, s.space)
	switch {
	case needsHosts:
	case t.Inside && hi-lo >= lanes.Width && s.CanSpread(s.Basis.Type):
		s.fillSpread(t.Points[lo:hi], t.Weights[lo:hi], out, at)
		return
	case IsStraight(s.Basis.Type):
		s.fillAffine(t.Points[lo:hi], t.Weights[lo:hi], out, at)
		return
	}
	for q := lo; q < hi; q++ {
		if shapes := t.shapesAt(s.Basis, q); shapes == nil {
			s.At(t.Points[q], &s.sample)
		} else {
			s.Combine(shapes, &s.sample)
		}
		if needsHosts {
			s.fromHosts(t.Points[q])
		}
		row := at + q - lo
		for d, column := range out.X {
			if column != nil {
				column[row] = s.sample.X[d]
			}
		}
		for i, value := range s.sample.Values {
			out.Values[i][row] = value
		}
		out.Weight[row] = t.Weights[q] * s.fillGeometry(out, row, row+1)
	}
}

// StandsAlone reports whether the hosts of a cell, if it has any, can tell no more than it does. A whole side of a
// cell has that cell's geometry and point values. The rim of a surface takes its normal from the host.
func (f *Fields) StandsAlone(cell int, hosts []int32, space int) bool {
	t := f.Mesh.Types[cell]
	for _, h := range hosts {
		if !isWholeSide(t, f.Mesh.Types[h]) || t.Dimension()+1 < space || f.Mesh.Hosts[cell] != nil {
			return false
		}
		for i := range f.readings {
			if !f.IsContinuous(i) {
				return false
			}
		}
	}
	return true
}

// isWholeSide reports whether a facet of a type is sure to have the shape functions that its host has on it.
func isWholeSide(facet, host mesh.CellType) bool {
	switch {
	case facet.Linear() == mesh.Triangle && host.Linear() != mesh.Tetra && host != mesh.Polyhedron:
		return false // It may be half a quadrilateral.
	case facet.Order() == 1 || host.Order() == 1:
		return facet.Order() == host.Order()
	}
	// These are the common quadratic ones.
	switch [2]int{facet.NumNodes(), host.NumNodes()} {
	case [2]int{3, 6}, [2]int{3, 8}, [2]int{3, 9}, [2]int{6, 10}, [2]int{8, 20}, [2]int{9, 27}:
		return facet.Order() == 2 && host.Order() == 2
	}
	return false
}

// fillAffine is Fill on a straight simplex, where derivatives and the geometry are constant.
func (s *Sampler) fillAffine(points []element.Point, weights []float64, out *Columns, at int) {
	k, width, end := s.Basis.Dim, len(s.components), at+len(points)
	tangents := &s.sample.Tangents
	*tangents = [3]element.Point{}
	for i := range k {
		tangents[i] = vec.AddScaled(s.x[i+1], -1, s.x[0])
	}
	for d, column := range out.X {
		if column != nil {
			fillLine(column[at:end], points, s.x[0][d], element.Point{tangents[0][d], tangents[1][d], tangents[2][d]})
		}
	}
	var dual [3]element.Point
	if s.Order > 0 {
		dual = vec.Duals(k, tangents)
	}
	for i, r := range s.readings {
		base := s.values[r.component]
		var slope element.Point
		for a := range k {
			slope[a] = s.values[(a+1)*width+r.component] - base
		}
		column := out.Values[i][at:end]
		switch {
		case r.terms:
			fill(column, s.termSize(r, tangents))
		case r.order == 0:
			fillLine(column, points, base, slope)
		case r.order == 1:
			fill(column, vec.Dot(slope, element.Point{dual[0][r.which], dual[1][r.which], dual[2][r.which]}))
		default:
			fill(column, 0)
		}
	}
	size := s.fillGeometry(out, at, end)
	for q, weight := range weights {
		out.Weight[at+q] = weight * size
	}
}

func fill(column []float64, value float64) {
	for q := range column {
		column[q] = value
	}
}

func fillLine(column []float64, points []element.Point, base float64, slope element.Point) {
	for q := range column {
		xi := &points[q]
		column[q] = base + (slope[0]*xi[0] + slope[1]*xi[1] + slope[2]*xi[2])
	}
}

// fromHosts replaces the site's own sample by that of its hosts.
func (s *Sampler) fromHosts(eta element.Point) {
	hosts, shape, own := s.hosts[:len(s.site.Hosts)], s.Basis.Type.Linear(), &s.sample
	for _, h := range hosts {
		switch {
		case h.isFan:
		case s.site.IsCut && len(own.Values) == 0 && h.Basis.Dim == 3:
			// The size and the normal of a cut through solids are its own.
		case s.site.IsCut:
			h.At(s.within(h, own.X), &h.sample)
		default:
			var xi element.Point
			xi, h.axes = h.embed(shape, eta)
			h.At(xi, &h.sample)
		}
	}
	for i := range own.Values {
		if s.hasOwn(i, hosts) {
			continue
		}
		sum := 0.0
		for _, h := range hosts {
			if h.isFan && s.IsContinuous(i) {
				sum += own.Values[i]
			} else {
				sum += h.sample.Values[i]
			}
		}
		if !math.IsNaN(sum) {
			own.Values[i] = sum / float64(len(hosts))
		}
	}
	h := hosts[0]
	if h.isFan || s.site.IsCut || h.Basis.Type.Order() < s.Basis.Type.Order() {
		return
	}
	own.X = h.sample.X
	if h.apex >= 0 && h.Basis.Type.Order() == 1 {
		return
	}
	for i, axis := range h.axes {
		own.Tangents[i] = element.Point{}
		for j, tangent := range h.sample.Tangents {
			own.Tangents[i] = vec.AddScaled(own.Tangents[i], axis[j], tangent)
		}
	}
}

// hasOwn reports whether variable i is a cell field to which the site gives a value of its own, as a patch does to
// the speed of a wall. A site that was added to the mesh has none: it has a copy of one host's or, if it is a
// vertex, a blank, which among integers is 0.
func (s *Sampler) hasOwn(i int, hosts []*host) bool {
	r, value := s.readings[i], s.sample.Values[i]
	c := &s.components[r.component]
	if c.place != OnCells || r.order > 0 || math.IsNaN(value) || s.Basis.Dim == 0 && c.field.Ints != nil {
		return false
	}
	return !slices.ContainsFunc(hosts, func(h *host) bool { return h.sample.Values[i] == value })
}

// signedAxis has the component of [vec.Wedge] that cells of each dimension have if they fill their space.
var signedAxis = [4]int{2: 2}

// fillGeometry gives rows lo to hi the geometric variables of the last sample, and returns its density of size.
func (s *Sampler) fillGeometry(out *Columns, lo, hi int) float64 {
	k := s.Basis.Dim
	wedge := vec.Wedge(k, &s.sample.Tangents)
	size := vec.Norm(wedge)
	if out.Jacobian != nil {
		fill(out.Jacobian[lo:hi], wedge[signedAxis[k]])
	}
	if out.Oriented {
		unit := vec.Scale(s.site.Sign*s.Sign, vec.Unit(wedge))
		normal := s.normal(unit)
		for d := range 3 {
			if out.Element[d] != nil {
				fill(out.Element[d][lo:hi], unit[d])
			}
			if out.Normal[d] != nil {
				fill(out.Normal[d][lo:hi], normal[d])
			}
		}
	}
	return s.Sign * size
}

// normal returns the unit normal that goes with a unit element.
func (s *Sampler) normal(unit element.Point) element.Point {
	k := s.Basis.Dim
	switch {
	case k == 2, k == 0 && s.space == 1:
		return unit
	case k == 1 && s.space <= 2:
		return vec.Cross(unit, element.Point{0, 0, 1})
	case k == 1 && (len(s.site.Hosts) == 1 || s.site.IsCut) && s.hosts[0].Basis.Dim == 2:
		// The rim of a surface has the normal that lies in the surface and points out of it.
		h := s.hosts[0]
		surface := vec.Wedge(2, &h.sample.Tangents)
		if h.isFan {
			surface = h.fan.size
		}
		return vec.Scale(s.site.Sign*s.site.Induced, vec.Unit(vec.Cross(unit, surface)))
	}
	return element.Point{math.NaN(), math.NaN(), math.NaN()}
}
