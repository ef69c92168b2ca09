package integrate

import (
	"fmt"
	"math"
	"math/cmplx"
	"slices"

	"github.com/dvb/dvb/internal/expr/lanes"
	"github.com/dvb/dvb/internal/expr/smooth"
	"github.com/dvb/dvb/internal/expr/symbolic"
	"github.com/dvb/dvb/internal/expr/syntax"
	"github.com/dvb/dvb/internal/linalg"
)

// A contraction is a form applied to the Velocity or to the Element.
type contraction struct {
	form *smooth.Form
	with int
}

// entries returns the real parts of the contraction's value, then the imaginary ones if there are two parts.
func (c contraction) entries(parts int) []*symbolic.Node {
	if c.form.Func != nil {
		return nil
	}
	n := c.form.Width()
	nodes := make([]*symbolic.Node, 2*n)
	for entry := range n {
		var sum symbolic.Complex
		for d, axes := range smooth.Basis[c.form.Degree] {
			term := c.form.Terms[axes.Mask]
			switch {
			case term == nil:
			case c.form.Degree == 0:
				sum = term[entry]
			default:
				component := symbolic.Complex{Re: symbolic.Input(c.with + d)}
				sum = sum.Add(term[entry].Scale(complex(axes.Sign, 0)).Mul(component))
			}
		}
		nodes[entry], nodes[n+entry] = sum.Re, sum.Im
	}
	return nodes[:parts*n]
}

// A recipe is several contractions compiled into one program, so that they share subexpressions.
type recipe struct {
	algebra
	contractions []contraction
	program      *symbolic.Program
}

func newRecipe(g algebra, contractions ...contraction) *recipe {
	var nodes []*symbolic.Node
	for _, c := range contractions {
		nodes = append(nodes, c.entries(g.parts)...)
	}
	return &recipe{g, contractions, symbolic.Compile(nodes...)}
}

// A sampler evaluates a recipe at the points of fans. It belongs to one goroutine.
type sampler struct {
	*batch
	*recipe
	points  Points
	machine *symbolic.Machine
	// values[c][j] is contraction c at node j.
	values             [][][]lane
	coefficients, sums []complex128
}

func newSampler(b *batch, r *recipe) *sampler {
	s := &sampler{batch: b, recipe: r, machine: r.program.Machine(MaxNodes)}
	for _, c := range r.contractions {
		s.values = append(s.values, arrays(MaxNodes, r.parts*c.form.Width()))
	}
	return s
}

// sample fills s.values. A value that is not finite is an error.
func (s *sampler) sample(fan *Fan, nodes []float64) error {
	p := &s.points
	if err := s.chart.Place(fan, nodes, p); err != nil {
		return err
	}
	s.machine.Run(p.N, p.Column)
	output := 0
	for i, c := range s.contractions {
		values := s.values[i][:p.N]
		width := len(values[0])
		if c.form.Func != nil {
			s.call(c, values)
		} else {
			for entry := range width {
				column := s.machine.Output(output + entry)
				for j, value := range values {
					value[entry] = column[j]
				}
			}
			output += width
		}
		if at := FindNotFinite(values[0][:p.N*width]); at >= 0 {
			return s.locate(at%lanes.Width, NotFinite(c.form, p, at/lanes.Width/width, at%lanes.Width))
		}
	}
	return nil
}

// call contracts a form that is a Go function.
func (s *sampler) call(c contraction, values [][]lane) {
	width := c.form.Width()
	s.sums = slices.Grow(s.sums[:0], width)[:width]
	for j, value := range values {
		x := s.points.positions(j)
		clear(value)
		for l := 0; s.active.Has(l); l++ {
			clear(s.sums)
			for i, z := range s.coefficientsAt(c.form, x.at(l)) {
				if c.form.Degree > 0 {
					z *= complex(s.points.Inputs[c.with+i/width][j][l], 0)
				}
				s.sums[i%width] += z
			}
			s.insert(value, l, s.sums)
		}
	}
}

func (s *sampler) coefficientsAt(f *smooth.Form, x smooth.Point) []complex128 {
	n := f.Width() * len(smooth.Basis[f.Degree])
	s.coefficients = slices.Grow(s.coefficients[:0], n)[:n]
	f.Func(x, s.coefficients)
	return s.coefficients
}

// roundingProgram compiles the size of the terms that the recipe's form sums: epsilon times it
// is the noise in the form. For a Go function it gives only the size of the element.
func (r *recipe) roundingProgram() *symbolic.Program {
	var sum, element *symbolic.Node
	for d := range 3 {
		element = symbolic.Add(element, symbolic.Call("abs", symbolic.Input(Element+d)))
	}
	if r.contractions[0].form.Func != nil {
		return symbolic.Compile(element)
	}
	bound := symbolic.Rounding(func(v symbolic.Variable) *symbolic.Node {
		// A component of the element is only as accurate as the whole of it.
		if v.Field == "" && v.Index >= Element {
			return element
		}
		v.Terms = v.Field != ""
		return symbolic.Call("abs", symbolic.Var(v))
	})
	for _, n := range r.contractions[0].entries(r.parts) {
		sum = symbolic.Add(sum, bound(n))
	}
	return symbolic.Compile(sum)
}

// termSize returns the size of the form's terms at one of the points for which m ran the rounding program.
func (s *sampler) termSize(m *symbolic.Machine, node, l int) float64 {
	f, size := s.contractions[0].form, m.Output(0)[node][l]
	if f.Func == nil {
		return size
	}
	sum := 0.0
	for _, z := range s.coefficientsAt(f, s.points.positions(node).at(l)) {
		sum += cmplx.Abs(z)
	}
	return sum * size
}

// FindNotFinite returns the place among all numbers of x of one that is infinite or NaN, or −1.
func FindNotFinite(x []lane) int {
	if lanes.Below(x, math.Inf(1)) {
		return -1
	}
	return slices.IndexFunc(lanes.Floats(x), func(v float64) bool { return math.IsNaN(v) || math.IsInf(v, 0) })
}

// NotFinite names the formula that makes f infinite or NaN at a node, in lane l.
func NotFinite(f *smooth.Form, p *Points, node, l int) error {
	at := formatPoint(p.positions(node).at(l))
	value := func(v symbolic.Variable) float64 {
		if v.Field != "" && p.Fields[v] == nil {
			return 1 // the field has dropped out of f
		}
		return p.Column(v)[node][l]
	}
	for _, v := range smooth.Fields(f) {
		if !linalg.Finite([]float64{value(v)}) {
			return fmt.Errorf("%s reads the mesh field %q, which has no finite value at %s", f.Name, v.Field, at)
		}
	}
	for _, source := range f.Sources {
		if z := source.Value(); !linalg.Finite(symbolic.Eval(value, z.Re, z.Im)) {
			return fmt.Errorf("the formula %s of %s is not finite at %s", syntax.Quote(source.Text()), f.Name, at)
		}
	}
	return fmt.Errorf("%s is singular at %s: its value there is not finite", f.Name, at)
}
