package integrate

import (
	"cmp"
	"context"
	"math"
	"slices"
	"sync"

	"github.com/dvb/dvb/internal/expr/lanes"
	"github.com/dvb/dvb/internal/expr/smooth"
	"github.com/dvb/dvb/internal/expr/symbolic"
	"github.com/dvb/dvb/internal/huge"
	"github.com/dvb/dvb/internal/linalg"
)

// Form returns ∫ w, ∫ Pα or ∫ PBP⁻¹ on each simplex of d, with P the transport of c
// back to the origin. The error is relative to the integral of the form's size.
// c may be nil for a scalar form or a 0-form.
func Form[T linalg.Number](
	ctx context.Context, d Domain, c *smooth.Connection, f *smooth.Form, tol float64,
) ([]T, Misses, error) {
	contractions := []contraction{{f, Element}}
	acts := d.Degree > 0 && (f.Indices == 1 || f.Indices == 2 && f.Size > 1)
	if acts && c.Transport == nil && !isZero(c.Potential) {
		contractions = append(contractions, contraction{c.Potential, Velocity})
	}
	r, out := newRecipe(newAlgebra[T](f.Size), contractions...), huge.Make[T](d.Count*f.Width())
	rounding := sync.OnceValue(r.roundingProgram)
	width := r.parts * f.Width()
	// Sections are not rays from the origin, so they serve only where nothing has to be carried there.
	var switches []*symbolic.Program
	carried := len(contractions) > 1 || acts && c.Transport != nil
	if d.Degree > 0 && !d.Curved && !carried {
		switches = r.compileSwitches()
	}
	misses, err := d.run(ctx, f.Name, func(b *batch) task {
		q := &cubature{
			sweeper: newSweeper(b, r, tol), ctx: ctx, out: linalg.Floats(out), rounding: rounding,
			gauss: make([]lane, width), lobatto: make([]lane, width), ray: make([]lane, width),
		}
		if acts && c.Transport != nil {
			q.follower = newFollower(b, r.algebra, c, tol)
		}
		if len(switches) > 0 && len(switches) <= maxSwitches {
			q.slicer = newSlicer(r, switches, d.Degree, tol)
		}
		if d.Degree == 0 {
			return q.vertices
		}
		return q.cells
	})
	return out, misses, err
}

func isZero(f *smooth.Form) bool {
	nonzero := func(n *symbolic.Node) bool { return n != nil }
	return f.Func == nil && !slices.ContainsFunc(contraction{f, Velocity}.entries(2), nonzero)
}

// A cubature integrates over simplices by sweeping rays from the origin to the opposite face.
type cubature struct {
	sweeper
	ctx          context.Context
	out          []float64
	rounding     func() *symbolic.Program
	noiseMachine *symbolic.Machine
	pending      []pending
	slicer       *slicer // nil unless the form is piecewise
	// The integrals by the two rules of a pair, and that along one ray.
	gauss, lobatto, ray []lane
}

// A pending simplex has not met the tolerance yet.
type pending struct {
	simplex int
	// mass is the integral of the form's size; noise is the part of the integral that may be rounding.
	mass, noise float64
	// gap is the distance between the last two estimates, and scale what it is measured against.
	gap, scale float64
}

func (q *cubature) vertices(all []int, _ *Misses) error {
	for vertices := range slices.Chunk(all, lanes.Width) {
		q.load(vertices)
		if err := q.sample(&alongEdges, []float64{0}); err != nil {
			return err
		}
		q.store(q.out, q.batch, q.values[0][0])
	}
	return nil
}

