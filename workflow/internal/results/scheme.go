package results

import (
	"errors"

	"github.com/dvb/dvb/discretize/bundle"
)

// A Scheme is one way to discretize the calculus.
type Scheme string

// The schemes.
const (
	Fine       Scheme = "fine"
	Alternated Scheme = "alternated"
	Coarse     Scheme = "coarse"
)

// Schemes lists the schemes.
var Schemes = []Scheme{Fine, Alternated, Coarse}

var (
	errCoarseCup = errors.New("the coarse scheme has no cup product, since curvature obstructs its Leibniz rule; use the fine or alternated scheme")
	errCoarseHom = errors.New("in the coarse scheme a Hom cochain lives on cubes, not on the simplices of the mesh; use the fine scheme")
	errAlternate = errors.New("the alternated scheme is defined for vector and scalar cochains, not for Hom cochains; use the fine scheme")
)

// Admits tells why an expression has no meaning in the scheme, or returns nil.
func (s Scheme) Admits(e *Expr) error {
	seen := map[*Expr]bool{nil: true}
	for stack := []*Expr{e}; len(stack) > 0; {
		if e, stack = stack[len(stack)-1], stack[:len(stack)-1]; seen[e] {
			continue
		}
		seen[e], stack = true, append(stack, e.a, e.b)
		switch {
		case s == Coarse && e.op == opCup:
			return errCoarseCup
		case s == Coarse && e.Kind == bundle.HomKind:
			return errCoarseHom
		case s == Alternated && (e.op == opD || e.op == opCup) && (e.a.Kind == bundle.HomKind || e.Kind == bundle.HomKind):
			return errAlternate
		}
	}
	return nil
}
