package sparse

import (
	"context"
)

const (
	// damping is 4/3 over the usual spectral radius of D⁻¹A.
	damping = 2.0 / 3
	// sweeps is the number of Gauss–Seidel sweeps on each side of the coarse correction.
	sweeps = 2
)

// NewMultigrid returns a V-cycle of smoothed aggregation, or a factor if the vertices do not gather.
func NewMultigrid(ctx context.Context, s *System) (Solver, error) {
	relaxation, err := newSmoother(s.Matrix)
	if err != nil {
		return nil, err
	}
	links := s.Links()
	groups := aggregate(linked{s, links})
	if 10*groups.count > 9*s.vertices() {
		return Factorise(ctx, s)
	}
	coarse, spread := groups.coarsen(s)
	coarseLinks := Product(spread.Transpose(), links, spread)
	coarse.Links = func() *Matrix { return coarseLinks }
	prolong := relaxation.smooth(spread)
	coarse.Matrix = Product(prolong.Transpose(), s.Matrix, prolong)
	// A factor of the coarse matrix must cost less than a sweep of this one.
	solver, err := newSolver(ctx, coarse, len(s.Matrix.Index)/2)
	if err != nil {
		return nil, err
	}
	return NewCycle(s.Matrix, sweeps, Space{prolong, solver})
}

// smooth returns (I − damping·D⁻¹A)·spread, where D is the diagonal of A.
func (s smoother) smooth(spread *Matrix) *Matrix {
	return byRows(s.a.Rows(), spread.Columns, func(i int, out *Rows) {
		out.addRow(1, spread, i)
		index, values := s.a.Row(i)
		for k, j := range index {
			out.addRow(-damping*s.inverse[i]*values[k], spread, int(j))
		}
	})
}
