// Package polygon cuts polygons into triangles, for the formats that have no others.
package polygon

import (
	"slices"

	"gonum.org/v1/gonum/spatial/r3"
)

// maxEars is the most corners of a polygon for which ears are looked for. A larger one is cut as a fan.
const maxEars = 2000

// Point returns point i of a mesh's coordinates.
func Point(points []float64, i int32) r3.Vec {
	p := points[3*int(i):][:3]
	return r3.Vec{X: p[0], Y: p[1], Z: p[2]}
}

// Area returns twice the vector area of a loop of points.
func Area(points []float64, loop ...int32) (sum r3.Vec) {
	origin := Point(points, loop[0])
	for i := 2; i < len(loop); i++ {
		sum = r3.Add(sum, r3.Cross(r3.Sub(Point(points, loop[i-1]), origin), r3.Sub(Point(points, loop[i]), origin)))
	}
	return sum
}

// Cut appends to dst triangles that fill the loop and are wound as it is, each as
// three positions in the loop. It clips ears, so the loop need not be convex.
func Cut(dst [][3]int32, points []float64, loop []int32) [][3]int32 {
	var small [8]int32
	left := small[:0]
	for i := range loop {
		left = append(left, int32(i))
	}
	normal := Area(points, loop...)
	for n := len(left); n > 3; n-- {
		i := n - 1
		if len(loop) <= maxEars {
			i = ear(points, loop, left, normal)
		}
		dst = append(dst, [3]int32{left[i-1], left[i], left[(i+1)%n]})
		left = slices.Delete(left, i, i+1)
	}
	return append(dst, [3]int32(left))
}

// ear returns a convex corner, not the one at 0, whose triangle holds none of the other corners left.
func ear(points []float64, loop, left []int32, normal r3.Vec) int {
	turn := func(a, b, c int32) float64 { return r3.Dot(normal, Area(points, a, b, c)) }
	for i := len(left) - 1; i > 0; i-- {
		a, b, c := loop[left[i-1]], loop[left[i]], loop[left[(i+1)%len(left)]]
		inside := func(k int32) bool {
			p := loop[k]
			return p != a && p != b && p != c && turn(a, b, p) >= 0 && turn(b, c, p) >= 0 && turn(c, a, p) >= 0
		}
		if turn(a, b, c) > 0 && !slices.ContainsFunc(left, inside) {
			return i
		}
	}
	return len(left) - 1
}
