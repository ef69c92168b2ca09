//go:build interop

package workflow_test

import (
	"encoding/json"
	"math"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"testing"

	"github.com/dvb/dvb/exporters"
	"github.com/dvb/dvb/formats"
	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/formats/mesh/adjacency"
	"github.com/dvb/dvb/formats/mesh/edit"
	"github.com/dvb/dvb/formats/mesh/element"
	"github.com/dvb/dvb/internal/linalg/vec"
	"github.com/dvb/dvb/internal/testing/random"
	"github.com/dvb/dvb/internal/testing/shapes"
	"github.com/dvb/dvb/internal/testing/testenv"
	"github.com/dvb/dvb/workflow"
)

// graded writes a mesh with its measures, in the order of wedges that current VTK has, and reads it back.
func graded(t *testing.T, m *mesh.Mesh, path string) *mesh.Mesh {
	t.Helper()
	o := workflow.QualityOptions{Output: path}
	o.Write.NewWedges = true
	qualityOf(t, m, o)
	return testenv.Must(formats.Read(path))
}

func nearEach(t *testing.T, what string, got, want []float64, tolerance float64) {
	t.Helper()
	if len(got) != len(want) || len(got) == 0 {
		t.Fatalf("%s: got %d values, want %d", what, len(got), len(want))
	}
	for c := range got {
		if !(math.Abs(got[c]-want[c]) <= tolerance*max(1, math.Abs(want[c]))) {
			t.Errorf("%s of cell %d is %.12g, want %.12g", what, c, got[c], want[c])
			return
		}
	}
}

func TestInteropMeasuresAreVerdicts(t *testing.T) {
	dir, ours := t.TempDir(), map[string]*mesh.Mesh{}
	for kind := mesh.Triangle; kind <= mesh.Pyramid; kind++ {
		m := jiggled(random.New(1), shapes.Tiled(kind, 4), 0.04)
		m = shapes.Move(m, func(p point) point { return point{8 * p[0], 5*p[1] + p[0], 3 * p[2]} })
		m = edit.Rewind(m, func(c int) bool { return element.Signs(m)[c] < 0 })
		ours[kind.String()] = graded(t, m, filepath.Join(dir, kind.String()+".vtu"))
	}
	var theirs map[string]map[string][]float64
	testenv.Must(0, json.Unmarshal([]byte(testenv.Peer(t, "vtk", "testdata/verdict.py", dir)), &theirs))
	for shape, m := range ours {
		if len(theirs[shape]) < 2 {
			t.Errorf("VTK gave no measures of a %s", shape)
		}
		for name, want := range theirs[shape] {
			got := cellValues(m, name)
			// Verdict shows the angles of a hexahedron only by how far they are from right ones.
			for c := 0; name == "equiangle_skew" && c < len(want); c++ {
				got = append(got, max(90-cellValues(m, "min_angle")[c], cellValues(m, "max_angle")[c]-90)/90)
			}
			// Of a tetrahedron it takes two angles' supplements, so the script tries all pairs of opposite edges.
			for c := 0; name == "acute_angle" && c < len(want); c++ {
				got = append(got, min(cellValues(m, "min_angle")[c], 180-cellValues(m, "max_angle")[c]))
			}
			nearEach(t, shape+" "+name, got, want, 1e-10)
		}
	}
}

// foamValues reads the values on the cells from a scalar field of OpenFOAM.
func foamValues(path string) (values []float64) {
	_, text, _ := strings.Cut(string(testenv.Must(os.ReadFile(path))), "internalField")
	for _, word := range strings.Fields(text[strings.Index(text, "(")+1 : strings.Index(text, ")")]) {
		values = append(values, testenv.Must(strconv.ParseFloat(word, 64)))
	}
	return values
}

