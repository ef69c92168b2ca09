package sample

import (
	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/formats/mesh/element"
	"github.com/dvb/dvb/internal/expr/lanes"
)

// A spread is the transpose of a [Batch]: the rows are many points of one cell, so the
// terms of the expansion lie in lanes and its coefficients are single numbers.
type spread struct {
	*expansion
	*frame
	plain [][]float64
	// xi has the reference coordinates, and values the terms.
	xi     [3][]lanes.Lane
	values [][]lanes.Lane
	// lowered[i] has the terms that the derivatives along axis i are multiples of.
	lowered [3][][]lanes.Lane

	weights               []lanes.Lane
	coefficients, factors []float64
}

// CanSpread reports whether a sampler takes many points at once on a cell of a type that [Fields.StandsAlone].
func (f *Fields) CanSpread(t mesh.CellType) bool { return f.CanBatch(t) && hasMonomials(t) }

func newSpread(f *Fields, basis *element.Basis, space int, out *Columns) *spread {
	size := len(out.Weight) / lanes.Width
	p := &spread{expansion: expansionOf(basis), frame: newFrame(f, basis.Dim, space, out, size)}
	p.plain, p.weights = f.plainColumns(out), make([]lanes.Lane, size)
	for range p.monomials {
		p.values = append(p.values, make([]lanes.Lane, size))
	}
	fill(lanes.Floats(p.values[0]), 1)
	for axis, varying := range p.varying {
		p.xi[axis] = make([]lanes.Lane, size)
		for _, m := range varying {
			p.lowered[axis] = append(p.lowered[axis], p.values[p.monomials[m].lower[axis]])
		}
	}
	return p
}

// fillSpread is Fill in lanes. It may write up to a lane beyond the last point.
func (s *Sampler) fillSpread(points []element.Point, weights []float64, out *Columns, at int) {
	p := s.spreads[s.Basis]
	if p == nil {
		p = newSpread(s.Fields, s.Basis, s.space, out)
		s.spreads[s.Basis] = p
	}
	used := lanes.For(len(points))
	p.setTerms(points)
	for source, column := range p.plain {
		slopes := p.slopes[3*source:][:3]
		if column == nil && slopes[0] == nil {
			continue
		}
		p.expand(s.Cell, source)
		if column != nil {
			lanes.Combine(lanes.Of(column[at:])[:used], p.coefficients, p.values...)
		}
		for axis := 0; axis < s.Basis.Dim && slopes[axis] != nil; axis++ {
			p.factors = p.factors[:0]
			for _, m := range p.varying[axis] {
				p.factors = append(p.factors, float64(p.monomials[m].powers[axis])*p.coefficients[m])
			}
			lanes.Combine(slopes[axis][:used], p.factors, p.lowered[axis]...)
		}
	}
	if out.Oriented {
		fill(lanes.Floats(p.sign[:used]), s.site.Sign*s.Sign)
	}
	p.run(at, used)
	copy(lanes.Floats(p.weights), weights)
	density := lanes.Of(out.Weight[at:])[:used]
	lanes.Apply(lanes.Mul, density, density, p.weights, density)
	if s.Sign < 0 {
		lanes.Apply(lanes.Neg, density, density, density, density)
	}
}

func (p *spread) setTerms(points []element.Point) {
	x, y, z := lanes.Floats(p.xi[0]), lanes.Floats(p.xi[1]), lanes.Floats(p.xi[2])
	for q := range points {
		x[q], y[q], z[q] = points[q][0], points[q][1], points[q][2]
	}
	used := lanes.For(len(points))
	for m := 1; m < len(p.monomials); m++ {
		term, axis := p.monomials[m].factors()
		lanes.Apply(lanes.Mul, p.values[m][:used], p.values[term], p.xi[axis], p.values[m])
	}
}

// expand finds the coefficients of a source on the current part of a cell.
func (p *spread) expand(c *Cell, source int) {
	at := func(a int) float64 {
		if source < 3 {
			return c.x[a][source]
		}
		return c.values[a*len(c.components)+source-3]
	}
	base := at(0)
	p.coefficients = append(p.coefficients[:0], base)
	for m := 1; m < len(p.monomials); m++ {
		sum := 0.0
		for k, a := range p.monomials[m].nodes {
			sum += p.monomials[m].weights[k] * (at(a) - base)
		}
		p.coefficients = append(p.coefficients, sum)
	}
}
