package measure

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/dvb/dvb/formats/mesh/adjacency"
	"github.com/dvb/dvb/internal/expr/symbolic"
	"github.com/dvb/dvb/internal/huge"
	"github.com/dvb/dvb/internal/par"
	"github.com/dvb/dvb/internal/progress"
)

// A polynomial on a straight simplex gets the one Gauss rule that is exact. Elsewhere rules of rising order are
// tried until two agree. A cell where they do not, or that a jump or a kink crosses, is halved along each axis, and
// so on, level by level, until the total is good enough or a budget is spent.

// Options are the choices in integrating.
type Options struct {
	// Tolerance bounds the error on each cell, relative to the integral there of the absolute value.
	Tolerance float64
	// Extra starts from rules with this many more points along each axis.
	Extra int
	// Gaps lets a cell's integral be NaN. Otherwise a value that is not finite is an error.
	Gaps bool
	// Cells keeps the integrals over each cell, for [Integrals.On].
	Cells bool
}

// Integrals are those of some expressions over a region.
type Integrals struct {
	// totals has the size of the region, then the integral of each expression. rows has the same for each cell.
	totals []sum
	rows   []float64
	width  int
	// Missed, if not empty, tells where the tolerance was not met, and by how much.
	Missed string
}

// On returns the size of member i of the region, and the integrals over it. It needs [Options].Cells.
func (s *Integrals) On(i int) (size float64, values []float64) {
	row := s.rows[i*s.width:][:s.width]
	return row[0], row[1:]
}

// Total returns the size of the region and the integrals over it.
func (s *Integrals) Total() (size float64, values []float64) {
	for _, total := range s.totals {
		values = append(values, total.value())
	}
	return values[0], values[1:]
}

// An integration is the work on one list of expressions.
type integration struct {
	Options
	Integrals
	// main computes 1, the expressions, then their switches. noise bounds the rounding of all but the switches.
	main, noise *kernel
	// degrees has the degree of the expressions in a flat cell of each order.
	degrees [11]int
}

// Integrate integrates expressions against length, area or volume. Over points it sums.
func Integrate(ctx context.Context, r *adjacency.Region, nodes []*symbolic.Node, opt Options) (*Integrals, error) {
	nodes = slices.Concat([]*symbolic.Node{symbolic.Const(1)}, nodes)
	in := &integration{Options: opt, Integrals: Integrals{totals: make([]sum, len(nodes)), width: len(nodes)}}
	if opt.Cells {
		in.rows = huge.Make[float64](len(r.Cells) * in.width)
	}
	var err error
	if in.main, err = newKernel(r, slices.Concat(nodes, symbolic.Switches(nodes...))); err != nil {
		return nil, err
	}
	if in.noise, err = newKernel(r, roundingOf(nodes)); err != nil {
		return nil, err
	}
	for order := range in.degrees {
		in.degrees[order] = in.main.degree(nodes, order)
	}
	hard, err := in.wholeCells(ctx)
	if err == nil && len(hard) > 0 {
		err = in.subdivide(ctx, hard)
	}
	return &in.Integrals, err
}

// roundingOf returns bounds on the rounding errors of expressions, in units of the machine epsilon.
func roundingOf(nodes []*symbolic.Node) (bounds []*symbolic.Node) {
	bound := symbolic.Rounding(func(v symbolic.Variable) *symbolic.Node {
		if v.IsGeometric() {
			return symbolic.Const(1)
		}
		v.Terms = v.Field != ""
		return symbolic.Call("abs", symbolic.Var(v))
	})
	for _, n := range nodes {
		bounds = append(bounds, bound(n))
	}
	return bounds
}

// wholeCells integrates over every cell, and returns the pieces that need halving.
func (in *integration) wholeCells(ctx context.Context) ([]piece, error) {
	r := in.main.region
	meter := progress.Start(ctx, "integrating", len(r.Cells))
	defer meter.Done()
	chunks := par.Chunks(len(r.Cells), chunk)
	hard, totals := make([][]piece, chunks), make([][]sum, chunks)
	err := par.Workers(ctx, len(r.Cells), chunk, func() func(lo, hi int) error {
		s := in.newSettler()
		return func(lo, hi int) (err error) {
			defer meter.Add(hi - lo)
			hard[lo/chunk], err = s.settleCells(lo, hi)
			totals[lo/chunk] = s.chunkTotals()
			if in.Cells {
				copy(in.rows[lo*in.width:], s.chunkRows)
			}
			return err
		}
	})
	for _, ofChunk := range totals {
		for c, total := range ofChunk {
			in.totals[c].join(total)
		}
	}
	return slices.Concat(hard...), err
}

