// Package weld joins points that are equal, on all processors.
package weld

import (
	"cmp"
	"context"
	"math/bits"
	"slices"
	"sync/atomic"

	"github.com/dvb/dvb/internal/par"
)

// One hash table for all vertices would miss the cache at every search. So they are
// dealt into bins by their hash, and each bin is searched apart with a small table.
const bins = 256

// A Key is the bits of three coordinates, none of them −0.
type Key[B uint32 | uint64] [3]B

func (k *Key[B]) hash() uint64 {
	hi, lo := bits.Mul64(uint64(k[0])^0x9E3779B97F4A7C15, uint64(k[1])^0xD6E8FEB86659FD93)
	hi, lo = bits.Mul64(hi^lo, uint64(k[2])^0xA0761D6478BD642F)
	return (hi ^ lo) * 0x9E3779B97F4A7C15
}

// A Piece is consecutive vertices, dealt into bins.
type Piece[B uint32 | uint64] struct {
	// Bin b is records[bounds[b]:bounds[b+1]], in the order of the vertices, and bin gives each vertex's.
	records []record[B]
	bounds  [bins + 1]int32
	bin     []uint8
	// start is the number of vertices in earlier pieces, and fresh the number here that equal no earlier one.
	start, fresh int32
}

type record[B uint32 | uint64] struct {
	key Key[B]
	// vertex is the position in the piece; after the search, that of the earliest equal vertex in all pieces.
	vertex int32
}

// NewPiece deals a copy of the vertices.
func NewPiece[B uint32 | uint64](vertices []Key[B]) *Piece[B] {
	records, bin := make([]record[B], len(vertices)), make([]uint8, len(vertices))
	var next [bins + 1]int32
	for i := range vertices {
		bin[i] = uint8(vertices[i].hash() >> 56)
		next[int(bin[i])+1]++
	}
	for b := range bins {
		next[b+1] += next[b]
	}
	p := &Piece[B]{records: records, bounds: next, bin: bin}
	for i, b := range bin {
		r := &records[next[b]]
		r.key[0], r.key[1], r.key[2], r.vertex = vertices[i][0], vertices[i][1], vertices[i][2], int32(i)
		next[b]++
	}
	return p
}

// Len returns the number of vertices.
func (p *Piece[B]) Len() int { return len(p.records) }

// Exact numbers the distinct vertices of the pieces in the order that they appear. It sets nodes to
// each vertex's number and returns their coordinates, given the number that some bits stand for.
func Exact[B uint32 | uint64](
	ctx context.Context, pieces []*Piece[B], nodes []int32, number func(B) float64,
) ([]float64, error) {
	for i := 1; i < len(pieces); i++ {
		pieces[i].start = pieces[i-1].start + int32(pieces[i-1].Len())
	}
	err := par.Workers(ctx, bins, 1, func() func(b, _ int) error {
		var t table[B]
		return func(b, _ int) error {
			t.search(pieces, b)
			return nil
		}
	})
	before := make([]int, len(pieces)+1)
	for i, p := range pieces {
		before[i+1] = before[i] + int(p.fresh)
	}
	points := make([]float64, 3*before[len(pieces)])
	gatherErr := par.Workers(ctx, len(pieces), 1, func() func(i, _ int) error {
		var cached []record[B]
		return func(i, _ int) error {
			// The bins are read by turns, which is slow from memory; one copy brings them into the cache.
			p := *pieces[i]
			cached = append(cached[:0], p.records...)
			p.records = cached
			p.gather(nodes, points[3*before[i]:], number)
			return nil
		}
	})
	if err := cmp.Or(err, gatherErr); err != nil {
		return nil, err
	}
	rank(nodes)
	return points, nil
}

// A table is a hash table with linear probing. A slot holds a position in distinct, plus one.
type table[B uint32 | uint64] struct {
	slots    []int32
	distinct []record[B]
}

// search gives each vertex of bin b the earliest that equals it.
func (t *table[B]) search(pieces []*Piece[B], b int) {
	n := 0
	for _, p := range pieces {
		n += int(p.bounds[b+1] - p.bounds[b])
	}
	size := bits.Len(uint(n + n/4))
	slots, distinct := slices.Grow(t.slots[:0], 1<<size)[:1<<size], t.distinct[:0]
	clear(slots)
	for _, p := range pieces {
		records, known := p.records[p.bounds[b]:p.bounds[b+1]], len(distinct)
		for i := range records {
			r := &records[i]
			for at := int(r.key.hash() >> ((56 - size) & 63)); ; at++ {
				slot := &slots[at&(len(slots)-1)]
				if *slot == 0 {
					distinct = append(distinct, record[B]{r.key, p.start + r.vertex})
					*slot = int32(len(distinct))
				}
				if d := &distinct[*slot-1]; (d.key[0]^r.key[0])|(d.key[1]^r.key[1])|(d.key[2]^r.key[2]) == 0 {
					r.vertex = d.vertex
					break
				}
			}
		}
		atomic.AddInt32(&p.fresh, int32(len(distinct)-known))
	}
	t.slots, t.distinct = slots, distinct
}

// gather sets each node of the piece to the earliest equal vertex, and fills points with those that are their own.
func (p *Piece[B]) gather(nodes []int32, points []float64, number func(B) float64) {
	next := p.bounds
	nodes = nodes[p.start:][:len(p.bin)]
	for i, b := range p.bin {
		r := &p.records[next[b]]
		next[b]++
		nodes[i] = r.vertex
		if r.vertex == p.start+int32(i) {
			points[0], points[1], points[2] = number(r.key[0]), number(r.key[1]), number(r.key[2])
			points = points[3:]
		}
	}
}

// rank replaces each node, which is a vertex i with nodes[i] = i, by the number of such vertices before it.
func rank(nodes []int32) {
	type word struct{ marks, before uint32 }
	words := make([]word, par.Chunks(len(nodes), 32))
	par.Each(len(nodes), 1<<16, func(lo, hi int) {
		for i := lo; i < hi; i++ {
			// A node is never past its own position, so the difference less one is negative only if it is there.
			words[i>>5].marks |= uint32(int32(i)-nodes[i]-1) >> 31 << (i & 31)
		}
	})
	for i := 1; i < len(words); i++ {
		words[i].before = words[i-1].before + uint32(bits.OnesCount32(words[i-1].marks))
	}
	par.Each(len(nodes), 1<<16, func(lo, hi int) {
		for i, v := range nodes[lo:hi] {
			w := words[v>>5]
			nodes[lo+i] = int32(w.before) + int32(bits.OnesCount32(w.marks&(1<<(v&31)-1)))
		}
	})
}
