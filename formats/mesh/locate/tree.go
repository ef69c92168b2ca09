package locate

import (
	"math"

	"github.com/dvb/dvb/formats/mesh/element"
	"github.com/dvb/dvb/internal/par"
)

// An item is a point, or the middle of a cell's bounds, with its index.
type item struct {
	x     element.Point
	index int32
}

// A branch is the items lo to hi of a tree, and the bounds of what they stand for. A leaf has no halves.
type branch struct {
	bounds element.Bounds
	lo, hi int32
	halves *[2]branch
}

// A builder grows a tree by halving space, and orders the items so that those of each branch lie side by side.
type builder struct {
	items []item
	// leaf is the most items in a leaf.
	leaf int32
	// unit is the length that counts as 1 along each axis, so that flat cells get flat branches.
	unit element.Point
	// enclose returns the bounds of a leaf, whose items have their final order.
	enclose func(lo, hi int32) element.Bounds
}

// chunk is the number of points or cells that are worth a core of their own.
const chunk = 1 << 14

// build returns the root.
func (t *builder) build() *branch {
	root := &branch{hi: int32(len(t.items))}
	t.grow(root, spread(t.items))
	return root
}

// grow completes a branch whose items lie in a region.
func (t *builder) grow(b *branch, region element.Bounds) {
	if b.hi-b.lo <= t.leaf {
		b.bounds = t.enclose(b.lo, b.hi)
		return
	}
	items := t.items[b.lo:b.hi]
	below, lower, upper := t.halve(items, region)
	if below == 0 || below == len(items) {
		region = spread(items)
		below, lower, upper = t.halve(items, region)
	}
	if below == 0 || below == len(items) {
		// The items coincide.
		below, lower, upper = len(items)/2, region, region
	}
	split := b.lo + int32(below)
	halves := &[2]branch{{lo: b.lo, hi: split}, {lo: split, hi: b.hi}}
	if len(items) > chunk {
		regions := [2]element.Bounds{lower, upper}
		par.Each(2, 1, func(i, _ int) { t.grow(&halves[i], regions[i]) })
	} else {
		t.grow(&halves[0], lower)
		t.grow(&halves[1], upper)
	}
	b.halves, b.bounds = halves, halves[0].bounds
	widen(&b.bounds, &halves[1].bounds.Low, &halves[1].bounds.High)
}

// halve cuts a region across its longest side, and moves the items that lie below the cut to the front.
func (t *builder) halve(items []item, region element.Bounds) (below int, lower, upper element.Bounds) {
	axis, longest := 0, 0.0
	for d := range 3 {
		if side := (region.High[d] - region.Low[d]) / t.unit[d]; side > longest {
			axis, longest = d, side
		}
	}
	middle := region.Low[axis]/2 + region.High[axis]/2
	for i := range items {
		step := bit(items[i].x[axis] < middle)
		items[i], items[below] = items[below], items[i]
		below += step
	}
	lower, upper = region, region
	lower.High[axis], upper.Low[axis] = middle, middle
	return below, lower, upper
}

// spread returns the bounds of some items.
func spread(items []item) element.Bounds {
	bounds := element.NoBounds()
	for i := range items {
		widen(&bounds, &items[i].x, &items[i].x)
	}
	return bounds
}

// widen makes b hold the box from low to high.
func widen(b *element.Bounds, low, high *element.Point) {
	b.Low[0], b.High[0] = min(b.Low[0], low[0]), max(b.High[0], high[0])
	b.Low[1], b.High[1] = min(b.Low[1], low[1]), max(b.High[1], high[1])
	b.Low[2], b.High[2] = min(b.Low[2], low[2]), max(b.High[2], high[2])
}

// meet reports whether two boxes share a point.
func meet(a, b *element.Bounds) bool {
	return bit(a.Low[0] <= b.High[0])&bit(b.Low[0] <= a.High[0])&bit(a.Low[1] <= b.High[1])&
		bit(b.Low[1] <= a.High[1])&bit(a.Low[2] <= b.High[2])&bit(b.Low[2] <= a.High[2]) != 0
}

// bit returns 1 for true. Arithmetic on it leaves the processor no branch to guess.
func bit(is bool) (n int) {
	if is {
		n = 1
	}
	return n
}

// gap returns the distance from x to a box.
func gap(b *element.Bounds, x *element.Point) float64 {
	sum := 0.0
	for d := range 3 {
		side := max(b.Low[d]-x[d], x[d]-b.High[d], 0)
		sum += float64(side * side)
	}
	return math.Sqrt(sum)
}

// meeting calls visit on each leaf that meets a box, until that returns false.
func (b *branch) meeting(box *element.Bounds, visit func(leaf *branch) bool) {
	pending := make([]*branch, 0, 32)
	for {
		if b.halves != nil {
			lower, upper := &b.halves[0], &b.halves[1]
			inLower, inUpper := meet(&lower.bounds, box), meet(&upper.bounds, box)
			if inLower && inUpper {
				pending = append(pending, upper)
			}
			if inLower {
				b = lower
				continue
			}
			if inUpper {
				b = upper
				continue
			}
		} else if !visit(b) {
			return
		}
		if len(pending) == 0 {
			return
		}
		b, pending = pending[len(pending)-1], pending[:len(pending)-1]
	}
}

// outwards calls visit on the items of each leaf, those near x before others. It skips a branch that is farther
// from x than radius gives for its bounds. The radius may shrink as the visits go on.
func (b *branch) outwards(x *element.Point, radius func(*element.Bounds) float64, visit func(lo, hi int32)) {
	if b.halves == nil {
		visit(b.lo, b.hi)
		return
	}
	near, far := &b.halves[0], &b.halves[1]
	nearGap, farGap := gap(&near.bounds, x), gap(&far.bounds, x)
	if farGap < nearGap {
		near, far, nearGap, farGap = far, near, farGap, nearGap
	}
	if nearGap <= radius(&near.bounds) {
		near.outwards(x, radius, visit)
	}
	if farGap <= radius(&far.bounds) {
		far.outwards(x, radius, visit)
	}
}
