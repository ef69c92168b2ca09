package picture

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/dvb/dvb/exporters/internal/polygon"
)

// maxEars is the most corners of a polygon for which ears are looked for. A larger one is drawn as a fan.
const maxEars = 1000

// addPolygon adds the triangles of a loop, which need not be convex.
func (s *scene) addPolygon(loop []int32, cell int32) {
	var smallLoop [8]int32
	var smallCut [6][3]int32
	loop = polygon.Compact(append(smallLoop[:0], loop...))
	for _, at := range polygon.CutAt(smallCut[:0], func(p int32) r3.Vec { return s.points[p] }, loop, maxEars) {
		t := triangle{v: [3]int32{loop[at[0]], loop[at[1]], loop[at[2]]}, cell: cell}
		for j, i := range at {
			if at[(j+1)%3] != (i+1)%int32(len(loop)) {
				t.diagonals |= 1 << j
			}
		}
		s.triangles = append(s.triangles, t)
	}
}

// addBoundary adds each face that does not lie between two solids. Where a
// surface cell covers a solid, the solid shows unless it has no value of q.
func (s *scene) addBoundary(ctx context.Context, q *quantity) error {
	var loop []int32
	solid := func(f polygon.Side) bool { return s.mesh.Types[f.Owner].Dimension() == 3 }
	return polygon.MatchFaces(ctx, s.mesh, func(equal []polygon.Side) {
		shown := equal[max(0, slices.IndexFunc(equal, solid))]
		for _, f := range equal {
			if f != shown && solid(f) && !s.repeats(f.Owner, shown.Owner) {
				return
			}
		}
		for _, f := range equal {
			if q != nil && !q.onPoints && math.IsNaN(q.value(shown.Owner)) {
				shown = f
			}
		}
		loop = polygon.Face(loop, s.mesh, int(shown.Owner), int(shown.Index))
		s.addPolygon(s.clip(loop), shown.Owner)
	})
}

// repeats reports whether cell a has no corner that cell b lacks.
func (s *scene) repeats(a, b int32) bool {
	other := polygon.Corners(s.mesh, int(b))
	isMissing := func(p int32) bool { return !slices.Contains(other, p) }
	return !slices.ContainsFunc(polygon.Corners(s.mesh, int(a)), isMissing)
}
