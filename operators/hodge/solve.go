package hodge

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/dvb/dvb/discretize/bundle"
	"github.com/dvb/dvb/internal/linalg"
)

// Conditions are the data of the boundary-value problem −div(a ∇s) + V s = f. A nil section is 0.
type Conditions[T bundle.Number] struct {
	// Load has, at each vertex with the hat function λ, the sum of ∫ fλ over the cells, of ∫ gλ over the
	// boundary through which the flux a ∂s/∂n = g enters, and of any point source.
	Load *bundle.Vector[T]
	// Fixed lists the vertices at which s is Value.
	Fixed []int32
	Value *bundle.Vector[T]
}

// A Solution is that of a boundary-value problem.
type Solution[T bundle.Number] struct {
	Section *bundle.Vector[T]
	// Reactions has Ks − load at the fixed vertices, which is the flux that enters there, and 0 at the others.
	Reactions *bundle.Vector[T]
	// Energy is sᴴKs = ∫ a|∇s|² + V|s|².
	Energy float64
	// Residual is ‖Ks − load‖ at the free vertices, over what it is for s = 0 there. Each vertex is weighed by one
	// over the root of K's diagonal.
	Residual float64
	// Iterations is the most steps of conjugate gradients that a component took. One that is factorized takes none.
	Iterations int
	// Kernel counts the independent parallel sections that may be added to Section, which is orthogonal to them.
	Kernel int
	// Imbalance is the largest share of a component's load that lay along those, and was spread evenly and taken out.
	Imbalance float64
	// Massless counts the vertices that lie in no top simplex. Section is 0 there, unless it is fixed.
	Massless int
}

const (
	// A correction below settled times the solution ends the refinement, and one above unsettled is a failure.
	settled, unsettled = 1e-10, 1e-5
	maxRefinements     = 12
)

// Solve returns the section s with Ks = load at the free vertices, which is the P1 solution with a lumped potential.
//
// A component with no fixed vertex and no potential leaves its parallel sections open, as the constants are for
// Neumann's problem. The least solution is then taken, and it is an error if over a hundredth of the load lies along
// them. A negative V is allowed, unless it is resonant. The error [ErrIndefinite] calls for [Metric.DefiniteLaplacian].
// The result does not depend on the number of threads.
func (l *Laplacian[T]) Solve(ctx context.Context, c Conditions[T]) (*Solution[T], error) {
	p, err := l.pose(c)
	if err != nil {
		return nil, err
	}
	s := &Solution[T]{Section: p.section, Massless: p.massless}
	for _, part := range p.parts {
		imbalance, err := part.balance(p.load)
		if err != nil {
			return nil, err
		}
		s.Kernel, s.Imbalance = s.Kernel+len(part.kernel)/realSize[T](1), max(s.Imbalance, imbalance)
	}
	residual, _ := p.residual()
	initial := p.norm(residual)
	if err := p.refine(ctx, residual); err != nil {
		return nil, err
	}
	for _, part := range p.parts {
		part.makeLeast(p.section)
		s.Iterations = max(s.Iterations, part.steps)
	}
	s.Reactions, s.Energy = p.residual()
	if initial > 0 {
		s.Residual = p.norm(s.Reactions) / initial
	}
	linalg.Scale(s.Reactions.Values(), -1)
	for _, v := range p.graph.order {
		clear(s.Reactions.At(int(v)))
	}
	if math.IsInf(s.Energy, 0) || math.IsNaN(s.Energy) {
		return nil, errors.New("the energy of the solution overflows; rescale the problem")
	}
	return s, nil
}

// A boundaryProblem is one in the course of its solution.
type boundaryProblem[T bundle.Number] struct {
	*Laplacian[T]
	graph *graph
	parts []*subproblem[T]
	// lumped has the share of ∫V of each vertex.
	lumped        []float64
	load, section *bundle.Vector[T]
	massless      int
	// byCells tells that the residual is to be found cell by cell.
	byCells bool
}

// pose checks the conditions, and starts from the section that is 0 at the free vertices.
func (l *Laplacian[T]) pose(c Conditions[T]) (*boundaryProblem[T], error) {
	m := l.metric
	p := &boundaryProblem[T]{Laplacian: l, lumped: make([]float64, len(l.mass))}
	if m.coefficients.Potential != nil {
		p.lumped = m.lump(m.potential)
	}
	var err error
	if p.load, err = m.copyOfSection(c.Load); err != nil {
		return nil, fmt.Errorf("the load: %w", err)
	}
	given, err := m.copyOfSection(c.Value)
	if err != nil {
		return nil, fmt.Errorf("the fixed value: %w", err)
	}
	inCells := m.inCells()
	if p.graph, err = m.freeGraph(inCells, c.Fixed); err != nil {
		return nil, err
	}
	p.section, _ = bundle.NewVector(m.bundle, 0, nil)
	for _, v := range c.Fixed {
		copy(p.section.At(int(v)), given.At(int(v)))
	}
	p.massless = countFalse(inCells[0])
	// A vertex is held if a potential acts on it, or an edge ties it to a fixed one.
	held, ends := make([]bool, len(l.mass)), m.Complex.Simplices(1)
	for k, v := range ends {
		held[v] = held[v] || p.lumped[v] != 0 || inCells[1][k/2] && p.graph.place[ends[k^1]] < 0
	}
	for _, component := range p.graph.components {
		part := &subproblem[T]{lumped: p.lumped}
		part.sections = sections[T]{Laplacian: l, graph: p.graph, component: component, signed: true}
		if !slices.ContainsFunc(part.vertices(), func(v int32) bool { return held[v] }) {
			part.kernel = part.parallelSections()
		}
		p.parts = append(p.parts, part)
	}
	p.byCells = slices.ContainsFunc(p.parts, (*subproblem[T]).isThin) && m.flatness().Flat(m.tol)
	return p, nil
}

// copyOfSection returns a copy of s, or 0 if that is nil.
func (m *Metric[T]) copyOfSection(s *bundle.Vector[T]) (*bundle.Vector[T], error) {
	if s == nil {
		return bundle.NewVector(m.bundle, 0, nil)
	}
	if s.Degree() != 0 {
		return nil, fmt.Errorf("a %d-cochain is no section", s.Degree())
	}
	if err := m.admit(s); err != nil {
		return nil, err
	}
	return bundle.NewVector(m.bundle, 0, slices.Clone(s.Values()))
}

// refine corrects the section by its residual until it settles. That wins back what the
// rounding of the matrix loses on thin cells, or between very unlike materials.
func (p *boundaryProblem[T]) refine(ctx context.Context, residual *bundle.Vector[T]) error {
	change := math.Inf(1)
	for range maxRefinements {
		before := change
		change = 0
		for _, part := range p.parts {
			size, err := part.correct(ctx, p.section, residual)
			if err != nil {
				return err
			}
			change = math.Hypot(change, size)
		}
		if change <= settled*linalg.Norm(p.section.Values()) || !(change < before/2) {
			break
		}
		residual, _ = p.residual()
	}
	if !(change <= unsettled*linalg.Norm(p.section.Values())) {
		return errors.New("the problem is singular to working precision: " +
			"its cells are too thin, its materials too unlike, or too little holds the solution")
	}
	return nil
}
