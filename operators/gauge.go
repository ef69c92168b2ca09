package operators

import (
	"fmt"
	"slices"

	"github.com/dvb/dvb/discretize/bundle"
	"github.com/dvb/dvb/internal/linalg"
	"github.com/dvb/dvb/internal/par"
)

// A Gauge is a change of basis g_i in every fibre of a bundle.
type Gauge[T bundle.Number] struct {
	g, inverse *bundle.Hom[T]
	gauged     *bundle.Bundle[T]
}

// NewGauge returns the gauge transformation of the bundle of g, a Hom 0-cochain with invertible values.
func NewGauge[T bundle.Number](g *bundle.Hom[T]) (*Gauge[T], error) {
	if absent[T](g) {
		return nil, errNoCochain
	}
	if g.Degree() != 0 {
		return nil, fmt.Errorf("a gauge transformation has degree 0, not %d", g.Degree())
	}
	e := g.Bundle()
	x, r := e.Complex(), e.Rank()
	t := &Gauge[T]{g: Scale(T(1), g), inverse: zeroHom(e, 0)}
	for v := range x.Len(0) {
		if !linalg.Inverse(r, t.inverse.At(v), g.At(v)) {
			return nil, fmt.Errorf("the gauge transformation at vertex %d is singular or not finite", v)
		}
	}
	gauged, err := bundle.New(x, r, t.conjugate(1, e.Transports()))
	if err != nil {
		return nil, fmt.Errorf("after the gauge transformation, %w", err)
	}
	if ambient, frames := e.Frames(); frames != nil {
		moved := make([]T, len(frames))
		for v := range x.Len(0) {
			linalg.MulRect(ambient, r, r, moved[v*ambient*r:], frames[v*ambient*r:], t.inverse.At(v))
		}
		gauged, err = gauged.WithFrames(ambient, moved)
	}
	t.gauged = gauged
	return t, err
}

// Bundle returns the bundle with transports g_i U_ij g_j⁻¹. A frame E_i becomes
// E_i g_i⁻¹, so that vectors keep their place in the ambient space.
func (t *Gauge[T]) Bundle() *bundle.Bundle[T] { return t.gauged }

// Cochain returns c in the new gauge: α → g_0 α, B → g_0 B g_k⁻¹ and w → w.
func (t *Gauge[T]) Cochain(c bundle.Cochain[T]) (bundle.Cochain[T], error) {
	if err := belongs(c, t.g.Bundle()); err != nil {
		return nil, err
	}
	var values []T
	switch c.Kind() {
	case bundle.ScalarKind:
		values = slices.Clone(c.Values())
	case bundle.VectorKind:
		product, err := Cup[T](t.g, c)
		if err != nil {
			return nil, err
		}
		values = product.Values()
	case bundle.HomKind:
		values = t.conjugate(c.Degree(), c.Values())
	}
	return bundle.NewCochain(t.gauged, c.Kind(), c.Degree(), values)
}

// conjugate returns g_0 B g_k⁻¹ for the matrix B of each k-simplex.
func (t *Gauge[T]) conjugate(k int, matrices []T) []T {
	x, r := t.g.Complex(), t.g.Bundle().Rank()
	out := make([]T, len(matrices))
	par.Each(x.Len(k), chunk, func(lo, hi int) {
		work := make([]T, r*r)
		for s := lo; s < hi; s++ {
			vertices := x.Simplex(k, s)
			linalg.Mul(r, work, t.g.At(int(vertices[0])), matrices[s*r*r:])
			linalg.Mul(r, out[s*r*r:], work, t.inverse.At(int(vertices[k])))
		}
	})
	return out
}
