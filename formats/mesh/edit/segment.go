package edit

import (
	"errors"
	"math"
	"slices"

	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/formats/mesh/adjacency"
	"github.com/dvb/dvb/formats/mesh/element"
	"github.com/dvb/dvb/formats/mesh/locate"
	"github.com/dvb/dvb/internal/linalg"
	"github.com/dvb/dvb/internal/linalg/vec"
	"github.com/dvb/dvb/internal/par"
)

// Segment returns m with a further group: what lies within a solid or a surface of the straight line from one point
// to another. It has a line for each cell that it passes, with points, fields and hosts as for [Cut].
func Segment(m *mesh.Mesh, name string, from, to element.Point) (*mesh.Mesh, error) {
	r := ray{from, vec.Sub(to, from)}
	if from == to || !linalg.Finite(r.along[:]) {
		return nil, errors.New("a segment needs two different finite ends")
	}
	if m.Dimension() < 2 {
		return nil, errors.New("only a solid or a surface can be cut")
	}
	cells := r.nearCells(m)
	stops := []float64{0, 1}
	for _, cell := range cells {
		for k := range adjacency.NumFacets(m, cell) {
			stops = r.appendStops(stops, m, adjacency.Facet{Cell: cell, Index: int32(k)})
		}
	}
	slices.Sort(stops)
	stops = slices.CompactFunc(stops, func(a, b float64) bool { return math.Abs(a-b) < 1e-13 })

	// Between two stops the segment lies in the same cells throughout, or outside.
	e, l := newEmbedding(m), locate.New(m, cells)
	joint := int32(-1)
	for i, start := range stops[:len(stops)-1] {
		places := l.Find(nil, r.at((start+stops[i+1])/2), 0)
		if len(places) == 0 {
			joint = -1
			continue
		}
		line := embedded{kind: mesh.Line}
		for _, place := range places {
			line.hosts = append(line.hosts, int32(place.Cell))
		}
		// The first host decides which part of a mesh counts the line, so its choice goes by place.
		slices.SortFunc(line.hosts, func(a, b int32) int {
			x, y := cornerMean(m, a), cornerMean(m, b)
			return slices.Compare(x[:], y[:])
		})
		first := e.spotNear(l, line.hosts[0], r.at(start))
		if first.point = joint; joint < 0 {
			first = e.addPoint(first)
		}
		last := e.addPoint(e.spotNear(l, line.hosts[0], r.at(stops[i+1])))
		line.nodes, joint = []spot{first, last}, last.point
		e.cells = append(e.cells, line)
	}
	return e.finish(name, 1)
}

func cornerMean(m *mesh.Mesh, cell int32) element.Point {
	var corners []element.Point
	for _, p := range cornersOf(m, cell) {
		corners = append(corners, element.Point(m.Points[3*int(p):]))
	}
	return vec.Mean(corners)
}

// A ray is the points start + t·along, for t from 0 to 1.
type ray struct{ start, along element.Point }

func (r ray) at(t float64) element.Point { return vec.AddScaled(r.start, t, r.along) }

// nearCells lists the cells of the highest dimension whose bounds the ray meets. It is never nil.
func (r ray) nearCells(m *mesh.Mesh) []int32 {
	const chunk = 1 << 14
	l, dim := locate.New(m, nil), m.Dimension()
	margin := 1e-6 * max(vec.Norm(r.start), vec.Norm(r.at(1)))
	found := make([][]int32, par.Chunks(m.NumCells(), chunk))
	par.Each(m.NumCells(), chunk, func(lo, hi int) {
		for cell := lo; cell < hi; cell++ {
			b := l.Bounds(cell)
			if m.Types[cell].Dimension() == dim && r.meets(&b, margin) {
				found[lo/chunk] = append(found[lo/chunk], int32(cell))
			}
		}
	})
	return append([]int32{}, slices.Concat(found...)...)
}

