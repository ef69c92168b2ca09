package sparse

import (
	"context"
	"slices"
	"sync"

	"github.com/dvb/dvb/operators/internal/simd"
)

const (
	// damping is 4/3 over the usual spectral radius of D⁻¹A.
	damping = 2.0 / 3
	// sweeps is the number of Gauss–Seidel sweeps on each side of the coarse correction.
	sweeps = 2
)

// A multigrid is one level of a V-cycle of smoothed aggregation.
type multigrid struct {
	a, prolong, restrict *Matrix
	diagonal             []float64
	coarse               Solver
	work                 sync.Pool
}

func newMultigrid(ctx context.Context, s *System, groups *aggregates) (_ Solver, err error) {
	m := &multigrid{a: s.Matrix, diagonal: s.Matrix.diagonal()}
	if !(slices.Min(m.diagonal) > 0) {
		return nil, ErrIndefinite
	}
	coarse, spread := groups.coarsen(s)
	if m.prolong, err = product(ctx, m.jacobi(), spread); err != nil {
		return nil, err
	}
	m.restrict = m.prolong.transpose()
	m.work.New = func() any { return new(make([]simd.Lane, 2*m.a.Rows()+m.restrict.Rows())) }
	if coarse.Matrix, err = product(ctx, m.restrict, m.a, m.prolong); err != nil {
		return nil, err
	}
	if coarse.Links, err = product(ctx, spread.transpose(), s.Links, spread); err != nil {
		return nil, err
	}
	m.coarse, err = NewSolver(ctx, coarse, false)
	return m, err
}

// jacobi returns I − damping·D⁻¹A.
func (m *multigrid) jacobi() *Matrix {
	s := *m.a
	s.Values = slices.Clone(s.Values)
	for i, d := range m.diagonal {
		index, values := s.Row(i)
		for k, j := range index {
			if values[k] *= -damping / d; int(j) == i {
				values[k]++
			}
		}
	}
	return &s
}

func (*multigrid) Exact() bool { return false }

func (m *multigrid) Solve(x []simd.Lane) {
	n := len(x)
	work := m.work.Get().(*[]simd.Lane)
	defer m.work.Put(work)
	b, residual, correction := (*work)[:n], (*work)[n:2*n], (*work)[2*n:]
	copy(b, x)
	copy(residual, x)
	clear(correction)
	clear(x)
	for range sweeps {
		for i := range x {
			m.relax(x, b, i)
		}
	}
	m.a.MulAdd(residual, 0, -1, x)
	m.restrict.MulAdd(correction, 0, 1, residual)
	m.coarse.Solve(correction)
	m.prolong.MulAdd(x, 0, 1, correction)
	for range sweeps {
		for i := len(x) - 1; i >= 0; i-- {
			m.relax(x, b, i)
		}
	}
}

// relax solves equation i of ax = b for x_i.
func (m *multigrid) relax(x, b []simd.Lane, i int) {
	index, values := m.a.Row(i)
	residual := b[i]
	simd.Gather(&residual, -1, values, index, x)
	simd.AddScaled(&x[i], 1/m.diagonal[i], &residual)
}
