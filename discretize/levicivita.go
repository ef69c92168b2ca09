package discretize

import (
	"context"
	"errors"
	"fmt"
	"math"
	"sync/atomic"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/dvb/dvb/discretize/bundle"
	"github.com/dvb/dvb/internal/par"
	"github.com/dvb/dvb/internal/topology"
)

// LeviCivita returns the tangent bundle of a triangle surface, which need not be
// orientable or coherently wound, and the curvature integrated over each triangle.
//
// The corner angles at each interior vertex are scaled to sum to 2π, which gives
// each edge a polar angle there. Transport turns an edge's direction at one end
// into its direction at the other, with a reflection where the orientations of
// the two stars disagree. The curvature is the sum of a triangle's scaled angles
// minus π: it totals 2πχ on a closed surface, and is exactly 0 on a flat one.
//
// The bundle has orthonormal frames in space. The first axis follows x where it
// can, and on an orientable surface the frames are wound like most of its cells.
func LeviCivita(t *Triangulation) (e *bundle.Bundle[float64], curvature []float64, err error) {
	s, err := newSurface(t)
	if err != nil {
		return nil, nil, err
	}
	x := t.Complex
	par.Each(x.Len(2), surfaceChunk, s.measureAngles)
	if !s.flattenStars() {
		return nil, nil, t.notManifold("levi-civita", s.gluing.Defect())
	}
	curvature = make([]float64, x.Len(2))
	par.Each(x.Len(2), surfaceChunk, func(lo, hi int) {
		for c := 3 * lo; c < 3*hi; c++ {
			curvature[c/3] += s.angles[c]
			// Of the corners that face an edge, the lowest sees to it.
			if other := s.gluing.Across(int32(c)); other < 0 || int(other) > c {
				s.joinEnds(c)
			}
		}
	})
	if e, err = bundle.New(x, 2, s.transports); err != nil {
		return nil, nil, err
	}
	e, err = e.WithFrames(3, s.frames)
	return e, curvature, err
}

const surfaceChunk = 1 << 12

// A surface holds the work of [LeviCivita]. Corner 3s+j is vertex j of triangle s.
type surface struct {
	gluing *topology.Gluing
	points []float64
	// scale brings coordinates near 1, so that products of them stay in range.
	scale float64
	// The vertex of each corner, and the edge that it faces.
	vertices, edges []int32
	// winding orients each triangle, coherently if that is possible.
	winding []int8

	// angles has the angle of each corner, and later what scaling adds to it.
	angles []float64
	// stars has the sign of each corner's triangle in the star of its vertex.
	stars []int8
	// transports has for each edge the unit vectors along which it leaves its two
	// ends, and later the matrix that they determine.
	transports []float64
	frames     []float64
}

func newSurface(t *Triangulation) (*surface, error) {
	x := t.Complex
	if x.Dim() != 2 {
		return nil, fmt.Errorf("the levi-civita connection needs a surface, but the complex has dimension %d", x.Dim())
	}
	if t.Points == nil {
		return nil, errors.New("the levi-civita connection needs points, but the complex is abstract")
	}
	extent := 0x1p-1000
	for i, p := range t.Points {
		if !(math.Abs(p) <= extent) {
			if extent = math.Abs(p); !(extent <= math.MaxFloat64) {
				return nil, fmt.Errorf("the levi-civita connection needs finite points, but has %s", t.Describe(0, i/3))
			}
		}
	}
	g := topology.Glue(x)
	if d := g.FacetDefect(); d != nil {
		return nil, t.notManifold("levi-civita", d)
	}
	winding, _ := g.Orient(t.Orientation)
	return &surface{
		gluing: g, points: t.Points, scale: math.Ldexp(1, -math.Ilogb(extent)),
		vertices: x.Simplices(2), edges: x.Facets(2), winding: winding,
		angles: make([]float64, 3*x.Len(2)), stars: make([]int8, 3*x.Len(2)),
		transports: make([]float64, 4*x.Len(1)), frames: make([]float64, 6*x.Len(0)),
	}, nil
}

func (s *surface) point(v int32) r3.Vec {
	p := (*[3]float64)(s.points[3*int(v):])
	return r3.Vec{X: s.scale * p[0], Y: s.scale * p[1], Z: s.scale * p[2]}
}

// measureAngles gives each triangle three angles that sum to π, however degenerate it is.
func (s *surface) measureAngles(lo, hi int) {
	for c := 3 * lo; c < 3*hi; c += 3 {
		p, q, r := s.point(s.vertices[c]), s.point(s.vertices[c+1]), s.point(s.vertices[c+2])
		a, b := angleAt(p, q, r), angleAt(q, r, p)
		s.angles[c], s.angles[c+1], s.angles[c+2] = a, b, max(0, math.Pi-a-b)
	}
}

// angleAt returns the angle at p in the triangle pqr. A side of no length is
// perpendicular to the others, as in the limit of a thin isosceles triangle.
func angleAt(p, q, r r3.Vec) float64 {
	u, v := r3.Sub(q, p), r3.Sub(r, p)
	sin, cos := math.Sqrt(r3.Norm2(r3.Cross(u, v))), r3.Dot(u, v)
	switch {
	case cos > 0:
		return math.Atan(sin / cos)
	case cos < 0:
		return math.Pi + math.Atan(sin/cos)
	}
	return math.Pi / 2
}

// flattenStars lays out the star of every vertex in its tangent plane. It
// reports whether that reached every corner, as it does on a manifold.
func (s *surface) flattenStars() bool {
	starts := s.fanStarts()
	var reached atomic.Int64
	_ = par.Workers(context.Background(), len(starts), surfaceChunk, func() func(lo, hi int) error {
		f := fan{surface: s}
		return func(lo, hi int) error {
			corners := 0
			for v := lo; v < hi; v++ {
				f.walk(int32(v), starts[v])
				f.scaleAngles()
				f.placeInSpace()
				corners += len(f.corners)
			}
			reached.Add(int64(corners))
			return nil
		}
	})
	return int(reached.Load()) == len(s.vertices)
}

// joinEnds makes the transport of the edge [i, j] that corner c faces. As complex
// numbers, the edge leaves i along a and j along b, so U_ij takes −b to a: it is
// z ↦ −a b̄ z, or z ↦ −a b z̄ if the two stars are oriented against each other.
func (s *surface) joinEnds(c int) {
	u, first := (*[4]float64)(s.transports[4*int(s.edges[c]):]), c-c%3
	hand := float64(s.stars[first+(c+1)%3] * s.stars[first+(c+2)%3])
	z := -complex(u[0], u[1]) * complex(u[2], -hand*u[3])
	*u = [4]float64{real(z), -hand * imag(z), imag(z), hand * real(z)}
}
