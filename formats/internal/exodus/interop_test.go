//go:build interop

package exodus

import (
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/dvb/dvb/formats/internal/source"
	"github.com/dvb/dvb/internal/testing/testenv"
)

func TestInteropEveryFormOfNetCDF(t *testing.T) {
	for kind, form := range map[string]string{
		"nc3": "classic", "nc6": "64-bit offset", "nc5": "64-bit data", "nc4": "NetCDF-4", "nc7": "NetCDF-4",
	} {
		path := filepath.Join(t.TempDir(), "plate.e")
		testenv.Run(t, "nccopy", "-k", kind, testenv.Fixture(t, "solvers/plate.e"), path)
		checkPlate(t, path, form)
	}
	packed := filepath.Join(t.TempDir(), "packed.e")
	testenv.Run(t, "nccopy", "-d", "5", "-s", testenv.Fixture(t, "solvers/plate.e"), packed)
	checkPlate(t, packed, "NetCDF-4")
}

// meshio writes its own node order, which is VTK's, and a vector as one variable.
func TestInteropFilesOfMeshio(t *testing.T) {
	const geo = `Point(1) = {0, 0, 0}; Extrude {1, 0, 0} { Point{1}; Layers{2}; }
Extrude {0, 1, 0} { Curve{1}; Layers{1}; Recombine; } Extrude {0, 0, 1} { Surface{5}; Layers{1}; Recombine; }
Physical Volume(1) = {1};`
	const script = `import meshio, sys
m = meshio.read(sys.argv[1], "gmsh")
meshio.Mesh(m.points, m.cells, point_data={"p": m.points}).write(sys.argv[2])`
	msh, path := testenv.Gmsh(t, geo, "-3", "-order", "2"), filepath.Join(t.TempDir(), "meshio.e")
	testenv.Python(t, "-c", script, msh, path)
	m := testenv.Must(testenv.Must(Open(t.Context(), testenv.Must(source.Open(t.Context(), path)))).Step(0))
	if !slices.Equal(m.PointFields[0].Values, m.Points) || !strings.Contains(m.Notes[0], "not in the order of Exodus") {
		t.Errorf("the field is %v, and the notes %q", m.PointFields, m.Notes)
	}
	if placed := placesOf(m.Points, m.Types[0].Linear(), m.Types[0], m.Cell(1)); len(placed) != 27 ||
		!slices.IsSorted(placed) {
		t.Errorf("the nodes lie at the places %v", placed)
	}
}
