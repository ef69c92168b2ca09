package hodge

import (
	"context"
	"errors"

	"github.com/dvb/dvb/operators/internal/simd"
	"github.com/dvb/dvb/operators/internal/sparse"
)

const (
	// smallVolume is the most real unknowns on edges for which a volume is factorised as a matter of course.
	smallVolume = 10000
	// accurate is the relative error of a solution that has to pass for exact.
	accurate = 1e-11
	epsilon  = 0x1p-52
)

// An energy is ∫ stiffness·|dα|²/shift + mass·|α|² on the forms of one degree.
type energy struct {
	degree          int
	stiffness, mass coefficient
}

func (p *piece[T]) matrix(e energy) *sparse.Matrix {
	return sparse.Sum(p.stiffness(e.degree, e.stiffness), 1, p.mass(e.degree, e.mass))
}

// factorises reports whether matrices are best factorised. On curves and surfaces that is always cheap.
func (p *piece[T]) factorises() bool { return p.direct || p.dim < 3 || p.rows(1) <= smallVolume }

// persist runs work, and runs it again with factors if an iteration stalls.
func (p *piece[T]) persist(work func() error) error {
	err := work()
	if errors.Is(err, sparse.ErrStalled) && !p.direct {
		p.direct = true
		return work()
	}
	return err
}

// factorOr returns the factor of a if that is wanted and fits, and otherwise the other solver.
func (p *piece[T]) factorOr(
	ctx context.Context, a *sparse.Matrix, degrees []int, other func() (sparse.Solver, error),
) (sparse.Solver, error) {
	if p.factorises() {
		factor, err := sparse.Factorise(ctx, p.system(a, degrees...))
		if !errors.Is(err, sparse.ErrTooLarge) {
			return factor, err
		}
	}
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	return other()
}

// rough returns a preconditioner for h, the matrix of e. Unless it is a factor, it is good only up to exact forms,
// and the given further spaces must supply those if they matter.
func (p *piece[T]) rough(
	ctx context.Context, e energy, h *sparse.Matrix, further ...sparse.Space,
) (sparse.Solver, error) {
	return p.factorOr(ctx, h, []int{e.degree}, func() (sparse.Solver, error) {
		if e.degree == 0 {
			system := p.system(h, 0)
			system.Links = func() *sparse.Matrix { return p.links(h) }
			for _, scale := range p.space(0).scale {
				system.Amplitude = append(system.Amplitude, 1/scale)
			}
			return sparse.NewSolver(ctx, system)
		}
		// Each component of a smooth form has about the energy of a section.
		nodal := energy{0, e.stiffness, e.mass}
		solver, err := p.rough(ctx, nodal, p.matrix(nodal))
		if err != nil {
			return nil, err
		}
		for axis := range 3 {
			further = append(further, sparse.Space{Prolong: p.interpolation(e.degree, axis), Solver: solver})
		}
		return sparse.NewCycle(h, 1, further...)
	})
}

// inverse returns a solver for the matrix of e, with the given relative error.
func (p *piece[T]) inverse(ctx context.Context, e energy, tolerance float64) (sparse.Solver, error) {
	h := p.matrix(e)
	var exact []sparse.Space
	if e.degree > 0 {
		// The energy of dβ is its mass, and what the curvature adds.
		d, lower := p.derivative(e.degree-1), energy{e.degree - 1, e.mass, e.mass}
		matrix := sparse.Sum(sparse.Product(d.Transpose(), h, d), 1, p.mass(lower.degree, e.mass))
		solver, err := p.rough(ctx, lower, matrix)
		if err != nil {
			return nil, err
		}
		exact = append(exact, sparse.Space{Prolong: d, Solver: solver})
	}
	rough, err := p.rough(ctx, e, h, exact...)
	return &sparse.Conjugate{Matrix: h, Rough: rough, Tolerance: tolerance}, err
}

