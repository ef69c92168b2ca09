package hodge

import (
	"iter"

	"github.com/dvb/dvb/discretize/bundle"
	"github.com/dvb/dvb/internal/linalg"
	"github.com/dvb/dvb/operators/internal/sparse"
)

// An Entry belongs to a matrix on cochains. At rank r, row or column r·i + c is component c on simplex i.
type Entry[T bundle.Number] struct {
	Row, Column int
	Value       T
}

// WhitneyMass lists the entries that are not 0 in the matrix of ∫ b⟨α, β⟩ on k-cochains. It is exactly Hermitian.
func (m *Metric[T]) WhitneyMass(k int) (iter.Seq[Entry[T]], error) {
	return m.entries(k, func(p *piece[T]) *sparse.Matrix { return p.mass(k, m.density) })
}

// WhitneyStiffness is [Metric.WhitneyMass] for ∫ a⟨dα, dβ⟩ + V⟨α, β⟩. That is the Laplacian without its term dδ,
// which is not sparse.
func (m *Metric[T]) WhitneyStiffness(k int) (iter.Seq[Entry[T]], error) {
	if err := m.checkDegree(k); err != nil {
		return nil, err
	}
	m, err := m.forDegree(k)
	if err != nil {
		return nil, err
	}
	return m.entries(k, func(p *piece[T]) *sparse.Matrix {
		p.shift = 1
		if m.coefficients.Potential == nil {
			return p.stiffness(k, m.stiffness)
		}
		return p.matrix(energy{k, m.stiffness, m.potential})
	})
}

// entries lists a Hermitian matrix on k-cochains, from its block on each piece.
func (m *Metric[T]) entries(k int, build func(*piece[T]) *sparse.Matrix) (iter.Seq[Entry[T]], error) {
	if err := m.checkDegree(k); err != nil {
		return nil, err
	}
	var blocks []iter.Seq[Entry[T]]
	err := m.eachPiece(func(p *piece[T]) error {
		blocks = append(blocks, p.lowerEntries(k, build(p)))
		return nil
	})
	return func(yield func(Entry[T]) bool) {
		for _, block := range blocks {
			for e := range block {
				if !yield(e) || e.Row != e.Column && !yield(Entry[T]{e.Column, e.Row, linalg.Conj(e.Value)}) {
					return
				}
			}
		}
	}, err
}

// lowerEntries lists one triangle of a matrix on a piece that has nothing fixed, without the scales of its unknowns.
func (p *piece[T]) lowerEntries(k int, a *sparse.Matrix) iter.Seq[Entry[T]] {
	r, step, whole, scale := p.rank, realSize[T](1), p.whole[k], p.space(k).scale
	return func(yield func(Entry[T]) bool) {
		for i := range len(whole) * r {
			// The first real row of a + ib is [a −b].
			index, values := a.Row(i * step)
			for at := 0; at < len(index); at += step {
				j, z := int(index[at])/step, complex(values[at], 0)
				if step == 2 && j != i {
					z = complex(values[at], -values[at+1])
				}
				value := linalg.FromComplex[T](z) / linalg.From[T](scale[i/r]*scale[j/r])
				if j <= i && value != 0 && !yield(Entry[T]{int(whole[i/r])*r + i%r, int(whole[j/r])*r + j%r, value}) {
					return
				}
			}
		}
	}
}
