// Package sparse solves sparse symmetric positive definite systems that come from
// meshes, for eight right-hand sides at once: exactly by a Cholesky factorisation,
// or roughly by multigrid. No result depends on the number of threads.
package sparse

import (
	"context"
	"slices"

	"github.com/dvb/dvb/internal/par"
	"github.com/dvb/dvb/operators/internal/simd"
)

// A Matrix has the entries of row i, in any order, at Start[i] ≤ k < Start[i+1].
type Matrix struct {
	Columns int
	Start   []int
	Index   []int32
	Values  []float64
}

// Rows returns the number of rows.
func (a *Matrix) Rows() int { return len(a.Start) - 1 }

// Row returns the columns and values of row i.
func (a *Matrix) Row(i int) ([]int32, []float64) {
	lo, hi := a.Start[i], a.Start[i+1]
	return a.Index[lo:hi], a.Values[lo:hi]
}

// MulAdd sets y ← y + s·ax, where y holds the rows from first on.
func (a *Matrix) MulAdd(y []simd.Lane, first int, s float64, x []simd.Lane) {
	x = x[:a.Columns]
	for i := range y {
		index, values := a.Row(first + i)
		simd.Gather(&y[i], s, values, index, x)
	}
}

func (a *Matrix) diagonal() []float64 {
	d := make([]float64, a.Rows())
	for i := range d {
		index, values := a.Row(i)
		d[i] = values[slices.Index(index, int32(i))]
	}
	return d
}

func (a *Matrix) transpose() *Matrix {
	start := make([]int, a.Columns+2)
	for _, j := range a.Index {
		start[j+2]++
	}
	for j := range a.Columns {
		start[j+2] += start[j+1]
	}
	t := &Matrix{a.Rows(), start[:a.Columns+1], make([]int32, len(a.Index)), make([]float64, len(a.Index))}
	for i := range a.Rows() {
		index, values := a.Row(i)
		for k, j := range index {
			t.Index[start[j+1]], t.Values[start[j+1]] = int32(i), values[k]
			start[j+1]++
		}
	}
	return t
}

// product multiplies its factors from the right. Columns come in the order that
// they are met and zeros are kept, so full blocks give full blocks.
func product(ctx context.Context, factors ...*Matrix) (*Matrix, error) {
	a, b := factors[0], factors[1]
	if len(factors) > 2 {
		var err error
		if b, err = product(ctx, factors[1:]...); err != nil {
			return nil, err
		}
	}
	const chunk = 1 << 9
	c := &Matrix{Columns: b.Columns, Start: make([]int, a.Rows()+1)}
	indices, values := make([][]int32, par.Chunks(a.Rows(), chunk)), make([][]float64, par.Chunks(a.Rows(), chunk))
	err := par.Workers(ctx, a.Rows(), chunk, func() func(lo, hi int) error {
		sum := accumulator{place: make([]int, b.Columns)}
		return func(lo, hi int) error {
			sum.index, sum.values = sum.index[:0], sum.values[:0]
			for i := lo; i < hi; i++ {
				c.Start[i+1] = sum.appendRow(a, i, b)
			}
			indices[lo/chunk], values[lo/chunk] = slices.Clone(sum.index), slices.Clone(sum.values)
			return nil
		}
	})
	for i := range a.Rows() {
		c.Start[i+1] += c.Start[i]
	}
	c.Index, c.Values = slices.Concat(indices...), slices.Concat(values...)
	return c, err
}

// An accumulator collects rows of a product.
type accumulator struct {
	index  []int32
	values []float64
	// place is one more than the position of each column in the current row, or 0.
	place []int
}

// appendRow appends row i of ab and returns its length.
func (s *accumulator) appendRow(a *Matrix, i int, b *Matrix) int {
	first := len(s.index)
	middle, left := a.Row(i)
	for k, m := range middle {
		columns, right := b.Row(int(m))
		for l, j := range columns {
			if s.place[j] == 0 {
				s.index, s.values = append(s.index, j), append(s.values, 0)
				s.place[j] = len(s.index)
			}
			s.values[s.place[j]-1] += left[k] * right[l]
		}
	}
	for _, j := range s.index[first:] {
		s.place[j] = 0
	}
	return len(s.index) - first
}
