package integrate

import (
	"cmp"
	"math"
	"slices"
	"sync"

	"gonum.org/v1/gonum/floats"

	"github.com/dvb/dvb/internal/expr/lanes"
	"github.com/dvb/dvb/internal/expr/symbolic"
	"github.com/dvb/dvb/internal/linalg"
)

// A slicer integrates a piecewise form over a flat simplex that a jump or a kink passes through.
// It places no node on the jump and no rule across it, so it converges as on a smooth form.
//
// Moving all other corners of a k-simplex the fraction u of the way to its last one gives a section,
// which is a (k−1)-simplex, and ∫ f = ∫ (1 − u)^(k−1) (∫ f over the section) du. The inner integral is smooth
// in u except where the jump meets one of the moving corners. So u is cut at the roots of the form's
// switches on the edges to the last corner, and where two switches vanish together on the triangles
// between those edges. Each section is treated in the same way, down to points.
//
// The innermost segments run from the corner where the switch is least to that where it is greatest,
// and so cross the jump as steeply as any edge does. This is Saye's reduction of dimension, on a simplex.
type slicer struct {
	rootFinder
	tol  float64
	form *symbolic.Machine
	// switches has a machine for each switch, and crossing those that may change sign in the simplex at hand.
	switches, crossing []*symbolic.Machine
	surveys            []survey
	width              int // of a value of the form

	whole           section
	slabs           []slab
	sections, lower []section
	segments        []segment
	meetings        []meeting
	// cuts[i] lists where section i is cut, from 0 to 1.
	cuts [][]float64
	// The rule on a slab, and its result.
	points       []point
	weights, sum []float64
}

// A survey is what [probe.survey] tells of one switch.
type survey struct {
	atCorners [4]lane
	low, high lane
}

// A section is a simplex inside the one at hand, with its weight in a rule.
type section struct {
	corners [4]point
	weight  float64
}

// A slab is the part from ≤ u ≤ to of the whole simplex, with the latest estimate of its integral.
type slab struct {
	from, to  float64
	rung      int
	value     []float64
	mass, gap float64
}

// A nestedRule has a rule for the innermost segments, and one for the variables that pick them.
type nestedRule struct{ inner, outer *rule }

// nestedLadder is the ladder from its second rung on. Innermost segments end on the jump,
// where the form has no one value, so there a Gauss rule stands in for Lobatto's. On the last
// rung it has twice the nodes, as two close rules would share most of their error at a singular end.
var nestedLadder = sync.OnceValue(func() (rungs [][2]nestedRule) {
	pairs := ladder()[1:]
	for i, p := range pairs {
		nodes := len(p.lobatto.nodes)
		if i == len(pairs)-1 {
			nodes = 2 * len(p.gauss.nodes)
		}
		standIn := new(rule)
		standIn.nodes, standIn.weights = gaussRule(nodes)
		rungs = append(rungs, [2]nestedRule{{p.gauss, p.gauss}, {standIn, p.lobatto}})
	}
	return rungs
})

// thinnest is the width below which a slab is not refined. Its nodes would round to one another, and its rules agree.
const thinnest = 0x1p-36

// inset keeps a Lobatto node off the end of its interval, where a whole section may lie in a jump.
const inset = 0x1p-40

// maxSwitches and maxCrossing bound the switches of a form, and those that vanish on one simplex.
// The work on a simplex grows with about the fourth power of the latter. Past them, bisection takes over.
const (
	maxSwitches = 256
	maxCrossing = 12
)

// compileSwitches returns a program for each switch of the recipe's form.
func (r *recipe) compileSwitches() (programs []*symbolic.Program) {
	for _, n := range symbolic.Switches(r.contractions[0].entries(r.parts)...) {
		programs = append(programs, symbolic.Compile(n))
	}
	return programs
}

func newSlicer(r *recipe, switches []*symbolic.Program, degree int, tol float64) *slicer {
	s := &slicer{
		rootFinder: rootFinder{probe: newProbe(degree, r.program.Inputs)},
		tol:        max(tol, epsilon),
		form:       r.program.Machine(MaxNodes),
		surveys:    make([]survey, len(switches)),
		width:      r.parts * r.contractions[0].form.Width(),
	}
	for _, p := range switches {
		s.switches = append(s.switches, p.Machine(MaxNodes))
	}
	return s
}

// examine surveys the switches on the simplices of a chart.
func (s *slicer) examine(chart Chart, points *Points) error {
	if err := s.load(chart, points); err != nil {
		return err
	}
	for i, m := range s.switches {
		v := &s.surveys[i]
		v.atCorners, v.low, v.high = s.survey(m)
	}
	return nil
}

// choose turns to the simplex in lane l, and reports whether it is one to slice.
func (s *slicer) choose(l int) bool {
	s.simplex, s.crossing = l, s.crossing[:0]
	for i, m := range s.switches {
		v := &s.surveys[i]
		if !(v.low[l] <= 0 && v.high[l] >= 0 && v.low[l] < v.high[l]) {
			continue
		}
		if len(s.crossing) == 0 {
			s.orient(&v.atCorners)
		}
		s.crossing = append(s.crossing, m)
	}
	return len(s.crossing) > 0 && len(s.crossing) <= maxCrossing
}

// orient lists the corners of the whole simplex, with those of the least and the greatest value first.
func (s *slicer) orient(values *[4]lane) {
	order := []int{0, 1, 2, 3}[:s.degree+1]
	slices.SortStableFunc(order, func(i, j int) int { return cmp.Compare(values[i][s.simplex], values[j][s.simplex]) })
	order[1], order[s.degree] = order[s.degree], order[1]
	s.whole = section{weight: 1}
	for place, corner := range order {
		s.whole.corners[place][corner] = 1
	}
}

