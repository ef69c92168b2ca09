package cohomology

import "math/bits"

// An agenda is a set of times from 0 to a bound, which it gives back in order.
type agenda struct {
	words []uint64
	// No word before first has a bit set.
	first, count int
}

func newAgenda(bound int) agenda { return agenda{words: make([]uint64, bound/64+1)} }

// add inserts a time that is not in the set.
func (a *agenda) add(time int) {
	if a.count == 0 || time/64 < a.first {
		a.first = time / 64
	}
	a.words[time/64] |= 1 << (time % 64)
	a.count++
}

// drain removes and yields the least time until none is left. The loop may add more.
func (a *agenda) drain(yield func(time int) bool) {
	for a.count > 0 {
		for a.words[a.first] == 0 {
			a.first++
		}
		bit := bits.TrailingZeros64(a.words[a.first])
		a.words[a.first] &^= 1 << bit
		a.count--
		if !yield(64*a.first + bit) {
			return
		}
	}
}
