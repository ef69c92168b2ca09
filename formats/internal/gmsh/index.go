package gmsh

import "slices"

// An index finds the position of a node or element tag. Tags that count up need no
// table, dense ones get a slice, and sparse ones a map.
type index struct {
	first int64
	// size is the number of tags that count up, or the length of table.
	size uint64
	// table holds each position plus one.
	table  []int32
	sparse map[int64]int32
}

// newIndex indexes tags. It reports whether they are distinct; if not, a tag leads to its earliest position.
func newIndex(tags []int64) (x index, distinct bool) {
	if len(tags) == 0 {
		return index{}, true
	}
	if countsUp(tags) {
		return index{first: tags[0], size: uint64(len(tags))}, true
	}
	x.first, distinct = slices.Min(tags), true
	if span := uint64(slices.Max(tags) - x.first); span < 32*uint64(len(tags)) {
		x.size, x.table = span+1, make([]int32, span+1)
	} else {
		x.sparse = make(map[int64]int32, len(tags))
	}
	for i, tag := range tags {
		switch {
		case x.find(tag) >= 0:
			distinct = false
		case x.table != nil:
			x.table[tag-x.first] = int32(i + 1)
		default:
			x.sparse[tag] = int32(i + 1)
		}
	}
	return x, distinct
}

func countsUp(tags []int64) bool {
	for i, tag := range tags {
		if tag != tags[0]+int64(i) {
			return false
		}
	}
	return true
}

// find returns the position of tag, or -1.
func (x *index) find(tag int64) int32 {
	i := uint64(tag - x.first)
	switch {
	case i >= x.size:
		return x.sparse[tag] - 1
	case x.table != nil:
		return x.table[i] - 1
	}
	return int32(i)
}

// findRows splits records, each an element's tag and then those of its nodes, into
// ids and the nodes' positions. It reports whether all nodes were found.
func (x *index) findRows(nodes []int32, ids, records []int64) bool {
	k, missing := len(nodes)/len(ids), int32(0)
	first, size, plain := x.first, x.size, x.table == nil && x.sparse == nil
	for c := range ids {
		ids[c] = records[c*(1+k)]
		row, tags := nodes[c*k:][:k], records[c*(1+k)+1:][:k]
		if plain {
			for j, tag := range tags {
				row[j] = int32(tag - first)
				if uint64(tag-first) >= size {
					return false
				}
			}
			continue
		}
		for j, tag := range tags {
			row[j] = x.find(tag)
			missing |= row[j]
		}
	}
	return missing >= 0
}
