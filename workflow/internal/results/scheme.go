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
	errCoarseHom = errors.New("in the coarse scheme a Hom cochain lives on cubes, not on the simplices of the mesh; " +
		"use the fine scheme")
	errAlternatedHom = errors.New("the alternated scheme is defined for vector and scalar cochains, " +
		"not for Hom cochains; use the fine scheme")
)

// Admits tells why an expression has no meaning in the scheme, or returns nil.
func (s Scheme) Admits(e *Expr) error {
	if s == Fine {
		return nil
	}
	for part := range e.parts() {
		if part.op == opApply {
			if err := operatorTable[part.name].admit(s, part); err != nil {
				return err
			}
		}
		if s == Coarse && part.Kind == bundle.HomKind {
			return errCoarseHom
		}
	}
	return nil
}
