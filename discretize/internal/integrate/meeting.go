package integrate

import (
	"math"

	"github.com/dvb/dvb/internal/expr/symbolic"
)

// A meeting is the search, in a triangle of some section, for a point where two switches vanish together.
type meeting struct {
	a, b, apex *point
	section    int
	// The search is at a + s(b − a) + u(apex − a).
	s, u float64
}

func (m *meeting) at(s, u float64) (p point) {
	for i, a := range m.a {
		p[i] = a + s*(m.b[i]-a) + u*(m.apex[i]-a)
	}
	return p
}

// meet calls found with the u of the common zero of f and g in each triangle that has one. It destroys the list.
// It takes Newton steps from the centre, with differences for derivatives.
func (r *rootFinder) meet(f, g *symbolic.Machine, open []meeting, found func(section int, u float64)) {
	const (
		steps = 12
		delta = 0x1p-17
	)
	for i := range open {
		open[i].s, open[i].u = 1./3, 1./3
	}
	for step := 0; step < steps && len(open) > 0; step++ {
		r.trials = r.trials[:0]
		for _, m := range open {
			r.trials = append(r.trials, m.at(m.s, m.u), m.at(m.s+delta, m.u), m.at(m.s, m.u+delta))
		}
		r.samples = r.values(r.samples[:0], f, r.trials)
		r.samples = r.values(r.samples, g, r.trials)
		still := open[:0]
		for i, m := range open {
			ds, du := newtonStep(r.samples[3*i:], r.samples[len(r.trials)+3*i:], delta)
			m.s, m.u = m.s+ds, m.u+du
			// The next step would be about delta times this one.
			converged := math.Abs(ds)+math.Abs(du) <= rootTolerance/delta
			least := min(m.s, m.u, 1-m.s-m.u)
			switch {
			case converged && least >= 0:
				found(m.section, m.u)
			case !converged && least > -2:
				still = append(still, m)
			}
		}
		open = still
	}
}

// newtonStep returns the step to the common zero of two affine functions. Each
// is given by its values at a point, and delta from it along each of the two axes.
func newtonStep(f, g []float64, delta float64) (ds, du float64) {
	fs, fu := f[1]-f[0], f[2]-f[0]
	gs, gu := g[1]-g[0], g[2]-g[0]
	scale := delta / (fs*gu - fu*gs)
	return (g[0]*fu - f[0]*gu) * scale, (f[0]*gs - g[0]*fs) * scale
}
