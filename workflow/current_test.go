package workflow_test

import (
	"math"
	"testing"

	"github.com/dvb/dvb/internal/testing/shapes"
	"github.com/dvb/dvb/internal/testing/testenv"
	"github.com/dvb/dvb/workflow"
)

// A_j = iaσ_j has the action 24a⁴, and the Yang–Mills current J_k = −Σ_j [A_j, F_jk] = 8a²A_k.
func TestTheYangMillsActionAndCurrentConverge(t *testing.T) {
	var actions, currents []float64
	for _, n := range []int{3, 6} {
		var o workflow.IntegrateOptions
		o.Connection = "potential:dx=[[0,i*a],[i*a,0]],dy=[[0,a],[-a,0]],dz=[[i*a,0],[0,-i*a]]"
		o.Set, o.Results, o.Periodic = []string{"a=0.5"}, []string{"J=delta(logF)"}, "x,y,z"
		// Component 2 is entry 00 of the dz part.
		r := testenv.Must(workflow.FromMesh(shapes.Box(n, n, n)).Integrate(t.Context(), []string{"F_norm^2", "J_im[2]"},
			o))
		actions, currents = append(actions, math.Abs(r.Rows[0].Value[0]/1.5-1)),
			append(currents, math.Abs(r.Rows[1].Value[0]-1))
	}
	t.Log(actions, currents)
	if actions[1] > actions[0]/3 || actions[1] > 0.02 || currents[1] > currents[0]/1.8 || currents[1] > 0.05 {
		t.Errorf("the action is off by %.2g, and the current by %.2g", actions, currents)
	}
}

func TestTheRicciTensorOfAProductHasItsFactors(t *testing.T) {
	var o workflow.IntegrateOptions
	o.Connection = "metric:g=[[1,0,0],[0,1,0],[0,0,cos(x)^2]]"
	r := testenv.Must(workflow.FromMesh(shapes.Box(2, 2, 2)).Integrate(t.Context(),
		[]string{"ricci[0][0] + abs(ricci[1][1]) + abs(ricci[0][2])", "scalar_curvature"}, o))
	if math.Abs(r.Rows[0].Value[0]-1)+math.Abs(r.Rows[1].Value[0]-2) > 1e-12 {
		t.Errorf("a sphere times a line has %v", r.Rows)
	}
}
