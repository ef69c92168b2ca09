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
	r := m.registers
	for i, v := range m.program.Inputs {
		r[i] = column(v)
	}
	for i := range m.program.code {
		step := &m.program.code[i]
		execute(step.op, step.fn, r[step.out][:n], r[step.args[0]], r[step.args[1]], r[step.args[2]])
	}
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

var laneOps = [...]lanes.Op{opNeg: lanes.Neg, opAdd: lanes.Add, opSub: lanes.Sub, opMul: lanes.Mul, opDiv: lanes.Div, opMulAdd: lanes.MulAdd}

// execute applies one operation to a batch. out may be one of the arguments.
func execute(o op, fn *Function, out, a, b, c []lanes.Lane) {
	switch o {
	case opCall:
		fn.batch(out, a)
	case opPow, opAtan2, opLess, opSelect:
		values, x, y, z := lanes.Floats(out), lanes.Floats(a), lanes.Floats(b), lanes.Floats(c)
		for i := range values {
			values[i] = scalar(o, x[i], y[i], z[i])
		}
	default:
		lanes.Apply(laneOps[o], out, a, b, c)
	}
}

// scalar applies one of the rarer operations. A comparison with NaN is NaN, so that it is not lost.
func scalar(o op, a, b, c float64) float64 {
	switch {
	case o == opPow:
		return math.Pow(a, b)
	case o == opAtan2:
		return math.Atan2(a+0, b+0) // −0 + 0 is 0, which keeps the cut on one side
	case math.IsNaN(a) || o == opLess && math.IsNaN(b):
		return math.NaN()
	case o == opSelect && a != 0:
		return b
	case o == opSelect:
		return c
	case a < b:
		return 1
	}
	return 0
}
