package surface

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/dvb/dvb/discretize/topology"
)

// mostSwerve is the change along an edge, in the derivative of the normal, past which the mesh does not resolve it.
const mostSwerve = 0.5

// measure finds the curvatures of each triangle from the jets at its corners.
func (f *fitting) measure(c *Curvatures) {
	n := len(f.normals)
	c.Gauss, c.Mean = make([]float64, n), make([]float64, n)
	for k := range 2 {
		c.Principal[k], c.Directions[k] = make([]float64, n), make([][3]float64, n)
	}
	for s, sign := range f.outward() {
		var normals [3]r3.Vec
		for j := range normals {
			corner := int32(3*s + j)
			normals[j] = f.inTriangle(corner, f.jets[f.sector[corner]].normal)
		}
		c.Gauss[f.host[s]] += f.sweptAngle(s, normals)

		// The shape operator is the mean of those at the corners, on the plane across their mean normal.
		p := planeAcross(unitOr(r3.Add(r3.Add(normals[0], normals[1]), normals[2]), f.normals[s]))
		var s11, s12, s22 float64
		for corner := int32(3 * s); corner < int32(3*s+3); corner++ {
			first, weight := f.shapeAt(corner, p.e1), float64(sign)/3
			s11 += weight * r3.Dot(first, p.e1)
			s12 += weight * r3.Dot(first, p.e2)
			s22 += weight * r3.Dot(f.shapeAt(corner, p.e2), p.e2)
		}
		mean, spread := (s11+s22)/2, math.Hypot((s11-s22)/2, s12)
		c.Mean[s] = mean * f.t.size(2, s)
		c.Principal[0][s], c.Principal[1][s] = mean+spread, mean-spread
		sin, cos := math.Sincos(math.Atan2(s12, (s11-s22)/2) / 2)
		along := r3.Add(r3.Scale(cos, p.e1), r3.Scale(sin, p.e2))
		across := r3.Cross(p.normal, along)
		c.Directions[0][s] = [3]float64{along.X, along.Y, along.Z}
		c.Directions[1][s] = [3]float64{across.X, across.Y, across.Z}
	}
}

// shapeAt returns the derivative along a of the normal at corner c, placed and oriented like its triangle.
func (f *fitting) shapeAt(c int32, a r3.Vec) r3.Vec {
	return f.inTriangle(c, f.jets[f.sector[c]].shape(f.turn(c).inverse().apply(a)))
}

// sweptAngle returns the area on the sphere of the normals of triangle s, given those at its corners.
//
// Along a side the normal follows no great circle, and leaving that out costs an order of accuracy. Its values a
// and b and derivatives a′ and b′ at the ends put it at m = (a + b)/2 + (a′ − b′)/8 midway. The parabola through m
// adds 4/3 of the triangle amb, and takes as much from the neighbour, so the total does not change.
func (f *fitting) sweptAngle(s int, normals [3]r3.Vec) float64 {
	area, corners := solidAngle(normals[0], normals[1], normals[2]), f.t.corners(2, s)
	for i, a := range normals {
		j := (i + 1) % 3
		b, side := normals[j], r3.Sub(vector(corners[j]), vector(corners[i]))
		swerve := r3.Sub(f.shapeAt(int32(3*s+i), side), f.shapeAt(int32(3*s+j), side))
		if r3.Norm(swerve) < mostSwerve && r3.Dot(a, b) > 0 {
			middle := unitOr(r3.Add(r3.Add(a, b), r3.Scale(0.25, swerve)), a)
			area += 4.0 / 3 * solidAngle(a, middle, b)
		}
	}
	return area
}

// outward returns the winding, reversed on each closed piece that it turns inside out.
func (f *fitting) outward() []int8 {
	x := f.t.Complex
	if f.t.Gluing != nil {
		return f.winding
	}
	piece, count := topology.Components(x)
	apex, volume, open := make([]r3.Vec, count), make([]float64, count), make([]bool, count)
	for v, i := range piece {
		apex[i] = vector(f.t.realization().Point(int32(v)))
	}
	for s, sign := range f.winding {
		i, p := piece[x.Simplex(2, s)[0]], f.t.corners(2, s)
		a, b, c := r3.Sub(vector(p[0]), apex[i]), r3.Sub(vector(p[1]), apex[i]), r3.Sub(vector(p[2]), apex[i])
		volume[i] += float64(sign) * r3.Dot(a, r3.Cross(b, c))
		for corner := int32(3 * s); corner < int32(3*s+3); corner++ {
			open[i] = open[i] || f.gluing.Across(corner) == topology.Free
		}
	}
	signs := slices.Clone(f.winding)
	for s := range signs {
		if i := piece[x.Simplex(2, s)[0]]; !open[i] && volume[i] < 0 {
			signs[s] = -signs[s]
		}
	}
	return signs
}
