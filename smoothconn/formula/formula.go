// Package formula parses the formulas that describe smooth connections and forms.
//
// A formula knows x, y, z, pi, i, the operators + - * / ^ **, comparisons with
// "c ? a : b", and the elementary functions. 1/2 is 0.5 and -x^2 is −(x²).
// A function of a real argument is real, so sqrt(-1) is not a number.
//
// A value may be a vector, as [a, b, c] is, or a matrix, as a list of rows. Those have grad, div, curl, dot, inner,
// cross, norm, transpose, trace, det, inverse, sym, dev, mises, principal and principal_axes.
// [Scope.ParseArray] reads a formula whose value is one.
package formula

import (
	"cmp"
	"math"
	"strconv"

	"github.com/dvb/dvb/internal/expr/symbolic"
)

// An Expr is a parsed formula. The zero Expr is 0.
type Expr symbolic.Formula

// Parse reads a formula that uses no definitions or fields.
func Parse(text string) (Expr, error) { return new(Scope).Parse(text) }

// MustParse reads formulas that are fixed in a program's source. It panics on an error.
func MustParse(texts ...string) []Expr {
	list := make([]Expr, len(texts))
	for i, text := range texts {
		var err error
		if list[i], err = Parse(text); err != nil {
			panic(err)
		}
	}
	return list
}

// String returns the text of the formula.
func (e Expr) String() string {
	return cmp.Or(symbolic.Formula(e).Text(), "0")
}

// IsComplex reports whether i appears in the formula or in a definition that it uses.
func (e Expr) IsComplex() bool { return symbolic.Formula(e).Imaginary() }

// Constant returns the value of a formula that depends on neither position nor fields.
func (e Expr) Constant() (value complex128, ok bool) {
	z := symbolic.Formula(e).Value()
	re, okRe := z.Re.Constant()
	im, okIm := z.Im.Constant()
	return complex(re, im), okRe && okIm
}

// Eval returns the value at one point, where fields are NaN. It compiles the
// formula on each call; discretization compiles once and runs over batches.
func (e Expr) Eval(x, y, z float64) complex128 {
	value := symbolic.Formula(e).Value()
	parts := symbolic.Eval(func(v symbolic.Variable) float64 {
		if v.Field != "" {
			return math.NaN()
		}
		return [3]float64{x, y, z}[v.Index]
	}, value.Re, value.Im)
	return complex(parts[0], parts[1])
}

// Diff returns the derivative along axis 0, 1 or 2, with fields held constant.
func (e Expr) Diff(axis int) Expr {
	value := symbolic.Formula(e).Value().Map(symbolic.Derivative(symbolic.Variable{Index: axis}))
	return Expr(symbolic.NewFormula(value, "∂"+strconv.Itoa(axis)+"("+e.String()+")", e.IsComplex()))
}
