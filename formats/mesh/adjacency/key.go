package adjacency

import "cmp"

// A key is the same for all loops around one facet. It packs the lowest corner, the two corners beside that in
// increasing order, and the fourth. What is absent is −1. Beyond four corners, the last is a hash of the rest.
type key struct{ high, low uint64 }

func pack(a, b, c, d int32) key {
	return key{uint64(a)<<32 | uint64(uint32(b)), uint64(c)<<32 | uint64(uint32(d))}
}

func (k key) lowest() int32 { return int32(k.high >> 32) }

// golden is 2⁶⁴ over the golden ratio, which is odd and mixes bits well.
const golden = 0x9e3779b97f4a7c15

// hash is odd, so that no multiple of it by a small number is 0.
func (k key) hash() uint64 {
	h := k.high * golden
	h = (h ^ h>>32 + k.low) * golden
	h = (h ^ h>>29) * 0xbf58476d1ce4e5b9
	return h ^ h>>32 | 1
}

func (k key) compare(other key) int {
	return cmp.Or(cmp.Compare(k.high, other.high), cmp.Compare(k.low, other.low))
}

// keyOf returns the key of a loop with no repeats, around a facet of the given dimension. The direction is +1 if
// the loop runs in the order of the key, −1 if it runs against it, and 0 if the facet has collapsed.
func keyOf(dim int, loop []int32) (k key, direction int8) {
	n := len(loop)
	switch {
	case n <= dim:
		return key{}, 0
	case dim == 0:
		return pack(loop[0], -1, -1, -1), 1
	case dim == 1 && loop[0] < loop[1]:
		return pack(loop[0], loop[1], -1, -1), 1
	case dim == 1:
		return pack(loop[1], loop[0], -1, -1), -1
	case n == 3:
		return triangleKey(loop[0], loop[1], loop[2])
	case n == 4:
		return quadKey(loop[0], loop[1], loop[2], loop[3])
	}
	low := 0
	for i, p := range loop {
		if p < loop[low] {
			low = i
		}
	}
	var sum uint64
	for steps := 2; steps < n-1; steps++ {
		mixed := uint64(loop[(low+steps)%n]+1) * golden
		sum += (mixed ^ mixed>>29) * 0xbf58476d1ce4e5b9
	}
	return faceKey(loop[low], loop[(low+1)%n], loop[(low+n-1)%n], -2-int32(sum>>34))
}

func triangleKey(a, b, c int32) (key, int8) {
	if b < a && b < c {
		a, b, c = b, c, a
	} else if c < a {
		a, b, c = c, a, b
	}
	return faceKey(a, b, c, -1)
}

func quadKey(a, b, c, d int32) (key, int8) {
	if min(c, d) < min(a, b) {
		a, b, c, d = c, d, a, b
	}
	if b < a {
		a, b, c, d = b, c, d, a
	}
	return faceKey(a, b, d, c)
}

func faceKey(lowest, next, previous, rest int32) (key, int8) {
	switch {
	case next == previous || rest == lowest:
		return key{}, 0
	case next < previous:
		return pack(lowest, next, previous, rest), 1
	}
	return pack(lowest, previous, next, rest), -1
}
