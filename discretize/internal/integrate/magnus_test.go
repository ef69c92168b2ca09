package integrate

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/dvb/dvb/internal/expr/lanes"
)

// Adaptive steps hide a method of low order: it only takes more of them. So the order is measured on fixed steps.
//
// P(t) = exp(tX) exp(tY) solves P′ = PA for A(t) = exp(−tY) X exp(tY) + Y, whose values do not commute.
func TestMagnusStepsHaveOrderSix(t *testing.T) {
	x := mat.NewDense(3, 3, []float64{0.3, 1, -0.4, -0.7, 0.1, 0.9, 0.5, -0.2, -0.6})
	y := mat.NewDense(3, 3, []float64{-0.2, 0.4, 1.1, 0.8, 0.5, -0.3, -0.9, 0.6, 0})
	exp := func(s float64, a *mat.Dense) *mat.Dense {
		var scaled, e mat.Dense
		scaled.Scale(s, a)
		e.Exp(&scaled)
		return &e
	}
	potential := func(time float64) (values []lane) {
		var a mat.Dense
		a.Product(exp(-time, y), x, exp(time, y))
		a.Add(&a, y)
		for _, entry := range a.RawMatrix().Data {
			values = append(values, lanes.Repeat(entry))
		}
		return values
	}
	g := newMagnus(t.Context(), &sampler{recipe: newRecipe(newAlgebra[float64](3))}, 0, nil)
	errorWith := func(steps int) float64 {
		h := 1 / float64(steps)
		copy(g.done, g.identity)
		for i := range steps {
			from := float64(i) * h
			g.step(g.whole, h, potential(from), potential(from+lobatto*h), potential(from+h-lobatto*h),
				potential(from+h))
			g.mul(g.further, g.done, g.whole)
			copy(g.done, g.further)
		}
		var gap mat.Dense
		gap.Mul(exp(1, x), exp(1, y))
		gap.Apply(func(i, j int, want float64) float64 { return g.done[3*i+j][0] - want }, &gap)
		return mat.Norm(&gap, 2)
	}
	for _, steps := range []int{4, 8} {
		order := math.Log2(errorWith(steps) / errorWith(2*steps))
		if !(math.Abs(order-6) < 0.1) {
			t.Errorf("from %d steps to %d the order is %.2f", steps, 2*steps, order)
		}
	}
}
