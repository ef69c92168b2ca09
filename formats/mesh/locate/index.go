package locate

import (
	"math"
	"slices"

	"github.com/dvb/dvb/formats/mesh/element"
	"github.com/dvb/dvb/internal/huge"
	"github.com/dvb/dvb/internal/linalg/vec"
	"github.com/dvb/dvb/internal/par"
)

// fewScans is how many passes over the cells cost about as much as their tree.
const fewScans = 8

// An index is the tree of a locator's cells. It lists them, and their bounds, in the tree's order.
type index struct {
	root   *branch
	cells  []int32
	bounds []element.Bounds
	// isStraight marks, by their numbers in the mesh, the cells that are known to pass [Locator.isStraight].
	isStraight []bool
}

// Bounds returns a box that holds a cell, with all that bulges beyond its nodes.
func (l *Locator) Bounds(cell int) element.Bounds {
	t, nodes := l.mesh.Types[cell], l.mesh.Cell(cell)
	if len(nodes) == 0 {
		return element.NoBounds()
	}
	corners := nodes
	var bulge element.Point
	if t.Order() > 1 {
		s := shapeOf(l.spacing, t)
		corners, bulge = nodes[:len(s.linear.Nodes)], vec.Scale(s.lebesgue, l.greatestLift(s, nodes))
	}
	x := l.point(corners[0])
	x0, y0, z0, x1, y1, z1 := x[0], x[1], x[2], x[0], x[1], x[2]
	for _, p := range corners[1:] {
		x = l.point(p)
		x0, y0, z0 = min(x0, x[0]), min(y0, x[1]), min(z0, x[2])
		x1, y1, z1 = max(x1, x[0]), max(y1, x[1]), max(z1, x[2])
	}
	margin := slack * (x1 - x0 + y1 - y0 + z1 - z0)
	dx, dy, dz := bulge[0]+margin, bulge[1]+margin, bulge[2]+margin
	return element.Bounds{Low: element.Point{x0 - dx, y0 - dy, z0 - dz}, High: element.Point{x1 + dx, y1 + dy, z1 + dz}}
}

// greatestLift returns the greatest lift of a node along each axis.
func (l *Locator) greatestLift(s *shape, nodes []int32) element.Point {
	var dx, dy, dz float64
	for a, shares := range s.straight {
		node := l.point(nodes[len(s.linear.Nodes)+a])
		var x, y, z float64
		for _, share := range shares {
			corner := l.point(nodes[share.corner])
			x += share.weight * (node[0] - corner[0])
			y += share.weight * (node[1] - corner[1])
			z += share.weight * (node[2] - corner[2])
		}
		dx, dy, dz = max(dx, math.Abs(x)), max(dy, math.Abs(y)), max(dz, math.Abs(z))
	}
	return element.Point{dx, dy, dz}
}

// isStraight reports whether a cell of higher order is that of its corners, but for rounding.
func (l *Locator) isStraight(cell int) bool {
	if t := l.built.Load(); t != nil && t.isStraight[cell] {
		return true
	}
	nodes := l.mesh.Cell(cell)
	lift := l.greatestLift(shapeOf(l.spacing, l.mesh.Types[cell]), nodes)
	size := max(dot(l.point(nodes[0]), l.point(nodes[0])), dot(l.point(nodes[1]), l.point(nodes[1])))
	return dot(&lift, &lift) <= double*double*size
}

// mayScan reports whether a search should do without the tree.
func (l *Locator) mayScan() bool { return l.built.Load() == nil && l.scans.Add(1) <= fewScans }

// meeting appends the cells whose bounds meet a box, in any order.
func (l *Locator) meeting(out []int32, box *element.Bounds) []int32 {
	if l.mayScan() {
		return l.scanMeeting(out, *box)
	}
	t := l.index()
	t.root.meeting(box, func(leaf *branch) bool {
		out = t.appendMeeting(out, leaf, box)
		return true
	})
	return out
}

