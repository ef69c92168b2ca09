package integrate

import (
	"fmt"
	"math"
	"slices"

	"github.com/dvb/dvb/internal/linalg"
	"github.com/dvb/dvb/internal/smooth"
	"github.com/dvb/dvb/internal/symbolic"
	"github.com/dvb/dvb/internal/syntax"
)

// A contraction is a form applied to the Velocity or to the Element.
type contraction struct {
	form *smooth.Form
	with int
}

// entries returns the real numbers that make up the contraction's value in T.
func entries[T linalg.Number](c contraction) (nodes []*symbolic.Node) {
	for entry := 0; entry < c.form.Width() && c.form.Func == nil; entry++ {
		var sum symbolic.Complex
		for d, axes := range smooth.Basis[c.form.Degree] {
			if term := c.form.Terms[axes.Mask]; term != nil && c.form.Degree == 0 {
				sum = term[entry]
			} else if term != nil {
				sum = sum.Add(term[entry].Scale(complex(axes.Sign, 0)).Mul(symbolic.Complex{Re: symbolic.Input(c.with + d)}))
			}
		}
		if nodes = append(nodes, sum.Re); linalg.IsComplex[T]() {
			nodes = append(nodes, sum.Im)
		}
	}
	return nodes
}

// compile makes one program of several contractions, so that they share subexpressions.
func compile[T linalg.Number](parts ...contraction) *symbolic.Program {
	var nodes []*symbolic.Node
	for _, c := range parts {
		nodes = append(nodes, entries[T](c)...)
	}
	return symbolic.Compile(nodes...)
}

// A sampler evaluates contractions at the points of rays. It belongs to one goroutine.
type sampler[T linalg.Number] struct {
	domain  Domain
	chart   Chart
	points  Points
	parts   []contraction
	machine *symbolic.Machine
	// values[i] has the value of part i at each point.
	values       [][]T
	coefficients []complex128
}

func newSampler[T linalg.Number](d Domain, program *symbolic.Program, parts ...contraction) *sampler[T] {
	s := &sampler[T]{domain: d, chart: d.Chart(), parts: parts, machine: program.Machine(Batch)}
	for _, c := range parts {
		s.values = append(s.values, make([]T, Batch*c.form.Width()))
	}
	return s
}

// sample fills s.values for at most Batch points. A value that is not finite is an error.
func (s *sampler[T]) sample(rays []Ray, nodes []float64) error {
	p := &s.points
	if err := s.chart(rays, nodes, p); err != nil {
		return err
	}
	s.machine.Run(p.N, p.Column)
	output := 0
	for i, c := range s.parts {
		values := s.values[i][:p.N*c.form.Width()]
		var finite bool
		if c.form.Func != nil {
			s.call(c, values)
			finite = linalg.Finite(values)
		} else {
			output, finite = s.interleave(linalg.Floats(values), output)
		}
		if !finite {
			point := slices.IndexFunc(values, func(v T) bool { return v-v != 0 }) / c.form.Width()
			return s.domain.locate(rays[point/len(nodes)].Simplex, NotFinite(c.form, p, point))
		}
	}
	return nil
}

// interleave copies the machine's columns, from the given one on, into rows. It returns the next column.
func (s *sampler[T]) interleave(rows []float64, output int) (next int, finite bool) {
	width, poison := len(rows)/s.points.N, uint64(0)
	for j := range width {
		at := j
		for _, x := range s.machine.Output(output + j) {
			rows[at] = x
			at += width
			poison |= math.Float64bits(x - x)
		}
	}
	return output + width, poison == 0
}

// call contracts a form that is a Go function.
func (s *sampler[T]) call(c contraction, values []T) {
	clear(values)
	width := c.form.Width()
	for i := range s.points.N {
		for j, z := range s.coefficientsAt(c.form, i) {
			if c.form.Degree > 0 {
				z *= complex(s.points.Inputs[c.with+j/width][i], 0)
			}
			values[i*width+j%width] += linalg.FromComplex[T](z)
		}
	}
}

func (s *sampler[T]) coefficientsAt(f *smooth.Form, i int) []complex128 {
	s.coefficients = grow(s.coefficients, f.Width()*len(smooth.Basis[f.Degree]))
	f.Func(s.points.At(i), s.coefficients)
	return s.coefficients
}

// roundingProgram compiles the sum of the rounding bounds of a contraction's entries.
func roundingProgram[T linalg.Number](c contraction) *symbolic.Program {
	var sum, element *symbolic.Node
	for d := range 3 {
		element = symbolic.Add(element, symbolic.Call("abs", symbolic.Input(Element+d)))
	}
	bound := symbolic.Rounding(func(v symbolic.Variable) *symbolic.Node {
		// A component of the element is only as accurate as the whole of it.
		if v.Field == "" && v.Index >= Element {
			return element
		}
		return symbolic.Call("abs", symbolic.Var(v))
	})
	for _, n := range entries[T](c) {
		sum = symbolic.Add(sum, bound(n))
	}
	return symbolic.Compile(sum)
}

// rounding returns, for the points last sampled, the size of the terms that c
// sums: epsilon times it is the noise in c. m runs the rounding program of c.
func (s *sampler[T]) rounding(c contraction, m *symbolic.Machine) []float64 {
	m.Run(s.points.N, s.points.Column)
	if c.form.Func == nil {
		return m.Output(0)
	}
	sizes := make([]float64, s.points.N)
	for i := range sizes {
		element := s.points.Inputs[Element:]
		sizes[i] = norm1(s.coefficientsAt(c.form, i)) * norm1([]float64{element[0][i], element[1][i], element[2][i]})
	}
	return sizes
}

// NotFinite names the formula that makes f infinite or NaN at point i.
func NotFinite(f *smooth.Form, p *Points, i int) error {
	at := FormatPoint(p.At(i))
	for _, v := range smooth.Fields(f) {
		if !linalg.Finite(p.Column(v)[i : i+1]) {
			return fmt.Errorf("%s reads the mesh field %q, which has no finite value at %s", f.Name, v.Field, at)
		}
	}
	value := func(v symbolic.Variable) float64 {
		if v.Field != "" && p.Fields[v] == nil {
			return 1 // the field has dropped out of f
		}
		return p.Column(v)[i]
	}
	for _, source := range f.Sources {
		if z := source.Value(); !linalg.Finite(symbolic.Eval(value, z.Re, z.Im)) {
			return fmt.Errorf("the formula %s of %s is not finite at %s", syntax.Quote(source.Text()), f.Name, at)
		}
	}
	return fmt.Errorf("%s is singular at %s: its value there is not finite", f.Name, at)
}

func grow[V any](s []V, n int) []V { return slices.Grow(s[:0], n)[:n] }
