package integrate

import (
	"math"

	"github.com/dvb/dvb/internal/expr/symbolic"
)

// A segment is the points (1 − s)·from + s·to for 0 ≤ s ≤ 1. It belongs to one of several sections.
type segment struct {
	from, to *point
	section  int
}

// A bracket is a part low < s < high of a segment, at whose ends a switch has different signs.
type bracket struct {
	segment       int
	low, high     float64
	negativeAtLow bool
	// The last two points tried, with the values there, and the one to try next.
	older, olderValue, newer, newerValue, next float64
}

const (
	// rootTolerance is how well a root is placed on its segment.
	rootTolerance = 0x1p-46
	// secantSteps bounds the steps of the secant method. A switch that needs more is not smooth, and is halved.
	secantSteps = 12
)

// update takes in the value at b.next, and reports whether the point that it chooses next is the root.
func (b *bracket) update(value float64, useSecant bool) (found bool) {
	tried := b.next
	if value == 0 {
		return true
	}
	if (value < 0) == b.negativeAtLow {
		b.low = tried
	} else {
		b.high = tried
	}
	b.older, b.olderValue, b.newer, b.newerValue = b.newer, b.newerValue, tried, value
	b.choose(useSecant)
	return math.Abs(b.next-tried) <= rootTolerance
}

// choose sets b.next to the zero of the secant, or to the middle if that zero lies outside.
func (b *bracket) choose(useSecant bool) {
	b.next = b.newer - b.newerValue*(b.newer-b.older)/(b.newerValue-b.olderValue)
	if !(useSecant && b.next >= b.low && b.next <= b.high) {
		b.next = (b.low + b.high) / 2
	}
}

// A rootFinder finds where a switch changes sign, on many segments at once.
type rootFinder struct {
	*probe
	brackets []bracket
	trials   []point
	samples  []float64
}

// find calls found with each root of a switch. It sees up to two on a segment.
func (r *rootFinder) find(m *symbolic.Machine, segments []segment, found func(section int, s float64)) {
	r.enclose(m, segments)
	for step := 0; len(r.brackets) > 0; step++ {
		r.trials = r.trials[:0]
		for i := range r.brackets {
			b := &r.brackets[i]
			r.trials = append(r.trials, segments[b.segment].from.towards(segments[b.segment].to, b.next))
		}
		r.samples = r.values(r.samples[:0], m, r.trials)
		open := r.brackets[:0]
		for i, value := range r.samples {
			b := &r.brackets[i]
			if b.update(value, step < secantSteps) {
				found(segments[b.segment].section, b.next)
			} else {
				open = append(open, *b)
			}
		}
		r.brackets = open
	}
}

// enclose lists the brackets that the values at the ends and the middle of each segment reveal.
func (r *rootFinder) enclose(m *symbolic.Machine, segments []segment) {
	r.trials, r.brackets = r.trials[:0], r.brackets[:0]
	for _, s := range segments {
		r.trials = append(r.trials, *s.from, s.from.towards(s.to, 0.5), *s.to)
	}
	r.samples = r.values(r.samples[:0], m, r.trials)
	for i := range segments {
		first, between, last := r.samples[3*i], r.samples[3*i+1], r.samples[3*i+2]
		split := 0.5
		if (first < 0) == (between < 0) && (between < 0) == (last < 0) {
			// The parabola first + slope·s + bend·s² may still cross zero twice, on either side of its vertex.
			slope, bend := 4*between-3*first-last, 2*(first+last)-4*between
			split = -slope / (2 * bend)
			between = first + slope*split/2
		}
		if split > 0 && split < 1 {
			r.add(i, 0, first, split, between)
			r.add(i, split, between, 1, last)
		}
	}
}

// add keeps a part of a segment as a bracket, if the signs at its ends differ.
func (r *rootFinder) add(segment int, low, atLow, high, atHigh float64) {
	if (atLow < 0) == (atHigh < 0) {
		return
	}
	b := bracket{
		segment: segment, low: low, high: high, negativeAtLow: atLow < 0,
		older: low, olderValue: atLow, newer: high, newerValue: atHigh,
	}
	b.choose(true)
	r.brackets = append(r.brackets, b)
}
