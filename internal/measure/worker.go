// Package measure evaluates formulas on the cells of a mesh as the file has them, through their own shape
// functions: integrals, extremes and values at points. It builds no complex.
package measure

import (
	"fmt"
	"math"
	"slices"

	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/formats/mesh/adjacency"
	"github.com/dvb/dvb/formats/mesh/element"
	"github.com/dvb/dvb/internal/expr/lanes"
	"github.com/dvb/dvb/internal/expr/symbolic"
	"github.com/dvb/dvb/internal/linalg/quadrature"
	"github.com/dvb/dvb/internal/linalg/vec"
	"github.com/dvb/dvb/internal/sample"
)

const (
	// batch is the number of points that a program takes at once.
	batch = 32 * lanes.Width
	// chunk is the number of cells in one parallel task.
	chunk = 1 << 10
)

// A kernel is expressions compiled for a region.
type kernel struct {
	region  *adjacency.Region
	program *symbolic.Program
	fields  *sample.Fields
	outputs int
}

func newKernel(r *adjacency.Region, nodes []*symbolic.Node) (*kernel, error) {
	k := &kernel{region: r, program: symbolic.Compile(nodes...), outputs: len(nodes)}
	isNoField := func(v symbolic.Variable) bool { return v.Field == "" || v.IsGeometric() && v.Order() == 0 }
	var err error
	k.fields, err = sample.Bind(r.Mesh, slices.DeleteFunc(slices.Clone(k.program.Inputs), isNoField))
	return k, err
}

// siteOf returns member i of the region in its surroundings.
func (k *kernel) siteOf(i int) sample.Site {
	r := k.region
	site := sample.Site{Cell: int(r.Cells[i]), Hosts: r.Hosts(i), Sign: 1}
	if r.Signs != nil {
		site.Sign = float64(r.Signs[i])
	}
	if site.IsCut = r.Mesh.Hosts[site.Cell] != nil; site.IsCut {
		site.Induced = 1
	} else if r.Dim == 1 && r.Space == 3 {
		site.Induced = float64(r.Induced(i))
	}
	return site
}

// degree bounds the degree of expressions in a flat cell of the given order.
func (k *kernel) degree(nodes []*symbolic.Node, order int) int {
	return symbolic.Degree(func(v symbolic.Variable) int {
		switch {
		case v.Field == "":
			return 1
		case v.IsGeometric():
			return 0
		}
		return k.fields.Degree(slices.Index(k.fields.Variables, v), order)
	}, nodes...)
}

// A worker gathers the points of many cells into batches, and runs a kernel on them. It belongs to one goroutine.
type worker struct {
	*kernel
	*sample.Sampler
	machine *symbolic.Machine
	columns sample.Columns
	inputs  map[symbolic.Variable][]lanes.Lane
	tables  map[tableKey]*sample.Table
	// recent is the table that was asked for last.
	recent struct {
		tableKey
		*sample.Table
	}

	// These serve the quick way. density is the column of weights.
	batches          map[mesh.CellType]sample.Batch
	rules            map[tableKey]quadrature.Rule
	density          []lanes.Lane
	members, general []int

	// runs are the rows of the batch so far, and consume is given each once results has their values.
	runs    []run
	results [][]float64
	consume func(r run)
}

// A run is the rows lo to hi of a batch, which all belong to one slot of the caller's.
type run struct{ slot, lo, hi int }

func (k *kernel) newWorker() *worker {
	w := &worker{
		kernel: k, Sampler: sample.NewSampler(k.fields, k.region.Space),
		machine: k.program.Machine(batch / lanes.Width), results: make([][]float64, k.outputs),
		inputs: map[symbolic.Variable][]lanes.Lane{}, tables: map[tableKey]*sample.Table{},
	}
	c := &w.columns
	w.batches, w.rules = map[mesh.CellType]sample.Batch{}, map[tableKey]quadrature.Rule{}
	w.density = make([]lanes.Lane, batch/lanes.Width)
	c.Weight = lanes.Floats(w.density)
	for _, v := range k.program.Inputs {
		w.inputs[v] = make([]lanes.Lane, batch/lanes.Width)
		column := lanes.Floats(w.inputs[v])
		c.Oriented = c.Oriented || v.IsGeometric()
		switch v.Field {
		case "":
			c.X[v.Index] = column
		case symbolic.Element:
			c.Element[v.Index] = column
		case symbolic.Normal:
			c.Normal[v.Index] = column
		default:
			c.Values = append(c.Values, column)
		}
	}
	return w
}

