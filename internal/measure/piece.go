package measure

import (
	"cmp"
	"math"
	"slices"

	"github.com/dvb/dvb/internal/linalg/quadrature"
	"github.com/dvb/dvb/internal/linalg/vec"
	"github.com/dvb/dvb/internal/sample"
)

// A piece is a part, or a box in one, whose integrals may yet be improved.
type piece struct {
	part
	plan *plan
	// box is nil while the piece takes the rules of a whole part.
	box *quadrature.Box
	// numbers has the integrals by the last rule, their differences from those by the one before, and the bulks.
	numbers []float64
	// urgency is the greatest share that it has in an error that is still too large.
	urgency float32
	// points is the number along each axis of the last rule.
	points uint8
	// cut tells that a jump, a kink or a fold may cross it, and slow that higher rules gain too little.
	cut, slow bool
	// hides tells that its doubt is of a cap that no point may have met.
	hides bool
}

func (in *integration) valuesOf(p *piece) []float64 { return p.numbers[:in.width] }
func (in *integration) doubtsOf(p *piece) []float64 { return p.numbers[in.width : 2*in.width] }
func (in *integration) bulksOf(p *piece) []float64  { return p.numbers[2*in.width:] }

// A move is the way in which a piece is improved.
type move int

const (
	// raise takes the next rule.
	raise move = iota
	// cutUp takes rules that follow the zeros of the switches, in place of those of a whole part.
	cutUp
	// split halves the piece along the axes on which the values are rough.
	split
)

// finestSide is the least side of a box, below which its points would soon be too close to tell apart.
const finestSide = 0x1p-36

func (p *piece) move() move {
	switch {
	case p.cut && p.box == nil:
		return cutUp
	case p.slow || p.hides || int(p.points) >= p.plan.boxPoints()+3:
		return split
	}
	return raise
}

// boxPoints returns the number along each axis of the rule that a new box gets.
func (p *plan) boxPoints() int { return min(max(5, int(p.degree)+3), quadrature.MaxPoints-3) }

// cutPoints is boxPoints for a whole part that is cut, as very many may be.
func (p *plan) cutPoints() int {
	if p.multilinear && p.degree == 1 && !p.exact {
		return 3
	}
	return p.boxPoints() - 1
}

// nextCost foresees the nominal nanoseconds that a piece's move takes.
func (p *piece) nextCost() float64 {
	plan, n := p.plan, int(p.points)
	perPoint := plan.boxCost
	if p.cut {
		perPoint *= 5
	}
	switch move := p.move(); {
	case move == cutUp:
		return perPoint * (plan.count(plan.cutPoints()) + plan.count(plan.cutPoints()-1))
	case move == split:
		return perPoint * plan.count(2) * 1.5 * plan.count(plan.boxPoints())
	case p.box == nil:
		perPoint = plan.wholeCost
	}
	return perPoint * plan.count(n+1)
}

// read gives a piece the numbers in a row of the settler's columns.
func (s *settler) read(p *piece, row int) {
	if p.numbers == nil {
		if len(s.spare) == 0 {
			s.spare = make([]float64, 64*3*s.width)
		}
		p.numbers, s.spare = s.spare[:3*s.width], s.spare[3*s.width:]
	}
	values, doubts, bulks := s.valuesOf(p), s.doubtsOf(p), s.bulksOf(p)
	for c := range values {
		values[c], bulks[c] = floats(&s.value[c])[row], floats(&s.bulk[c])[row]
		if p.box != nil || !p.plan.exact {
			doubts[c] = s.difference(c, row)
		}
	}
	p.hides = p.box != nil && s.doubtUnseen(p, s.cutter.Hidden)
}

// doubtUnseen doubts a piece at least for a share of its size, at the mean of each absolute
// value over it or over the region. It reports whether that is its greatest doubt.
func (in *integration) doubtUnseen(p *piece, share float64) bool {
	doubts, bulks := in.doubtsOf(p), in.bulksOf(p)
	before := in.weigh(doubts)
	for c := 1; c < in.width && share > 0; c++ {
		// If nothing has been seen at all, the cap is all there is.
		overall := cmp.Or(in.scales[c], 1) * bulks[0] / in.scales[0]
		doubts[c] = math.Copysign(max(math.Abs(doubts[c]), share*max(bulks[c], overall)), doubts[c])
	}
	return in.weigh(doubts) > before
}

// readRaised is read after the next rule alone was applied.
func (s *settler) readRaised(p *piece, row int) {
	before := s.weigh(s.doubtsOf(p))
	for c, x := range s.valuesOf(p) {
		floats(&s.lower[c])[row] = x
	}
	s.read(p, row)
	p.points++
	p.slow = s.weigh(s.doubtsOf(p)) > before/3
}

// weigh returns the greatest of some errors, each relative to the scale of its integral.
func (in *integration) weigh(errors []float64) (greatest float64) {
	for c, x := range errors {
		greatest = max(greatest, math.Abs(x)*in.weights[c])
	}
	return greatest
}

// raiseWhole raises up to a batch of whole parts that have one plan and one rule.
func (s *settler) raiseWhole(pieces []*piece) {
	plan, points := pieces[0].plan, int(pieces[0].points)+1
	s.chosen = s.chosen[:0]
	for _, p := range pieces {
		s.chosen = append(s.chosen, p.part)
	}
	s.take(plan, s.chosen)
	s.apply(points, false)
	s.spent += int64(float64(len(pieces)) * plan.count(points) * plan.wholeCost)
	for row, p := range pieces {
		if plan.batched && slices.ContainsFunc(s.bulk, func(c column) bool { return !vec.IsFinite(floats(&c)[row]) }) {
			// Taken singly it has a value, or the cause is found.
			p.cut = true
		} else {
			s.readRaised(p, row)
		}
	}
}

