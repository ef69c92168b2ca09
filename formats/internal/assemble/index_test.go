package assemble

import (
	"math"
	"slices"
	"testing"
)

func TestIndexAgreesWithASearch(t *testing.T) {
	for _, c := range []struct {
		ids      []int64
		repeated int
	}{
		{nil, -1}, {[]int64{5, 6, 7}, -1}, {[]int64{9, 2, 5}, -1}, {[]int64{9, 2, 9, 2}, 2},
		{[]int64{math.MaxInt64, math.MinInt64, 7}, -1}, {[]int64{1, 1 << 40, 1 << 40}, 2},
	} {
		index, repeated := NewIndex(c.ids)
		if repeated != c.repeated {
			t.Errorf("%v repeats at %d, want %d", c.ids, repeated, c.repeated)
		}
		for _, id := range append([]int64{-1, 0, 4, 8, 10}, c.ids...) {
			got, want := index.Find(id), slices.Index(c.ids, id)
			if int(got) != want {
				t.Errorf("%d is at %d in %v, want %d", id, got, c.ids, want)
			}
		}
	}
}
