package symbolic

import "math"

// A Complex expression is a pair of real ones, so that one real machine serves both fields.
type Complex struct{ Re, Im *Node }

// Add returns z + w.
func (z Complex) Add(w Complex) Complex { return Complex{Add(z.Re, w.Re), Add(z.Im, w.Im)} }

// Sub returns z − w.
func (z Complex) Sub(w Complex) Complex { return z.Add(w.Scale(-1)) }

// Scale returns s·z.
func (z Complex) Scale(s complex128) Complex { return Number(s).Mul(z) }

// Number returns a constant.
func Number(c complex128) Complex { return Complex{Const(real(c)), Const(imag(c))} }

// Mul returns z·w.
func (z Complex) Mul(w Complex) Complex {
	return Complex{Sub(Mul(z.Re, w.Re), Mul(z.Im, w.Im)), Add(Mul(z.Re, w.Im), Mul(z.Im, w.Re))}
}

// Div returns z/w.
func (z Complex) Div(w Complex) Complex {
	if w.Im != nil {
		z, w = z.Mul(w.Conj()), Complex{Re: w.squaredModulus()}
	}
	if z.Im == nil {
		return Complex{Re: Div(z.Re, w.Re)}
	}
	return Complex{Div(z.Re, w.Re), Div(z.Im, w.Re)}
}

// Conj returns the conjugate.
func (z Complex) Conj() Complex { return Complex{z.Re, Neg(z.Im)} }

// Map applies a real-linear operator, such as a derivative, to both parts.
func (z Complex) Map(f func(*Node) *Node) Complex { return Complex{f(z.Re), f(z.Im)} }

func (z Complex) squaredModulus() *Node { return Add(Mul(z.Re, z.Re), Mul(z.Im, z.Im)) }

// Pow returns the principal value of z^w. A real power of a real base stays real.
func (z Complex) Pow(w Complex) Complex {
	p, constant := w.Re.Constant()
	switch {
	case z.Im == nil && w.Im == nil:
		return Complex{Re: Pow(z.Re, w.Re)}
	case w.Im != nil:
		return w.Mul(z.log()).exp()
	case !constant || p != math.Trunc(p) || math.Abs(p) > 64:
		return polar(Pow(z.squaredModulus(), Mul(Const(0.5), w.Re)), Mul(w.Re, Atan2(z.Im, z.Re)))
	case p < 0:
		return Number(1).Div(z.Pow(w.Scale(-1)))
	case p == 0:
		return Number(1)
	}
	return z.Mul(z.Pow(Number(complex(p-1, 0))))
}

func polar(modulus, angle *Node) Complex {
	return Complex{Mul(modulus, Call("cos", angle)), Mul(modulus, Call("sin", angle))}
}

func (z Complex) exp() Complex  { return polar(Call("exp", z.Re), z.Im) }
func (z Complex) sqrt() Complex { return z.Pow(Number(0.5)) }

func (z Complex) log() Complex {
	return Complex{Mul(Const(0.5), Call("log", z.squaredModulus())), Atan2(z.Im, z.Re)}
}

func (z Complex) sin() Complex {
	return Complex{Mul(Call("sin", z.Re), Call("cosh", z.Im)), Mul(Call("cos", z.Re), Call("sinh", z.Im))}
}

func (z Complex) cos() Complex {
	return Complex{Mul(Call("cos", z.Re), Call("cosh", z.Im)), Neg(Mul(Call("sin", z.Re), Call("sinh", z.Im)))}
}

func (z Complex) asin() Complex {
	return z.Scale(1i).Add(Number(1).Sub(z.Mul(z)).sqrt()).log().Scale(-1i)
}

func (z Complex) atanh() Complex {
	return Number(1).Add(z).log().Sub(Number(1).Sub(z).log()).Scale(0.5)
}

// Call returns the principal value of one of [Functions]. A real argument gives a real
// value. It reports false if z is complex and the function is defined on the reals only.
func (z Complex) Call(name string) (Complex, bool) {
	if z.Im == nil {
		return Complex{Re: Call(name, z.Re)}, true
	}
	iz, one := z.Scale(1i), Number(1)
	switch name {
	case "exp":
		return z.exp(), true
	case "log":
		return z.log(), true
	case "sqrt":
		return z.sqrt(), true
	case "abs":
		return Complex{Re: Call("sqrt", z.squaredModulus())}, true
	case "sin":
		return z.sin(), true
	case "cos":
		return z.cos(), true
	case "tan":
		return z.sin().Div(z.cos()), true
	case "sinh":
		return iz.sin().Scale(-1i), true
	case "cosh":
		return iz.cos(), true
	case "tanh":
		return iz.sin().Div(iz.cos()).Scale(-1i), true
	case "asin":
		return z.asin(), true
	case "acos":
		return Number(math.Pi / 2).Sub(z.asin()), true
	case "atan":
		return iz.atanh().Scale(-1i), true
	case "asinh":
		return iz.asin().Scale(-1i), true
	case "acosh":
		return z.Add(z.Add(one).sqrt().Mul(z.Sub(one).sqrt())).log(), true
	case "atanh":
		return z.atanh(), true
	}
	return Complex{}, false
}

// A Formula is an expression with the text it came from. It has no exported
// field, so that a public type can be defined as a Formula and reveal nothing.
type Formula struct {
	value     Complex
	text      string
	imaginary bool
}

// NewFormula returns a formula. imaginary tells that i appears in it, even if it cancels.
func NewFormula(value Complex, text string, imaginary bool) Formula {
	return Formula{value, text, imaginary}
}

// Value returns the expression.
func (f Formula) Value() Complex { return f.value }

// Text returns the source.
func (f Formula) Text() string { return f.text }

// Imaginary reports whether i appears in the formula.
func (f Formula) Imaginary() bool { return f.imaginary }