// massInverse returns an accurate solver for a mass matrix of degree k.
func (p *piece[T]) massInverse(ctx context.Context, k int, mass *sparse.Matrix) (sparse.Solver, error) {
	return p.factorOr(ctx, mass, []int{k}, func() (sparse.Solver, error) {
		sweeps, err := sparse.NewCycle(mass, 1)
		return &sparse.Conjugate{Matrix: mass, Rough: sweeps, Tolerance: accurate}, err
	})
}

// A saddle is the Laplacian on k-forms plus their mass, H + BC⁻¹Bᵀ. There H has the term δd and the mass, B = Md
// on (k−1)-forms, and C is the mass of those.
type saddle struct {
	h, b, bt, c, d *sparse.Matrix
}

// A splitter is a preconditioner for a saddle. With L = dᵀMd + C and P = I − dL⁻¹Bᵀ, on a flat bundle
//
//	(H + BC⁻¹Bᵀ)⁻¹ = P H⁻¹ Pᵀ + d L⁻¹ C L⁻¹ dᵀ.
//
// Curvature adds terms of lower order. P all but removes exact forms, so H⁻¹ need not be good on those.
type splitter struct {
	saddle
	dt *sparse.Matrix
	// upper is for H, and lower for L.
	upper, lower sparse.Solver
	scratch      sparse.Scratch
}

func (s *splitter) Solve(ctx context.Context, x []simd.Lane) error {
	var potential, correction []simd.Lane
	defer s.scratch.Borrow([]int{s.c.Rows(), s.c.Rows()}, &potential, &correction)()
	x = x[:s.h.Rows()]
	s.dt.Mul(potential, x)
	if err := s.lower.Solve(ctx, potential); err != nil {
		return err
	}
	s.b.MulAdd(x, 0, -1, potential)
	if err := s.upper.Solve(ctx, x); err != nil {
		return err
	}
	s.c.Mul(correction, potential)
	s.bt.MulAdd(correction, 0, -1, x)
	if err := s.lower.Solve(ctx, correction); err != nil {
		return err
	}
	s.d.MulAdd(x, 0, 1, correction)
	return nil
}

// saddleSolver returns a preconditioner for a saddle whose H and L have the given energies.
func (p *piece[T]) saddleSolver(ctx context.Context, s saddle, upper, lower energy) (_ sparse.Solver, err error) {
	if upper.degree == p.dim {
		return p.cellSolver(ctx, s)
	}
	split := &splitter{saddle: s, dt: s.d.Transpose()}
	if split.upper, err = p.rough(ctx, upper, s.h); err != nil {
		return nil, err
	}
	// An error in L⁻¹ is an exact form, which the Laplacian makes sharpness times as large.
	split.lower, err = p.inverse(ctx, lower, 0.1/p.sharpness)
	return split, err
}

// cellSolver is saddleSolver in the top degree. With the diagonal of C in place of C, the saddle is a Laplacian
// on the graph of the cells, which suits multigrid.
func (p *piece[T]) cellSolver(ctx context.Context, s saddle) (sparse.Solver, error) {
	inverse := s.c.Diagonal()
	for i := range inverse {
		inverse[i] = 1 / inverse[i]
	}
	system := p.system(sparse.Sum(s.h, 1, sparse.Product(s.b, sparse.Diagonal(inverse), s.bt)), p.dim)
	system.Links = func() *sparse.Matrix { return system.Matrix.Scaled(-1) }
	// A form of low energy has values whose products with the mass are nearly parallel.
	cells := p.space(p.dim)
	for i, cell := range cells.free {
		mass := p.metric.density(int(p.whole[p.dim][cell])) * cells.cellMass(int(cell))[0]
		system.Amplitude = append(system.Amplitude, 1/(mass*cells.scale[i]))
	}
	solver, err := sparse.NewSolver(ctx, system)
	return leading{solver, s.h.Rows()}, err
}

// leading applies a solver to the first rows only.
type leading struct {
	sparse.Solver
	rows int
}

func (l leading) Solve(ctx context.Context, x []simd.Lane) error {
	return l.Solver.Solve(ctx, x[:l.rows])
}
