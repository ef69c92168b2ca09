// Package operators is the calculus of discrete vector bundles with connection,
// after Berwick-Evans, Hirani and Schubel (arXiv 2104.10277).
//
// In the formulas, α is a vector cochain, B and D are Hom cochains, w is a scalar
// cochain, [0…k] is a simplex in local order, and a hat omits a vertex. Operands
// must share their bundle. They are never changed, and the derivatives, products
// and curvatures are computed on all cores.
//
// A nil operand is an error. A function that returns no error gives nil for it,
// so the next one that does return an error reports it.
package operators

import (
	"errors"
	"fmt"

	"github.com/dvb/dvb/discretize/bundle"
	"github.com/dvb/dvb/discretize/simplicial"
	"github.com/dvb/dvb/internal/par"
)

// chunk is the number of simplices in one parallel task.
const chunk = 1 << 12

var (
	errNoCochain = errors.New("a cochain is nil")
	errNoBundle  = errors.New("a bundle is nil")
)

// absent reports whether c is nil, a nil pointer, or a value that no constructor made.
func absent[T bundle.Number](c bundle.Cochain[T]) bool {
	switch c {
	case nil, (*bundle.Scalar[T])(nil), (*bundle.Vector[T])(nil), (*bundle.Hom[T])(nil):
		return true
	}
	return c.Complex() == nil
}

// zero returns the zero cochain of the same kind and bundle as c, in the given degree.
func zero[T bundle.Number](c bundle.Cochain[T], degree int) bundle.Cochain[T] {
	if c.Kind() == bundle.ScalarKind {
		w, _ := bundle.NewScalar[T](c.Complex(), degree, nil)
		return w
	}
	out, _ := bundle.NewCochain(c.Bundle(), c.Kind(), degree, nil)
	return out
}

// zeroHom returns the zero Hom cochain of a degree that is not negative, or nil if e is.
func zeroHom[T bundle.Number](e *bundle.Bundle[T], degree int) *bundle.Hom[T] {
	b, _ := bundle.NewHom(e, degree, nil)
	return b
}

// fill calls body on chunks of the simplices of c.
func fill[T bundle.Number](c bundle.Cochain[T], body func(lo, hi int)) {
	par.Each(c.Complex().Len(c.Degree()), chunk, body)
}

// fronts fills faces with [simplicial.Complex.Front] of each k-simplex from number lo on.
func fronts(faces []int32, x *simplicial.Complex, k, lo, l int) []int32 {
	return descend(faces, x, k, lo, l, 1)
}

// backs is fronts for [simplicial.Complex.Back].
func backs(faces []int32, x *simplicial.Complex, k, lo, l int) []int32 {
	return descend(faces, x, k, lo, l, 0)
}

// descend takes facet end·k of each simplex, a dimension at a time, down to dimension l.
func descend(faces []int32, x *simplicial.Complex, k, lo, l, end int) []int32 {
	for i := range faces {
		faces[i] = int32(lo + i)
	}
	for ; k > l; k-- {
		column := x.Facets(k)[end*k:]
		for i, s := range faces {
			faces[i] = column[int(s)*(k+1)]
		}
	}
	return faces
}

// width returns the number of entries in one value of c.
func width[T bundle.Number](c bundle.Cochain[T]) int {
	if c.Bundle() == nil {
		return 1
	}
	return c.Kind().Width(c.Bundle().Rank())
}

// compatible fails unless a and b live on one complex and, where both have one, in one bundle.
func compatible[T bundle.Number](a, b bundle.Cochain[T]) error {
	if absent(a) || absent(b) {
		return errNoCochain
	}
	if a.Complex() != b.Complex() {
		return errors.New("the cochains live on different complexes")
	}
	if a.Bundle() != nil && b.Bundle() != nil && a.Bundle() != b.Bundle() {
		return errors.New("the cochains belong to different bundles")
	}
	return nil
}

// Scale returns s·a.
func Scale[T bundle.Number, C bundle.Cochain[T]](s T, a C) (scaled C) {
	if absent[T](a) {
		return scaled
	}
	out := zero[T](a, a.Degree())
	values := out.Values()
	for i, v := range a.Values() {
		values[i] = s * v
	}
	return out.(C)
}

// AddScaled returns a + s·b, for cochains of one kind and degree.
func AddScaled[T bundle.Number, C bundle.Cochain[T]](a C, s T, b C) (sum C, err error) {
	if absent[T](a) || absent[T](b) {
		return sum, errNoCochain
	}
	if a.Kind() != b.Kind() || a.Degree() != b.Degree() {
		return sum, fmt.Errorf("cannot add a %v %d-cochain and a %v %d-cochain",
			a.Kind(), a.Degree(), b.Kind(), b.Degree())
	}
	if err := compatible[T](a, b); err != nil {
		return sum, err
	}
	out := zero[T](a, a.Degree())
	values, other := out.Values(), b.Values()
	for i, v := range a.Values() {
		values[i] = v + s*other[i]
	}
	return out.(C), nil
}

// belongs fails unless c is a cochain of e, or a scalar cochain on its base.
func belongs[T bundle.Number](c bundle.Cochain[T], e *bundle.Bundle[T]) error {
	if absent(c) {
		return errNoCochain
	}
	if c.Complex() != e.Complex() {
		return errors.New("the cochain lives on another complex")
	}
	if c.Bundle() != nil && c.Bundle() != e {
		return errors.New("the cochain belongs to another bundle")
	}
	return nil
}

// holds fails unless dst has room for a result of the given kind and degree.
func holds[T bundle.Number](dst bundle.Cochain[T], kind bundle.Kind, degree int) error {
	if dst.Kind() != kind || dst.Degree() != degree {
		return fmt.Errorf("the result is a %v %d-cochain, and the destination a %v %d-cochain",
			kind, degree, dst.Kind(), dst.Degree())
	}
	return nil
}
