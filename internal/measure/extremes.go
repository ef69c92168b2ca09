package measure

import (
	"context"
	"math"

	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/formats/mesh/adjacency"
	"github.com/dvb/dvb/internal/expr/symbolic"
	"github.com/dvb/dvb/internal/huge"
	"github.com/dvb/dvb/internal/par"
	"github.com/dvb/dvb/internal/sample"
)

const (
	// finest is the order of the lattice on the cells that are likeliest to hold an extreme.
	finest = 10
	// likeliest is the number of those cells, for each of the two extremes.
	likeliest = 32
)

// A Range is the least and the greatest finite value that was seen. With none, Min is above Max.
type Range struct{ Min, Max float64 }

// Empty is the range of no values.
var Empty = Range{math.Inf(1), math.Inf(-1)}

// Join returns the range that holds both.
func (r Range) Join(other Range) Range { return Range{min(r.Min, other.Min), max(r.Max, other.Max)} }

func (r *Range) add(x float64) {
	if x < r.Min && isFinite(x) {
		r.Min = x
	}
	if x > r.Max && isFinite(x) {
		r.Max = x
	}
}

// Extremes returns the range of an expression on each cell of a region, and on all. It is exact where the expression
// is linear. Elsewhere it comes from a lattice of twice each cell's order, and a finer one on the likeliest cells.
// A lattice is symmetric, so the order of a cell's nodes does not matter.
func Extremes(ctx context.Context, r *adjacency.Region, node *symbolic.Node) (cells []Range, all Range, err error) {
	nodes := []*symbolic.Node{node}
	k, err := newKernel(r, nodes)
	if err != nil {
		return nil, all, err
	}
	isLinear := k.degree(nodes, 1) <= 1
	latticeOrder := func(order int, isAffine bool) int {
		if isLinear && isAffine {
			return 1
		}
		return min(2*order, finest)
	}
	cells = huge.Make[Range](len(r.Cells))
	err = par.Workers(ctx, len(cells), chunk, func() func(lo, hi int) error {
		w := k.rangeWorker(cells)
		quickly := func(t mesh.CellType, members []int) []int {
			return w.rangeQuickly(t, members, latticeOrder(t.Order(), sample.IsStraight(t)), cells)
		}
		return func(lo, hi int) error {
			for i := lo; i < hi; i++ {
				cells[i] = Empty
			}
			for _, i := range w.sortOut(lo, hi, quickly) {
				w.addLattice(i, func() int { return latticeOrder(w.HighestOrder(), w.IsAffine()) })
			}
			w.flush()
			return nil
		}
	})
	if err != nil {
		return nil, all, err
	}
	w := k.rangeWorker(cells)
	highest := leading(cells, func(r Range) float64 { return r.Max })
	for _, i := range append(highest, leading(cells, func(r Range) float64 { return -r.Min })...) {
		w.addLattice(i, func() int { return finest })
	}
	w.flush()
	all = Empty
	for _, cell := range cells {
		all = all.Join(cell)
	}
	return cells, all, nil
}

func (k *kernel) rangeWorker(cells []Range) *worker {
	w := k.newWorker()
	w.consume = func(r run) {
		for _, x := range w.results[0][r.lo:r.hi] {
			cells[r.slot].add(x)
		}
	}
	return w
}

// addLattice adds the lattice points of member i. order is called once that is the current cell.
func (w *worker) addLattice(i int, order func() int) {
	for part := range w.Visit(w.siteOf(i)) {
		w.Part(part)
		w.add(i, w.table(tableKey{cell: w.Basis.Type, points: -order()}))
	}
}

// leading lists the cells with the highest keys, highest first.
func leading(cells []Range, key func(Range) float64) (best []int) {
	for i, cell := range cells {
		value := key(cell)
		if len(best) < likeliest {
			best = append(best, i)
		} else if value <= key(cells[best[likeliest-1]]) {
			continue
		}
		at := len(best) - 1
		for ; at > 0 && key(cells[best[at-1]]) < value; at-- {
			best[at] = best[at-1]
		}
		best[at] = i
	}
	return best
}
