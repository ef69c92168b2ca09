package operators

import (
	"errors"
	"math/bits"

	"github.com/dvb/dvb/discretize/bundle"
	"github.com/dvb/dvb/internal/linalg"
	"github.com/dvb/dvb/internal/par"
	"gonum.org/v1/gonum/stat/combin"
)

var errAlternatedHom = errors.New("the alternated scheme takes vector and scalar cochains, not Hom cochains")

// AlternatedD returns the mean of [D] over all orderings of each simplex,
//
//	Alt(X)[0…n] = 1/(n+1)! Σ_π sgn π · U_{0,π0} X(v_π),
//
// where a cochain is read on a permuted simplex in the fibre of its first vertex.
// It gains an order of accuracy, and loses the exact identities where the bundle
// is curved. For a scalar cochain it is D. It fails for a Hom cochain.
func AlternatedD[T bundle.Number](c bundle.Cochain[T]) (bundle.Cochain[T], error) {
	switch {
	case absent(c):
		return nil, errNoCochain
	case c.Kind() == bundle.HomKind:
		return nil, errAlternatedHom
	case c.Kind() == bundle.ScalarKind || c.Degree() == 0:
		return D[T](c), nil
	}
	// An ordering matters only through its first two vertices. Facet 0 arrives
	// by the paths 0←b←1. Facet j stays put, unless j comes first: then it makes a loop.
	n := c.Degree() + 1
	out, facets, share := zero(c, n), c.Complex().Facets(n), 1/float64(n)
	carry(out, func(s int, t *carrier[T]) {
		sum := out.At(s)
		for b, value := 1, c.At(int(facets[s*(n+1)])); b <= n; b++ {
			t.add(sum, share, value, 0, b, 1)
		}
		for j := 1; j <= n; j++ {
			value, weight := c.At(int(facets[s*(n+1)+j])), parity(j)/float64(n+1)
			linalg.AddScaled(sum, weight*(float64(n)+share), value)
			for b := 1; b <= n; b++ {
				if b != j {
					t.add(sum, weight*share, value, 0, j, b, 0)
				}
			}
		}
	})
	return out, nil
}

// Wedge returns the mean of [Cup] over all orderings of each simplex, as in
// [AlternatedD], for α∧w, w∧α and w∧w. Unlike the cup product it converges to the
// smooth wedge product on each simplex, but it obeys the Leibniz rule only if the bundle is flat.
func Wedge[T bundle.Number](a, b bundle.Cochain[T]) (bundle.Cochain[T], error) {
	switch {
	case absent(a) || absent(b):
		return nil, errNoCochain
	case a.Kind() == bundle.HomKind || b.Kind() == bundle.HomKind:
		return nil, errAlternatedHom
	case a.Kind() == bundle.VectorKind && b.Kind() == bundle.VectorKind:
		return nil, errors.New("two vector cochains have no wedge product")
	}
	if err := compatible(a, b); err != nil {
		return nil, err
	}
	x, n, onRight := a.Complex(), a.Degree()+b.Degree(), b.Kind() == bundle.VectorKind
	vector, scalar := a, b
	if onRight {
		vector, scalar = b, a
	}
	out := zero(vector, n)
	if x.Len(n) == 0 {
		return out, nil
	}
	terms := wedgeTerms(a.Degree(), b.Degree(), onRight)
	carry(out, func(s int, t *carrier[T]) {
		for _, term := range terms {
			w := scalar.At(x.Face(n, s, term.scalar))[0]
			for i, v := range vector.At(x.Face(n, s, term.vector)) {
				t.product[i] = w * v
			}
			t.add(out.At(s), term.weight, t.product, term.path...)
		}
	})
	return out, nil
}

// A wedgeTerm stands for all the orderings that multiply the values on the same
// two faces and carry the product along the same path.
type wedgeTerm struct {
	vector, scalar uint // the vertices that each face keeps
	path           []int
	weight         float64
}

// wedgeTerms groups orderings by the front k-face, the pivot that it shares with
// the back l-face, and the first vertex.
func wedgeTerms(k, l int, vectorOnRight bool) (terms []wedgeTerm) {
	n := k + l
	count := float64(combin.Binomial(n+1, k+1) * (k + 1) * max(k, 1))
	for _, vertices := range combin.Combinations(n+1, k+1) {
		var front uint
		inversions := 0 // of the shuffle that brings the front face first
		for i, v := range vertices {
			front, inversions = front|1<<v, inversions+v-i
		}
		for i, pivot := range vertices {
			back, weight := (1<<(n+1)-1)&^front|1<<pivot, parity(inversions+pivot-i)/count
			for _, first := range vertices {
				switch {
				case first == pivot && k > 0:
				case vectorOnRight:
					path := []int{0, first, pivot, bits.TrailingZeros(back)}
					terms = append(terms, wedgeTerm{back, front, path, weight})
				default:
					terms = append(terms, wedgeTerm{front, back, []int{0, first, vertices[0]}, weight})
				}
			}
		}
	}
	return terms
}

// A carrier moves vectors between the vertices of one simplex, which it knows by position.
type carrier[T bundle.Number] struct {
	rank, vertices int
	transports     [][]T // U_ab at a·vertices + b; nil for scalars
	product        []T   // for the caller
	next, spare    []T   // for the steps of a path
}

// carry calls body on every simplex of out, with a carrier for that simplex.
func carry[T bundle.Number](out bundle.Cochain[T], body func(s int, t *carrier[T])) {
	e, x, n, r := out.Bundle(), out.Complex(), out.Degree(), 1
	var inverses []T
	if e != nil {
		r, inverses = e.Rank(), inverseTransports(e)
	}
	fill(out, func(lo, hi int) {
		t := &carrier[T]{rank: r, vertices: n + 1, product: make([]T, r), next: make([]T, r), spare: make([]T, r)}
		if e != nil {
			t.transports = make([][]T, (n+1)*(n+1))
		}
		for s := lo; s < hi; s++ {
			for b := 1; b <= n && e != nil; b++ {
				for a := range b {
					edge := x.Edge(n, s, a, b)
					t.transports[a*(n+1)+b], t.transports[b*(n+1)+a] = e.Transport(edge), inverses[edge*r*r:][:r*r]
				}
			}
			body(s, t)
		}
	})
}

// add sets sum ← sum + weight · U_ab U_bc … value for the path a, b, c, …
func (t *carrier[T]) add(sum []T, weight float64, value []T, path ...int) {
	next, spare := t.next, t.spare
	for i := len(path) - 1; i > 0 && t.transports != nil; i-- {
		if a, b := path[i-1], path[i]; a != b {
			linalg.MulVec(t.rank, next, t.transports[a*t.vertices+b], value)
			value, next, spare = next, spare, next
		}
	}
	linalg.AddScaled(sum, weight, value)
}

// inverseTransports returns U_ji for every edge [i, j].
func inverseTransports[T bundle.Number](e *bundle.Bundle[T]) []T {
	r, inverses := e.Rank(), make([]T, len(e.Transports()))
	par.Each(e.Complex().Len(1), chunk, func(lo, hi int) {
		for edge := lo; edge < hi; edge++ {
			linalg.Inverse(r, inverses[edge*r*r:], e.Transport(edge))
		}
	})
	return inverses
}
