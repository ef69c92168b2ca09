package vtkcell

import (
	"fmt"
	"math"
	"slices"
)

// DistinctTimes returns the times with each repeat moved a little later, and a note if there is one. ParaView knows
// a step only by its time. A repeat moves by less than a thousandth of the way to the next time, so the order stays.
func DistinctTimes(times []float64) (distinct []float64, notes []string) {
	count, taken := map[float64]int{}, map[float64]bool{}
	for _, t := range times {
		count[t]++
		taken[t] = true
	}
	sorted := slices.Compact(slices.Sorted(slices.Values(times)))
	distinct = slices.Clone(times)
	latest, repeats := map[float64]float64{}, map[float64]int{}
	for i, t := range times {
		if repeats[t] > 0 && !math.IsInf(t, 0) {
			unit := math.Pow(10, math.Floor(math.Log10(gapAfter(sorted, t)/float64(1000*count[t]))))
			moved := max(t+float64(float64(repeats[t])*unit), latest[t])
			for taken[moved] && !math.IsInf(moved, 0) { // The unit is lost in rounding.
				moved = math.Nextafter(moved, math.Inf(1))
			}
			distinct[i], latest[t], taken[moved] = moved, moved, true
			if notes == nil {
				notes = []string{fmt.Sprintf("some steps have the same time, which ParaView cannot show, so each "+
					"repeat is moved a little later: step %d is written at %v, not %v", i, moved, t)}
			}
		} else {
			latest[t] = t
		}
		repeats[t]++
	}
	return distinct, notes
}

// gapAfter returns the distance from t to the next time, or at the end, a length on the scale of the others.
func gapAfter(sorted []float64, t float64) float64 {
	i, _ := slices.BinarySearch(sorted, t)
	switch {
	case i+1 < len(sorted):
		return sorted[i+1] - t
	case i > 0:
		return t - sorted[i-1]
	case t != 0:
		return math.Abs(t)
	}
	return 1
}
