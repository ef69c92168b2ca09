package discretize

import (
	"github.com/dvb/dvb/discretize/internal/integrate"
	"github.com/dvb/dvb/internal/expr/lanes"
	"github.com/dvb/dvb/internal/expr/smooth"
	s "github.com/dvb/dvb/internal/expr/symbolic"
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
	var jacobian [3][3]*s.Node
	for i, z := range phi.Terms[0] {
		outputs = append(outputs, z.Re)
		for j := range 3 {
			jacobian[i][j] = s.Derivative(s.Variable{Index: j})(z.Re)
		}
	}
	apply := func(m [3][3]*s.Node, input int) {
		for _, row := range m {
			var sum *s.Node
			for j, entry := range row {
				sum = s.Add(sum, s.Mul(entry, s.Input(input+j)))
			}
			outputs = append(outputs, sum)
		}
	}
	if k > 0 {
		apply(jacobian, integrate.Velocity)
		apply(s.ExteriorPower(k, jacobian), integrate.Element)
	}
	return &bend{phi, s.Compile(outputs...), len(outputs)}
}

// after returns the chart that applies the map to the points of flat.
func (b *bend) after(flat integrate.Chart) integrate.Chart {
	if b == nil {
		return flat
	}
	return &bentChart{Chart: flat, bend: b, machine: b.program.Machine(integrate.MaxNodes)}
}

type bentChart struct {
	integrate.Chart
	*bend
	machine *s.Machine
	before  integrate.Points
}

func (c *bentChart) Place(fan *integrate.Fan, nodes []float64, p *integrate.Points) error {
	c.before.Fields = p.Fields
	if err := c.Chart.Place(fan, nodes, &c.before); err != nil {
		return err
	}
	p.N, p.Fields = c.before.N, c.before.Fields
	c.machine.Run(p.N, c.before.Column)
	for j := range c.outputs {
		values := c.machine.Output(j)[:p.N]
		if at := integrate.FindNotFinite(values); at >= 0 {
			return integrate.NotFinite(c.phi, &c.before, at/lanes.Width, at%lanes.Width)
		}
		copy(p.Inputs[j][:], values)
	}
	return nil
}
