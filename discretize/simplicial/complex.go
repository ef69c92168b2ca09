// Package simplicial provides locally ordered simplicial complexes of any dimension.
//
// Every simplex lists its vertices in order, and a face keeps the order of the
// simplex. The orders need not come from one total order: the circle
// 0<1, 1<2, 2<0 is valid. A simplex's first vertex is its origin.
//
// A function that returns an error checks its arguments. A method that looks
// up one simplex does not: like a slice, it needs an index that is in range.
package simplicial

import (
	"errors"
	"slices"
	"sort"
)

// A Complex is a finite, locally ordered simplicial complex. It never changes,
// and the slices that its methods return must not be modified.
//
// The k-simplices are numbered in lexicographic order of their rows. A nil
// Complex counts as empty, but nothing can be built on it.
type Complex struct {
	levels []level
}

// A level holds the simplices of one dimension k.
type level struct {
	// rows has the vertices of simplex i at [i(k+1), (i+1)(k+1)).
	rows []int32
	// facets has, beside each entry of rows, the (k−1)-simplex that omits that vertex.
	facets []int32
	// The simplices with origin v are start[v] ≤ i < start[v+1].
	start []int32
}

var errNoComplex = errors.New("the complex is nil, or was not made by New or Of")

// made reports whether x comes from [New].
func (x *Complex) made() bool { return x != nil && x.levels != nil }

// Dim returns the highest dimension of a simplex. It is 0 for an empty complex.
func (x *Complex) Dim() int {
	if x == nil {
		return 0
	}
	return max(0, len(x.levels)-1)
}

// Len returns the number of k-simplices, for any k.
func (x *Complex) Len(k int) int {
	if x == nil || k < 0 || k >= len(x.levels) {
		return 0
	}
	return len(x.levels[k].rows) / (k + 1)
}

// Euler returns the Euler characteristic Σ (−1)^k Len(k).
func (x *Complex) Euler() int {
	chi := 0
	for k := x.Dim(); k >= 0; k-- {
		chi = x.Len(k) - chi
	}
	return chi
}

// Simplex returns the vertices of k-simplex i in local order.
func (x *Complex) Simplex(k, i int) []int32 {
	return x.levels[k].rows[i*(k+1) : (i+1)*(k+1) : (i+1)*(k+1)]
}

// Simplices returns all k-simplices as rows of k+1 vertices.
func (x *Complex) Simplices(k int) []int32 {
	if x.Len(k) == 0 {
		return nil
	}
	return x.levels[k].rows
}

// Facets returns the face table of the k-simplices, for k ≥ 1. Entry i(k+1)+j is
// the (k−1)-simplex that omits vertex j of simplex i; its incidence is (−1)^j.
func (x *Complex) Facets(k int) []int32 {
	if x.Len(k) == 0 {
		return nil
	}
	return x.levels[k].facets
}

// Front returns the l-simplex [0…l] of k-simplex i = [0…k].
func (x *Complex) Front(k, i, l int) int {
	for ; k > l; k-- {
		i = int(x.levels[k].facets[i*(k+1)+k])
	}
	return i
}

// Back returns the l-simplex [k−l…k] of k-simplex i = [0…k].
func (x *Complex) Back(k, i, l int) int {
	for ; k > l; k-- {
		i = int(x.levels[k].facets[i*(k+1)])
	}
	return i
}

// Face returns the face of k-simplex i that keeps vertex j when bit j of keep is set.
func (x *Complex) Face(k, i int, keep uint) int {
	for j := k; j >= 0; j-- {
		if keep&(1<<j) == 0 {
			i = int(x.levels[k].facets[i*(k+1)+j])
			k--
		}
	}
	return i
}

// Edge returns the edge between the vertices at positions a ≠ b of k-simplex i.
func (x *Complex) Edge(k, i, a, b int) int { return x.Face(k, i, 1<<a|1<<b) }

// Index finds the simplex with the given vertices, in any order. sign is that of
// the permutation from its local order, or 0 if there is no such simplex.
func (x *Complex) Index(vertices ...int32) (i, sign int) {
	if i, ok := x.find(vertices); ok {
		return i, 1
	}
	var buffer [8]int32
	row := append(buffer[:0], vertices...)
	sign = 1
	for a := 1; a < len(row); a++ {
		for b := a; b > 0 && x.precedes(row[b], row[b-1]); b-- {
			row[b], row[b-1], sign = row[b-1], row[b], -sign
		}
	}
	if i, ok := x.find(row); ok {
		return i, sign
	}
	return -1, 0
}

// precedes reports whether [u, v] is an edge in that order.
func (x *Complex) precedes(u, v int32) bool {
	_, ok := x.find([]int32{u, v})
	return ok
}

// find looks up a row that is in local order.
func (x *Complex) find(row []int32) (int, bool) {
	k := len(row) - 1
	if x.Len(k) == 0 || row[0] < 0 || int(row[0]) >= x.Len(0) {
		return 0, false
	}
	lo, hi := int(x.levels[k].start[row[0]]), int(x.levels[k].start[row[0]+1])
	i, ok := sort.Find(hi-lo, func(i int) int { return slices.Compare(row, x.Simplex(k, lo+i)) })
	return lo + i, ok
}
