// Package results parses, checks and evaluates the expressions that combine cochains.
// One expression serves every scheme, and the smooth calculus too.
package results

import (
	"fmt"
	"iter"

	"github.com/dvb/dvb/discretize/bundle"
)

// The cochains that every bundle has.
const (
	F    = "F"
	A    = "A"
	LogF = "logF"
)

// A Type is what is known of a cochain before it is computed.
type Type struct {
	Kind   bundle.Kind
	Degree int
}

func (t Type) String() string { return fmt.Sprintf("%v %d-cochain", t.Kind, t.Degree) }

var builtIn = map[string]Type{F: {bundle.HomKind, 2}, A: {bundle.HomKind, 1}, LogF: {bundle.HomKind, 2}}

// IsBuiltIn reports whether name is F, A or logF.
func IsBuiltIn(name string) bool {
	_, ok := builtIn[name]
	return ok
}

type op int

const (
	opNamed op = iota
	opApply
	opScale // factor·a
	opSum   // a + factor·b
)

// An Expr is a checked expression. Within a plan, equal expressions are one pointer.
type Expr struct {
	Type
	op     op
	name   string // of a cochain, or of an operator
	a, b   *Expr
	factor complex128
}

// IsDD reports whether e is F⌣α for a vector cochain α, and so equals ddα.
func (e *Expr) IsDD() bool {
	return e.op == opApply && e.name == "cup" && e.a.name == F && e.b.Kind == bundle.VectorKind
}

// parts yields e and each expression within it, once.
func (e *Expr) parts() iter.Seq[*Expr] {
	return func(yield func(*Expr) bool) {
		seen := map[*Expr]bool{nil: true}
		for stack := []*Expr{e}; len(stack) > 0; {
			part := stack[len(stack)-1]
			stack = stack[:len(stack)-1]
			if seen[part] {
				continue
			}
			if !yield(part) {
				return
			}
			seen[part] = true
			stack = append(stack, part.a, part.b)
		}
	}
}

// An Algebra gives the operations a meaning on values of type V.
type Algebra[V any] interface {
	// Named returns a given cochain, or F, A or logF.
	Named(name string) (V, error)
	Apply(op *Operator, args ...V) (V, error)
	Scale(s complex128, a V) (V, error)
	AddScaled(a V, s complex128, b V) (V, error)
}

// Evaluator returns a function that evaluates expressions in an algebra, each subexpression once.
func Evaluator[V any](algebra Algebra[V]) func(*Expr) (V, error) {
	var none V
	done := map[*Expr]V{nil: none}
	var eval func(*Expr) (V, error)
	eval = func(e *Expr) (value V, err error) {
		if value, ok := done[e]; ok {
			return value, nil
		}
		var a, b V
		if a, err = eval(e.a); err == nil {
			b, err = eval(e.b)
		}
		switch {
		case err != nil:
		case e.op == opNamed:
			value, err = algebra.Named(e.name)
		case e.op == opApply:
			op := operatorTable[e.name]
			value, err = algebra.Apply(op, []V{a, b}[:op.arity]...)
		case e.op == opScale:
			value, err = algebra.Scale(e.factor, a)
		default:
			value, err = algebra.AddScaled(a, e.factor, b)
		}
		if err == nil {
			done[e] = value
		}
		return value, err
	}
	return eval
}
