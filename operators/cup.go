package operators

import (
	"fmt"

	"github.com/dvb/dvb/discretize/bundle"
	"github.com/dvb/dvb/internal/linalg"
)

// Cup returns the cup product of a k-cochain and an l-cochain,
//
//	a⌣b [0…k+l] = a[0…k] b[k…k+l],
//
// for α⌣w, B⌣α, B⌣D and w⌣w. In w⌣α, w⌣B and B⌣w the scalar stands for the Hom
// cochain whose value is w times the transport from its last vertex to its first.
// A vector cochain can be followed only by a scalar one.
func Cup[T bundle.Number](a, b bundle.Cochain[T]) (bundle.Cochain[T], error) {
	if err := compatible(a, b); err != nil {
		return nil, err
	}
	ka, kb := a.Kind(), b.Kind()
	switch {
	case ka != bundle.HomKind && kb == bundle.ScalarKind:
		return cup(a, b, a, func(out, u, w []T) {
			for i := range out {
				out[i] = u[i] * w[0]
			}
		}), nil
	case ka == bundle.VectorKind:
		return nil, fmt.Errorf("a vector cochain has no cup product with a %v cochain on its right", kb)
	case ka == bundle.ScalarKind:
		a = asHom(b.Bundle(), a)
	case kb == bundle.ScalarKind:
		b = asHom(a.Bundle(), b)
	}
	r := a.Bundle().Rank()
	return cup(a, b, b, func(out, u, v []T) { linalg.Apply(r, out, u, v) }), nil
}

// cup multiplies front and back values into a cochain of the same kind as like.
func cup[T bundle.Number](a, b, like bundle.Cochain[T], multiply func(out, front, back []T)) bundle.Cochain[T] {
	x, k, l := a.Complex(), a.Degree(), b.Degree()
	out := zero(like, k+l)
	na, nb, n := width(a), width(b), width(out)
	fill(out, func(lo, hi int) {
		var front, back [chunk]int32
		left, right, products := a.Values(), b.Values(), out.Values()[lo*n:]
		backs(back[:hi-lo], x, k+l, lo, l)
		for s, face := range fronts(front[:hi-lo], x, k+l, lo, k) {
			multiply(products[s*n:][:n], left[int(face)*na:][:na], right[int(back[s])*nb:][:nb])
		}
	})
	return out
}

// asHom returns the Hom cochain w[0…l] U_0l.
func asHom[T bundle.Number](e *bundle.Bundle[T], w bundle.Cochain[T]) *bundle.Hom[T] {
	l, values := w.Degree(), w.Values()
	out := zeroHom(e, l)
	fill(out, func(lo, hi int) {
		for s := lo; s < hi; s++ {
			value := out.At(s)
			if l == 0 {
				linalg.AddIdentity(e.Rank(), value, values[s])
				continue
			}
			for i, u := range e.Transport(e.Complex().Edge(l, s, 0, l)) {
				value[i] = values[s] * u
			}
		}
	})
	return out
}
