package eigen

import (
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/dvb/dvb/internal/linalg"
	"github.com/dvb/dvb/internal/par"
	"github.com/dvb/dvb/internal/progress"
	"github.com/dvb/dvb/internal/simd"
	"github.com/dvb/dvb/internal/sparse"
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
		}
		if i%patience == 0 {
			if worst > before/gain {
				if err := b.hasten(ctx, limit); err != nil {
					return err
				}
			}
			before = worst
		}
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

// step replaces x by the best vectors in the span of x, the preconditioned residuals
// and the last steps. Panels that have converged add nothing to that span.
func (b *block[T]) step(ctx context.Context, seed uint64) error {
	var active []int
	var w, p []panel
	for k := range b.x {
		if b.errors == nil || !(largestExcess(b.errors[k*width:][:width]) <= 1) {
			active, w, p = append(active, k), append(w, b.w[k]), append(p, b.p[k])
		}
	}
	err := par.For(ctx, len(w), 1, func(k, _ int) error {
		// The search starts from smoothed noise. A vector that x lacks later is
		// left rough, since smoothing would turn it towards those that x has.
		source := rand.NewPCG(seed, uint64(k))
		if b.values == nil {
			randomise(w[k], 0, source)
		}
		if b.solver.Solve(w[k]); b.values != nil {
			randomise(w[k], len(b.values)-active[k]*width, source)
		}
		return nil
	})
	if err != nil {
		return err
	}
	known := b.x[:simd.Pad(len(b.values))/width]
	basis := slices.Concat(known, w, b.steps)
	energy, mass, err := grams[T](ctx, b.Matrix, basis)
	if err != nil {
		return err
	}
	values, z, err := ritz(ctx, energy, mass, width*len(b.x), width*len(known), b.noise())
	if err != nil {
		return err
	}
	z = append(z, newDense[T](len(energy), width*len(b.x)-len(z))...)
	if b.values, b.steps = values, nil; len(known) > 0 {
		z, b.steps = append(z, steps(z, values, energy, width*len(known), active)...), p
	}
	if err := combine(ctx, slices.Concat(b.x, b.steps), basis, z); err != nil {
		return err
	}
	return b.measure(ctx)
}

// randomise fills the vectors of w from number first on.
func randomise(w panel, first int, source *rand.PCG) {
	for i := 0; i < len(w) && first < width; i++ {
		for j := max(first, 0); j < width; j++ {
			w[i][j] = float64(int64(source.Uint64())) * 0x1p-63
		}
	}
}

// noise returns the relative error to expect in the energy of a vector, with a margin.
func (b *block[T]) noise() float64 {
	noise := 1e-10
	for _, e := range b.errors {
		noise = max(noise, 10*e.blur)
	}
	return min(noise, 1e-2)
}

// steps returns, for the active panels of the Ritz vectors z, the part that is not from the first
// known vectors of the basis. It is made orthogonal to z, to keep the next basis well conditioned.
func steps[T linalg.Number](z dense[T], values []float64, energy dense[T], known int, active []int) dense[T] {
	p := newDense[T](len(energy), width*len(active))
	for j := range p {
		copy(p[j][known:], z[active[j/width]*width+j%width][known:])
	}
	p.orthogonalise(z[:len(values)], energy, values)
	return p
}
