package adjacency

import (
	"cmp"
	"math"
	"math/bits"
	"slices"
	"sync/atomic"

	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/internal/huge"
	"github.com/dvb/dvb/internal/par"
)

// A counting sort puts each facet in the bucket of its lowest corner. The buckets are independent, and so small that
// their tables stay in the cache, so equal facets are brought together in parallel.

// chunk is the number of items in one parallel task.
const chunk = 1 << 13

// A slot is facet number index of a member of a region.
type slot struct{ member, index int32 }

// A side is a facet as one member has it. sign is +1 if the member winds it as its key runs, and −1 if not.
type side struct {
	key
	slot
	sign int8
}

// A matcher has the facets of a region in buckets.
type matcher struct {
	*Region
	// The facets of member i are numbered from firsts[i], up to firsts[i+1].
	firsts []int
	// The facets whose lowest corner is point p are slots[starts[p]:starts[p+1]].
	slots  []slot
	starts []int
}

func newMatcher(r *Region) *matcher {
	x, lowest := numberFacets(r)
	par.Each(len(r.Cells), chunk, func(lo, hi int) {
		for i := lo; i < hi; i++ {
			lowestCorners(lowest[x.firsts[i]:x.firsts[i+1]], r.Mesh, r.Cells[i])
		}
	})
	x.fillBuckets(lowest, nil)
	return x
}

// newUnevenMatcher leaves out each bucket in which the sides of every facet cancel, under each of some orientations
// of the members; a nil one is their winding. In a sound mesh only the buckets at the boundary remain.
//
// One pass in the order of the cells adds a hash of each side, with its sign, to the balance of its bucket. That
// saves the scattered reads of the others' cells. Sides that do not cancel balance with a chance of about 2⁻⁶³.
func newUnevenMatcher(r *Region, orientations ...[]int8) *matcher {
	x, lowest := numberFacets(r)
	balances := huge.Make[atomic.Uint64](r.Mesh.NumPoints())
	par.Each(len(r.Cells), chunk, func(lo, hi int) {
		var loop []int32
		for i := lo; i < hi; i++ {
			weight := uint64(0)
			for _, signs := range orientations {
				sign := int8(1)
				if signs != nil {
					sign = signs[i] | 1 // A flat cell, of sign 0, must count too.
				}
				weight = weight*golden<<1 + uint64(sign)
			}
			for f := range lowest[x.firsts[i]:x.firsts[i+1]] {
				k, direction := x.keyOfFacet(r.Cells[i], int32(f), &loop)
				lowest[x.firsts[i]+f] = k.lowest()
				balances[k.lowest()].Add(uint64(direction*endSign(r.Dim-1, int32(f))) * weight * k.hash())
			}
		}
	})
	x.fillBuckets(lowest, balances)
	return x
}

// numberFacets returns a matcher with no buckets yet, and room for the lowest corner of each facet.
func numberFacets(r *Region) (x *matcher, lowest []int32) {
	firsts := huge.Make[int](len(r.Cells) + 1)
	for i, c := range r.Cells {
		firsts[i+1] = firsts[i] + NumFacets(r.Mesh, c)
	}
	return &matcher{Region: r, firsts: firsts}, huge.Make[int32](firsts[len(r.Cells)])
}

// fillBuckets fills them all or, if there are balances, those whose balance is not 0.
func (x *matcher) fillBuckets(lowest []int32, balances []atomic.Uint64) {
	starts := huge.Make[int](x.Mesh.NumPoints() + 2)
	for f, p := range lowest {
		if balances == nil || balances[p].Load() != 0 {
			starts[p+2]++
		} else {
			lowest[f] = -1
		}
	}
	for p := 2; p < len(starts); p++ {
		starts[p] += starts[p-1]
	}
	x.starts, x.slots = starts, huge.Make[slot](starts[len(starts)-1])
	for i := range x.Cells {
		for k, p := range lowest[x.firsts[i]:x.firsts[i+1]] {
			if p >= 0 {
				x.slots[starts[p+1]] = slot{int32(i), int32(k)}
				starts[p+1]++
			}
		}
	}
}

// lowestCorners fills out with the lowest corner of each facet of a cell.
func lowestCorners(out []int32, m *mesh.Mesh, cell int32) {
	nodes, local := m.Cell(int(cell)), localFacets[m.Types[cell].Linear()]
	for k, loop := range local {
		low := int32(math.MaxInt32)
		for _, a := range loop {
			low = min(low, nodes[a])
		}
		out[k] = low
	}
	for k := len(local); k < len(out); k++ {
		var space [16]int32
		out[k] = slices.Min(AppendFacet(space[:0], m, cell, k))
	}
}

// tasks is the number of parallel tasks in [matcher.each].
func (x *matcher) tasks() int { return par.Chunks(x.Mesh.NumPoints(), chunk) }

