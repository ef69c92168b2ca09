package transfer

import (
	"math"
	"slices"

	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/formats/mesh/adjacency"
	"github.com/dvb/dvb/formats/mesh/element"
	"github.com/dvb/dvb/formats/mesh/locate"
	"github.com/dvb/dvb/internal/linalg/vec"
)

// An overlay cuts the cells of the target, one at a time, along the source's cells of one dimension.
// It belongs to one goroutine.
type overlay struct {
	cells *layer
	// source and target are measured from node 0 of the target's cell.
	source, target tiling

	// pieces fill the part of the cell that the source covers. Those in one of its cells make a run.
	pieces []simplex
	runs   []run
	// sizesOnly lets a piece of a solid stand for several, with no corners.
	sizesOnly bool

	near         []int32
	solid        polytope
	walls        []plane
	loop, spare  []point
	shadows      []shadow
	shadowPoints []point
	places       []locate.Place
}

// A run is the pieces up to end, which lie in one cell of the source.
type run struct {
	cell int32
	end  int
}

func (t *Map) newOverlay(cells *layer) *overlay {
	return &overlay{
		cells:  cells,
		source: tiling{mesh: t.source, spacing: t.sourceSpacing},
		target: tiling{mesh: t.target, spacing: t.targetSpacing},
	}
}

// inTurn lists the cells of a dimension along a Z-shaped curve, so that each finds its neighbors' data in the cache.
func inTurn(m *mesh.Mesh, dim int) []int32 {
	const bits = 10
	cells, bounds := adjacency.OfDimension(m, nil, dim), element.BoundsOf(m.Points)
	extent, keys := bounds.Extent(), make([]uint64, len(cells))
	for i, c := range cells {
		x := m.Points[3*int(m.Cell(int(c))[0]):]
		for d := 0; d < 3 && extent[d] > 0; d++ {
			step := uint64((1<<bits - 1) * (x[d] - bounds.Low[d]) / extent[d])
			for bit := range bits {
				keys[i] |= (step >> bit & 1) << (32 + 3*bit + d)
			}
		}
		keys[i] |= uint64(c)
	}
	slices.Sort(keys)
	for i, key := range keys {
		cells[i] = int32(key)
	}
	return cells
}

// cut finds the pieces of a cell of the target, whose dimension is from 1 to that of the source's cells.
func (o *overlay) cut(cell int32) {
	m := o.target.mesh
	o.target.load(cell, point(m.Points[3*int(m.Cell(int(cell))[0]):]))
	o.pieces, o.runs = o.pieces[:0], o.runs[:0]
	if o.cells.dim < 3 {
		o.cutByShadows()
		return
	}
	margin := 0.0
	if o.target.dim < 3 {
		margin = onWall * o.width()
	}
	for _, c := range o.candidates(margin) {
		o.source.gather(c, o.target.origin)
		if o.source.mesh.Types[c].Order() == 1 && separates(o.target.walls, o.source.nodes) {
			continue
		}
		o.source.tile(c)
		if len(o.source.walls) > 0 {
			o.addWithin(o.source.walls, 1)
		}
		for i := 0; i < len(o.source.simplices) && len(o.source.walls) == 0; i++ {
			s := &o.source.simplices[i]
			if !separates(o.target.walls, s.x[:]) {
				o.walls = wallsOf(o.walls, s)
				o.addWithin(o.walls, math.Copysign(1, s.size))
			}
		}
		o.endRun(c)
	}
}

// each yields the pieces in each cell of the source.
func (o *overlay) each(yield func(cell int32, pieces []simplex) bool) {
	start := 0
	for _, r := range o.runs {
		if !yield(r.cell, o.pieces[start:r.end]) {
			return
		}
		start = r.end
	}
}

// endRun gives a cell of the source the pieces that were added since the last run.
func (o *overlay) endRun(cell int32) {
	last := len(o.runs) - 1
	switch {
	case last >= 0 && o.runs[last].cell == cell:
		o.runs[last].end = len(o.pieces)
	case last >= 0 && o.runs[last].end < len(o.pieces), last < 0 && len(o.pieces) > 0:
		o.runs = append(o.runs, run{cell, len(o.pieces)})
	}
}

