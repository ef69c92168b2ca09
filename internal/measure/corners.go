package measure

import (
	"context"
	"slices"

	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/formats/mesh/adjacency"
	"github.com/dvb/dvb/internal/linalg/quadrature"
	"github.com/dvb/dvb/internal/linalg/vec"
	"github.com/dvb/dvb/internal/par"
	"github.com/dvb/dvb/internal/sample"
)

// hasNodalValues reports whether every cell has shape functions, and so a place for each of its nodes.
func hasNodalValues(m *mesh.Mesh) bool {
	return !slices.ContainsFunc(m.Types, func(t mesh.CellType) bool { return t.NumNodes() == 0 })
}

// atCorners returns a row for each node of each cell, as that cell has it.
func (d Derivation) atCorners(ctx context.Context, m *mesh.Mesh) (rows []float64, notes []string, err error) {
	nodes := d.Formula.Nodes()
	rows = blank(len(m.Nodes) * len(nodes))
	for dim := m.Dimension(); dim >= 0 && err == nil; dim-- {
		r := adjacency.New(m, dim, adjacency.OfDimension(m, d.Cells, dim))
		d.orient(r)
		var k *kernel
		if k, err = newKernel(r, nodes); err == nil {
			err = par.Workers(ctx, len(r.Cells), chunk, func() func(lo, hi int) error { return k.cornerWorker(rows) })
		}
	}
	return rows, nil, err
}

func (k *kernel) cornerWorker(rows []float64) func(lo, hi int) error {
	w, m, tables := k.newWorker(), k.region.Mesh, map[mesh.CellType]*sample.Table{}
	// A table that is longer than a batch comes in several runs, so done counts the nodes of the last member.
	last, done := -1, 0
	w.consume = func(r run) {
		if r.slot != last {
			last, done = r.slot, 0
		}
		for at := r.lo; at < r.hi; at, done = at+1, done+1 {
			row := rows[(int(m.Offsets[k.region.Cells[r.slot]])+done)*k.outputs:]
			for c, results := range w.results {
				row[c] = results[at]
			}
		}
	}
	return func(lo, hi int) error {
		for i := lo; i < hi; i++ {
			w.Visit(k.siteOf(i))
			if tables[w.Basis.Type] == nil {
				// Just inside its nodes, a collapsed cell has derivatives too.
				rule := quadrature.Rule{Weights: make([]float64, len(w.Basis.Nodes))}
				for _, node := range w.Basis.Nodes {
					rule.Points = append(rule.Points, vec.AddScaled(node, 1e-7, vec.Sub(w.Basis.Centre, node)))
				}
				tables[w.Basis.Type] = &sample.Table{Rule: rule, Inside: true, Reused: true}
			}
			w.add(i, tables[w.Basis.Type])
		}
		w.flush()
		return nil
	}
}
