package operators

import (
	"github.com/dvb/dvb/discretize/bundle"
	"github.com/dvb/dvb/internal/linalg"
)

// D returns the exterior covariant derivative of a k-cochain of any kind:
//
//	dw [0…k+1] = Σ_i (−1)^i w[0…î…k+1]
//	dα [0…k+1] = U_01 α[1…k+1] + Σ_{i≥1} (−1)^i α[0…î…k+1]
//	dB [0…k+1] = U_01 B[1…k+1] + Σ_{1≤i≤k} (−1)^i B[0…î…k+1] + (−1)^{k+1} B[0…k] U_{k,k+1}
func D[T bundle.Number, C bundle.Cochain[T]](c C) C {
	out := zero[T](c, c.Degree()+1)
	fill(out, func(lo, hi int) {
		switch c := any(c).(type) {
		case *bundle.Scalar[T]:
			dScalar(out.Values(), c, lo, hi)
		case *bundle.Vector[T]:
			dVector(out.Values(), c, lo, hi)
		case *bundle.Hom[T]:
			dHom(out.Values(), c, lo, hi)
		}
	})
	return out.(C)
}

func dScalar[T bundle.Number](out []T, w *bundle.Scalar[T], lo, hi int) {
	n, values := w.Degree()+2, w.Values()
	facets := w.Complex().Facets(n - 1)
	for s := lo; s < hi; s++ {
		var sum T
		for i := n - 1; i >= 0; i-- {
			sum = values[facets[s*n+i]] - sum
		}
		out[s] = sum
	}
}

func dVector[T bundle.Number](out []T, alpha *bundle.Vector[T], lo, hi int) {
	e, x, k := alpha.Bundle(), alpha.Complex(), alpha.Degree()
	r, facets := e.Rank(), x.Facets(k+1)
	for s := lo; s < hi; s++ {
		value, faces := out[s*r:][:r], facets[s*(k+2):][:k+2]
		linalg.MulVec(r, value, e.Transport(x.Front(k+1, s, 1)), alpha.At(int(faces[0])))
		for i := 1; i <= k+1; i++ {
			linalg.AddScaled(value, parity(i), alpha.At(int(faces[i])))
		}
	}
}

func dHom[T bundle.Number](out []T, b *bundle.Hom[T], lo, hi int) {
	e, x, k := b.Bundle(), b.Complex(), b.Degree()
	r, facets := e.Rank(), x.Facets(k+1)
	last := make([]T, r*r)
	for s := lo; s < hi; s++ {
		value, faces := out[s*r*r:][:r*r], facets[s*(k+2):][:k+2]
		linalg.Mul(r, value, e.Transport(x.Front(k+1, s, 1)), b.At(int(faces[0])))
		for i := 1; i <= k; i++ {
			linalg.AddScaled(value, parity(i), b.At(int(faces[i])))
		}
		linalg.Mul(r, last, b.At(int(faces[k+1])), e.Transport(x.Back(k+1, s, 1)))
		linalg.AddScaled(value, parity(k+1), last)
	}
}

// parity returns (−1)^i.
func parity(i int) float64 { return float64(1 - 2*(i&1)) }
