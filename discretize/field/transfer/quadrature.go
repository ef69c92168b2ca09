package transfer

import (
	"context"
	"math"

	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/formats/mesh/locate"
	"github.com/dvb/dvb/internal/linalg/quadrature"
	"github.com/dvb/dvb/internal/linalg/vec"
	"github.com/dvb/dvb/internal/par"
)

// A Node is a point of a rule, as a place in each mesh. The weights sum to the size of the overlap.
type Node struct {
	Source, Target locate.Place
	Weight         float64
}

// Quadrature gives a rule for integrals of what is smooth within the cells of both meshes, over the part of the target
// that the source covers. It is exact for polynomials in the position up to the given degree, and has the
// corners of the overlaps too, with no weight, since extremes are often there. But where warped solids of order 1
// meet, it has only degree 2, on parts of each overlap.
//
// Each goroutine calls start once, and then the function that this returns with the nodes in the overlap of two
// cells, which are only lent. One goroutine has all the overlaps of a cell of the target, in a fixed order.
func (t *Map) Quadrature(ctx context.Context, degree int, start func() func([]Node)) error {
	if t.dimension() < 1 {
		return nil
	}
	rule := t.rule(degree)
	for corner := range t.dimension() + 1 {
		var xi [4]float64
		xi[corner] = 1
		rule.Points, rule.Weights = append(rule.Points, point(xi[1:])), append(rule.Weights, 0)
	}
	return t.integrate(ctx, rule, start)
}

// rule returns a rule of some degree on the simplex of the overlaps, with weights that sum to 1.
func (t *Map) rule(degree int) quadrature.Rule {
	dim := t.dimension()
	shape := [...]mesh.CellType{1: mesh.Line, mesh.Triangle, mesh.Tetra}[dim]
	rule := quadrature.Gauss(shape, degree/2+1)
	for q := range rule.Weights {
		rule.Weights[q] *= [...]float64{1: 1, 2, 6}[dim]
	}
	return rule
}

func (t *Map) integrate(ctx context.Context, rule quadrature.Rule, start func() func([]Node)) error {
	dim, from := t.dimension(), t.layer(t.source.Dimension())
	cells, inTarget := inTurn(t.target, dim), locate.New(t.target, nil)
	return par.Workers(ctx, len(cells), cutChunk/8, func() func(lo, hi int) error {
		o, visit := t.newOverlay(from), start()
		source, target := chart{tiling: o.source, locator: from.Locator}, chart{tiling: o.target, locator: inTarget}
		var nodes []Node
		return func(lo, hi int) error {
			for _, cell := range cells[lo:hi] {
				o.cut(cell)
				target.open(cell, o.target.origin)
				for c, pieces := range o.each {
					source.open(c, o.target.origin)
					nodes = nodes[:0]
					add := func(x point, weight float64) {
						nodes = append(nodes, Node{source.locate(x), target.locate(x), weight})
					}
					isLinear := t.source.Types[c].Order() == 1 && t.target.Types[cell].Order() == 1
					if dim == 3 && isLinear && len(pieces) > manyPieces {
						addClusters(pieces, add)
					} else {
						addPieces(pieces, dim, rule, 1e-14*o.target.size(), add)
					}
					if len(nodes) > 0 {
						visit(nodes)
					}
				}
			}
			return nil
		}
	})
}

// addPieces adds the points of a rule in each piece that has more than the least size.
func addPieces(pieces []simplex, dim int, rule quadrature.Rule, least float64, add func(x point, weight float64)) {
	for i := range pieces {
		s := &pieces[i]
		for q := 0; q < len(rule.Points) && math.Abs(s.size) > least; q++ {
			add(s.at(dim, rule.Points[q]), s.size*rule.Weights[q])
		}
	}
}

// at returns the point of a simplex with the given local coordinates.
func (s *simplex) at(dim int, xi point) point {
	x := s.x[0]
	for i := range dim {
		x = vec.AddScaled(x, xi[i], vec.Sub(s.x[i+1], s.x[0]))
	}
	return x
}
