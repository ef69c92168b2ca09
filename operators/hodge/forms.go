package hodge

import (
	"context"
	"errors"
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/dvb/dvb/discretize/bundle"
	"github.com/dvb/dvb/internal/linalg"
	"github.com/dvb/dvb/operators/cohomology"
	"github.com/dvb/dvb/operators/internal/eigen"
	"github.com/dvb/dvb/operators/internal/simd"
	"github.com/dvb/dvb/operators/internal/sparse"
)

var errAllFixed = errors.New("every simplex of that degree is fixed, so there are no eigenpairs")

// formSpectrum solves a problem in the Whitney metric, or with the lumped mass in degree 0.
func (m *Metric[T]) formSpectrum(ctx context.Context, p Problem, fixed [][]bool, lumped bool) (*Spectrum[T], error) {
	pieces, err := m.pieces(fixed)
	if err != nil {
		return nil, err
	}
	var parts []part[T]
	massless := m.Complex.Len(p.Degree)
	for _, piece := range pieces {
		massless -= piece.complex.Len(p.Degree)
		if piece.size(p.Degree) > 0 {
			parts = append(parts, &forms[T]{piece: piece, degree: p.Degree, family: p.Family, lumped: lumped})
		}
	}
	if parts == nil {
		return nil, errAllFixed
	}
	s, err := m.lowest(ctx, p.Degree, p.Count, parts)
	if err != nil {
		return nil, err
	}
	s.Massless = massless
	return s, nil
}

// forms are those of one degree and family on a piece.
type forms[T bundle.Number] struct {
	*piece[T]
	degree int
	family Family
	lumped bool

	count    int
	progress func(float64)
}

func (f *forms[T]) unknowns() int { return f.size(f.degree) }

// The weights of the degree above, of the degree itself, and of the one below. With them δ is the adjoint of d,
// and constant coefficients multiply every eigenvalue by a/b, which is the material's speed.
func (f *forms[T]) above(cell int) float64 { return f.metric.stiffness(cell) / f.metric.speed }
func (f *forms[T]) own(cell int) float64   { return f.metric.density(cell) }
func (f *forms[T]) below(cell int) float64 { return f.own(cell) * (f.own(cell) / f.above(cell)) }

// lifted returns the weight w times one plus the potential, in the unit of the eigenvalues.
func (f *forms[T]) lifted(w coefficient) coefficient {
	unit := f.shift * f.metric.speed
	return func(cell int) float64 { return w(cell) * (1 + f.metric.excess(cell)/f.own(cell)/unit) }
}

func (f *forms[T]) massOf(k int, w coefficient) *sparse.Matrix {
	if f.lumped {
		return f.lumpedMass(w)
	}
	return f.mass(k, w)
}

func (f *forms[T]) solve(ctx context.Context, count int, progress func(float64)) (_ *findings[T], err error) {
	f.count, f.progress = count, progress
	found := &findings[T]{shift: f.shift * f.metric.speed, store: f.storer(f.degree)}
	var h *cohomology.Cohomology[T]
	if f.family != "" {
		if h, err = f.cohomology(ctx); err != nil {
			return nil, err
		}
		found.harmonic, found.warning = h.Dimensions()[f.degree], h.Warning()
		closed := f.closed(h.Dimensions(), f.degree)
		found.dimension = map[Family]int{
			Exact: closed - found.harmonic, Coexact: f.size(f.degree) - closed, Harmonic: found.harmonic,
		}[f.family]
	}
	err = f.persist(func() (err error) {
		switch f.family {
		case Exact:
			found.Pairs, err = f.exact(ctx, h)
		case Coexact:
			found.Pairs, err = f.coexact(ctx, h, energy{f.degree, f.above, f.own})
		case Harmonic:
			found.Pairs, err = f.harmonic(ctx, h)
		default:
			found.Pairs, err = f.all(ctx)
		}
		return err
	})
	clear(f.spaces[:])
	return found, err
}

// all solves the problem in its mixed form. The auxiliary unknowns are δα.
func (f *forms[T]) all(ctx context.Context) (*eigen.Pairs[T], error) {
	k := f.degree
	upper, lower := energy{k, f.above, f.lifted(f.own)}, energy{k - 1, f.own, f.lifted(f.below)}
	mass := f.mass(k, f.own)
	s := saddle{h: f.matrix(upper), c: f.mass(k-1, f.below), d: f.derivative(k - 1)}
	s.b = sparse.Product(mass, s.d)
	s.bt = s.b.Transpose()
	unmass, err := f.massInverse(ctx, k-1, s.c)
	if err != nil {
		return nil, err
	}
	n, auxiliary := s.h.Rows(), s.c.Rows()
	problem := &eigen.Problem{
		System:    f.system(sparse.Join(s.h, s.b, s.c.Scaled(-1)), k, k-1),
		Mass:      sparse.Join(mass, sparse.Zero(n, auxiliary), sparse.Zero(auxiliary, auxiliary)),
		Auxiliary: auxiliary,
		Progress:  f.progress,
	}
	problem.Admit = func(ctx context.Context, w []simd.Lane) error {
		s.bt.Mul(w[n:], w)
		return unmass.Solve(ctx, w[n:])
	}
	problem.Rough = func(ctx context.Context) (sparse.Solver, error) {
		return f.factorOr(ctx, problem.Matrix, []int{k, k - 1}, func() (sparse.Solver, error) {
			return f.saddleSolver(ctx, s, upper, lower)
		})
	}
	return eigen.Lowest[T](ctx, problem, f.count)
}

