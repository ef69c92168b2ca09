// Package locate finds the cell and the local coordinates of a point, and the points that are near another.
//
// A [Locator] serves every cell type: curved and collapsed cells, polygons and polyhedra, and surfaces and lines in
// space. A tree of bounds proposes cells, and Newton's method, held within the reference cell, inverts each one's own
// shape functions. Positions are measured from a node of the cell, so a mesh may lie far from the origin.
package locate

import (
	"cmp"
	"context"
	"math"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/formats/mesh/element"
	"github.com/dvb/dvb/internal/codec/submesh"
	"github.com/dvb/dvb/internal/huge"
	"github.com/dvb/dvb/internal/par"
)

// A Place is a point of a cell.
type Place struct {
	Cell int
	// Part is 0, except in a polygon or a polyhedron. Those are fans of simplices, and Local belongs to simplex Part.
	// A polygon has one for each side: the mean of the nodes, and the two ends. A polyhedron has one for each side
	// of each face: the mean of the nodes, the mean of the face, and the two ends.
	Part int
	// Local is the position in the reference cell of [mesh.CellType.ReferenceNodes].
	Local element.Point
	// Distance is how far the place is from the point that was sought. It is 0 if the cell holds that point.
	Distance float64
}

// A Locator searches some cells of a mesh. It is safe for concurrent use.
//
// A cell holds a point that misses it by no more than 1e-9 in local coordinates, or by the rounding of the mesh's
// coordinates, which may be that of single precision.
type Locator struct {
	mesh  *mesh.Mesh
	cells []int32
	// dimension is that of the cells to search if they are not listed.
	dimension int
	spacing   element.Spacing
	// precision is the relative error of a coordinate.
	precision float64

	scans     atomic.Int32
	once      sync.Once
	built     atomic.Pointer[index]
	searchers sync.Pool
}

// New returns the locator of the listed cells of a valid mesh, or of those of the highest dimension if the list is
// nil. Neither may change afterwards. The first few searches each pass over the cells. Later ones use a tree,
// which is built once, in time n log n. The results are the same.
func New(m *mesh.Mesh, cells []int32) *Locator {
	l := &Locator{mesh: m, cells: cells, dimension: m.Dimension(), spacing: element.SpacingOf(m)}
	l.precision = max(double, submesh.Precision(m.Points))
	l.searchers.New = func() any { return &searcher{Locator: l} }
	return l
}

// double is the relative error of a coordinate after a few operations.
const double = 0x1p-50

// Find appends to out the place of x in every cell that holds it, by increasing cell. A point on a face has several.
//
// If no cell holds x, it appends the nearest place, once for each cell that is as near. Only cells count that are
// within reach times their own diameter of x. So with a reach of 0 a point outside has no place, and with an infinite
// one every finite point has.
func (l *Locator) Find(out []Place, x element.Point, reach float64) []Place {
	s := l.searchers.Get().(*searcher)
	defer l.searchers.Put(s)
	return append(out, s.find(x, reach)...)
}

// FindEach is [Locator.Find] for many points, on all cores. Each goroutine calls start once, and then calls the
// function that this returns with the index and the places of some points. It must not keep the places.
// Points that lie together are visited together, whatever their order.
func (l *Locator) FindEach(ctx context.Context, points []element.Point, reach float64,
	start func() func(i int, places []Place) error) error {
	if len(points) > fewScans {
		l.index()
	}
	items := huge.Make[item](len(points))
	for i, x := range points {
		// A point that is not finite has no place, and must not upset the order of the others.
		if isFinite(x) {
			items[i].x = x
		}
		items[i].index = int32(i)
	}
	const together = 16
	unbounded := func(_, _ int32) element.Bounds { return element.Bounds{} }
	(&builder{items: items, leaf: together, unit: element.Point{1, 1, 1}, enclose: unbounded}).build()
	return par.Workers(ctx, len(items), 64*together, func() func(lo, hi int) error {
		s, visit := &searcher{Locator: l}, start()
		return func(lo, hi int) error {
			for i, it := range items[lo:hi] {
				if i%together == 0 {
					s.expect(items[lo+i : min(lo+i+together, hi)])
				}
				x := it.x
				if x == (element.Point{}) {
					x = points[it.index]
				}
				if err := visit(int(it.index), s.find(x, reach)); err != nil {
					return err
				}
			}
			return nil
		}
	})
}

// Project returns the place nearest to x in one cell, which may be any of the mesh. Its distance makes
// no allowance for the rounding of the mesh's coordinates.
func (l *Locator) Project(cell int, x element.Point) Place {
	s := l.searchers.Get().(*searcher)
	defer l.searchers.Put(s)
	s.aim(x)
	s.patch.noise = s.patch.rounding
	if l.mesh.Types[cell].Dimension() == 3 {
		if place, ok := s.hold(cell); ok {
			return place
		}
	}
	return s.project(cell)
}

// Meeting appends to out the cells whose [Locator.Bounds] meet a box, in increasing order.
func (l *Locator) Meeting(out []int32, box element.Bounds) []int32 {
	before := len(out)
	out = l.meeting(out, &box)
	slices.Sort(out[before:])
	return out
}

func isFinite(x element.Point) bool { return !math.IsNaN(x[0]*0 + x[1]*0 + x[2]*0) }

// A searcher is the scratch space of one goroutine.
type searcher struct {
	*Locator
	// x is the point that is sought.
	x     element.Point
	patch patch
	fan   fan

	// leaves has those of the tree that meet the box around the next few points.
	leaves []*branch
	ahead  element.Bounds

	candidates []int32
	places     []Place
}

// aim sets the point that is sought.
func (s *searcher) aim(x element.Point) {
	size := max(math.Abs(x[0]), math.Abs(x[1]), math.Abs(x[2]))
	s.x, s.patch.noise, s.patch.rounding = x, s.precision*size, double*size
}

