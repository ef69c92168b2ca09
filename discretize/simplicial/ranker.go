package simplicial

import (
	"math/bits"
	"slices"
)

// A ranker sorts and merges the candidate simplices of one origin.
type ranker struct {
	k, width int     // vertices in a tail; bits in a vertex
	rows     []int32 // the distinct simplices so far
	tails    []int32 // k vertices for each candidate

	ranks, table []int32
	keys, unique []uint64
}

func grow[V any](s []V, n int) []V { return slices.Grow(s[:0], n)[:n] }

// reserve returns room for the tails of n candidates.
func (r *ranker) reserve(n int) []int32 {
	r.tails, r.ranks = grow(r.tails, n*r.k), grow(r.ranks, n)
	return r.tails
}

// rank appends the distinct candidates to r.rows in order, and returns each candidate's row.
func (r *ranker) rank(origin int32) []int32 {
	if r.k*r.width < 64 {
		r.rankPacked(origin)
	} else {
		r.rankWide(origin)
	}
	return r.ranks
}

// rankPacked handles tails that fit one word. A small hash table drops repeats
// before the sort, which then sees a half to a fifth of the candidates.
func (r *ranker) rankPacked(origin int32) {
	k, width := r.k, uint(r.width)&63
	order := bits.Len(uint(2 * len(r.ranks)))
	r.keys, r.table = grow(r.keys, 1<<order), grow(r.table, 1<<order)
	keys, unique := r.keys, r.unique[:0]
	clear(keys) // a slot holds key+1, or 0 when free
	probe := func(key uint64) int {
		slot := int(key * 0x9e3779b97f4a7c15 >> (64 - order))
		for keys[slot] != key+1 && keys[slot] != 0 {
			slot = (slot + 1) & (len(keys) - 1)
		}
		return slot
	}
	for c := range r.ranks {
		var key uint64
		for _, v := range r.tails[c*k:][:k] {
			key = key<<width | uint64(v)
		}
		slot := probe(key)
		if keys[slot] == 0 {
			keys[slot], unique = key+1, append(unique, key)
		}
		r.ranks[c] = int32(slot)
	}
	sortKeys(unique)
	first := len(r.rows) / (k + 1)
	r.rows = slices.Grow(r.rows, len(unique)*(k+1))[:(first+len(unique))*(k+1)]
	for i, key := range unique {
		r.table[probe(key)] = int32(first + i)
		row := r.rows[(first+i)*(k+1):][:k+1]
		row[0] = origin
		for j := k; j > 0; j, key = j-1, key>>width {
			row[j] = int32(key & (1<<width - 1))
		}
	}
	for c, slot := range r.ranks {
		r.ranks[c] = r.table[slot]
	}
	r.unique = unique
}

// sortKeys sorts distinct keys. Short lists are placed by counting the smaller
// keys, which has no branch to mispredict.
func sortKeys(keys []uint64) {
	var copied [48]uint64
	if len(keys) > len(copied) {
		slices.Sort(keys)
		return
	}
	from := copied[:copy(copied[:], keys)]
	for _, key := range from {
		var smaller uint64
		for _, other := range from {
			smaller += (other - key) >> 63
		}
		keys[smaller] = key
	}
}

// rankWide handles tails of any length.
func (r *ranker) rankWide(origin int32) {
	tail := func(c int32) []int32 { return r.tails[int(c)*r.k:][:r.k] }
	r.table = grow(r.table, len(r.ranks))
	for c := range r.table {
		r.table[c] = int32(c)
	}
	slices.SortFunc(r.table, func(a, b int32) int { return slices.Compare(tail(a), tail(b)) })
	for i, c := range r.table {
		if i == 0 || !slices.Equal(tail(c), tail(r.table[i-1])) {
			r.rows = append(append(r.rows, origin), tail(c)...)
		}
		r.ranks[c] = int32(len(r.rows)/(r.k+1) - 1)
	}
}
