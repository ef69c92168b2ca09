//go:build interop

package msh

import (
	"encoding/json"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/dvb/dvb/internal/testing/testenv"
)

func TestInteropEveryTypeHasGmshsNodes(t *testing.T) {
	var nodes map[int64][]float64
	if err := json.Unmarshal([]byte(testenv.Python(t, "testdata/nodes.py")), &nodes); err != nil {
		t.Fatal(err)
	}
	for number := range int64(len(types)) {
		cell, known := Type(number)
		want, exists := nodes[number]
		if known != exists {
			t.Errorf("type %d is known here: %t, and to Gmsh: %t", number, known, exists)
		} else if known && (Number(cell) != int(number) || !floats.EqualApprox(cell.ReferenceNodes(), want, 1e-10)) {
			t.Errorf("type %d, %v, has the nodes\n%.3f\nwant\n%.3f", number, cell, cell.ReferenceNodes(), want)
		}
	}
}
