// Package whitney evaluates the Whitney interpolant of a cochain at the centres
// of the top simplices, in the fibres of their origins.
package whitney

import (
	"github.com/dvb/dvb/discretize"
	"github.com/dvb/dvb/discretize/bundle"
	"github.com/dvb/dvb/internal/linalg"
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
}

// New returns the interpolant of c, which lives on the complex of t.
func New[T bundle.Number](t *discretize.Triangulation, c bundle.Cochain[T]) *Interpolant[T] {
	w := &Interpolant[T]{t: t, c: c, e: c.Bundle(), kind: c.Kind(), n: t.Complex.Dim(), k: c.Degree(), rank: 1}
	if w.e != nil {
		w.rank = w.e.Rank()
	}
	return w
}

// scratch is the space of one goroutine: two values, and the inverse of a transport.
type scratch[T bundle.Number] struct{ a, b, inverse []T }

// invert returns U⁻¹ for an edge. A table of them all would be as large as the bundle, and no faster to read.
func (w *Interpolant[T]) invert(edge int, s *scratch[T]) []T {
	linalg.Inverse(w.rank, s.inverse, w.e.Transport(edge))
	return s.inverse
}

// Evaluator returns a function, for one goroutine, that gives the value at the
// centre of top simplex i, with the fibre index slowest. Each call reuses the
// slice of the last. A simplex of no size has the value 0.
func (w *Interpolant[T]) Evaluator() func(i int) []T {
	width := w.kind.Width(w.rank)
	s := &scratch[T]{make([]T, width), make([]T, width), make([]T, width)}
	if w.k == w.n {
		return func(i int) []T { return w.density(i, s.a, s.inverse) }
	}
	out := make([]T, 3*width)
	return func(i int) []T { return w.sum(i, out, s) }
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
func (w *Interpolant[T]) sum(i int, out []T, s *scratch[T]) []T {
	clear(out)
	if w.t.Size(w.n, i) == 0 {
		return out
	}
	g := gradients(w.n, w.t.Corners(w.n, i))
	for _, face := range faces[w.n][w.k] {
		f := form(w.n, &g, face)
		x, y, z := linalg.From[T](f.X), linalg.From[T](f.Y), linalg.From[T](f.Z)
		for j, v := range w.carried(i, face, s) {
			o := (*[3]T)(out[3*j:])
			o[0], o[1], o[2] = o[0]+v*x, o[1]+v*y, o[2]+v*z
		}
	}
	return out
}

// carried returns the value on the face [p…q] of top simplex i in the fibre at
// its origin: U_0p α for a vector, and U_0p (B U_qp) U_p0 for a Hom value.
func (w *Interpolant[T]) carried(i int, face []int, s *scratch[T]) []T {
	a, b := s.a, s.b
	x, r, keep := w.t.Complex, w.rank, uint(0)
	for _, p := range face {
		keep |= 1 << p
	}
	f := x.Face(w.n, i, keep)
	value := w.c.At(f)
	if w.kind == bundle.HomKind {
		linalg.Mul(r, a, value, w.invert(x.Edge(w.k, f, 0, w.k), s))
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
	linalg.Mul(r, a, b, w.invert(edge, s))
	return a
}
