// Package indices makes and visits lists of the indices of points and simplices.
package indices

import (
	"cmp"
	"slices"

	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/internal/par"
)

// UpTo lists the numbers from 0 to n−1.
func UpTo(n int) []int32 {
	list := make([]int32, n)
	for i := range list {
		list[i] = int32(i)
	}
	return list
}

// ByID lists the points in order of source id.
func ByID(m *mesh.Mesh) []int32 {
	order := UpTo(m.NumPoints())
	if !slices.IsSorted(m.PointIDs) {
		slices.SortFunc(order, func(a, b int32) int {
			return cmp.Or(cmp.Compare(m.PointIDs[a], m.PointIDs[b]), cmp.Compare(a, b))
		})
	}
	return order
}

// Pick returns from[i] for each i, in the space of into.
func Pick(into, from, indices []int32) []int32 {
	into = into[:0]
	for _, i := range indices {
		into = append(into, from[i])
	}
	return into
}

// Each calls body for 0 ≤ i < n on all cores, with scratch space of the given length.
func Each[T any](n, scratch int, body func(i int, work []T)) {
	par.Each(n, 1<<12, func(lo, hi int) {
		work := make([]T, scratch)
		for i := lo; i < hi; i++ {
			body(i, work)
		}
	})
}
