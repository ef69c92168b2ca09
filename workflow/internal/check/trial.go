package check

import (
	"context"
	"math/rand/v2"

	"github.com/dvb/dvb/discretize/bundle"
	"github.com/dvb/dvb/internal/linalg"
	"github.com/dvb/dvb/internal/linalg/draw"
	"github.com/dvb/dvb/operators"
	"github.com/dvb/dvb/operators/coarse"
)

// A calculus holds the operators under test.
type calculus[T bundle.Number] struct {
	d               func(bundle.Cochain[T]) bundle.Cochain[T]
	cup             func(a, b bundle.Cochain[T]) bundle.Cochain[T]
	curvature       func(*bundle.Bundle[T]) *bundle.Hom[T]
	potential       func(*bundle.Bundle[T]) *bundle.Hom[T]
	pull            func(*operators.Pullback[T], bundle.Cochain[T]) bundle.Cochain[T]
	gauge           func(*operators.Gauge[T], bundle.Cochain[T]) bundle.Cochain[T]
	coarseD         func(*bundle.CoarseVector[T]) *bundle.CoarseVector[T]
	coarseDHom      func(*bundle.CoarseHom[T]) *bundle.CoarseHom[T]
	coarseCurvature func(*bundle.Coarse[T]) *bundle.CoarseHom[T]
}

func library[T bundle.Number]() calculus[T] {
	return calculus[T]{
		d:         operators.D[T, bundle.Cochain[T]],
		cup:       func(a, b bundle.Cochain[T]) bundle.Cochain[T] { return sure(operators.Cup(a, b)) },
		curvature: operators.Curvature[T],
		potential: operators.Potential[T],
		pull: func(p *operators.Pullback[T], c bundle.Cochain[T]) bundle.Cochain[T] {
			return sure(p.Cochain(c))
		},
		gauge: func(g *operators.Gauge[T], c bundle.Cochain[T]) bundle.Cochain[T] {
			return sure(g.Cochain(c))
		},
		coarseD:         coarse.D[T],
		coarseDHom:      coarse.DHom[T],
		coarseCurvature: coarse.Curvature[T],
	}
}

// sure unwraps a call whose operands this package has made to fit.
func sure[V any](v V, err error) V {
	if err != nil {
		panic(err)
	}
	return v
}

// A law is an identity, tested on a subject of type S.
type law[S any] struct {
	name, formula string
	test          func(subject S, result *Identity)
}

// evaluate tests each law in turn, until ctx is done.
func evaluate[S any](ctx context.Context, laws []law[S], subject S) []Identity {
	results := make([]Identity, len(laws))
	for i, l := range laws {
		results[i].Vacuous = true
		if ctx.Err() == nil {
			l.test(subject, &results[i])
		}
	}
	return results
}

// A trial is a bundle with random cochains, whose entries are of order 1.
type trial[T bundle.Number] struct {
	calculus[T]
	e   *bundle.Bundle[T]
	dim int
	rng *rand.Rand
	// forms[kind][k] is a k-cochain, and derived[kind][k] its derivative.
	forms, derived [3][]bundle.Cochain[T]
	scales         scales
}

func newTrial[T bundle.Number](e *bundle.Bundle[T], ops calculus[T], rng *rand.Rand) *trial[T] {
	t := &trial[T]{calculus: ops, e: e, dim: e.Complex().Dim(), rng: rng, scales: newScales(e)}
	for kind := range t.forms {
		for k := range t.dim + 1 {
			values := draw.Values[T](rng, e.Complex().Len(k)*bundle.Kind(kind).Width(e.Rank()))
			c := sure(bundle.NewCochain(e, bundle.Kind(kind), k, values))
			t.forms[kind], t.derived[kind] = append(t.forms[kind], c), append(t.derived[kind], t.d(c))
		}
	}
	return t
}

// randomGauge returns a gauge transformation of e with its matrices.
func randomGauge[T bundle.Number](rng *rand.Rand, e *bundle.Bundle[T]) (*operators.Gauge[T], *bundle.Hom[T]) {
	vertices, r := e.Complex().Len(0), e.Rank()
	g := sure(bundle.NewHom(e, 0, draw.Matrices[T](rng, vertices, r)))
	if gauge, err := operators.NewGauge(g); err == nil {
		return gauge, g
	}
	// Some transport is so near singular that only scaling by powers of 2 keeps it invertible.
	clear(g.Values())
	for v := range vertices {
		linalg.AddIdentity(r, g.At(v), [...]T{-2, -0.5, 0.5, 2}[rng.IntN(4)])
	}
	return sure(operators.NewGauge(g)), g
}
