package main

import (
	"bytes"
	"encoding/json"
	"path/filepath"
	"slices"
	"testing"

	"github.com/dvb/dvb/exporters"
	"github.com/dvb/dvb/formats/archive"
	"github.com/dvb/dvb/internal/testing/testenv"
	"github.com/dvb/dvb/workflow"
)

// The circle 0<1, 1<2, 2<0 has no points and no total order.
func TestCohomologyOfAnAbstractArchive(t *testing.T) {
	for name, transport := range map[string]*archive.Array{
		"shear": {Shape: []int{3, 2, 2}, Real: []float64{1, 0, 0, 1, 1, 0, 0, 1, 1, 1, 0, 1}},
		"none":  nil,
	} {
		path := filepath.Join(t.TempDir(), "circle.h5")
		circle := &archive.Archive{Vertices: 3, Simplices: [][]int32{nil, {0, 1, 1, 2, 2, 0}}, Transport: transport}
		testenv.Must(exporters.WriteArchive(t.Context(), path, circle))
		var stdout bytes.Buffer
		root := newRoot()
		root.SetOut(&stdout)
		root.SetArgs([]string{"cohomology", path, "--duality", "--json"})
		if err := root.ExecuteContext(t.Context()); err != nil {
			t.Fatalf("%s: %v", name, err)
		}
		var r workflow.CohomologyReport
		err := json.Unmarshal(stdout.Bytes(), &r)
		if err != nil || !slices.Equal(r.Dimensions, []int{1, 1}) || !slices.Equal(r.PairingRanks, r.Dimensions) {
			t.Errorf("%s: %s", name, &stdout)
		}
	}
}
