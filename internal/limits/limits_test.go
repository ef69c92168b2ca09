package limits

import (
	"errors"
	"math"
	"testing"
)

func TestCountsAreRefusedAtTheirBounds(t *testing.T) {
	product := func(extents ...int64) error {
		_, err := Product("values", extents...)
		return err
	}
	const sound, malformed, tooLarge = 0, 1, 2
	for i, c := range []struct {
		err  error
		want int
	}{
		{Count("cells", MaxCount), sound},
		{Count("cells", MaxCount+1), tooLarge},
		{Count("cells", uint64(math.MaxUint64)), tooLarge},
		{Count("cells", -1), malformed},
		{Fits("cells", 10, 8, 80), sound},
		{Fits("cells", 10, 8, 79), malformed},
		{Fits("cells", int64(1)<<61, 8, 80), malformed},
		{product(1<<15, 1<<15), sound},
		{product(1<<30, 1<<30, 16), tooLarge},
		{product(-2, -2), malformed},
		{Expansion(FreeExpansion, 1), sound},
		{Expansion(FreeExpansion+1, 1), tooLarge},
		{Expansion(MaxDatasetBytes, math.MaxInt64), sound},
		{Expansion(MaxDatasetBytes+1, math.MaxInt64), tooLarge},
	} {
		if (c.err == nil) != (c.want == sound) || errors.Is(c.err, errors.ErrUnsupported) != (c.want == tooLarge) {
			t.Errorf("case %d gives %v", i, c.err)
		}
	}
}
