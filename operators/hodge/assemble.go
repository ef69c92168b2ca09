package hodge

import (
	"math"
	"math/bits"

	"github.com/dvb/dvb/internal/linalg"
	"github.com/dvb/dvb/operators/internal/sparse"
)

// assemble builds a matrix in real form, from the unknowns of one degree to those of another. Each goroutine calls
// start for the function that collects the blocks of free simplex i.
func (p *piece[T]) assemble(to, from int, start func() func(i int, row *blockRow[T])) *sparse.Matrix {
	return sparse.Assemble(len(p.space(to).free), p.rows(from), func() func(int, *sparse.Rows) {
		collect, row := start(), &blockRow[T]{r: p.rank}
		return func(i int, out *sparse.Rows) {
			collect(i, row)
			row.flush(out)
		}
	})
}

// mass returns the matrix of the Whitney metric on k-cochains, weighed by w.
func (p *piece[T]) mass(k int, w coefficient) *sparse.Matrix {
	s, r := p.space(k), p.rank
	return p.assemble(k, k, func() func(int, *blockRow[T]) {
		back, product := make([]T, r*r), make([]T, r*r)
		// via returns the transport from corner j of a cell to corner i by way of its origin. Nil is the identity.
		via := func(cell, i, j int) []T {
			switch i {
			case j:
				return nil
			case 0:
				return p.transport(p.complex.Edge(p.dim, cell, 0, j))
			}
			linalg.Adjoint(r, r, back, p.transport(p.complex.Edge(p.dim, cell, 0, i)))
			if j == 0 {
				return back
			}
			linalg.Mul(r, product, back, p.transport(p.complex.Edge(p.dim, cell, 0, j)))
			return product
		}
		return func(i int, row *blockRow[T]) {
			for _, incidence := range s.around(s.free[i]) {
				cell, a := s.split(incidence)
				local, weight := s.cellMass(cell), s.scale[i]*w(int(p.whole[p.dim][cell]))
				for b, mask := range s.masks {
					if j := s.index[s.faces[cell*len(s.masks)+b]]; j >= 0 {
						u := via(cell, bits.TrailingZeros(s.masks[a]), bits.TrailingZeros(mask))
						row.add(j, weight*local[packed(a, b)]*s.scale[j], u)
					}
				}
			}
		}
	})
}

// lumpedMass is the diagonal mass of sections, in which each corner of a cell has an equal share.
func (p *piece[T]) lumpedMass(w coefficient) *sparse.Matrix {
	s := p.space(0)
	return p.assemble(0, 0, func() func(int, *blockRow[T]) {
		return func(i int, row *blockRow[T]) {
			for _, incidence := range s.around(s.free[i]) {
				cell, a := s.split(incidence)
				share := s.cellMass(cell)[packed(a, a)] * float64(p.dim+2) / 2
				row.add(int32(i), s.scale[i]*w(int(p.whole[p.dim][cell]))*share*s.scale[i], nil)
			}
		}
	})
}

// derivative returns d/√shift on k-cochains. That has no unit, and its least singular value above 0 is about 1.
func (p *piece[T]) derivative(k int) *sparse.Matrix {
	from, to, facets := p.space(k), p.space(k+1), p.complex.Facets(k+1)
	return p.assemble(k+1, k, func() func(int, *blockRow[T]) {
		return func(i int, row *blockRow[T]) {
			simplex := int(to.free[i])
			sign, u := 1/(math.Sqrt(p.shift)*to.scale[i]), p.transport(p.complex.Front(k+1, simplex, 1))
			for _, facet := range facets[simplex*(k+2):][:k+2] {
				if j := from.index[facet]; j >= 0 {
					row.add(j, sign*from.scale[j], u)
				}
				sign, u = -sign, nil
			}
		}
	})
}

// stiffness returns the matrix of ∫ w|dα|²/shift on k-cochains.
func (p *piece[T]) stiffness(k int, w coefficient) *sparse.Matrix {
	if k == p.dim {
		return sparse.Zero(p.rows(k), p.rows(k))
	}
	d := p.derivative(k)
	return sparse.Product(d.Transpose(), p.mass(k+1, w), d)
}

// interpolation returns the matrix that takes a section s to the k-cochain of s·dx, where dx is the k-form of one
// axis, or of the plane across it. Such cochains are the smooth ones.
func (p *piece[T]) interpolation(k, axis int) *sparse.Matrix {
	from, to := p.space(0), p.space(k)
	return p.assemble(k, 0, func() func(int, *blockRow[T]) {
		return func(i int, row *blockRow[T]) {
			simplex := int(to.free[i])
			shape := p.metric.inSpace(k, int(p.whole[k][simplex]))
			span := shape.span(shape.whole())
			share := [3]float64{span.X, span.Y, span.Z}[axis] / (factorial[k] * float64(k+1) * to.scale[i])
			for corner, v := range p.complex.Simplex(k, simplex) {
				switch j := from.index[v]; {
				case j < 0:
				case corner == 0:
					row.add(j, share*from.scale[j], nil)
				default:
					row.add(j, share*from.scale[j], p.transport(p.complex.Edge(k, simplex, 0, corner)))
				}
			}
		}
	})
}

// links returns the transport between neighbouring vertices, times the strength with which h couples them.
func (p *piece[T]) links(h *sparse.Matrix) *sparse.Matrix {
	s, r, size := p.space(0), p.rank, realSize[T](p.rank)
	ends := p.complex.Simplices(1)
	start, incidences := invert(ends, len(s.index))
	return p.assemble(0, 0, func() func(int, *blockRow[T]) {
		back, offsets := make([]T, r*r), make([]int, len(s.free))
		return func(i int, row *blockRow[T]) {
			index, values := h.Row(i * size)
			for k := 0; k < len(index); k += size {
				offsets[int(index[k])/size] = k
			}
			for _, end := range incidences[start[s.free[i]]:start[s.free[i]+1]] {
				j, u := s.index[ends[end^1]], p.transport(int(end/2))
				if j < 0 {
					continue
				}
				if end&1 == 1 {
					linalg.Adjoint(r, r, back, u)
					u = back
				}
				// The block of h is about −strength·u, and a row of u has length 1.
				strength := 0.0
				for q := range size {
					strength -= values[offsets[j]+q] * realEntry(r, u, 0, q)
				}
				row.add(j, max(0, strength), u)
			}
		}
	})
}

// system gives a matrix on the unknowns of the listed degrees, one after the other, their places in space.
func (p *piece[T]) system(a *sparse.Matrix, degrees ...int) *sparse.System {
	system := &sparse.System{Matrix: a, Block: realSize[T](p.rank), Signed: true}
	for _, k := range degrees {
		for _, simplex := range p.space(k).free {
			var centre [3]float64
			corners := p.metric.Corners(k, int(p.whole[k][simplex]))
			for j := range k + 1 {
				linalg.AddScaled(centre[:], 1/float64(k+1), corners[j][:])
			}
			system.Points = append(system.Points, centre[:]...)
		}
	}
	return system
}
