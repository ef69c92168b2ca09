package symbolic

import (
	"maps"
	"math"
	"slices"

	"github.com/dvb/dvb/internal/expr/lanes"
)

// A Function is a real function of one variable.
type Function struct {
	batch func(out, in []lanes.Lane)
	// slope returns f′(a), given a and f(a).
	slope func(a, f *Node) *Node
}

var functions map[string]*Function

func init() {
	one, flat := Const(1), func(_, _ *Node) *Node { return nil }
	inverseRoot := func(a *Node) *Node { return Div(one, Call("sqrt", a)) }
	gaussian := func(a *Node) *Node { return Call("exp", Neg(Mul(a, a))) }
	functions = map[string]*Function{
		"sin":   {lanes.Sin, func(a, _ *Node) *Node { return Call("cos", a) }},
		"cos":   {lanes.Cos, func(a, _ *Node) *Node { return Neg(Call("sin", a)) }},
		"tan":   {each(math.Tan), func(_, f *Node) *Node { return Add(one, Mul(f, f)) }},
		"asin":  {each(math.Asin), func(a, _ *Node) *Node { return inverseRoot(Sub(one, Mul(a, a))) }},
		"acos":  {each(math.Acos), func(a, _ *Node) *Node { return Neg(inverseRoot(Sub(one, Mul(a, a)))) }},
		"atan":  {each(math.Atan), func(a, _ *Node) *Node { return Div(one, Add(one, Mul(a, a))) }},
		"sinh":  {each(math.Sinh), func(a, _ *Node) *Node { return Call("cosh", a) }},
		"cosh":  {each(math.Cosh), func(a, _ *Node) *Node { return Call("sinh", a) }},
		"tanh":  {each(math.Tanh), func(_, f *Node) *Node { return Sub(one, Mul(f, f)) }},
		"asinh": {each(math.Asinh), func(a, _ *Node) *Node { return inverseRoot(Add(Mul(a, a), one)) }},
		"acosh": {each(math.Acosh), func(a, _ *Node) *Node { return inverseRoot(Sub(Mul(a, a), one)) }},
		"atanh": {each(math.Atanh), func(a, _ *Node) *Node { return Div(one, Sub(one, Mul(a, a))) }},
		"exp":   {lanes.Exp, func(_, f *Node) *Node { return f }},
		"log":   {each(math.Log), func(a, _ *Node) *Node { return Div(one, a) }},
		"sqrt":  {sqrt, func(_, f *Node) *Node { return Div(Const(0.5), f) }},
		"cbrt":  {each(math.Cbrt), func(_, f *Node) *Node { return Div(Const(1.0/3), Mul(f, f)) }},
		"erf":   {each(math.Erf), func(a, _ *Node) *Node { return Mul(Const(2/math.SqrtPi), gaussian(a)) }},
		"abs":   {abs, func(a, _ *Node) *Node { return Call("sign", a) }},
		"sign":  {each(sign), flat},
		"floor": {each(math.Floor), flat},
		"ceil":  {each(math.Ceil), flat},
	}
}

// Functions lists the names that [Call] takes.
func Functions() []string { return slices.Sorted(maps.Keys(functions)) }

// Call returns the named function of a.
func Call(name string, a *Node) *Node { return build(opCall, functions[name], a) }

func each(f func(float64) float64) func(out, in []lanes.Lane) {
	return func(out, in []lanes.Lane) { lanes.Map(out, in, f) }
}

func abs(out, in []lanes.Lane)  { lanes.Apply(lanes.Abs, out, in, in, in) }
func sqrt(out, in []lanes.Lane) { lanes.Apply(lanes.Sqrt, out, in, in, in) }

func sign(x float64) float64 {
	if x == 0 || math.IsNaN(x) {
		return x
	}
	return math.Copysign(1, x)
}
