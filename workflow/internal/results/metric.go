package results

import (
	"context"
	"fmt"
	"slices"

	"github.com/dvb/dvb/discretize"
	"github.com/dvb/dvb/discretize/bundle"
	"github.com/dvb/dvb/internal/limits"
	"github.com/dvb/dvb/internal/linalg"
	"github.com/dvb/dvb/internal/linalg/cholesky"
	"github.com/dvb/dvb/operators"
	"github.com/dvb/dvb/operators/hodge"
)

// A Riemannian metric has a 3×3 matrix in each top simplex, for lengths, and at each vertex, for the fibres.
// Either is nil where the standard one holds.
type Riemannian struct{ Cells, Vertices []float64 }

// Frames take the cochains of a bundle to orthonormal frames, and back.
type Frames[T bundle.Number] struct {
	// Unitary is the bundle in those frames. With no gauges it is the given one.
	given, Unitary *bundle.Bundle[T]
	into, back     *operators.Gauge[T]
}

// NewFrames returns the frames that Gram and Schmidt make of the coordinate axes: the gauge S with SᵀS = g.
func NewFrames[T bundle.Number](t *discretize.Triangulation, e *bundle.Bundle[T], g Riemannian) (*Frames[T], error) {
	f, r := &Frames[T]{given: e, Unitary: e}, e.Rank()
	if g.Vertices == nil {
		return f, nil
	}
	var roots, inverses []float64
	for v := range t.Complex.Len(0) {
		var root, inverse [9]float64
		if !cholesky.Factor(3, root[:], g.Vertices[9*v:]) || !linalg.Inverse(3, inverse[:], root[:]) {
			return nil, fmt.Errorf("the metric is not positive definite at %s", t.Describe(0, v))
		}
		for i := range r {
			roots, inverses = append(roots, root[3*i:][:r]...), append(inverses, inverse[3*i:][:r]...)
		}
	}
	var err error
	if f.into, err = gaugeOf(e, roots); err != nil {
		return nil, err
	}
	f.Unitary = f.into.Bundle()
	f.back, err = gaugeOf(f.Unitary, inverses)
	return f, err
}

func gaugeOf[T bundle.Number](e *bundle.Bundle[T], matrices []float64) (*operators.Gauge[T], error) {
	g, err := bundle.NewHom(e, 0, linalg.Promote[T](matrices))
	if err != nil {
		return nil, err
	}
	return operators.NewGauge(g)
}

// Into returns the values of a cochain of the given bundle in the frames.
func (f *Frames[T]) Into(c bundle.Cochain[T]) (bundle.Cochain[T], error) {
	if f.into == nil {
		return c, nil
	}
	return f.into.Cochain(c)
}

// Back is the inverse of [Frames.Into].
func (f *Frames[T]) Back(c bundle.Cochain[T]) (bundle.Cochain[T], error) {
	if f.back == nil {
		return c, nil
	}
	c, err := f.back.Cochain(c)
	if err != nil {
		return nil, err
	}
	return bundle.NewCochain(f.given, c.Kind(), c.Degree(), c.Values())
}

// NewMetric is [hodge.New] with the lengths of g.
func NewMetric[T bundle.Number](
	ctx context.Context, t *discretize.Triangulation, e *bundle.Bundle[T], g Riemannian, tol float64,
) (*hodge.Metric[T], error) {
	m, err := hodge.New(ctx, t, e, tol)
	if err != nil || g.Cells == nil {
		return m, err
	}
	return m.WithCellMetric(g.Cells)
}

// endomorphisms returns the bundle End E of a unitary one, whose transports are X ↦ U X Uᴴ on matrices by rows.
func endomorphisms[T bundle.Number](e *bundle.Bundle[T]) (*bundle.Bundle[T], error) {
	r := e.Rank()
	if r*r > limits.MaxRank {
		return nil, fmt.Errorf("delta takes a Hom cochain up to the rank 8, and this one has the rank %d", r)
	}
	transports := make([]T, 0, r*r*len(e.Transports()))
	for u := range slices.Chunk(e.Transports(), r*r) {
		for row := range r * r {
			for column := range r * r {
				transports = append(transports, u[row/r*r+column/r]*linalg.Conj(u[row%r*r+column%r]))
			}
		}
	}
	return bundle.New(e.Complex(), r*r, transports)
}

// timesTransport returns B·U_0k^power on each k-simplex, for the power ±1. The inverse makes a Hom value an
// endomorphism of the fibre at the origin.
func timesTransport[T bundle.Number](e *bundle.Bundle[T], k int, values []T, power int) []T {
	if k == 0 {
		return values
	}
	r, out := e.Rank(), make([]T, len(values))
	inverse := make([]T, r*r)
	for i := range e.Complex().Len(k) {
		u := e.Transport(e.Complex().Edge(k, i, 0, k))
		if power < 0 {
			linalg.Inverse(r, inverse, u)
			u = inverse
		}
		linalg.Mul(r, out[i*r*r:], values[i*r*r:], u)
	}
	return out
}
