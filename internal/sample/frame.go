package sample

import (
	"encoding/binary"
	"math"
	"slices"
	"sync"

	"github.com/dvb/dvb/internal/expr/lanes"
	"github.com/dvb/dvb/internal/expr/symbolic"
)

// The sources are what is interpolated on a cell: x, y and z, and then the components of the fields.

// A frame turns the slopes of the sources, which are their derivatives by the reference coordinates, into the
// columns that follow from them: the density of size, the geometric variables, and derivatives in space.
type frame struct {
	// sources lists those whose slopes it reads.
	sources []int
	// slopes[3s+i] is that of source s along axis i. sign is the orientation of each row.
	slopes [][]lanes.Lane
	sign   []lanes.Lane

	machine *symbolic.Machine
	// targets has the column for each output of the machine.
	targets [][]float64
}

// The inputs of a frame's program are numbered as its slopes are, and then there is this one.
const signInput = -1

// framePrograms saves each step of a long series from compiling the same ones again. Its keys spell the outputs.
var framePrograms sync.Map // string to *symbolic.Program

// newFrame returns the frame that fills out for cells of dimension k, with room for the given number of lanes.
func newFrame(f *Fields, k, space int, out *Columns, size int) *frame {
	fr := &frame{slopes: make([][]lanes.Lane, 3*(3+len(f.components))), sign: make([]lanes.Lane, size)}
	var outputs []*symbolic.Node
	key := []byte{byte(k), byte(space)}
	add := func(column []float64, n *symbolic.Node) {
		if column != nil {
			fr.targets, outputs, key = append(fr.targets, column), append(outputs, n), append(key, 1)
		} else {
			key = append(key, 0)
		}
	}
	g := geometries[k]
	add(out.Weight, g.size)
	add(out.Jacobian, g.wedge[signedAxis[k]])
	unit := g.wedge.scaled(symbolic.Div(symbolic.Input(signInput), g.size))
	for d, normal := range normalOf(unit, k, space) {
		add(out.Element[d], unit[d])
		add(out.Normal[d], normal)
	}
	for i := 0; out.Values != nil && i < len(f.readings); i++ {
		r := f.readings[i]
		var derivative *symbolic.Node
		for axis := 0; axis < k && r.order == 1; axis++ {
			slope := symbolic.Input(3*(3+r.component) + axis)
			derivative = symbolic.Add(derivative, symbolic.Mul(slope, g.duals[axis][r.which]))
		}
		if r.order > 0 {
			add(out.Values[i], derivative)
			key = binary.AppendUvarint(append(key, byte(r.order), byte(r.which)), uint64(r.component))
		}
	}
	program, ok := framePrograms.Load(string(key))
	if !ok {
		program, _ = framePrograms.LoadOrStore(string(key), symbolic.Compile(outputs...))
	}
	fr.machine = program.(*symbolic.Program).Machine(size)
	fr.machine.Bind(func(v symbolic.Variable) []lanes.Lane {
		if v.Index == signInput {
			return fr.sign
		}
		if !slices.Contains(fr.sources, v.Index/3) {
			fr.sources = append(fr.sources, v.Index/3)
		}
		fr.slopes[v.Index] = make([]lanes.Lane, size)
		return fr.slopes[v.Index]
	})
	return fr
}

// run fills some lanes of the columns, from a row.
func (fr *frame) run(row, used int) {
	fr.machine.Rerun(used)
	for i, column := range fr.targets {
		copy(lanes.Of(column[row:])[:used], fr.machine.Output(i))
	}
}

// A vector is three expressions.
type vector [3]*symbolic.Node

func (a vector) dot(b vector) (sum *symbolic.Node) {
	for d := range a {
		sum = symbolic.Add(sum, symbolic.Mul(a[d], b[d]))
	}
	return sum
}

func (a vector) cross(b vector) (product vector) {
	for d := range a {
		j, k := (d+1)%3, (d+2)%3
		product[d] = symbolic.Sub(symbolic.Mul(a[j], b[k]), symbolic.Mul(a[k], b[j]))
	}
	return product
}

func (a vector) scaled(s *symbolic.Node) vector {
	return vector{symbolic.Mul(s, a[0]), symbolic.Mul(s, a[1]), symbolic.Mul(s, a[2])}
}

// A geometry is [vec.Wedge], its length and [vec.Duals], for k tangents whose component d along axis i is input 3d+i.
type geometry struct {
	wedge vector
	size  *symbolic.Node
	duals [3]vector
}

var geometries = [4]geometry{1: newGeometry(1), newGeometry(2), newGeometry(3)}

func newGeometry(k int) (g geometry) {
	var t [3]vector
	for i := range k {
		t[i] = vector{symbolic.Input(i), symbolic.Input(3 + i), symbolic.Input(6 + i)}
	}
	switch k {
	case 1:
		g.wedge, g.duals[0] = t[0], t[0]
	case 2:
		g.wedge = t[0].cross(t[1])
		g.duals = [3]vector{t[1].cross(g.wedge), g.wedge.cross(t[0])}
	case 3:
		g.duals = [3]vector{t[1].cross(t[2]), t[2].cross(t[0]), t[0].cross(t[1])}
		g.wedge = vector{g.duals[0].dot(t[0])}
	}
	scale := g.wedge.dot(g.wedge)
	g.size = symbolic.Call("sqrt", scale)
	if k == 3 {
		scale, g.size = g.wedge[0], symbolic.Call("abs", g.wedge[0])
	}
	for i := range k {
		g.duals[i] = g.duals[i].scaled(symbolic.Div(symbolic.Const(1), scale))
	}
	return g
}

// normalOf is [Sampler.normal] for a cell that needs no host.
func normalOf(unit vector, k, space int) vector {
	switch {
	case k == 2:
		return unit
	case k == 1 && space <= 2:
		return unit.cross(vector{2: symbolic.Const(1)})
	}
	none := symbolic.Const(math.NaN())
	return vector{none, none, none}
}
