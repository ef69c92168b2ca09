package split

import (
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/dvb/dvb/internal/codec/submesh"
)

// maxEars is the most corners of a polygon for which ears are looked for. A larger one is cut as a fan.
const maxEars = 2000

// Area returns twice the vector area of a loop of points.
func Area(points []float64, loop ...int32) (sum r3.Vec) {
	origin := submesh.Point(points, loop[0])
	for i := 2; i < len(loop); i++ {
		sum = r3.Add(sum, across(origin, submesh.Point(points, loop[i-1]), submesh.Point(points, loop[i])))
	}
	return sum
}

// Polygon appends to dst triangles that fill the loop and are wound as it is, each as
// three positions in the loop. It clips ears, so the loop need not be convex.
func Polygon(dst [][3]int32, points []float64, loop []int32) [][3]int32 {
	return PolygonAt(dst, func(p int32) r3.Vec { return submesh.Point(points, p) }, loop, maxEars)
}

// A corner of a loop is a point, with its place in space and its position in the loop.
type corner struct {
	at              r3.Vec
	point, position int32
}

// PolygonAt is [Polygon] for the points that a function places. A loop of more than most corners is cut as a fan.
func PolygonAt(dst [][3]int32, place func(p int32) r3.Vec, loop []int32, most int) [][3]int32 {
	if len(loop) == 3 {
		return append(dst, [3]int32{0, 1, 2})
	}
	var small [8]corner
	var normal r3.Vec
	left := small[:0]
	for i, p := range loop {
		left = append(left, corner{place(p), p, int32(i)})
		if i >= 2 {
			normal = r3.Add(normal, across(left[0].at, left[i-1].at, left[i].at))
		}
	}
	for n := len(left); n >= 3; n-- {
		i := n - 1
		if n == 3 {
			i = 1
		} else if len(loop) <= most {
			i = ear(left, normal)
		}
		dst = append(dst, [3]int32{left[i-1].position, left[i].position, left[(i+1)%n].position})
		left = slices.Delete(left, i, i+1)
	}
	return dst
}

// ear returns a convex corner, not the one at 0, whose triangle holds none of the other corners.
func ear(left []corner, normal r3.Vec) int {
	turn := func(a, b, c corner) float64 { return r3.Dot(normal, across(a.at, b.at, c.at)) }
	for i := len(left) - 1; i > 0; i-- {
		a, b, c := left[i-1], left[i], left[(i+1)%len(left)]
		inside := func(p corner) bool {
			return p.point != a.point && p.point != b.point && p.point != c.point &&
				turn(a, b, p) >= 0 && turn(b, c, p) >= 0 && turn(c, a, p) >= 0
		}
		if turn(a, b, c) > 0 && !slices.ContainsFunc(left, inside) {
			return i
		}
	}
	return len(left) - 1
}

// across returns twice the vector area of a triangle.
func across(a, b, c r3.Vec) r3.Vec { return r3.Cross(r3.Sub(b, a), r3.Sub(c, a)) }
