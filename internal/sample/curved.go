package sample

import (
	"slices"

	"github.com/dvb/dvb/formats/mesh/element"
	"github.com/dvb/dvb/internal/expr/lanes"
	"github.com/dvb/dvb/internal/expr/symbolic"
)

// curved is the [Batch] of any type with shape functions. At each point it combines
// the nodes into derivatives by reference coordinates, and a program turns those into space.
type curved struct {
	*Fields
	basis *element.Basis
	out   *Columns
	used  int
	// nodes[s][a] has source s at node a, less its value at node 0; but nodes[s][0] has
	// that value itself. The sources are x, y, z and then the components.
	nodes [][][]lanes.Lane
	// slopes[3s+i] is the derivative of source s along reference axis i, and input 3s+i of the machine.
	slopes [][]lanes.Lane
	// differentiated lists the sources whose slopes are wanted.
	differentiated []int
	// The outputs of machine are the density of size, then each reading that is a derivative.
	machine *symbolic.Machine

	shapes []element.Jet
	// weights has the shape functions' values, and then their derivatives along each axis.
	weights [4][]float64
}

func newCurved(f *Fields, basis *element.Basis, out *Columns) *curved {
	c := &curved{Fields: f, basis: basis, out: out, differentiated: []int{0, 1, 2}}
	columns := func(count int) (list [][]lanes.Lane) {
		for range count {
			list = append(list, make([]lanes.Lane, BatchSize/lanes.Width))
		}
		return list
	}
	for range 3 + len(f.components) {
		c.nodes = append(c.nodes, columns(len(basis.Nodes)))
	}
	c.slopes = columns(3 * len(c.nodes))
	size, dual := symbolicDuals(basis.Dim)
	outputs := []*symbolic.Node{size}
	for _, r := range f.readings {
		if r.order == 0 {
			continue
		}
		source := 3 + r.component
		if !slices.Contains(c.differentiated, source) {
			c.differentiated = append(c.differentiated, source)
		}
		var derivative *symbolic.Node
		for i := range basis.Dim {
			derivative = symbolic.Add(derivative, symbolic.Mul(symbolic.Input(3*source+i), dual[i][r.which]))
		}
		outputs = append(outputs, derivative)
	}
	c.machine = symbolic.Compile(outputs...).Machine(BatchSize / lanes.Width)
	return c
}

// symbolicDuals is [vec.SetDuals] for tangents whose component d along axis i is input 3d+i.
func symbolicDuals(k int) (size *symbolic.Node, dual [3][3]*symbolic.Node) {
	var m [3][3]*symbolic.Node // the Jacobian, or for a curve or a surface the metric, padded with the identity
	tangent := func(i, d int) *symbolic.Node { return symbolic.Input(3*d + i) }
	for i := range 3 {
		for j := range 3 {
			switch {
			case k == 3:
				m[i][j] = tangent(i, j)
			case i < k && j < k:
				for d := range 3 {
					m[i][j] = symbolic.Add(m[i][j], symbolic.Mul(tangent(i, d), tangent(j, d)))
				}
			case i == j:
				m[i][j] = symbolic.Const(1)
			}
		}
	}
	cofactors, det := symbolic.ExteriorPower(2, m), symbolic.ExteriorPower(3, m)[0][0]
	reciprocal := symbolic.Div(symbolic.Const(1), det)
	for i := range k {
		for d := range 3 {
			sum := cofactors[i][d]
			if k < 3 {
				sum = symbolic.Mul(cofactors[i][0], tangent(0, d))
				sum = symbolic.Add(sum, symbolic.Mul(cofactors[i][1], tangent(1, d)))
			}
			dual[i][d] = symbolic.Mul(sum, reciprocal)
		}
	}
	if k == 3 {
		det = symbolic.Mul(det, det)
	}
	return symbolic.Call("sqrt", det), dual
}

func (c *curved) Load(row, cell int) {
	m, lane, within := c.Mesh, row/lanes.Width, row%lanes.Width
	c.used = lane + 1
	points := m.Cell(cell)
	for s, nodes := range c.nodes {
		base := 0.0
		for a, p := range points {
			var value float64
			if s < 3 {
				value = m.Points[3*int(p)+s]
			} else {
				value = c.components[s-3].at(m, cell, a)
			}
			nodes[a][lane][within] = value - base
			if a == 0 {
				base = value
			}
		}
	}
}

func (c *curved) At(xi element.Point) {
	c.shapes = c.basis.Eval(c.shapes[:0], xi, 1)
	for i := range c.weights {
		c.weights[i] = c.weights[i][:0]
	}
	for _, shape := range c.shapes {
		for i, weight := range [4]float64{shape.Value, shape.First[0], shape.First[1], shape.First[2]} {
			c.weights[i] = append(c.weights[i], weight)
		}
	}
	// The shape functions sum to 1, so node 0 counts in full for the value and not at all for the slopes.
	c.weights[0][0] = 1
	for _, s := range c.differentiated {
		for i := range c.basis.Dim {
			lanes.Combine(c.slopes[3*s+i][:c.used], c.weights[1+i][1:], c.nodes[s][1:]...)
		}
	}
	c.machine.Run(c.used, func(v symbolic.Variable) []lanes.Lane { return c.slopes[v.Index] })
	copy(asLanes(c.out.Weight)[:c.used], c.machine.Output(0))
	for d, column := range c.out.X {
		if column != nil {
			lanes.Combine(asLanes(column)[:c.used], c.weights[0], c.nodes[d]...)
		}
	}
	output := 1
	for i, r := range c.readings {
		column := asLanes(c.out.Values[i])[:c.used]
		if r.order == 0 {
			lanes.Combine(column, c.weights[0], c.nodes[3+r.component]...)
		} else {
			copy(column, c.machine.Output(output))
			output++
		}
	}
}
