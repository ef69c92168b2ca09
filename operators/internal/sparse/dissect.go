package sparse

import (
	"cmp"
	"context"
	"math"
	"slices"
	"sync/atomic"

	"github.com/dvb/dvb/internal/par"
)

const (
	// leafSize is the most vertices in a part that is not cut further.
	leafSize = 12
	// searchSize is the fewest vertices for which a cut is tried along every axis.
	searchSize = 128
	// fillRatio is a low estimate of the entries of a factor, over those within its separators.
	// On grids the ratio is 10 in the plane and 6 in space.
	fillRatio = 5
	// forkSize is the fewest vertices for which two subtrees are worth two goroutines.
	forkSize = 2048
)

// A node of the dissection tree holds the vertices that separate its children,
// and is eliminated after them.
type node struct {
	children []*node
	own      []int32
	// The subtree has places first ≤ p < end in the order of elimination, with own last.
	first, end int
	// border lists, in order, the later places that the subtree is joined to.
	border []int32
	// entries counts the blocks of the factor in the subtree.
	entries int
}

// A tree is a nested dissection: order[p] is the vertex at place p, and place is its inverse.
type tree struct {
	*node
	order, place []int32
}

// fork calls body on 0, 1, … for the children of n, at once if they are large.
func (n *node) fork(ctx context.Context, body func(child int) error) error {
	if n.end-n.first >= forkSize {
		return par.For(ctx, len(n.children), 1, func(c, _ int) error { return body(c) })
	}
	for c := range n.children {
		if err := body(c); err != nil {
			return err
		}
	}
	return nil
}

type side uint8

const (
	left side = iota
	right
	separator
)

// A dissector cuts a graph by planes. A part touches only itself and earlier
// separators, so parts can be cut at the same time with the same tables.
type dissector struct {
	tree
	start      []int
	neighbours []int32
	points     []float64
	side       []side
	spare      []int32
	// mate and seen serve [dissector.cover].
	mate, seen []int32
	// room is what the separators so far seem to leave of the limit.
	room atomic.Int64
}

// dissect orders the vertices of s. It gives up with [ErrTooLarge] once the factor seems to pass limit blocks.
func dissect(ctx context.Context, s *System, limit int) (*tree, error) {
	n := s.vertices()
	d := &dissector{
		tree:  tree{&node{end: n}, make([]int32, n), make([]int32, n)},
		start: make([]int, n+1), neighbours: make([]int32, 0, len(s.Matrix.Index)/s.Block/s.Block),
		points: s.Points, side: make([]side, n), spare: make([]int32, n),
		mate: make([]int32, n), seen: make([]int32, n),
	}
	for v := range n {
		index, _ := s.Matrix.Row(v * s.Block)
		for k := 0; k < len(index); k += s.Block {
			u := index[k] / int32(s.Block)
			if int(u) != v {
				d.neighbours = append(d.neighbours, u)
			}
		}
		d.order[v], d.start[v+1] = int32(v), len(d.neighbours)
	}
	d.room.Store(int64(limit))
	err := d.split(ctx, d.node)
	if err == nil && d.entries > limit {
		err = ErrTooLarge
	}
	return &tree{d.node, d.order, d.place}, err
}

func (d *dissector) around(v int32) []int32 { return d.neighbours[d.start[v]:d.start[v+1]] }

// split builds the subtree of n from the vertices at its places.
func (d *dissector) split(ctx context.Context, n *node) error {
	n.own = d.order[n.first:n.end]
	if len(n.own) > leafSize {
		d.bisect(n.own)
		lefts, rights := d.arrange(n.own, d.spare[n.first:n.end])
		middle := n.first + lefts
		n.children = []*node{{first: n.first, end: middle}, {first: middle, end: middle + rights}}
		n.own = n.own[lefts+rights:]
	}
	room := d.room.Add(-fillRatio * int64(len(n.own)) * int64(len(n.own)/2))
	if room < 0 {
		return ErrTooLarge
	}
	for k, v := range n.own {
		d.place[v] = int32(n.end - len(n.own) + k)
	}
	if err := n.fork(ctx, func(c int) error { return d.split(ctx, n.children[c]) }); err != nil {
		return err
	}
	d.findBorder(n)
	return nil
}

func (d *dissector) findBorder(n *node) {
	border := make([]int32, 0, 128)
	for _, child := range n.children {
		later, _ := slices.BinarySearch(child.border, int32(n.end))
		border = append(border, child.border[later:]...)
		n.entries += child.entries
	}
	for _, v := range n.own {
		for _, u := range d.around(v) {
			if int(d.place[u]) >= n.end {
				border = append(border, d.place[u])
			}
		}
	}
	slices.Sort(border)
	n.border = slices.Clone(slices.Compact(border))
	n.entries += len(n.own) * (len(n.own)/2 + 1 + len(n.border))
}

// bisect marks the sides of the best cut of part, and its separator.
func (d *dissector) bisect(part []int32) {
	axes := d.axesByExtent(part)
	best, cut := axes[0], d.cover(d.halve(part, axes[0]))
	if len(part) >= searchSize {
		for _, axis := range axes[1:] {
			// Of two like cuts, the one across the longer axis leaves rounder parts.
			other := d.cover(d.halve(part, axis))
			if 10*len(other) < 9*len(cut) {
				best, cut = axis, other
			}
		}
		d.halve(part, best)
	}
	for _, v := range cut {
		d.side[v] = separator
	}
}

func (d *dissector) axesByExtent(part []int32) [3]int {
	axes, extent := [3]int{0, 1, 2}, [3]float64{}
	for axis := range axes {
		lo, hi := math.Inf(1), math.Inf(-1)
		for k := 0; k < len(part); k += 1 + len(part)/64 {
			x := d.points[3*int(part[k])+axis]
			lo, hi = min(lo, x), max(hi, x)
		}
		extent[axis] = hi - lo
	}
	slices.SortStableFunc(axes[:], func(a, b int) int { return cmp.Compare(extent[b], extent[a]) })
	return axes
}

// halve marks the vertices as left or right of the median of a sample, and returns part.
func (d *dissector) halve(part []int32, axis int) []int32 {
	compare := func(u, v int32) int {
		if x, y := d.points[3*int(u)+axis], d.points[3*int(v)+axis]; x < y {
			return -1
		} else if x > y {
			return 1
		}
		return int(u - v)
	}
	sample := make([]int32, 0, 256)
	for k, step := 0, int(math.Sqrt(float64(len(part)))/3)+1; k < len(part); k += step {
		sample = append(sample, part[k])
	}
	slices.SortFunc(sample, compare)
	median := sample[len(sample)/2]
	for _, v := range part {
		d.side[v] = right
		if compare(v, median) < 0 {
			d.side[v] = left
		}
	}
	return part
}

// arrange sorts part by side, keeping the order within each, and counts the two halves.
func (d *dissector) arrange(part, spare []int32) (lefts, rights int) {
	var count [3]int
	for _, v := range part {
		count[d.side[v]]++
	}
	next := [3]int{0, count[left], count[left] + count[right]}
	copy(spare, part)
	for _, v := range spare {
		part[next[d.side[v]]] = v
		next[d.side[v]]++
	}
	return count[left], count[right]
}