// cells slices the simplices that a jump crosses, takes the others up the ladder, and bisects those that remain.
func (q *cubature) cells(all []int, m *Misses) error {
	q.pending = q.pending[:0]
	if q.slicer == nil {
		for _, s := range all {
			q.pending = append(q.pending, pending{simplex: s})
		}
	} else if err := q.slice(all, m); err != nil {
		return err
	}
	// The Jacobian of a tetrahedron uses up too much of the lowest rule's degree.
	for rung, rules := range ladder()[q.Degree/3:] {
		var err error
		q.pending, err = q.sift(q.pending, func(group []pending) error { return q.estimate(rules, group) })
		if err == nil && rung == 0 {
			q.pending, err = q.sift(q.pending, q.measureNoise)
		}
		if err != nil {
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

// slice integrates the simplices on which a switch vanishes, and leaves the others pending.
func (q *cubature) slice(all []int, m *Misses) error {
	var short []pending
	for group := range slices.Chunk(all, lanes.Width) {
		q.load(group)
		if err := cmp.Or(q.slicer.examine(q.chart, &q.points), q.ctx.Err()); err != nil {
			return err
		}
		for l, simplex := range group {
			if !q.slicer.choose(l) {
				q.pending = append(q.pending, pending{simplex: simplex})
				continue
			}
			// One refinement costs about as much as twenty fans.
			value, p := q.slicer.integrate(min(q.budget()/20, 100))
			p.simplex = simplex
			if !linalg.Finite([]float64{p.gap, p.mass}) {
				q.pending = append(q.pending, pending{simplex: simplex}) // The ladder will name the cause.
				continue
			}
			for i, x := range value {
				q.gauss[i][0] = x
			}
			q.extract(q.out[simplex*len(value):], q.gauss, 0)
			if !q.settled(p) {
				short = append(short, p)
			}
		}
	}
	// Those that fell short skip the ladder, which would replace their values with worse ones.
	short, err := q.sift(short, q.measureNoise)
	for i := 0; i < len(short) && err == nil; i++ {
		err = q.hard(short[i], m)
	}
	return err
}

// settled reports whether a simplex has met the tolerance.
func (q *cubature) settled(p pending) bool {
	return p.gap <= max(q.tol, epsilon)*p.scale+p.noise && p.gap <= math.MaxFloat64
}

// sift loads a list of simplices into the lanes, a group at a time, and after step returns those still pending.
func (q *cubature) sift(list []pending, step func(group []pending) error) ([]pending, error) {
	var simplices [lanes.Width]int
	for group := range slices.Chunk(list, lanes.Width) {
		for l, p := range group {
			simplices[l] = p.simplex
		}
		q.load(simplices[:len(group)])
		if err := step(group); err != nil {
			return nil, err
		}
	}
	return slices.DeleteFunc(list, q.settled), q.ctx.Err()
}

// estimate integrates by both rules of a pair, and writes their blend.
func (q *cubature) estimate(rules pair, group []pending) error {
	mass, err := q.apply(rules.gauss, q.gauss)
	if err != nil {
		return err
	}
	if _, err := q.apply(rules.lobatto, q.lobatto); err != nil {
		return err
	}
	gap := rules.blend(q.gauss, q.lobatto)
	size := norm(q.gauss)
	q.store(q.out, q.batch, q.gauss)
	for l := range group {
		p := &group[l]
		p.mass, p.gap, p.scale = mass[l], gap[l], mass[l]
		if size[l] > mass[l] {
			p.scale = size[l]
		}
	}
	return nil
}

// apply sets sum to the integral by one rule, and returns that of the form's size.
func (q *cubature) apply(rule *rule, sum []lane) (mass lane, err error) {
	clear(sum)
	for i, weight := range rule.fanWeights[q.Degree] {
		clear(q.ray)
		size, err := q.sweep(&rule.fans[q.Degree][i], rule, q.ray)
		if err != nil {
			return mass, err
		}
		lanes.Combine(sum, []float64{1, weight}, sum, q.ray)
		for l := range mass {
			mass[l] += weight * size[l]
		}
	}
	return mass, nil
}

// measureNoise finds how much of each integral may be rounding. A form that
// cancels on a simplex, as x dy − y dx does on a radius, has no relative error to meet.
func (q *cubature) measureNoise(group []pending) error {
	if q.noiseMachine == nil {
		q.noiseMachine = q.rounding().Machine(3)
	}
	inside, _ := direction(q.Degree, 0.6, 0.45)
	if err := q.chart.Place(new(parallel(inside)), []float64{0.2, 0.55, 0.9}, &q.points); err != nil {
		return err
	}
	q.noiseMachine.Run(3, q.points.Column)
	for l := range group {
		// The median is not misled by one point beside a singularity.
		a, b, c := q.termSize(q.noiseMachine, 0, l), q.termSize(q.noiseMachine, 1, l), q.termSize(q.noiseMachine, 2, l)
		size := max(min(a, b), min(max(a, b), c))
		if size <= math.MaxFloat64 {
			group[l].noise = epsilon * size / [...]float64{1, 1, 2, 6}[q.Degree]
		}
	}
	return nil
}
