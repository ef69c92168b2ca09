package symbolic

import (
	"math"
	"slices"
)

// Switches returns expressions that change sign wherever one of the nodes can have a jump or a kink:
// a − b for a < b, the argument of abs and sign, sin πa for floor and ceil, and y for the cut of atan2.
// One that is piecewise itself, such as |x| − 1, gives each of its smooth branches.
func Switches(nodes ...*Node) []*Node {
	var switches []*Node
	// Equal expressions get one number, and a − b shares that of b − a.
	c := compiler{byTerm: map[term]int{}, byNode: map[*Node]int{}}
	known, split := map[int]bool{}, brancher{}
	add := func(a, b *Node) {
		for _, left := range split.branches(a) {
			for _, right := range split.branches(b) {
				n := Sub(left, right)
				_, constant := n.Constant()
				if !constant && !known[c.number(n)] {
					switches = append(switches, n)
					known[c.number(n)], known[c.number(Sub(right, left))] = true, true
				}
			}
		}
	}
	visit := memo(func(n *Node, visit func(*Node) *Node) *Node {
		a, b := n.args[0], n.args[1]
		switch {
		case n.op == opLess:
			add(a, b)
		case n.op == opAtan2 && a != nil && a.fn == functions["sqrt"]: // A root never crosses the cut.
		case n.op == opAtan2, n.fn == functions["abs"], n.fn == functions["sign"]:
			add(a, nil)
		case n.fn == functions["floor"], n.fn == functions["ceil"]:
			add(Call("sin", Mul(Const(math.Pi), a)), nil)
		}
		for _, arg := range n.args {
			visit(arg)
		}
		return nil
	})
	for _, n := range nodes {
		visit(n)
	}
	return switches
}

// MayJump reports whether any of the [Switches] can be a jump, and not just the kink of abs, min or max.
func MayJump(nodes ...*Node) (may bool) {
	visit := memo(func(n *Node, visit func(*Node) *Node) *Node {
		args, test := n.args[:], n.args[0]
		switch {
		case n.op == opSelect && test != nil && test.op == opLess &&
			(test.args == [3]*Node{args[1], args[2]} || test.args == [3]*Node{args[2], args[1]}):
			args = args[1:]
		case n.op == opLess, n.op == opAtan2 && (test == nil || test.fn != functions["sqrt"]),
			n.fn == functions["sign"], n.fn == functions["floor"], n.fn == functions["ceil"]:
			may = true
		}
		for _, arg := range args {
			visit(arg)
		}
		return nil
	})
	for _, n := range nodes {
		visit(n)
	}
	return may
}

// maxBranches is the most branches that one expression is split into. With more it stays whole.
const maxBranches = 8

// A brancher remembers the branches of the nodes that it has split.
type brancher map[*Node][]*Node

// branches returns the expressions that n becomes under each choice at its conditionals and absolute values.
func (b brancher) branches(n *Node) []*Node {
	if n == nil || arity[n.op] == 0 {
		return []*Node{n}
	}
	if list, ok := b[n]; ok {
		return list
	}
	var list []*Node
	switch {
	case n.op == opSelect:
		list = slices.Concat(b.branches(n.args[1]), b.branches(n.args[2]))
	case n.fn == functions["abs"]:
		for _, a := range b.branches(n.args[0]) {
			list = append(list, a, Neg(a))
		}
	default:
		for _, first := range b.branches(n.args[0]) {
			for _, second := range b.branches(n.args[1]) {
				list = append(list, build(n.op, n.fn, []*Node{first, second}[:arity[n.op]]...))
			}
		}
	}
	if len(list) == 1 || len(list) > maxBranches {
		list = []*Node{n}
	}
	b[n] = list
	return list
}
