//go:build interop

package inp_test

import (
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/dvb/dvb/exporters/internal/inp"
	"github.com/dvb/dvb/formats"
	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/internal/testing/testenv"
)

// The bodies fill the unit square or cube, and each has the groups body, x0, y0 and skin. The square runs clockwise.
const (
	square = `Point(1) = {0, 0, 0}; Point(2) = {0, 1, 0}; Point(3) = {1, 1, 0}; Point(4) = {1, 0, 0};
Line(1) = {1, 2}; Line(2) = {2, 3}; Line(3) = {3, 4}; Line(4) = {4, 1};
Curve Loop(1) = {1:4}; Plane Surface(1) = {1}; Transfinite Curve {1:4} = 3;
`
	quads = square + "Transfinite Surface {1}; Recombine Surface {1};\n"
	plane = `Physical Surface("body") = {1}; Physical Curve("skin") = {1:4};
Physical Curve("x0") = {1}; Physical Curve("y0") = {4};`
	solid = `Physical Volume("body") = {1}; Physical Surface("skin") = Surface {:};
Physical Surface("x0") = {s[2]}; Physical Surface("y0") = {s[5]}; Physical Surface("z0") = {1};`
	layers = "s[] = Extrude {0, 0, 1} { Surface{1}; Layers{2}; Recombine; };\n" + solid
)

// solve writes m as mesh.inp, has CalculiX solve a deck that includes it, and returns the last step of the results.
func solve(t *testing.T, m *mesh.Mesh, opt inp.Options, deck string) *mesh.Mesh {
	t.Helper()
	dir := filepath.Dir(testenv.WriteFile(t, "job.inp", "*INCLUDE, INPUT=mesh.inp\n"+deck))
	testenv.Must(write(t, filepath.Join(dir, "mesh.inp"), m, opt))
	t.Chdir(dir)
	if log := testenv.Run(t, "ccx", "job"); strings.Contains(log, "*ERROR") || strings.Contains(log, "*WARNING") {
		t.Fatal(log)
	}
	s := testenv.Must(formats.Open(t.Context(), "job.frd", formats.Options{}))
	return testenv.Must(s.Step(s.Len() - 1))
}

// Under a pressure of 1 on all its sides a body shrinks evenly. The displacement is linear, so every element gives it
// exactly, but only if each node is in its place and each face has its right number.
func TestInteropCalculiXCompressesEachType(t *testing.T) {
	for _, c := range []struct{ element, geo string }{
		{"C3D4 C3D10", square + "s[] = Extrude {0, 0, 1} { Surface{1}; };\n" + solid},
		{"C3D6 C3D15", square + layers},
		{"C3D8 C3D20R", quads + layers},
		{"CPS3 CPS6", square + plane},
		{"CPS4 CPS8", quads + plane},
		{"S4 S8R", quads + plane},
	} {
		for i, element := range strings.Fields(c.element) {
			t.Run(element, func(t *testing.T) {
				m := testenv.Must(formats.Read(testenv.Gmsh(t, c.geo, "-3", "-order", fmt.Sprint(i+1))))
				section, held := "*SOLID SECTION, ELSET=body, MATERIAL=m\n", "z0, 3\n"
				if m.Dimension() == 2 {
					section, held = section+"1\n", ""
				}
				if element[0] == 'S' {
					section, held = strings.Replace(section, "SOLID", "SHELL", 1), "skin, 3\n"
				}
				// *NODE FILE asks for ASCII, and *NODE OUTPUT for binary.
				output := []string{"FILE", "OUTPUT"}[i]
				deck := "*MATERIAL, NAME=m\n*ELASTIC\n1000, 0\n" + section + "*BOUNDARY\nx0, 1\ny0, 2\n" + held +
					"*STEP\n*STATIC\n*DSLOAD\nskin, P, 1\n*NODE " + output + ", OUTPUT=2D\nU\n*END STEP\n"
				result := solve(t, m, inp.Options{ElementType: []string{element}}, deck)
				for k, u := range result.PointFields[0].Values {
					if !(math.Abs(u+1e-3*result.Points[k]) < 1e-8) {
						t.Fatalf("coordinate %d, which is %v, moves by %v", k, result.Points[k], u)
					}
				}
				checkMidNodes(t, result)
			})
		}
	}
}

