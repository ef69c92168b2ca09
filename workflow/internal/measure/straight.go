package measure

import (
	"math"
	"slices"

	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/internal/element"
	"github.com/dvb/dvb/internal/expr/lanes"
	"github.com/dvb/dvb/internal/expr/symbolic"
)

// Most large meshes are linear simplices. Those are sampled a batch of cells at a time, with one cell in each row,
// so that all the arithmetic but the loading is done in lanes. What does not settle quickly takes the general way.

// quickRules is the most rules that the quick way tries.
const quickRules = 5

// splitStraight lists the members lo to hi that can take the quick way, and the others.
func (w *worker) splitStraight(lo, hi int, straight, others []int) ([]int, []int) {
	r := w.region
	for i := lo; i < hi; i++ {
		if element.IsStraight(r.Mesh.Types[r.Cells[i]]) && r.Hosts(i) == nil && !w.columns.Oriented {
			straight = append(straight, i)
		} else {
			others = append(others, i)
		}
	}
	return straight, others
}

// simplex returns the type of the region's linear simplices.
func (w *worker) simplex() mesh.CellType {
	return [...]mesh.CellType{mesh.Vertex, mesh.Line, mesh.Triangle, mesh.Tetra}[w.region.Dim]
}

// sweep runs the program on at most a batch of straight members, at each point
// of a rule. visit is told its weight, and the number of lanes that have results.
func (w *worker) sweep(members []int, key tableKey, visit func(weight float64, used int)) {
	if w.straight == nil {
		w.straight, w.rules = element.NewStraight(w.fields, w.region.Dim, &w.columns), map[tableKey]element.Rule{}
	}
	if _, ok := w.rules[key]; !ok {
		w.rules[key] = key.rule(element.Whole)
	}
	for row, i := range members {
		w.straight.Load(row, int(w.region.Cells[i]))
	}
	rule, used := w.rules[key], (len(members)+lanes.Width-1)/lanes.Width
	for q, xi := range rule.Points {
		w.straight.At(xi)
		w.machine.Run(used, func(v symbolic.Variable) []lanes.Lane { return w.inputs[v] })
		visit(rule.Weights[q], used)
	}
}

// quickly integrates over straight members, and returns those that it could not settle, with their rows cleared.
func (s *settler) quickly(open []int) []int {
	points, exact := s.degrees[1]/2+1, s.degrees[1] < 2*maxExact
	if !exact {
		points = 2 + s.Extra
	}
	for rule := 0; rule < quickRules && len(open) > 0; rule++ {
		left := open[:0]
		for members := range slices.Chunk(open, quickBatch) {
			s.sumStraight(members, points+rule)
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
		clear(s.rows[i*s.width:][:s.width])
	}
	return open
}

// quickBatch keeps the columns and the program's registers in the nearest cache.
const quickBatch = 8 * lanes.Width

// sumStraight leaves in sums the integrals over the reference cell of each member.
func (s *settler) sumStraight(members []int, points int) {
	if s.sums == nil {
		s.sums = make([][quickBatch / lanes.Width]lanes.Lane, s.width)
	}
	clear(s.sums)
	weights := []float64{1, 0}
	s.sweep(members, tableKey{cell: s.simplex(), points: points}, func(weight float64, used int) {
		weights[1] = weight
		for c := range s.sums {
			lanes.Combine(s.sums[c][:used], weights, s.sums[c][:], s.machine.Output(c))
		}
	})
}

// keep stores the integrals in a row of the batch as those of member i. It reports
// whether they are finite, and exact or in agreement with those that it had stored before.
func (s *settler) keep(row, i int, exact, hasEarlier bool) bool {
	size, stored := s.columns.Weight[row], s.rows[i*s.width:][:s.width]
	settled := exact || hasEarlier
	for c, earlier := range stored {
		value := size * s.sums[c][row/lanes.Width][row%lanes.Width]
		stored[c] = value
		settled = settled && isFinite(value) && (exact || math.Abs(value-earlier) <= s.Tolerance*math.Abs(value))
	}
	return settled
}

// rangeStraight finds the ranges of straight members on a lattice.
func (w *worker) rangeStraight(all []int, order int, cells []Range) {
	for members := range slices.Chunk(all, quickBatch) {
		w.sweep(members, tableKey{cell: w.simplex(), points: -order}, func(float64, int) {
			values := lanes.Floats(w.machine.Output(0))
			for row, i := range members {
				cells[i].add(values[row])
			}
		})
	}
}
