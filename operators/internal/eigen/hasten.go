package eigen

import (
	"context"
	"errors"
	"math"
	"slices"

	"github.com/dvb/dvb/internal/par"
	"github.com/dvb/dvb/operators/internal/sparse"
)

const (
	// The search is slow if it gains less than this factor in patience iterations.
	fairGain = 20
	// A rough solver gives way to a factor if more than this many iterations seem to be left.
	longWay = 80
	// A block is crowded if its last eigenvalue is less than this multiple of the last wanted one.
	crowded = 1.2
	// maxGrowth bounds the panels that are added to a crowded block.
	maxGrowth = 24
)

// remedies are what has been tried against a slow search.
type remedies struct {
	maxPanels int
	// insisted is set once a factor has been asked for.
	insisted bool
	// pole is the σ for which the solver is a factor of A − σM.
	pole float64
	// earlier has the values as they were a few iterations ago.
	earlier []float64
}

// hasten treats the two causes of a slow search: a cluster of eigenvalues that reaches past the block, and a mesh
// that does not suit a rough solver. The residuals have fallen by gain since the last call.
func (b *block[T]) hasten(ctx context.Context, gain float64) error {
	if !(gain < fairGain) {
		return nil
	}
	if err := b.readmit(ctx); err != nil {
		return err
	}
	_, exact := b.solver.(*sparse.Factor)
	last := len(b.values) - 1
	isCrowded := last >= b.count && b.values[last] < crowded*b.values[b.count-1]
	canGrow := isCrowded && len(b.x) < b.maxPanels
	if exact && isCrowded {
		if moved, err := b.movePole(ctx); err != nil || moved {
			return err
		}
	}
	isHopeless := patience*math.Log(b.worst()) > longWay*math.Log(gain)
	// Growth has had its chance once it has taken a third of its room.
	hasGrown := len(b.x) > b.maxPanels-2*maxGrowth/3
	switch {
	case !exact && !b.insisted && isHopeless && (!canGrow || hasGrown):
		return b.insist(ctx)
	case canGrow:
		b.widen(min((len(b.x)+1)/2, b.maxPanels-len(b.x)))
		return b.measure(ctx)
	}
	return nil
}

// readmit takes out what rounding has put outside the subspace, which no step would correct.
func (b *block[T]) readmit(ctx context.Context) error {
	if b.Admit == nil {
		return nil
	}
	panels := slices.Concat(b.x, b.steps)
	return par.For(ctx, len(panels), 1, func(k, _ int) error { return b.Admit(ctx, panels[k]) })
}

// insist replaces the solver by a factor, if that fits.
func (b *block[T]) insist(ctx context.Context) error {
	b.insisted = true
	factor, err := sparse.Factorise(ctx, b.System)
	if errors.Is(err, sparse.ErrTooLarge) {
		return nil
	}
	b.solver = factor
	return err
}

// movePole factorises A − σM for a σ just below the lowest pair that has not converged, and reports whether it found
// one. The negative pivots count the eigenvalues below σ, and so show that none has been passed over.
func (b *block[T]) movePole(ctx context.Context) (moved bool, err error) {
	open := slices.IndexFunc(b.errors, func(e estimate) bool { return !(e.excess <= 1) })
	value, mass := b.values[open], b.Mass
	if mass == nil {
		mass = sparse.Diagonal(slices.Repeat([]float64{1}, b.Matrix.Rows()))
	}
	shifted := *b.System
	shifted.Signed = true
	// The value may fall about as far again as it has of late. A pole that is not much nearer than the last is not
	// worth a factorisation.
	fall := (b.tolerance() + b.errors[open].blur) * value
	if open < len(b.earlier) {
		fall = max(fall, b.earlier[open]-value)
	}
	for margin := 2 * fall; margin < (value-b.pole)/4; margin *= 8 {
		shifted.Matrix = sparse.Sum(b.Matrix, margin-value, mass)
		factor, err := sparse.Factorise(ctx, &shifted)
		if err != nil {
			return false, err
		}
		if factor.Negatives() <= b.Auxiliary+parts[T]()*(b.Excluded+open) {
			b.solver, b.pole = factor, value-margin
			return true, nil
		}
	}
	return false, nil
}