// each calls visit with the sides of every facet that has not collapsed, in the order of their members.
// Calls with different tasks may run at once. The sides are only lent.
func (x *matcher) each(visit func(task int, sides []side)) {
	par.Each(x.Mesh.NumPoints(), chunk, func(lo, hi int) {
		var b bucket
		fetched := x.starts[lo]
		for p := lo; p < hi; p++ {
			for fetched < x.starts[p+1] {
				next := min(fetched+fetchBatch, x.starts[hi])
				b.fetched += x.fetch(x.slots[fetched:next])
				fetched = next
			}
			b.sides = b.sides[:0]
			for _, s := range x.slots[x.starts[p]:x.starts[p+1]] {
				if k, direction := x.keyOfFacet(x.Cells[s.member], s.index, &b.loop); direction != 0 {
					b.sides = append(b.sides, side{k, s, direction * endSign(x.Dim-1, s.index)})
				}
			}
			b.each(lo/chunk, visit)
		}
	})
}

// fetchBatch is the number of facets whose cells are fetched together.
const fetchBatch = 256

// fetch brings the cells of some facets into the cache, and returns a sum that means nothing. The cells around a
// point may lie all over memory. In loops that do nothing else, many are on their way at once.
func (x *matcher) fetch(slots []slot) (sum int) {
	var cells, offsets [fetchBatch]int32
	for i, s := range slots {
		cells[i], sum = x.Cells[s.member], sum+x.firsts[s.member]
	}
	for i, c := range cells[:len(slots)] {
		offsets[i], sum = x.Mesh.Offsets[c], sum+int(x.Mesh.Types[c])
	}
	for _, at := range offsets[:len(slots)] {
		sum += int(x.Mesh.Nodes[at])
	}
	return sum
}

// A bucket has the sides with one lowest corner, and space to group them.
type bucket struct {
	sides, group []side
	// table has, by the hash of a key, its earliest side, and next has each side's successor. Both count from 1.
	table, next []int32
	loop        []int32
	// fetched keeps the compiler from dropping the work of [matcher.fetch].
	fetched int
}

// each calls visit with the sides of each key.
func (b *bucket) each(task int, visit func(task int, sides []side)) {
	n, width := len(b.sides), bits.Len(uint(len(b.sides)))+1
	b.table, b.next = slices.Grow(b.table[:0], 1<<width)[:1<<width], slices.Grow(b.next[:0], n)[:n]
	clear(b.table)
	for i := n - 1; i >= 0; i-- {
		k := b.sides[i].key
		at := int(k.hash() >> (64 - width))
		for b.table[at] != 0 && b.sides[b.table[at]-1].key != k {
			at = (at + 1) & (len(b.table) - 1)
		}
		b.next[i], b.table[at] = b.table[at], int32(i+1)
	}
	// A side that has been visited gets a negative successor.
	for first := range n {
		b.group = b.group[:0]
		for i := int32(first); i >= 0 && b.next[i] >= 0; {
			b.group = append(b.group, b.sides[i])
			b.next[i], i = -1, b.next[i]-1
		}
		if sides := withoutFlatCells(b.group); len(sides) > 0 {
			visit(task, sides)
		}
	}
}

// keyOfFacet returns [keyOf] a facet of a cell. The loop is scratch space.
func (x *matcher) keyOfFacet(cell, index int32, loop *[]int32) (key, int8) {
	m := x.Mesh
	if local := localFacets[m.Types[cell].Linear()]; x.Dim == 3 && local != nil {
		face, nodes := local[index], m.Nodes[m.Offsets[cell]:]
		a, b, c, d := nodes[face[0]], nodes[face[1]], nodes[face[2]], nodes[face[len(face)-1]]
		isWhole := a != b && b != c && d != a
		if isWhole && len(face) == 3 {
			return triangleKey(a, b, c)
		}
		if isWhole && c != d {
			return quadKey(a, b, c, d)
		}
	}
	*loop = AppendFacet((*loop)[:0], m, cell, int(index))
	return keyOf(x.Dim-1, *loop)
}

// withoutFlatCells drops both sides of a member that has collapsed onto the facet, and so has it twice.
func withoutFlatCells(sides []side) []side {
	for i := 1; i < len(sides); i++ {
		if sides[i].member == sides[i-1].member {
			sides = slices.Delete(sides, i-1, i+1)
			i--
		}
	}
	return sides
}

// collect returns the sides that choose picks, at most one for each facet, in the order of their slots.
func (x *matcher) collect(choose func(sides []side) (side, bool)) []side {
	found := make([][]side, x.tasks())
	x.each(func(task int, sides []side) {
		if s, ok := choose(sides); ok {
			found[task] = append(found[task], s)
		}
	})
	all := slices.Concat(found...)
	slices.SortFunc(all, func(a, b side) int { return cmp.Or(int(a.member-b.member), int(a.index-b.index)) })
	return all
}
