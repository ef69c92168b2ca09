package formula

import (
	"fmt"
	"maps"
	"math"
	"slices"
	"unicode"

	s "github.com/dvb/dvb/internal/expr/symbolic"
	"github.com/dvb/dvb/internal/spell"
)

var aliases = map[string]string{
	"ln": "log", "arcsin": "asin", "arccos": "acos", "arctan": "atan", "arctan2": "atan2",
	"arcsinh": "asinh", "arccosh": "acosh", "arctanh": "atanh",
	"real": "re", "imag": "im", "pow": "^", "**": "^", "and": "&&", "or": "||",
}

// An operation is an operator, or a function that the symbolic package lacks.
type operation struct {
	arity int
	// reals is the number of leading arguments that must be real.
	reals int
	apply func(a []value) value
}

func ofComplex(f func(a, b value) value) operation {
	return operation{2, 0, func(a []value) value { return f(a[0], a[1]) }}
}

func ofReal(f func(a, b *s.Node) *s.Node) operation {
	return operation{2, 2, func(a []value) value { return value{Re: f(a[0].Re, a[1].Re)} }}
}

func unary(f func(z value) value) operation {
	return operation{1, 0, func(a []value) value { return f(a[0]) }}
}

func logarithm(base float64) operation {
	return unary(func(z value) value {
		log, _ := z.Call("log")
		return log.Div(value{Re: s.Const(math.Log(base))})
	})
}

var operations = map[string]operation{
	"+": ofComplex(value.Add), "-": ofComplex(value.Sub), "*": ofComplex(value.Mul),
	"/": ofComplex(value.Div), "^": ofComplex(value.Pow),

	"<":  ofReal(s.Less),
	">":  ofReal(func(a, b *s.Node) *s.Node { return s.Less(b, a) }),
	"<=": ofReal(func(a, b *s.Node) *s.Node { return s.Sub(s.Const(1), s.Less(b, a)) }),
	">=": ofReal(func(a, b *s.Node) *s.Node { return s.Sub(s.Const(1), s.Less(a, b)) }),
	"==": ofReal(func(a, b *s.Node) *s.Node { return s.Select(s.Sub(a, b), nil, s.Const(1)) }),
	"!=": ofReal(func(a, b *s.Node) *s.Node { return s.Select(s.Sub(a, b), s.Const(1), nil) }),
	"&&": ofReal(func(a, b *s.Node) *s.Node { return s.Select(a, b, nil) }),
	"||": ofReal(func(a, b *s.Node) *s.Node { return s.Select(a, a, b) }),
	"?:": {3, 1, func(a []value) value { return choose(a[0], a[1], a[2]) }},

	"atan2": ofReal(s.Atan2),
	"hypot": ofReal(func(a, b *s.Node) *s.Node { return s.Call("sqrt", s.Add(s.Mul(a, a), s.Mul(b, b))) }),
	"min":   ofReal(func(a, b *s.Node) *s.Node { return s.Select(s.Less(a, b), a, b) }),
	"max":   ofReal(func(a, b *s.Node) *s.Node { return s.Select(s.Less(a, b), b, a) }),
	"log2":  logarithm(2),
	"log10": logarithm(10),
	"conj":  unary(value.Conj),
	"re":    unary(func(z value) value { return value{Re: z.Re} }),
	"im":    unary(func(z value) value { return value{Re: z.Im} }),
	"arg":   unary(func(z value) value { return value{Re: s.Atan2(z.Im, z.Re)} }),
}

// call applies an operator or a function.
func call(name string, args ...value) (value, error) {
	known := name
	if alias, ok := aliases[name]; ok {
		known = alias
	}
	o, isOperation := operations[known]
	if !isOperation {
		o.arity = 1
		if !slices.Contains(s.Functions(), known) {
			return value{}, unknownFunction(name)
		}
	}
	if len(args) != o.arity {
		return value{}, wrongCount(name, o.arity, len(args))
	}
	if !isOperation {
		if result, ok := args[0].Call(known); ok {
			return result, nil
		}
	} else if !slices.ContainsFunc(args[:o.reals], func(z value) bool { return z.Im != nil }) {
		return o.apply(args), nil
	}
	return value{}, fmt.Errorf("%s needs real arguments", name)
}

func wrongCount(name string, arity, given int) error {
	counts := [...]string{1: "one argument", "two arguments", "three arguments"}
	return fmt.Errorf("%s takes %s, not %d", name, counts[arity], given)
}

func unknownFunction(name string) error {
	isOperator := func(name string) bool { return !unicode.IsLetter([]rune(name)[0]) }
	if isOperator(name) {
		return fmt.Errorf("formulas have no operator %q", name)
	}
	names := slices.AppendSeq(slices.AppendSeq(s.Functions(), maps.Keys(operations)), maps.Keys(arrayFunctions))
	names = append(slices.AppendSeq(names, maps.Keys(derivatives)), meshFunctions...)
	return spell.Unknown("function", name, slices.DeleteFunc(names, isOperator))
}
