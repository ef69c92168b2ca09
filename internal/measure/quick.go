package measure

import (
	"math"
	"slices"

	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/internal/expr/lanes"
	"github.com/dvb/dvb/internal/expr/symbolic"
	"github.com/dvb/dvb/internal/linalg/quadrature"
	"github.com/dvb/dvb/internal/sample"
)

// The quick way samples a batch of cells of one type at a time, with one cell in each row, so that all the
// arithmetic but the loading is done in lanes. What it cannot take, or does not settle, takes the general way.

// quickRules is the most rules that the quick way tries.
const quickRules = 6

// sortOut offers those of the members lo to hi that can take the quick way to quick, a type at a time. It
// returns the others, and those that quick gives back. The list is reused by the next call.
func (w *worker) sortOut(lo, hi int, quick func(t mesh.CellType, members []int) []int) []int {
	r := w.region
	w.general = w.general[:0]
	for lo < hi {
		t := r.Mesh.Types[r.Cells[lo]]
		canBatch := !w.columns.Oriented && w.fields.CanBatch(t)
		w.members = w.members[:0]
		for ; lo < hi && r.Mesh.Types[r.Cells[lo]] == t; lo++ {
			if canBatch && r.Hosts(lo) == nil {
				w.members = append(w.members, lo)
			} else {
				w.general = append(w.general, lo)
			}
		}
		w.general = append(w.general, quick(t, w.members)...)
	}
	return w.general
}

// sweep runs the program on at most a batch of members, at each point of
// a rule. visit is told its weight, and the number of lanes that have results.
func (w *worker) sweep(members []int, key tableKey, visit func(weight float64, used int)) {
	if w.batches[key.cell] == nil {
		w.batches[key.cell] = sample.NewBatch(w.fields, key.cell, &w.columns)
	}
	if _, ok := w.rules[key]; !ok {
		w.rules[key] = key.rule(quadrature.Whole)
	}
	cells, rule, used := w.batches[key.cell], w.rules[key], (len(members)+lanes.Width-1)/lanes.Width
	for row, i := range members {
		cells.Load(row, int(w.region.Cells[i]))
	}
	for q, xi := range rule.Points {
		cells.At(xi)
		w.machine.Run(used, func(v symbolic.Variable) []lanes.Lane { return w.inputs[v] })
		visit(rule.Weights[q], used)
	}
}

// quickly integrates over members of one type, and returns those that it could not settle, with their rows cleared.
func (s *settler) quickly(t mesh.CellType, open []int) []int {
	if s.switches > 0 || len(open) == 0 {
		return open
	}
	points, exact := s.lowestRule(t.Order(), sample.IsStraight(t))
	for rule := 0; rule < quickRules && len(open) > 0; rule++ {
		left := open[:0]
		for members := range slices.Chunk(open, sample.BatchSize) {
			s.sumBatch(members, tableKey{cell: t, points: points + rule})
			for row, i := range members {
				if !s.keep(row, i, exact, rule > 0) {
					left = append(left, i)
				}
			}
		}
		open = left
		if exact {
			break
		}
	}
	for _, i := range open {
		clear(s.row(i))
	}
	return open
}

// A column has a number for each cell of a batch.
type column = [sample.BatchSize / lanes.Width]lanes.Lane

// sumBatch leaves in sums the integrals over each member by one rule.
func (s *settler) sumBatch(members []int, key tableKey) {
	if s.sums == nil {
		s.sums = make([]column, s.width)
	}
	clear(s.sums)
	var scaled column
	density, weights := [][]lanes.Lane{s.density}, []float64{0}
	s.sweep(members, key, func(weight float64, used int) {
		weights[0] = weight
		lanes.Combine(scaled[:used], weights, density...)
		for c := range s.sums {
			lanes.Apply(lanes.MulAdd, s.sums[c][:used], scaled[:], s.machine.Output(c), s.sums[c][:])
		}
	})
}

// keep stores the integrals in a row of the batch as those of member i. It reports
// whether they are finite, and exact or in agreement with those that it had stored before.
func (s *settler) keep(row, i int, exact, hasEarlier bool) bool {
	stored := s.row(i)
	settled := exact || hasEarlier
	for c, earlier := range stored {
		value := s.sums[c][row/lanes.Width][row%lanes.Width]
		stored[c] = value
		settled = settled && isFinite(value) && (exact || math.Abs(value-earlier) <= s.Tolerance*math.Abs(value))
	}
	return settled
}

// rangeQuickly finds the ranges of members of one type on a lattice, and returns those that show no value.
func (w *worker) rangeQuickly(t mesh.CellType, all []int, order int, cells []Range) []int {
	for members := range slices.Chunk(all, sample.BatchSize) {
		w.sweep(members, tableKey{cell: t, points: -order}, func(float64, int) {
			values := lanes.Floats(w.machine.Output(0))
			for row, i := range members {
				cells[i].add(values[row])
			}
		})
	}
	return slices.DeleteFunc(all, func(i int) bool { return cells[i] != Empty })
}
