//go:build interop

package cgns

import (
	"strings"
	"testing"

	"github.com/dvb/dvb/formats"
	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/internal/codec/sids"
	"github.com/dvb/dvb/internal/testing/testenv"
)

func TestInteropCGNSCheckPasses(t *testing.T) {
	plate := testenv.Gmsh(t, `SetFactory("OpenCASCADE"); Disk(1) = {0, 0, 0, 1};
		Physical Surface("air") = 1; Physical Curve("rim") = 1;`, "-2", "-order", "2")
	for name, m := range map[string]*mesh.Mesh{
		"house": house(), "plate": testenv.Must(formats.Read(plate)),
		"duct": testenv.Must(formats.Read(testenv.Fixture(t, "solvers/duct"))),
	} {
		path, _ := write(t, m)
		// The warnings of levels 2 and 3 are about units, and names that the standard does not know.
		report := testenv.Run(t, "cgnscheck", "-w1", path)
		if !strings.Contains(report, "checking complete") || strings.Contains(report, "ERROR") {
			t.Errorf("%s:\n%s", name, report)
		}
	}
}

// Each cell is its reference cell, so VTK must find each node at the place that it has for that node.
func TestInteropVTKFindsTheNodesInPlace(t *testing.T) {
	paths := []string{"testdata/nodes.py"}
	for number := range 57 {
		l, known := sids.Of(number)
		// VTK's map of a pyramid is not affine, and it turns the nodes in the faces of TETRA_35.
		if !known || l.Nodes != l.Type.NumNodes() || l.Type.Dimension() < 2 || l.Type.Linear() == mesh.Pyramid ||
			l.Type.String() == "tetra35" {
			continue
		}
		m := &mesh.Mesh{Points: l.Type.ReferenceNodes()}
		nodes := make([]int32, l.Nodes)
		for k := range nodes {
			nodes[k] = int32(k)
		}
		m.AddCell(l.Type, nodes...)
		path, _ := write(t, m)
		paths = append(paths, l.Type.String()+"="+path)
	}
	report := testenv.Peer(t, "vtk", paths...)
	if strings.Contains(report, "bent") || strings.Count(report, "straight") < 19 {
		t.Error(report)
	}
}
