package hodge

import (
	"context"
	"errors"
	"fmt"
	"math"

	"github.com/dvb/dvb/discretize/bundle"
	"github.com/dvb/dvb/internal/linalg"
	"github.com/dvb/dvb/operators/internal/eigen"
	"github.com/dvb/dvb/operators/internal/sparse"
)

// ErrIndefinite reports a Laplacian with a negative eigenvalue. [Metric.DefiniteLaplacian] has none.
var ErrIndefinite = errors.New("the Laplacian has a negative eigenvalue, because the bundle is too curved on obtuse cells")

// A Spectrum holds solutions of Δs = λs.
type Spectrum[T bundle.Number] struct {
	// Values has the eigenvalues in increasing order, each as often as its multiplicity.
	Values []float64
	// Sections are orthonormal for [Metric.Inner]. The largest entry of each is real and positive.
	Sections []*bundle.Vector[T]
	// Residuals has ‖Δs − λs‖/(λ + Shift) over the free vertices. Each is at most 1e-8,
	// unless rounding allows no less, as on slivers.
	Residuals []float64
	// Shift is the scale on which an eigenvalue near 0 is judged, about 1/diameter².
	Shift float64
	// Massless counts the vertices that lie in no top simplex. Sections are 0 there.
	Massless int
}

// Spectrum returns the count lowest eigenpairs, or all if there are fewer, among the
// sections that are 0 at the fixed vertices. It fails if one does not converge.
// The result does not depend on the number of threads.
func (l *Laplacian[T]) Spectrum(ctx context.Context, count int, fixed []int32) (*Spectrum[T], error) {
	if count < 1 {
		return nil, fmt.Errorf("the number of eigenpairs is %d, and must be positive", count)
	}
	out, free := &Spectrum[T]{}, make([]bool, len(l.mass))
	for v, mass := range l.mass {
		if free[v] = mass > 0; !free[v] {
			out.Massless++
		}
	}
	for _, v := range fixed {
		if v < 0 || int(v) >= len(free) {
			return nil, fmt.Errorf("the fixed vertex %d is not among the %d vertices", v, len(free))
		}
		free[v] = false
	}
	g := newGraph(l.metric.geometry, free)
	if len(g.order) == 0 {
		return nil, errors.New("every vertex is fixed, so there are no eigenpairs")
	}
	out.Shift = l.shift(g)
	pairs, err := eigen.Lowest[T](ctx, l.system(g, out.Shift), count)
	if errors.Is(err, sparse.ErrIndefinite) {
		return nil, ErrIndefinite
	} else if err != nil {
		return nil, err
	}
	out.Residuals = pairs.Residuals
	for j, value := range pairs.Values {
		out.Values = append(out.Values, max(0, value-1)*out.Shift)
		out.Sections = append(out.Sections, l.section(g, pairs.Vectors[j]))
	}
	return out, nil
}

// section returns M^(−1/2) x, with its phase fixed.
func (l *Laplacian[T]) section(g *graph, x []T) *bundle.Vector[T] {
	s, _ := bundle.NewVector(l.metric.bundle, 0, nil)
	r := l.metric.bundle.Rank()
	for i, v := range g.order {
		linalg.AddScaled(s.At(int(v)), 1/math.Sqrt(l.mass[v]), x[i*r:])
	}
	values, at, largest := s.Values(), 0, 0.0
	for i := range values {
		if size := linalg.Norm(values[i : i+1]); size > largest {
			at, largest = i, size
		}
	}
	phase := linalg.Conj(values[at]) / linalg.From[T](largest)
	for i := range values {
		values[i] *= phase
	}
	values[at] = linalg.From[T](largest)
	return s
}
