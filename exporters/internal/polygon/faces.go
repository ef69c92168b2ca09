package polygon

import (
	"context"
	"math"
	"slices"

	"github.com/dvb/dvb/formats/mesh"
)

// Corners returns the points of cell c without those of higher order.
func Corners(m *mesh.Mesh, c int) []int32 {
	n := m.Types[c].Linear().NumNodes()
	if n > 0 {
		return m.Cell(c)[:n]
	}
	return m.Cell(c)
}

// NumFaces counts the faces of a solid. A surface cell is its own one face.
func NumFaces(m *mesh.Mesh, c int) int {
	switch t := m.Types[c]; {
	case t == mesh.Polyhedron:
		return len(m.Faces[c])
	case t.Dimension() == 2:
		return 1
	default:
		return len(t.Faces())
	}
}

// Face returns the points of face j of cell c, in the storage of loop.
func Face(loop []int32, m *mesh.Mesh, c, j int) []int32 {
	switch t := m.Types[c]; {
	case t == mesh.Polyhedron:
		return append(loop[:0], m.Faces[c][j]...)
	case t.Dimension() == 2:
		return append(loop[:0], Corners(m, c)...)
	default:
		loop = loop[:0]
		for _, corner := range t.Faces()[j] {
			loop = append(loop, m.Cell(c)[corner])
		}
		return loop
	}
}

// Compact removes from a loop, in place, the repeats that a collapsed cell has.
func Compact(loop []int32) []int32 {
	loop = slices.Compact(loop)
	if len(loop) > 1 && loop[0] == loop[len(loop)-1] {
		return loop[:len(loop)-1]
	}
	return loop
}

// MatchFaces calls visit on each set of faces of m that have the same three lowest points.
// A face with fewer than three is passed over.
func MatchFaces(ctx context.Context, m *mesh.Mesh, visit func(equal []Side)) error {
	return Match(ctx, m.NumPoints(), func(yield func(int32, Side) bool) {
		var loop []int32
		for c := range m.Types {
			if c%chunk == 0 && ctx.Err() != nil {
				return
			}
			for j := range NumFaces(m, c) {
				loop = Face(loop, m, c, j)
				low, mid, high := lowest(loop)
				if high < math.MaxInt32 && !yield(low, Side{uint64(mid)<<32 | uint64(high), int32(c), int32(j)}) {
					return
				}
			}
		}
	}, visit)
}

// lowest returns the three lowest distinct points of a loop, and MaxInt32 for any that it lacks.
func lowest(loop []int32) (low, mid, high int32) {
	low, mid, high = math.MaxInt32, math.MaxInt32, math.MaxInt32
	for _, p := range loop {
		if p != low && p != mid {
			low, mid, high = min(low, p), min(mid, max(low, p)), min(high, max(mid, p))
		}
	}
	return low, mid, high
}
