package symbolic

import "math"

// A Program computes several expressions over batches of points, each distinct subexpression once.
type Program struct {
	// Inputs lists the variables, in the order that [Machine.Run] takes them.
	Inputs []Variable

	// Registers are the inputs, then constants and scratch in any order.
	registers int
	constants map[int]float64
	code      []instruction
	outputs   []int
}

type instruction struct {
	op   op
	fn   *Function
	out  int
	args [3]int
}

// A term is a node whose arguments are numbered, so that equal expressions compare equal.
type term struct {
	op       op
	fn       *Function
	args     [3]int
	bits     uint64
	variable Variable
}

type compiler struct {
	terms  []term
	byTerm map[term]int
	byNode map[*Node]int
}

// Compile returns the program for the given expressions.
func Compile(outputs ...*Node) *Program {
	c := compiler{byTerm: map[term]int{}, byNode: map[*Node]int{}}
	results := make([]int, len(outputs))
	for i, n := range outputs {
		results[i] = c.number(n)
	}
	uses := c.countUses(results)
	c.fuse(uses)
	return c.allocate(uses, results)
}

// number returns the term of n. Arguments are numbered before their users.
func (c *compiler) number(n *Node) int {
	if id, ok := c.byNode[n]; ok {
		return id
	}
	if n != nil && n.op == opPow {
		// A root and products are many times faster than a power, as for the 3/2 in a stress's Lode angle.
		if p, ok := n.args[1].Constant(); ok && 1 < p && p < 8 && math.Mod(p, 1) == 0.5 {
			c.byNode[n] = c.number(Mul(Pow(n.args[0], Const(p-0.5)), Call("sqrt", n.args[0])))
			return c.byNode[n]
		}
	}
	t := term{op: opConst}
	if n != nil {
		t = term{op: n.op, fn: n.fn, bits: math.Float64bits(n.value), variable: n.variable}
		for i := range arity[n.op] {
			t.args[i] = c.number(n.args[i])
		}
	}
	if (t.op == opAdd || t.op == opMul) && t.args[0] > t.args[1] {
		t.args[0], t.args[1] = t.args[1], t.args[0]
	}
	id, ok := c.byTerm[t]
	if !ok {
		id = len(c.terms)
		c.terms, c.byTerm[t] = append(c.terms, t), id
	}
	c.byNode[n] = id
	return id
}

func (c *compiler) countUses(results []int) []int {
	uses := make([]int, len(c.terms))
	for _, t := range c.terms {
		for _, arg := range t.args[:arity[t.op]] {
			uses[arg]++
		}
	}
	for _, id := range results {
		uses[id]++
	}
	return uses
}

// fuse folds a product that only one sum uses into that sum, which saves a pass over the batch.
func (c *compiler) fuse(uses []int) {
	for id, t := range c.terms {
		for side := 0; side < 2 && t.op == opAdd; side++ {
			if product := c.terms[t.args[side]]; product.op == opMul && uses[t.args[side]] == 1 {
				c.terms[id] = term{op: opMulAdd, args: [3]int{product.args[0], product.args[1], t.args[1-side]}}
				uses[t.args[side]] = 0
				break
			}
		}
	}
}

// allocate gives each term a register, and reuses one after its last reader, to stay in cache.
func (c *compiler) allocate(uses, results []int) *Program {
	p := &Program{constants: map[int]float64{}}
	register := make([]int, len(c.terms))
	for id, t := range c.terms {
		if t.op == opVariable {
			register[id], p.Inputs = len(p.Inputs), append(p.Inputs, t.variable)
		}
	}
	p.registers = len(p.Inputs)
	var free []int
	for id, t := range c.terms {
		if t.op == opVariable || uses[id] == 0 {
			continue
		}
		step := instruction{op: t.op, fn: t.fn}
		for i, arg := range t.args[:arity[t.op]] {
			step.args[i] = register[arg]
			uses[arg]--
			if uses[arg] == 0 && arity[c.terms[arg].op] > 0 {
				free = append(free, register[arg])
			}
		}
		if t.op != opConst && len(free) > 0 {
			step.out, free = free[len(free)-1], free[:len(free)-1]
		} else {
			step.out = p.registers
			p.registers++
		}
		register[id] = step.out
		if t.op == opConst {
			p.constants[step.out] = math.Float64frombits(t.bits)
		} else {
			p.code = append(p.code, step)
		}
	}
	for _, id := range results {
		p.outputs = append(p.outputs, register[id])
	}
	return p
}
