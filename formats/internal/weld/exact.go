// Package weld joins points that are equal, or that lie close together.
package weld

import (
	"math"
	"math/bits"

	"github.com/dvb/dvb/internal/par"
)

// Batch is the most vertices that an [Exact] takes at once.
const Batch = 3 * 128

// A Key is the bits of three coordinates, none of them −0.
type Key[B uint32 | uint64] [3]B

// An Exact numbers the distinct vertices in the order that they appear.
type Exact[B uint32 | uint64] struct {
	// slots is a hash table with linear probing. It holds the keys themselves,
	// so a search seldom reads more than one cache line.
	slots []slot[B]
	count int32
	// warmth keeps the loads that only fill the cache from being optimized away.
	warmth int32
}

type slot[B uint32 | uint64] struct {
	key Key[B]
	// point counts from 1, and is 0 in an empty slot.
	point int32
}

// NewExact expects half as many points as facets, as on a closed surface, and grows if there are more.
func NewExact[B uint32 | uint64](facets int) *Exact[B] {
	return &Exact[B]{slots: newSlots[B](facets + facets/4 + 4*Batch)}
}

func newSlots[B uint32 | uint64](n int) []slot[B] {
	slots := make([]slot[B], n)
	// Writing to fresh pages, on all cores, is faster than to fault on a read of each and again on a write.
	par.Each(n, 1<<16, func(lo, hi int) { clear(slots[lo:hi]) })
	return slots
}

// home returns the slot, of n, where the search for a key begins.
func home(x, y, z uint64, n int) uint32 {
	hi, lo := bits.Mul64(x^0x9E3779B97F4A7C15, y^0xD6E8FEB86659FD93)
	hi, lo = bits.Mul64(hi^lo, z^0xA0761D6478BD642F)
	hi, _ = bits.Mul64((hi^lo)*0x9E3779B97F4A7C15, uint64(n))
	return uint32(hi)
}

// Add sets nodes to the points of at most [Batch] vertices.
func (w *Exact[B]) Add(nodes []int32, keys []Key[B]) {
	if 3*(int(w.count)+len(keys)) > 2*len(w.slots) {
		w.grow()
	}
	slots := w.slots
	var buffer [Batch]uint32
	homes := buffer[:len(keys)]
	for i := range keys {
		homes[i] = home(uint64(keys[i][0]), uint64(keys[i][1]), uint64(keys[i][2]), len(slots))
	}
	// This loop has no branch to mispredict, so its cache misses overlap.
	warmth := w.warmth
	for _, at := range homes {
		warmth += slots[at].point
	}
	w.warmth = warmth
	for i, at := range homes {
		s := find(slots, int(at), &keys[i])
		if s.point == 0 {
			w.count++
			*s = slot[B]{keys[i], w.count}
		}
		nodes[i] = s.point - 1
	}
}

// find returns the slot that holds key, or the empty one where it belongs.
func find[B uint32 | uint64](slots []slot[B], at int, key *Key[B]) *slot[B] {
	for {
		s := &slots[at]
		if (s.key[0]^key[0])|(s.key[1]^key[1])|(s.key[2]^key[2]) == 0 || s.point == 0 {
			return s
		}
		if at++; at == len(slots) {
			at = 0
		}
	}
}

func (w *Exact[B]) grow() {
	slots := newSlots[B](min(2*len(w.slots), math.MaxUint32))
	for _, s := range w.slots {
		if s.point != 0 {
			*find(slots, int(home(uint64(s.key[0]), uint64(s.key[1]), uint64(s.key[2]), len(slots))), &s.key) = s
		}
	}
	w.slots = slots
}

// Points returns the coordinates of the points, given the number that some bits stand for.
func (w *Exact[B]) Points(number func(B) float64) []float64 {
	points := make([]float64, 3*int(w.count))
	par.Each(len(w.slots), 1<<16, func(lo, hi int) {
		for _, s := range w.slots[lo:hi] {
			if s.point != 0 {
				*(*[3]float64)(points[3*int(s.point-1):]) = [3]float64{number(s.key[0]), number(s.key[1]), number(s.key[2])}
			}
		}
	})
	return points
}