// expect goes down the tree once for several points, if they lie so close that few leaves meet their bounds.
func (s *searcher) expect(points []item) {
	const most = 64
	t := s.built.Load()
	if s.leaves = s.leaves[:0]; t == nil {
		return
	}
	s.ahead = spread(points)
	s.ahead = s.ahead.Grown(2 * s.precision * s.ahead.Reach())
	t.root.meeting(&s.ahead, func(leaf *branch) bool {
		s.leaves = append(s.leaves, leaf)
		return len(s.leaves) <= most
	})
	if len(s.leaves) > most {
		s.leaves = s.leaves[:0]
	}
}

// propose appends the cells whose bounds meet a box.
func (s *searcher) propose(out []int32, box *element.Bounds) []int32 {
	if len(s.leaves) == 0 || !s.ahead.Holds(&box.Low) || !s.ahead.Holds(&box.High) {
		return s.meeting(out, box)
	}
	t := s.built.Load()
	for _, leaf := range s.leaves {
		if meet(&leaf.bounds, box) {
			out = t.appendMeeting(out, leaf, box)
		}
	}
	return out
}

// find is [Locator.Find] into the searcher's own list.
func (s *searcher) find(x element.Point, reach float64) []Place {
	s.places = s.places[:0]
	if !isFinite(x) {
		return nil
	}
	s.aim(x)
	box := around(x, s.patch.noise)
	s.candidates = s.propose(s.candidates[:0], &box)
	for _, cell := range s.candidates {
		if place, ok := s.hold(int(cell)); ok {
			s.places = append(s.places, place)
		}
	}
	if len(s.places) == 0 && reach > 0 {
		s.findNearest(reach)
	}
	if len(s.places) > 1 {
		slices.SortFunc(s.places, func(a, b Place) int { return cmp.Compare(a.Cell, b.Cell) })
	}
	return s.places
}

// findNearest lists the nearest places in the cells that are within reach.
func (s *searcher) findNearest(reach float64) {
	// limit is the least distance so far, and what rounding may add to it.
	limit := math.Inf(1)
	radius := func(b *element.Bounds) float64 { return min(limit, reached(reach, separation(&b.Low, &b.High))) }
	try := func(cell int32, b *element.Bounds) {
		if gap(b, &s.x) > radius(b) {
			return
		}
		place := s.project(int(cell))
		if place.Distance <= limit && place.Distance <= reached(reach, s.diameter(int(cell))) {
			s.places = append(s.places, place)
			limit = min(limit, place.Distance*(1+1e-12)+s.patch.rounding)
		}
	}
	// A scan would list most cells for a long reach.
	if reach <= 2 && s.mayScan() {
		inReach := func(cell int) bool {
			b := s.Bounds(cell)
			return gap(&b, &s.x) <= radius(&b)
		}
		for _, cell := range s.scan(s.candidates[:0], inReach) {
			b := s.Bounds(int(cell))
			try(cell, &b)
		}
	} else {
		t := s.index()
		t.root.outwards(&s.x, radius, func(lo, hi int32) {
			for i := lo; i < hi; i++ {
				try(t.cells[i], &t.bounds[i])
			}
		})
	}
	s.places = slices.DeleteFunc(s.places, func(p Place) bool { return p.Distance > limit })
}

// reached returns reach·diameter. An infinite reach serves a vertex too, which has no diameter.
func reached(reach, diameter float64) float64 {
	if math.IsInf(reach, 1) {
		return reach
	}
	return reach * diameter
}

// diameter returns the greatest distance between two corners of a cell.
func (l *Locator) diameter(cell int) (longest float64) {
	corners := l.mesh.Cell(cell)
	if n := l.mesh.Types[cell].Linear().NumNodes(); n > 0 {
		corners = corners[:n]
	}
	for i, p := range corners {
		for _, q := range corners[:i] {
			longest = max(longest, separation(l.point(p), l.point(q)))
		}
	}
	return longest
}

func (l *Locator) point(p int32) *element.Point { return (*element.Point)(l.mesh.Points[3*int(p):]) }

// hold returns the place of the point in a cell, if the cell holds it.
func (s *searcher) hold(cell int) (Place, bool) {
	var local element.Point
	verdict, n, t := unsure, s.mesh.Cell(cell), s.mesh.Types[cell]
	if t.Order() > 1 && s.isStraight(cell) {
		t = t.Linear()
	}
	switch t {
	case mesh.Polygon, mesh.Polyhedron:
		return s.holdInFan(cell)
	case mesh.Tetra:
		local, verdict = inTetra(s.point(n[0]), s.point(n[1]), s.point(n[2]), s.point(n[3]), &s.x)
	case mesh.Hexahedron:
		local, verdict = s.inHexahedron(n, &s.x)
	}
	holds := verdict == inside
	if verdict == unsure {
		s.load(cell)
		local, holds = s.patch.hold()
	}
	return Place{Cell: cell, Local: local}, holds
}

// project returns the place nearest to the point in a cell, or on the boundary of a polyhedron.
func (s *searcher) project(cell int) Place {
	if s.mesh.Types[cell].NumNodes() == 0 {
		return s.projectOnFan(cell)
	}
	s.load(cell)
	local, distance := s.patch.nearest()
	return Place{Cell: cell, Local: local, Distance: distance}
}

// load makes a cell that has shape functions the current patch.
func (s *searcher) load(cell int) {
	p, nodes := &s.patch, s.mesh.Cell(cell)
	p.begin(shapeOf(s.spacing, s.mesh.Types[cell]), s.point(nodes[0]), &s.x)
	for _, node := range nodes {
		p.add(s.point(node))
	}
	p.finish()
}
