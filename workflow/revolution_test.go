package workflow_test

import (
	"math"
	"strings"
	"testing"

	"github.com/dvb/dvb/formats/mesh/edit"
	"github.com/dvb/dvb/internal/testing/shapes"
	"github.com/dvb/dvb/workflow"
)

// The unit square sweeps out a cylinder of radius 1 and length 1, about either axis and from either side.
func TestTotalsOfABodyOfRevolution(t *testing.T) {
	for _, kind := range []string{"triangle", "quad", "quad8"} {
		for axis, side := range map[string]float64{"x": 1, "y": -1} {
			m := shapes.Move(shapes.Tiled(shapes.Type(kind), 2), func(p [3]float64) [3]float64 {
				return [3]float64{side * p[0], p[1]}
			})
			m = edit.Rewind(m, func(c int) bool { return c%2 == 0 })
			m = shapes.WithField(m, "u", func(p [3]float64) []float64 { return p[:2] })
			o := workflow.Options{Axisymmetric: axis}
			expressions := []string{"1", "div(u)", "flux(u)", "dot(u, normal)", "d(flux(u))", "grad(u)[2][2]"}
			got := totalsOf(t, workflow.FromMesh(m), o, expressions...)
			for i, want := range []float64{1, 3, 3, 3, 3, 1} {
				within(t, kind+" about "+axis+": "+expressions[i], got[i], want*math.Pi, 1e-12)
			}
			within(t, "a circulation", totalsOf(t, workflow.FromMesh(m), o, "along([0, x])")[0], 1, 1e-13)
		}
	}
}

func TestOnlyAHalfSectionIsRevolved(t *testing.T) {
	o := workflow.IntegrateOptions{Options: workflow.Options{Axisymmetric: "y"}}
	for want, source := range map[string]workflow.Source{
		"both sides": workflow.FromMesh(shapes.Disc(2)),
		"in a plane": workflow.FromMesh(shapes.Cube()),
		"the plane":  workflow.FromMesh(strip(1)),
	} {
		_, err := source.Integrate(t.Context(), []string{"cup(d(x), d(y))"}, o)
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}
