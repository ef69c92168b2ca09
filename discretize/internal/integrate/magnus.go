package integrate

import (
	"cmp"
	"context"
	"errors"
	"slices"

	"github.com/dvb/dvb/internal/expr/lanes"
	"github.com/dvb/dvb/internal/expr/smooth"
	"github.com/dvb/dvb/internal/huge"
	"github.com/dvb/dvb/internal/linalg"
)

// alongEdges is the fan from the origin to vertex 1.
var alongEdges = parallel([3]float64{1})

// Transports returns, for each edge of d, the transport from its end to its origin:
// P(1), where P′ = P·A(γ′) and P(0) = I.
func Transports[T linalg.Number](
	ctx context.Context, d Domain, c *smooth.Connection, tol float64,
) ([]T, Misses, error) {
	g, out := newAlgebra[T](c.Size), huge.Make[T](d.Count*c.Size*c.Size)
	start := func(b *batch) task {
		f := newFollower(b, g, c, tol)
		return func(edges []int, _ *Misses) error { return f.edges(edges, linalg.Floats(out)) }
	}
	if c.Transport == nil {
		r := newRecipe(g, contraction{c.Potential, Velocity})
		start = func(b *batch) task {
			return newMagnus(ctx, newSampler(b, r), tol, linalg.Floats(out)).edges
		}
	}
	misses, err := d.run(ctx, "transports", start)
	return out, misses, err
}

// lobatto is the inner node of the four-point Lobatto rule, (1 − 1/√5)/2.
const lobatto = 0.27639320225002103035908263312687

// doubling has the Lobatto nodes of the two halves of a step, then the inner ones of the whole.
var doubling = []float64{0, lobatto / 2, 0.5 - lobatto/2, 0.5, 0.5 + lobatto/2, 1 - lobatto/2, 1, lobatto, 1 - lobatto}

// magnus integrates by sixth-order Magnus steps, which keep an orthogonal or unitary connection on its group.
type magnus struct {
	*sampler
	ctx  context.Context
	tol  float64
	out  []float64
	left int // of the budget

	// The terms of one step, as named there.
	a1, a2, a3, c, omega []lane
	powers               powers
	// The transports of a double step: over its halves, over both in turn, and over the whole at once.
	first, second, both, whole []lane
	// The transport along the part of a hard edge that is done, and that times the next step.
	done, further []lane
}

func newMagnus(ctx context.Context, s *sampler, tol float64, out []float64) *magnus {
	return &magnus{
		sampler: s, ctx: ctx, tol: tol, out: out,
		a1: s.matrix(), a2: s.matrix(), a3: s.matrix(), c: s.matrix(), omega: s.matrix(), powers: s.newPowers(),
		first: s.matrix(), second: s.matrix(), both: s.matrix(), whole: s.matrix(),
		done: s.matrix(), further: s.matrix(),
	}
}

func (g *magnus) edges(all []int, m *Misses) error {
	var hard []int
	for edges := range slices.Chunk(all, lanes.Width) {
		g.load(edges)
		u, good, err := g.doubleStep(&alongEdges, g.tol)
		if err != nil {
			return err
		}
		g.store(g.out, g.batch, u)
		for l, edge := range edges {
			if !good.Has(l) {
				hard = append(hard, edge)
			}
		}
	}
	for edges := range slices.Chunk(hard, lanes.Width) {
		if err := g.hard(edges, m); err != nil {
			return err
		}
	}
	return nil
}

// hard bisects edges together, or else one by one to the best tolerance that each can meet.
func (g *magnus) hard(edges []int, m *Misses) error {
	attempt := func(tol float64) error {
		copy(g.done, g.identity)
		err := g.bisect(&alongEdges, g.done, g.active, tol, 0)
		if err == nil {
			g.store(g.out, g.batch, g.done)
		}
		return err
	}
	g.load(edges)
	g.left = 64
	if err := attempt(g.tol); !errors.Is(err, errBudget) {
		return err
	}
	for edge := range slices.Chunk(edges, 1) {
		g.load(edge)
		g.left = g.budget() / 4
		switch met, err := tighten(g.tol, attempt); {
		case err != nil:
			return err
		case met == 1:
			return g.locate(0, errUnresolved)
		case met > g.tol:
			m.add(Misses{1, edge[0], met})
		}
	}
	return nil
}

// bisect multiplies the given lanes of u on the right by the transport along the fan.
func (g *magnus) bisect(fan *Fan, u []lane, wanted lanes.Mask, tol float64, depth int) error {
	g.left--
	if g.left < 0 || depth > maxDepth {
		return errBudget
	}
	// A step's share of the tolerance stops shrinking, or a kink would never be passed.
	step, good, err := g.doubleStep(fan, tol*max(fan.To-fan.From, 1.0/64))
	if err = cmp.Or(err, g.ctx.Err()); err != nil {
		return err
	}
	g.mul(g.further, u, step)
	lanes.Keep(u, g.further, wanted&good)
	wanted &^= good
	if wanted == 0 {
		return nil
	}
	if err := g.bisect(fan.part(0, 0.5), u, wanted, tol, depth+1); err != nil {
		return err
	}
	return g.bisect(fan.part(0.5, 1), u, wanted, tol, depth+1)
}

// doubleStep returns the product of two half steps along the fan, and the lanes where one whole step agrees with it.
func (g *magnus) doubleStep(fan *Fan, tol float64) (u []lane, good lanes.Mask, err error) {
	if err := g.sample(fan, doubling); err != nil {
		return nil, 0, err
	}
	a, h := g.values[0], fan.To-fan.From
	g.step(g.first, h/2, a[0], a[1], a[2], a[3])
	g.step(g.second, h/2, a[3], a[4], a[5], a[6])
	g.mul(g.both, g.first, g.second)
	g.step(g.whole, h, a[0], a[7], a[8], a[6])
	gap, size := distance(g.whole, g.both), norm(g.both)
	return g.both, within(&gap, max(tol, epsilon), &size), nil
}

// step sets u ← exp Ω for a step of length h, from A at its four Lobatto nodes
// (Blanes, Casas and Ros, with commutators reversed since A acts on the right):
//
//	c1 = [a2, a1],  c2 = [a1, 2a3 + c1]/60,  Ω = a1 + a3/12 + [a2 + c2, c1 − 20a1 − a3]/240,
//
// where a1, a2 and a3 estimate hA, h²A′ and h³A″/2 at the midpoint.
func (g *magnus) step(u []lane, h float64, samples ...[]lane) {
	const root5 = 2.2360679774997896964091736687313
	a1, a2, a3, c, omega := g.a1, g.a2, g.a3, g.c, g.omega
	lanes.Combine(a1, []float64{-h / 8, 5 * h / 8, 5 * h / 8, -h / 8}, samples...)
	lanes.Combine(a2, []float64{-h / 2, -root5 * h / 2, root5 * h / 2, h / 2}, samples...)
	lanes.Combine(a3, []float64{2.5 * h, -2.5 * h, -2.5 * h, 2.5 * h}, samples...)
	lanes.Combine(omega, []float64{1, 1. / 12}, a1, a3)
	lanes.Combine(c, []float64{2}, a3)
	g.addCommutator(c, 1, a2, a1)     // 2a3 + c1
	g.addCommutator(a2, 1./60, a1, c) // a2 + c2
	lanes.Combine(c, []float64{1, -20, -3}, c, a1, a3)
	g.addCommutator(omega, 1./240, a2, c)
	g.exp(u, omega, &g.powers)
}
