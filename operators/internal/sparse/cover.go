package sparse

const unmatched = -1

// cover returns the fewest vertices that touch every edge between the two sides of
// part. By Kőnig's theorem they are one end of each edge of a maximum matching: the
// right end if an alternating path from an unmatched left vertex reaches it.
func (d *dissector) cover(part []int32) []int32 {
	var rim []int32
	for _, v := range part {
		d.seen[v], d.mate[v] = 0, unmatched
		if d.side[v] == left && d.crosses(v) {
			rim = append(rim, v)
		}
	}
	round := int32(0)
	for grown := true; grown; {
		round, grown = round+1, false
		for _, v := range rim {
			if d.mate[v] == unmatched && d.augment(v, round) {
				grown = true
			}
		}
	}
	cover := rim[:0]
	for _, v := range rim {
		if u := d.mate[v]; u != unmatched && d.seen[u] == round {
			cover = append(cover, u)
		} else if u != unmatched {
			cover = append(cover, v)
		}
	}
	return cover
}

func (d *dissector) crosses(v int32) bool {
	for _, u := range d.around(v) {
		if d.side[u] == right {
			return true
		}
	}
	return false
}

// augment looks for an alternating path from the left vertex v to an unmatched right one, and flips it.
func (d *dissector) augment(v, round int32) bool {
	for _, u := range d.around(v) {
		if d.side[u] != right || d.seen[u] == round {
			continue
		}
		d.seen[u] = round
		if d.mate[u] == unmatched || d.augment(d.mate[u], round) {
			d.mate[u], d.mate[v] = v, u
			return true
		}
	}
	return false
}
