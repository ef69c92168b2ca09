package eigen

import (
	"context"
	"fmt"
	"math"

	"github.com/dvb/dvb/internal/linalg"
	"github.com/dvb/dvb/internal/progress"
	"github.com/dvb/dvb/operators/internal/sparse"
)

const (
	maxIterations = 600
	// The search is slow if it gains less than a factor of gain in patience iterations.
	patience = 8
	gain     = 20
	// A block is crowded if its last eigenvalue is less than this multiple of the last wanted one.
	crowded = 1.2
	// maxGrowth bounds the panels that are added to a crowded block.
	maxGrowth = 24
)

// A block is the state of the search.
type block[T linalg.Number] struct {
	*sparse.System
	solver   sparse.Solver
	count    int
	rounding []float64

	// x has the approximate eigenvectors, w their residuals and p their last steps.
	x, w, p []panel
	values  []float64
	errors  []estimate
	// steps lists the panels of p that are up to date.
	steps []panel
	// settled tells that the errors of the wanted pairs were within the tolerance in the norm of energy.
	settled bool
	// insisted is set once a factorisation has been asked for.
	insisted bool
}

func newBlock[T linalg.Number](s *sparse.System, count int) *block[T] {
	return &block[T]{System: s, count: count, rounding: rowErrors(s.Matrix)}
}

// widen adds zero panels.
func (b *block[T]) widen(panels int) {
	for range panels {
		n := b.Matrix.Rows()
		b.x, b.w, b.p = append(b.x, make(panel, n)), append(b.w, make(panel, n)), append(b.p, make(panel, n))
	}
}

// iterate searches, with a block of the given number of panels, until the wanted pairs converge.
func (b *block[T]) iterate(ctx context.Context, panels, iterations int) (err error) {
	meter, shown := progress.Start(ctx, "eigenpairs", 100), 0
	defer meter.Done()
	if b.solver, err = sparse.NewSolver(ctx, b.System, false); err != nil {
		return err
	}
	b.widen(panels)
	limit := min(panels+maxGrowth, b.Matrix.Rows()/parts[T]()/(3*width))
	before := math.Inf(1)
	for i := 1; i <= iterations; i++ {
		if err := b.step(ctx, uint64(i)); err != nil {
			return err
		}
		worst := b.worst()
		if percent := 100 * min(1, 1+math.Log(worst)/math.Log(Tolerance)); percent > float64(shown) {
			meter.Add(int(percent) - shown)
			shown = int(percent)
		}
		if worst <= 1 {
			return nil
		} else if i%patience != 0 {
			continue
		}
		if b.settled && worst > before/2 {
			// What is left of the residuals is rounding, in rows too stiff to matter.
			return nil
		}
		if worst > before/gain {
			if err := b.hasten(ctx, limit); err != nil {
				return err
			}
		}
		before = worst
	}
	return b.failure(fmt.Sprintf("in %d iterations", iterations))
}

// hasten treats the two causes of a slow search: a cluster of eigenvalues that
// reaches past the block, and a mesh that does not suit multigrid.
func (b *block[T]) hasten(ctx context.Context, limit int) (err error) {
	last := len(b.values) - 1
	switch {
	case last >= b.count && b.values[last] < crowded*b.values[b.count-1] && len(b.x) < limit:
		b.widen(min((len(b.x)+1)/2, limit-len(b.x)))
		return b.measure(ctx)
	case !b.solver.Exact() && !b.insisted:
		b.insisted = true
		b.solver, err = sparse.NewSolver(ctx, b.System, true)
	}
	return err
}
