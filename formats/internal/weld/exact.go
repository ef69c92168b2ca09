// Package weld joins points that are equal, or that lie close together.
package weld

import (
	"math"
	"math/bits"
)

// Batch is the most vertices that an [Exact] takes at once.
const Batch = 3 * 128

// An Exact numbers the distinct vertices in the order that they appear.
type Exact struct {
	points []float64
	// slots is a hash table with linear probing, at most half full. A slot is 0, or holds
	// a point's index plus one in the bits that index the table, and more of its hash above.
	slots []uint32
	// warmth keeps the loads that only fill the cache from being optimized away.
	warmth uint32
}

// NewExact expects half as many points as facets, as on a closed surface.
func NewExact(facets int) *Exact {
	points := facets/2 + facets/64 + Batch
	return &Exact{points: make([]float64, 0, 3*points), slots: make([]uint32, 1<<bits.Len(uint(2*points)))}
}

func hash(p []float64) uint64 {
	hi, lo := bits.Mul64(math.Float64bits(p[0])^0x9E3779B97F4A7C15, math.Float64bits(p[1])^0xD6E8FEB86659FD93)
	hi, lo = bits.Mul64(hi^lo, math.Float64bits(p[2])^0xA0761D6478BD642F)
	return hi ^ lo
}

// Points returns the coordinates of the points so far.
func (w *Exact) Points() []float64 { return w.points }

// Add sets nodes to the points of at most [Batch] vertices. It turns −0 into 0 among their coordinates.
func (w *Exact) Add(nodes []int32, coordinates []float64) {
	if 2*(len(w.points)/3+len(nodes)) >= len(w.slots) {
		w.grow()
	}
	slots, mask := w.slots, uint32(len(w.slots)-1)
	var hashes [Batch]uint32
	for i := range nodes {
		p := coordinates[3*i : 3*i+3]
		p[0], p[1], p[2] = p[0]+0, p[1]+0, p[2]+0
		hashes[i] = uint32(hash(p))
	}
	// These loops have no branch to mispredict, so their cache misses overlap.
	points, warmth := w.points[:cap(w.points)], uint32(0)
	for i, h := range hashes[:len(nodes)] {
		nodes[i] = int32(slots[h&mask] & mask)
	}
	for _, node := range nodes {
		warmth += uint32(math.Float64bits(points[max(3*int(node)-2, 0)]))
	}
	w.warmth += warmth
	for i, h := range hashes[:len(nodes)] {
		nodes[i] = w.find(h, (*[3]float64)(coordinates[3*i:]))
	}
}

func (w *Exact) find(h uint32, p *[3]float64) int32 {
	mask := uint32(len(w.slots) - 1)
	for at := h & mask; ; at = (at + 1) & mask {
		slot := w.slots[at]
		if slot == 0 {
			w.points = append(w.points, p[0], p[1], p[2])
			w.slots[at] = h&^mask | uint32(len(w.points)/3)
			return int32(len(w.points)/3 - 1)
		}
		if node := int(slot&mask) - 1; (slot^h)&^mask == 0 && *(*[3]float64)(w.points[3*node:]) == *p {
			return int32(node)
		}
	}
}

func (w *Exact) grow() {
	points := w.points
	w.points, w.slots = points[:0], make([]uint32, 2*len(w.slots))
	for i := 0; i < len(points); i += 3 {
		w.find(uint32(hash(points[i:])), (*[3]float64)(points[i:]))
	}
}
