package measure

import (
	"context"
	"math"
	"slices"
	"sync/atomic"

	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/formats/mesh/adjacency"
	"github.com/dvb/dvb/formats/mesh/element"
	"github.com/dvb/dvb/internal/expr/lanes"
	"github.com/dvb/dvb/internal/expr/symbolic"
	"github.com/dvb/dvb/internal/huge"
	"github.com/dvb/dvb/internal/linalg/quadrature"
	"github.com/dvb/dvb/internal/linalg/vec"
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
	if x < r.Min && vec.IsFinite(x) {
		r.Min = x
	}
	if x > r.Max && vec.IsFinite(x) {
		r.Max = x
	}
}

// Extremes returns the range of an expression on each cell of a region, and on all. It is exact where the expression
// is linear along each axis. Elsewhere it comes from a lattice of twice each cell's order, and a finer one on the
// likeliest cells. A lattice is symmetric, so the order of a cell's nodes does not matter.
func Extremes(ctx context.Context, r *adjacency.Region, node *symbolic.Node) (cells []Range, all Range, err error) {
	k, err := newKernel(r, []*symbolic.Node{node})
	if err != nil {
		return nil, all, err
	}
	cells = huge.Make[Range](len(r.Cells))
	var last atomic.Pointer[ranger]
	err = par.Workers(ctx, len(cells), chunk, func() func(lo, hi int) error {
		w := k.newRanger(node, cells)
		last.Store(w)
		return func(lo, hi int) error {
			for i := lo; i < hi; i++ {
				cells[i] = Empty
			}
			for _, g := range w.sortOut(lo, hi) {
				w.scan(g, w.latticeOrder(g.kind))
			}
			return nil
		}
	})
	if err != nil || len(cells) == 0 {
		return cells, Empty, err
	}
	last.Load().scanLikeliest()
	all = Empty
	for _, cell := range cells {
		all = all.Join(cell)
	}
	return cells, all, nil
}

// A ranger widens the ranges of cells. It belongs to one goroutine.
type ranger struct {
	*worker
	node   *symbolic.Node
	ranges []Range
	orders map[kind]int
	tables map[tableKey]*sample.Table
	// wanted is the worker's columns, less the weights if nothing is divided by them.
	wanted sample.Columns
	seen   []Range
}

func (k *kernel) newRanger(node *symbolic.Node, ranges []Range) *ranger {
	w := &ranger{worker: k.newWorker(), node: node, ranges: ranges}
	w.orders, w.tables, w.wanted = map[kind]int{}, map[tableKey]*sample.Table{}, w.columns
	if k.fields.Order == 0 && !w.columns.Oriented {
		w.wanted.Weight = nil
	}
	w.consume = func(r run) {
		for _, x := range w.results[0][r.lo:r.hi] {
			ranges[r.slot].add(x)
		}
	}
	return w
}

// latticeOrder returns that of the lattice on every part of a kind. It is 1 if the extremes lie at the corners.
func (w *ranger) latticeOrder(of kind) int {
	if w.orders[of] == 0 {
		w.orders[of] = min(2*int(of.order), finest)
		if degree, poles := w.degreeOn(of, []*symbolic.Node{w.node}); degree <= 1 && poles == 0 || w.region.Dim == 0 {
			w.orders[of] = 1
		}
	}
	return w.orders[of]
}

func (w *ranger) scanLikeliest() {
	members := leading(w.ranges, func(r Range) float64 { return r.Max })
	members = append(members, leading(w.ranges, func(r Range) float64 { return -r.Min })...)
	slices.Sort(members)
	byKind := map[kind][]part{}
	for _, i := range slices.Compact(members) {
		for _, g := range w.sortOut(i, i+1) {
			if len(g.parts) > 0 && w.latticeOrder(g.kind) > 1 {
				byKind[g.kind] = append(byKind[g.kind], g.parts...)
			}
		}
	}
	for of, parts := range byKind {
		w.scan(group{of, parts}, finest)
	}
}

// scan widens the ranges of a group by the values on a lattice.
func (w *ranger) scan(g group, order int) {
	key := tableKey{cell: g.cell, points: order}
	if w.tables[key] == nil {
		points := element.Complete(g.cell.Linear(), order).Nodes
		rule := quadrature.Rule{Points: points, Weights: make([]float64, len(points))}
		w.tables[key] = &sample.Table{Rule: rule, Reused: order < finest, Inside: w.wanted.Weight == nil}
	}
	lattice := w.tables[key]
	for parts := range slices.Chunk(g.parts, sample.BatchSize) {
		var seen []Range
		if g.batched {
			seen = w.scanInLanes(g.cell, parts, lattice.Points)
		}
		for row, at := range parts {
			if seen != nil && seen[row] != Empty {
				w.ranges[at.member] = w.ranges[at.member].Join(seen[row])
			} else {
				w.visit(at)
				w.add(int(at.member), lattice)
			}
		}
		w.flush()
	}
}

// scanInLanes returns the range on each of a batch of parts.
func (w *ranger) scanInLanes(t mesh.CellType, parts []part, points []element.Point) []Range {
	cells, used := w.load(t, parts, &w.wanted)
	var lows, highs, values, floors column
	low, high, value, floor := lows[:used], highs[:used], values[:used], floors[:used]
	for lane := range used {
		low[lane], high[lane] = highest, lowest
	}
	// Where a collapsed cell has no size, its derivatives are only rounding.
	mayCollapse := w.wanted.Weight != nil && !sample.IsStraight(t)
	if mayCollapse {
		cells.At(element.Of(t).Centre)
		lanes.Combine(floor, []float64{1e-8}, w.density)
	}
	for _, xi := range points {
		cells.At(xi)
		w.machine.Rerun(used)
		// value is NaN, which the extremes ignore, where the result is not finite or is not to be trusted.
		result := w.machine.Output(0)
		lanes.Apply(lanes.Sub, value, result, result, result)
		if mayCollapse {
			lanes.Apply(lanes.Less, w.density[:used], floor, w.density, floor)
			lanes.Apply(lanes.Div, value, value, w.density, value)
		}
		lanes.Apply(lanes.Add, value, value, result, value)
		lanes.Apply(lanes.Min, low, value, low, low)
		lanes.Apply(lanes.Max, high, value, high, high)
	}
	w.seen = w.seen[:0]
	for row := range parts {
		w.seen = append(w.seen, Range{floats(&lows)[row], floats(&highs)[row]})
	}
	return w.seen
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
