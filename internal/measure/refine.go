package measure

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/dvb/dvb/internal/linalg/vec"
	"github.com/dvb/dvb/internal/sample"
)

// Effort is counted in nominal nanoseconds, and not by a clock, so that the answer is the same on every run.
const (
	// dataAccuracy is that of a solver's data. To reach it is worth much effort, and to go beyond it little.
	dataAccuracy = 1e-6
	// Each allowance is a multiple of what the plain rules took, plus a time that hardly matters.
	dataMultiple, dataTime       = 6, 600e6
	surplusMultiple, surplusTime = 0.25, 30e6
)

// allowance returns the effort that may go into reaching an accuracy.
func (in *integration) allowance(goal float64) float64 {
	if goal >= dataAccuracy {
		return dataMultiple*in.cost + dataTime
	}
	return in.surplus(in.cost)
}

// surplus returns the allowance for digits beyond the data's. A tolerance below the default raises it.
func (in *integration) surplus(plainCost float64) float64 {
	eagerness := min(max(1, math.Sqrt(1e-9/in.Tolerance)), 50)
	return eagerness * (surplusMultiple*plainCost + surplusTime)
}

// refine improves the open pieces, the most urgent first, until the tolerance is met or the allowance is spent.
func (in *integration) refine(ctx context.Context) error {
	in.noise = in.noiseOf(len(in.open), func(i int) part { return in.open[i].part })
	for c, typical := range in.typicalNoise() {
		// From here on it is the noise of the whole region.
		own := in.noise[c]
		in.noise[c].total = max(own.total*float64(len(in.open)), typical.total*float64(in.partCount))
		in.noise[c].mean = max(own.mean, typical.mean)
	}
	if err := in.cutAll(ctx); err != nil {
		return err
	}
	for _, goal := range []float64{max(in.Tolerance, dataAccuracy), in.Tolerance} {
		for left := in.allowance(goal); in.assess(goal) > goal; {
			chosen := in.choose(left)
			if len(chosen) == 0 {
				return nil
			}
			spent, err := in.improve(ctx, chosen)
			if err != nil {
				return err
			}
			left -= spent
		}
	}
	return nil
}

// cutAll cuts up the parts that may be cut, since the plain rules can miss a corner that a jump takes off. If there
// are too many, each is doubted for such a corner instead.
func (in *integration) cutAll(ctx context.Context) error {
	var chosen []int
	cost := 0.0
	for i := range in.open {
		if in.open[i].cut {
			chosen, cost = append(chosen, i), cost+in.open[i].nextCost()
		}
	}
	if cost <= 2*in.allowance(dataAccuracy) {
		_, err := in.improve(ctx, chosen)
		return err
	}
	const corner = 1e-3
	in.setScales()
	for _, i := range chosen {
		in.doubtUnseen(&in.open[i], corner)
	}
	return nil
}

// assess finds the accuracy, and how urgent each piece is for a goal.
func (in *integration) assess(goal float64) float64 {
	if in.Means {
		in.assessMeans(goal)
	} else {
		in.assessTotals(goal)
	}
	return in.Accuracy
}

func (in *integration) assessTotals(goal float64) {
	doubts := make([]doubt, in.width)
	for i := range in.open {
		for c, x := range in.doubtsOf(&in.open[i]) {
			doubts[c].add(x)
		}
	}
	in.Accuracy = 0
	for c, a := range in.accounts {
		canGain := doubts[c].bound() > a.settled.bound()/4
		doubts[c].join(a.settled)
		in.errors[c] = doubts[c].bound()
		in.weights[c] = in.judge(in.errors[c], a.bulk, in.noise[c].total, goal)
		if !canGain {
			in.weights[c] = 0
		}
	}
	for i := range in.open {
		in.open[i].urgency = float32(in.weigh(in.doubtsOf(&in.open[i])))
	}
}

// assessMeans is assessTotals with each cell on its own. The pieces of a cell follow each other.
func (in *integration) assessMeans(goal float64) {
	in.Accuracy = 0
	doubts, overall := make([]doubt, in.width), slices.Clone(in.weights)
	for lo, hi := 0, 0; lo < len(in.open); lo = hi {
		clear(doubts)
		for ; hi < len(in.open) && in.open[hi].member == in.open[lo].member; hi++ {
			for c, x := range in.doubtsOf(&in.open[hi]) {
				doubts[c].add(x)
			}
		}
		size, values := in.On(int(in.open[lo].member))
		for c, a := range in.accounts {
			scale := size * a.magnitude / float64(in.partCount)
			if c > 0 {
				scale = max(scale, math.Abs(values[c-1]))
			}
			in.weights[c] = in.judge(doubts[c].bound(), scale, in.noise[c].mean*size, goal)
		}
		for i := lo; i < hi; i++ {
			in.open[i].urgency = float32(in.weigh(in.doubtsOf(&in.open[i])))
		}
	}
	in.weights = overall
}

