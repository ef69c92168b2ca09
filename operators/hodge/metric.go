package hodge

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"sync"

	"github.com/dvb/dvb/discretize"
	"github.com/dvb/dvb/discretize/bundle"
	"github.com/dvb/dvb/discretize/topology"
	"github.com/dvb/dvb/internal/linalg"
	"github.com/dvb/dvb/internal/par"
)

// chunk is the number of simplices in one parallel task.
const chunk = 1 << 12

// A Metric is a unitary bundle over a triangulation whose cells all have a volume.
type Metric[T bundle.Number] struct {
	*geometry
	*material
	bundle *bundle.Bundle[T]
	// tol is the relative error of the transports, and defect is their largest ‖UᴴU − I‖.
	tol, defect float64
	// measureFlatness does its work once. It and the embedded parts are pointers, which keep a Metric comparable.
	measureFlatness *func() topology.Flatness
}

// New returns the metric of the bundle e over t. tol is the relative error of the transports, and 0 means
// [discretize.DefaultTolerance]. Flat triangles are mended, as [discretize.Triangulation.MendedLengths] tells.
// New names the place where any other cell is degenerate, or where a transport has ‖UᴴU − I‖ above ten times tol·‖I‖.
func New[T bundle.Number](
	ctx context.Context, t *discretize.Triangulation, e *bundle.Bundle[T], tol float64,
) (*Metric[T], error) {
	if t == nil || t.Complex == nil || e == nil {
		return nil, errors.New("a metric needs a triangulation and a bundle")
	}
	switch n := t.Complex.Dim(); {
	case e.Complex() != t.Complex:
		return nil, errors.New("the bundle lives on another complex than the triangulation")
	case t.Points == nil:
		return nil, errors.New("the complex is abstract, and a metric needs the coordinates of its vertices")
	case n < 1 || n > 3:
		return nil, fmt.Errorf("the complex has dimension %d, and a metric needs edges, triangles or tetrahedra", n)
	}
	mended, _ := t.MendedLengths()
	m := &Metric[T]{
		geometry:        &geometry{Triangulation: t, mended: mended},
		material:        &material{speed: 1},
		bundle:          e,
		tol:             cmp.Or(tol, discretize.DefaultTolerance),
		measureFlatness: new(sync.OnceValue(func() topology.Flatness { return topology.MeasureFlatness(e) })),
	}
	if err := m.checkCells(ctx); err != nil {
		return nil, err
	}
	allowed := min(0.1, max(1e-12, 10*m.tol)*math.Sqrt(float64(e.Rank())))
	if err := m.checkUnitary(ctx, allowed); err != nil {
		return nil, err
	}
	return m, nil
}

// ErrCurved reports a curved bundle where only a flat one has a meaning.
var ErrCurved = errors.New("exact, coexact and harmonic forms need a flat bundle")

func (m *Metric[T]) checkFlat() error {
	f := m.flatness()
	if f.Flat(m.tol) {
		return nil
	}
	return fmt.Errorf("%w, but %s has curvature %.3g", ErrCurved, m.Describe(2, f.Triangle), f.Curvature)
}

func (m *Metric[T]) checkDegree(k int) error {
	if k < 0 || k > m.Complex.Dim() {
		return fmt.Errorf("there are no forms of degree %d, since the complex has dimension %d", k, m.Complex.Dim())
	}
	return nil
}

func (m *Metric[T]) checkUnitary(ctx context.Context, allowed float64) error {
	r, edges := m.bundle.Rank(), m.Complex.Len(1)
	defects := make([]float64, par.Chunks(edges, chunk))
	err := par.For(ctx, edges, chunk, func(lo, hi int) error {
		gap, work := make([]T, r*r), make([]T, r*r)
		for edge := lo; edge < hi; edge++ {
			unitaryGap(r, gap, m.bundle.Transport(edge), work)
			defect := linalg.Norm(gap)
			if !(defect <= allowed) {
				return fmt.Errorf("the bundle is not unitary, so its fibres have no metric: "+
					"the transport U on %s has ‖UᴴU − I‖ = %.3g, and %.3g is allowed",
					m.Describe(1, edge), defect, allowed)
			}
			defects[lo/chunk] = max(defects[lo/chunk], defect)
		}
		return nil
	})
	m.defect = slices.Max(defects)
	return err
}

// unitaryGap sets gap ← uᴴu − I.
func unitaryGap[T bundle.Number](r int, gap, u, work []T) {
	linalg.Adjoint(r, r, work, u)
	linalg.Mul(r, gap, work, u)
	linalg.AddIdentity(r, gap, -1)
}

// unitaryTransports returns the unitary matrix nearest to each transport, by Newton's
// iteration U ← U − U(UᴴU − I)/2. A defect δ would move an eigenvalue by δ/h².
func (m *Metric[T]) unitaryTransports() []T {
	const rounding = 1e-15
	if m.defect <= rounding {
		return m.bundle.Transports()
	}
	r, all := m.bundle.Rank(), slices.Clone(m.bundle.Transports())
	par.Each(m.Complex.Len(1), chunk, func(lo, hi int) {
		gap, work := make([]T, r*r), make([]T, r*r)
		for u := range slices.Chunk(all[lo*r*r:hi*r*r], r*r) {
			for defect := m.defect; defect > rounding; defect *= defect {
				unitaryGap(r, gap, u, work)
				linalg.Mul(r, work, u, gap)
				linalg.AddScaled(u, -0.5, work)
			}
		}
	})
	return all
}

func (m *Metric[T]) owns(alpha *bundle.Vector[T]) error {
	if alpha == nil || alpha.Bundle() != m.bundle {
		return errors.New("the cochain belongs to another bundle than the metric")
	}
	return nil
}

func (m *Metric[T]) flatness() topology.Flatness { return (*m.measureFlatness)() }
