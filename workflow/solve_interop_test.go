//go:build interop

package workflow_test

import (
	"encoding/json"
	"fmt"
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/dvb/dvb/formats"
	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/internal/linalg/vec"
	"github.com/dvb/dvb/internal/testing/testenv"
	"github.com/dvb/dvb/workflow"
)

// With linear data and no potential, the two solve one linear system. Otherwise they differ by quadrature and
// lumping, which is of the order of the error of either.
func TestInteropSolutionsEqualThoseOfDOLFINx(t *testing.T) {
	var gaps []float64
	for _, size := range []float64{0.25, 0.125} {
		geo := fmt.Sprintf(`SetFactory("OpenCASCADE"); Box(1) = {0, 0, 0, 1, 1, 1}; MeshSize{:} = %g;`, size)
		path := testenv.Gmsh(t, geo, "-3", "-format", "msh2")
		var theirs []struct {
			Values []float64
			Energy float64
		}
		testenv.Must(0, json.Unmarshal([]byte(testenv.Peer(t, "dolfinx", "testdata/solve_dolfinx.py", path)), &theirs))
		m := withPoints(testenv.Must(formats.Read(path)), "left", func(p vec.Point) bool { return p[0] < 1e-9 })
		for i, o := range []workflow.SolveOptions{{Source: "1 + x - 2*z"},
			{Source: "sin(3*x)*exp(y)", Potential: "3"}} {
			o.Stiffness = "[[2 + x, 0.5, 0], [0.5, 1, 0.2], [0, 0.2, 1 + y]]"
			o.Fixed, o.Value, o.Load = []string{"left"}, "y*z", "y - z"
			r, out := solutionOf(t, m, o)
			ours := out.PointFields[slices.IndexFunc(out.PointFields,
				func(f mesh.Field) bool { return f.Name == "solution" })]
			gap := floats.Distance(ours.Values, theirs[i].Values, 2) / floats.Norm(ours.Values, 2)
			energyGap := math.Abs(r.Energy/theirs[i].Energy - 1)
			t.Logf("size %g, problem %d: the solutions differ by %.2g, and the energies by %.2g", size, i, gap,
				energyGap)
			if i == 1 {
				gaps = append(gaps, gap)
			} else if gap > 1e-11 || energyGap > 1e-11 {
				t.Error("the two do not solve the same system")
			}
		}
	}
	if gaps[0] > 0.02 || gaps[1] > gaps[0]/2.8 {
		t.Errorf("the solutions differ by %.2g, which is not of second order", gaps)
	}
}
