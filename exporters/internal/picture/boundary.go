package picture

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/dvb/dvb/exporters/internal/polygon"
	"github.com/dvb/dvb/internal/linalg/split"
)

// maxEars is the most corners of a polygon for which ears are looked for. A larger one is drawn as a fan.
const maxEars = 1000

// addPolygon adds the triangles of a loop, which need not be convex.
func (s *scene) addPolygon(loop []int32, cell int32) {
	var smallLoop [8]int32
	var smallCut [6][3]int32
	loop = polygon.Compact(append(smallLoop[:0], loop...))
	for _, at := range split.PolygonAt(smallCut[:0], func(p int32) r3.Vec { return s.points[p] }, loop, maxEars) {
		t := triangle{v: [3]int32{loop[at[0]], loop[at[1]], loop[at[2]]}, cell: cell}
		for j, i := range at {
			t.values[j] = s.colourAt(t.v[j], cell)
			if at[(j+1)%3] != (i+1)%int32(len(loop)) {
				t.diagonals |= 1 << j
			}
		}
		s.triangles = append(s.triangles, t)
	}
}

// addFace adds a face of a cell, curved if it is, with the values of the cell shown.
func (s *scene) addFace(loop []int32, cell, shown int32) {
	if s.lattice == nil {
		s.addPolygon(s.clip(loop), shown)
	} else if loop = polygon.Compact(slices.Clone(loop)); len(loop) > 2 {
		s.addCurved(loop, cell, shown)
	}
}

// addBoundary adds the faces that can be seen. Where a surface cell covers
// a solid, the solid shows unless it has no value of q.
func (s *scene) addBoundary(q *quantity) {
	var loop []int32
	faces := polygon.Visible(s.mesh)
	if s.cut == nil {
		s.lattice = newLattice(s.mesh, len(faces))
	}
	for _, f := range faces {
		if s.mesh.Types[f.Cell].Dimension() < 2 {
			continue
		}
		shown := f.Cell
		for _, c := range f.Covers {
			if q != nil && !q.onPoints && math.IsNaN(q.value(shown)) {
				shown = c
			}
		}
		loop = f.Loop(loop, s.mesh)
		s.addFace(loop, f.Cell, shown)
	}
}
