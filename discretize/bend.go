package discretize

import (
	"slices"

	"github.com/dvb/dvb/internal/integrate"
	"github.com/dvb/dvb/internal/smooth"
	s "github.com/dvb/dvb/internal/symbolic"
)

// A bend pushes positions, velocities and elements forward through a map φ. Nil is the identity.
type bend struct {
	phi     *smooth.Form
	program *s.Program
	outputs int
}

// newBend compiles φ, Dφ·v, and Λ^k Dφ on elements: Dφ, its cofactors or its determinant.
func newBend(phi *smooth.Form, k int) *bend {
	if phi == nil {
		return nil
	}
	var outputs []*s.Node
	var jacobian, cofactors [3][3]*s.Node
	for i, z := range phi.Terms[0] {
		outputs = append(outputs, z.Re)
		for j := range 3 {
			jacobian[i][j] = s.Derivative(s.Variable{Index: j})(z.Re)
		}
	}
	var det *s.Node
	for i := range 3 {
		for j := range 3 {
			at := func(di, dj int) *s.Node { return jacobian[(i+di)%3][(j+dj)%3] }
			cofactors[i][j] = s.Sub(s.Mul(at(1, 1), at(2, 2)), s.Mul(at(1, 2), at(2, 1)))
		}
		det = s.Add(det, s.Mul(jacobian[i][0], cofactors[i][0]))
	}
	apply := func(m [3][3]*s.Node, input int) {
		for _, row := range m {
			outputs = append(outputs, s.Add(s.Add(s.Mul(row[0], s.Input(input)), s.Mul(row[1], s.Input(input+1))), s.Mul(row[2], s.Input(input+2))))
		}
	}
	if k > 0 {
		apply(jacobian, integrate.Velocity)
		apply([][3][3]*s.Node{1: jacobian, 2: cofactors, 3: {{det}}}[k], integrate.Element)
	}
	return &bend{phi, s.Compile(outputs...), len(outputs)}
}

// after returns the chart that applies the map to the points of flat.
func (b *bend) after(flat integrate.Chart) integrate.Chart {
	if b == nil {
		return flat
	}
	machine, before := b.program.Machine(integrate.Batch), new(integrate.Points)
	return func(rays []integrate.Ray, nodes []float64, p *integrate.Points) error {
		before.Fields = p.Fields
		if err := flat(rays, nodes, before); err != nil {
			return err
		}
		p.N, p.Fields = before.N, before.Fields
		machine.Run(p.N, before.Column)
		for j := range b.outputs {
			if i := slices.IndexFunc(machine.Output(j), func(x float64) bool { return x-x != 0 }); i >= 0 {
				return integrate.NotFinite(b.phi, before, i)
			}
			copy(p.Inputs[j][:], machine.Output(j))
		}
		return nil
	}
}
