package surface

import (
	"math"
	"math/cmplx"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/dvb/dvb/discretize/topology"
)

// A fan is the star of one vertex of a surface, in order around it. Corner i lies
// between spokes i and i+1. A closed fan ends at spoke 0, and an open one has a spoke more.
type fan struct {
	corners, spokes int
	// hand is +1 if that order is anticlockwise in the star's orientation, and −1 if not.
	hand int8
}

// A spoke is an edge seen from one of its ends.
type spoke struct {
	// It runs between two corners of one triangle. That triangle follows it, unless it ends an open fan.
	from, to int32
	last     bool
	// hand is that of its fan.
	side, hand int8
	// end is twice the edge, plus 1 if it is seen from its second vertex.
	end int32
	tip int32
	// space is the place of its tip, and later its unit vector, or 0. plane is that in the tangent plane.
	space r3.Vec
	plane complex128
	// angle is that of the corner that follows, and later what it gains.
	angle float64
}

// A wedge is a corner, entered by the edge that corner ahead faces.
type wedge struct{ corner, ahead int32 }

// third returns the corner of a triangle that is neither a nor b.
func third(a, b int32) int32 { return a - a%3 + 3 - a%3 - b%3 }

// before is 1 if a < b, and 0 if not. It has no branch, which could not be predicted.
func before(a, b int32) int32 { return int32(uint32(a-b) >> 31) }

// fanStarts returns a wedge at each vertex, which is entered from the boundary if there is one.
func (s *unfolding) fanStarts() []wedge {
	starts := make([]wedge, len(s.frames)/6)
	for c := int32(0); int(c) < len(s.vertices); c += 3 {
		row := s.vertices[c:][:3]
		starts[row[0]], starts[row[1]], starts[row[2]] = wedge{c, c + 1}, wedge{c + 1, c}, wedge{c + 2, c}
	}
	for c := range int32(len(s.vertices)) {
		if s.gluing.Across(c) == topology.Free {
			end, other := c-c%3+(c+1)%3, c-c%3+(c+2)%3
			starts[s.vertices[end]], starts[s.vertices[other]] = wedge{end, c}, wedge{other, c}
		}
	}
	return starts
}

// walk appends the spokes around a vertex, until it returns or meets the boundary.
// The star takes its orientation from the first triangle.
func (s *unfolding) walk(start wedge, spokes []spoke) (fan, []spoke) {
	f := fan{hand: s.winding[start.corner/3] * int8(2*((start.ahead-start.corner+3)%3)-3)}
	for w, previous := start, s.gluing.Across(start.ahead); ; {
		behind := third(w.corner, w.ahead)
		side := f.hand * int8(2*before(previous, w.ahead)-1)
		spokes = append(spokes, spoke{from: w.corner, to: behind, side: side, hand: f.hand})
		f.corners++
		f.spokes++
		next := s.gluing.Across(behind)
		switch next {
		case start.ahead:
			return f, spokes
		case topology.Free:
			f.spokes++
			return f, append(spokes, spoke{from: w.corner, to: w.ahead, side: -f.hand, last: true})
		}
		// The shared edge has the same order in both triangles, which tells the end that is ours.
		place := before(w.ahead, w.corner)
		place += before(next%3, place+1)
		w, previous = wedge{next - next%3 + place, next}, behind
	}
}

// gather looks up the edge and the tip of each spoke.
func (s *unfolding) gather(spokes []spoke) {
	for i := range spokes {
		p := &spokes[i]
		p.tip, p.end = s.vertices[p.to], 2*s.edges[third(p.from, p.to)]+before(p.to, p.from)
	}
	if s.t.Gluing == nil {
		for i := range spokes {
			spokes[i].space = s.point(spokes[i].tip)
		}
		return
	}
	for i := range spokes {
		p := &spokes[i]
		corners := s.t.cornersAround(2, int(p.from/3), int(p.from%3))
		p.space = r3.Scale(s.scale, vector(corners[p.to%3]))
	}
}

// scatter stores what was found for each spoke.
func (s *unfolding) scatter(spokes []spoke) {
	for i := range spokes {
		p := &spokes[i]
		*(*[2]float64)(s.transports[2*int(p.end):]) = [2]float64{real(p.plane), imag(p.plane)}
		s.sides[p.end] = p.side
		if p.last {
			continue
		}
		s.gains[p.from] = p.angle
		if p.from%3 == 0 {
			// The fan crosses the corner in the triangle's local order if it comes from vertex 1.
			s.hands[p.from/3] = p.hand * int8(3-2*(p.to%3))
		}
	}
}

