package check

import (
	"github.com/dvb/dvb/discretize/bundle"
	"github.com/dvb/dvb/internal/linalg"
	"github.com/dvb/dvb/operators"
)

const (
	scalar = bundle.ScalarKind
	vector = bundle.VectorKind
	hom    = bundle.HomKind
)

// A direct subject adds to a trial what the laws on the complex itself share.
type direct[T bundle.Number] struct {
	*trial[T]
	f       *bundle.Hom[T]
	trivial *bundle.Bundle[T]
	change  *operators.Gauge[T]
	// These belong to the trivial bundle, where d is the plain coboundary.
	a, plainF, g, gInverse bundle.Cochain[T]
}

func newDirect[T bundle.Number](t *trial[T]) *direct[T] {
	s := &direct[T]{trial: t, f: t.curvature(t.e), trivial: bundle.Trivial[T](t.e.Complex(), t.e.Rank())}
	change, g := randomGauge(t.rng, t.e)
	s.change, s.a, s.plainF, s.g = change, s.plain(t.potential(t.e)), s.plain(s.f), s.plain(g)
	s.gInverse = sure(bundle.NewHom(s.trivial, 0, nil))
	for v := range t.e.Complex().Len(0) {
		linalg.Inverse(t.e.Rank(), s.gInverse.At(v), g.At(v))
	}
	return s
}

// plain returns the cochain of the trivial bundle that has the values of c.
func (s *direct[T]) plain(c bundle.Cochain[T]) bundle.Cochain[T] {
	return sure(bundle.NewCochain(s.trivial, c.Kind(), c.Degree(), c.Values()))
}

func directLaws[T bundle.Number]() []law[*direct[T]] {
	return []law[*direct[T]]{
		{"leibniz", "d(α⌣w) = dα⌣w ± α⌣dw", func(s *direct[T], r *Identity) {
			for k := range s.dim {
				s.leibniz(r, vector, k, scalar)
			}
		}},
		{"leibniz-function", "d(f⌣α) = df⌣α + f⌣dα", func(s *direct[T], r *Identity) {
			s.leibniz(r, scalar, 0, vector)
		}},
		{"leibniz-hom", "d(B⌣α) = dB⌣α ± B⌣dα", func(s *direct[T], r *Identity) {
			for k := range s.dim {
				s.leibniz(r, hom, k, vector)
			}
		}},
		{"curvature", "ddα = F⌣α", func(s *direct[T], r *Identity) {
			for k, alpha := range s.forms[vector] {
				s.equal(r, 2, k+2, s.d(s.derived[vector][k]), plus(s.cup(s.f, alpha)))
			}
		}},
		{"bianchi", "dF = 0", func(s *direct[T], r *Identity) {
			s.equal(r, 3, 3, s.d(s.f))
		}},
		{"potential", "d = d₀ + A⌣", func(s *direct[T], r *Identity) {
			for k, alpha := range s.forms[vector] {
				alpha = s.plain(alpha)
				s.equal(r, 1, k+1, s.derived[vector][k], plus(s.d(alpha)), plus(s.cup(s.a, alpha)))
			}
		}},
		{"potential-curvature", "F = d₀A + A⌣A", func(s *direct[T], r *Identity) {
			s.equal(r, 2, 2, s.f, plus(s.d(s.a)), plus(s.cup(s.a, s.a)))
		}},
		{"potential-bianchi", "d₀F = F⌣A − A⌣F", func(s *direct[T], r *Identity) {
			s.equal(r, 3, 3, s.d(s.plainF), plus(s.cup(s.plainF, s.a)), minus(s.cup(s.a, s.plainF)))
		}},
		{"gauge-d", "d'g = gd", func(s *direct[T], r *Identity) {
			for _, kind := range []bundle.Kind{vector, hom} {
				for k, c := range s.forms[kind][:s.dim] {
					s.equal(r, 1, k+1, s.d(s.gauge(s.change, c)), plus(s.gauge(s.change, s.derived[kind][k])))
				}
			}
		}},
		{"gauge-potential", "A' = gAg⁻¹ − (d₀g)g⁻¹", func(s *direct[T], r *Identity) {
			s.equal(r, 1, 1, s.potential(s.change.Bundle()), plus(s.cup(s.cup(s.g, s.a), s.gInverse)),
				minus(s.cup(s.d(s.g), s.gInverse)))
		}},
		{"gauge-curvature", "F' = gFg⁻¹", func(s *direct[T], r *Identity) {
			s.equal(r, 2, 2, s.curvature(s.change.Bundle()), plus(s.cup(s.cup(s.g, s.plainF), s.gInverse)))
		}},
	}
}

// leibniz tests d(a⌣b) = da⌣b + (−1)^k a⌣db for a of degree k and b of every degree.
func (s *direct[T]) leibniz(r *Identity, left bundle.Kind, k int, right bundle.Kind) {
	a, da := s.forms[left][k], s.derived[left][k]
	for l, b := range s.forms[right][:s.dim-k] {
		s.equal(r, 1, k+l+1, s.d(s.cup(a, b)), plus(s.cup(da, b)), signed(k, s.cup(a, s.derived[right][l])))
	}
}
