package integrate

import (
	"errors"

	"github.com/dvb/dvb/internal/linalg"
)

// A bisection integrates over one hard simplex as an iterated integral, halving
// each variable where it needs to: the last is t along a ray, the others pick the ray.
type bisection[T linalg.Number] struct {
	*cubature[T]
	simplex int
	rules   pair
	// An interval may have the error tol·(scale, or its own size if larger) + noise.
	tol, scale, noise float64
	budget            int
	at                [2]float64
}

// hard replaces the ladder's answer on a simplex with the best that bisection reaches.
func (q *cubature[T]) hard(p pending, m *Misses) error {
	width := q.form.Width()
	out, value := q.out[p.simplex*width:][:width], make([]T, width)
	b := bisection[T]{cubature: q, simplex: p.simplex, rules: ladder()[len(ladder())-1], scale: p.mass, noise: p.noise, budget: q.domain.budget()}
	known := p.gap / p.scale
	met, err := tighten(q.tol, func(tol float64) error {
		if known <= tol {
			return nil
		}
		clear(value)
		b.tol = tol
		mass, err := b.interval(0, 0, 1, value, 0)
		if err == nil {
			copy(out, value)
			b.scale = mass
		}
		return err
	})
	switch {
	case err != nil:
		return err
	case !linalg.Finite(out):
		return q.domain.locate(p.simplex, errors.New(q.form.Name+" or the connection is singular there, or too large to integrate"))
	case met > q.tol:
		m.add(Misses{1, p.simplex, met})
	}
	return nil
}

// interval adds to v the integral over from ≤ s ≤ to of the given variable and all
// later ones, and returns the integral of the size. It goes from right to left, as sweeps do.
func (b *bisection[T]) interval(variable int, from, to float64, v []T, depth int) (mass float64, err error) {
	if depth > maxDepth {
		return 0, errBudget
	}
	m := len(v)
	results := make([]T, 3*m)
	var masses [2]float64
	for side, rule := range b.rules {
		copy(results[side*m:], v)
		if masses[side], err = b.panel(variable, from, to, rule, results[side*m:][:m]); err != nil {
			return 0, err
		}
	}
	mean := results[2*m:]
	gap := blend(b.rules, mean, results[:m], results[m:2*m])
	// Inner integrals are held tighter, so that their errors do not look like roughness to outer ones.
	share := 1 / float64(int(8)<<variable)
	if gap <= max(b.tol*share, epsilon)*max(b.scale, masses[0], norm1(mean))+b.noise {
		copy(v, mean)
		return masses[0], nil
	}
	right, err := b.interval(variable, (from+to)/2, to, v, depth+1)
	if err != nil {
		return 0, err
	}
	left, err := b.interval(variable, from, (from+to)/2, v, depth+1)
	return left + right, err
}

// panel applies one rule to an interval.
func (b *bisection[T]) panel(variable int, from, to float64, rule *rule, v []T) (mass float64, err error) {
	k := b.domain.Degree
	if variable == k-1 {
		if b.budget -= len(rule.nodes); b.budget < 0 {
			return 0, errBudget
		}
		d, _ := direction(k, b.at[0], b.at[1])
		var masses [1]float64
		err := b.sweep([]Ray{{Simplex: b.simplex, Direction: d, From: from, To: to}}, rule, v, masses[:])
		return masses[0], errors.Join(err, b.ctx.Err())
	}
	inner := make([]T, len(v))
	for j, node := range rule.nodes {
		b.at[variable] = (1-node)*from + node*to
		weight := (to - from) * rule.weights[j]
		if variable == 0 {
			_, jacobian := direction(k, b.at[0], 0)
			weight *= jacobian
		}
		clear(inner)
		size, err := b.interval(variable+1, 0, 1, inner, 0)
		if err != nil {
			return 0, err
		}
		linalg.AddScaled(v, weight, inner)
		mass += weight * size
	}
	return mass, nil
}
