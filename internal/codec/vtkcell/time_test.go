package vtkcell

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

func TestDistinctTimesKeepTheirOrderAndStayClose(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for range 500 {
		unit, start := math.Pow(10, float64(random.IntN(25)-12)), float64(random.IntN(5)-2)
		times := make([]float64, 1+random.IntN(30))
		for i := range times {
			times[i] = unit * (start + float64(random.IntN(4)))
		}
		slices.Sort(times)
		distinct, notes := DistinctTimes(times)
		if (notes == nil) != slices.Equal(distinct, times) || distinct[0] != times[0] {
			t.Fatalf("%v became %v, with the notes %q", times, distinct, notes)
		}
		for i := 1; i < len(times); i++ {
			if !(distinct[i] > distinct[i-1] && distinct[i]-times[i] < max(5*unit, 1)/1000) {
				t.Fatalf("%v became %v", times, distinct)
			}
		}
	}
	next := math.Nextafter(1, 2)
	distinct, _ := DistinctTimes([]float64{1, 1, next, 0, 0})
	if len(slices.Compact(slices.Sorted(slices.Values(distinct)))) != 5 {
		t.Errorf("times too close to part became %v", distinct)
	}
}