// judge counts the error of one integral in the accuracy. It returns the weight of its doubts: 0 if it meets the goal.
func (in *integration) judge(bound, scale, rounding, goal float64) (weight float64) {
	if !(bound > rounding) {
		return 0
	}
	scale = max(scale, bound)
	relative := (bound - rounding) / scale
	in.Accuracy = max(in.Accuracy, relative)
	if relative <= goal {
		return 0
	}
	return 1 / scale
}

// choose lists the pieces that are nearly as urgent as any, as far as some effort reaches. It takes all or none of
// those whose urgency has the same power of two, so that the choice does not depend on their order.
func (in *integration) choose(effort float64) (chosen []int) {
	const octaves = 4
	octave := func(p *piece) int {
		if p.urgency == 0 || p.box != nil && slices.Min(p.box.Side[:]) < finestSide {
			return 0
		}
		return int(math.Float32bits(p.urgency) >> 23)
	}
	top := 0
	for i := range in.open {
		top = max(top, octave(&in.open[i]))
	}
	var costs [octaves]float64
	for i := range in.open {
		if below := top - octave(&in.open[i]); below < min(octaves, top) {
			chosen, costs[below] = append(chosen, i), costs[below]+in.open[i].nextCost()
		}
	}
	reached := 0
	for ; reached < octaves && costs[reached] <= effort; reached++ {
		effort -= costs[reached]
	}
	return slices.DeleteFunc(chosen, func(i int) bool { return top-octave(&in.open[i]) >= reached })
}

// improve makes the moves of the chosen pieces, and returns the effort that it took.
func (in *integration) improve(ctx context.Context, chosen []int) (spent float64, err error) {
	var wholes []*piece
	var others []int
	in.setScales()
	for _, i := range chosen {
		p := &in.open[i]
		in.credit(p, -1)
		if p.box == nil && p.move() == raise {
			wholes = append(wholes, p)
		} else {
			others = append(others, i)
		}
	}
	batches := alike(wholes)
	halves := make([][]piece, len(others))
	err = in.eachSettler(ctx, len(batches)+len(others), 1, func(s *settler, task, _ int) {
		if task < len(others) {
			halves[task] = s.improve(&in.open[others[task]])
		} else {
			s.raiseWhole(batches[task-len(others)])
		}
	})
	for _, p := range wholes {
		in.credit(p, 1)
	}
	in.replace(others, halves)
	for _, s := range in.settlers {
		spent, s.spent = spent+float64(s.spent), 0
	}
	// Each round also passes over all open pieces.
	return spent + 10*float64(in.width*len(in.open)), err
}

// setScales fixes the scales and the weights of the integrals for a round of improvement.
func (in *integration) setScales() {
	in.scales = in.scales[:0]
	for c, a := range in.accounts {
		in.scales, in.weights[c] = append(in.scales, a.bulk), 1/cmp.Or(a.bulk, 1)
		if a.bulk < in.noise[c].total {
			in.weights[c] = 0
		}
	}
}

// alike cuts pieces into batches that have one plan and one rule.
func alike(pieces []*piece) (batches [][]*piece) {
	type key struct {
		plan   *plan
		points uint8
	}
	filling := map[key]int{}
	for _, p := range pieces {
		k := key{p.plan, p.points}
		i, ok := filling[k]
		if !ok || len(batches[i]) == sample.BatchSize {
			i, filling[k], batches = len(batches), len(batches), append(batches, nil)
		}
		batches[i] = append(batches[i], p)
	}
	return batches
}

// replace credits the listed pieces, or the halves that take the place of each.
func (in *integration) replace(listed []int, halves [][]piece) {
	added := 0
	for j, i := range listed {
		if halves[j] == nil {
			halves[j] = []piece{in.open[i]}
		}
		for h := range halves[j] {
			in.credit(&halves[j][h], 1)
		}
		added += len(halves[j]) - 1
	}
	end := len(in.open)
	in.open = slices.Grow(in.open, added)[:end+added]
	for j := len(listed) - 1; j >= 0 && added > 0; j-- {
		i := listed[j]
		copy(in.open[i+1+added:], in.open[i+1:end])
		added, end = added-(len(halves[j])-1), i
		copy(in.open[i+added:], halves[j])
	}
}

// credit adds a multiple of a piece's integrals to the totals, and to those of its cell.
func (in *integration) credit(p *piece, multiple float64) {
	for c, x := range in.valuesOf(p) {
		in.accounts[c].total.add(multiple * x)
		if vec.IsFinite(x) {
			in.accounts[c].bulk += multiple * in.bulksOf(p)[c]
		}
	}
	if in.sizes != nil {
		_, values := in.On(int(p.member))
		in.sizes[p.member] += multiple * p.numbers[0]
		for c := range values {
			values[c] += multiple * p.numbers[1+c]
		}
	}
}

// worst returns the most urgent piece.
func (in *integration) worst() piece {
	return slices.MaxFunc(in.open, func(a, b piece) int { return cmp.Compare(a.urgency, b.urgency) })
}
