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
		return Type{}, fmt.Errorf("the decomposition is for scalar and vector cochains, not for a %v", args[0])
	}
	return args[0], nil
}

func typeOfDelta(args ...Type) (Type, error) {
	t := args[0]
	if t.Degree == 0 {
		return t, fmt.Errorf("delta lowers the degree, so a %v has none; delta(d(f)) is the Laplacian of f", t)
	}
	return Type{t.Kind, t.Degree - 1}, nil
}

func admitWhitney(Scheme, *Expr) error {
	return errors.New("delta, exact, coexact and harmonic belong to the fine scheme")
}

// A measured is the metric for one kind of cochain. It takes each as a vector cochain of a unitary bundle: the
// trivial line, the bundle in orthonormal frames, or the endomorphisms of that.
type measured[T bundle.Number] struct {
	*hodge.Metric[T]
	kind   bundle.Kind
	frames *Frames[T]
	bundle *bundle.Bundle[T]
}

func newMeasured[T bundle.Number](s *Setting[T], kind bundle.Kind) (*measured[T], error) {
	t, e := s.Triangulation, s.Bundle
	g, err := s.Riemannian()
	if err != nil {
		return nil, err
	}
	if kind == bundle.ScalarKind {
		e, g.Vertices = bundle.Trivial[T](t.Complex, 1), nil
	}
	m := &measured[T]{kind: kind}
	if m.frames, err = NewFrames(t, e, g); err != nil {
		return nil, err
	}
	if lengths, note := t.MendedLengths(); lengths != nil {
		s.Tell(note)
	}
	m.bundle = m.frames.Unitary
	if m.Metric, err = NewMetric(s.Context, t, m.bundle, g, s.Tolerance()); err != nil || kind != bundle.HomKind {
		return m, err
	}
	if m.bundle, err = endomorphisms(m.bundle); err != nil {
		return nil, err
	}
	// The transports of End E have the error of U twice.
	m.Metric, err = NewMetric(s.Context, t, m.bundle, g, 2*s.Tolerance())
	return m, err
}

// withMetric returns the metric for c, and c as its vector cochain.
func withMetric[T bundle.Number](s *Setting[T], c bundle.Cochain[T]) (*measured[T], *bundle.Vector[T], error) {
	m, err := once(s, "metric of kind "+c.Kind().String(), func() (*measured[T], error) {
		return newMeasured(s, c.Kind())
	})
	if err != nil {
		return nil, nil, err
	}
	if c, err = m.frames.Into(c); err != nil {
		return nil, nil, err
	}
	values := c.Values()
	if m.kind == bundle.HomKind {
		values = timesTransport(m.frames.Unitary, c.Degree(), values, -1)
	}
	alpha, err := bundle.NewVector(m.bundle, c.Degree(), values)
	return m, alpha, err
}

// back undoes what withMetric did.
func (m *measured[T]) back(alpha *bundle.Vector[T]) (bundle.Cochain[T], error) {
	values := alpha.Values()
	if m.kind == bundle.HomKind {
		values = timesTransport(m.frames.Unitary, alpha.Degree(), values, 1)
	}
	c, err := bundle.NewCochain(m.frames.Unitary, m.kind, alpha.Degree(), values)
	if err != nil {
		return nil, err
	}
	return m.frames.Back(c)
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
	return m.back(value)
}

func discretePart[T bundle.Number](f hodge.Family) func(*Setting[T], ...bundle.Cochain[T]) (bundle.Cochain[T], error) {
	return func(s *Setting[T], args ...bundle.Cochain[T]) (bundle.Cochain[T], error) {
		parts, err := decompose(s, args[0])
		if err != nil {
			return nil, err
		}
		return parts[f], nil
	}
}

// decompose finds all three parts of a cochain, once.
func decompose[T bundle.Number](s *Setting[T], c bundle.Cochain[T]) (map[hodge.Family]bundle.Cochain[T], error) {
	type parts = map[hodge.Family]bundle.Cochain[T]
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
	found := parts{}
	for family, part := range map[hodge.Family]*bundle.Vector[T]{
		hodge.Exact: d.Exact, hodge.Coexact: d.Coexact, hodge.Harmonic: d.Harmonic,
	} {
		if found[family], err = m.back(part); err != nil {
			return nil, err
		}
	}
	known[c] = found
	return found, nil
}
