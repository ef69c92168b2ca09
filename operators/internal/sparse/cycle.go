package sparse

import (
	"context"

	"github.com/dvb/dvb/operators/internal/simd"
)

// A smoother runs Gauss–Seidel sweeps on ax = b: it solves each equation in turn for its own unknown.
type smoother struct {
	a *Matrix
	// inverse has the reciprocals of the diagonal.
	inverse []float64
}

func newSmoother(a *Matrix) (smoother, error) {
	s := smoother{a, a.Diagonal()}
	for i, d := range s.inverse {
		if !(d > 0) {
			return s, ErrIndefinite
		}
		s.inverse[i] = 1 / d
	}
	return s, nil
}

func (s smoother) forward(x, b []simd.Lane) {
	simd.Relax(x, b, s.inverse, simd.Sparse(*s.a), false)
}

func (s smoother) backward(x, b []simd.Lane) {
	simd.Relax(x, b, s.inverse, simd.Sparse(*s.a), true)
}

// A Space holds errors that sweeps do not remove. They are Prolong·y, and Solver is for a matrix like that of the
// system on such vectors.
type Space struct {
	Prolong *Matrix
	Solver  Solver
}

// A cycle sweeps forward, corrects in each of its spaces, and sweeps backward. That is symmetric and positive
// definite whatever the scale of the corrections.
type cycle struct {
	smoother
	sweeps   int
	spaces   []Space
	restrict []*Matrix
	// widest is the most unknowns of a space.
	widest  int
	scratch Scratch
}

// NewCycle returns a rough solver for a: the given number of sweeps on each side of corrections in the spaces.
// With one space of aggregates it is a level of multigrid. With none it suits a mass matrix.
func NewCycle(a *Matrix, sweeps int, spaces ...Space) (_ Solver, err error) {
	c := &cycle{sweeps: sweeps, spaces: spaces}
	for _, space := range spaces {
		c.restrict = append(c.restrict, space.Prolong.Transpose())
		c.widest = max(c.widest, space.Prolong.Columns)
	}
	c.smoother, err = newSmoother(a)
	return c, err
}

func (c *cycle) Solve(ctx context.Context, x []simd.Lane) error {
	var b, residual, correction []simd.Lane
	defer c.scratch.Borrow([]int{len(x), len(x), c.widest}, &b, &residual, &correction)()
	copy(b, x)
	clear(x)
	for range c.sweeps {
		c.forward(x, b)
	}
	if len(c.spaces) > 0 {
		copy(residual, b)
		c.a.MulAdd(residual, 0, -1, x)
	}
	for k, space := range c.spaces {
		y := correction[:space.Prolong.Columns]
		c.restrict[k].Mul(y, residual)
		if err := space.Solver.Solve(ctx, y); err != nil {
			return err
		}
		space.Prolong.MulAdd(x, 0, 1, y)
	}
	for range c.sweeps {
		c.backward(x, b)
	}
	return ctx.Err()
}
