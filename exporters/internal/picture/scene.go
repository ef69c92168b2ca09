package picture

import (
	"context"
	"errors"
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/dvb/dvb/exporters/internal/polygon"
	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/formats/mesh/element"
	"github.com/dvb/dvb/internal/codec/submesh"
)

// chunk is the number of items between two looks at the context.
const chunk = 1 << 12

// A scene is the part of a mesh that could be seen from outside.
type scene struct {
	mesh *mesh.Mesh
	// colour is the quantity that colours it, or nil.
	colour *quantity
	// points has the mesh's points in the unit, then those that the cut or the lattice makes. One of these is nil.
	points []r3.Vec
	unit
	cut     *cut
	lattice *lattice

	triangles []triangle
	// A wire is a line cell, or a vertex cell if its ends are one. A trace is a line cell on a surface or solid.
	wires, traces []segment
}

// A unit takes a point x to (x − centre)/radius.
type unit struct {
	centre r3.Vec
	radius float64
}

type triangle struct {
	v    [3]int32
	cell int32
	// values has the colouring quantity at the corners.
	values [3]float64
	// Bit j is set if the side from v[j] to the next only divides a polygon.
	diagonals uint8
}

type segment struct {
	v    [2]int32
	cell int32
}

// newScene returns the scene of m, which may be a volume that is cut open. With no unit it takes its own.
func newScene(ctx context.Context, m *mesh.Mesh, q *quantity, isCut bool, u *unit) (*scene, error) {
	if m.NumPoints() == 0 {
		return nil, errors.New("the mesh has no points to draw")
	}
	s := &scene{mesh: m, colour: q}
	half := s.normalise(u)
	if m.Dimension() == 3 {
		if isCut {
			s.cutOpen(half)
		}
		s.addBoundary(q)
	} else {
		s.lattice = newLattice(m, m.NumCells())
		for c, t := range m.Types {
			if t.Dimension() == 2 {
				s.addFace(polygon.Corners(s.mesh, c), int32(c), int32(c))
			}
		}
	}
	s.addWires()
	return s, ctx.Err()
}

// normalise brings the cells into [−1, 1]³, and returns half the sides of their box there.
func (s *scene) normalise(u *unit) r3.Vec {
	m := s.mesh
	s.points = make([]r3.Vec, m.NumPoints())
	for i := range s.points {
		// Halves can be added and subtracted without overflow.
		s.points[i] = r3.Vec{X: m.Points[3*i] / 2, Y: m.Points[3*i+1] / 2, Z: m.Points[3*i+2] / 2}
	}
	used := make([]bool, len(s.points))
	for _, p := range m.Nodes {
		used[p] = true
	}
	var points []int32
	for p := range used {
		if used[p] || len(m.Nodes) == 0 {
			points = append(points, int32(p))
		}
	}
	lo, hi := span(points, func(p int32) r3.Vec { return s.points[p] })
	half := r3.Sub(hi, lo)
	s.centre, s.radius = r3.Add(lo, hi), max(half.X, half.Y, half.Z, 1e-300)
	if u != nil {
		s.unit = *u
	}
	for i, p := range s.points {
		s.points[i] = r3.Scale(1/s.radius, r3.Sub(r3.Scale(2, p), s.centre))
	}
	return r3.Scale(1/s.radius, half)
}

// addWires adds the line cells, and the vertex cells that stand alone. A mesh with no cells shows its points.
func (s *scene) addWires() {
	m := s.mesh
	highest := make([]int8, m.NumPoints())
	for c, t := range m.Types {
		for _, p := range m.Cell(c) {
			highest[p] = max(highest[p], int8(t.Dimension()))
		}
	}
	for c, t := range m.Types {
		if t.Dimension() > 1 {
			continue
		}
		ends := s.clip(polygon.Corners(s.mesh, c))
		if len(ends) == 0 {
			continue
		}
		list := &s.traces
		standsOut := func(p int32) bool { return int(highest[p]) == t.Dimension() }
		if slices.ContainsFunc(polygon.Corners(s.mesh, c), standsOut) {
			list = &s.wires
		} else if t.Dimension() == 0 {
			continue
		}
		along := s.divided(slices.Compact([]int32{slices.Min(ends), slices.Max(ends)}), int32(c))
		for i := range max(len(along)-1, 1) {
			*list = append(*list, segment{[2]int32{along[i], along[min(i+1, len(along)-1)]}, int32(c)})
		}
	}
	if len(s.triangles)+len(s.wires) > 0 {
		return
	}
	for c := range m.Types {
		for _, p := range m.Cell(c) {
			s.wires = append(s.wires, segment{[2]int32{p, p}, int32(c)})
		}
	}
	for p := int32(0); m.NumCells() == 0 && int(p) < m.NumPoints(); p++ {
		s.wires = append(s.wires, segment{[2]int32{p, p}, -1})
	}
}

// shown returns the points of the triangles and wires.
func (s *scene) shown() (points []int32) {
	used := make([]bool, len(s.points))
	for _, t := range s.triangles {
		used[t.v[0]], used[t.v[1]], used[t.v[2]] = true, true, true
	}
	for _, w := range s.wires {
		used[w.v[0]], used[w.v[1]] = true, true
	}
	for p, ok := range used {
		if ok {
			points = append(points, int32(p))
		}
	}
	return points
}

// valueAt returns q at point p of a cell, or NaN if there is no q.
func (s *scene) valueAt(q *quantity, p, cell int32) float64 {
	switch n := int32(s.mesh.NumPoints()); {
	case q == nil || !q.onPoints && cell < 0:
		return math.NaN()
	case !q.onPoints:
		return q.value(cell)
	case p < n:
		return q.value(p)
	case s.lattice != nil:
		at := s.lattice.mixes[p-n]
		return at.of(func(a int) float64 { return q.value(s.mesh.Cell(int(at.cell))[a]) })
	default:
		b := s.cut.blends[p-n]
		return (1-b.t)*q.value(b.from) + b.t*q.value(b.to)
	}
}

// colourAt returns the colouring quantity at point p of a cell, as that cell has it.
func (s *scene) colourAt(p, cell int32) float64 {
	if q := s.colour; q != nil && q.corners != nil && cell >= 0 {
		if a := slices.Index(s.mesh.Cell(int(cell)), p); a >= 0 {
			return q.atCorner(s.mesh.Offsets[cell] + int32(a))
		}
	}
	return s.valueAt(s.colour, p, cell)
}

// showsExtremes reports whether the scale reaches those of the whole mesh, and they are marked. That is so for the
// mesh's own fields, and not for results, whose spikes at corners say nothing.
func (s *scene) showsExtremes() bool { return s.colour != nil && !s.colour.isResult && s.cut == nil }

// normal returns a vector across t whose length is twice its area.
func (s *scene) normal(t triangle) r3.Vec {
	o := s.points[t.v[0]]
	return r3.Cross(r3.Sub(s.points[t.v[1]], o), r3.Sub(s.points[t.v[2]], o))
}

// span returns the lowest and the highest corner of the bounds of some points.
func span(points []int32, place func(p int32) r3.Vec) (lo, hi r3.Vec) {
	b := element.NoBounds()
	for _, p := range points {
		x := place(p)
		b.Add(element.Point{x.X, x.Y, x.Z})
	}
	return submesh.Point(b.Low[:], 0), submesh.Point(b.High[:], 0)
}

func lerp(a, b r3.Vec, t float64) r3.Vec { return r3.Add(a, r3.Scale(t, r3.Sub(b, a))) }