// meets reports whether the ray comes within a margin of a box.
func (r *ray) meets(b *element.Bounds, margin float64) bool {
	enter, leave := 0.0, 1.0
	for d := 0; d < 3 && enter <= leave; d++ {
		low, high := b.Low[d]-margin-r.start[d], b.High[d]+margin-r.start[d]
		if r.along[d] != 0 {
			low, high = low/r.along[d], high/r.along[d]
			enter, leave = max(enter, min(low, high)), min(leave, max(low, high))
		} else if low > 0 || high < 0 {
			return false
		}
	}
	return enter <= leave
}

// appendStops appends each t at which the ray crosses a facet. One too many does no harm.
func (r ray) appendStops(stops []float64, m *mesh.Mesh, f adjacency.Facet) []float64 {
	kind, points := f.AsCell(m)
	nodes := make([]element.Point, len(points))
	for a, p := range points {
		nodes[a] = vec.Sub(element.Point(m.Points[3*int(p):]), r.start)
	}
	cross := func(b *element.Basis, nodes []element.Point, guess element.Point) {
		if t, ok := crossAt(b, nodes, r.along, guess); ok && 1e-13 < t && t < 1-1e-13 {
			stops = append(stops, t)
		}
	}
	isFan := m.Types[f.Cell] == mesh.Polyhedron || kind == mesh.Polygon
	for a := 0; a < len(nodes) && isFan; a++ {
		triangle := []element.Point{vec.Mean(nodes), nodes[a], nodes[(a+1)%len(nodes)]}
		cross(element.Of(mesh.Triangle), triangle, element.Point{})
	}
	if isFan {
		return stops
	}
	b := element.Of(kind)
	cross(b, nodes, b.Centre)
	// A facet that is not flat may be crossed twice.
	for a := 0; a < kind.Linear().NumNodes() && len(nodes) > b.Dim+1; a++ {
		cross(b, nodes, b.Nodes[a])
	}
	return stops
}

// crossAt solves Σ Nₐ(η)·nodes[a] = t·along by Newton's method, and reports whether η lies in the facet.
func crossAt(b *element.Basis, nodes []element.Point, along, eta element.Point) (t float64, ok bool) {
	var jets []element.Jet
	for range 20 {
		var tangents [3]element.Point
		miss := vec.AddScaled(nodes[0], -t, along)
		jets = b.Eval(jets[:0], eta, 1)
		for a, jet := range jets {
			offset := vec.Sub(nodes[a], nodes[0])
			miss = vec.AddScaled(miss, jet.Value, offset)
			for i := range b.Dim {
				tangents[i] = vec.AddScaled(tangents[i], -jet.First[i], offset)
			}
		}
		tangents[b.Dim] = along
		var duals [3]element.Point
		if vec.SetDuals(b.Dim+1, &tangents, &duals) == 0 {
			return 0, false
		}
		var step element.Point
		for i := range b.Dim {
			step[i] = vec.Dot(duals[i], miss)
		}
		t, eta = t+vec.Dot(duals[b.Dim], miss), vec.AddScaled(eta, 1, step)
		if vec.Norm(step) < 1e-8 {
			ok = true
			break
		}
	}
	for wall := range b.Walls(eta) {
		ok = ok && wall > -1e-4
	}
	return t, ok
}

// spotNear returns the spot of a cell at x, or nearest to it.
func (e *embedding) spotNear(l *locate.Locator, cell int32, x element.Point) spot {
	place := l.Project(int(cell), x)
	if e.basis(cell) != nil {
		return e.spotAt(cell, place.Local)
	}
	// A simplex of a fan has the cell's mean, then a face's mean if the cell is solid, then the ends of a side.
	nodes, local := e.m.Cell(int(cell)), place.Local[:]
	s := spot{cell: cell, weights: make([]float64, len(nodes))}
	spread := func(weight float64, points ...int32) {
		for _, p := range points {
			s.weights[slices.Index(nodes, p)] += weight / float64(len(points))
		}
	}
	spread(1-local[0]-local[1]-local[2], nodes...)
	loop, side := nodes, place.Part
	for _, loop = range e.m.Faces[int(cell)] {
		if side < len(loop) {
			spread(local[0], loop...)
			local = local[1:]
			break
		}
		side -= len(loop)
	}
	spread(local[0], loop[side])
	spread(local[1], loop[(side+1)%len(loop)])
	return s
}