func TestInteropMeasuresAreCheckMeshs(t *testing.T) {
	dir := t.TempDir()
	var blocks []*mesh.Mesh
	for kind := mesh.Tetra; kind <= mesh.Pyramid; kind++ {
		b := block{kind: kind, n: 3, shift: point{2 * float64(kind)}}.mesh()
		blocks = append(blocks, edit.Rewind(b, func(c int) bool { return element.Signs(b)[c] < 0 }))
	}
	m := jiggled(random.New(2), shapes.Union(blocks...), 0.05)
	m = shapes.Move(m, func(p point) point { return point{p[0] + p[1]*p[1], p[1], p[2] / 7} })
	msh := filepath.Join(dir, "mesh.msh")
	testenv.Must(exporters.Write(t.Context(), msh, m, exporters.Options{MshVersion: "2.2"}))
	testenv.Must(0, os.Mkdir(filepath.Join(dir, "system"), 0o777))
	for name, text := range map[string]string{
		"controlDict": "deltaT 1; writeInterval 1; writePrecision 17;",
		"fvSchemes":   "gradSchemes {} divSchemes {} laplacianSchemes {}", "fvSolution": "",
	} {
		header := "FoamFile { version 2.0; format ascii; class dictionary; object " + name + "; }\n"
		testenv.Must(0, os.WriteFile(filepath.Join(dir, "system", name), []byte(header+text+"\n"), 0o666))
	}
	const home = "WM_PROJECT_DIR=/usr/share/openfoam"
	testenv.Run(t, "env", home, "gmshToFoam", "-case", dir, msh)
	testenv.Run(t, "env", home, "checkMesh", "-case", dir, "-writeFields", "(nonOrthoAngle skewness)")
	ours := graded(t, m, filepath.Join(dir, "graded.vtu"))
	for name, file := range map[string]string{"non_orthogonality": "nonOrthoAngle", "skewness": "skewness"} {
		nearEach(t, name, cellValues(ours, name), foamValues(filepath.Join(dir, "constant", file)), 1e-8)
	}
}

// leastAtNodes returns the least Jacobian at a node of a cell.
func leastAtNodes(m *mesh.Mesh, cell int) float64 {
	basis, least := element.Of(m.Types[cell]), math.Inf(1)
	for _, xi := range basis.Nodes {
		var tangents [3]point
		for a, jet := range basis.Eval(nil, xi, 1) {
			for i := range basis.Dim {
				tangents[i] = vec.AddScaled(tangents[i], jet.First[i], point(m.Points[3*m.Cell(cell)[a]:]))
			}
		}
		least = min(least, vec.Wedge(basis.Dim, &tangents)[[4]int{2: 2}[basis.Dim]])
	}
	return least
}

func TestInteropValidityIsGmshs(t *testing.T) {
	// Gmsh 4.8 finds a ratio of 0 or less in every curved pyramid, however good, so those are left to other tests.
	names := []string{
		"triangle6", "triangle10", "quad8", "quad9", "tetra10", "tetra20", "hexahedron", "hexahedron20", "hexahedron27",
		"wedge", "wedge18", "pyramid",
	}
	rng, invalid, hidden := random.New(3), 0, 0
	for _, name := range names {
		kind, cells := shapes.Type(name), []*mesh.Mesh{}
		reference := &mesh.Mesh{Points: kind.ReferenceNodes()}
		reference.AddCell(kind, make([]int32, kind.NumNodes())...)
		for a := range reference.Nodes {
			reference.Nodes[a] = int32(a)
		}
		// The telling cells are those that their nodes do not give away.
		for trial := 0; len(cells) < 150; trial++ {
			cell := jiggled(rng, reference, (0.3+0.5*rng.Float64())/float64(kind.Order()*kind.Order()))
			if leastAtNodes(cell, 0) > 0 || trial%50 == 0 {
				cells = append(cells, cell)
			}
		}
		m := shapes.Union(cells...)
		var theirs []float64
		testenv.Must(0, json.Unmarshal([]byte(testenv.Python(t, "testdata/jacobians.py", save(t, m))), &theirs))
		inspector := element.NewInspector(m)
		for c, flaw := range adjacency.Top(m).Validity().Flaws {
			want, ratio := theirs[c], inspector.JacobianRatio(c)
			if (flaw == adjacency.Sound) != (want > 0) || want > 0 && math.Abs(ratio-want) > 2e-3 {
				t.Errorf("%s %d: %v, with the ratio %.4f; Gmsh has %.4f", name, c, flaw, ratio, want)
			}
			if want <= 0 {
				invalid++
			}
			if want <= 0 && leastAtNodes(m, c) > 0 {
				hidden++
			}
		}
	}
	if t.Logf("%d cells are invalid, and %d of them are positive at every node", invalid, hidden); hidden < 10 {
		t.Error("too few are, to tell bounds from samples")
	}
}
