package assemble

import "slices"

// An Index finds the position of a number that a file gives a point or a cell.
// Numbers that count up need no table, dense ones get a slice, and sparse ones a map.
type Index struct {
	first int64
	// span is how many numbers count up, or the length of dense.
	span uint64
	// dense and sparse hold each position plus one.
	dense  []int32
	sparse map[int64]int32
}

// maxSparsity is the most entries that a slice may have for each number in it.
const maxSparsity = 32

// NewIndex indexes ids. A number that repeats leads to its earliest position,
// and repeated is the position of the earliest repeat, or -1.
func NewIndex(ids []int64) (x Index, repeated int) {
	if len(ids) == 0 {
		return x, -1
	}
	run := 1
	for run < len(ids) && ids[run] == ids[0]+int64(run) {
		run++
	}
	if run == len(ids) {
		return Index{first: ids[0], span: uint64(run)}, -1
	}
	x.first, repeated = slices.Min(ids), -1
	reach := uint64(slices.Max(ids) - x.first)
	if reach < maxSparsity*uint64(len(ids)) {
		x.span, x.dense = reach+1, make([]int32, reach+1)
	} else {
		x.sparse = make(map[int64]int32, len(ids))
	}
	for i, id := range ids {
		switch {
		case x.Find(id) < 0:
			x.set(id, i)
		case repeated < 0:
			repeated = i
		}
	}
	return x, repeated
}

func (x *Index) set(id int64, position int) {
	if x.dense != nil {
		x.dense[id-x.first] = int32(position + 1)
	} else {
		x.sparse[id] = int32(position + 1)
	}
}

// Find returns the position of id, or -1.
func (x *Index) Find(id int64) int32 {
	offset := uint64(id - x.first)
	if offset >= x.span {
		return x.sparse[id] - 1
	}
	if x.dense != nil {
		return x.dense[offset] - 1
	}
	return int32(offset)
}
