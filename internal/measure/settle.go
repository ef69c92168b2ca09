package measure

import (
	"fmt"
	"math"
	"slices"

	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/formats/mesh/element"
	"github.com/dvb/dvb/internal/expr/lanes"
	"github.com/dvb/dvb/internal/linalg/quadrature"
	"github.com/dvb/dvb/internal/linalg/vec"
	"github.com/dvb/dvb/internal/sample"
)

// A column has a number for each of the parts that a settler takes at once.
type column = [sample.BatchSize / lanes.Width]lanes.Lane

func floats(c *column) []float64 { return lanes.Floats(c[:]) }

// A settler applies rules to parts. It belongs to one goroutine.
type settler struct {
	*integration
	*worker
	tables map[tableKey]*sample.Table

	// plan and parts are the current ones. If batch is not nil it holds them, in the lanes that used counts.
	plan  *plan
	parts []part
	batch *sample.Batch
	used  int

	// value has a column for each integral by the last rule, and lower by the one before. bulk has those of the
	// absolute values.
	value, lower, bulk []column
	// watched has the columns of the switches and of any Jacobian, and low and high the extremes seen in each.
	watched   [][]float64
	low, high []column
	err       error

	boxes
}

type tableKey struct {
	cell mesh.CellType
	// points is the number along each axis of a rule, or the order of a lattice.
	points int
	// quintic asks for the rule of that name in place of three points along each axis.
	quintic, probes bool
}

func (in *integration) newSettler() *settler {
	s := &settler{integration: in, worker: in.main.newWorker(), tables: map[tableKey]*sample.Table{}}
	s.consume, s.roughOne = s.sumRun, -1
	s.value, s.lower, s.bulk = make([]column, in.width), make([]column, in.width), make([]column, in.width)
	s.watched = slices.Clone(s.results[in.width:])
	if in.main.folds {
		s.watched = append(s.watched, s.columns.Jacobian)
	}
	s.low, s.high = make([]column, len(s.watched)), make([]column, len(s.watched))
	return s
}

// take makes up to a batch of parts the current ones.
func (s *settler) take(p *plan, parts []part) {
	s.plan, s.parts, s.batch, s.used = p, parts, nil, lanes.For(len(parts))
	if p.batched {
		s.batch, _ = s.load(p.cell, parts, &s.columns)
	}
	for j := range s.low {
		for lane := range s.used {
			s.low[j][lane], s.high[j][lane] = highest, lowest
		}
	}
}

var highest, lowest = lanes.Repeat(math.Inf(1)), lanes.Repeat(math.Inf(-1))

// reset starts on a new rule, and keeps the integrals by the last one as the lower.
func (s *settler) reset() {
	s.value, s.lower = s.lower, s.value
	for c := range s.value {
		clear(s.value[c][:s.used])
		clear(s.bulk[c][:s.used])
	}
}

// apply integrates over the current parts with some points along each axis. With probes it also watches the signs.
func (s *settler) apply(points int, probes bool) {
	s.reset()
	key := tableKey{s.plan.cell, points, s.plan.quintic && points == 3, probes && s.batch == nil}
	table := s.table(key)
	if s.batch != nil {
		s.applyInLanes(table.Rule, probes)
		return
	}
	for row, at := range s.parts {
		s.visit(at)
		s.add(row, table)
	}
	s.flush()
}

// table returns a rule on the whole of a part. Its probes are points of no weight.
func (s *settler) table(key tableKey) *sample.Table {
	if s.tables[key] == nil {
		r := quadrature.Gauss(key.cell.Linear(), key.points)
		if key.quintic {
			r = quadrature.Quintic(key.cell.Linear())
		}
		if key.probes {
			r.Points = slices.Concat(r.Points, s.plan.probes)
			r.Weights = slices.Concat(r.Weights, make([]float64, len(s.plan.probes)))
		}
		s.tables[key] = &sample.Table{Rule: r, Inside: true, Reused: true}
	}
	return s.tables[key]
}

func (s *settler) applyInLanes(rule quadrature.Rule, probes bool) {
	var shares, sizes column
	share, size, density := shares[:s.used], sizes[:s.used], [][]lanes.Lane{s.density}
	for q, xi := range rule.Points {
		s.batch.At(xi)
		s.machine.Rerun(s.used)
		lanes.Combine(share, rule.Weights[q:], density...)
		for c := range s.value {
			value, bulk, result := s.value[c][:s.used], s.bulk[c][:s.used], s.machine.Output(c)
			lanes.Apply(lanes.MulAdd, value, share, result, value)
			if !s.plan.exact {
				lanes.Apply(lanes.Abs, size, result, result, result)
				lanes.Apply(lanes.MulAdd, bulk, share, size, bulk)
			}
		}
		if probes {
			s.watchLanes()
		}
	}
	for q := 0; probes && q < len(s.plan.probes); q++ {
		if s.plan.exact || len(s.switches) == 0 {
			s.batch.JacobianAt(s.plan.probes[q])
		} else {
			s.batch.At(s.plan.probes[q])
			s.machine.Rerun(s.used)
		}
		s.watchLanes()
	}
	for c := 0; s.plan.exact && c < s.width; c++ {
		value := s.value[c][:s.used]
		lanes.Apply(lanes.Abs, s.bulk[c][:s.used], value, value, value)
	}
}

func (s *settler) watchLanes() {
	for j, values := range s.watched {
		seen, low, high := lanes.Of(values), s.low[j][:s.used], s.high[j][:s.used]
		lanes.Apply(lanes.Min, low, seen, low, low)
		lanes.Apply(lanes.Max, high, seen, high, high)
	}
}

// sumRun adds a run of points to the integrals of its part.
func (s *settler) sumRun(r run) {
	weights := s.columns.Weight[r.lo:r.hi]
	for c := range s.value {
		values := s.results[c][r.lo:r.hi]
		var total, bulk float64
		for q, weight := range weights {
			if weight != 0 {
				term := weight * values[q]
				total, bulk = total+term, bulk+math.Abs(term)
			}
		}
		floats(&s.value[c])[r.slot] += total
		floats(&s.bulk[c])[r.slot] += bulk
		if !vec.IsFinite(total) && !s.Gaps && s.err == nil {
			cell := int(s.region.Cells[s.parts[r.slot].member])
			s.err = fmt.Errorf("%s on %s", s.whyNotFinite(r), element.Describe(s.region.Mesh, cell))
		}
	}
	if s.inBox {
		s.keepGrid(r)
		return
	}
	for j, values := range s.watched {
		low, high := &floats(&s.low[j])[r.slot], &floats(&s.high[j])[r.slot]
		for _, x := range values[r.lo:r.hi] {
			if x < *low {
				*low = x
			}
			if x > *high {
				*high = x
			}
		}
	}
}

// mayBeCut reports whether a switch or the Jacobian may change sign in one of the current parts.
func (s *settler) mayBeCut(row int) bool {
	for j := range s.watched {
		low, high := floats(&s.low[j])[row], floats(&s.high[j])[row]
		// A sign that is seen only by rounding, as at the corner of a collapsed cell, is none.
		margin := -1e-9
		if j < len(s.switches) {
			margin += s.plan.margin
		}
		if reach := margin * (high - low); low < reach && high > -reach {
			return true
		}
	}
	return false
}
