package eigen

import (
	"gonum.org/v1/gonum/cmplxs"
	"gonum.org/v1/gonum/floats"

	"github.com/dvb/dvb/internal/linalg"
	"github.com/dvb/dvb/internal/par"
)

// A dense matrix is the list of its columns.
type dense[T linalg.Number] [][]T

func newDense[T linalg.Number](rows, columns int) dense[T] {
	a, data := make(dense[T], columns), make([]T, rows*columns)
	for j := range a {
		a[j] = data[j*rows:][:rows:rows]
	}
	return a
}

func identity[T linalg.Number](n int) dense[T] {
	a := newDense[T](n, n)
	for j := range a {
		a[j][j] = 1
	}
	return a
}

// times returns ab. The matrix a must have a column.
func (a dense[T]) times(b dense[T]) dense[T] {
	c := newDense[T](len(a[0]), len(b))
	par.Each(len(b), 64, func(lo, hi int) {
		for j := lo; j < hi; j++ {
			for k, s := range b[j] {
				addScaled(c[j], s, a[k])
			}
		}
	})
	return c
}

// inner returns aᴴb.
func (a dense[T]) inner(b dense[T]) dense[T] {
	c := newDense[T](len(a), len(b))
	par.Each(len(b), 64, func(lo, hi int) {
		for j := lo; j < hi; j++ {
			for i := range a {
				c[j][i] = dot(a[i], b[j])
			}
		}
	})
	return c
}

// orthogonalise takes from a its parts along the columns of z, which are orthogonal
// for gram and have the given squared lengths, or 1 if those are nil.
func (a dense[T]) orthogonalise(z, gram dense[T], squares []float64) {
	for j, overlaps := range z.inner(gram.times(a)) {
		for i, overlap := range overlaps {
			if squares != nil {
				overlap /= linalg.From[T](squares[i])
			}
			addScaled(a[j], -overlap, z[i])
		}
	}
}

// addScaled sets y ← y + s·x.
func addScaled[T linalg.Number](y []T, s T, x []T) {
	switch y := any(y).(type) {
	case []float64:
		floats.AddScaled(y, linalg.Real(s), linalg.Floats(x))
	case []complex128:
		cmplxs.AddScaled(y, linalg.Complex(s), any(x).([]complex128))
	}
}

// dot returns xᴴy.
func dot[T linalg.Number](x, y []T) T {
	if x, ok := any(x).([]complex128); ok {
		return linalg.FromComplex[T](cmplxs.Dot(x, any(y).([]complex128)))
	}
	return linalg.From[T](floats.Dot(linalg.Floats(x), linalg.Floats(y)))
}