// integrate returns the integral over the chosen simplex, and how good it is. It refines
// the worst slab, by a higher rule and then by halving, at most the given number of times.
func (s *slicer) integrate(refinements int) (value []float64, p pending) {
	s.sections = append(s.sections[:0], s.whole)
	s.cut(s.degree)
	s.slabs = s.slabs[:0]
	for i, to := range s.cuts[0][1:] {
		s.slabs = append(s.slabs, slab{from: s.cuts[0][i], to: to})
	}
	for i := range s.slabs {
		s.estimate(&s.slabs[i])
	}
	for {
		worst := 0
		p = pending{}
		for i, b := range s.slabs {
			p.mass, p.gap = p.mass+b.mass, p.gap+b.gap
			if b.gap > s.slabs[worst].gap {
				worst = i
			}
		}
		p.scale = p.mass
		thin := s.slabs[worst].to-s.slabs[worst].from < thinnest
		if !(p.gap > s.tol*p.scale) || refinements == 0 || thin {
			break
		}
		s.refine(worst)
		refinements--
	}
	value = s.slabs[0].value
	for _, b := range s.slabs[1:] {
		floats.Add(value, b.value)
	}
	return value, p
}

func (s *slicer) refine(i int) {
	b := &s.slabs[i]
	if b.rung+1 < len(nestedLadder()) {
		b.rung++
		s.estimate(b)
		return
	}
	upper := slab{from: (b.from + b.to) / 2, to: b.to, rung: b.rung}
	b.to = upper.from
	s.estimate(b)
	s.estimate(&upper)
	s.slabs = append(s.slabs, upper)
}

// estimate integrates over a slab by both rules of its rung.
func (s *slicer) estimate(b *slab) {
	rules := nestedLadder()[b.rung]
	b.mass = s.apply(rules[0], b)
	b.value = append(b.value[:0], s.sum...)
	s.apply(rules[1], b)
	b.gap = floats.Distance(b.value, s.sum, 1)
	if !linalg.Finite(s.sum) {
		b.gap = math.NaN()
	}
}

// apply sets s.sum to the integral over a slab, and returns that of the form's size.
func (s *slicer) apply(rules nestedRule, b *slab) (mass float64) {
	s.sections = append(s.sections[:0], s.whole)
	s.cuts[0] = append(s.cuts[0][:0], b.from, b.to)
	for k := s.degree; k > 1; k-- {
		s.descend(k, rules.outer)
		s.cut(k - 1)
	}
	s.placePoints(rules.inner)
	s.sum = append(s.sum[:0], make([]float64, s.width)...)
	s.run(s.form, s.points, func(lo, hi int) {
		for entry := range s.sum {
			values := lanes.Floats(s.form.Output(entry))[:hi-lo]
			sum, size := 0.0, 0.0
			for j, weight := range s.weights[lo:hi] {
				sum += weight * values[j]
				size += weight * math.Abs(values[j])
			}
			s.sum[entry] += sum
			mass += size
		}
	})
	return mass
}

// cut fills s.cuts for the sections, which have dimension k.
func (s *slicer) cut(k int) {
	for len(s.cuts) < len(s.sections) {
		s.cuts = append(s.cuts, nil)
	}
	s.segments = s.segments[:0]
	for i := range s.sections {
		s.cuts[i] = append(s.cuts[i][:0], 0)
		corners := &s.sections[i].corners
		for j := range k {
			s.segments = append(s.segments, segment{&corners[j], &corners[k], i})
		}
	}
	add := func(section int, u float64) {
		if u > rootTolerance && u < 1-rootTolerance {
			s.cuts[section] = append(s.cuts[section], u)
		}
	}
	for i, f := range s.crossing {
		s.find(f, s.segments, add)
		for _, g := range s.crossing[:i] {
			s.meet(f, g, s.triangles(k), add)
		}
	}
	for i := range s.sections {
		slices.Sort(s.cuts[i])
		s.cuts[i] = append(s.cuts[i], 1)
	}
}

// triangles lists those that have the last corner of a section for their apex.
func (s *slicer) triangles(k int) []meeting {
	s.meetings = s.meetings[:0]
	for i := range s.sections {
		corners := &s.sections[i].corners
		for b := range k {
			for a := range b {
				s.meetings = append(s.meetings, meeting{a: &corners[a], b: &corners[b], apex: &corners[k], section: i})
			}
		}
	}
	return s.meetings
}

// descend replaces each section of dimension k with its own sections, at the nodes of a rule between each two cuts.
func (s *slicer) descend(k int, rule *rule) {
	s.lower = s.lower[:0]
	for i := range s.sections {
		upper, cuts := &s.sections[i], s.cuts[i]
		for c, to := range cuts[1:] {
			length := to - cuts[c]
			for j, node := range rule.nodes {
				u := cuts[c] + length*min(max(node, inset), 1-inset)
				next := section{weight: upper.weight * length * rule.weights[j]}
				for range k - 1 {
					next.weight *= 1 - u
				}
				for corner := range k {
					next.corners[corner] = upper.corners[corner].towards(&upper.corners[k], u)
				}
				s.lower = append(s.lower, next)
			}
		}
	}
	s.sections, s.lower = s.lower, s.sections
}

// placePoints is the last step of descend, from segments to the points of the rule.
func (s *slicer) placePoints(rule *rule) {
	s.points, s.weights = s.points[:0], s.weights[:0]
	for i := range s.sections {
		line, cuts := &s.sections[i], s.cuts[i]
		for c, to := range cuts[1:] {
			length := to - cuts[c]
			for j, node := range rule.nodes {
				s.points = append(s.points, line.corners[0].towards(&line.corners[1], cuts[c]+length*node))
				s.weights = append(s.weights, line.weight*length*rule.weights[j])
			}
		}
	}
}
