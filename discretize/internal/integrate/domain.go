package integrate

import (
	"context"
	"errors"
	"fmt"

	"github.com/dvb/dvb/internal/expr/lanes"
	"github.com/dvb/dvb/internal/expr/smooth"
	"github.com/dvb/dvb/internal/expr/symbolic"
	"github.com/dvb/dvb/internal/par"
	"github.com/dvb/dvb/internal/progress"
)

const (
	// MaxNodes is the most nodes that a chart places at once.
	MaxNodes = 12
	// chunk is the number of simplices in one parallel task.
	chunk = 16 * lanes.Width
	// epsilon is the relative difference that rounding alone may cause.
	epsilon = 0x1p-48
	// maxDepth bounds bisection, at the resolution of float64.
	maxDepth = 48
)

type lane = lanes.Lane

// A Domain is a list of parametrised simplices of one dimension.
type Domain struct {
	Count, Degree int
	// Curved tells that rays are not segments in space.
	Curved bool
	// Chart returns a chart for one goroutine.
	Chart func() Chart
	// Describe names a simplex in a message.
	Describe func(simplex int) string
}

// A Fan is one ray in each lane: the part From ≤ t ≤ To of the path from the origin of the lane's
// simplex (t = 0) to the point of the opposite face with barycentric coordinates Direction (t = 1).
type Fan struct {
	Direction [3]lane
	From, To  float64
}

// parallel returns the fan of whole rays that has one direction in every lane.
func parallel(direction [3]float64) Fan {
	fan := Fan{To: 1}
	for i, weight := range direction {
		fan.Direction[i] = lanes.Repeat(weight)
	}
	return fan
}

// At returns the t that a node in [0, 1] stands for.
func (f *Fan) At(node float64) float64 { return (1-node)*f.From + node*f.To }

// part returns the fan between two nodes.
func (f *Fan) part(from, to float64) *Fan { return &Fan{f.Direction, f.At(from), f.At(to)} }

// A Chart places points in simplices. It belongs to one goroutine.
type Chart interface {
	// Load chooses the simplex of each lane.
	Load(simplices *[lanes.Width]int)
	// Place fills p with a lane of points for each node of the fan.
	Place(fan *Fan, nodes []float64, p *Points) error
}

// A batch is the simplices in the lanes of a chart.
type batch struct {
	Domain
	chart     Chart
	simplices [lanes.Width]int
	// active has the lanes whose results are wanted. The others repeat the last simplex.
	active lanes.Mask
}

func (b *batch) load(simplices []int) {
	for l := range b.simplices {
		b.simplices[l] = simplices[min(l, len(simplices)-1)]
	}
	b.active = lanes.First(len(simplices))
	b.chart.Load(&b.simplices)
}

// locate adds the simplex of a lane to an error.
func (b *batch) locate(l int, err error) error {
	return fmt.Errorf("on %s: %w", b.Describe(b.simplices[l]), err)
}

// The inputs of a compiled form come in threes, starting at these numbers.
const (
	// Position is x.
	Position = 0
	// Velocity is dx/dt along the ray.
	Velocity = 3
	// Element is the wedge product of the tangents along the edges from the origin, in the order of [smooth.Basis].
	Element = 6
)

// Points is N lanes of points, with a column for each input and each mesh field in use.
type Points struct {
	N      int
	Inputs [9][MaxNodes]lane
	Fields map[symbolic.Variable]*[MaxNodes]lane
}

// Column returns the values of a variable.
func (p *Points) Column(v symbolic.Variable) []lanes.Lane {
	if v.Field != "" {
		// A chart gives the size of a field's terms only where that is not the field's own.
		v.Terms = v.Terms && p.Fields[v] != nil
		return p.Fields[v][:]
	}
	return p.Inputs[v.Index][:]
}

// positions is a point for each lane.
type positions [3]lane

func (p *Points) positions(node int) *positions {
	return &positions{p.Inputs[0][node], p.Inputs[1][node], p.Inputs[2][node]}
}

func (x *positions) at(l int) smooth.Point { return smooth.Point{x[0][l], x[1][l], x[2][l]} }

// formatPoint writes a point for a message.
func formatPoint(x smooth.Point) string {
	return fmt.Sprintf("(%.6g, %.6g, %.6g)", x[0]+0, x[1]+0, x[2]+0)
}

// Misses tells of the simplices on which the tolerance was not met.
type Misses struct {
	Count int
	// Worst is the simplex with the largest estimate of relative error, which is Error.
	Worst int
	Error float64
}

func (m *Misses) add(other Misses) {
	m.Count += other.Count
	if other.Error > m.Error {
		m.Worst, m.Error = other.Worst, other.Error
	}
}

// budget returns the most fans to spend on one hard simplex. A coarse mesh can afford more.
func (d Domain) budget() int { return min(max(20_000_000/max(d.Count, 1), leastBudget), 400_000) }

const leastBudget = 500

var (
	errBudget     = errors.New("out of points")
	errUnresolved = errors.New("the connection is singular there, or too large to integrate")
)

// A task integrates on some simplices, and records those that miss the tolerance.
type task func(simplices []int, m *Misses) error

// run gives each goroutine a batch and a task, calls the tasks on all
// chunks of the domain, and gathers their misses in order.
func (d Domain) run(ctx context.Context, label string, start func(*batch) task) (total Misses, err error) {
	meter := progress.Start(ctx, label, d.Count)
	defer meter.Done()
	// Few simplices are likely to be hard ones, and still need all cores.
	size := min(chunk, lanes.Width*(1+d.Count/1024))
	misses := make([]Misses, par.Chunks(d.Count, size))
	err = par.Workers(ctx, d.Count, size, func() func(lo, hi int) error {
		body, simplices := start(&batch{Domain: d, chart: d.Chart()}), make([]int, size)
		return func(lo, hi int) error {
			defer meter.Add(hi - lo)
			for s := lo; s < hi; s++ {
				simplices[s-lo] = s
			}
			return body(simplices[:hi-lo], &misses[lo/size])
		}
	})
	for _, m := range misses {
		total.add(m)
	}
	return total, err
}

// tighten calls attempt with ever smaller tolerances down to tol, until one runs out of
// points or of depth. It returns the last tolerance that was met, or 1 if none was.
// So a hard simplex still gets the best answer that its budget buys.
func tighten(tol float64, attempt func(tol float64) error) (met float64, err error) {
	met = 1
	for _, next := range []float64{max(tol, 1e-2), max(tol, 1e-4), max(tol, 1e-6), max(tol, 1e-9), tol} {
		if next >= met {
			continue
		}
		err := attempt(next)
		if errors.Is(err, errBudget) {
			break
		}
		if err != nil {
			return met, err
		}
		met = next
	}
	return met, nil
}