// appendMeeting appends those cells of a leaf whose bounds meet a box.
func (t *index) appendMeeting(out []int32, leaf *branch, box *element.Bounds) []int32 {
	n := len(out)
	out = append(out, t.cells[leaf.lo:leaf.hi]...)
	for i := leaf.lo; i < leaf.hi; i++ {
		out[n] = t.cells[i]
		n += bit(meet(&t.bounds[i], box))
	}
	return out[:n]
}

// scanMeeting is meeting with no tree. It first marks the sides of the box that each point is well beyond, as in
// Cohen and Sutherland's clipping. A straight cell whose nodes share such a side needs no bounds.
func (l *Locator) scanMeeting(out []int32, box element.Bounds) []int32 {
	m, largest := l.mesh, 0.0
	for _, x := range m.Points {
		if size := math.Abs(x); size > largest {
			largest = size
		}
	}
	// No margin of a cell's bounds is greater.
	wide := box.Grown(8 * slack * largest)
	beyond := make([]uint8, m.NumPoints())
	par.Each(len(beyond), chunk, func(lo, hi int) {
		for p := lo; p < hi; p++ {
			for d, x := range l.point(int32(p)) {
				if x < wide.Low[d] {
					beyond[p] |= 1 << d
				} else if x > wide.High[d] {
					beyond[p] |= 8 << d
				}
			}
		}
	})
	return l.scan(out, func(cell int) bool {
		shared := ^uint8(0)
		for _, p := range m.Cell(cell) {
			shared &= beyond[p]
		}
		if shared != 0 && m.Types[cell].Order() <= 1 {
			return false
		}
		b := l.Bounds(cell)
		return meet(&b, &box)
	})
}

// scan appends the locator's cells that pass a test.
func (l *Locator) scan(out []int32, passes func(cell int) bool) []int32 {
	n := len(l.cells)
	if l.cells == nil {
		n = l.mesh.NumCells()
	}
	found := make([][]int32, par.Chunks(n, chunk))
	par.Each(n, chunk, func(lo, hi int) {
		var list []int32
		for cell := lo; cell < hi; cell++ {
			if l.cells != nil && passes(int(l.cells[cell])) {
				list = append(list, l.cells[cell])
			} else if l.cells == nil && l.mesh.Types[cell].Dimension() == l.dimension && passes(cell) {
				list = append(list, int32(cell))
			}
		}
		found[lo/chunk] = list
	})
	return append(out, slices.Concat(found...)...)
}

// index returns the tree, and builds it if there is none.
func (l *Locator) index() *index {
	if t := l.built.Load(); t != nil {
		return t
	}
	l.once.Do(func() { l.built.Store(l.newIndex()) })
	return l.built.Load()
}

func (l *Locator) newIndex() *index {
	t := &index{cells: l.scan(nil, func(cell int) bool { return len(l.mesh.Cell(cell)) > 0 })}
	t.isStraight = make([]bool, l.mesh.NumCells())
	items := huge.Make[item](len(t.cells))
	sides := make([]element.Point, par.Chunks(len(items), chunk))
	par.Each(len(items), chunk, func(lo, hi int) {
		var sum element.Point
		for i := lo; i < hi; i++ {
			cell := int(t.cells[i])
			b := l.Bounds(cell)
			for d := range 3 {
				items[i].x[d] = b.Low[d]/2 + b.High[d]/2
				sum[d] += b.High[d] - b.Low[d]
			}
			t.isStraight[cell] = l.mesh.Types[cell].Order() > 1 && l.isStraight(cell)
			items[i].index = t.cells[i]
		}
		sides[lo/chunk] = sum
	})
	var unit element.Point
	for _, sum := range sides {
		unit = vec.AddScaled(unit, 1, sum)
	}
	if unit == (element.Point{}) {
		unit = element.Point{1, 1, 1}
	}
	t.bounds = huge.Make[element.Bounds](len(items))
	enclose := func(lo, hi int32) element.Bounds {
		all := element.NoBounds()
		for i := lo; i < hi; i++ {
			t.cells[i] = items[i].index
			t.bounds[i] = l.Bounds(int(t.cells[i]))
			widen(&all, &t.bounds[i].Low, &t.bounds[i].High)
		}
		return all
	}
	t.root = (&builder{items: items, leaf: 8, unit: unit, enclose: enclose}).build()
	return t
}
