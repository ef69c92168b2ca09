package surface

import (
	"context"
	"fmt"
	"math"
	"sync/atomic"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/dvb/dvb/discretize/bundle"
	"github.com/dvb/dvb/discretize/topology"
	"github.com/dvb/dvb/internal/huge"
	"github.com/dvb/dvb/internal/par"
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
//
// A flat triangle, as [MendedLengths] defines it, gets no curvature: the sound
// ones around its vertices have it. The ends of an edge of no length count as one vertex.
func LeviCivita(t *Surface) (e *bundle.Bundle[float64], curvature []float64, err error) {
	p, err := leviCivita(t)
	if err != nil {
		return nil, nil, err
	}
	return p.Tangent, p.Curvature, nil
}

// leviCivita returns the tangent bundle as its own first power.
func leviCivita(t *Surface) (*TangentPower, error) {
	s, err := newUnfolding(t)
	if err != nil {
		return nil, err
	}
	x := t.Complex
	if !s.flattenStars() {
		return nil, t.notManifold("levi-civita", s.gluing.Defect())
	}
	par.Each(x.Len(1), 1<<14, s.joinEnds)
	p := &TangentPower{Symmetry: 1, Curvature: huge.Make[float64](x.Len(2)), hands: s.hands}
	par.Each(x.Len(2), 1<<14, func(lo, hi int) {
		for i := lo; i < hi; i++ {
			p.Curvature[i] = s.gains[3*i] + s.gains[3*i+1] + s.gains[3*i+2]
		}
	})
	if s.mending != nil {
		p.Notes = []string{s.mending.note(t)}
	}
	e, err := bundle.New(x, 2, s.transports)
	if err != nil {
		return nil, err
	}
	p.Tangent, err = e.WithFrames(3, s.frames)
	p.Bundle = p.Tangent
	return p, err
}

// fanBatch is the number of vertices whose scattered reads and writes are done together, so that they overlap.
const fanBatch = 1 << 8

// An unfolding holds the work of [LeviCivita]. Corner 3s+j is vertex j of triangle s.
type unfolding struct {
	t      *Surface
	gluing *topology.Gluing
	// mending is nil unless there are flat triangles.
	mending *mending
	points  []float64
	// scale brings coordinates near 1, so that products of them stay in range.
	scale float64
	// The vertex of each corner, and the edge that it faces.
	vertices, edges []int32
	// winding orients each triangle, coherently if that is possible.
	winding []int8

	// gains has what scaling adds to the angle of each corner.
	gains []float64
	// hands is as in [TangentPower].
	hands []int8
	// sides has, for each end of each edge, +1 if its higher triangle lies to the left and −1 if not.
	sides []int8
	// transports has for each edge the unit vectors along which it leaves its two
	// ends, and later the matrix that they determine.
	transports []float64
	frames     []float64
}

// glueSurface checks that t is a surface with finite points, each edge of which lies in one or two
// triangles. It returns the gluing and the largest coordinate.
func glueSurface(t *Surface, connection string) (g *topology.Gluing, extent float64, err error) {
	x := t.Complex
	if x.Dim() != 2 {
		return nil, 0, fmt.Errorf("the %s connection needs a surface, but the complex has dimension %d",
			connection, x.Dim())
	}
	if t.Points == nil {
		return nil, 0, fmt.Errorf("the %s connection needs points, but the complex is abstract", connection)
	}
	extent = 0x1p-1000
	for i, p := range t.Points {
		if math.Abs(p) <= extent {
			continue
		}
		extent = math.Abs(p)
		if !(extent <= math.MaxFloat64) {
			return nil, 0, fmt.Errorf("the %s connection needs finite points, but has %s",
				connection, t.describe(0, i/3))
		}
	}
	g = topology.Glue(x)
	if d := g.FacetDefect(); d != nil {
		return nil, 0, t.notManifold(connection, d)
	}
	return g, extent, nil
}

func newUnfolding(t *Surface) (*unfolding, error) {
	g, extent, err := glueSurface(t, "levi-civita")
	if err != nil {
		return nil, err
	}
	x := t.Complex
	winding, _ := g.Orient(t.Orientation)
	return &unfolding{
		t: t, gluing: g, mending: mend(t, g), points: t.Points, scale: math.Ldexp(1, -math.Ilogb(extent)),
		vertices: x.Simplices(2), edges: x.Facets(2), winding: winding, hands: huge.Make[int8](x.Len(2)),
		gains: huge.Make[float64](3 * x.Len(2)), sides: huge.Make[int8](2 * x.Len(1)),
		transports: huge.Make[float64](4 * x.Len(1)), frames: huge.Make[float64](6 * x.Len(0)),
	}, nil
}

func (s *unfolding) point(v int32) r3.Vec {
	p := (*[3]float64)(s.points[3*int(v):])
	return r3.Vec{X: s.scale * p[0], Y: s.scale * p[1], Z: s.scale * p[2]}
}

// flattenStars lays out the star of every vertex in its tangent plane. It
// reports whether that reached every corner, as it does on a manifold.
func (s *unfolding) flattenStars() bool {
	starts := s.fanStarts()
	var reached atomic.Int64
	_ = par.Workers(context.Background(), len(starts), fanBatch, func() func(lo, hi int) error {
		var spokes []spoke
		fans := make([]fan, fanBatch)
		return func(lo, hi int) error {
			spokes, fans = spokes[:0], fans[:hi-lo]
			for i := range fans {
				fans[i], spokes = s.walk(starts[lo+i], spokes)
			}
			s.gather(spokes)
			corners, rest := 0, spokes
			for i, f := range fans {
				s.flatten(int32(lo+i), f, rest[:f.spokes])
				corners, rest = corners+f.corners, rest[f.spokes:]
			}
			s.scatter(spokes)
			reached.Add(int64(corners))
			return nil
		}
	})
	return int(reached.Load()) == len(s.vertices)
}

// joinEnds makes the transports of some edges [i, j]. As complex numbers, an edge
// leaves i along a and j along b, so U_ij takes −b to a: it is z ↦ −a b̄ z, or
// z ↦ −a b z̄ if the two stars are oriented against each other.
func (s *unfolding) joinEnds(lo, hi int) {
	for edge := lo; edge < hi; edge++ {
		// What lies to the left from one end lies to the right from the other, if they agree.
		u, hand := (*[4]float64)(s.transports[4*edge:]), float64(-s.sides[2*edge]*s.sides[2*edge+1])
		z := -complex(u[0], u[1]) * complex(u[2], -hand*u[3])
		*u = [4]float64{real(z), -hand * imag(z), imag(z), hand * real(z)}
	}
}
