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
func D[T bundle.Number, C bundle.Cochain[T]](c C) (dc C) {
	if absent[T](c) {
		return dc
	}
	out := zero[T](c, c.Degree()+1)
	differentiate[T](out, c)
	return out.(C)
}

// DInto is [D] without the allocation, which on a large mesh costs as much as the
// arithmetic. It overwrites dst, which must have the kind and bundle of c and one degree more.
func DInto[T bundle.Number, C bundle.Cochain[T]](dst, c C) error {
	if absent[T](dst) || absent[T](c) {
		return errNoCochain
	}
	if err := holds[T](dst, c.Kind(), c.Degree()+1); err != nil {
		return err
	}
	if err := compatible[T](dst, c); err != nil {
		return err
	}
	differentiate[T](dst, c)
	return nil
}

func differentiate[T bundle.Number](out, c bundle.Cochain[T]) {
	x, n, w := c.Complex(), c.Degree()+2, width(c)
	fill(out, func(lo, hi int) {
		values, facets := out.Values()[lo*w:hi*w], x.Facets(n - 1)[lo*n:hi*n]
		var first, last [chunk]int32
		switch c := c.(type) {
		case *bundle.Scalar[T]:
			dScalar(values, c.Values(), facets, n)
		case *bundle.Vector[T]:
			dVector(values, c, facets, fronts(first[:hi-lo], x, n-1, lo, 1))
		case *bundle.Hom[T]:
			dHom(values, c, facets, fronts(first[:hi-lo], x, n-1, lo, 1), backs(last[:hi-lo], x, n-1, lo, 1))
		}
	})
}

// dScalar, like the functions below, fills out for a run of simplices whose rows of n facets are given.
func dScalar[T bundle.Number](out, w []T, facets []int32, n int) {
	for s := range out {
		var sum T
		for i := n - 1; i >= 0; i-- {
			sum = w[facets[s*n+i]] - sum
		}
		out[s] = sum
	}
}

func dVector[T bundle.Number](out []T, alpha *bundle.Vector[T], facets, edges []int32) {
	e, n := alpha.Bundle(), alpha.Degree()+2
	r := e.Rank()
	u, values := e.Transports(), alpha.Values()
	switch r {
	case 1:
		dRank1(out, u, values, facets, edges, n)
	case 2:
		dRank2(blocks[[2]T](out), blocks[[4]T](u), blocks[[2]T](values), facets, edges, n)
	case 3:
		dRank3(blocks[[3]T](out), blocks[[9]T](u), blocks[[3]T](values), facets, edges, n)
	case 4:
		dRank4(blocks[[4]T](out), blocks[[16]T](u), blocks[[4]T](values), facets, edges, n)
	default:
		for s, edge := range edges {
			value, faces := out[s*r:][:r], facets[s*n:][:n]
			linalg.MulVec(r, value, e.Transport(int(edge)), alpha.At(int(faces[0])))
			for i := 1; i < n; i++ {
				linalg.AddScaled(value, parity(i), alpha.At(int(faces[i])))
			}
		}
	}
}

func dHom[T bundle.Number](out []T, b *bundle.Hom[T], facets, firstEdges, lastEdges []int32) {
	e, k := b.Bundle(), b.Degree()
	r := e.Rank()
	last := make([]T, r*r)
	for s, edge := range firstEdges {
		value, faces := out[s*r*r:][:r*r], facets[s*(k+2):][:k+2]
		linalg.Mul(r, value, e.Transport(int(edge)), b.At(int(faces[0])))
		for i := 1; i <= k; i++ {
			linalg.AddScaled(value, parity(i), b.At(int(faces[i])))
		}
		linalg.Mul(r, last, b.At(int(faces[k+1])), e.Transport(int(lastEdges[s])))
		linalg.AddScaled(value, parity(k+1), last)
	}
}

// parity returns (−1)^i.
func parity(i int) float64 { return float64(1 - 2*(i&1)) }
