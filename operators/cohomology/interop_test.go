//go:build interop

package cohomology_test

import (
	"encoding/json"
	"slices"
	"testing"

	"github.com/dvb/dvb/formats"
	"github.com/dvb/dvb/internal/testing/testenv"
	"github.com/dvb/dvb/operators/cohomology"
)

// A block with two holes, two round cavities and a ring-shaped one, beside a ring.
const holesAndCavities = `SetFactory("OpenCASCADE");
Box(1) = {0, 0, 0, 8, 4, 2};
Cylinder(2) = {1, 1, -1, 0, 0, 4, 0.5};
Cylinder(3) = {1, 3, -1, 0, 0, 4, 0.5};
Sphere(4) = {3, 1, 1, 0.6};
Sphere(5) = {3, 3, 1, 0.6};
Torus(6) = {6, 2, 1, 1.1, 0.45};
BooleanDifference(7) = {Volume{1}; Delete;}{Volume{2:6}; Delete;};
Torus(8) = {11, 2, 1, 1.1, 0.45};
Mesh.MeshSizeMax = 0.4;`

func TestInteropGmshFindsTheSameDimensions(t *testing.T) {
	path := testenv.Gmsh(t, holesAndCavities, "-3")
	e := trivial(1)(triangulate(testenv.Must(formats.Read(path))))
	for _, c := range []struct {
		flags []string
		known []int
	}{
		{nil, []int{2, 4, 3, 0}},
		{[]string{"--relative"}, []int{0, 3, 4, 2}},
	} {
		var gmsh []int
		if err := json.Unmarshal([]byte(testenv.Python(t, append([]string{"testdata/betti.py", path}, c.flags...)...)),
			&gmsh); err != nil {
			t.Fatal(err)
		}
		if !slices.Equal(gmsh, c.known) {
			t.Errorf("Gmsh finds %v, but the shape has %v", gmsh, c.known)
		}
		expectSure(t, e, cohomology.Options{Relative: c.flags != nil}, gmsh...)
	}
}
