package results

import (
	"context"
	"maps"
	"slices"

	"github.com/dvb/dvb/discretize"
	"github.com/dvb/dvb/discretize/bundle"
	"github.com/dvb/dvb/smoothconn"
)

// operatorTable has every operator that a result may apply to cochains.
var operatorTable = map[string]*Operator{
	"d": {
		arity: 1, typeOf: typeOfD, admit: admitD,
		real: discreteD[float64], complex: discreteD[complex128], Smooth: smoothD, Bulk: bulkOfD,
	},
	"cup": {
		arity: 2, typeOf: typeOfCup, admit: admitCup,
		real: discreteCup[float64], complex: discreteCup[complex128], Smooth: smoothCup, Bulk: bulkOfCup,
	},
	"trace":    traceOperator,
	"delta":    deltaOperator,
	"exact":    exactOperator,
	"coexact":  coexactOperator,
	"harmonic": harmonicOperator,
}

// An Operator is a row of the table.
type Operator struct {
	arity int
	// typeOf gives the kind and degree of the value, or tells why there is none.
	typeOf func(args ...Type) (Type, error)
	// admit tells why an application has no meaning in a scheme other than the fine one.
	admit func(s Scheme, e *Expr) error
	// real and complex are the discrete meaning.
	real    func(s *Setting[float64], args ...bundle.Cochain[float64]) (bundle.Cochain[float64], error)
	complex func(s *Setting[complex128], args ...bundle.Cochain[complex128]) (bundle.Cochain[complex128], error)

	// Smooth is the meaning on smooth forms. It is nil if that cannot be derived by formulas.
	Smooth func(c *smoothconn.Connection, args ...*smoothconn.Form) (*smoothconn.Form, error)
	// Bulk gives the typical size of the terms that the value sums, from that of a transport and of
	// the arguments. A study needs it wherever there is a smooth meaning.
	Bulk func(transport float64, args ...float64) float64
}

func operatorNames() []string {
	return append(slices.Sorted(maps.Keys(operatorTable)), slices.Sorted(maps.Keys(formMakers))...)
}

// A Setting is what the discrete meaning of an operator may use besides its arguments.
type Setting[T bundle.Number] struct {
	Context       context.Context
	Scheme        Scheme
	Triangulation *discretize.Triangulation
	Bundle        *bundle.Bundle[T]
	// Tolerance returns the relative error that the transports may have.
	Tolerance func() float64
	// Riemannian returns the metric of the case.
	Riemannian func() (Riemannian, error)
	// Coarse returns the coarse bundle that goes with e.
	Coarse func(e *bundle.Bundle[T]) (*bundle.Coarse[T], error)
	Tell   func(notes ...string)

	// kept holds, by name, what operators have built and will use again.
	kept map[string]any
}

// Apply returns the discrete meaning of an operator.
func (s *Setting[T]) Apply(op *Operator, args ...bundle.Cochain[T]) (bundle.Cochain[T], error) {
	if err := s.Context.Err(); err != nil {
		return nil, err
	}
	type meaning = func(*Setting[T], ...bundle.Cochain[T]) (bundle.Cochain[T], error)
	apply, ok := any(op.real).(meaning)
	if !ok {
		apply = any(op.complex).(meaning)
	}
	return apply(s, args...)
}

// once returns what build made under this name in the setting, and calls it only if there is nothing yet.
func once[T bundle.Number, V any](s *Setting[T], name string, build func() (V, error)) (V, error) {
	if value, ok := s.kept[name]; ok {
		return value.(V), nil
	}
	value, err := build()
	if err != nil {
		return value, err
	}
	if s.kept == nil {
		s.kept = map[string]any{}
	}
	s.kept[name] = value
	return value, nil
}
