package eigen

import (
	"context"
	"fmt"
	"math"

	"github.com/dvb/dvb/internal/huge"
	"github.com/dvb/dvb/internal/linalg"
	"github.com/dvb/dvb/operators/internal/simd"
	"github.com/dvb/dvb/operators/internal/sparse"
)

const (
	maxIterations = 600
	// patience is the number of iterations after which the pace is judged.
	patience = 8
)

// A block is the state of the search.
type block[T linalg.Number] struct {
	*Problem
	solver     sparse.Solver
	count      int
	iterations int
	rounding   []float64

	// x has the approximate eigenvectors, w their residuals and p their last steps.
	x, w, p []panel
	values  []float64
	errors  []estimate
	// steps lists the panels of p that are up to date.
	steps []panel
	// settled tells that the errors of the wanted pairs were within the tolerance in the norm of energy.
	settled bool
	remedies
}

// dimension returns that of the space which is searched.
func (b *block[T]) dimension() int { return b.unknowns()/parts[T]() - b.Excluded }

// widen adds zero panels.
func (b *block[T]) widen(panels int) {
	for range panels {
		for _, list := range []*[]panel{&b.x, &b.w, &b.p} {
			*list = append(*list, huge.Make[simd.Lane](b.Matrix.Rows()))
		}
	}
}

// iterate searches, with the given number of panels more, until the wanted pairs converge.
func (b *block[T]) iterate(ctx context.Context, panels, iterations int) (err error) {
	if b.Rough != nil {
		b.solver, err = b.Rough(ctx)
	} else {
		b.solver, err = sparse.NewSolver(ctx, b.System)
	}
	if err != nil {
		return err
	}
	b.widen(panels)
	b.maxPanels = min(len(b.x)+maxGrowth, b.dimension()/(3*width))
	before := math.Inf(1)
	for b.iterations = 1; b.iterations <= iterations; b.iterations++ {
		if err := b.step(ctx); err != nil {
			return err
		}
		worst := b.worst()
		if b.Progress != nil {
			b.Progress(1 + math.Log(worst)/math.Log(b.tolerance()))
		}
		if b.iterations%patience == patience/2 {
			b.earlier = b.values
		}
		switch {
		case worst <= 1:
			return nil
		case b.iterations%patience != 0:
			continue
		case b.settled && worst > before/2:
			// What is left of the residuals is rounding, in rows too stiff to matter.
			return nil
		case b.settled:
			// It is not slow but nearly done, and a remedy would only magnify that rounding.
			before = worst
			continue
		}
		if err := b.hasten(ctx, before/worst); err != nil {
			return err
		}
		before = worst
	}
	return b.failure(fmt.Sprintf("in %d iterations", iterations))
}
