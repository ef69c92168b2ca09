package hodge

import (
	"fmt"
	"slices"

	"github.com/dvb/dvb/discretize/bundle"
	"github.com/dvb/dvb/internal/linalg"
)

// A Laplacian is the connection Laplacian Δ = M⁻¹K on sections. M is the lumped
// mass, and the stiffness K is the Hermitian matrix of the energy
//
//	sᴴKs = Σ w_ij |U_ij s_j − s_i|²
//
// over the edges, with the P1 (cotangent) weights w. Those are not the barycentric
// star on edges, so Δ is not δd; unlike δd it converges on meshes of any shape.
// A [Material] weighs M and w, and adds its lumped potential to K.
type Laplacian[T bundle.Number] struct {
	metric            *Metric[T]
	mass, weights     []float64
	diagonal          []float64
	transports, edges []T
	// potential is the lumped potential above the material's floor, or nil.
	potential []float64
	// semidefinite tells that the energy is known never to be negative.
	semidefinite bool
}

// Laplacian returns the connection Laplacian.
func (m *Metric[T]) Laplacian() *Laplacian[T] {
	l := &Laplacian[T]{metric: m, mass: m.lump(m.density), transports: m.unitaryTransports()}
	l.weights = m.sumOverCells(1, m.edgeWeight)
	if m.coefficients.Potential != nil {
		l.potential = m.lump(m.excess)
	}
	l.diagonal, l.edges = make([]float64, len(l.mass)), make([]T, len(l.transports))
	for edge, w := range l.weights {
		for _, v := range m.Complex.Simplex(1, edge) {
			l.diagonal[v] += w
		}
		linalg.AddScaled(l.block(l.edges, edge), -w, l.block(l.transports, edge))
	}
	return l
}

// lump gives each vertex its share of the integral of a coefficient.
func (m *Metric[T]) lump(c coefficient) []float64 {
	return m.sumOverCells(0, func(cell *simplex, _ uint) float64 {
		return c(cell.index) * (cell.size / float64(cell.dim+1))
	})
}

func (m *Metric[T]) edgeWeight(cell *simplex, edge uint) float64 {
	if m.stiffnessAnisotropy == nil || cell.dim == 1 {
		return m.stiffness(cell.index) * cell.weight(edge)
	}
	i, j := ends(edge)
	product := m.stiffnessAnisotropy[cell.index].product(cell.gradients(1<<i), cell.gradients(1<<j))
	return -m.stiffness(cell.index) * cell.size * product
}

// DefiniteLaplacian returns a variant whose energy is never negative.
//
// An obtuse cell gives an edge a negative weight, which the cell's other edges
// outweigh only if its holonomy is small. Here each such cell carries all its values
// to one corner, the obtuse one of a triangle, and takes their P1 energy there.
// That changes nothing on a flat bundle, or on a mesh without obtuse cells.
func (m *Metric[T]) DefiniteLaplacian() *Laplacian[T] {
	l, x, r := m.Laplacian(), m.Complex, m.bundle.Rank()
	l.semidefinite = true
	n := x.Dim()
	edges := faces(n, 1)
	first, second, detour := make([]T, r*r), make([]T, r*r), make([]T, r*r)
	for c := range x.Len(n) {
		cell := m.simplex(n, c)
		hub, obtuse := m.hub(&cell, edges)
		for _, mask := range edges {
			if !obtuse || mask&(1<<hub) != 0 {
				continue
			}
			i, j := ends(mask)
			edge := x.Face(n, c, mask)
			linalg.Mul(r, detour, l.within(first, c, i, hub), l.within(second, c, hub, j))
			linalg.AddScaled(detour, -1, l.block(l.transports, edge))
			linalg.AddScaled(l.block(l.edges, edge), -m.edgeWeight(&cell, mask), detour)
		}
	}
	return l
}

// hub returns the corner with the steepest hat function, and whether any edge has a negative weight.
func (m *Metric[T]) hub(cell *simplex, edges []uint) (corner int, obtuse bool) {
	var stiffness [4]float64
	for _, edge := range edges {
		i, j := ends(edge)
		w := m.edgeWeight(cell, edge)
		stiffness[i], stiffness[j], obtuse = stiffness[i]+w, stiffness[j]+w, obtuse || w < 0
	}
	return slices.Index(stiffness[:], slices.Max(stiffness[:])), obtuse
}

// within returns U_ij for corners i and j of a cell, using spare if it must.
func (l *Laplacian[T]) within(spare []T, cell, i, j int) []T {
	x, r := l.metric.Complex, l.metric.bundle.Rank()
	u := l.block(l.transports, x.Edge(x.Dim(), cell, i, j))
	if i < j {
		return u
	}
	linalg.Adjoint(r, r, spare, u)
	return spare
}

func (l *Laplacian[T]) block(blocks []T, edge int) []T {
	r := l.metric.bundle.Rank()
	return blocks[edge*r*r:][:r*r]
}

// Stiffness returns K: K_ii is the identity times diagonal[i], and edges has the r×r block
// K_ij = K_jiᴴ for each edge [i, j], one after another. They must not be modified.
func (l *Laplacian[T]) Stiffness() (diagonal []float64, edges []T) {
	if l.potential == nil {
		return l.diagonal, l.edges
	}
	diagonal = slices.Clone(l.diagonal)
	linalg.AddScaled(diagonal, 1, l.potential)
	linalg.AddScaled(diagonal, l.metric.floor, l.mass)
	return diagonal, l.edges
}

// Mass returns the diagonal of M, with one number for each vertex. It must not be modified.
func (l *Laplacian[T]) Mass() []float64 { return l.mass }

// Apply returns Δs, which is 0 at a vertex that lies in no top simplex.
func (l *Laplacian[T]) Apply(s *bundle.Vector[T]) (*bundle.Vector[T], error) {
	m := l.metric
	if err := m.owns(s); err != nil {
		return nil, err
	}
	if s.Degree() != 0 {
		return nil, fmt.Errorf("the connection Laplacian acts on sections, not on a %d-cochain", s.Degree())
	}
	r := m.bundle.Rank()
	out, _ := bundle.NewVector(m.bundle, 0, nil)
	diagonal, _ := l.Stiffness()
	for v, d := range diagonal {
		linalg.AddScaled(out.At(v), d, s.At(v))
	}
	back, term := make([]T, r*r), make([]T, r)
	for edge := range l.weights {
		ij := m.Complex.Simplex(1, edge)
		linalg.MulVec(r, term, l.block(l.edges, edge), s.At(int(ij[1])))
		linalg.AddScaled(out.At(int(ij[0])), 1, term)
		linalg.Adjoint(r, r, back, l.block(l.edges, edge))
		linalg.MulVec(r, term, back, s.At(int(ij[0])))
		linalg.AddScaled(out.At(int(ij[1])), 1, term)
	}
	unstar(out, l.mass)
	return out, nil
}
