package measure

import (
	"context"
	"math"
	"slices"

	"github.com/dvb/dvb/internal/expr/lanes"
	"github.com/dvb/dvb/internal/linalg/vec"
	"github.com/dvb/dvb/internal/par"
	"github.com/dvb/dvb/internal/progress"
	"github.com/dvb/dvb/internal/sample"
)

// A ledger is what the plain rules give on some parts.
type ledger struct {
	accounts []account
	// open has the parts that may need more.
	open []piece
	// parts counts them, and cost is the nominal time that they took.
	parts int
	cost  float64
}

// An account is about one integral.
type account struct {
	total sum
	// bulk is the integral of the absolute value. With Options.Means, magnitude is the sum of its means over parts.
	bulk, magnitude float64
	// settled is the doubt of the parts that are not open.
	settled doubt
}

// applyPlainRules integrates over every part once.
func (in *integration) applyPlainRules(ctx context.Context) error {
	n := len(in.main.region.Cells)
	meter := progress.Start(ctx, "integrating", n)
	defer meter.Done()
	ledgers := make([]ledger, par.Chunks(n, chunk))
	err := in.eachSettler(ctx, n, chunk, func(s *settler, lo, hi int) {
		l := &ledgers[lo/chunk]
		l.accounts = make([]account, in.width)
		for _, g := range s.sortOut(lo, hi) {
			if left := s.enter(l, g); len(left) > 0 {
				g.batched, g.parts = false, left
				s.enter(l, g)
			}
		}
		meter.Add(hi - lo)
	})
	open := make([][]piece, len(ledgers))
	for i, l := range ledgers {
		open[i], in.cost, in.partCount = l.open, in.cost+l.cost, in.partCount+l.parts
		for c, from := range l.accounts {
			to := &in.accounts[c]
			to.total.join(from.total)
			to.settled.join(from.settled)
			to.bulk, to.magnitude = to.bulk+from.bulk, to.magnitude+from.magnitude
		}
	}
	in.open = slices.Concat(open...)
	return err
}

// enter puts a group into a ledger. It returns the parts on which a batch has no finite value: taken singly,
// they may have one, or else the cause is found.
func (s *settler) enter(l *ledger, g group) (left []part) {
	if len(g.parts) == 0 {
		return nil
	}
	p := s.planOf(g.kind)
	l.cost += float64(len(g.parts)) * p.plainCost()
	for parts := range slices.Chunk(g.parts, sample.BatchSize) {
		s.take(p, parts)
		if !p.exact {
			s.apply(p.points-1, false)
		}
		s.apply(p.points, p.probes != nil)
		if p.batched {
			left = s.dropGaps(left)
		}
		s.enterValues(l)
		if !p.exact || p.probes != nil {
			s.enterDoubts(l)
		}
	}
	return left
}

// dropGaps appends the current parts whose integrals are not all finite, and makes them count for nothing.
func (s *settler) dropGaps(gaps []part) []part {
	var marks column
	check := floats(&marks)[:len(s.parts)]
	for c := range s.value {
		lanes.Apply(lanes.Add, marks[:s.used], marks[:], s.bulk[c][:], marks[:])
	}
	for row, x := range check {
		if vec.IsFinite(x) {
			continue
		}
		gaps = append(gaps, s.parts[row])
		for _, columns := range [][]column{s.value, s.lower, s.bulk, s.low, s.high} {
			for c := range columns {
				floats(&columns[c])[row] = 0
			}
		}
	}
	return gaps
}

func (s *settler) enterValues(l *ledger) {
	var means column
	sizes, terms := s.value[0][:], means[:s.used]
	for c := range l.accounts {
		a, bulks := &l.accounts[c], s.bulk[c][:]
		a.bulk += finiteSum(floats(&s.bulk[c])[:len(s.parts)])
		if s.Means {
			lanes.Apply(lanes.Div, terms, bulks, sizes, bulks)
			a.magnitude += finiteSum(floats(&means)[:len(s.parts)])
			continue
		}
		total := a.total
		for _, x := range floats(&s.value[c])[:len(s.parts)] {
			total.add(x)
		}
		a.total = total
	}
	l.parts += len(s.parts)
	for row := 0; s.sizes != nil && row < len(s.parts); row++ {
		member, lane, within := int(s.parts[row].member), row/lanes.Width, row%lanes.Width
		s.sizes[member] += s.value[0][lane][within]
		_, values := s.On(member)
		if s.plan.batched {
			clear(values) // To read fresh memory before writing it would cost a second page fault.
		}
		for c := range values {
			values[c] += s.value[c+1][lane][within]
		}
	}
}

// finiteSum adds the absolute values of those terms that are finite.
func finiteSum(terms []float64) (total float64) {
	for _, x := range terms {
		if x = math.Abs(x); x <= math.MaxFloat64 {
			total += x
		}
	}
	return total
}

// enterDoubts settles each current part that is good enough for its own size, and opens the others.
func (s *settler) enterDoubts(l *ledger) {
	for row, at := range s.parts {
		isCut := s.plan.probes != nil && s.mayBeCut(row)
		switch {
		case !isCut && s.plan.exact:
		case !isCut && s.isGoodEnough(row):
			for c := range l.accounts {
				l.accounts[c].settled.add(s.difference(c, row))
			}
		default:
			p := piece{part: at, plan: s.plan, points: uint8(s.plan.points), cut: isCut}
			s.read(&p, row)
			if !hasGap(s.valuesOf(&p)) {
				l.open = append(l.open, p)
			}
		}
	}
}

// difference returns that of the last two rules, in one integral over a current part.
func (s *settler) difference(c, row int) float64 {
	return floats(&s.value[c])[row] - floats(&s.lower[c])[row]
}

func (s *settler) isGoodEnough(row int) bool {
	for c := range s.value {
		excess := math.Abs(s.difference(c, row)) - s.plan.settles*floats(&s.bulk[c])[row]
		if excess > 0 && excess > s.typicalNoise()[c].on(s.Means, floats(&s.value[0])[row]) {
			return false
		}
	}
	return true
}
