package results

import (
	"errors"
	"fmt"

	"github.com/dvb/dvb/discretize/bundle"
	"github.com/dvb/dvb/operators"
	"github.com/dvb/dvb/smoothconn"
)

func typeOfCup(args ...Type) (Type, error) {
	a, b := args[0], args[1]
	switch {
	case b.Kind == bundle.ScalarKind:
		return Type{a.Kind, a.Degree + b.Degree}, nil
	case a.Kind == bundle.VectorKind:
		return Type{}, fmt.Errorf("there is no cup product of a %v with a %v: only a scalar can follow a vector", a, b)
	}
	return Type{b.Kind, a.Degree + b.Degree}, nil
}

func admitCup(s Scheme, e *Expr) error {
	switch {
	case s == Coarse:
		return errors.New("the coarse scheme has no cup product, since curvature obstructs its Leibniz rule; " +
			"use the fine or alternated scheme")
	case e.a.Kind == bundle.HomKind || e.Kind == bundle.HomKind:
		return errAlternatedHom
	}
	return nil
}

func discreteCup[T bundle.Number](s *Setting[T], args ...bundle.Cochain[T]) (bundle.Cochain[T], error) {
	if s.Scheme == Alternated {
		return operators.Wedge(args[0], args[1])
	}
	return operators.Cup(args[0], args[1])
}

func smoothCup(c *smoothconn.Connection, args ...*smoothconn.Form) (*smoothconn.Form, error) {
	return c.Wedge(args[0], args[1])
}

func bulkOfCup(_ float64, args ...float64) float64 { return args[0] * args[1] }
