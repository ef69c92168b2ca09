package coarse_test

import (
	"strings"
	"testing"

	"github.com/dvb/dvb/discretize/bundle"
	"github.com/dvb/dvb/discretize/simplicial"
	"github.com/dvb/dvb/internal/linalg"
	"github.com/dvb/dvb/internal/testing/property"
	"github.com/dvb/dvb/internal/testing/random"
	"github.com/dvb/dvb/internal/testing/testenv"
	"github.com/dvb/dvb/operators"
	"github.com/dvb/dvb/operators/coarse"
)

func must[V any](v V, err error) V { return testenv.Must(v, err) }

// subdivide returns the subdivision of the complex of a case. In dimensions 4 and 5, where
// one simplex has up to 720 pieces, it keeps a single top simplex and the edges.
func subdivide[T bundle.Number](c property.Case[T]) (property.Case[T], *simplicial.Subdivision) {
	if n := c.X.Dim(); n > 3 {
		chosen := make([][]int32, n+1)
		chosen[1], chosen[n] = c.X.Identity().Images(1), []int32{0}
		c = c.On(must(operators.NewPullback(must(c.X.Subcomplex(chosen)), c.E)).Bundle())
	}
	return c, must(simplicial.Subdivide(c.X))
}

func TestCoarseningCommutes(t *testing.T) {
	property.Check(t, coarsening[float64], coarsening[complex128])
}

func coarsening[T bundle.Number](c property.Case[T]) {
	c, sd := subdivide(c)
	c = c.On(random.Bundle[T](c.Rand, sd.Complex(), c.E.Rank()))
	coarsen := must(coarse.NewCoarsening(sd, c.E))
	alpha := c.Vector(c.Degree(1))
	b := c.Hom(c.Degree(max(1, alpha.Degree())))
	coarseAlpha, coarseB := must(coarsen.Vector(alpha)), must(coarsen.Hom(b))
	c.Equal("dCα = Cdα", coarse.D(coarseAlpha), must(coarsen.Vector(operators.D[T](alpha))))
	c.Equal("dCB = CdB", coarse.DHom(coarseB), must(coarsen.Hom(operators.D[T](b))))
	c.Equal("F = CF", coarse.Curvature(coarsen.Bundle()), must(coarsen.Hom(operators.Curvature(c.E))))
	c.Equal("CB Cα = C(B⌣α)", must(coarse.Apply(coarseB, coarseAlpha)),
		must(coarsen.Vector(must(operators.Cup[T](b, alpha)).(*bundle.Vector[T]))))
}

func TestCoarseIdentities(t *testing.T) {
	property.Check(t, identities[float64], identities[complex128])
}

func identities[T bundle.Number](c property.Case[T]) {
	r, transports := c.E.Rank(), make([][]T, c.X.Dim()+1)
	for k := range transports {
		transports[k] = random.Matrices[T](c.Rand, len(c.X.Facets(k)), r)
	}
	e, k := must(bundle.NewCoarse(c.X, r, transports)), c.Degree(2)
	alpha, f := must(bundle.NewCoarseVector(e, k, c.Vector(k).Values())), coarse.Curvature(e)
	c.Equal("ddα = Fα", coarse.D(coarse.D(alpha)), must(coarse.Apply(f, alpha)))
	c.Equal("dF = 0", coarse.DHom(f), must(bundle.NewCoarseHom(e, 3, nil)))
}

func TestAtOrigins(t *testing.T) { property.Check(t, atOrigins[float64], atOrigins[complex128]) }

func atOrigins[T bundle.Number](c property.Case[T]) {
	c, sd := subdivide(c)
	p := must(operators.NewPullback(sd.Origins(), c.E))
	e, coarsen := coarse.AtOrigins(c.E), must(coarse.NewCoarsening(sd, p.Bundle()))
	for k := 1; k <= c.X.Dim(); k++ {
		for i := range c.X.Facets(k) {
			property.Near(c, "transport", e.Transport(k, i/(k+1), i%(k+1)),
				coarsen.Bundle().Transport(k, i/(k+1), i%(k+1)), 0)
		}
	}
	alpha := c.Vector(c.Degree(1))
	c.Equal("Cf*α = α", must(coarsen.Vector(must(p.Cochain(alpha)).(*bundle.Vector[T]))), alpha)
	c.Equal("dα", coarse.D(must(bundle.NewCoarseVector(e, alpha.Degree(), alpha.Values()))), operators.D[T](alpha))
}

func TestOnOneTriangle(t *testing.T) {
	// Edges 01, 02 and 12 each list the transport from their second vertex first.
	x := must(simplicial.Of([]int32{0, 1, 2}))
	e := must(bundle.NewCoarse(x, 1, [][]float64{nil, {2, 3, 5, 7, 11, 13}, {17, 19, 23}}))
	s := must(bundle.NewCoarseVector(e, 0, []float64{1, 10, 100}))
	property.Near(t, "ds", coarse.D(s).Values(), []float64{2*10 - 3, 5*100 - 7, 11*100 - 13*10}, 0)
	property.Near(t, "F at each vertex", coarse.Curvature(e).Values(),
		[]float64{19*7 - 23*3, 23*2 - 17*13, 17*11 - 19*5}, 0)
}

