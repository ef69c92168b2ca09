package measure

import (
	"context"
	"errors"
	"math"

	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/formats/mesh/adjacency"
	"github.com/dvb/dvb/formats/mesh/element"
	"github.com/dvb/dvb/internal/expr/symbolic"
	"github.com/dvb/dvb/internal/huge"
	"github.com/dvb/dvb/internal/linalg/quadrature"
	"github.com/dvb/dvb/internal/par"
	"github.com/dvb/dvb/internal/sample"
)

// A Holder is called with each cell that holds a point, and the point's reference coordinates there. For a polygon
// or a polyhedron, which has none, it is given the point itself.
type Holder = func(cell int, xi element.Point)

// AtLocated returns a row with the values of expressions for each of n points. find(i, holder) tells where point i
// is, and is called from many goroutines. A row is the mean over the cells that hold the point, and NaN if none does.
func AtLocated(ctx context.Context, m *mesh.Mesh, nodes []*symbolic.Node, n int, find func(i int, holder Holder),
) ([]float64, error) {
	if Reads(nodes, IsOriented) {
		return nil, errors.New("a value at a point cannot read the normal")
	}
	k, err := newKernel(&adjacency.Region{Mesh: m}, nodes)
	if err != nil {
		return nil, err
	}
	rows := huge.Make[float64](n * len(nodes))
	return rows, par.Workers(ctx, n, chunk, func() func(lo, hi int) error {
		p := k.newProber(rows)
		holder := p.addHolder
		return func(lo, hi int) error {
			clear(p.shares[:])
			for p.point = lo; p.point < hi; p.point++ {
				find(p.point, holder)
			}
			p.flush()
			p.takeMeans(lo, hi)
			return nil
		}
	})
}

// A prober sums the values that the cells at each point of a chunk have there.
type prober struct {
	*worker
	rows  []float64
	point int
	// shares has the sum of the weights at each point, and weights the weight of each row of the batch.
	shares  [chunk]float64
	weights [batch]float64
	single  sample.Table
	parts   []sample.PartPoint
}

func (k *kernel) newProber(rows []float64) *prober {
	p := &prober{worker: k.newWorker(), rows: rows}
	p.single.Rule = quadrature.Rule{Points: make([]element.Point, 1), Weights: []float64{1}}
	p.consume = func(r run) {
		weight, row := p.weights[r.lo], p.row(r.slot)
		p.shares[r.slot%chunk] += weight
		for c := range row {
			row[c] += weight * p.results[c][r.lo]
		}
	}
	return p
}

func (p *prober) row(point int) []float64 { return p.rows[point*p.outputs:][:p.outputs] }

// addHolder is a [Holder]. Parts of a cell that share the point share the cell's weight.
func (p *prober) addHolder(cell int, xi element.Point) {
	p.Visit(sample.Site{Cell: cell, Sign: 1})
	p.parts = p.PartsAt(p.parts[:0], xi)
	for _, at := range p.parts {
		p.Part(at.Part)
		p.single.Points[0] = at.Xi
		p.add(p.point, &p.single)
		p.weights[p.runs[len(p.runs)-1].lo] = 1 / float64(len(p.parts))
	}
}

func (p *prober) takeMeans(lo, hi int) {
	for point := lo; point < hi; point++ {
		share, row := p.shares[point%chunk], p.row(point)
		for c := range row {
			if share == 0 {
				row[c] = math.NaN()
			} else {
				row[c] /= share
			}
		}
	}
}
