package hodge

import (
	"cmp"
	"context"
	"errors"
	"math"
	"slices"

	"github.com/dvb/dvb/discretize/bundle"
	"github.com/dvb/dvb/internal/linalg"
	"github.com/dvb/dvb/operators/internal/eigen"
	"github.com/dvb/dvb/operators/internal/simd"
)

// Delta returns δα = M⁻¹dᴴMα in the Whitney metric, so that ⟨dβ, α⟩ = ⟨β, δα⟩ for every β. For a 1-form that is minus
// the divergence. The boundary is absolute: where the normal part of α is not 0, it counts as a source there.
// The result is 0 on simplices that lie in no top simplex.
func (m *Metric[T]) Delta(ctx context.Context, alpha *bundle.Vector[T]) (*bundle.Vector[T], error) {
	if err := m.admit(alpha); err != nil {
		return nil, err
	}
	k := alpha.Degree()
	if k == 0 {
		return nil, errors.New("a section has no codifferential")
	}
	out, err := bundle.NewVector(m.bundle, k-1, nil)
	if err != nil || k > m.Complex.Dim() {
		return out, err
	}
	return out, m.eachPiece(func(p *piece[T]) error {
		unmass, err := p.massInverse(ctx, k-1, p.mass(k-1, m.density))
		if err != nil {
			return err
		}
		x, size := widen(apply(p.derivative(k-1).Transpose(), apply(p.mass(k, m.density), p.restrict(alpha))))
		if err := unmass.Solve(ctx, x); err != nil {
			return err
		}
		p.storer(k-1)(out, narrow[T](x, size*math.Sqrt(p.shift)))
		return nil
	})
}

// A Decomposition is a form as the sum of three that are orthogonal in the Whitney metric.
type Decomposition[T bundle.Number] struct {
	Exact, Coexact, Harmonic *bundle.Vector[T]
}

// Decompose returns the Hodge decomposition of a form on a flat bundle, or [ErrCurved]. The boundary is absolute,
// so the coexact and harmonic parts are tangent to it. A value on a simplex that lies in no top simplex has no
// mass, and stays in the coexact part.
func (m *Metric[T]) Decompose(ctx context.Context, alpha *bundle.Vector[T]) (*Decomposition[T], error) {
	if err := errors.Join(m.admit(alpha), m.checkFlat()); err != nil {
		return nil, err
	}
	k, parts := alpha.Degree(), &Decomposition[T]{}
	parts.Exact, _ = bundle.NewVector(m.bundle, k, nil)
	parts.Harmonic, _ = bundle.NewVector(m.bundle, k, nil)
	parts.Coexact, _ = bundle.NewVector(m.bundle, k, slices.Clone(alpha.Values()))
	if k > m.Complex.Dim() {
		return parts, nil
	}
	if err := m.eachPiece(func(p *piece[T]) error { return p.decompose(ctx, alpha, parts) }); err != nil {
		return nil, err
	}
	linalg.AddScaled(parts.Coexact.Values(), -1, parts.Exact.Values())
	linalg.AddScaled(parts.Coexact.Values(), -1, parts.Harmonic.Values())
	return parts, nil
}

// decompose adds the exact and harmonic parts of α on the piece.
func (p *piece[T]) decompose(ctx context.Context, alpha *bundle.Vector[T], parts *Decomposition[T]) error {
	k, whole := alpha.Degree(), p.restrict(alpha)
	h, err := p.cohomology(ctx)
	if err != nil {
		return err
	}
	projector, err := p.projector(ctx, k, p.metric.density, p.mass(k, p.metric.density))
	if err != nil {
		return err
	}
	x, size := widen(whole)
	// The top degree has no coexact part, so there the exact one needs no solution of its own.
	if k < p.dim {
		if err := projector.remove(ctx, x); err != nil {
			return err
		}
	}
	if err := p.findHarmonic(ctx, projector, h, k, h.Dimensions()[k]); err != nil {
		return err
	}
	image, harmonic := make([]simd.Lane, len(x)), make([]simd.Lane, len(x))
	projector.mass.Mul(image, x)
	for _, basis := range projector.harmonic {
		subtractAlong(harmonic, basis, image)
	}
	harmonicPart := narrow[T](harmonic, -size)
	rest := narrow[T](x, size)
	if k == p.dim {
		rest = harmonicPart
	}
	linalg.AddScaled(whole, -1, rest)
	store := p.storer(k)
	store(parts.Exact, whole)
	store(parts.Harmonic, harmonicPart)
	return nil
}

// Harmonic returns harmonic k-forms that are orthonormal in the Whitney metric: one for each class of the cohomology
// of the cells, but at most count. They are 0 on the fixed simplices, which are as in [Problem].
func (m *Metric[T]) Harmonic(ctx context.Context, k, count int, fixed [][]int32) ([]*bundle.Vector[T], error) {
	if err := errors.Join(m.checkDegree(k), m.checkFlat()); err != nil {
		return nil, err
	}
	marks, err := m.closure(fixed)
	if err != nil {
		return nil, err
	}
	s, err := m.formSpectrum(ctx, Problem{Degree: k, Count: count, Family: Harmonic}, marks, false)
	if errors.Is(err, errAllFixed) {
		return nil, nil
	} else if err != nil {
		return nil, err
	}
	return s.Sections, nil
}

// admit refuses a cochain that no solver can take.
func (m *Metric[T]) admit(alpha *bundle.Vector[T]) error {
	err := m.owns(alpha)
	if err == nil && !linalg.Finite(alpha.Values()) {
		return errors.New("the cochain is not finite everywhere")
	}
	return err
}

// eachPiece does some work on one piece after another.
func (m *Metric[T]) eachPiece(work func(*piece[T]) error) error {
	pieces, err := m.pieces(nil)
	for i := 0; i < len(pieces) && err == nil; i++ {
		p := pieces[i]
		pieces[i] = nil
		err = p.persist(func() error { return work(p) })
	}
	return err
}

// widen returns a panel whose first vector is v/size, where size is the norm of v or 1.
func widen[T bundle.Number](v []T) (x []simd.Lane, size float64) {
	x, size = make([]simd.Lane, realSize[T](len(v))), cmp.Or(linalg.Norm(v), 1)
	for i, value := range linalg.Floats(v) {
		x[i][0] = value / size
	}
	return x, size
}

// narrow returns size times the first vector of a panel.
func narrow[T bundle.Number](x []simd.Lane, size float64) []T {
	v := eigen.Column[T](x, 0)
	linalg.Scale(v, size)
	return v
}
