package symbolic

import "math"

// A Machine runs a program. Each goroutine needs its own.
type Machine struct {
	program   *Program
	registers [][]float64
	n         int
}

// Machine returns a machine for batches of up to size points.
func (p *Program) Machine(size int) *Machine {
	m := &Machine{program: p, registers: make([][]float64, p.registers)}
	for r := len(p.Inputs); r < p.registers; r++ {
		m.registers[r] = make([]float64, size)
	}
	for r, value := range p.constants {
		for i := range m.registers[r] {
			m.registers[r][i] = value
		}
	}
	return m
}

// Run computes n points. column returns the values of a variable.
func (m *Machine) Run(n int, column func(Variable) []float64) {
	r := m.registers
	for i, v := range m.program.Inputs {
		r[i] = column(v)
	}
	m.n = n
	for _, step := range m.program.code {
		execute(step.op, step.fn, r[step.out][:n], r[step.args[0]], r[step.args[1]], r[step.args[2]])
	}
}

// Output returns the values of expression i from the last run.
func (m *Machine) Output(i int) []float64 { return m.registers[m.program.outputs[i]][:m.n] }

// Eval returns the values of expressions at one point.
func Eval(value func(Variable) float64, nodes ...*Node) []float64 {
	m := Compile(nodes...).Machine(1)
	m.Run(1, func(v Variable) []float64 { return []float64{value(v)} })
	values := make([]float64, len(nodes))
	for i := range values {
		values[i] = m.Output(i)[0]
	}
	return values
}

// execute applies one operation to a batch. out may be one of the arguments.
func execute(o op, fn *Function, out, a, b, c []float64) {
	a, b, c = a[:len(out)], b[:len(out)], c[:len(out)]
	switch o {
	case opNeg:
		for i := range out {
			out[i] = -a[i]
		}
	case opAdd:
		for i := range out {
			out[i] = a[i] + b[i]
		}
	case opSub:
		for i := range out {
			out[i] = a[i] - b[i]
		}
	case opMul:
		for i := range out {
			out[i] = a[i] * b[i]
		}
	case opMulAdd:
		for i := range out {
			out[i] = a[i]*b[i] + c[i]
		}
	case opDiv:
		for i := range out {
			out[i] = a[i] / b[i]
		}
	case opCall:
		fn.batch(out, a)
	default:
		for i := range out {
			out[i] = scalar(o, a[i], b[i], c[i])
		}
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
