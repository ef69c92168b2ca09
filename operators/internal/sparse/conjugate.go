package sparse

import (
	"context"
	"errors"

	"github.com/dvb/dvb/operators/internal/simd"
)

// ErrStalled reports conjugate gradients that do not converge. A [Factor] makes a better preconditioner.
var ErrStalled = errors.New("a linear system did not converge, as happens on very thin cells")

const (
	maxSteps = 300
	// A residual whose square has fallen to nearly times its scale, and then grows by relapse, has met rounding.
	nearly  = 1e-12
	relapse = 100
)

// A Conjugate solves Ax = b by preconditioned conjugate gradients. A may be singular, if b lies in its range.
type Conjugate struct {
	Matrix *Matrix
	Rough  Solver
	// Tolerance bounds the relative error of x in the norm of A, as Rough estimates it.
	Tolerance float64
	scratch   Scratch
}

// Solve implements [Solver].
func (c *Conjugate) Solve(ctx context.Context, x []simd.Lane) error {
	return c.SolveBeside(ctx, x, simd.Lane{})
}

// SolveBeside is Solve with errors judged beside the given energies, where those exceed xᵀAx.
func (c *Conjugate) SolveBeside(ctx context.Context, x []simd.Lane, scale simd.Lane) error {
	n := len(x)
	var residual, direction, image []simd.Lane
	defer c.scratch.Borrow([]int{n, n, n}, &residual, &direction, &image)()
	copy(residual, x)
	clear(x)
	clear(direction)
	var before, least simd.Lane
	var done [simd.Width]bool
	for step := range maxSteps {
		copy(image, residual)
		if err := c.Rough.Solve(ctx, image); err != nil {
			return err
		}
		// ρ = rᵀ·Rough·r estimates the energy of the error.
		rho, busy := simd.Dots(residual, image), false
		var keep simd.Lane
		for j := range rho {
			if step == 0 {
				scale[j], least[j] = max(scale[j], rho[j]), rho[j]
			}
			least[j] = min(least[j], rho[j])
			converged := rho[j] <= c.Tolerance*c.Tolerance*scale[j]
			rounded := least[j] <= nearly*scale[j] && rho[j] > relapse*least[j]
			done[j] = done[j] || converged || rounded
			if !done[j] && step > 0 {
				keep[j] = rho[j] / before[j]
			}
			busy = busy || !done[j]
		}
		if !busy {
			return nil
		}
		simd.Blend(direction, keep, simd.All(1), image)
		c.Matrix.Mul(image, direction)
		var forth, back simd.Lane
		for j, energy := range simd.Dots(direction, image) {
			if !done[j] && energy > 0 {
				forth[j], back[j] = rho[j]/energy, -rho[j]/energy
			} else if least[j] <= nearly*scale[j] {
				done[j] = true
			}
		}
		simd.Blend(x, simd.All(1), forth, direction)
		simd.Blend(residual, simd.All(1), back, image)
		before = rho
	}
	return ErrStalled
}