type tableKey struct {
	cell mesh.CellType
	// points is the number along each axis of a Gauss rule or, if negative, the order of a lattice.
	points int
	probes bool
}

// table returns the rule that key names on the whole of the current part.
func (w *worker) table(key tableKey) *sample.Table {
	if w.recent.Table != nil && w.recent.tableKey == key {
		return w.recent.Table
	}
	t := w.tables[key]
	if t == nil {
		t = sample.Tabulate(w.Basis, key.rule(quadrature.Whole))
		w.tables[key] = t
	}
	w.recent.tableKey, w.recent.Table = key, t
	return t
}

func (key tableKey) rule(box quadrature.Box) quadrature.Rule {
	shape := key.cell.Linear()
	if key.points < 0 && shape != mesh.Vertex {
		points := element.Complete(shape, -key.points).Nodes
		return quadrature.Rule{Points: points, Weights: make([]float64, len(points))}
	}
	r := quadrature.Gauss(shape, key.points, box)
	if key.probes {
		return r.WithProbes(shape, box)
	}
	return r
}

// add puts the points of a table, on the current part, into the batch.
func (w *worker) add(slot int, t *sample.Table) {
	for lo := 0; lo < len(t.Points); {
		used := 0
		if len(w.runs) > 0 {
			used = w.runs[len(w.runs)-1].hi
		}
		// A table is cut only if no batch can hold it, and then always at the same points.
		n := min(len(t.Points)-lo, batch)
		if used+n > batch {
			w.flush()
			continue
		}
		w.Fill(t, lo, lo+n, &w.columns, used)
		w.runs = append(w.runs, run{slot, used, used + n})
		lo += n
	}
}

// flush runs the program on the batch, and consumes it.
func (w *worker) flush() {
	if len(w.runs) == 0 {
		return
	}
	used := w.runs[len(w.runs)-1].hi
	w.machine.Run((used+lanes.Width-1)/lanes.Width, func(v symbolic.Variable) []lanes.Lane { return w.inputs[v] })
	for i := range w.results {
		w.results[i] = lanes.Floats(w.machine.Output(i))
	}
	for _, r := range w.runs {
		w.consume(r)
	}
	w.runs = w.runs[:0]
}

func isFinite(x float64) bool { return x-x == 0 }

// whyNotFinite tells what is wrong in a run whose values are not all finite.
func (w *worker) whyNotFinite(r run) string {
	for _, v := range w.program.Inputs {
		if !slices.ContainsFunc(lanes.Floats(w.inputs[v])[r.lo:r.hi], math.IsNaN) {
			continue
		}
		if v.Field == symbolic.Normal {
			return "there is no normal"
		}
		return fmt.Sprintf("the field %q has no value", v.Field)
	}
	return "the value is not finite"
}

// Describe names a cell for a message, by its type, its number in the file and its centre.
func Describe(m *mesh.Mesh, cell int) string {
	var centre element.Point
	for _, p := range m.Cell(cell) {
		centre = vec.AddScaled(centre, 1/float64(len(m.Cell(cell))), element.Point(m.Points[3*int(p):]))
	}
	id := int64(cell)
	if m.CellIDs != nil {
		id = m.CellIDs[cell]
	}
	return fmt.Sprintf("%v %d at (%.6g, %.6g, %.6g)", m.Types[cell], id, centre[0]+0, centre[1]+0, centre[2]+0)
}

// Reads reports whether an expression reads a variable of which is says true.
func Reads(nodes []*symbolic.Node, is func(symbolic.Variable) bool) bool {
	return slices.ContainsFunc(symbolic.Variables(nodes...), is)
}

// IsOriented reports whether v changes sign with the orientation.
func IsOriented(v symbolic.Variable) bool {
	return v.Field == symbolic.Normal || v.Field == symbolic.Element
}
