package picture

import (
	"cmp"
	"context"
	"iter"
	"math"
	"slices"

	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/internal/par"
)

// A side is one face of a cell or one edge of a triangle. Its lowest point and its key identify it.
type side struct {
	key          uint64
	owner, index int32
}

// match calls visit on each set of equal sides. It sorts them into buckets by their lowest points.
func match(ctx context.Context, points int, sides iter.Seq2[int32, side], visit func(equal []side)) error {
	start := make([]int, points+2)
	for low := range sides {
		start[low+2]++
	}
	for p := range start[1:] {
		start[p+1] += start[p]
	}
	all := make([]side, start[points+1])
	for low, s := range sides {
		all[start[low+1]] = s
		start[low+1]++
	}
	err := par.For(ctx, points, chunk, func(lo, hi int) error {
		for p := lo; p < hi; p++ {
			slices.SortFunc(all[start[p]:start[p+1]], func(a, b side) int { return cmp.Compare(a.key, b.key) })
		}
		return nil
	})
	for p := 0; p < points && err == nil; p++ {
		for bucket := all[start[p]:start[p+1]]; len(bucket) > 0; {
			n := 1
			for n < len(bucket) && bucket[n].key == bucket[0].key {
				n++
			}
			visit(bucket[:n])
			bucket = bucket[n:]
		}
		if p%chunk == 0 {
			err = ctx.Err()
		}
	}
	return err
}

// numFaces counts the faces of a solid. A surface cell is its own one face.
func (s *scene) numFaces(c int) int {
	switch t := s.mesh.Types[c]; {
	case t == mesh.Polyhedron:
		return len(s.mesh.Faces[c])
	case t.Dimension() == 2:
		return 1
	default:
		return len(t.Faces())
	}
}

// face returns the points of face j of cell c, in the space of loop.
func (s *scene) face(loop []int32, c, j int) []int32 {
	switch t := s.mesh.Types[c]; {
	case t == mesh.Polyhedron:
		return append(loop[:0], s.mesh.Faces[c][j]...)
	case t.Dimension() == 2:
		return append(loop[:0], s.corners(c)...)
	default:
		loop = loop[:0]
		for _, corner := range t.Faces()[j] {
			loop = append(loop, s.mesh.Cell(c)[corner])
		}
		return loop
	}
}

// faces yields every face, identified by its three lowest points.
func (s *scene) faces(yield func(int32, side) bool) {
	var loop []int32
	for c := range s.mesh.Types {
		for j := range s.numFaces(c) {
			loop = s.face(loop, c, j)
			low, mid, high := int32(math.MaxInt32), int32(math.MaxInt32), int32(math.MaxInt32)
			for _, p := range loop {
				if p != low && p != mid {
					low, mid, high = min(low, p), min(mid, max(low, p)), min(high, max(mid, p))
				}
			}
			if high < math.MaxInt32 && !yield(low, side{uint64(mid)<<32 | uint64(high), int32(c), int32(j)}) {
				return
			}
		}
	}
}

// addBoundary adds each face that does not lie between two solids. Where a
// surface cell covers a solid, the solid shows unless it has no value of q.
func (s *scene) addBoundary(ctx context.Context, q *quantity) error {
	var loop []int32
	solid := func(f side) bool { return s.mesh.Types[f.owner].Dimension() == 3 }
	return match(ctx, len(s.points), s.faces, func(equal []side) {
		shown := equal[max(0, slices.IndexFunc(equal, solid))]
		for _, f := range equal {
			if f != shown && solid(f) && !s.repeats(f.owner, shown.owner) {
				return
			}
		}
		for _, f := range equal {
			if q != nil && !q.onPoints && math.IsNaN(q.value(shown.owner)) {
				shown = f
			}
		}
		loop = s.face(loop, int(shown.owner), int(shown.index))
		s.addPolygon(s.clip(loop), shown.owner)
	})
}

// repeats reports whether cell a has no corner that cell b lacks.
func (s *scene) repeats(a, b int32) bool {
	other := s.corners(int(b))
	return !slices.ContainsFunc(s.corners(int(a)), func(p int32) bool { return !slices.Contains(other, p) })
}