// closed returns the dimension of the closed k-forms, given those of the cohomology. They are the harmonic ones,
// and the image of the coexact ones of the degree below.
func (f *forms[T]) closed(harmonic []int, k int) int {
	closed := harmonic[0]
	for j := 1; j <= k; j++ {
		closed = harmonic[j] + f.size(j-1) - closed
	}
	return closed
}

// coexact solves δdα = λα, among the forms that are orthogonal to the kernel of d.
func (f *forms[T]) coexact(ctx context.Context, h *cohomology.Cohomology[T], e energy) (*eigen.Pairs[T], error) {
	k, dimensions := e.degree, h.Dimensions()
	closed := f.closed(dimensions, k)
	if closed == f.size(k) {
		return &eigen.Pairs[T]{}, nil
	}
	mass := f.massOf(k, e.mass)
	projector, err := f.projector(ctx, k, e.mass, mass)
	if err != nil {
		return nil, err
	}
	if err := f.findHarmonic(ctx, projector, h, k, dimensions[k]); err != nil {
		return nil, err
	}
	matrix := sparse.Sum(f.stiffness(k, e.stiffness), 1, mass)
	problem := &eigen.Problem{
		System:   f.system(matrix, k),
		Mass:     mass,
		Admit:    projector.remove,
		Excluded: closed,
		Rough:    func(ctx context.Context) (sparse.Solver, error) { return f.rough(ctx, e, matrix) },
		Looser:   100 * f.tolerance(),
		Progress: f.progress,
	}
	return eigen.Lowest[T](ctx, problem, f.count)
}

// exact differentiates the coexact eigenforms of the degree below, which keeps their eigenvalues.
func (f *forms[T]) exact(ctx context.Context, h *cohomology.Cohomology[T]) (*eigen.Pairs[T], error) {
	k := f.degree
	if k == 0 {
		return &eigen.Pairs[T]{}, nil
	}
	pairs, err := f.coexact(ctx, h, energy{k - 1, f.own, f.below})
	if err != nil {
		return nil, err
	}
	d, mass := f.derivative(k-1), f.mass(k, f.own)
	for j, beta := range pairs.Vectors {
		alpha := apply(d, beta)
		pairs.Vectors[j] = alpha
		linalg.Scale(alpha, 1/math.Sqrt(floats.Dot(linalg.Floats(alpha), linalg.Floats(apply(mass, alpha)))))
	}
	return pairs, nil
}

// harmonic returns pairs with λ = 0. Their dα is 0 by construction, and the residual is ‖δα‖/√shift.
func (f *forms[T]) harmonic(ctx context.Context, h *cohomology.Cohomology[T]) (*eigen.Pairs[T], error) {
	k, pairs := f.degree, &eigen.Pairs[T]{}
	count := min(f.count, h.Dimensions()[k])
	if count == 0 {
		return pairs, nil
	}
	projector, err := f.projector(ctx, k, f.own, f.massOf(k, f.own))
	if err != nil {
		return nil, err
	}
	if err := f.findHarmonic(ctx, projector, h, k, count); err != nil {
		return nil, err
	}
	for j := range count {
		column, residual := realSize[T](j), 0.0
		alpha := eigen.Column[T](projector.harmonic[column/simd.Width], column%simd.Width)
		if projector.dt != nil {
			residual = linalg.Norm(apply(projector.dt, apply(projector.mass, alpha)))
		}
		pairs.Values, pairs.Vectors = append(pairs.Values, 1), append(pairs.Vectors, alpha)
		pairs.Residuals = append(pairs.Residuals, residual)
	}
	return pairs, nil
}

// apply returns ax, for a in real form.
func apply[T bundle.Number](a *sparse.Matrix, x []T) []T {
	y := make([]T, a.Rows()/realSize[T](1))
	in, out := linalg.Floats(x), linalg.Floats(y)
	for i := range out {
		index, values := a.Row(i)
		for k, j := range index {
			out[i] += values[k] * in[j]
		}
	}
	return y
}