// A beam is made a brick for the results, unless they are asked for on the beam itself.
func TestInteropCalculiXPullsAQuadraticBeam(t *testing.T) {
	const geo = `Point(1) = {0, 0, 0}; Point(2) = {1, 0, 0}; Line(1) = {1, 2}; Transfinite Curve {1} = 3;
Physical Curve("body") = {1}; Physical Point("root") = {1}; Physical Point("tip") = {2};`
	m := testenv.Must(formats.Read(testenv.Gmsh(t, geo, "-1", "-order", "2")))
	result := solve(t, m, inp.Options{ElementType: []string{"B32R"}}, `*MATERIAL, NAME=m
*ELASTIC
1000, 0
*BEAM SECTION, ELSET=body, MATERIAL=m, SECTION=RECT
0.1, 0.1
0, 1, 0
*BOUNDARY
root, 1, 6
*STEP
*STATIC
*BOUNDARY
tip, 1, 1, 0.001
*NODE FILE, OUTPUT=2D
U
*END STEP
`)
	// The strain is constant along each element, so its middle moves by the mean of its ends.
	u := func(k int) float64 { return result.PointFields[0].At(int(result.Cell(1)[k]), 0) }
	if !(math.Abs(u(1)-1e-3)+math.Abs(u(0)+u(1)-2*u(2)) < 1e-8) {
		t.Errorf("the nodes of the last element move by %v, %v and %v", u(0), u(1), u(2))
	}
	checkMidNodes(t, result)
}

// checkMidNodes checks that each cell, which must be an affine image of the reference cell, has every node in place.
func checkMidNodes(t *testing.T, m *mesh.Mesh) {
	t.Helper()
	for c, cell := range m.Types {
		reference := slices.Collect(slices.Chunk(cell.ReferenceNodes(), 3))
		at := func(k, axis int) float64 { return m.Points[3*int(m.Cell(c)[k])+axis] }
		for k, place := range reference {
			for axis := range 3 {
				want := at(0, axis)
				for d, unit := range [][]float64{{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}[:cell.Dimension()] {
					end := slices.IndexFunc(reference, func(p []float64) bool { return slices.Equal(p, unit) })
					want += place[d] * (at(end, axis) - at(0, axis))
				}
				if math.Abs(at(k, axis)-want) > 1e-5 { // ASCII results have six digits.
					t.Fatalf("node %d of the %v numbered %d is out of place", k, cell, m.CellIDs[c])
				}
			}
		}
	}
}

// Gmsh writes the types that CalculiX lacks as well, and lists facets as elements, which become surfaces here.
func TestInteropInputFilesOfGmsh(t *testing.T) {
	for _, c := range []struct{ geo, incomplete string }{{quads + layers, "0"}, {square + layers, "1"}} {
		msh := testenv.Gmsh(t, c.geo+"\nMesh.SecondOrderIncomplete = "+c.incomplete+";", "-3", "-order", "2")
		theirs := strings.TrimSuffix(msh, "msh") + "inp"
		testenv.Run(t, "gmsh", msh, "-save", "-v", "2", "-o", theirs)
		m, want := testenv.Must(formats.Read(theirs)), testenv.Must(formats.Read(msh))
		if !slices.Equal(m.Types, want.Types) || !slices.Equal(m.Nodes, want.Nodes) {
			t.Errorf("the cells are %v, and in the .msh %v", m.Types, want.Types)
		}
		ours := filepath.Join(t.TempDir(), "ours.inp")
		testenv.Must(write(t, ours, m, inp.Options{}))
		if got := string(testenv.Must(os.ReadFile(ours))); strings.Count(got, "*ELEMENT") != 1 {
			t.Errorf("facets are written as elements:\n%s", got)
		}
	}
}
