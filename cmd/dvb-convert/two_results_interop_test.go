//go:build interop

package main

import (
	"encoding/csv"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/stat"

	"github.com/dvb/dvb/internal/testing/testenv"
	"github.com/dvb/dvb/workflow"
)

func within(t *testing.T, what string, got, want, tolerance float64) {
	t.Helper()
	t.Logf("%s: %.6g", what, got)
	if !(math.Abs(got-want) <= tolerance) {
		t.Errorf("%s is %.10g, want %.10g", what, got, want)
	}
}

func TestInteropResultsOnUnrelatedMeshes(t *testing.T) {
	script, solvers := testenv.Must(filepath.Abs("testdata/unrelated_meshes.py")), testenv.Fixture(t, "solvers")
	t.Chdir(t.TempDir())
	testenv.Peer(t, "dolfinx", script)
	for order := 1.0; order <= 2; order++ {
		var levels []string
		for _, n := range []int{6, 11, 21, 40, 83} {
			levels = append(levels, fmt.Sprintf("p%g_%d.pvd", order, n))
		}
		for reference, paths := range map[string][]string{"next": levels[1:], "p2_83.pvd": levels[:3]} {
			o := workflow.StudyOptions{Reference: workflow.FromFile(reference)}
			if reference == "next" {
				o = workflow.StudyOptions{ReferenceNext: true}
			}
			f := testenv.Must(workflow.Study(t.Context(), paths, o)).Fields["T"]
			within(t, fmt.Sprintf("P%g against %s in L2", order, reference), *f.L2Order, order+1, 0.15)
			within(t, fmt.Sprintf("P%g against %s in H1", order, reference), *f.H1Order, order, 0.15)
		}
		exact := workflow.StudyOptions{Exact: []string{"T=sin(2*x)*exp(y)"}}
		for i, want := range testenv.Must(workflow.Study(t.Context(), levels[1:4], exact)).Fields["T"].H1 {
			got := testenv.Must(workflow.Estimate(t.Context(), levels[1+i], "T", workflow.EstimateOptions{}))
			within(t, "the estimate over the error of "+levels[1+i], got.Error/want, 1, 0.1)
		}
	}
	t.Run("CalculiX", func(t *testing.T) { expandBar(t, solvers) })
}

// A free body with a linear temperature has no stress. With T − 20 = 25x and the expansion 1e-5, a
// fibre along x grows by 2.5e-4 x²/2, which is 0.002 at the end.
func expandBar(t *testing.T, solvers string) {
	testenv.Run(t, "gmsh", "-3", "-order", "2", filepath.Join(solvers, "bar.geo"), "-o", "bar.msh")
	testenv.Run(t, "dvb-convert", "bar.msh", "bar.inp")
	testenv.Run(t, "dvb-convert", "bar.inp", "nodes.csv", "--from", "bar.pvd")
	rows := testenv.Must(csv.NewReader(testenv.Must(os.Open("nodes.csv"))).ReadAll())
	id, temperature := slices.Index(rows[0], "id"), slices.Index(rows[0], "T")
	var cards strings.Builder
	for _, row := range rows[1:] {
		fmt.Fprintf(&cards, "%s, %.18s\n", row[id], row[temperature])
	}
	testenv.Must(0, os.WriteFile("temperature.inp", []byte(cards.String()), 0o666))
	testenv.Must(0, os.WriteFile("warm.inp", testenv.Must(os.ReadFile(filepath.Join(solvers, "warm.inp"))), 0o666))
	testenv.Run(t, "ccx", "warm")
	totals := []string{"grad(DISP)[0][0]", "norm(STRESS)"}
	report := testenv.Must(workflow.Integrate(t.Context(), "warm.frd", totals, workflow.IntegrateOptions{}))
	within(t, "the stretch", report.Rows[0].Value[0], 0.002, 1e-7)
	// If it were held, the stress would be 200.
	within(t, "the greatest stress", *report.Rows[1].Max, 0, 1e-3)
}

func TestInteropAdaptiveLoopAtACorner(t *testing.T) {
	script := testenv.Fixture(t, "estimate/adapt.py")
	t.Chdir(t.TempDir())
	unknowns, errors := map[string][]float64{}, map[string][]float64{}
	for line := range strings.Lines(testenv.Peer(t, "dolfinx", script)) {
		var kind string
		var n, miss float64
		if _, err := fmt.Sscan(line, &kind, &n, &miss); err == nil {
			unknowns[kind], errors[kind] = append(unknowns[kind], math.Log(n)), append(errors[kind], math.Log(miss))
		}
	}
	for kind, want := range map[string]float64{"even": -1.0 / 3, "adapted": -0.5} {
		last := len(unknowns[kind]) - 3
		_, rate := stat.LinearRegression(unknowns[kind][last:], errors[kind][last:], nil, false)
		within(t, "the rate on "+kind+" meshes", rate, want, 0.05)
	}
}
