package symbolic

// partial returns the derivative of an operation by its argument i.
func (n *Node) partial(i int) *Node {
	a, b, one := n.args[0], n.args[1], Const(1)
	switch n.op {
	case opNeg:
		return Const(-1)
	case opAdd:
		return one
	case opSub:
		return signed(i == 1, one)
	case opMul:
		return n.args[1-i]
	case opDiv:
		return Div([]*Node{one, Neg(n)}[i], b)
	case opPow:
		if i == 0 {
			return Mul(b, Pow(a, Sub(b, one)))
		}
		return Mul(n, Call("log", a))
	case opAtan2:
		return Div([]*Node{b, Neg(a)}[i], Add(Mul(a, a), Mul(b, b)))
	case opCall:
		return n.fn.slope(a, n)
	}
	return nil
}

// Derivative returns the operator ∂/∂v, with every other variable held constant. Its results
// share their subexpressions. A piecewise expression is differentiated piece by piece.
func Derivative(v Variable) func(*Node) *Node {
	return chainRule(func(w Variable) *Node {
		if w == v {
			return Const(1)
		}
		return nil
	})
}

// Along returns the derivative along an axis of space. Unlike [Derivative], it differentiates fields too.
func Along(axis int) func(*Node) *Node {
	return chainRule(func(v Variable) *Node {
		if v.Field != "" {
			v.By[axis]++
			return Var(v)
		}
		if v.Index == axis {
			return Const(1)
		}
		return nil
	})
}

// chainRule extends a derivative from the variables to all expressions.
func chainRule(ofVariable func(Variable) *Node) func(*Node) *Node {
	return memo(func(n *Node, d func(*Node) *Node) (sum *Node) {
		switch n.op {
		case opVariable:
			return ofVariable(n.variable)
		case opSelect:
			return Select(n.args[0], d(n.args[1]), d(n.args[2]))
		}
		for i, arg := range n.args {
			inner := d(arg)
			if inner != nil {
				sum = Add(sum, Mul(n.partial(i), inner))
			}
		}
		return sum
	})
}

// Rounding returns the operator that bounds the rounding error of an expression,
// in units of the machine epsilon: e(f) = |f| + Σ |∂f/∂a| e(a) over its arguments a.
// size gives e of a variable. The bound tells a value that cancels to noise from one that is small.
func Rounding(size func(Variable) *Node) func(*Node) *Node {
	return memo(func(n *Node, e func(*Node) *Node) *Node {
		switch n.op {
		case opConst:
			return nil
		case opVariable:
			return size(n.variable)
		case opSelect:
			return Select(n.args[0], e(n.args[1]), e(n.args[2]))
		}
		sum := Call("abs", n)
		for i, arg := range n.args {
			inner := e(arg)
			if inner != nil {
				sum = Add(sum, Mul(Call("abs", n.partial(i)), inner))
			}
		}
		return sum
	})
}
