package results

import (
	"github.com/dvb/dvb/discretize/bundle"
	"github.com/dvb/dvb/operators"
	"github.com/dvb/dvb/operators/coarse"
	"github.com/dvb/dvb/smoothconn"
)

func typeOfD(args ...Type) (Type, error) { return Type{args[0].Kind, args[0].Degree + 1}, nil }

func admitD(s Scheme, e *Expr) error {
	if s == Alternated && e.Kind == bundle.HomKind {
		return errAlternatedHom
	}
	return nil
}

func discreteD[T bundle.Number](s *Setting[T], args ...bundle.Cochain[T]) (bundle.Cochain[T], error) {
	c := args[0]
	switch {
	case s.Scheme == Alternated:
		return operators.AlternatedD(c)
	case s.Scheme == Coarse && c.Kind() == bundle.VectorKind:
		return coarseD(s, c)
	}
	return operators.D[T](c), nil
}

// coarseD differentiates a coarse cochain, whose values are written in the fibres of the simplices' origins.
func coarseD[T bundle.Number](s *Setting[T], c bundle.Cochain[T]) (bundle.Cochain[T], error) {
	e, err := once(s, "coarse bundle", func() (*bundle.Coarse[T], error) { return s.Coarse(c.Bundle()) })
	if err != nil {
		return nil, err
	}
	alpha, err := bundle.NewCoarseVector(e, c.Degree(), c.Values())
	if err != nil {
		return nil, err
	}
	return bundle.NewVector(c.Bundle(), c.Degree()+1, coarse.D(alpha).Values())
}

func smoothD(c *smoothconn.Connection, args ...*smoothconn.Form) (*smoothconn.Form, error) {
	return c.D(args[0])
}

func bulkOfD(transport float64, args ...float64) float64 { return (1 + transport) * args[0] }
