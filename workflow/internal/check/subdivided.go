package check

import (
	"github.com/dvb/dvb/discretize/bundle"
	"github.com/dvb/dvb/discretize/simplicial"
	"github.com/dvb/dvb/operators"
	"github.com/dvb/dvb/operators/coarse"
)

// A subdivided subject is a trial on X with its pullback to sd X, along the map
// that sends centres to origins. That map collapses most simplices.
type subdivided[T bundle.Number] struct {
	*trial[T]
	pullback *operators.Pullback[T]
	// fine is the pullback in a random gauge, so that no transport is the identity.
	fine    *trial[T]
	coarsen *coarse.Coarsening[T]
	coarseF *bundle.CoarseHom[T]
}

func newSubdivided[T bundle.Number](t *trial[T]) *subdivided[T] {
	sd := sure(simplicial.Subdivide(t.e.Complex()))
	s := &subdivided[T]{trial: t, pullback: sure(operators.NewPullback(sd.Origins(), t.e))}
	gauge, _ := randomGauge(t.rng, s.pullback.Bundle())
	s.fine, s.coarsen = newTrial(gauge.Bundle(), t.calculus, t.rng), sure(coarse.NewCoarsening(sd, gauge.Bundle()))
	s.coarseF = t.coarseCurvature(s.coarsen.Bundle())
	return s
}

func (s *subdivided[T]) pulled(c bundle.Cochain[T]) bundle.Cochain[T] { return s.pull(s.pullback, c) }

func (s *subdivided[T]) coarseVector(alpha bundle.Cochain[T]) *bundle.CoarseVector[T] {
	return sure(s.coarsen.Vector(alpha.(*bundle.Vector[T])))
}

func (s *subdivided[T]) coarseHom(b bundle.Cochain[T]) *bundle.CoarseHom[T] {
	return sure(s.coarsen.Hom(b.(*bundle.Hom[T])))
}

// equalOnCubes is [trial.equal] for coarse Hom cochains. A cube D(ρ,σ) has the scale of σ.
func (s *subdivided[T]) equalOnCubes(r *Identity, p int, left *bundle.CoarseHom[T], right ...term[T]) {
	x, l := s.e.Complex(), left.Degree()
	scale := make([]float64, x.NumCubes(l))
	for i := range scale {
		cube := x.Cube(l, i)
		scale[i] = s.scales[p][cube.M][cube.Sigma]
	}
	compare(r, scale, left.Values(), right)
}

func subdividedLaws[T bundle.Number]() []law[*subdivided[T]] {
	return []law[*subdivided[T]]{
		{"natural-d", "f*d = df*", func(s *subdivided[T], r *Identity) {
			for kind, forms := range s.forms {
				for k, c := range forms {
					s.fine.equal(r, 1, k+1, s.pulled(s.derived[kind][k]), plus(s.d(s.pulled(c))))
				}
			}
		}},
		{"natural-cup", "f*(α⌣w) = f*α⌣f*w", func(s *subdivided[T], r *Identity) {
			for k, alpha := range s.forms[vector] {
				for l, w := range s.forms[scalar][:s.dim-k+1] {
					s.fine.equal(r, 0, k+l, s.pulled(s.cup(alpha, w)), plus(s.cup(s.pulled(alpha), s.pulled(w))))
				}
			}
		}},
		{"natural-potential", "f*A = A of f*∇", func(s *subdivided[T], r *Identity) {
			s.fine.equal(r, 1, 1, s.pulled(s.potential(s.e)), plus(s.potential(s.pullback.Bundle())))
		}},
		{"natural-curvature", "f*F = F of f*∇", func(s *subdivided[T], r *Identity) {
			s.fine.equal(r, 2, 2, s.pulled(s.curvature(s.e)), plus(s.curvature(s.pullback.Bundle())))
		}},
		{"coarsen-d", "dCα = Cdα", func(s *subdivided[T], r *Identity) {
			for k, alpha := range s.fine.forms[vector] {
				s.equal(r, 1, k+1, s.coarseD(s.coarseVector(alpha)), plus(s.coarseVector(s.fine.derived[vector][k])))
			}
		}},
		{"coarsen-hom", "dCB = CdB", func(s *subdivided[T], r *Identity) {
			for k, b := range s.fine.forms[hom] {
				s.equalOnCubes(r, 1, s.coarseDHom(s.coarseHom(b)), plus(s.coarseHom(s.fine.derived[hom][k])))
			}
		}},
		{"coarsen-curvature", "coarse F = CF", func(s *subdivided[T], r *Identity) {
			s.equalOnCubes(r, 2, s.coarseF, plus(s.coarseHom(s.curvature(s.fine.e))))
		}},
		{"coarse-curvature", "coarse ddα = Fα", func(s *subdivided[T], r *Identity) {
			for k, c := range s.fine.forms[vector] {
				alpha := s.coarseVector(c)
				s.equal(r, 2, k+2, s.coarseD(s.coarseD(alpha)), plus(sure(coarse.Apply(s.coarseF, alpha))))
			}
		}},
		{"coarse-bianchi", "coarse dF = 0", func(s *subdivided[T], r *Identity) {
			s.equalOnCubes(r, 3, s.coarseDHom(s.coarseF))
		}},
	}
}
