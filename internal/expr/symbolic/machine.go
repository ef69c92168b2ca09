package symbolic

import (
	"math"
	"slices"

	"github.com/dvb/dvb/internal/expr/lanes"
)

// A Machine runs a program. Each goroutine needs its own.
type Machine struct {
	program   *Program
	registers [][]lanes.Lane
}

// Machine returns a machine for batches of up to size lanes of points.
func (p *Program) Machine(size int) *Machine {
	m := &Machine{program: p, registers: make([][]lanes.Lane, p.registers)}
	for r := len(p.Inputs); r < p.registers; r++ {
		m.registers[r] = slices.Repeat([]lanes.Lane{lanes.Repeat(p.constants[r])}, size)
	}
	return m
}

// Run computes n lanes of points. column returns the values of a variable.
func (m *Machine) Run(n int, column func(Variable) []lanes.Lane) {
	m.Bind(column)
	m.Rerun(n)
}

// Bind tells the machine where the values of each variable will be.
func (m *Machine) Bind(column func(Variable) []lanes.Lane) {
	for i, v := range m.program.Inputs {
		m.registers[i] = column(v)
	}
}

// Rerun computes n lanes of points from the columns that were bound last.
func (m *Machine) Rerun(n int) {
	r := m.registers
	for i := range m.program.code {
		step := &m.program.code[i]
		execute(step.op, step.fn, r[step.out][:n], r[step.args[0]], r[step.args[1]], r[step.args[2]])
	}
}

// Cost returns about how many nanoseconds the program takes for each point. It is the same on every machine.
func (p *Program) Cost() (cost float64) {
	for _, step := range p.code {
		switch {
		case step.op == opPow:
			cost += 40
		case step.fn == functions["abs"], step.fn == nil && step.op != opAtan2 && step.op != opDiv:
			cost += 0.1
		case step.op == opDiv, step.fn == functions["sqrt"]:
			cost += 0.5
		case step.fn == functions["sin"], step.fn == functions["cos"], step.fn == functions["exp"]:
			cost++
		default:
			cost += 12
		}
	}
	return cost
}

// Output returns the values of expression i. Those of the last run come first.
func (m *Machine) Output(i int) []lanes.Lane { return m.registers[m.program.outputs[i]] }

// Eval returns the values of expressions at one point.
func Eval(value func(Variable) float64, nodes ...*Node) []float64 {
	m := Compile(nodes...).Machine(1)
	m.Run(1, func(v Variable) []lanes.Lane { return []lanes.Lane{{value(v)}} })
	values := make([]float64, len(nodes))
	for i := range values {
		values[i] = m.Output(i)[0][0]
	}
	return values
}

var laneOps = [...]lanes.Op{
	opNeg: lanes.Neg, opAdd: lanes.Add, opSub: lanes.Sub, opMul: lanes.Mul, opDiv: lanes.Div, opMulAdd: lanes.MulAdd,
	opLess: lanes.Less, opSelect: lanes.Select,
}

// execute applies one operation to a batch. out may be one of the arguments.
func execute(o op, fn *Function, out, a, b, c []lanes.Lane) {
	switch o {
	case opCall:
		fn.batch(out, a)
	case opPow:
		pairwise(out, a, b, math.Pow)
	case opAtan2:
		// −0 + 0 is 0, which keeps the cut on one side.
		pairwise(out, a, b, func(y, x float64) float64 { return math.Atan2(y+0, x+0) })
	default:
		lanes.Apply(laneOps[o], out, a, b, c)
	}
}

func pairwise(out, a, b []lanes.Lane, f func(a, b float64) float64) {
	values, x, y := lanes.Floats(out), lanes.Floats(a), lanes.Floats(b)
	for i := range values {
		values[i] = f(x[i], y[i])
	}
}
