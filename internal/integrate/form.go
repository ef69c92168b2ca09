package integrate

import (
	"context"
	"math"
	"slices"
	"sync"

	"github.com/dvb/dvb/internal/linalg"
	"github.com/dvb/dvb/internal/smooth"
	"github.com/dvb/dvb/internal/symbolic"
)

// Form returns ∫ w, ∫ Pα or ∫ PBP⁻¹ on each simplex of d, with P the transport of c
// back to the origin. The error is relative to the integral of the form's size.
// c may be nil for a scalar form or a 0-form.
func Form[T linalg.Number](ctx context.Context, d Domain, c *smooth.Connection, f *smooth.Form, tol float64) ([]T, Misses, error) {
	parts := []contraction{{f, Element}}
	acts := d.Degree > 0 && (f.Indices == 1 || f.Indices == 2 && f.Size > 1)
	if acts && c.Transport == nil && !isZero(c.Potential) {
		parts = append(parts, contraction{c.Potential, Velocity})
	}
	program := compile[T](parts...)
	rounding := sync.OnceValue(func() *symbolic.Program { return roundingProgram[T](parts[0]) })
	out := make([]T, d.Count*f.Width())
	misses, err := d.run(ctx, f.Name, func() func(lo, hi int, m *Misses) error {
		q := &cubature[T]{ctx: ctx, out: out, roundingProgram: rounding}
		q.sweeper = sweeper[T]{sampler: newSampler[T](d, program, parts...), form: f, tol: tol, work: make([]T, 3*f.Size*f.Size)}
		if acts && c.Transport != nil {
			q.follower = newFollower[T](d, c, tol)
		}
		if d.Degree == 0 {
			return q.vertices
		}
		return q.simplices
	})
	return out, misses, err
}

func isZero(f *smooth.Form) bool {
	return f.Func == nil && !slices.ContainsFunc(entries[complex128](contraction{f, Velocity}), func(n *symbolic.Node) bool { return n != nil })
}

// A cubature integrates over simplices by sweeping a fan of rays in each.
type cubature[T linalg.Number] struct {
	sweeper[T]
	ctx             context.Context
	out             []T
	roundingProgram func() *symbolic.Program
	roundingMachine *symbolic.Machine

	pending      []pending
	rays         []Ray
	swept, sums  []T
	masses, mass []float64
}

// A pending simplex has not met the tolerance yet.
type pending struct {
	simplex int
	// mass is the integral of the form's size; noise is the part of the integral that may be rounding.
	mass, noise float64
	// gap is the distance between the last two estimates, and scale what it is measured against.
	gap, scale float64
}

func (q *cubature[T]) vertices(lo, hi int, _ *Misses) error {
	q.rays = whole(q.rays[:0], lo, hi)
	err := q.sample(q.rays, []float64{0})
	m := q.form.Width()
	copy(q.out[lo*m:hi*m], q.values[0])
	return err
}

// simplices climbs the ladder of rules, all simplices together, and bisects those that remain.
func (q *cubature[T]) simplices(lo, hi int, m *Misses) error {
	q.pending = q.pending[:0]
	for s := lo; s < hi; s++ {
		q.pending = append(q.pending, pending{simplex: s})
	}
	settled := func(p pending) bool { return p.gap <= max(q.tol, epsilon)*p.scale+p.noise && p.gap < math.Inf(1) }
	// The Jacobian of a tetrahedron uses up too much of the lowest rule's degree.
	for rung, rules := range ladder()[q.domain.Degree/3:] {
		if err := q.estimate(rules); err != nil {
			return err
		}
		if q.pending = slices.DeleteFunc(q.pending, settled); rung == 0 {
			if err := q.measureNoise(); err != nil {
				return err
			}
			q.pending = slices.DeleteFunc(q.pending, settled)
		}
		if err := q.ctx.Err(); err != nil || len(q.pending) == 0 {
			return err
		}
	}
	for _, p := range q.pending {
		if err := q.hard(p, m); err != nil {
			return err
		}
	}
	return nil
}

// estimate integrates over the pending simplices by both rules of a pair, and writes their weighted mean.
func (q *cubature[T]) estimate(rules pair) error {
	m, n := q.form.Width(), len(q.pending)
	q.sums, q.mass = grow(q.sums, 2*n*m), grow(q.mass, 2*n)
	clear(q.sums)
	clear(q.mass)
	for side, rule := range rules {
		directions, weights := rule.fan(q.domain.Degree)
		q.rays = q.rays[:0]
		for _, p := range q.pending {
			for _, d := range directions {
				q.rays = append(q.rays, Ray{Simplex: p.simplex, Direction: d, To: 1})
			}
		}
		q.swept, q.masses = grow(q.swept, len(q.rays)*m), grow(q.masses, len(q.rays))
		clear(q.swept)
		if err := q.sweep(q.rays, rule, q.swept, q.masses); err != nil {
			return err
		}
		for i := range n {
			addQuadrature(q.sums[(2*i+side)*m:][:m], weights, q.swept[i*len(weights)*m:])
			addQuadrature(q.mass[2*i+side:][:1], weights, q.masses[i*len(weights):])
		}
	}
	for i := range q.pending {
		p := &q.pending[i]
		value := q.out[p.simplex*m:][:m]
		p.mass, p.gap = q.mass[2*i], blend(rules, value, q.sums[2*i*m:][:m], q.sums[(2*i+1)*m:][:m])
		p.scale = max(p.mass, norm1(value))
	}
	return nil
}

// blend sets mean to the combination of a pair's results that cancels their
// leading errors, and returns their distance in the 1-norm.
func blend[T linalg.Number](rules pair, mean, gauss, lobatto []T) (gap float64) {
	share, out, other := rules.gaussShare(), linalg.Floats(mean), linalg.Floats(lobatto)
	for i, x := range linalg.Floats(gauss) {
		out[i] = other[i] + share*(x-other[i])
		gap += math.Abs(x - other[i])
	}
	return gap
}

// measureNoise finds how much of each pending integral may be rounding. A form that
// cancels on a simplex, as x dy − y dx does on a radius, has no relative error to meet.
func (q *cubature[T]) measureNoise() error {
	if len(q.pending) > 0 && q.roundingMachine == nil {
		q.roundingMachine = q.roundingProgram().Machine(Batch)
	}
	k, nodes := q.domain.Degree, ladder()[0][0].nodes
	centre, _ := direction(k, 0.6, 0.45)
	volume := [...]float64{1, 1, 1. / 2, 1. / 6}[k]
	for batch := range slices.Chunk(q.pending, Batch/len(nodes)) {
		q.rays = q.rays[:0]
		for _, p := range batch {
			q.rays = append(q.rays, Ray{Simplex: p.simplex, Direction: centre, To: 1})
		}
		if err := q.sample(q.rays, nodes); err != nil {
			return err
		}
		sizes := q.rounding(q.parts[0], q.roundingMachine)
		for i := range batch {
			// The median is not misled by one point beside a singularity.
			a, b, c := sizes[3*i], sizes[3*i+1], sizes[3*i+2]
			if size := max(min(a, b), min(max(a, b), c)); size < math.Inf(1) {
				batch[i].noise = epsilon * volume * size
			}
		}
	}
	return nil
}
