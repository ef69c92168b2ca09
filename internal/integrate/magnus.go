package integrate

import (
	"context"
	"slices"

	"github.com/dvb/dvb/internal/linalg"
	"github.com/dvb/dvb/internal/smooth"
)

// Transports returns, for each edge of d, the transport from its end to its origin:
// P(1), where P′ = P·A(γ′) and P(0) = I.
func Transports[T linalg.Number](ctx context.Context, d Domain, c *smooth.Connection, tol float64) ([]T, Misses, error) {
	r := c.Size
	out := make([]T, d.Count*r*r)
	if c.Transport != nil {
		misses, err := closedTransports(ctx, d, c, tol, out)
		return out, misses, err
	}
	part := contraction{c.Potential, Velocity}
	program := compile[T](part)
	misses, err := d.run(ctx, "transports", func() func(lo, hi int, m *Misses) error {
		g := &magnus[T]{sampler: newSampler[T](d, program, part), ctx: ctx, r: r, work: make([]T, 10*r*r)}
		return func(lo, hi int, m *Misses) error { return g.edges(lo, hi, tol, out, m) }
	})
	return out, misses, err
}

// lobatto is the inner node of the four-point Lobatto rule, (1 − 1/√5)/2.
const lobatto = 0.27639320225002103035908263312687

// doubling has the Lobatto nodes of the two halves of a step, then the inner ones of the whole.
var doubling = []float64{0, lobatto / 2, 0.5 - lobatto/2, 0.5, 0.5 + lobatto/2, 1 - lobatto/2, 1, lobatto, 1 - lobatto}

// magnus integrates by sixth-order Magnus steps, which keep an orthogonal or unitary connection on its group.
type magnus[T linalg.Number] struct {
	*sampler[T]
	ctx    context.Context
	r      int
	work   []T
	rays   []Ray
	budget int
}

func (g *magnus[T]) edges(lo, hi int, tol float64, out []T, m *Misses) error {
	n := g.r * g.r
	var hard []Ray
	g.rays = whole(g.rays[:0], lo, hi)
	for rays := range slices.Chunk(g.rays, Batch/len(doubling)) {
		if err := g.sample(rays, doubling); err != nil {
			return err
		}
		for i, ray := range rays {
			if !(g.doubleStep(out[ray.Simplex*n:][:n], g.values[0][i*len(doubling)*n:], 1) <= max(tol, epsilon)) {
				hard = append(hard, ray)
			}
		}
	}
	u := make([]T, n*min(1, len(hard)))
	for _, ray := range hard {
		g.budget = g.domain.budget()
		met, err := tighten(tol, func(tol float64) error {
			linalg.Identity(g.r, u)
			err := g.bisect(ray, u, tol, 0)
			if err == nil {
				copy(out[ray.Simplex*n:], u)
			}
			return err
		})
		if err != nil {
			return err
		} else if met == 1 {
			return g.domain.locate(ray.Simplex, errUnresolved)
		} else if met > tol {
			m.add(Misses{1, ray.Simplex, met})
		}
	}
	return nil
}

// bisect multiplies u on the right by the transport along the ray.
func (g *magnus[T]) bisect(ray Ray, u []T, tol float64, depth int) error {
	if g.budget -= len(doubling); g.budget < 0 || depth > maxDepth {
		return errBudget
	}
	if err := g.ctx.Err(); err != nil {
		return err
	}
	if err := g.sample([]Ray{ray}, doubling); err != nil {
		return err
	}
	n, length := len(u), ray.To-ray.From
	step := g.work[9*n:]
	// A step's share of the tolerance stops shrinking, or a kink would never be passed.
	if g.doubleStep(step, g.values[0], length) <= max(tol*max(length, 1.0/64), epsilon) {
		linalg.Mul(g.r, g.work[:n], u, step)
		copy(u, g.work)
		return nil
	}
	left, right := ray.halves()
	if err := g.bisect(left, u, tol, depth+1); err != nil {
		return err
	}
	return g.bisect(right, u, tol, depth+1)
}

func (r Ray) halves() (left, right Ray) {
	left, right = r, r
	left.To = (r.From + r.To) / 2
	right.From = left.To
	return left, right
}

// doubleStep sets u to the product of two half steps, from A at the nodes of
// doubling, and returns its relative distance from one whole step.
func (g *magnus[T]) doubleStep(u, a []T, h float64) float64 {
	n := len(u)
	at := func(node int) []T { return a[node*n:][:n] }
	if g.r == 1 {
		// The exponents add, and compare without the ambiguity of a phase.
		one := (at(0)[0] + 5*(at(7)[0]+at(8)[0]) + at(6)[0]) * linalg.From[T](h/12)
		two := (at(0)[0] + 5*(at(1)[0]+at(2)[0]+at(4)[0]+at(5)[0]) + 2*at(3)[0] + at(6)[0]) * linalg.From[T](h/24)
		linalg.Exp(1, u, []T{two})
		return linalg.Abs(one - two)
	}
	left, right := g.work[7*n:8*n], g.work[8*n:9*n]
	g.step(left, at(0), at(1), at(2), at(3), h/2)
	g.step(right, at(3), at(4), at(5), at(6), h/2)
	linalg.Mul(g.r, u, left, right)
	g.step(left, at(0), at(7), at(8), at(6), h)
	return linalg.Distance(u, left) / linalg.Norm(u)
}

// step sets u ← exp Ω for a step of length h, from A at its four Lobatto nodes
// (Blanes, Casas and Ros, with commutators reversed since A acts on the right):
//
//	c1 = [a2, a1],  c2 = [a1, 2a3 + c1]/60,  Ω = a1 + a3/12 + [a2 + c2, c1 − 20a1 − a3]/240,
//
// where a1, a2 and a3 estimate hA, h²A′ and h³A″/2 at the midpoint.
func (g *magnus[T]) step(u, y0, y1, y2, y3 []T, h float64) {
	n := len(u)
	a1, a2, a3, omega, c, x, y := g.work[:n], g.work[n:2*n], g.work[2*n:3*n], g.work[3*n:4*n], g.work[4*n:5*n], g.work[5*n:6*n], g.work[6*n:7*n]
	const root5 = 2.2360679774997896964091736687313
	scale := linalg.From[T](h)
	y0, y1, y2, y3 = y0[:n], y1[:n], y2[:n], y3[:n]
	for i := range n {
		outer, inner := (y0[i]+y3[i])*scale, (y1[i]+y2[i])*scale
		a1[i] = inner*0.625 - outer*0.125
		a2[i] = ((y3[i]-y0[i])*0.5 + (y2[i]-y1[i])*(root5/2)) * scale
		a3[i] = (outer - inner) * 2.5
	}
	commutator(g.r, c, a2, a1, y)
	for i := range n {
		x[i] = (2*a3[i] + c[i]) * (1.0 / 60)
		c[i] = (c[i] - 20*a1[i] - a3[i]) * (1.0 / 240)
	}
	commutator(g.r, omega, a1, x, y)
	for i := range n {
		x[i] = a2[i] + omega[i]
	}
	commutator(g.r, omega, x, c, y)
	for i := range n {
		omega[i] += a1[i] + a3[i]*(1.0/12)
	}
	linalg.Exp(g.r, u, omega)
}

// commutator sets c ← ab − ba.
func commutator[T linalg.Number](r int, c, a, b, work []T) {
	linalg.Mul(r, c, a, b)
	linalg.Mul(r, work, b, a)
	for i, x := range work[:len(c)] {
		c[i] -= x
	}
}