// cup returns α[0…k] w[k…k+l], carried to the centre of the simplex through its front faces.
func cup(alpha *bundle.CoarseVector[float64], w *bundle.Scalar[float64]) *bundle.CoarseVector[float64] {
	e, k, n := alpha.Bundle(), alpha.Degree(), alpha.Degree()+w.Degree()
	x, out := e.Complex(), must(bundle.NewCoarseVector(e, n, nil))
	for s := range x.Len(n) {
		value := alpha.At(x.Front(n, s, k))
		for m := k + 1; m <= n; m++ {
			next := make([]float64, e.Rank())
			linalg.MulVec(e.Rank(), next, e.Transport(m, x.Front(n, s, m), m), value)
			value = next
		}
		linalg.AddScaled(out.At(s), w.At(x.Back(n, s, w.Degree()))[0], value)
	}
	return out
}

func TestCoarseCupBreaksLeibniz(t *testing.T) {
	rng, x := random.New(1), must(simplicial.Of([]int32{0, 1, 2, 3}))
	sd := must(simplicial.Subdivide(x))
	trivial := bundle.Trivial[float64](sd.Complex(), 2)
	gauge := must(operators.NewGauge(must(bundle.NewHom(trivial, 0,
		random.Matrices[float64](rng, sd.Complex().Len(0), 2)))))
	for fine, curved := range map[*bundle.Bundle[float64]]bool{gauge.Bundle(): false,
		random.Bundle[float64](rng, sd.Complex(), 2): true} {
		e := must(coarse.NewCoarsening(sd, fine)).Bundle()
		alpha := must(bundle.NewCoarseVector(e, 1, random.Values[float64](random.New(2), 12)))
		w := must(bundle.NewScalar(x, 1, random.Values[float64](random.New(3), 6)))
		defect := coarse.D(cup(alpha, w)).Values()
		linalg.AddScaled(defect, -1, cup(coarse.D(alpha), w).Values())
		linalg.AddScaled(defect, 1, cup(alpha, operators.D[float64](w)).Values())
		if size := linalg.Norm(defect); curved && size < 1e-2 || !curved && !(size < 1e-14) {
			t.Errorf("curved: %v, and the defect is %g", curved, size)
		}

		// The defect is made of the curvatures at the edges of [0 1 2].
		want, term := make([]float64, 2), make([]float64, 2)
		for keep, factor := range map[uint]float64{0b0110: must(w.Eval(2, 3))[0], 0b0101: must(w.Eval(2, 3))[0],
			0b0011: must(w.Eval(1, 3))[0]} {
			f := coarse.Curvature(e).At(x.CubeIndex(simplicial.Cube{M: 3, Keep: keep}))
			linalg.MulVec(2, term, f, alpha.At(x.Face(3, 0, keep)))
			linalg.AddScaled(want, factor, term)
		}
		property.Near(t, "defect", defect, want, 1e-14)
	}
}

func TestCoarseningIsNotMultiplicative(t *testing.T) {
	// α lives on the edges inside a triangle, so Cα = 0, and yet C(α⌣w) ≠ 0.
	rng, sd := random.New(1), must(simplicial.Subdivide(must(simplicial.Of([]int32{0, 1, 2}))))
	e := bundle.Trivial[float64](sd.Complex(), 1)
	coarsen, alpha := must(coarse.NewCoarsening(sd, e)), must(bundle.NewVector(e, 1, nil))
	inner, _ := sd.Complex().Index(sd.Centre(2, 0), sd.Centre(1, 0))
	alpha.At(inner)[0] = 1
	product := must(operators.Cup(alpha, random.Cochain(rng, e, bundle.ScalarKind, 1))).(*bundle.Vector[float64])
	factor, whole := must(coarsen.Vector(alpha)).Values(), must(coarsen.Vector(product)).Values()
	if linalg.Norm(factor) != 0 || linalg.Norm(whole) < 1e-2 {
		t.Errorf("Cα = %v and C(α⌣w) = %v", factor, whole)
	}
}

func TestMismatchesAreErrors(t *testing.T) {
	x := must(simplicial.Of([]int32{0, 1, 2}))
	sd, e := must(simplicial.Subdivide(x)), bundle.Trivial[float64](x, 1)
	coarsen := must(coarse.NewCoarsening(sd, bundle.Trivial[float64](sd.Complex(), 1)))
	_, onBase := coarse.NewCoarsening(sd, e)
	_, vector := coarsen.Vector(must(bundle.NewVector(e, 0, nil)))
	_, hom := coarsen.Hom(operators.Curvature(e))
	_, apply := coarse.Apply(coarse.Curvature(coarsen.Bundle()),
		must(bundle.NewCoarseVector(coarse.AtOrigins(e), 0, nil)))
	for want, err := range map[string]error{"not the subdivision": onBase, "does not belong": vector,
		"that was coarsened": hom, "different bundles": apply} {
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got error %v, want one with %q", err, want)
		}
	}
}
