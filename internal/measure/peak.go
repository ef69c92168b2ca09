package measure

import (
	"math"
	"slices"

	"github.com/dvb/dvb/formats/mesh/adjacency"
	"github.com/dvb/dvb/formats/mesh/element"
	"github.com/dvb/dvb/internal/expr/symbolic"
	"github.com/dvb/dvb/internal/linalg/vec"
)

// tie is the share of a range within which two values are equally extreme.
const tie = 1e-12

// Peaks are a range, with a place where each of its ends is reached.
type Peaks struct {
	Range
	MinAt, MaxAt element.Point
}

// Join returns the peaks of both. Of equal ones it takes that with the least x, then y, then z.
func (p Peaks) Join(other Peaks) Peaks {
	if other.Min > other.Max {
		return p
	}
	both := Peaks{p.Range.Join(other.Range), p.MinAt, p.MaxAt}
	isBetter := func(excess float64, at, than element.Point) bool {
		return excess > both.slack() || excess >= -both.slack() && comesFirst(at, than)
	}
	if isBetter(p.Min-other.Min, other.MinAt, p.MinAt) {
		both.MinAt = other.MinAt
	}
	if isBetter(other.Max-p.Max, other.MaxAt, p.MaxAt) {
		both.MaxAt = other.MaxAt
	}
	return both
}

// comesFirst orders places by x, then y, then z. Rounding decides nothing.
func comesFirst(a, b element.Point) bool {
	for d := range a {
		if math.Abs(a[d]-b[d]) > tie*vec.Norm(a) {
			return a[d] < b[d]
		}
	}
	return false
}

func (r Range) slack() float64 { return tie * max(math.Abs(r.Min), math.Abs(r.Max)) }

// PeaksOf places what [Extremes] has found. Of several places it takes the one with the least x, then y, then z, so
// the numbering does not matter. In a cell where the expression is constant, the place is the centre.
// position has the three coordinates to report, if they are not x, y and z.
func PeaksOf(r *adjacency.Region, node *symbolic.Node, position []*symbolic.Node, cells []Range, all Range,
) (Peaks, error) {
	peaks := Peaks{Range: all}
	for d := len(position); d < 3; d++ {
		position = append(position, symbolic.Input(d))
	}
	k, err := newKernel(r, append([]*symbolic.Node{node}, position...))
	if err != nil || all.Min > all.Max {
		return peaks, err
	}
	w := k.newRanger(node, cells)
	peaks.MinAt = w.placeOf(all.Min, all.slack())
	peaks.MaxAt = w.placeOf(all.Max, all.slack())
	return peaks, nil
}

// placeOf returns where the first expression has an extreme value. The others give the place.
func (w *ranger) placeOf(value, slack float64) (best element.Point) {
	least := math.Inf(1)
	offer := func(miss float64, x element.Point) {
		if miss = max(miss, slack); miss < least || miss == least && comesFirst(x, best) {
			least, best = miss, x
		}
	}
	for _, i := range w.lowestWith(value, slack) {
		isConstant, spots := w.ranges[i].Max-w.ranges[i].Min <= slack, []element.Point(nil)
		isReached := false
		w.consume = func(r run) {
			for row := r.lo; row < r.hi; row++ {
				x := element.Point{w.results[1][row], w.results[2][row], w.results[3][row]}
				if miss := math.Abs(w.results[0][row] - value); isConstant {
					spots = append(spots, x)
				} else if miss <= least || miss <= slack {
					offer(miss, x)
					isReached = isReached || miss <= slack
				}
			}
		}
		for _, g := range w.sortOut(i, i+1) {
			if len(g.parts) == 0 {
				continue
			}
			g.batched = false
			w.scan(g, w.latticeOrder(g.kind))
			if !isConstant && !isReached && w.latticeOrder(g.kind) > 1 {
				w.scan(g, finest)
			}
		}
		if isConstant {
			offer(0, vec.Mean(spots))
		}
	}
	return best
}

// lowestWith lists a few members that reach an extreme value: those whose lowest node comes first by x, y and z.
func (w *ranger) lowestWith(value, slack float64) (members []int) {
	m := w.region.Mesh
	place := func(p int32) []float64 { return m.Points[3*int(p):][:3] }
	var lowest [][]float64
	for i, cell := range w.ranges {
		if math.Abs(cell.Min-value) > slack && math.Abs(cell.Max-value) > slack {
			continue
		}
		x := place(slices.MinFunc(m.Cell(int(w.region.Cells[i])), func(p, q int32) int {
			return slices.Compare(place(p), place(q))
		}))
		if len(members) == likeliest && slices.Compare(x, lowest[likeliest-1]) >= 0 {
			continue
		}
		at, _ := slices.BinarySearchFunc(lowest, x, slices.Compare)
		members, lowest = slices.Insert(members, at, i), slices.Insert(lowest, at, x)
		members, lowest = members[:min(len(members), likeliest)], lowest[:min(len(lowest), likeliest)]
	}
	return members
}

// IsConstant reports whether the two ends differ by no more than rounding.
func (r Range) IsConstant() bool { return r.Max-r.Min <= r.slack() }
