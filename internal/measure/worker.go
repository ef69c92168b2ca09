// Package measure evaluates formulas on the cells of a mesh as the file has them, through their own shape
// functions: integrals, extremes and values at points. It builds no complex.
package measure

import (
	"fmt"
	"math"
	"slices"

	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/formats/mesh/adjacency"
	"github.com/dvb/dvb/internal/expr/lanes"
	"github.com/dvb/dvb/internal/expr/symbolic"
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
	// folds asks for the column of the Jacobian.
	folds bool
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
	site := sample.Site{Cell: int(r.Cells[i]), Hosts: r.Hosts(i), Sign: k.sign(i)}
	if site.IsCut = r.Mesh.Hosts[site.Cell] != nil; site.IsCut {
		site.Induced = 1
	} else if r.Dim == 1 && r.Space == 3 {
		site.Induced = float64(r.Induced(i))
	}
	return site
}

func (k *kernel) sign(i int) float64 {
	if k.region.Signs == nil {
		return 1
	}
	return float64(k.region.Signs[i])
}

// A worker gathers the points of many cells into batches, and runs a kernel on them. It belongs to one goroutine.
type worker struct {
	*kernel
	*sample.Sampler
	machine *symbolic.Machine
	columns sample.Columns
	inputs  map[symbolic.Variable][]lanes.Lane
	// results has the column of each output, and density that of the weights.
	results [][]float64
	density []lanes.Lane

	// These serve cells that are sampled in batches.
	batches map[mesh.CellType]*sample.Batch
	cells   []int32
	signs   []float64
	groups  []group

	// runs are the rows of the batch so far, and consume is given each once results has their values.
	runs    []run
	consume func(r run)
}

// A run is the rows lo to hi of a batch, which all belong to one slot of the caller's.
type run struct{ slot, lo, hi int }

// columnLanes is the length of a worker's columns, which have a lane to spare.
const columnLanes = batch/lanes.Width + 1

func (k *kernel) newWorker() *worker {
	w := &worker{
		kernel: k, Sampler: sample.NewSampler(k.fields, k.region.Space), machine: k.program.Machine(columnLanes),
		inputs: map[symbolic.Variable][]lanes.Lane{}, batches: map[mesh.CellType]*sample.Batch{},
		density: make([]lanes.Lane, columnLanes),
	}
	c := &w.columns
	c.Weight = lanes.Floats(w.density)
	if k.folds {
		c.Jacobian = make([]float64, len(c.Weight))
	}
	for _, v := range k.program.Inputs {
		w.inputs[v] = make([]lanes.Lane, columnLanes)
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
	w.machine.Bind(func(v symbolic.Variable) []lanes.Lane { return w.inputs[v] })
	for i := range k.outputs {
		w.results = append(w.results, lanes.Floats(w.machine.Output(i)))
	}
	return w
}

// visit makes a part of a member the current one.
func (w *worker) visit(at part) {
	if w.Visit(w.siteOf(int(at.member))) > 1 {
		w.Part(int(at.index))
	}
}

// load returns a batch that has the cells of some parts, which are of one type, and the lanes that they take.
// A batch is made to fill the columns that it is first asked for.
func (w *worker) load(t mesh.CellType, parts []part, columns *sample.Columns) (cells *sample.Batch, used int) {
	r := w.region
	if w.batches[t] == nil {
		w.batches[t] = sample.NewBatch(w.fields, t, r.Space, columns, len(r.Cells))
	}
	w.cells, w.signs = w.cells[:0], w.signs[:0]
	for _, at := range parts {
		w.cells = append(w.cells, r.Cells[at.member])
		if columns.Oriented {
			w.signs = append(w.signs, w.sign(int(at.member)))
		}
	}
	w.batches[t].Load(w.cells, w.signs)
	return w.batches[t], lanes.For(len(parts))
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
	w.machine.Rerun(lanes.For(w.runs[len(w.runs)-1].hi))
	for _, r := range w.runs {
		w.consume(r)
	}
	w.runs = w.runs[:0]
}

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

// Reads reports whether an expression reads a variable of which is says true.
func Reads(nodes []*symbolic.Node, is func(symbolic.Variable) bool) bool {
	return slices.ContainsFunc(symbolic.Variables(nodes...), is)
}

// IsOriented reports whether v changes sign with the orientation.
func IsOriented(v symbolic.Variable) bool {
	return v.Field == symbolic.Normal || v.Field == symbolic.Element
}
