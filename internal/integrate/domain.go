// Package integrate computes parallel transports and covariant integrals on simplices.
//
// Everything happens along rays from a simplex's origin to its opposite face.
// Each answer is compared with a second one from other points, and refined until
// the two agree. The points include the ends, so a kink near one is not missed.
package integrate

import (
	"context"
	"errors"
	"fmt"

	"github.com/dvb/dvb/internal/par"
	"github.com/dvb/dvb/internal/progress"
	"github.com/dvb/dvb/internal/smooth"
	"github.com/dvb/dvb/internal/symbolic"
)

const (
	// Batch is the most points that a chart places at once.
	Batch = 256
	// chunk is the number of simplices in one parallel task.
	chunk = 252
	// epsilon is the relative difference that rounding alone may cause.
	epsilon = 0x1p-48
	// maxDepth bounds bisection, at the resolution of float64.
	maxDepth = 48
)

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

// A Ray is the part From ≤ t ≤ To of the path from the origin of a simplex (t = 0)
// to the point of the opposite face with barycentric coordinates Direction (t = 1).
type Ray struct {
	Simplex   int
	Direction [3]float64
	From, To  float64
}

// A Chart fills p with one point for each ray and node, nodes varying fastest.
// Node s stands for t = (1 − s)·From + s·To.
type Chart func(rays []Ray, nodes []float64, p *Points) error

// The inputs of a compiled form come in threes, starting at these numbers.
const (
	// Position is x.
	Position = 0
	// Velocity is dx/dt along the ray.
	Velocity = 3
	// Element is the wedge product of the tangents along the edges from the origin, in the order of [smooth.Basis].
	Element = 6
)

// Points is a batch of points, with a column for each input and each mesh field in use.
type Points struct {
	N      int
	Inputs [9][Batch]float64
	Fields map[symbolic.Variable]*[Batch]float64
}

// Column returns the values of a variable.
func (p *Points) Column(v symbolic.Variable) []float64 {
	if v.Field != "" {
		return p.Fields[v][:]
	}
	return p.Inputs[v.Index][:]
}

// At returns the position of point i.
func (p *Points) At(i int) smooth.Point {
	return smooth.Point{p.Inputs[0][i], p.Inputs[1][i], p.Inputs[2][i]}
}

// FormatPoint writes a point for a message.
func FormatPoint(x smooth.Point) string {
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
	if m.Count += other.Count; other.Error > m.Error {
		m.Worst, m.Error = other.Worst, other.Error
	}
}

// budget returns the most points to spend on one hard simplex. A coarse mesh can afford more.
func (d Domain) budget() int { return min(max(2e9/max(d.Count, 1), 20_000), 20_000_000) }

var (
	errBudget     = errors.New("out of points")
	errUnresolved = errors.New("the connection is singular there, or too large to integrate")
)

// locate adds the simplex to an error.
func (d Domain) locate(simplex int, err error) error {
	if err == nil || errors.Is(err, errBudget) {
		return err
	}
	return fmt.Errorf("on %s: %w", d.Describe(simplex), err)
}

// run calls one body for each goroutine on all chunks of the domain, and gathers their misses in order.
func (d Domain) run(ctx context.Context, label string, start func() func(lo, hi int, m *Misses) error) (total Misses, err error) {
	meter := progress.Start(ctx, label, d.Count)
	defer meter.Done()
	// Few simplices are likely to be hard ones, and still need all cores.
	size := min(chunk, 1+d.Count/64)
	misses := make([]Misses, par.Chunks(d.Count, size))
	err = par.Workers(ctx, d.Count, size, func() func(lo, hi int) error {
		body := start()
		return func(lo, hi int) error {
			defer meter.Add(hi - lo)
			return body(lo, hi, &misses[lo/size])
		}
	})
	for _, m := range misses {
		total.add(m)
	}
	return total, err
}

// whole appends, for simplices lo to hi, the full ray to vertex 1.
func whole(rays []Ray, lo, hi int) []Ray {
	for s := lo; s < hi; s++ {
		rays = append(rays, Ray{Simplex: s, Direction: [3]float64{1}, To: 1})
	}
	return rays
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
		if err := attempt(next); errors.Is(err, errBudget) {
			break
		} else if err != nil {
			return met, err
		}
		met = next
	}
	return met, nil
}
