package polygon

import (
	"cmp"
	"context"
	"iter"
	"slices"

	"github.com/dvb/dvb/internal/par"
)

// chunk is the number of items between two looks at the context.
const chunk = 1 << 12

// A Side is one face of a cell or one edge of a triangle. Its lowest point and its Key identify it.
type Side struct {
	Key          uint64
	Owner, Index int32
}

// Match calls visit on each set of equal sides. It sorts them into buckets by their lowest points,
// in two passes. The sequence may end early once ctx is done.
func Match(ctx context.Context, points int, sides iter.Seq2[int32, Side], visit func(equal []Side)) error {
	start := make([]int, points+2)
	for low := range sides {
		start[low+2]++
	}
	for p := range start[1:] {
		start[p+1] += start[p]
	}
	all := make([]Side, start[points+1])
	for low, s := range sides {
		all[start[low+1]] = s
		start[low+1]++
	}
	err := par.For(ctx, points, chunk, func(lo, hi int) error {
		for p := lo; p < hi; p++ {
			slices.SortFunc(all[start[p]:start[p+1]], func(a, b Side) int { return cmp.Compare(a.Key, b.Key) })
		}
		return nil
	})
	for p := 0; p < points && err == nil; p++ {
		for bucket := all[start[p]:start[p+1]]; len(bucket) > 0; {
			n := 1
			for n < len(bucket) && bucket[n].Key == bucket[0].Key {
				n++
			}
			visit(bucket[:n])
			bucket = bucket[n:]
		}
		if p%chunk == 0 {
			err = ctx.Err()
		}
	}
	return err
}
