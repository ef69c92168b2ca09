package measure

import (
	"fmt"
	"math"
	"slices"

	"github.com/dvb/dvb/internal/linalg/quadrature"
	"github.com/dvb/dvb/internal/sample"
)

const (
	// epsilon is the relative difference that rounding alone may cause.
	epsilon = 0x1p-49
	// maxRules is the most rules that are tried on one piece, and maxExact the largest that is taken as exact.
	maxRules, maxExact = 7, 12
)

// A piece is a box in one part of a cell.
type piece struct {
	member, part int
	box          quadrature.Box
	// points is the number along each axis in the last rule.
	points int
	// value has the integrals by that rule, and doubt their distance from those by the rule before.
	value, doubt []float64
	// bulk has the integrals of the absolute values over the whole part, and noise those of the rounding over the box.
	bulk, noise []float64
	// done tells that value is good enough, and cut that a jump or a kink crosses the box.
	done, cut bool
}

// kept returns the piece with numbers of its own, which the next call of settle does not reuse.
func (p piece) kept() piece {
	p.value, p.doubt, p.noise = slices.Clone(p.value), slices.Clone(p.doubt), nil
	if p.box == quadrature.Whole {
		p.bulk = slices.Clone(p.bulk)
	}
	return p
}

// A settler integrates over pieces. It belongs to one goroutine.
type settler struct {
	*integration
	*worker
	noiseWorker *worker
	// chunkRows has the integrals over each cell of the current chunk.
	chunkRows []float64

	pieces []piece
	// store backs the numbers of the pieces.
	store []float64
	// signs has, for each piece and switch, bit 0 set if it was seen negative and bit 1 if positive.
	signs    []uint8
	switches int
	// sums has a column for each integral of the quick way.
	sums []column
	err  error
}

func (in *integration) newSettler() *settler {
	s := &settler{integration: in, worker: in.main.newWorker(), switches: in.main.outputs - in.width}
	s.consume = s.sumRun
	return s
}

// settleCells integrates over the members lo to hi, which are a chunk. It returns the pieces that need halving.
func (s *settler) settleCells(lo, hi int) (hard []piece, err error) {
	r, pieces := s.region, s.pieces[:0]
	s.chunkRows = append(s.chunkRows[:0], make([]float64, (hi-lo)*s.width)...)
	for _, i := range s.sortOut(lo, hi, s.quickly) {
		parts := 1
		if r.Mesh.Types[r.Cells[i]].NumNodes() == 0 {
			parts = s.Visit(s.siteOf(i))
		}
		for part := range parts {
			pieces = append(pieces, piece{member: i, part: part, box: quadrature.Whole})
		}
	}
	err = s.settle(pieces)
	for i := range pieces {
		p := &pieces[i]
		for c, x := range p.value {
			s.row(p.member)[c] += x
		}
		if !p.done {
			hard = append(hard, p.kept())
		}
	}
	return hard, err
}

// row returns the integrals over member i, which is in the current chunk.
func (s *settler) row(i int) []float64 { return s.chunkRows[i%chunk*s.width:][:s.width] }

func (s *settler) chunkTotals() []sum {
	totals := make([]sum, s.width)
	for c := range totals {
		var total sum
		for at := c; at < len(s.chunkRows); at += s.width {
			total.add(s.chunkRows[at])
		}
		totals[c] = total
	}
	return totals
}

// settle tries rules of rising order on each piece until two agree, or it turns out to need halving.
func (s *settler) settle(pieces []piece) error {
	s.prepare(pieces)
	open := make([]int, 0, len(pieces))
	for i := range pieces {
		s.visit(s.worker, i)
		s.start(&pieces[i])
		s.sample(s.worker, i, s.switches > 0)
		if !pieces[i].done {
			open = append(open, i)
		}
	}
	s.flush()
	for rule := 1; rule < maxRules && len(open) > 0 && s.err == nil; rule++ {
		s.raise(open)
		open = slices.DeleteFunc(open, s.isSettled)
		if rule == 2 {
			s.findNoise(open)
			open = slices.DeleteFunc(open, s.isSettled)
		}
	}
	return s.err
}

func (s *settler) prepare(pieces []piece) {
	const arrays = 4
	n := s.width
	s.pieces, s.err = pieces, nil
	s.store = append(s.store[:0], make([]float64, arrays*n*len(pieces))...)
	s.signs = append(s.signs[:0], make([]uint8, s.switches*len(pieces))...)
	for i := range pieces {
		p, own := &pieces[i], s.store[arrays*n*i:]
		p.value, p.doubt, p.noise = own[:n], own[n:2*n], own[2*n:3*n]
		if p.bulk == nil {
			p.bulk = own[3*n : 4*n]
		}
	}
}

