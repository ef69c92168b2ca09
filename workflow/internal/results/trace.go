package results

import (
	"fmt"

	"github.com/dvb/dvb/discretize/bundle"
	"github.com/dvb/dvb/internal/linalg"
)

// traceOperator gives tr(B U_k0), which no gauge changes.
var traceOperator = &Operator{
	arity: 1, typeOf: typeOfTrace, admit: func(Scheme, *Expr) error { return nil },
	real: discreteTrace[float64], complex: discreteTrace[complex128],
}

func typeOfTrace(args ...Type) (Type, error) {
	if args[0].Kind != bundle.HomKind {
		return Type{}, fmt.Errorf("only a Hom cochain has a trace, and not a %v", args[0])
	}
	return Type{bundle.ScalarKind, args[0].Degree}, nil
}

func discreteTrace[T bundle.Number](_ *Setting[T], args ...bundle.Cochain[T]) (bundle.Cochain[T], error) {
	b := args[0]
	r, matrices := b.Bundle().Rank(), timesTransport(b.Bundle(), b.Degree(), b.Values(), -1)
	traces := make([]T, len(matrices)/(r*r))
	for i := range traces {
		traces[i] = linalg.Trace(r, matrices[i*r*r:])
	}
	return bundle.NewScalar(b.Complex(), b.Degree(), traces)
}
