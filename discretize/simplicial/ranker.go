package simplicial

import (
	"math/bits"
	"slices"
)

// A ranker sorts and merges the candidate simplices of one origin at a time. It knows a candidate
// by its tail, the k vertices after the origin, which it packs into one key if they fit.
type ranker struct {
	*faces
	width uint    // bits in a vertex
	rows  []int32 // the distinct simplices so far
	ranks []int32 // the row of each candidate of the last origin

	// givenKeys and secondKeys have the keys of the two buckets, from the current origin to the end of its chunk.
	givenKeys, secondKeys []uint64
	// allGivenKeys and allSecondKeys have them from the start of the chunk.
	allGivenKeys, allSecondKeys []uint64

	keys, slots, unique []uint64
	table, tails        []int32
}

func grow[V any](s []V, n int) []V { return slices.Grow(s[:0], n)[:n] }

func (r *ranker) packs() bool { return uint(r.k)*r.width < 64 }

func pack(tail []int32, width uint) (key uint64) {
	for _, v := range tail {
		key = key<<(width&63) | uint64(v)
	}
	return key
}

// start begins the chunk of origins lo to hi. It fetches their scattered rows in tight loops, where the reads overlap.
func (r *ranker) start(lo, hi int) {
	r.rows = r.rows[:0]
	if !r.packs() {
		return
	}
	fetch := func(keys []uint64, b buckets, rows []int32, length int) []uint64 {
		items := b.items[b.start[lo]:b.start[hi]]
		keys = grow(keys, len(items))
		for n, i := range items {
			keys[n] = uint64(rows[(int(i)+1)*length-1])
		}
		for n, i := range items {
			end := (int(i) + 1) * length
			keys[n] |= pack(rows[end-r.k:end-1], r.width) << (r.width & 63)
		}
		return keys
	}
	r.allGivenKeys = fetch(r.allGivenKeys, r.byOrigin, r.given, r.k+1)
	r.allSecondKeys = fetch(r.allSecondKeys, r.bySecond, r.upper.rows, r.k+2)
	r.givenKeys, r.secondKeys = r.allGivenKeys, r.allSecondKeys
}

// rank appends the distinct candidates of origin v to r.rows in order, and returns the row of each:
// the given rows, then facet 0 of the cofaces whose second vertex is v, then the other facets of those with origin v.
func (r *ranker) rank(v int) []int32 {
	if r.packs() {
		r.listKeys(v)
		r.rankKeys(int32(v))
	} else {
		r.listTails(v)
		r.rankTails(int32(v))
	}
	return r.ranks
}

func (r *ranker) listKeys(v int) {
	k, width := r.k, r.width
	own, incoming := len(r.byOrigin.of(v)), len(r.bySecond.of(v))
	keys := append(append(r.keys[:0], r.givenKeys[:own]...), r.secondKeys[:incoming]...)
	r.givenKeys, r.secondKeys = r.givenKeys[own:], r.secondKeys[incoming:]
	for i, hi := r.cofaces(v); i < hi; i++ {
		tail := r.upper.rows[i*(k+2)+1:][:k+1]
		key := pack(tail[1:], width)
		keys = append(keys, key)
		// Omitting the next vertex instead changes one digit.
		for j, u := range tail[:k] {
			key ^= uint64(u^tail[j+1]) << (uint(k-1-j) * width & 63)
			keys = append(keys, key)
		}
	}
	r.keys = keys
}

// rankKeys drops repeats through a small hash table before the sort, which then
// sees a half to a fifth of the candidates.
func (r *ranker) rankKeys(origin int32) {
	k, width := r.k, r.width&63
	order := bits.Len(uint(4 * len(r.keys)))
	r.slots, r.table = grow(r.slots, 1<<order), grow(r.table, 1<<order)
	r.ranks, r.unique = grow(r.ranks, len(r.keys)), grow(r.unique, len(r.keys))
	slots, table, ranks, unique, n := r.slots, r.table, r.ranks, r.unique, 0
	probe := func(key uint64) int { // A slot holds key+1, or 0 when it is free.
		slot := int(key * 0x9e3779b97f4a7c15 >> ((64 - order) & 63))
		for min(slots[slot], slots[slot]^(key+1)) != 0 {
			slot = (slot + 1) & (len(slots) - 1)
		}
		return slot
	}
	for c, key := range r.keys {
		slot := probe(key)
		unique[n], ranks[c] = key, int32(slot)
		n += int((slots[slot] - 1) >> 63)
		slots[slot] = key + 1
	}
	sortKeys(unique[:n])
	first := len(r.rows) / (k + 1)
	r.rows = slices.Grow(r.rows, n*(k+1))[:(first+n)*(k+1)]
	for i, key := range unique[:n] {
		table[probe(key)] = int32(first + i)
		row := r.rows[(first+i)*(k+1):][:k+1]
		row[0] = origin
		for j := k; j > 0; j, key = j-1, key>>width {
			row[j] = int32(key & (1<<width - 1))
		}
	}
	for c, slot := range ranks {
		ranks[c], slots[slot] = table[slot], 0
	}
}

// sortKeys sorts distinct keys. Short lists are placed by counting the smaller
// keys, two keys at a time, which has no branch to mispredict.
func sortKeys(keys []uint64) {
	var copied [40]uint64
	if len(keys) > len(copied) {
		slices.Sort(keys)
		return
	}
	from := copied[:copy(copied[:], keys)]
	for i := 0; i < len(from); i += 2 {
		a, b := from[i], from[min(i+1, len(from)-1)]
		var belowA, belowB uint64
		for _, other := range from {
			belowA, belowB = belowA+(other-a)>>63, belowB+(other-b)>>63
		}
		keys[belowA], keys[belowB] = a, b
	}
}

func (r *ranker) listTails(v int) {
	k, tails := r.k, r.tails[:0]
	for _, i := range r.byOrigin.of(v) {
		tails = append(tails, r.given[int(i)*(k+1)+1:][:k]...)
	}
	for _, i := range r.bySecond.of(v) {
		tails = append(tails, r.upper.rows[int(i)*(k+2)+2:][:k]...)
	}
	for i, hi := r.cofaces(v); i < hi; i++ {
		tail := r.upper.rows[i*(k+2)+1:][:k+1]
		for omit := range tail {
			tails = append(append(tails, tail[:omit]...), tail[omit+1:]...)
		}
	}
	r.tails = tails
}

func (r *ranker) rankTails(origin int32) {
	tail := func(c int32) []int32 { return r.tails[int(c)*r.k:][:r.k] }
	r.ranks, r.table = grow(r.ranks, len(r.tails)/r.k), grow(r.table, len(r.tails)/r.k)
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
