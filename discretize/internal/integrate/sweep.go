package integrate

import (
	"math"

	"github.com/dvb/dvb/internal/expr/lanes"
	"github.com/dvb/dvb/internal/expr/smooth"
)

// A sweeper integrates a k-form f along rays, from the far end toward the origin.
//
// The integral beyond t, carried to the fibre at t, is v(t). It obeys
// −v′ = A·v + t^(k−1) f, where A·v is Av for a vector and Av − vA for an
// endomorphism. So v(0) = ∫ P f or ∫ P f P⁻¹, and P itself is never formed.
type sweeper struct {
	*sampler // contraction 0 is the form, and 1, if there is one, the potential
	follower *follower
	form     *smooth.Form
	tol      float64

	// state is v, then the slope at each node. previous has all slopes of the pass before.
	state    [][]lane
	previous []lane
	// carried is v at some node, and transport takes it to the next.
	carried, transport []lane
}

func newSweeper(b *batch, r *recipe, tol float64) sweeper {
	f := r.contractions[0].form
	m := r.parts * f.Width()
	return sweeper{
		sampler: newSampler(b, r), form: f, tol: tol,
		state: arrays(1+MaxNodes, m), previous: make([]lane, MaxNodes*m),
		carried: make([]lane, m), transport: r.matrix(),
	}
}

// sweep carries v from the end of the fan to its start, adding the integral between, and
// returns the integral of the form's norm. A lane of v becomes NaN if its ray is too long for the connection.
func (s *sweeper) sweep(fan *Fan, rule *rule, v []lane) (mass lane, err error) {
	if err := s.sample(fan, rule.nodes); err != nil {
		return mass, err
	}
	n := len(rule.nodes)
	slopes, m := s.state[1:1+n], len(v)
	var jacobian [MaxNodes]float64
	for j, node := range rule.nodes {
		jacobian[j] = fan.To - fan.From
		for range s.Degree - 1 {
			jacobian[j] *= fan.At(node)
		}
		f := s.values[0][j]
		lanes.Combine(f, jacobian[j:], f)
		lanes.Combine(slopes[j], rule.weights[j:], f)
	}
	mass = norm(slopes[0][:n*m])
	switch {
	case s.follower != nil:
		err = s.carry(fan, rule, v)
	case len(s.contractions) > 1:
		s.collocate(rule, fan.To-fan.From, v, &mass)
	default:
		for _, term := range slopes {
			lanes.Apply(lanes.Add, v, v, term, term)
		}
	}
	return mass, err
}

// maxSweeps bounds the iteration of collocate. A ray that needs more is better halved.
const maxSweeps = 30

// collocate solves g_j = f_j + h·A_j·(v + Σ_k tail_jk g_k) for the slopes g = −v′ at the
// nodes, by Gauss–Seidel sweeps in the direction of travel, and adds their integral to v.
func (s *sweeper) collocate(rule *rule, h float64, v []lane, mass *lane) {
	n, m := len(rule.nodes), len(v)
	f, a, state, at := s.values[0], s.values[1], s.state[:1+n], s.carried
	slopes, previous := state[1][:n*m], s.previous[:n*m]
	copy(state[0], v)
	copy(slopes, f[0][:n*m])
	scale, last, open := norm(v), lane{}, s.active
	for l := range scale {
		scale[l] += mass[l]
	}
	for pass := range maxSweeps {
		copy(previous, slopes)
		for j := n - 1; j >= 0; j-- {
			if pass > 0 && rule.nodes[j] == 1 {
				continue // The slope at the far end depends on no other.
			}
			lanes.Combine(at, rule.tails[j], state...)
			s.mulAdd(state[1+j], f[j], h, a[j], at)
			if s.form.Indices == 2 {
				s.mulAdd(state[1+j], state[1+j], -h, at, a[j])
			}
		}
		// What is left is about the change times the rate at which changes shrink, and v gets 1/n of it.
		change := distance(previous, slopes)
		left := change
		for l, x := range &change {
			if 2*x < last[l] {
				left[l] = x * (2 * x / last[l])
			}
		}
		done := open & within(&left, float64(n)*max(s.tol/16, epsilon/4), &scale)
		if done != 0 {
			lanes.Combine(at, rule.whole, state...)
			lanes.Keep(v, at, done)
			if done == open {
				return
			}
			open &^= done
		}
		last = change
	}
	lanes.Keep(v[:1], []lane{lanes.Repeat(math.NaN())}, open)
}

// carry does the work of collocate with closed-form transports from node to node.
func (s *sweeper) carry(fan *Fan, rule *rule, v []lane) error {
	origin, end, err := s.follower.ends(fan)
	if err != nil {
		return err
	}
	to, u, moved := 1.0, s.transport, s.carried
	for j := len(rule.nodes) - 1; j >= -1; j-- {
		from, start := 0.0, origin
		if j >= 0 {
			from, start = rule.nodes[j], s.points.positions(j)
		}
		if from < to && norm(v) != (lane{}) {
			if err := s.follower.follow(u, fan.part(from, to), start, end); err != nil {
				return err
			}
			s.mul(moved, u, v)
			if s.form.Indices == 1 {
				copy(v, moved)
			} else {
				s.follower.invert(u)
				s.mul(v, moved, u)
			}
		}
		if j >= 0 {
			lanes.Apply(lanes.Add, v, v, s.state[1+j], v)
		}
		to, end = from, start
	}
	return nil
}
