package symbolic

// Substitute returns the operator that puts an expression in place of each variable.
func Substitute(value func(Variable) *Node) func(*Node) *Node {
	return memo(func(n *Node, recur func(*Node) *Node) *Node {
		a, b, c := recur(n.args[0]), recur(n.args[1]), recur(n.args[2])
		switch n.op {
		case opConst:
			return n
		case opVariable:
			return value(n.variable)
		case opNeg:
			return Neg(a)
		case opAdd:
			return Add(a, b)
		case opMul:
			return Mul(a, b)
		}
		return build(n.op, n.fn, []*Node{a, b, c}[:arity[n.op]]...)
	})
}

// NotPolynomial is the [Degree] of an expression that is no polynomial, or one of too high a degree to matter.
const NotPolynomial = 1 << 10

// Degree bounds the degree of expressions as polynomials, given that of each variable.
func Degree(ofVariable func(Variable) int, nodes ...*Node) (highest int) {
	known := map[*Node]int{nil: 0}
	var degree func(n *Node) int
	degree = func(n *Node) int {
		if d, ok := known[n]; ok {
			return d
		}
		a, b, c := degree(n.args[0]), degree(n.args[1]), degree(n.args[2])
		d := NotPolynomial
		switch {
		case n.op == opVariable:
			d = ofVariable(n.variable)
		case n.op == opMul:
			d = min(a+b, NotPolynomial)
		case n.op == opNeg, n.op == opAdd, n.op == opSub, n.op == opDiv && b == 0, n.op == opSelect && a == 0,
			a+b+c == 0:
			d = max(a, b, c)
		}
		known[n] = d
		return d
	}
	for _, n := range nodes {
		highest = max(highest, degree(n))
	}
	return highest
}

// ExteriorPower returns the matrix by which a linear map of space acts on products
// of k tangents: 1, the map, its cofactors or its determinant.
func ExteriorPower(k int, m [3][3]*Node) [3][3]*Node {
	var cofactors [3][3]*Node
	var det *Node
	for i := range 3 {
		for j := range 3 {
			at := func(di, dj int) *Node { return m[(i+di)%3][(j+dj)%3] }
			cofactors[i][j] = Sub(Mul(at(1, 1), at(2, 2)), Mul(at(1, 2), at(2, 1)))
		}
		det = Add(det, Mul(m[i][0], cofactors[i][0]))
	}
	return [][3][3]*Node{{{Const(1)}}, m, cofactors, {{det}}}[k]
}
