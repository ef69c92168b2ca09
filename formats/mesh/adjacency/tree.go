package adjacency

import (
	"github.com/dvb/dvb/formats/mesh/element"
	"github.com/dvb/dvb/internal/linalg/vec"
)

// A pointTree finds the points in a box. Each branch halves the longest side of its points' bounds.
type pointTree struct {
	// items has the points of each branch side by side.
	items []item
	// branches lists each before its lower half.
	branches []branch
}

type item struct {
	x     element.Point
	index int32
}

type branch struct {
	// lo and hi bound its items, and upper is its upper half, or 0 in a leaf.
	lo, hi, upper, axis int32
	middle              float64
}

func newPointTree(points []element.Point) *pointTree {
	t := &pointTree{items: make([]item, len(points))}
	for i, x := range points {
		t.items[i] = item{x, int32(i)}
	}
	t.grow(0, int32(len(points)))
	return t
}

// grow adds the branch of the items lo to hi, and those below it.
func (t *pointTree) grow(lo, hi int32) {
	const leaf = 8
	own := len(t.branches)
	t.branches = append(t.branches, branch{lo: lo, hi: hi})
	if hi-lo <= leaf {
		return
	}
	axis, middle := t.halving(lo, hi)
	split := lo
	for i := lo; i < hi; i++ {
		if t.items[i].x[axis] < middle {
			t.items[i], t.items[split] = t.items[split], t.items[i]
			split++
		}
	}
	if split == lo || split == hi {
		return
	}
	t.grow(lo, split)
	t.branches[own] = branch{lo, hi, int32(len(t.branches)), axis, middle}
	t.grow(split, hi)
}

// halving returns the axis along which some items spread most, and the middle of that spread.
func (t *pointTree) halving(lo, hi int32) (axis int32, middle float64) {
	bounds := element.NoBounds()
	for i := lo; i < hi; i++ {
		bounds.Add(t.items[i].x)
	}
	sides := vec.AddScaled(bounds.High, -1, bounds.Low)
	for d, side := range sides {
		if side > sides[axis] {
			axis = int32(d)
		}
	}
	return axis, bounds.Low[axis] + sides[axis]/2
}

// within appends the indices of the points in b, and stops once found has the given most.
func (t *pointTree) within(found []int32, b element.Bounds, most int) []int32 {
	pending := append(make([]int32, 0, 64), 0)
	for len(pending) > 0 && len(found) < most {
		at := pending[len(pending)-1]
		pending = pending[:len(pending)-1]
		node := &t.branches[at]
		if node.upper == 0 {
			for i := node.lo; i < node.hi && len(found) < most; i++ {
				if b.Holds(&t.items[i].x) {
					found = append(found, t.items[i].index)
				}
			}
			continue
		}
		if b.Low[node.axis] < node.middle {
			pending = append(pending, at+1)
		}
		if b.High[node.axis] >= node.middle {
			pending = append(pending, node.upper)
		}
	}
	return found
}
