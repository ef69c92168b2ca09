package workflow_test

import (
	"fmt"
	"math"
	"strings"
	"testing"

	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/internal/testing/shapes"
	"github.com/dvb/dvb/internal/testing/testenv"
	"github.com/dvb/dvb/workflow"
)

func TestFromGivesEveryStep(t *testing.T) {
	var told []string
	o := workflow.IntegrateOptions{Options: notes(&told)}
	o.From = warming(shapes.Box(2, 3, 2), 1, 3)
	totals := func(s workflow.Source) (values []float64) {
		for _, row := range testenv.Must(s.Integrate(t.Context(), []string{"T"}, o)).Rows {
			values = append(values, *row.Time, row.Value[0])
		}
		return values
	}
	target := shapes.Tiled(mesh.Hexahedron, 2)
	near(t, "a mesh with no time", totals(workflow.FromMesh(target)), 1e-14, 1, 0.5, 3, 1.5)
	if len(told) != 1 || !strings.Contains(told[0], `at time 1 to the mesh in memory: "T" 0.5 before and 0.5 after`) {
		t.Errorf("the weights are made once, and told of once; but the notes are %q", told)
	}
	near(t, "times of its own", totals(warming(target, 0, 1.5, 3)), 1e-14, 0, 0.5, 1.5, 0.75, 3, 1.5)
}

// interpolant returns x² + xy + c on a mesh of the unit square.
func interpolant(m *mesh.Mesh, c float64) workflow.Source {
	return workflow.FromMesh(shapes.WithField(m, "T", func(x [3]float64) []float64 {
		return []float64{x[0]*x[0] + x[0]*x[1] + c}
	}))
}

// A quadratic reference holds the solution exactly, so the errors are those against the formula.
func TestReferenceGivesTheErrorsOfTheFormula(t *testing.T) {
	levels := workflow.Levels{interpolant(shapes.Plate(3, 4), 5), interpolant(shapes.Tiled(mesh.Quad, 7), 5)}
	for _, constant := range [][]string{nil, {"T"}} {
		o := workflow.StudyOptions{Exact: []string{"T=x^2 + x*y"}, UpToConstant: constant}
		want := testenv.Must(levels.Study(t.Context(), o)).Fields["T"]
		var told []string
		o.Exact, o.Options = nil, notes(&told)
		o.Reference = interpolant(shuffled(shapes.Tiled(shapes.Type("triangle6"), 2)), 0)
		got := testenv.Must(levels.Study(t.Context(), o)).Fields["T"]
		near(t, "L2", got.L2, 1e-11, want.L2...)
		near(t, "H1", got.H1, 1e-11, want.H1...)
		near(t, "max", got.Max, 1e-3, want.Max...)
		if !strings.Contains(fmt.Sprint(told), "too close to the finest level") {
			t.Errorf("a coarse reference has the notes %q", told)
		}
	}
}

// Between nested lines the difference is h²/4 at each new node, so its norm is h²/√48.
func TestReferenceNext(t *testing.T) {
	var levels workflow.Levels
	for _, n := range []int{8, 2, 4} {
		levels = append(levels, interpolant(shapes.Tiled(mesh.Line, n), 0))
	}
	r := testenv.Must(levels.Study(t.Context(), workflow.StudyOptions{ReferenceNext: true, Expect: []string{"T=2"}}))
	f := r.Fields["T"]
	near(t, "L2", f.L2, 1e-14, 0.25/math.Sqrt(48), 0.0625/math.Sqrt(48))
	near(t, "orders", []float64{*f.L2Order, *f.H1Order, *f.MaxOrder}, 1e-12, 2, 1, 2)
	testenv.Must(0, r.Unmet())
}

// The gradient of x² is recovered exactly, and on cells of width h it misses 2x by h/√3 in the mean square.
func TestEstimateOfAParabola(t *testing.T) {
	const h = 1.0 / 6
	for _, kind := range []string{"line", "quad", "hexahedron"} {
		for _, flatten := range []float64{1, 1e-6} {
			m := shapes.Move(shapes.Tiled(shapes.Type(kind), 6), func(x [3]float64) [3]float64 {
				return [3]float64{x[0], flatten * x[1], x[2]}
			})
			shapes.WithField(m, "T", func(x [3]float64) []float64 { return []float64{x[0] * x[0]} })
			relative := h / math.Sqrt(4-h*h)
			o := workflow.EstimateOptions{Weight: "4", Target: relative / 2}
			r := testenv.Must(workflow.FromMesh(shuffled(m)).Estimate(t.Context(), "T", o))
			near(t, kind, []float64{r.Relative}, 1e-9, relative)
			if flatten != 1 {
				continue
			}
			// Half the error takes half the size.
			near(t, kind, []float64{r.Error, r.Mesh.PointFields[1].Values[3]}, 1e-9, 2*h/math.Sqrt(3), h/2)
			near(t, kind, []float64{r.TargetCells}, 1, math.Pow(12, float64(m.Dimension())))
		}
	}
}
