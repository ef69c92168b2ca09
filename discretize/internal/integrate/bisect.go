package integrate

import (
	"cmp"
	"errors"
	"slices"

	"github.com/dvb/dvb/internal/expr/lanes"
	"github.com/dvb/dvb/internal/linalg"
)

// A bisection integrates over one hard simplex as an iterated integral, halving each
// variable where it needs to. The last variable is t along a ray, and the others pick the ray.
// The rays at the nodes of a panel share the lanes; outer integrals are held in lane 0.
type bisection struct {
	*cubature
	rules pair
	// An interval may have the error tol·(scale, or its own size if larger) + noise.
	tol, scale, noise float64
	left              int // of the budget
	u                 float64
	fan               Fan
}

// hard replaces the ladder's answer on a simplex with the best that bisection reaches.
func (q *cubature) hard(p pending, m *Misses) error {
	q.load([]int{p.simplex})
	value := q.gauss
	out := q.out[p.simplex*len(value):][:len(value)]
	b := bisection{
		cubature: q, rules: ladder()[len(ladder())-1],
		scale: p.mass, noise: p.noise, left: q.budget(), fan: alongEdges,
	}
	// Fields on curved cells come through shape functions, at about ten times the cost a point.
	if q.Curved && len(q.points.Fields) > 0 {
		b.left = max(b.left/10, leastBudget)
	}
	met, err := tighten(q.tol, func(tol float64) error {
		if p.gap <= tol*p.scale {
			return nil
		}
		clear(value)
		b.tol = tol
		mass, err := b.interval(0, 0, 1, value, 1, 0)
		if err == nil {
			q.extract(out, value, 0)
			b.scale = mass[0]
		}
		return err
	})
	switch {
	case err != nil:
		return err
	case !linalg.Finite(out):
		return q.locate(0, errors.New(q.form.Name+" or the connection is singular there, or too large to integrate"))
	case met > q.tol:
		m.add(Misses{1, p.simplex, met})
	}
	return nil
}

// interval adds to the wanted lanes of v the integral over from ≤ s ≤ to of the given variable and all
// later ones, and returns the integral of the size. It goes from right to left, as sweeps do.
func (b *bisection) interval(
	variable int, from, to float64, v []lane, wanted lanes.Mask, depth int,
) (mass lane, err error) {
	if depth > maxDepth {
		return mass, errBudget
	}
	gauss, lobatto := slices.Clone(v), slices.Clone(v)
	if _, err = b.panel(variable, from, to, b.rules.lobatto, lobatto); err == nil {
		mass, err = b.panel(variable, from, to, b.rules.gauss, gauss)
	}
	if err != nil {
		return mass, err
	}
	gap := b.rules.blend(gauss, lobatto)
	allowed := norm(gauss)
	for l, size := range &allowed {
		// Inner integrals are held tighter, so that their errors do not look like roughness to outer ones.
		allowed[l] = max(b.tol/float64(int(8)<<variable), epsilon)*max(b.scale, mass[l], size) + b.noise
	}
	good := wanted & within(&gap, 1, &allowed)
	lanes.Keep(v, gauss, good)
	if good == wanted {
		return mass, nil
	}
	right, err := b.interval(variable, (from+to)/2, to, v, wanted&^good, depth+1)
	if err != nil {
		return mass, err
	}
	left, err := b.interval(variable, from, (from+to)/2, v, wanted&^good, depth+1)
	for l := range mass {
		if !good.Has(l) {
			mass[l] = left[l] + right[l]
		}
	}
	return mass, err
}

// panel applies one rule to an interval.
func (b *bisection) panel(variable int, from, to float64, rule *rule, v []lane) (mass lane, err error) {
	if variable == b.Degree-1 {
		b.left--
		if b.left < 0 {
			return mass, errBudget
		}
		b.fan.From, b.fan.To = from, to
		mass, err = b.sweep(&b.fan, rule, v)
		return mass, cmp.Or(err, b.ctx.Err())
	}
	inner := make([]lane, len(v))
	add := func(j, l int, jacobian float64, size *lane) {
		weight := (to - from) * rule.weights[j] * jacobian
		for i := range v {
			v[i][0] += weight * inner[i][l]
		}
		mass[0] += weight * size[l]
	}
	if variable == b.Degree-2 {
		b.aim(from, to, rule.nodes)
		size, err := b.interval(variable+1, 0, 1, inner, b.active, 0)
		for j := range rule.nodes {
			add(j, j, 1, &size)
		}
		return mass, err
	}
	for j, node := range rule.nodes {
		b.u = (1-node)*from + node*to
		clear(inner)
		size, err := b.interval(variable+1, 0, 1, inner, 1, 0)
		if err != nil {
			return mass, err
		}
		_, jacobian := direction(b.Degree, b.u, 0)
		add(j, 0, jacobian, &size)
	}
	return mass, nil
}

// aim points the lanes of the fan at the nodes of the last variable that picks a ray.
func (b *bisection) aim(from, to float64, nodes []float64) {
	b.active = lanes.First(len(nodes))
	for l := range lanes.Width {
		node := nodes[min(l, len(nodes)-1)]
		u, v := b.u, (1-node)*from+node*to
		if b.Degree == 2 {
			u = v
		}
		barycentric, _ := direction(b.Degree, u, v)
		for i, weight := range barycentric {
			b.fan.Direction[i][l] = weight
		}
	}
}
