package sparse

import (
	"slices"

	"github.com/dvb/dvb/internal/huge"
	"github.com/dvb/dvb/operators/internal/simd"
)

// A Matrix has the entries of row i, in any order, at Start[i] ≤ k < Start[i+1].
type Matrix struct {
	Columns int
	Start   []int
	Index   []int32
	Values  []float64
}

// Zero returns a matrix with no entries.
func Zero(rows, columns int) *Matrix { return &Matrix{Columns: columns, Start: make([]int, rows+1)} }

// Diagonal returns the square matrix with the given diagonal, which it keeps.
func Diagonal(values []float64) *Matrix {
	a := Zero(len(values), len(values))
	a.Index, a.Values = make([]int32, len(values)), values
	for i := range values {
		a.Start[i+1], a.Index[i] = i+1, int32(i)
	}
	return a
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
	rows := simd.Sparse(*a)
	rows.Start = a.Start[first:]
	simd.Gather(y, s, rows, x)
}

// Mul sets y ← ax.
func (a *Matrix) Mul(y, x []simd.Lane) {
	clear(y)
	a.MulAdd(y, 0, 1, x)
}

// Diagonal returns the entries (i, i), which must all be stored.
func (a *Matrix) Diagonal() []float64 {
	d := make([]float64, a.Rows())
	for i := range d {
		index, values := a.Row(i)
		d[i] = values[slices.Index(index, int32(i))]
	}
	return d
}

// Scaled returns s·a, which shares its pattern with a.
func (a *Matrix) Scaled(s float64) *Matrix {
	b := *a
	b.Values = huge.Make[float64](len(a.Values))
	for k, value := range a.Values {
		b.Values[k] = s * value
	}
	return &b
}

// Transpose returns aᵀ.
func (a *Matrix) Transpose() *Matrix {
	start := make([]int, a.Columns+2)
	for _, j := range a.Index {
		start[j+2]++
	}
	for j := range a.Columns {
		start[j+2] += start[j+1]
	}
	t := &Matrix{a.Rows(), start[:a.Columns+1], huge.Make[int32](len(a.Index)), huge.Make[float64](len(a.Index))}
	for i := range a.Rows() {
		index, values := a.Row(i)
		for k, j := range index {
			t.Index[start[j+1]], t.Values[start[j+1]] = int32(i), values[k]
			start[j+1]++
		}
	}
	return t
}

// Join returns the symmetric matrix [a b; bᵀ c].
func Join(a, b, c *Matrix) *Matrix {
	entries := len(a.Index) + 2*len(b.Index) + len(c.Index)
	joint := &Matrix{
		Columns: a.Columns + c.Columns,
		Start:   make([]int, 1, a.Rows()+c.Rows()+1),
		Index:   huge.Make[int32](entries)[:0],
		Values:  huge.Make[float64](entries)[:0],
	}
	appendRow := func(part *Matrix, i, offset int) {
		index, values := part.Row(i)
		for _, j := range index {
			joint.Index = append(joint.Index, j+int32(offset))
		}
		joint.Values = append(joint.Values, values...)
	}
	for _, pair := range [][2]*Matrix{{a, b}, {b.Transpose(), c}} {
		for i := range pair[0].Rows() {
			appendRow(pair[0], i, 0)
			appendRow(pair[1], i, a.Columns)
			joint.Start = append(joint.Start, len(joint.Index))
		}
	}
	return joint
}
