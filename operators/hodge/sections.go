package hodge

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/dvb/dvb/discretize/bundle"
	"github.com/dvb/dvb/internal/huge"
	"github.com/dvb/dvb/internal/linalg"
	"github.com/dvb/dvb/internal/par"
	"github.com/dvb/dvb/operators/internal/eigen"
	"github.com/dvb/dvb/operators/internal/sparse"
)

// ErrIndefinite reports a Laplacian with a negative eigenvalue. [Metric.DefiniteLaplacian] has none.
var ErrIndefinite = errors.New(
	"the Laplacian has a negative eigenvalue, because the bundle is too curved on obtuse cells")

// Spectrum returns the count lowest eigenpairs, or all if there are fewer, among the
// sections that are 0 at the fixed vertices. It fails if one does not converge.
// The result does not depend on the number of threads.
func (l *Laplacian[T]) Spectrum(ctx context.Context, count int, fixed []int32) (*Spectrum[T], error) {
	m := l.metric
	inCells := m.inCells()
	g, err := m.freeGraph(inCells, fixed)
	if err != nil {
		return nil, err
	}
	if len(g.order) == 0 {
		return nil, errors.New("every vertex is fixed, so there are no eigenpairs")
	}
	semidefinite := l.isSemidefinite()
	var parts []part[T]
	for _, c := range g.components {
		parts = append(parts, &sections[T]{Laplacian: l, graph: g, component: c, signed: semidefinite})
	}
	s, err := m.lowest(ctx, 0, count, parts)
	if errors.Is(err, sparse.ErrIndefinite) {
		return nil, ErrIndefinite
	} else if err != nil {
		return nil, err
	}
	s.Massless = countFalse(inCells[0])
	return s, nil
}

// isSemidefinite reports whether the energy, less that of the potential, is known never to be negative.
func (l *Laplacian[T]) isSemidefinite() bool {
	return l.semidefinite || slices.Min(l.weights) >= 0 || l.metric.flatness().Flat(l.metric.tol)
}

// freeGraph returns the graph of the vertices that lie in cells and are not fixed.
func (m *Metric[T]) freeGraph(inCells [][]bool, fixed []int32) (*graph, error) {
	free := slices.Clone(inCells[0])
	for _, v := range fixed {
		if v < 0 || int(v) >= len(free) {
			return nil, fmt.Errorf("the fixed vertex %d is not among the %d vertices", v, len(free))
		}
		free[v] = false
	}
	return newGraph(*m.geometry, free, inCells[1]), nil
}

// sections are those on one component of the free vertices.
type sections[T bundle.Number] struct {
	*Laplacian[T]
	*graph
	component
	signed bool
}

func (s *sections[T]) vertices() []int32 { return s.order[s.first:s.end] }

func (s *sections[T]) unknowns() int { return len(s.vertices()) * s.metric.bundle.Rank() }

// scale returns a number on the scale of the lowest eigenvalues.
func (s *sections[T]) scale() float64 {
	var stiffness, mass float64
	for _, v := range s.vertices() {
		stiffness, mass = stiffness+s.diagonal[v], mass+s.mass[v]
	}
	return s.metric.speed * s.shift(stiffness/mass/s.metric.speed)
}

func (s *sections[T]) solve(ctx context.Context, count int, progress func(float64)) (*findings[T], error) {
	shift := s.scale()
	// With the identity added, the eigenvalues are 1 + λ/shift.
	system := s.scaledSystem(shift, func(v int32) float64 {
		return 1 + (s.diagonal[v]+valueAt(s.potential, int(v), 0))/(s.mass[v]*shift)
	})
	pairs, err := eigen.Lowest[T](ctx, &eigen.Problem{System: system, Progress: progress}, count)
	if err != nil {
		return nil, err
	}
	return &findings[T]{Pairs: pairs, shift: shift, store: s.store}, nil
}

// store writes M^(−1/2) x into a section.
func (s *sections[T]) store(section *bundle.Vector[T], x []T) {
	r := s.metric.bundle.Rank()
	for i, v := range s.vertices() {
		linalg.AddScaled(section.At(int(v)), 1/math.Sqrt(s.mass[v]), x[i*r:])
	}
}

// scaledSystem returns M^(−1/2) K M^(−1/2)/shift in real form, with the given diagonal in the place of its own.
// It does not depend on the unit of length.
func (s *sections[T]) scaledSystem(shift float64, diagonal func(v int32) float64) *sparse.System {
	vertices, r := s.vertices(), s.metric.bundle.Rank()
	n, b := len(vertices), realSize[T](r)
	system := &sparse.System{Block: b, Signed: s.signed, Points: make([]float64, 0, 3*n), Amplitude: make([]float64, n)}
	start := make([]int, n*b+1)
	for i, v := range vertices {
		system.Points = append(system.Points, s.metric.Points[3*int(v):][:3]...)
		system.Amplitude[i] = math.Sqrt(s.mass[v] * shift)
		for row := i * b; row < (i+1)*b; row++ {
			start[row+1] = start[row] + b*(1+len(s.around(v)))
		}
	}
	index := huge.Make[int32](start[n*b])
	// offDiagonal fills the pattern with the block of each edge times its weight.
	offDiagonal := func(blocks []T, weight func(edge int32) float64) *sparse.Matrix {
		a := &sparse.Matrix{Columns: n * b, Start: start, Index: index, Values: huge.Make[float64](len(index))}
		par.Each(n, chunk, func(lo, hi int) {
			for i := lo; i < hi; i++ {
				for k, u := range s.around(vertices[i]) {
					j := int(s.place[u.vertex]) - s.first
					scale := weight(u.edge) / (system.Amplitude[i] * system.Amplitude[j])
					setBlock(a, r, slot{i, j, k + 1, u.reversed}, scale, s.block(blocks, int(u.edge)))
				}
			}
		})
		return a
	}
	system.Matrix = offDiagonal(s.edges, func(int32) float64 { return 1 })
	identity := make([]T, r*r)
	linalg.Identity(r, identity)
	for i, v := range vertices {
		setBlock(system.Matrix, r, slot{row: i, column: i}, diagonal(v), identity)
	}
	system.Links = func() *sparse.Matrix {
		return offDiagonal(s.transports, func(edge int32) float64 { return max(0, s.weights[edge]) })
	}
	return system
}

// A slot is the place of a block in a matrix, and its position within its rows.
type slot struct {
	row, column, position int
	adjoint               bool
}

// setBlock stores scale times the r×r matrix u, or its adjoint.
func setBlock[T bundle.Number](a *sparse.Matrix, r int, at slot, scale float64, u []T) {
	b := realSize[T](r)
	for row := range b {
		index, values := a.Row(at.row*b + row)
		for column := range b {
			p, q := row, column
			if at.adjoint {
				p, q = q, p
			}
			k := at.position*b + column
			index[k], values[k] = int32(at.column*b+column), scale*realEntry(r, u, p, q)
		}
	}
}
