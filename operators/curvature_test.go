package operators_test

import (
	"context"
	"errors"
	"math/cmplx"
	"slices"
	"testing"

	"github.com/dvb/dvb/discretize/bundle"
	"github.com/dvb/dvb/discretize/simplicial"
	"github.com/dvb/dvb/internal/linalg"
	"github.com/dvb/dvb/internal/linalg/linalgtest"
	"github.com/dvb/dvb/internal/testing/property"
	"github.com/dvb/dvb/internal/testing/random"
	"github.com/dvb/dvb/operators"
)

func TestHolonomy(t *testing.T) { property.Check(t, holonomy[float64], holonomy[complex128]) }

func holonomy[T bundle.Number](c property.Case[T]) {
	r, f := c.E.Rank(), operators.Curvature(c.E)
	for s := range c.X.Len(2) {
		v := c.X.Simplex(2, s)
		h := must(operators.Holonomy(c.E, v...))
		property.Near(c, "closed explicitly", must(operators.Holonomy(c.E, v[0], v[1], v[2], v[0])), h, 0)
		linalg.AddIdentity(r, h, -1)
		property.Near(c, "F = (holonomy − I) U_02", times(r, h, must(c.E.Between(v[0], v[2]))), f.At(s), 1e-14)
	}
	// A walk that retraces its steps encloses nothing.
	walk := []int32{0}
	for len(walk) < 5 {
		if next := c.Rand.Int32N(int32(c.X.Len(0))); failure(c.E.Between(walk[len(walk)-1], next)) == nil {
			walk = append(walk, next)
		}
	}
	back := slices.Clone(walk)
	slices.Reverse(back)
	property.Near(c, "there and back", must(operators.Holonomy(c.E, append(walk, back...)...)), must(c.E.Between(0, 0)),
		1e-13)
}

// No smooth real line bundle on a disc has holonomy −1 around it, but a discrete one can.
func TestLineBundleWithNoSmoothOrigin(t *testing.T) {
	x := must(simplicial.Of([]int32{0, 1, 2}))
	e := must(bundle.New(x, 1, []float64{-1, 1, 1}))
	property.Near(t, "holonomy", must(operators.Holonomy(e, 0, 1, 2)), []float64{-1}, 0)
	property.Near(t, "F", operators.Curvature(e).Values(), []float64{-2}, 0)

	gauged := must(operators.NewGauge(must(bundle.NewHom(e, 0, []float64{-1, 2, 0.5})))).Bundle()
	property.Near(t, "holonomy in another gauge", must(operators.Holonomy(gauged, 0, 1, 2)), []float64{-1}, 0)

	var branch *operators.BranchError
	if _, err := operators.LogCurvature(t.Context(), e); !errors.As(err, &branch) ||
		branch.Triangle != [3]int32{0, 1, 2} {
		t.Errorf("got %v, want a BranchError for triangle [0 1 2]", err)
	}
}

func TestLogCurvature(t *testing.T) {
	x := must(simplicial.Of([]int32{0, 1, 2}))
	line := must(bundle.New(x, 1, []complex128{cmplx.Exp(2i), cmplx.Exp(1.5i), cmplx.Exp(2.5i)}))
	property.Near(t, "abelian", must(operators.LogCurvature(t.Context(), line)).Values(),
		[]complex128{3i * cmplx.Exp(1.5i)}, 1e-15)

	// With U_01 = exp(X) U_02 U_21, the holonomy is exp(X).
	rng := random.New(1)
	for r := 1; r <= 5; r++ {
		e := random.Bundle[complex128](rng, x, r)
		generator := random.Values[complex128](rng, r*r)
		turn := make([]complex128, r*r)
		linalg.Scale(generator, 2/linalg.Norm(generator))
		linalgtest.Exp(r, turn, generator)
		u01 := times(r, turn, times(r, e.Transport(1), must(e.Between(2, 1))))
		e = must(bundle.New(x, r, append(u01, e.Transports()[r*r:]...)))
		property.Near(t, "X U_02", must(operators.LogCurvature(t.Context(), e)).Values(),
			times(r, generator, e.Transport(1)), 1e-13)
	}

	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := operators.LogCurvature(ctx, line); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v after cancelling", err)
	}
}