// bounds returns the box around the nodes of the target's cell, from its origin.
func (o *overlay) bounds() element.Bounds {
	b := element.NoBounds()
	for _, x := range o.target.nodes {
		b.Add(x)
	}
	for _, x := range o.target.corners {
		b.Add(x)
	}
	return b
}

// width returns the length of the target's line, or about the least width of its surface cell.
func (o *overlay) width() float64 {
	if o.target.dim == 1 {
		return o.target.size()
	}
	return o.target.size() / vec.Norm(o.bounds().Extent())
}

// candidates lists the cells of the source whose bounds come within a margin of those of the target's cell.
func (o *overlay) candidates(margin float64) []int32 {
	b := o.bounds()
	b.Low, b.High = vec.AddScaled(b.Low, 1, o.target.origin), vec.AddScaled(b.High, 1, o.target.origin)
	o.near = o.cells.Meeting(o.near[:0], b.Grown(margin))
	return o.near
}

// separates reports whether one of the walls has none of the points above it.
func separates(walls []plane, points []point) bool {
	for k := range walls {
		i := 0
		for i < len(points) && walls[k].height(&points[i]) <= 0 {
			i++
		}
		if i == len(points) {
			return true
		}
	}
	return false
}

// addWithin adds the pieces of the target's cell within some walls.
func (o *overlay) addWithin(walls []plane, sign float64) {
	for i := range o.target.simplices {
		s := &o.target.simplices[i]
		weight := sign * math.Copysign(1, s.size)
		if o.target.dim < 3 {
			o.addLoop(o.clip(s, walls, &weight), weight)
			continue
		}
		if separates(walls, s.x[:]) {
			continue
		}
		o.solid.reset(s)
		k := 0
		for k < len(walls) && o.solid.cut(&walls[k]) {
			k++
		}
		if k == len(walls) {
			o.addSolid(weight)
		}
	}
}

// addSolid adds the polytope.
func (o *overlay) addSolid(sign float64) {
	apex, volume := &o.solid.vertices[0].x, 0.0
	for base := range o.solid.triangles {
		a, b, c := base[0], base[1], base[2]
		size := sign * math.Abs(sixVolumes(apex, a, b, c)) / 6
		volume += size
		if !o.sizesOnly {
			o.pieces = append(o.pieces, simplex{[4]point{*apex, *a, *b, *c}, size})
		}
	}
	if o.sizesOnly {
		o.pieces = append(o.pieces, simplex{size: volume})
	}
}

// onWall is the distance from a wall, over a cell's width, within which it lies in that wall.
const onWall = 1e-5

// clip returns the part of a triangle or a segment within some walls. If it lies in one, it belongs
// as much to the other side, and its weight is halved.
func (o *overlay) clip(s *simplex, walls []plane, weight *float64) []point {
	corners := s.x[:o.target.dim+1]
	width := math.Abs(s.size)
	if o.target.dim == 2 {
		width /= max(vec.Distance(s.x[0], s.x[1]), vec.Distance(s.x[0], s.x[2]), vec.Distance(s.x[1], s.x[2]))
	}
	o.loop = append(o.loop[:0], corners...)
	share := 1.0
	for k := range walls {
		wall := &walls[k]
		// A layer may be thinner than any share of the width, so its own thickness counts too.
		slack := 0.0
		for i := range o.source.nodes {
			slack = max(slack, math.Abs(wall.height(&o.source.nodes[i])))
		}
		slack = onWall * min(slack, width*vec.Norm(wall.normal))
		isOff := func(x point) bool { return math.Abs(wall.height(&x)) > slack }
		if o.cells.dim > o.target.dim && !slices.ContainsFunc(corners, isOff) {
			share = 0.5
			continue
		}
		o.loop, o.spare = cutLoop(o.spare[:0], o.loop, wall), o.loop
		if len(o.loop) <= o.target.dim {
			return nil
		}
	}
	*weight *= share
	return o.loop
}

// addLoop adds a segment, or the triangles of a convex polygon.
func (o *overlay) addLoop(loop []point, weight float64) {
	dim := o.target.dim
	for i := dim; i < len(loop); i++ {
		s := simplex{x: [4]point{loop[0], loop[i-dim+1], loop[i]}}
		s.size = weight * vec.Norm(s.extent(dim))
		o.pieces = append(o.pieces, s)
	}
}
