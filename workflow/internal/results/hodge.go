package results

import (
	"errors"
	"fmt"

	"github.com/dvb/dvb/discretize/bundle"
	"github.com/dvb/dvb/discretize/topology"
	"github.com/dvb/dvb/operators/hodge"
)

// The operators of the Whitney metric. They have no smooth meaning here, since each solves for the whole mesh at once.
var (
	deltaOperator = &Operator{
		arity: 1, typeOf: typeOfDelta, admit: admitWhitney,
		real: discreteDelta[float64], complex: discreteDelta[complex128],
	}
	exactOperator    = partOperator(hodge.Exact)
	coexactOperator  = partOperator(hodge.Coexact)
	harmonicOperator = partOperator(hodge.Harmonic)
)

func partOperator(f hodge.Family) *Operator {
	return &Operator{
		arity: 1, typeOf: typeOfPart, admit: admitWhitney,
		real: discretePart[float64](f), complex: discretePart[complex128](f),
	}
}

func typeOfPart(args ...Type) (Type, error) {
	if args[0].Kind == bundle.HomKind {
		return Type{}, fmt.Errorf("the metric is for scalar and vector cochains, not for a %v", args[0])
	}
	return args[0], nil
}

func typeOfDelta(args ...Type) (Type, error) {
	t, err := typeOfPart(args...)
	if err == nil && t.Degree == 0 {
		return t, fmt.Errorf("delta lowers the degree, so a %v has none; delta(d(f)) is the Laplacian of f", t)
	}
	return Type{t.Kind, t.Degree - 1}, err
}

func admitWhitney(Scheme, *Expr) error {
	return errors.New("delta, exact, coexact and harmonic belong to the fine scheme")
}

// withMetric returns c as a vector cochain, with the metric of its bundle. A scalar one is in the trivial line bundle.
func withMetric[T bundle.Number](s *Setting[T], c bundle.Cochain[T]) (*hodge.Metric[T], *bundle.Vector[T], error) {
	e := s.Bundle
	if c.Kind() == bundle.ScalarKind {
		e, _ = once(s, "line bundle", func() (*bundle.Bundle[T], error) {
			return bundle.Trivial[T](c.Complex(), 1), nil
		})
	}
	m, err := once(s, "metric of kind "+c.Kind().String(), func() (*hodge.Metric[T], error) {
		if lengths, note := s.Triangulation.MendedLengths(); lengths != nil {
			s.Tell(note)
		}
		return hodge.New(s.Context, s.Triangulation, e, s.Tolerance())
	})
	if err != nil {
		return nil, nil, err
	}
	alpha, err := bundle.NewVector(e, c.Degree(), c.Values())
	return m, alpha, err
}

// inKindOf undoes what withMetric did to the kind of c.
func inKindOf[T bundle.Number](c bundle.Cochain[T], value *bundle.Vector[T]) (bundle.Cochain[T], error) {
	if c.Kind() == bundle.ScalarKind {
		return bundle.NewScalar(c.Complex(), value.Degree(), value.Values())
	}
	return value, nil
}

func discreteDelta[T bundle.Number](s *Setting[T], args ...bundle.Cochain[T]) (bundle.Cochain[T], error) {
	m, alpha, err := withMetric(s, args[0])
	if err != nil {
		return nil, err
	}
	value, err := m.Delta(s.Context, alpha)
	if err != nil {
		return nil, err
	}
	_, _ = once(s, "note on delta", func() (bool, error) {
		if topology.Glue(alpha.Complex()).BoundaryFacets() != nil {
			s.Tell("delta counts whatever crosses the boundary as a source there, so it is large near such a boundary")
		}
		return true, nil
	})
	return inKindOf(args[0], value)
}

func discretePart[T bundle.Number](f hodge.Family) func(*Setting[T], ...bundle.Cochain[T]) (bundle.Cochain[T], error) {
	return func(s *Setting[T], args ...bundle.Cochain[T]) (bundle.Cochain[T], error) {
		parts, err := decompose(s, args[0])
		if err != nil {
			return nil, err
		}
		return inKindOf(args[0], parts[f])
	}
}

// decompose finds all three parts of a cochain, once.
func decompose[T bundle.Number](s *Setting[T], c bundle.Cochain[T]) (map[hodge.Family]*bundle.Vector[T], error) {
	type parts = map[hodge.Family]*bundle.Vector[T]
	known, _ := once(s, "decompositions", func() (map[bundle.Cochain[T]]parts, error) {
		return map[bundle.Cochain[T]]parts{}, nil
	})
	if known[c] != nil {
		return known[c], nil
	}
	m, alpha, err := withMetric(s, c)
	if err != nil {
		return nil, err
	}
	d, err := m.Decompose(s.Context, alpha)
	if err != nil {
		return nil, err
	}
	known[c] = parts{hodge.Exact: d.Exact, hodge.Coexact: d.Coexact, hodge.Harmonic: d.Harmonic}
	return known[c], nil
}
