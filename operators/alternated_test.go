package operators_test

import (
	"slices"
	"testing"

	"github.com/dvb/dvb/discretize/bundle"
	"github.com/dvb/dvb/discretize/simplicial"
	"github.com/dvb/dvb/internal/linalg"
	"github.com/dvb/dvb/internal/testing/property"
	"github.com/dvb/dvb/internal/testing/random"
	"github.com/dvb/dvb/operators"
	"gonum.org/v1/gonum/stat/combin"
)

// carried returns U_to,from · value. Without a bundle it returns value.
func carried[T bundle.Number](e *bundle.Bundle[T], to, from int32, value []T) []T {
	if e == nil {
		return value
	}
	return times(e.Rank(), must(e.Between(to, from)), value)
}

// read returns c on a permuted simplex, in the fibre of its first vertex.
func read[T bundle.Number](c bundle.Cochain[T], v []int32) []T {
	i, _ := c.Complex().Index(v...)
	return carried(c.Bundle(), v[0], c.Complex().Simplex(c.Degree(), i)[0], must(c.Eval(v...)))
}

// checkMean compares got on one simplex with the mean of formula over all its orderings.
func checkMean[T bundle.Number](c property.Case[T], got bundle.Cochain[T], formula func(v []int32) []T) {
	n := got.Degree()
	s := c.Rand.IntN(c.X.Len(n))
	simplex, orderings := c.X.Simplex(n, s), combin.Permutations(n+1, n+1)
	mean, v := make([]T, len(got.At(s))), make([]int32, n+1)
	for _, pi := range orderings {
		for i := range v {
			v[i] = simplex[pi[i]]
		}
		_, sign := c.X.Index(v...)
		linalg.AddScaled(mean, float64(sign)/float64(len(orderings)),
			carried(got.Bundle(), simplex[0], v[0], formula(v)))
	}
	property.Near(c, "mean over orderings", got.At(s), mean, 1e-13)
}

func TestAlternatedDByDefinition(t *testing.T) {
	property.Check(t, alternatedD[float64], alternatedD[complex128])
}

func alternatedD[T bundle.Number](c property.Case[T]) {
	for _, kind := range []bundle.Kind{scalar, vector} {
		a := c.Cochain(kind, c.Degree(1))
		checkMean(c, must(operators.AlternatedD(a)), func(v []int32) []T {
			sum := carried(a.Bundle(), v[0], v[1], read(a, v[1:]))
			for i := 1; i < len(v); i++ {
				linalg.AddScaled(sum, float64(1-2*(i%2)), read(a, omit(v, i)))
			}
			return sum
		})
	}
}

func TestWedgeByDefinition(t *testing.T) { property.Check(t, wedge[float64], wedge[complex128]) }

func wedge[T bundle.Number](c property.Case[T]) {
	for _, pair := range [][2]bundle.Kind{{scalar, scalar}, {vector, scalar}, {scalar, vector}} {
		k := c.Degree(0)
		a, b := c.Cochain(pair[0], k), c.Cochain(pair[1], c.Degree(k))
		checkMean(c, must(operators.Wedge(a, b)), func(v []int32) []T {
			value, w := read(a, v[:k+1]), carried(b.Bundle(), v[0], v[k], read(b, v[k:]))
			if b.Kind() == vector {
				value, w = w, value
			}
			for i := range value {
				value[i] *= w[0]
			}
			return value
		})
	}
}

func TestWedgeOfConstantForms(t *testing.T) {
	// On the triangle (0,0), (1,0), (0,1), whose area is 1/2.
	x := must(simplicial.Of([]int32{0, 1, 2}))
	dx, dy := must(bundle.NewScalar(x, 1, []float64{1, 0, -1})), must(bundle.NewScalar(x, 1, []float64{0, 1, 1}))
	property.Near(t, "dx∧dy", must(operators.Wedge[float64](dx, dy)).Values(), []float64{0.5}, 1e-15)
	property.Near(t, "dy∧dx", must(operators.Wedge[float64](dy, dx)).Values(), []float64{-0.5}, 1e-15)
	property.Near(t, "dx∧dx", must(operators.Wedge[float64](dx, dx)).Values(), []float64{0}, 1e-15)
}

// wedgeDefect returns ‖d(α∧w) − dα∧w − (−1)^k α∧dw‖.
func wedgeDefect[T bundle.Number](d func(bundle.Cochain[T]) bundle.Cochain[T], alpha, w bundle.Cochain[T]) float64 {
	right := plus(must(operators.Wedge(d(alpha), w)), alpha.Degree(), must(operators.Wedge(alpha, d(w))))
	return linalg.Distance(d(must(operators.Wedge(alpha, w))).Values(), right.Values())
}

func TestWedgeBreaksLeibnizWhereCurved(t *testing.T) {
	rng := random.New(1)
	e := random.Bundle[float64](rng, tetrahedron(), 2)
	alpha, w := random.Cochain(rng, e, vector, 1), random.Cochain(rng, e, scalar, 1)
	alternated := func(c bundle.Cochain[float64]) bundle.Cochain[float64] { return must(operators.AlternatedD(c)) }
	if defects := []float64{wedgeDefect(d, alpha, w), wedgeDefect(alternated, alpha, w)}; slices.Min(defects) < 1e-2 {
		t.Errorf("the defects with D and AlternatedD are only %g", defects)
	}
}

func TestWedgeObeysLeibnizWhereFlat(t *testing.T) {
	property.Check(t, flatWedge[float64], flatWedge[complex128])
}

func flatWedge[T bundle.Number](c property.Case[T]) {
	c = flat(c)
	k := c.Degree(1)
	alpha, w := c.Cochain(vector, k), c.Cochain(scalar, c.Degree(k+1))
	c.Equal("Alt d = d", must(operators.AlternatedD(alpha)), d(alpha))
	if defect := wedgeDefect(d, alpha, w); !(defect < 1e-13) {
		c.Fatalf("the defect is %g", defect)
	}
}

// On the ordering [0 2 3 1], the two sides of the Leibniz rule differ by F_012 α_23 w_31.
func TestPermutedLeibnizDefectIsCurvature(t *testing.T) {
	rng := random.New(1)
	e := random.Bundle[float64](rng, tetrahedron(), 3)
	alpha, w := random.Cochain(rng, e, vector, 1), random.Cochain(rng, e, scalar, 1)
	defect := make([]float64, 3)
	add := func(sign float64, value []float64, on bundle.Cochain[float64], v ...int32) {
		linalg.AddScaled(defect, sign*must(on.Eval(v...))[0], value)
	}
	at := func(v ...int32) []float64 { return must(alpha.Eval(v...)) }
	// The face [2 3 1] has its value in the fibre at its origin, 1.
	add(1, carried(e, 0, 1, carried(e, 1, 2, at(2, 3))), w, 3, 1)
	add(-1, at(0, 3), w, 3, 1)
	add(1, at(0, 2), w, 2, 1)
	add(-1, at(0, 2), w, 2, 3)
	add(-1, must(d(alpha).Eval(0, 2, 3)), w, 3, 1)
	add(1, at(0, 2), d(w), 2, 3, 1)

	want := times(3, must(operators.Curvature(e).Eval(0, 1, 2)), at(2, 3))
	linalg.Scale(want, must(w.Eval(3, 1))[0])
	property.Near(t, "defect", defect, want, 1e-14)
}
