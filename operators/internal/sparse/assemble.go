package sparse

import (
	"context"
	"slices"

	"github.com/dvb/dvb/internal/huge"
	"github.com/dvb/dvb/internal/par"
)

// Rows collects consecutive rows of a matrix. Columns come in the order that they are met and zeros are kept, so
// full blocks give full blocks.
type Rows struct {
	index  []int32
	values []float64
	// ends has the end of each finished row.
	ends []int
	// place is one more than the position of each column that the current row has, or 0.
	place []int32
}

// Add adds a value to the current row.
func (r *Rows) Add(column int32, value float64) {
	if place := r.place[column]; place != 0 {
		r.values[place-1] += value
		return
	}
	r.index, r.values = append(r.index, column), append(r.values, value)
	r.place[column] = int32(len(r.index))
}

// addRow adds s times row i of a to the current row.
func (r *Rows) addRow(s float64, a *Matrix, i int) {
	index, values := a.Row(i)
	for k, j := range index {
		r.Add(j, s*values[k])
	}
}

// addProduct writes the row that is the given one times a.
func (r *Rows) addProduct(index []int32, values []float64, a *Matrix) {
	for k, i := range index {
		r.addRow(values[k], a, int(i))
	}
	r.End()
}

// reset forgets the finished rows.
func (r *Rows) reset() {
	r.index, r.values, r.ends = r.index[:0], r.values[:0], append(r.ends[:0], 0)
}

// End finishes the current row.
func (r *Rows) End() {
	for _, j := range r.index[r.ends[len(r.ends)-1]:] {
		r.place[j] = 0
	}
	r.ends = append(r.ends, len(r.index))
}

// Assemble builds a matrix from n items, each of which gives any number of rows. Every goroutine calls start once,
// for the function that writes the rows of an item.
func Assemble(n, columns int, start func() func(item int, out *Rows)) *Matrix {
	const chunk = 1 << 8
	bands := make([]Rows, par.Chunks(n, chunk))
	// No worker fails, and the context never ends.
	_ = par.Workers(context.Background(), n, chunk, func() func(lo, hi int) error {
		write, out := start(), &Rows{place: make([]int32, columns)}
		return func(lo, hi int) error {
			out.reset()
			for item := lo; item < hi; item++ {
				write(item, out)
			}
			bands[lo/chunk] = Rows{slices.Clone(out.index), slices.Clone(out.values), slices.Clone(out.ends), nil}
			return nil
		}
	})
	return stack(bands, columns)
}

func stack(bands []Rows, columns int) *Matrix {
	rows, entries := 0, 0
	for _, band := range bands {
		rows, entries = rows+len(band.ends)-1, entries+len(band.index)
	}
	a := &Matrix{columns, make([]int, 1, rows+1), huge.Make[int32](entries)[:0], huge.Make[float64](entries)[:0]}
	for _, band := range bands {
		for _, end := range band.ends[1:] {
			a.Start = append(a.Start, len(a.Index)+end)
		}
		a.Index, a.Values = append(a.Index, band.index...), append(a.Values, band.values...)
	}
	return a
}

// byRows builds a matrix with a function that adds the entries of one row.
func byRows(rows, columns int, add func(i int, out *Rows)) *Matrix {
	return Assemble(rows, columns, func() func(int, *Rows) {
		return func(i int, out *Rows) {
			add(i, out)
			out.End()
		}
	})
}

// Product multiplies two or more factors. It takes each row through all of them, and stores no partial product.
func Product(first *Matrix, others ...*Matrix) *Matrix {
	inner, last := others[:len(others)-1], others[len(others)-1]
	return Assemble(first.Rows(), last.Columns, func() func(int, *Rows) {
		partials := make([]Rows, len(inner))
		for k, factor := range inner {
			partials[k].place = make([]int32, factor.Columns)
		}
		return func(i int, out *Rows) {
			index, values := first.Row(i)
			for k, factor := range inner {
				partials[k].reset()
				partials[k].addProduct(index, values, factor)
				index, values = partials[k].index, partials[k].values
			}
			out.addProduct(index, values, last)
		}
	})
}

// Sum returns a + s·b.
func Sum(a *Matrix, s float64, b *Matrix) *Matrix {
	return byRows(a.Rows(), a.Columns, func(i int, out *Rows) {
		out.addRow(1, a, i)
		out.addRow(s, b, i)
	})
}