// credit adds a multiple of a piece's integrals to the totals, and to those of its cell.
func (in *integration) credit(p *piece, multiple float64) {
	for c, x := range p.value {
		in.totals[c].add(multiple * x)
		if in.Cells {
			in.rows[p.member*in.width+c] += multiple * x
		}
	}
}

// Subdivision stops at this depth, and after about this many boxes or one level, whichever is more.
const maxDepth, maxBoxes = 40, 1 << 16

// subdivide replaces the hard pieces by their halves, level by level.
func (in *integration) subdivide(ctx context.Context, hard []piece) error {
	r := in.main.region
	scale := in.scale(hard)
	relative, spent := math.Inf(1), 0
	for depth := 0; depth < maxDepth && len(hard) > 0 && relative > in.Tolerance; depth++ {
		spent += len(hard) << r.Dim
		if depth > 0 && spent > maxBoxes {
			break
		}
		halves, err := in.halve(ctx, hard)
		if err != nil {
			return err
		}
		relative = in.replace(hard, halves, scale)
		hard = slices.DeleteFunc(halves, func(p piece) bool { return p.done })
	}
	if len(hard) > 0 && relative > in.Tolerance {
		byDoubt := func(a, b piece) int { return cmp.Compare(slices.Max(a.doubt), slices.Max(b.doubt)) }
		worst := slices.MaxFunc(hard, byDoubt)
		in.Missed = fmt.Sprintf("is good to only about %.0e, as at a jump, a singularity or a folded cell; "+
			"the worst place is in %s",
			relative, Describe(r.Mesh, int(r.Cells[worst.member])))
	}
	return nil
}

// scale returns about the integral of each absolute value over the region.
func (in *integration) scale(hard []piece) []float64 {
	scale := make([]float64, in.width)
	for c, total := range in.totals {
		scale[c] = total.bulk
	}
	for _, p := range hard {
		for c, x := range p.bulk {
			scale[c] += x - math.Abs(p.value[c])
		}
	}
	return scale
}

func (in *integration) halve(ctx context.Context, hard []piece) ([]piece, error) {
	var halves []piece
	for _, p := range hard {
		for _, box := range p.box.Halves(in.main.region.Dim) {
			halves = append(halves, piece{member: p.member, part: p.part, box: box, bulk: p.bulk})
		}
	}
	return halves, par.Workers(ctx, len(halves), 64, func() func(lo, hi int) error {
		s := in.newSettler()
		return func(lo, hi int) error {
			err := s.settle(halves[lo:hi])
			for i := lo; i < hi; i++ {
				halves[i] = halves[i].kept()
			}
			return err
		}
	})
}

// replace credits the halves in place of the hard pieces, and estimates the relative error that remains:
// from the change in the total, and from the doubts of the halves, taken as independent.
func (in *integration) replace(hard, halves []piece, scale []float64) (relative float64) {
	change, variance := make([]float64, in.width), make([]float64, in.width)
	tally := func(pieces []piece, multiple float64) {
		for i := range pieces {
			in.credit(&pieces[i], multiple)
			for c, x := range pieces[i].value {
				change[c] += multiple * x
			}
		}
	}
	tally(hard, -1)
	tally(halves, 1)
	// A jump that no point has met yet changes nothing, so each open box also counts with a share of its bulk.
	unseen := make([]float64, in.width)
	for _, p := range halves {
		for c := 0; c < in.width && !p.done; c++ {
			variance[c] += p.doubt[c] * p.doubt[c]
			if p.cut && c > 0 {
				unseen[c] = max(unseen[c], 1e-3*p.value[0]*cmp.Or(math.Abs(scale[c]), 1)/scale[0])
			}
		}
	}
	for c := range change {
		doubt := max(math.Abs(change[c]), math.Sqrt(variance[c]), unseen[c])
		if doubt > 0 {
			relative = max(relative, min(1, doubt/(scale[c]+math.Abs(change[c]))))
		}
	}
	return relative
}
