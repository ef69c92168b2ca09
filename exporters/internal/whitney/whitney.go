// Package whitney evaluates the Whitney interpolant of a cochain at the centres
// of the top simplices, in the fibres of their origins.
package whitney

import (
	"github.com/dvb/dvb/discretize"
	"github.com/dvb/dvb/discretize/bundle"
	"github.com/dvb/dvb/internal/linalg"
	"github.com/dvb/dvb/internal/par"
)

// Axes names the components of a k-form in dimension n ≤ 3. It is nil for a function or a density.
func Axes(n, k int) []string {
	switch k {
	case 0, n:
		return nil
	case 1:
		return []string{"x", "y", "z"}
	}
	return []string{"yz", "zx", "xy"}
}

// An Interpolant belongs to a k-cochain on a complex of dimension n, with 1 ≤ k ≤ n ≤ 3.
type Interpolant[T bundle.Number] struct {
	t          *discretize.Triangulation
	c          bundle.Cochain[T]
	e          *bundle.Bundle[T]
	kind       bundle.Kind
	n, k, rank int
	// inverses has U⁻¹ for every edge, where several cells need each.
	inverses []T
}

// New returns the interpolant of c, which lives on the complex of t.
func New[T bundle.Number](t *discretize.Triangulation, c bundle.Cochain[T]) *Interpolant[T] {
	w := &Interpolant[T]{t: t, c: c, e: c.Bundle(), kind: c.Kind(), n: t.Complex.Dim(), k: c.Degree(), rank: 1}
	if w.e != nil {
		w.rank = w.e.Rank()
	}
	if w.kind == bundle.HomKind && w.k < w.n {
		w.inverses = make([]T, len(w.e.Transports()))
		par.Each(t.Complex.Len(1), 1<<12, func(lo, hi int) {
			for edge := lo; edge < hi; edge++ {
				linalg.Inverse(w.rank, w.inverse(edge), w.e.Transport(edge))
			}
		})
	}
	return w
}

func (w *Interpolant[T]) inverse(edge int) []T {
	return w.inverses[edge*w.rank*w.rank:][:w.rank*w.rank]
}

// Evaluator returns a function, for one goroutine, that gives the value at the
// centre of top simplex i, with the fibre index slowest. Each call reuses the
// slice of the last. A simplex of no size has the value 0.
func (w *Interpolant[T]) Evaluator() func(i int) []T {
	width := w.kind.Width(w.rank)
	a, b := make([]T, width), make([]T, width)
	if w.k == w.n {
		return func(i int) []T { return w.density(i, a, b) }
	}
	out := make([]T, 3*width)
	return func(i int) []T { return w.sum(i, out, a, b) }
}

// density returns c[σ]/|σ|, for σ oriented as in the source.
func (w *Interpolant[T]) density(i int, out, work []T) []T {
	x := w.t.Complex
	if w.kind == bundle.HomKind {
		linalg.Inverse(w.rank, work, w.e.Transport(x.Edge(w.n, i, 0, w.n)))
		linalg.Mul(w.rank, out, w.c.At(i), work)
	} else {
		copy(out, w.c.At(i))
	}
	scale := InverseSize(w.t, i)
	if w.t.Orientation != nil {
		scale *= float64(w.t.Orientation[i])
	}
	linalg.Scale(out, scale)
	return out
}

// sum returns Σ c[f] W_f over the k-faces f.
func (w *Interpolant[T]) sum(i int, out, a, b []T) []T {
	clear(out)
	if w.t.Size(w.n, i) == 0 {
		return out
	}
	g := gradients(w.n, w.t.Corners(w.n, i))
	for _, face := range faces[w.n][w.k] {
		f := form(w.n, &g, face)
		x, y, z := linalg.From[T](f.X), linalg.From[T](f.Y), linalg.From[T](f.Z)
		for j, v := range w.carried(i, face, a, b) {
			o := (*[3]T)(out[3*j:])
			o[0], o[1], o[2] = o[0]+v*x, o[1]+v*y, o[2]+v*z
		}
	}
	return out
}

// carried returns the value on the face [p…q] of top simplex i in the fibre at
// its origin: U_0p α for a vector, and U_0p (B U_qp) U_p0 for a Hom value.
func (w *Interpolant[T]) carried(i int, face []int, a, b []T) []T {
	x, r, keep := w.t.Complex, w.rank, uint(0)
	for _, p := range face {
		keep |= 1 << p
	}
	f := x.Face(w.n, i, keep)
	value := w.c.At(f)
	if w.kind == bundle.HomKind {
		linalg.Mul(r, a, value, w.inverse(x.Edge(w.k, f, 0, w.k)))
		value = a
	}
	if face[0] == 0 || w.kind == bundle.ScalarKind {
		return value
	}
	edge := x.Edge(w.n, i, 0, face[0])
	linalg.Apply(r, b, w.e.Transport(edge), value)
	if w.kind == bundle.VectorKind {
		return b
	}
	linalg.Mul(r, a, b, w.inverse(edge))
	return a
}
