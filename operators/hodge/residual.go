package hodge

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/dvb/dvb/discretize/bundle"
	"github.com/dvb/dvb/internal/linalg"
)

// residual returns load − Ks, and the energy sᴴKs.
func (p *boundaryProblem[T]) residual() (residual *bundle.Vector[T], energy float64) {
	s := p.section
	residual, _ = bundle.NewVector(p.metric.bundle, 0, slices.Clone(p.load.Values()))
	for v, potential := range p.lumped {
		linalg.AddScaled(residual.At(v), -potential, s.At(v))
		energy += potential * realDot(s.At(v), s.At(v))
	}
	if p.byCells {
		return residual, energy + p.subtractByCells(residual)
	}
	return residual, energy + p.subtractByEdges(residual)
}

// subtractByEdges takes the stiffness times s from a residual, and returns its energy. It works with the
// differences δ = U_ij s_j − s_i, which keep their digits where s hardly changes.
func (p *boundaryProblem[T]) subtractByEdges(residual *bundle.Vector[T]) (energy float64) {
	m, r, s := p.metric, p.metric.bundle.Rank(), p.section
	delta, term, detour, back := make([]T, r), make([]T, r), make([]T, r*r), make([]T, r*r)
	ends := m.Complex.Simplices(1)
	for edge, w := range p.weights {
		i, j, u := int(ends[2*edge]), int(ends[2*edge+1]), p.block(p.transports, edge)
		linalg.MulVec(r, delta, u, s.At(j))
		linalg.AddScaled(delta, -1, s.At(i))
		energy += w * realDot(delta, delta)
		linalg.AddScaled(residual.At(i), w, delta)
		linalg.Adjoint(r, r, back, u)
		linalg.MulVec(r, term, back, delta)
		linalg.AddScaled(residual.At(j), -w, term)
		if !p.semidefinite {
			continue
		}
		// The definite variant has more than −wU in the block of an edge.
		copy(detour, p.block(p.edges, edge))
		linalg.AddScaled(detour, w, u)
		linalg.MulVec(r, term, detour, s.At(j))
		linalg.AddScaled(residual.At(i), -1, term)
		energy += 2 * realDot(s.At(i), term)
		linalg.Adjoint(r, r, back, detour)
		linalg.MulVec(r, term, back, s.At(i))
		linalg.AddScaled(residual.At(j), -1, term)
	}
	return energy
}

// subtractByCells does the same for a flat bundle, from the gradient of s in each cell. The weights of
// a sliver are huge and all but cancel, so that their rounding would swamp the stiffness along a thin body.
func (p *boundaryProblem[T]) subtractByCells(residual *bundle.Vector[T]) (energy float64) {
	m, r, n := p.metric, p.metric.bundle.Rank(), p.metric.Complex.Dim()
	// values has s at each corner in the fibre at the origin, and later the force there.
	values, back, force := make([]T, (n+1)*r), make([]T, r*r), make([]T, r)
	entries, width := linalg.Floats(values), realSize[T](r)
	for c := range m.Complex.Len(n) {
		cell, vertices := m.simplex(n, c), m.Complex.Simplex(n, c)
		var gradients [4]r3.Vec
		copy(values, p.section.At(int(vertices[0])))
		for j := 1; j <= n; j++ {
			gradients[j] = cell.gradients(1 << j)
			linalg.MulVec(r, values[j*r:], p.within(nil, c, 0, j), p.section.At(int(vertices[j])))
		}
		for i := range width {
			var slope r3.Vec
			for j := 1; j <= n; j++ {
				slope = r3.Add(slope, r3.Scale(entries[j*width+i]-entries[i], gradients[j]))
			}
			flux := r3.Scale(m.stiffness(c)*cell.size, slope)
			if m.stiffnessAnisotropy != nil && n > 1 {
				flux = m.stiffnessAnisotropy[c].times(flux)
			}
			energy, entries[i] = energy+r3.Dot(flux, slope), 0
			for j := 1; j <= n; j++ {
				entries[j*width+i] = r3.Dot(flux, gradients[j])
				entries[i] -= entries[j*width+i]
			}
		}
		linalg.AddScaled(residual.At(int(vertices[0])), -1, values)
		for j := 1; j <= n; j++ {
			linalg.MulVec(r, force, p.within(back, c, j, 0), values[j*r:])
			linalg.AddScaled(residual.At(int(vertices[j])), -1, force)
		}
	}
	return energy
}

// norm measures a residual at the free vertices.
func (p *boundaryProblem[T]) norm(residual *bundle.Vector[T]) float64 {
	sizes := make([]float64, len(p.graph.order))
	for i, v := range p.graph.order {
		sizes[i] = linalg.Norm(residual.At(int(v))) / math.Sqrt(p.diagonal[v]+math.Abs(p.lumped[v]))
	}
	return linalg.Norm(sizes)
}

// realDot returns Re aᴴb.
func realDot[T bundle.Number](a, b []T) (sum float64) {
	others := linalg.Floats(b)
	for i, x := range linalg.Floats(a) {
		sum += x * others[i]
	}
	return sum
}
