package measure

import (
	"context"
	"fmt"
	"slices"
	"sync"

	"github.com/dvb/dvb/formats/mesh/adjacency"
	"github.com/dvb/dvb/formats/mesh/element"
	"github.com/dvb/dvb/internal/expr/symbolic"
	"github.com/dvb/dvb/internal/huge"
	"github.com/dvb/dvb/internal/par"
)

// Every cell gets a plain rule (plan.go, plain.go). Where the integrand times the Jacobian is a polynomial, that is
// the Gauss rule that is exact. Elsewhere the rule below it tells how far to doubt it. The cells that are not good
// enough for their own size stay open as pieces (piece.go), and those with the most doubt get a higher rule, one that
// follows a jump, or are halved, until the total is good enough or the effort that it is worth is spent (refine.go).

// Options are the choices in integrating.
type Options struct {
	// Tolerance bounds the error of each total, relative to the integral of the absolute value.
	Tolerance float64
	// Extra starts from rules with this many more points along each axis.
	Extra int
	// Gaps lets a cell's integral be NaN. Otherwise a value that is not finite is an error.
	Gaps bool
	// Cells keeps the integrals over each cell, for [Integrals.On].
	Cells bool
	// Means does too, and has the tolerance bound the error of each cell's mean instead,
	// relative to that mean or, if it is greater, to the size of a typical one. The totals are then not kept.
	Means bool
}

// Integrals are those of some expressions over a region.
type Integrals struct {
	// Accuracy estimates the error, in the sense of the tolerance. It is above that if the effort ran out.
	Accuracy float64
	// Missed, if not empty, tells that even the digits of a solver's data are not all known, and where the trouble is.
	Missed string

	// accounts has the size of the region, then the integral of each expression, and errors their estimated errors.
	accounts []account
	errors   []float64
	width    int
	// sizes has that of each cell, and rows the integrals of the expressions over it.
	sizes, rows []float64
}

// On returns the size of member i of the region, and the integrals over it. It needs [Options].Cells.
func (s *Integrals) On(i int) (size float64, values []float64) {
	return s.sizes[i], s.rows[i*(s.width-1):][:s.width-1]
}

// Total returns the size of the region and the integrals over it.
func (s *Integrals) Total() (size float64, values []float64) {
	for _, a := range s.accounts {
		values = append(values, a.total.value())
	}
	return values[0], values[1:]
}

// Errors returns estimates of the absolute errors of [Integrals.Total]. They leave out rounding.
func (s *Integrals) Errors() (size float64, values []float64) { return s.errors[0], s.errors[1:] }

// An integration is the work on one list of expressions.
type integration struct {
	Options
	Integrals
	// main computes the nodes, which are 1 and the expressions, and then their switches.
	nodes, switches []*symbolic.Node
	main            *kernel

	// open has the pieces that may be improved, and cost is the effort that the plain rules took on all parts.
	open      []piece
	partCount int
	cost      float64
	// scales has the bulk of each integral, and weights makes their errors comparable.
	scales, weights []float64
	noise           []noise
	typicalNoise    func() []noise

	mu    sync.Mutex
	plans map[kind]*plan
	// settlers has all that were made, and busy counts those that the current loop has taken.
	settlers []*settler
	busy     int
}

// Integrate integrates expressions against length, area or volume. Over points it sums.
func Integrate(ctx context.Context, r *adjacency.Region, nodes []*symbolic.Node, opt Options) (*Integrals, error) {
	in := &integration{Options: opt, switches: symbolic.Switches(nodes...), plans: map[kind]*plan{}}
	in.nodes = slices.Concat([]*symbolic.Node{symbolic.Const(1)}, nodes)
	n := len(in.nodes)
	in.width, in.accounts, in.errors, in.weights = n, make([]account, n), make([]float64, n), make([]float64, n)
	if opt.Cells || opt.Means {
		in.sizes, in.rows = huge.Make[float64](len(r.Cells)), huge.Make[float64](len(r.Cells)*len(nodes))
	}
	var err error
	if in.main, err = newKernel(r, slices.Concat(in.nodes, in.switches)); err != nil {
		return nil, err
	}
	in.main.folds = r.Dim == r.Space
	in.typicalNoise = sync.OnceValue(func() []noise {
		return in.noiseOf(len(r.Cells), func(i int) part { return part{member: int32(i)} })
	})
	if err = in.applyPlainRules(ctx); err == nil && in.hasDoubts() {
		err = in.refine(ctx)
	}
	if err != nil {
		return nil, err
	}
	// A tolerance far below the default asks for more than a solver's digits.
	if in.Accuracy > max(opt.Tolerance, min(1e3*opt.Tolerance, dataAccuracy)) {
		in.Missed = fmt.Sprintf("is good to only about %.0e, as at a jump, a singularity or a folded cell", in.Accuracy)
		if len(in.open) > 0 {
			in.Missed += "; the worst place is in " + element.Describe(r.Mesh, int(r.Cells[in.worst().member]))
		}
	}
	return new(in.Integrals), nil
}

// hasDoubts reports whether the plain rules left anything to assess.
func (in *integration) hasDoubts() bool {
	return len(in.open) > 0 || slices.ContainsFunc(in.accounts, func(a account) bool {
		return a.settled.bound() > in.Tolerance*a.bulk
	})
}

// eachSettler is [par.Workers] with a settler for each goroutine, which later loops use again.
func (in *integration) eachSettler(ctx context.Context, n, size int, body func(s *settler, lo, hi int)) error {
	in.busy = 0
	return par.Workers(ctx, n, size, func() func(lo, hi int) error {
		in.mu.Lock()
		defer in.mu.Unlock()
		if in.busy == len(in.settlers) {
			in.settlers = append(in.settlers, in.newSettler())
		}
		s := in.settlers[in.busy]
		in.busy++
		return func(lo, hi int) error {
			body(s, lo, hi)
			return s.err
		}
	})
}