// boxes is what a settler needs for boxes.
type boxes struct {
	cutter quadrature.Cutter
	rule   sample.Table
	// inBox tells that the points are those of a box, and onGrid that they are its plain grid. grids then receives
	// what is watched there, and after that the integrand of integral roughOne, unless that is −1.
	inBox, onGrid bool
	grids         [][]float64
	roughOne      int

	chosen []part
	spare  []float64
	// spent counts the nominal nanoseconds of improving pieces.
	spent int64
}

// improve makes the move of a piece, unless that is to raise a whole part. It returns any pieces that replace it.
func (s *settler) improve(p *piece) []piece {
	s.plan, s.parts, s.used, s.inBox = p.plan, append(s.chosen[:0], p.part), 1, true
	s.chosen, s.cutter.Sceptical = s.parts, p.plan.sceptical
	defer func() { s.inBox = false }()
	s.visit(p.part)
	switch p.move() {
	case split:
		return s.split(p)
	case cutUp:
		p.box, p.slow = &quadrature.Whole, false
		s.start(p, p.plan.cutPoints())
	case raise:
		p.cut = s.applyInBox(*p.box, int(p.points)+1)
		s.readRaised(p, 0)
	}
	return nil
}

// start integrates over a box with some points along each axis, and with one less.
func (s *settler) start(p *piece, points int) {
	s.applyInBox(*p.box, points-1)
	p.points, p.cut = uint8(points), s.applyInBox(*p.box, points)
	s.read(p, 0)
}

// applyInBox integrates over a box of the current part, and reports whether it is cut.
func (s *settler) applyInBox(box quadrature.Box, points int) (isCut bool) {
	s.reset()
	failed := s.err
	s.applyGrid(box, points)
	rule, isCut := s.cutter.Cut(s.grids[:len(s.watched)])
	if isCut {
		// A point of the grid may lie right on the cut, where there need be no value.
		s.err = failed
		for c := range s.value {
			s.value[c][0][0], s.bulk[c][0][0] = 0, 0
		}
		s.applyRule(rule)
	}
	return isCut
}

func (s *settler) applyGrid(box quadrature.Box, points int) {
	if s.grids == nil {
		s.grids = make([][]float64, len(s.watched)+1)
	}
	for j := range s.grids {
		s.grids[j] = s.grids[j][:0]
	}
	s.onGrid = true
	s.applyRule(s.cutter.Grid(s.plan.cell.Linear(), points, box))
	s.onGrid = false
}

func (s *settler) applyRule(rule quadrature.Rule) {
	s.rule = sample.Table{Rule: rule, Inside: true}
	s.add(0, &s.rule)
	s.flush()
	s.spent += int64(float64(len(rule.Points)+16) * s.plan.boxCost)
}

// keepGrid appends a run of points to the grids.
func (s *settler) keepGrid(r run) {
	if !s.onGrid {
		return
	}
	for j, values := range s.watched {
		s.grids[j] = append(s.grids[j], values[r.lo:r.hi]...)
	}
	integrand := &s.grids[len(s.watched)]
	for q := r.lo; q < r.hi && s.roughOne >= 0; q++ {
		density := s.columns.Weight[q] / s.rule.Weights[len(*integrand)]
		*integrand = append(*integrand, density*s.results[s.roughOne][q])
	}
}

// split returns the halves of a piece along the axes on which its worst integrand is rough.
func (s *settler) split(p *piece) (halves []piece) {
	for _, box := range s.halvesOf(p) {
		half := piece{part: p.part, plan: p.plan, box: &box}
		s.start(&half, p.plan.boxPoints())
		// Where the integrand is smooth, halving gains far more than this.
		half.slow = s.weigh(s.doubtsOf(&half)) > s.weigh(s.doubtsOf(p))/32
		halves = append(halves, half)
	}
	// Beside a singularity two rules are closer to each other than to the truth. The change from the whole to its
	// halves is a better measure, so the slow halves share twice that.
	for c, whole := range s.valuesOf(p) {
		change, shares := -whole, 0.0
		for i := range halves {
			change += s.valuesOf(&halves[i])[c]
			shares += math.Abs(s.doubtsOf(&halves[i])[c])
		}
		for i := 0; i < len(halves) && 2*math.Abs(change) > shares && shares > 0; i++ {
			if doubt := &s.doubtsOf(&halves[i])[c]; halves[i].slow {
				*doubt = 2 * change * math.Abs(*doubt) / shares
			}
		}
	}
	return halves
}

func (s *settler) halvesOf(p *piece) []quadrature.Box {
	box := quadrature.Whole
	if p.box != nil {
		box = *p.box
	}
	doubts, failed := s.doubtsOf(p), s.err
	s.roughOne = 0
	for c, x := range doubts {
		if math.Abs(x)*s.weights[c] > math.Abs(doubts[s.roughOne])*s.weights[s.roughOne] {
			s.roughOne = c
		}
	}
	s.applyGrid(box, p.plan.boxPoints())
	s.roughOne, s.err = -1, failed
	roughness := s.cutter.Roughness(s.grids[len(s.watched)])
	boxes := []quadrature.Box{box}
	for axis := range p.plan.cell.Dimension() {
		if !p.hides && roughness[axis] < slices.Max(roughness[:])/4 {
			continue
		}
		for i := range boxes {
			low, high := boxes[i].Halves(axis)
			boxes[i] = low
			boxes = append(boxes, high)
		}
	}
	return boxes
}