// flatten measures the fan at vertex v, and lays it out in a tangent plane.
func (s *unfolding) flatten(v int32, f fan, spokes []spoke) {
	centre := s.point(v)
	for i := range spokes {
		spokes[i].space = unitOr(r3.Sub(spokes[i].space, centre), r3.Vec{})
	}
	// The normal weights each triangle by the sine of its angle, so that slivers have no say.
	var normal r3.Vec
	sum := 0.0
	for i := range f.corners {
		u, next := spokes[i].space, spokes[0].space
		if i+1 < len(spokes) {
			next = spokes[i+1].space
		}
		cross := r3.Cross(u, next)
		spokes[i].angle = angleBetween(u, next, math.Sqrt(r3.Norm2(cross)))
		normal, sum = r3.Add(normal, cross), sum+spokes[i].angle
	}
	if s.mending == nil {
		f.scaleAngles(spokes, sum)
	} else {
		f.layOut(spokes, func(p *spoke) (float64, float64) { return s.mending.angles[p.from], s.mending.gains[p.from] })
	}
	e1, e2 := tangentFrame(unitOr(r3.Scale(float64(f.hand), normal), r3.Vec{Z: 1}))
	*(*[6]float64)(s.frames[6*int(v):]) = [6]float64{e1.X, e2.X, e1.Y, e2.Y, e1.Z, e2.Z}
	alignSpokes(spokes, e1, e2)
}

// angleBetween returns the angle of two unit vectors, given its sine. Sides of no
// length get the angles of a thin isosceles or an equilateral triangle, so that the sum stays π.
func angleBetween(u, v r3.Vec, sin float64) float64 {
	cos := r3.Dot(u, v)
	switch {
	case cos > 0:
		return math.Atan(sin / cos)
	case cos < 0:
		return math.Pi + math.Atan(sin/cos)
	case u == r3.Vec{} && v == r3.Vec{}:
		return math.Pi / 3
	}
	return math.Pi / 2
}

// angleRounding bounds the error of one angle.
const angleRounding = 2e-15

// scaleAngles lays out a fan of sound triangles, with the angles of a closed one scaled to sum to 2π.
func (f fan) scaleAngles(spokes []spoke, sum float64) {
	ratio := 0.0
	if f.spokes == f.corners && math.Abs(2*math.Pi-sum) >= angleRounding*float64(f.corners) {
		ratio = (2*math.Pi - sum) / sum
	}
	f.layOut(spokes, func(p *spoke) (float64, float64) { return p.angle, ratio * p.angle })
}

// layOut sets the direction of each spoke in the plane, from the angle and the gain of the corner
// after each. It replaces the spoke's angle by that gain.
func (f fan) layOut(spokes []spoke, corner func(*spoke) (angle, gain float64)) {
	polar := 0.0
	for i := range spokes {
		p := &spokes[i]
		sin, cos := math.Sincos(polar)
		angle, gain := corner(p)
		polar += angle + gain
		p.plane, p.angle = complex(cos, float64(f.hand)*sin), gain
	}
}

// alignSpokes turns the spokes in the plane, all by one angle, to where they agree best with the edges in space.
func alignSpokes(spokes []spoke, e1, e2 r3.Vec) {
	var sum complex128
	for i := range spokes {
		p := &spokes[i]
		sum += complex(r3.Dot(p.space, e1), r3.Dot(p.space, e2)) * cmplx.Conj(p.plane)
	}
	turn := unitOr(r3.Vec{X: real(sum), Y: imag(sum)}, r3.Vec{X: 1})
	for i := range spokes {
		spokes[i].plane *= complex(turn.X, turn.Y)
	}
}

// tangentFrame completes a unit normal to a right-handed frame whose first axis
// is the projection of the x axis, or of the y axis where that nearly vanishes.
func tangentFrame(normal r3.Vec) (e1, e2 r3.Vec) {
	axis := r3.Vec{X: 1}
	if math.Abs(normal.X) > 1-1e-6 {
		axis = r3.Vec{Y: 1}
	}
	e2 = unitOr(r3.Cross(normal, axis), r3.Vec{})
	return r3.Cross(e2, normal), e2
}

// unitOr returns v/|v|, or otherwise if v is too short to have a direction.
func unitOr(v, otherwise r3.Vec) r3.Vec {
	square := r3.Norm2(v)
	if square > 1e-300 {
		return r3.Scale(1/math.Sqrt(square), v)
	}
	return otherwise
}
