//go:build interop

package workflow_test

import (
	"os"
	"strings"
	"testing"

	"github.com/dvb/dvb/formats"
	"github.com/dvb/dvb/internal/testing/testenv"
	"github.com/dvb/dvb/workflow"
)

// Two bars in a row, of 0.02 and 0.08 m, are pulled by 1e8 Pa. With no Poisson effect each stretches evenly, by its own
// modulus: 1e8 × (0.02/1e11 + 0.08/2e11) = 6e-5 m in all. A mid node that the support or the weld missed would show.
func TestInteropCalculiXSolvesAScaledRaisedAndMergedMesh(t *testing.T) {
	const job = `*INCLUDE, INPUT=model.inp
*MATERIAL, NAME=steel
*ELASTIC
2e11, 0
*MATERIAL, NAME=bronze
*ELASTIC
1e11, 0
*SOLID SECTION, ELSET=bracket, MATERIAL=steel
*SOLID SECTION, ELSET=base, MATERIAL=bronze
*BOUNDARY
fixed, 1, 3
*STEP
*STATIC
*DSLOAD
loaded, P, -1e8
*NODE FILE
U
*END STEP
`
	bracket, base := testenv.Fixture(t, "solvers/bracket-mm.inp"), testenv.Fixture(t, "solvers/base.inp")
	for element, edits := range map[string]workflow.Edits{
		"C3D20R": {Order: 2, Refine: 1}, "C3D10": {Order: 2, Simplices: true},
	} {
		t.Chdir(t.TempDir())
		convert := func(from, to string, o workflow.Options) {
			testenv.Must(0, workflow.Convert(t.Context(), from, to, o))
		}
		convert(base, "base.inp", workflow.Options{Edit: edits})
		edits.Scale = "0.001"
		convert(bracket, "bracket.inp", workflow.Options{Edit: edits})
		convert("bracket.inp", "model.inp",
			workflow.Options{Edit: workflow.Edits{Merge: []string{"base.inp"}}, Read: formats.Options{Weld: 1e-9}})
		for _, name := range testenv.Must(formats.Read("model.inp")).ElementTypes {
			if name != element {
				t.Errorf("the deck has %s, want %s", name, element)
			}
		}
		testenv.Must(0, os.WriteFile("job.inp", []byte(job), 0o666))
		if log := testenv.Run(t, "ccx", "job"); strings.Contains(log, "*ERROR") || strings.Contains(log, "*WARNING") {
			t.Fatal(log)
		}
		result := testenv.Must(formats.Read("job.frd"))
		u := fieldNamed(t, result.PointFields, "DISP")
		for p := range result.NumPoints() {
			x := result.Points[3*p]
			within(t, element+": the displacement", u.At(p, 0), 1e-3*min(x, 0.02)+5e-4*max(x-0.02, 0), 1e-10)
		}
	}
}