func (s *settler) visit(w *worker, i int) {
	if w.Visit(s.siteOf(s.pieces[i].member)) > 1 {
		w.Part(s.pieces[i].part)
	}
}

// start chooses the lowest rule for the current piece.
func (s *settler) start(p *piece) {
	switch {
	case s.region.Dim == 0:
		p.points, p.done = 1, true
	case s.switches > 0 && s.degrees[s.HighestOrder()] > 0:
		p.points = 2
	default:
		p.points, p.done = s.lowestRule(s.HighestOrder(), s.IsAffine() && p.box == quadrature.Whole)
	}
}

// lowestRule returns the points along each axis of the rule to start with on a cell, and whether it is exact.
func (in *integration) lowestRule(order int, isAffine bool) (points int, exact bool) {
	points = in.degrees[order]/2 + 1
	switch {
	case points > maxExact:
		return order + 1 + in.Extra, false
	case isAffine:
		return points, true
	}
	return max(points, 2), false
}

// sample adds the points of the current piece to a worker's batch.
func (s *settler) sample(w *worker, i int, probes bool) {
	p := &s.pieces[i]
	key := tableKey{w.Basis.Type, p.points, probes}
	if p.box == quadrature.Whole {
		w.add(i, w.table(key))
	} else {
		w.add(i, &sample.Table{Rule: key.rule(p.box)})
	}
}

// raise applies the next rule to the open pieces.
func (s *settler) raise(open []int) {
	for _, i := range open {
		p := &s.pieces[i]
		p.points++
		copy(p.doubt, p.value)
		clear(p.value)
		if p.box == quadrature.Whole {
			clear(p.bulk)
		}
		s.visit(s.worker, i)
		s.sample(s.worker, i, false)
	}
	s.flush()
	for _, i := range open {
		p := &s.pieces[i]
		for c, x := range p.value {
			p.doubt[c] = math.Abs(x - p.doubt[c])
		}
	}
}

// isSettled reports whether a piece needs no further rule, since it is done or must be halved.
func (s *settler) isSettled(i int) bool {
	p := &s.pieces[i]
	if slices.ContainsFunc(p.value, func(x float64) bool { return !isFinite(x) }) {
		p.done = true
		return true
	}
	p.cut = slices.Contains(s.signs[i*s.switches:][:s.switches], 3)
	if p.cut {
		return true
	}
	for c, doubt := range p.doubt {
		if doubt > s.Tolerance*p.box.Side*p.bulk[c]+epsilon*p.noise[c] {
			return false
		}
	}
	p.done = true
	return true
}

// sumRun adds a run of points to the integrals of its piece.
func (s *settler) sumRun(r run) {
	p, weights := &s.pieces[r.slot], s.columns.Weight[r.lo:r.hi]
	for c := range p.value {
		values := s.results[c][r.lo:r.hi]
		var total, bulk float64
		for q, weight := range weights {
			if weight != 0 {
				term := weight * values[q]
				total, bulk = total+term, bulk+math.Abs(term)
			}
		}
		p.value[c] += total
		if p.box.Side == 1 {
			p.bulk[c] += bulk
		}
		if !isFinite(total) && !s.Gaps && s.err == nil {
			s.err = fmt.Errorf("%s on %s", s.whyNotFinite(r), Describe(s.region.Mesh, int(s.region.Cells[p.member])))
		}
	}
	for j := range s.switches {
		signs := &s.signs[r.slot*s.switches+j]
		for _, x := range s.results[s.width+j][r.lo:r.hi] {
			if x < 0 {
				*signs |= 1
			} else if x > 0 {
				*signs |= 2
			}
		}
	}
}

// findNoise integrates the bounds on rounding, which tell a value that has cancelled from one that is hard.
func (s *settler) findNoise(open []int) {
	if len(open) == 0 {
		return
	}
	if s.noiseWorker == nil {
		s.noiseWorker = s.noise.newWorker()
		s.noiseWorker.consume = s.sumNoise
	}
	for _, i := range open {
		p := &s.pieces[i]
		points := p.points
		p.points = 2
		s.visit(s.noiseWorker, i)
		s.sample(s.noiseWorker, i, false)
		p.points = points
	}
	s.noiseWorker.flush()
}

func (s *settler) sumNoise(r run) {
	w, noise := s.noiseWorker, s.pieces[r.slot].noise
	for c := range noise {
		for q := r.lo; q < r.hi; q++ {
			term := math.Abs(w.columns.Weight[q] * w.results[c][q])
			if isFinite(term) {
				noise[c] += term
			}
		}
	}
}
