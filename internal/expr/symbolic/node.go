// Package symbolic builds, differentiates and compiles real expressions.
// An expression is a graph of immutable nodes, simplified as it is built.
package symbolic

import (
	"math"

	"github.com/dvb/dvb/internal/expr/lanes"
)

// A Node is a real expression. Nil is zero.
type Node struct {
	op       op
	args     [3]*Node
	value    float64
	variable Variable
	fn       *Function
}

type op uint8

const (
	opConst op = iota
	opVariable
	opNeg
	opAdd
	opSub
	opMul
	opDiv
	opPow
	opAtan2
	opLess   // 1 if a < b, else 0
	opSelect // b if a ≠ 0, else c
	opCall
	opMulAdd // a·b + c, made only by the compiler
)

var arity = [...]int{
	opNeg: 1, opAdd: 2, opSub: 2, opMul: 2, opDiv: 2, opPow: 2, opAtan2: 2,
	opLess: 2, opSelect: 3, opCall: 1, opMulAdd: 3,
}

// A Variable is a component of a mesh field or, with no Field, a numbered input.
// Inputs 0, 1 and 2 are x, y and z.
type Variable struct {
	Field string
	Index int
	// By counts how often a field is differentiated by x, y and z.
	By [3]uint8
	// Terms asks not for the value, but for the size of the terms that it is summed from, which bounds its rounding.
	Terms bool
	// Maker, if not nil, is a pointer that makes the field, which the mesh then lacks. Field is its text.
	Maker any
}

// Order returns the number of derivatives that v takes of its field.
func (v Variable) Order() int { return int(v.By[0]) + int(v.By[1]) + int(v.By[2]) }

// These stand in Variable.Field for what a cell's geometry gives. No file can give a field such a name.
const (
	// Normal is the unit normal of a facet.
	Normal = "\x00normal"
	// Element is the unit product of a cell's tangents, in its orientation: 1, a vector, a normal or ±1.
	Element = "\x00element"
)

// IsGeometric reports whether v is [Normal] or [Element].
func (v Variable) IsGeometric() bool { return v.Field == Normal || v.Field == Element }

// Const returns a constant.
func Const(value float64) *Node {
	if value == 0 {
		return nil
	}
	return &Node{op: opConst, value: value}
}

// Var returns a variable.
func Var(v Variable) *Node { return &Node{op: opVariable, variable: v} }

// Input returns the numbered input i.
func Input(i int) *Node { return Var(Variable{Index: i}) }

// Constant returns the value of n if it is a constant.
func (n *Node) Constant() (float64, bool) {
	if n == nil {
		return 0, true
	}
	return n.value, n.op == opConst
}

func (n *Node) is(value float64) bool {
	v, ok := n.Constant()
	return ok && v == value
}

// negated returns m if n is −m. Signs move outward, so that a and −a share their work.
func (n *Node) negated() (*Node, bool) {
	switch {
	case n != nil && n.op == opNeg:
		return n.args[0], true
	case n != nil && n.op == opConst && n.value < 0:
		return Const(-n.value), true
	}
	return n, false
}

// build makes a node, or its value if every argument is constant.
func build(o op, fn *Function, args ...*Node) *Node {
	n := &Node{op: o, fn: fn}
	copy(n.args[:], args)
	for _, arg := range args {
		if _, ok := arg.Constant(); !ok {
			return n
		}
	}
	values := make([]lanes.Lane, 3)
	for i, arg := range args {
		values[i][0], _ = arg.Constant()
	}
	execute(o, fn, values[:1], values, values[1:], values[2:])
	return Const(values[0][0])
}

// Neg returns −a.
func Neg(a *Node) *Node {
	if m, ok := a.negated(); ok {
		return m
	}
	return build(opNeg, nil, a)
}

func signed(negative bool, a *Node) *Node {
	if negative {
		return Neg(a)
	}
	return a
}

// Add returns a + b.
func Add(a, b *Node) *Node {
	p, negP := a.negated()
	q, negQ := b.negated()
	switch {
	case a == nil:
		return b
	case b == nil:
		return a
	case negP == negQ:
		return signed(negP, build(opAdd, nil, p, q))
	}
	return signed(negP, build(opSub, nil, p, q))
}

// Sub returns a − b.
func Sub(a, b *Node) *Node { return Add(a, Neg(b)) }

// Mul returns a·b. A factor that is the constant 0 makes it 0.
func Mul(a, b *Node) *Node {
	p, negP := a.negated()
	q, negQ := b.negated()
	switch {
	case a == nil || b == nil:
		return nil
	case p.is(1):
		return signed(negP, b)
	case q.is(1):
		return signed(negQ, a)
	}
	return signed(negP != negQ, build(opMul, nil, p, q))
}

// Div returns a/b.
func Div(a, b *Node) *Node {
	p, negP := a.negated()
	q, negQ := b.negated()
	if a == nil && b != nil {
		return nil
	}
	if v, ok := b.Constant(); ok {
		// The reciprocal of a power of two is exact.
		if fraction, exponent := math.Frexp(v); math.Abs(fraction) == 0.5 && exponent > -1000 {
			return Mul(a, Const(1/v))
		}
	}
	return signed(negP != negQ, build(opDiv, nil, p, q))
}

// Pow returns a^b. Small whole powers become products.
func Pow(a, b *Node) *Node {
	p, ok := b.Constant()
	switch {
	case !ok || math.Abs(p) > 64 || p != math.Trunc(p) && math.Abs(p) != 0.5:
		return build(opPow, nil, a, b)
	case p < 0:
		return Div(Const(1), Pow(a, Neg(b)))
	case p == 0:
		return Const(1)
	case p == 0.5:
		return Call("sqrt", a)
	case math.Mod(p, 2) == 0:
		half := Pow(a, Const(p/2))
		return Mul(half, half)
	}
	return Mul(a, Pow(a, Const(p-1)))
}

// Atan2 returns the polar angle of the point (x, y).
func Atan2(y, x *Node) *Node { return build(opAtan2, nil, y, x) }

// Less returns 1 where a < b and 0 where not.
func Less(a, b *Node) *Node { return build(opLess, nil, a, b) }

// Select returns a where the condition is not 0, and b where it is. The other may be undefined there.
func Select(condition, a, b *Node) *Node {
	if c, ok := condition.Constant(); a == b || ok && c == 0 {
		return b
	}
	return build(opSelect, nil, condition, a, b)
}

// Variables lists the variables that the expressions read, each once.
func Variables(nodes ...*Node) []Variable {
	var list []Variable
	seen := map[Variable]bool{}
	visit := memo(func(n *Node, visit func(*Node) *Node) *Node {
		if n.op == opVariable && !seen[n.variable] {
			seen[n.variable], list = true, append(list, n.variable)
		}
		for _, arg := range n.args {
			visit(arg)
		}
		return nil
	})
	for _, n := range nodes {
		visit(n)
	}
	return list
}

// memo makes a recursive rewriting that visits a shared node once, and sends zero to zero.
func memo(step func(n *Node, recur func(*Node) *Node) *Node) func(*Node) *Node {
	done := map[*Node]*Node{nil: nil}
	var recur func(*Node) *Node
	recur = func(n *Node) *Node {
		result, ok := done[n]
		if !ok {
			result = step(n, recur)
			done[n] = result
		}
		return result
	}
	return recur
}
