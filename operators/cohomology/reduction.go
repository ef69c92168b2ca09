package cohomology

import (
	"context"
	"errors"
	"math"

	"github.com/dvb/dvb/discretize/bundle"
	"github.com/dvb/dvb/discretize/topology"
)

// A reduction is the cochain complex on the critical simplices of a matching.
// Coordinate i·r+a of degree k is entry a of the value on critical k-simplex i.
type reduction[T bundle.Number] struct {
	*matching
	// working is the bundle in the frames of gauge, which may be zero.
	working *bundle.Bundle[T]
	gauge   treeGauge[T]
	// cutting undoes the pairs at which a flow would grow too skew.
	cutting bool

	// d[k] is the reduced coboundary, and free[k] the coordinates that span H^k.
	d    []*echelon[T]
	free [][]int32

	// noise estimates the error in an entry of the reduced d, relative to its terms,
	// and evident is the part of it that rounding and curvature show to be there.
	noise, evident float64
	// drift is what the error of one transport can grow to along the tree.
	drift float64
	// The greatest skewness, and the greatest norm or inverse norm, of transport along a flow.
	skew, magnitude float64
	verdict         verdict
}

// maxBlur is the greatest holonomy that may pass for none without a warning.
const maxBlur = 1e-2

// threshold is the greatest singular value that counts as zero.
func (r *reduction[T]) threshold() float64 { return 10 * r.noise }

// blur is the greatest holonomy that could pass for none.
func (r *reduction[T]) blur() float64 { return max(r.threshold()*r.skew, r.drift) }

// reduce works in a tree gauge if it can. Where transport grows so unevenly along
// the tree that directions are lost, it keeps the given frames and cuts long flows short.
func reduce[T bundle.Number](
	ctx context.Context, m *matching, e *bundle.Bundle[T], tol float64,
) (*reduction[T], error) {
	r := &reduction[T]{matching: m, working: e}
	if m.bare() {
		return r, r.eliminate(ctx, tol)
	}
	r.working, r.gauge = inTreeGauge(e)
	if r.working != nil {
		switch err := r.eliminate(ctx, tol); {
		case errors.Is(err, errOverflow):
		case err != nil:
			return nil, err
		case r.blur() <= maxBlur, max(r.skew, r.gauge.skew) <= maxSkew(e.Rank())*edgeSkewness(e):
			// Cutting is not needed, or cannot help, since single edges are as skew as paths.
			return r, nil
		}
	}
	r = &reduction[T]{matching: m, working: e, cutting: true}
	return r, r.eliminate(ctx, tol)
}

// eliminate finds the rank of each reduced d_k. The pivot rows of d_(k−1) can be
// made zero by a coboundary, so d_k needs only the other columns.
func (r *reduction[T]) eliminate(ctx context.Context, tol float64) error {
	r.estimateNoise(tol)
	r.verdict = verdict{kept: math.Inf(1)}
	var cleared []int32
	for k := range r.stages {
		a, err := r.assemble(ctx, k)
		if err != nil {
			return err
		}
		d := newEchelon(a, cleared, r.evident, r.threshold(), &r.verdict)
		if err := d.factor(ctx); err != nil {
			return err
		}
		r.d, r.free, cleared = append(r.d, d), append(r.free, d.freeColumns()), d.pivotRows()
	}
	return nil
}

// estimateNoise adds the errors of all transports as a random walk. Curvature shows
// how large they are, except for a part that is itself flat; only tol bounds that.
func (r *reduction[T]) estimateNoise(tol float64) {
	measured := 0x1p-50 * max(1, r.gauge.skew)
	if !r.bare() {
		measured = max(measured, topology.MeasureFlatness(r.working).Curvature)
	}
	steps := math.Sqrt(float64(1 + r.working.Complex().Len(1)))
	r.noise, r.evident, r.drift = steps*max(tol, measured), steps*measured, tol*r.gauge.skew
	if r.working.Complex().Dim() < 2 {
		// On a graph every error is flat.
		r.evident = r.noise
	}
}
