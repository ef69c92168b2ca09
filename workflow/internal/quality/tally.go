package quality

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/dvb/dvb/formats/mesh/adjacency"
	"github.com/dvb/dvb/formats/mesh/element"
	"github.com/dvb/dvb/internal/par"
)

// mostInvalid and mostWorst bound the cells that are listed.
const mostInvalid, mostWorst = 10, 5

// A Tally sums up the grades of a mesh, or of a part. Those of parts add up, by [Merge].
type Tally struct {
	Dim, Cells int
	Counts     [numCounts]int
	Spreads    [numMeasures]Spread
	// Invalid has the first invalid cells.
	Invalid []Cell
	// Missed counts for each limit the cells that miss it.
	Missed []int
	Joints []Joint
	Notes  []string
}

// A Spread sums up one measure over the cells that have it.
type Spread struct {
	Count         int
	Min, Max, Sum float64
	// Bins counts the cells below 0, in each bin of the histogram, and above its top.
	Bins [12]int
	// Worst has the worst cells, from the worst on.
	Worst []Cell
}

// A Cell is one that a report names.
type Cell struct {
	ID    int64
	Type  string
	At    element.Point
	Value float64
	Flaw  adjacency.Flaw
}

// sum sums up the grades.
func (g *grades) sum(ctx context.Context, limits []Limit) (*Tally, error) {
	chunks := make([]*Tally, par.Chunks(len(g.owned), 8*chunk))
	par.Each(len(g.owned), 8*chunk, func(lo, hi int) { chunks[lo/(8*chunk)] = g.tally(g.owned[lo:hi], limits) })
	t := Merge(append(chunks, &Tally{Dim: g.region.Dim}), len(limits))
	return t, g.count(ctx, t)
}

func (g *grades) tally(members []int32, limits []Limit) *Tally {
	t := &Tally{Dim: g.region.Dim, Cells: len(members), Missed: make([]int, len(limits))}
	cell := func(i int32, value float64) Cell {
		m, c := g.region.Mesh, int(g.region.Cells[i])
		id, at := element.Identify(m, c)
		return Cell{id, m.Types[c].String(), at, value, g.flaws[i]}
	}
	for _, i := range members {
		if g.flaws[i] != adjacency.Sound {
			if t.Counts[Invalid]++; len(t.Invalid) < mostInvalid {
				t.Invalid = append(t.Invalid, cell(i, 0))
			}
		}
		for k := range limits {
			if limits[k].isMissedBy(&g.rows[i]) {
				t.Missed[k]++
			}
		}
	}
	type ranked struct {
		member  int32
		badness float64
	}
	for k, measure := range Measures {
		s, worst := Spread{Min: math.Inf(1), Max: math.Inf(-1)}, make([]ranked, 0, mostWorst+1)
		for _, i := range members {
			x := finite(g.rows[i][k])
			if math.IsNaN(x) {
				continue
			}
			s.Count, s.Sum, s.Min, s.Max = s.Count+1, s.Sum+x, min(s.Min, x), max(s.Max, x)
			if measure.bins > 0 {
				s.Bins[measure.bin(x)]++
			}
			badness, at := measure.badness(x), len(worst)
			for at > 0 && badness > worst[at-1].badness {
				at--
			}
			if at < mostWorst {
				worst = slices.Insert(worst, at, ranked{i, badness})[:min(len(worst)+1, mostWorst)]
			}
		}
		for _, w := range worst {
			s.Worst = append(s.Worst, cell(w.member, finite(g.rows[w.member][k])))
		}
		t.Spreads[k] = s
	}
	return t
}

func (m *Measure) badness(x float64) float64 {
	if m.lowIsBad {
		return -x
	}
	return x
}

// bin returns the place of a value in [Spread.Bins]. One that rounding put just under an edge is on it.
func (m *Measure) bin(x float64) int {
	const rounding = 1e-9
	at := x/m.top*float64(m.bins) + rounding
	switch {
	case at < 0:
		return 0
	case at > float64(m.bins)+2*rounding:
		return m.bins + 1
	}
	return min(int(at), m.bins-1) + 1
}

// Merge adds the tallies of parts. Only cells of the highest dimension count, as in the whole mesh.
func Merge(tallies []*Tally, limits int) *Tally {
	sum := &Tally{Missed: make([]int, limits)}
	for _, t := range tallies {
		sum.Dim = max(sum.Dim, t.Dim)
	}
	for _, t := range tallies {
		if t.Dim < sum.Dim {
			continue
		}
		sum.Cells += t.Cells
		for k, n := range t.Counts {
			sum.Counts[k] += n
		}
		for k, n := range t.Missed {
			sum.Missed[k] += n
		}
		sum.Invalid = append(sum.Invalid, t.Invalid[:min(len(t.Invalid), mostInvalid-len(sum.Invalid))]...)
		sum.Notes = append(sum.Notes, t.Notes...)
		for k := range sum.Spreads {
			sum.Spreads[k].add(&t.Spreads[k], &Measures[k])
		}
	}
	sum.Counts[Pieces] = joinPieces(tallies)
	return sum
}

func (s *Spread) add(other *Spread, m *Measure) {
	if other.Count == 0 {
		return
	}
	if s.Count == 0 {
		s.Min, s.Max = other.Min, other.Max
	}
	s.Count, s.Sum, s.Min, s.Max = s.Count+other.Count, s.Sum+other.Sum, min(s.Min, other.Min), max(s.Max, other.Max)
	for i, n := range other.Bins {
		s.Bins[i] += n
	}
	s.Worst = append(s.Worst, other.Worst...)
	slices.SortStableFunc(s.Worst, func(a, b Cell) int { return cmp.Compare(m.badness(b.Value), m.badness(a.Value)) })
	s.Worst = s.Worst[:min(len(s.Worst), mostWorst)]
}

// Leading returns the place of the measure that ranks the cells: the scaled Jacobian or, if most cells are
// polyhedra or polygons, the non-orthogonality. It is −1 if the cells have neither.
func (t *Tally) Leading() int {
	switch jacobians := t.Spreads[scaledJacobian].Count; {
	case 2*jacobians < t.Spreads[nonOrthogonality].Count:
		return nonOrthogonality
	case jacobians > 0:
		return scaledJacobian
	}
	return -1
}

// Histogram returns the edges of the bins of a measure that has them, and the cells in each.
// The values beyond its usual range have a bin too, if there are any.
func (t *Tally) Histogram(k int) (edges []float64, counts []int) {
	s, m := &t.Spreads[k], &Measures[k]
	for i := range m.bins + 1 {
		edges = append(edges, float64(i)*m.top/float64(m.bins))
	}
	counts = slices.Clone(s.Bins[1 : m.bins+1])
	if below := s.Bins[0]; below > 0 {
		edges, counts = slices.Insert(edges, 0, s.Min), slices.Insert(counts, 0, below)
	}
	if above := s.Bins[m.bins+1]; above > 0 {
		edges, counts = append(edges, s.Max), append(counts, above)
	}
	return edges, counts
}

// Test reports whether limit k holds, and how many cells miss it. It fails on a measure that no cell has.
func (t *Tally) Test(k int, l Limit) (holds bool, cells int, err error) {
	if l.index >= numMeasures {
		return l.allows(float64(t.Counts[l.index-numMeasures])), 0, nil
	}
	if t.Spreads[l.index].Count == 0 {
		return false, 0, fmt.Errorf("%q cannot be tested: no cell of this mesh has that measure", l.Text)
	}
	return t.Missed[k] == 0, t.Missed[k], nil
}
