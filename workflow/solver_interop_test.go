//go:build interop

package workflow_test

import (
	"encoding/json"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"testing"

	"github.com/dvb/dvb/internal/testing/testenv"
	"github.com/dvb/dvb/workflow"
)

func TestInteropTotalsAndNormsAreThoseOfDOLFINx(t *testing.T) {
	var cases map[string][]struct {
		Path                 string
		Flux, Energy, L2, H1 float64
	}
	testenv.Must(0, json.Unmarshal([]byte(testenv.Python(t, "testdata/solve.py", t.TempDir())), &cases))
	if len(cases) != 8 {
		t.Fatalf("there are %d cases", len(cases))
	}
	for name, solved := range cases {
		flux, exact := "q=grad(u)", "u=sin(2*x)*exp(y) + z^3"
		if strings.HasPrefix(name, "elastic") {
			flux, exact = "q=grad(u) + transpose(grad(u)) + 1.5*div(u)*I", "u=[sin(2*x)*exp(y), cos(x + y)]"
		}
		order, side := float64(name[len(name)-1]-'0'), "side=1"
		if order > 1 {
			side = "boundary"
		}
		o := workflow.Options{Set: []string{flux}}
		paths := []string{solved[0].Path, solved[1].Path}
		f := study(t, paths, workflow.StudyOptions{Exact: []string{exact}}).Fields["u"]
		near(t, name+" orders", []float64{*f.L2Order, *f.H1Order}, 0.1, order+1, order)
		for i, want := range solved {
			near(t, name+" norms", []float64{f.L2[i] / want.L2, f.H1[i] / want.H1}, 1e-9, 1, 1)
			o.Groups = nil
			near(t, name+" energy", integrate(t, want.Path, o, "inner(q, grad(u))")[0].Value, 1e-9, want.Energy)
			o.Groups = []string{side}
			near(t, name+" flux", integrate(t, want.Path, o, "flux(q)")[0].Value[:1], 1e-9, want.Flux)
		}
	}
}

// Gmsh winds the base of an extruded solid inward.
func TestInteropClosedSkinCarriesNoForce(t *testing.T) {
	geo := string(testenv.Must(os.ReadFile(testenv.Fixture(t, "faults/extruded.geo"))))
	path, o := testenv.Gmsh(t, geo, "-3"), workflow.Options{Groups: []string{"skin"}}
	near(t, "by geometry", integrate(t, path, o, "flux(I)")[0].Value, 1e-14, 0, 0, 0)
	o.Orient = "source"
	near(t, "as wound", integrate(t, path, o, "flux(I)")[0].Value, 1e-14, 0, 0, 2)
}

func TestInteropParaViewGivesTheSameTotals(t *testing.T) {
	path := testenv.Fixture(t, "faults/sol_b1.xdmf")
	for expression, groups := range map[string][]string{"d(flux(q))": nil, "flux(q)": {"facets=1", "facets=2"}} {
		o := workflow.Options{Groups: groups, Results: []string{"r=" + expression}}
		out := filepath.Join(t.TempDir(), "out.vtu")
		testenv.Must(0, workflow.Convert(t.Context(), path, out, o))
		text := testenv.Python(t, "testdata/paraview_totals.py", out, "r")
		want := 0.0
		for _, row := range integrate(t, path, o, "r") {
			want += row.Value[0]
		}
		near(t, expression, []float64{testenv.Must(strconv.ParseFloat(strings.TrimSpace(text), 64))}, 1e-12, want)
	}
}
