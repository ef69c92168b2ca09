package hodge

import (
	"errors"
	"fmt"

	"github.com/dvb/dvb/discretize/bundle"
	"github.com/dvb/dvb/internal/linalg"
)

// Star returns the diagonal of the Hodge star on k-cochains: for each k-simplex, the
// volume of its barycentric dual over its own. It acts on a fibre as that multiple of
// the identity. It is positive, except that it is 0 on a simplex that lies in no
// top simplex. Star(0) is the lumped mass.
func (m *Metric[T]) Star(k int) []float64 {
	if m.Complex.Len(k) == 0 {
		return nil
	}
	star := m.sumOverCells(k, (*simplex).dualVolume)
	for i, size := range m.Sizes(k) {
		if star[i] > 0 {
			star[i] /= size
		}
	}
	return star
}

// Inner returns ⟨α, β⟩ = Σ_σ ⋆_σ α[σ]ᴴ β[σ], for cochains of one degree.
func (m *Metric[T]) Inner(alpha, beta *bundle.Vector[T]) (sum T, err error) {
	if err := errors.Join(m.owns(alpha), m.owns(beta)); err != nil {
		return 0, err
	}
	if alpha.Degree() != beta.Degree() {
		return 0, fmt.Errorf("a %d-cochain and a %d-cochain have no inner product", alpha.Degree(), beta.Degree())
	}
	for i, star := range m.Star(alpha.Degree()) {
		for c, a := range alpha.At(i) {
			sum += linalg.From[T](star) * linalg.Conj(a) * beta.At(i)[c]
		}
	}
	return sum, nil
}

// Codifferential returns δβ = ⋆⁻¹dᴴ⋆β, so that ⟨dα, β⟩ = ⟨α, δβ⟩. The degree of β
// must be positive. The result is 0 where the star is.
func (m *Metric[T]) Codifferential(beta *bundle.Vector[T]) (*bundle.Vector[T], error) {
	if err := m.owns(beta); err != nil {
		return nil, err
	}
	x, k, r := m.Complex, beta.Degree(), m.bundle.Rank()
	if k == 0 {
		return nil, errors.New("a section has no codifferential")
	}
	out, _ := bundle.NewVector(m.bundle, k-1, nil)
	back, carried := make([]T, r*r), make([]T, r)
	for i, star := range m.Star(k) {
		facets := x.Facets(k)[i*(k+1):][:k+1]
		linalg.Adjoint(r, r, back, m.bundle.Transport(x.Front(k, i, 1)))
		linalg.MulVec(r, carried, back, beta.At(i))
		linalg.AddScaled(out.At(int(facets[0])), star, carried)
		for _, facet := range facets[1:] {
			star = -star
			linalg.AddScaled(out.At(int(facet)), star, beta.At(i))
		}
	}
	unstar(out, m.Star(k-1))
	return out, nil
}

// unstar sets α ← ⋆⁻¹α where the star is not 0.
func unstar[T bundle.Number](alpha *bundle.Vector[T], star []float64) {
	for i, s := range star {
		if s > 0 {
			linalg.Scale(alpha.At(i), 1/s)
		}
	}
}
