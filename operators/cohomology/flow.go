package cohomology

import (
	"context"
	"errors"
	"math"
	"slices"

	"github.com/dvb/dvb/discretize/bundle"
	"github.com/dvb/dvb/internal/linalg"
)

var errOverflow = errors.New("the transports multiply to more than floating point can hold")

// maxSkew is the skewness at which a flow is cut. A unitary matrix has at most its rank.
func maxSkew(rank int) float64 { return 16 * float64(rank) }

// A flow finds columns of the reduced d_k. It starts from the identity on one critical
// k-simplex, extends that along the pairs so that d vanishes on them, and reads d
// on the critical (k+1)-simplices. It visits only simplices where the value is not zero.
//
// Beside each sum it keeps a witness: the greatest of its terms, which is the
// transport along one path. That is the scale against which the sum is zero or not.
type flow[T bundle.Number] struct {
	*reduction[T]
	coboundary[T]
	stage, above *stage
	n            int // r²

	// row is one more than the position of a (k+1)-simplex among the critical ones, or 0.
	row []int32
	// wanted marks those that are critical, or from whose pair a flow can reach one that is.
	wanted []bool
	// reached lists those that have a sum, and slot is one more than their position.
	reached, slot []int32
	// sums has a sum and then its witness for each of them.
	sums    []T
	pending agenda
	// Scratch space, for a value and its witness each.
	value, term []T
}

// assemble returns the reduced d_k.
func (r *reduction[T]) assemble(ctx context.Context, k int) (*sparse[T], error) {
	stage, rank := &r.stages[k], r.working.Rank()
	if k+1 == len(r.stages) || len(stage.critical) == 0 || len(r.stages[k+1].critical) == 0 {
		return &sparse[T]{columns: make([][]entry[T], rank*len(stage.critical))}, nil
	}
	f := newFlow(r, k)
	// A cut makes a simplex critical, which spoils the columns that have passed through it.
	for {
		a, before := &sparse[T]{}, len(stage.critical)
		for i := 0; i < len(stage.critical); i++ {
			if err := ctx.Err(); err != nil {
				return nil, err
			}
			if err := f.run(stage.critical[i]); err != nil {
				return nil, err
			}
			f.collect(a)
		}
		a.rows = rank * len(f.above.critical)
		if len(stage.critical) == before {
			return a, nil
		}
	}
}

func newFlow[T bundle.Number](r *reduction[T], k int) *flow[T] {
	n, cofaces := r.working.Rank()*r.working.Rank(), r.working.Complex().Len(k+1)
	f := &flow[T]{
		reduction: r, coboundary: newCoboundary(r.working, k), stage: &r.stages[k], above: &r.stages[k+1], n: n,
		row: make([]int32, cofaces), slot: make([]int32, cofaces), pending: newAgenda(len(r.stages[k].pairs)),
		value: make([]T, 2*n), term: make([]T, 2*n),
	}
	for i, tau := range f.above.critical {
		f.row[tau] = int32(i + 1)
	}
	f.markWanted()
	return f
}

// markWanted walks the pairs backwards from the critical (k+1)-simplices.
func (f *flow[T]) markWanted() {
	f.wanted = make([]bool, len(f.row))
	leads := make([]bool, f.e.Complex().Len(f.k))
	want := func(tau int) {
		f.wanted[tau] = true
		for _, sigma := range f.facets[tau*(f.k+2):][:f.k+2] {
			leads[sigma] = true
		}
	}
	for _, tau := range f.above.critical {
		want(int(tau))
	}
	for _, incidence := range slices.Backward(f.stage.pairs) {
		if tau, _ := f.split(incidence); leads[f.facets[incidence]] {
			want(tau)
		}
	}
}

func (f *flow[T]) sum(tau int) []T { return f.sums[2*f.n*int(f.slot[tau]-1):][:2*f.n] }

// run follows the flow from one critical simplex.
func (f *flow[T]) run(source int32) error {
	n := f.n
	linalg.Identity(f.e.Rank(), f.value)
	copy(f.value[n:], f.value[:n])
	f.spread(source, unmatched)
	for time := range f.pending.drain {
		incidence := f.stage.pairs[time]
		tau, _ := f.split(incidence)
		sum := f.sum(tau)
		if isZero(sum[:n]) {
			continue
		}
		f.cancel(f.value[:n], incidence, sum[:n])
		f.cancel(f.value[n:], incidence, sum[n:])
		if f.cutting && skewness(f.e.Rank(), f.inverse, f.value[n:]) > maxSkew(f.e.Rank()) {
			f.cut(tau)
			continue
		}
		f.spread(f.facets[incidence], incidence)
	}
	return f.measure()
}

// spread adds the value on a k-simplex to the sums of its cofaces, except that of its own pair.
func (f *flow[T]) spread(sigma, own int32) {
	n := f.n
	for _, incidence := range f.stage.incidences(sigma) {
		tau, _ := f.split(incidence)
		if incidence == own || !f.wanted[tau] {
			continue
		}
		f.apply(f.term[:n], incidence, f.value[:n])
		f.apply(f.term[n:], incidence, f.value[n:])
		if f.slot[tau] == 0 {
			f.reached, f.sums = append(f.reached, int32(tau)), append(f.sums, f.term...)
			f.slot[tau] = int32(len(f.reached))
			if time := f.stage.time[tau]; time != unmatched {
				f.pending.add(int(time))
			}
			continue
		}
		sum := f.sum(tau)
		linalg.AddScaled(sum[:n], 1, f.term[:n])
		if linalg.Norm(f.term[n:]) > linalg.Norm(sum[n:]) {
			copy(sum[n:], f.term[n:])
		}
	}
}

// cut undoes the pair of a (k+1)-simplex, so that it and its face are both critical.
func (f *flow[T]) cut(tau int) {
	pair := &f.stage.pairs[f.stage.time[tau]]
	f.stage.critical = append(f.stage.critical, f.facets[*pair])
	f.above.critical = append(f.above.critical, int32(tau))
	f.row[tau] = int32(len(f.above.critical))
	*pair, f.stage.time[tau] = unmatched, unmatched
}

// measure records how skew and how large the witnesses of the last run are.
func (f *flow[T]) measure() error {
	for _, tau := range f.reached {
		sum := f.sum(int(tau))
		skew, norm := skewness(f.e.Rank(), f.inverse, sum[f.n:]), linalg.Norm(sum[f.n:])
		if !linalg.Finite(sum) || math.IsInf(skew, 1) && !f.cutting {
			return errOverflow
		}
		f.skew, f.magnitude = max(f.skew, skew), max(f.magnitude, norm, linalg.Norm(f.inverse))
	}
	return nil
}

// collect appends the r columns of the last run to a, and clears the flow for the next.
func (f *flow[T]) collect(a *sparse[T]) {
	r := f.e.Rank()
	columns := make([][]entry[T], r)
	for _, tau := range f.reached {
		if f.row[tau] > 0 {
			sum := f.sum(int(tau))
			for i, value := range sum[:f.n] {
				size := max(linalg.Abs(value), linalg.Abs(sum[f.n+i]))
				if size > 0 {
					columns[i%r] = append(columns[i%r], entry[T]{(f.row[tau]-1)*int32(r) + int32(i/r), value, size})
				}
			}
		}
		f.slot[tau] = 0
	}
	a.columns, f.reached, f.sums = append(a.columns, columns...), f.reached[:0], f.sums[:0]
}
