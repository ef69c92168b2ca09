//go:build interop

package workflow_test

import (
	"encoding/json"
	"math"
	"path/filepath"
	"strings"
	"testing"

	"github.com/dvb/dvb/internal/testing/testenv"
	"github.com/dvb/dvb/workflow"
)

func TestInteropProbesEqualDOLFINxEval(t *testing.T) {
	dir := t.TempDir()
	lines := strings.Split(strings.TrimSpace(testenv.Peer(t, "dolfinx", "testdata/dolfinx_eval.py", dir)), "\n")
	var cases []struct {
		File   string
		Points [][3]float64
		Values []float64
	}
	if err := json.Unmarshal([]byte(lines[len(lines)-1]), &cases); err != nil || len(cases) == 0 {
		t.Fatal(lines, err)
	}
	for _, c := range cases {
		o := workflow.ProbeOptions{Points: c.Points}
		worst := 0.0
		report := testenv.Must(workflow.Probe(t.Context(), filepath.Join(dir, c.File), []string{"u"}, o))
		for i, row := range report.Rows {
			if row.Value == nil {
				t.Fatalf("%s: %v has no value", c.File, row.Point)
			}
			worst = max(worst, math.Abs(row.Value[0]-c.Values[i]))
		}
		if t.Log(c.File, worst); !(worst < 1e-10) {
			t.Errorf("%s: a probe is %g from what DOLFINx evaluates", c.File, worst)
		}
	}
}
