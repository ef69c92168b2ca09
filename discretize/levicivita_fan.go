package discretize

import (
	"math"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/dvb/dvb/internal/topology"
)

// A fan is the star of one vertex of a surface, in order around it.
type fan struct {
	*surface
	centre int32
	// Corner i lies between spokes i and i+1. A closed fan ends at spoke 0.
	corners []int32
	spokes  []spoke
	// hand is +1 if that order is anticlockwise in the star's orientation, and −1 if not.
	hand int8
}

// A spoke is an edge seen from one of its ends.
type spoke struct {
	// end is twice the edge, plus 1 if the centre is its last vertex.
	end   int
	tip   int32
	space r3.Vec     // its unit vector in space, or 0
	plane complex128 // and in the tangent plane
}

// A wedge is a corner, entered from one of its two edges: the one that corner ahead faces.
type wedge struct{ corner, ahead int32 }

// behind returns the third corner of the triangle, which faces the edge by which to leave.
func (w wedge) behind() int32 { return w.corner/3*9 + 3 - w.corner - w.ahead }

// sign is +1 if the local order of the triangle turns from the entry to the exit.
func (w wedge) sign() int8 { return int8(2*((w.ahead-w.corner+3)%3) - 3) }

// fanStarts returns a wedge at each vertex, which is entered from the boundary if there is one.
func (s *surface) fanStarts() []wedge {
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

// walk goes around vertex v until it returns or meets the boundary, and orients the star.
func (f *fan) walk(v int32, start wedge) {
	f.centre, f.corners, f.spokes = v, f.corners[:0], f.spokes[:0]
	f.hand = f.winding[start.corner/3] * start.sign()
	for w := start; ; {
		behind := w.behind()
		f.stars[w.corner] = f.hand * w.sign()
		f.corners = append(f.corners, w.corner)
		f.addSpoke(w.corner, behind, w.ahead)
		next := f.gluing.Across(behind)
		if next == topology.Free {
			f.addSpoke(w.corner, w.ahead, behind)
			return
		}
		if next == start.ahead {
			return
		}
		for w = (wedge{next - next%3, next}); f.vertices[w.corner] != v; {
			w.corner++
		}
	}
}

// addSpoke adds the edge from one corner of a triangle to another, which the third faces.
func (f *fan) addSpoke(from, to, third int32) {
	end := 2*int(f.edges[third]) + int(uint32(to-from)>>31)
	f.spokes = append(f.spokes, spoke{end: end, tip: f.vertices[to]})
}

// scaleAngles makes the angles of a closed fan sum to 2π, and sets the direction
// of each spoke in the plane. It replaces each angle by what it gained.
func (f *fan) scaleAngles() {
	sum, n := 0.0, float64(len(f.corners))
	for _, c := range f.corners {
		sum += f.angles[c]
	}
	// Each angle gains ratio·angle + share.
	var ratio, share float64
	switch rounding := 2e-15 * n; {
	case len(f.spokes) > len(f.corners), math.Abs(2*math.Pi-sum) < rounding:
	case sum < rounding:
		share = (2*math.Pi - sum) / n
	default:
		ratio = (2*math.Pi - sum) / sum
	}
	polar := 0.0
	f.spokes[0].plane = 1
	for i, c := range f.corners {
		gain := ratio*f.angles[c] + share
		polar += f.angles[c] + gain
		f.angles[c] = gain
		if i+1 < len(f.spokes) {
			sin, cos := math.Sincos(polar)
			f.spokes[i+1].plane = complex(cos, float64(f.hand)*sin)
		}
	}
}

// placeInSpace chooses the frame, and turns the spokes in the plane, all by one
// angle, to where they agree best with the edges in space.
func (f *fan) placeInSpace() {
	centre := f.point(f.centre)
	for i := range f.spokes {
		f.spokes[i].space = unitOr(r3.Sub(f.point(f.spokes[i].tip), centre), r3.Vec{})
	}
	e1, e2 := tangentFrame(f.normal())
	*(*[6]float64)(f.frames[6*int(f.centre):]) = [6]float64{e1.X, e2.X, e1.Y, e2.Y, e1.Z, e2.Z}

	var sum complex128
	for i := range f.spokes {
		s := &f.spokes[i]
		sum += complex(r3.Dot(s.space, e1), r3.Dot(s.space, e2)) * complex(real(s.plane), -imag(s.plane))
	}
	turn := unitOr(r3.Vec{X: real(sum), Y: imag(sum)}, r3.Vec{X: 1})
	for i := range f.spokes {
		s := &f.spokes[i]
		z := complex(turn.X, turn.Y) * s.plane
		f.transports[2*s.end], f.transports[2*s.end+1] = real(z), imag(z)
	}
}

// normal weights each triangle by the sine of its angle, so that slivers have no say.
func (f *fan) normal() r3.Vec {
	var sum r3.Vec
	last := len(f.spokes) - 1
	if last < len(f.corners) {
		sum = r3.Cross(f.spokes[last].space, f.spokes[0].space)
	}
	for i := range last {
		sum = r3.Add(sum, r3.Cross(f.spokes[i].space, f.spokes[i+1].space))
	}
	return unitOr(r3.Scale(float64(f.hand), sum), r3.Vec{Z: 1})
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
	if square := r3.Norm2(v); square > 1e-300 {
		return r3.Scale(1/math.Sqrt(square), v)
	}
	return otherwise
}
