package medcell_test

import (
	"fmt"
	"testing"

	"github.com/dvb/dvb/internal/codec/medcell"
)

// TestNamesAreThoseOfMED pins the table that the reader and the writer share, where a round trip sees no fault.
func TestNamesAreThoseOfMED(t *testing.T) {
	want := map[string]string{
		"PO1": "vertex", "SE2": "line", "SE3": "line3", "SE4": "line4",
		"TR3": "triangle", "TR6": "triangle6", "TR7": "triangle7", "QU4": "quad", "QU8": "quad8", "QU9": "quad9",
		"TE4": "tetra", "T10": "tetra10", "PY5": "pyramid", "P13": "pyramid13",
		"PE6": "wedge", "P15": "wedge15", "P18": "wedge18",
		"HE8": "hexahedron", "H20": "hexahedron20", "H27": "hexahedron27",
		"POG": "polygon 400", "PO2": "polygon 420", "O12": "polyhedron 312", "POE": "polyhedron 500",
	}
	for _, kind := range medcell.Types {
		got := kind.Cell.String()
		// The number of a geometry with fixed nodes is 100 for each dimension, and 1 for each node.
		if int(kind.Geometry) != 100*kind.Cell.Dimension()+kind.Cell.NumNodes() {
			got = fmt.Sprint(got, " ", kind.Geometry)
		}
		if got != want[kind.Name] {
			t.Errorf("%s is %s, want %s", kind.Name, got, want[kind.Name])
		}
		delete(want, kind.Name)
	}
	if len(want) > 0 {
		t.Errorf("the table lacks %v", want)
	}
}
