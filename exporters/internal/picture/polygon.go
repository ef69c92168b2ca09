package picture

import (
	"slices"

	"gonum.org/v1/gonum/spatial/r3"
)

// maxEars is the most corners of a polygon for which ears are looked for. A larger one is drawn as a fan.
const maxEars = 1000

// addPolygon adds the triangles of a loop by clipping ears, so that it need not be convex.
func (s *scene) addPolygon(loop []int32, cell int32) {
	var small [8]int32
	loop = slices.Compact(append(small[:0], loop...))
	if n := len(loop); n > 1 && loop[0] == loop[n-1] {
		loop = loop[:n-1]
	}
	if len(loop) < 3 {
		return
	}
	var normal r3.Vec
	for i := 2; i < len(loop) && len(loop) > 3; i++ {
		normal = r3.Add(normal, s.normal(triangle{v: [3]int32{loop[0], loop[i-1], loop[i]}}))
	}
	// diagonal is 1 where the side that leaves a corner is not the polygon's own.
	var smallDiagonal [8]uint8
	diagonal := append(smallDiagonal[:0], make([]uint8, len(loop))...)
	for n := len(loop); n > 3; n-- {
		i := s.ear(loop, normal)
		s.triangles = append(s.triangles, triangle{[3]int32{loop[i-1], loop[i], loop[(i+1)%n]}, cell, diagonal[i-1] | diagonal[i]<<1 | 4})
		diagonal[i-1] = 1
		loop, diagonal = slices.Delete(loop, i, i+1), slices.Delete(diagonal, i, i+1)
	}
	s.triangles = append(s.triangles, triangle{[3]int32(loop), cell, diagonal[0] | diagonal[1]<<1 | diagonal[2]<<2})
}

// ear returns a corner after the earliest that is convex and whose triangle holds no other corner.
func (s *scene) ear(loop []int32, normal r3.Vec) int {
	n := len(loop)
	turn := func(a, b, c int32) float64 { return r3.Dot(normal, s.normal(triangle{v: [3]int32{a, b, c}})) }
	for i := n - 1; i > 0 && n <= maxEars; i-- {
		a, b, c := loop[i-1], loop[i], loop[(i+1)%n]
		inside := func(p int32) bool {
			return p != a && p != b && p != c && turn(a, b, p) >= 0 && turn(b, c, p) >= 0 && turn(c, a, p) >= 0
		}
		if turn(a, b, c) > 0 && !slices.ContainsFunc(loop, inside) {
			return i
		}
	}
	return n - 1
}
