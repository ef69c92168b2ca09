//go:build interop

package formats_test

import (
	"encoding/json"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/dvb/dvb/formats"
	"github.com/dvb/dvb/formats/internal/readtest"
	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/formats/mesh/element"
	"github.com/dvb/dvb/internal/codec/submesh"
	"github.com/dvb/dvb/internal/linalg/vec"
	"github.com/dvb/dvb/internal/testing/testenv"
)

// weightedSums gives what testdata/vtk_results.py gives, but for the scale that follows each sum.
func weightedSums(m *mesh.Mesh) map[string][]float64 {
	sums := map[string][]float64{"cell ": {0}}
	for _, c := range submesh.ByDimension(m)[m.Dimension()] {
		nodes, weight := m.Cell(int(c)), 0.0
		for _, p := range nodes {
			weight += vec.Dot(vec.Point(m.Points[3*p:]), vec.Point{1, 2, 3}) / float64(len(nodes))
		}
		add := func(place string, fields []mesh.Field, rows ...int32) {
			for _, f := range fields {
				if sums[place+f.Name] == nil {
					sums[place+f.Name] = make([]float64, f.Components)
				}
				for _, row := range rows {
					for j := range f.Components {
						sums[place+f.Name][j] += weight * f.At(int(row), j) / float64(len(rows))
					}
				}
			}
		}
		sums["cell "][0] += weight
		add("cell ", m.CellFields, c)
		add("point ", m.PointFields, nodes...)
	}
	// VTK has a complex scalar as one array, and calls the parts of a vector otherwise.
	for name, re := range sums {
		if stem, found := strings.CutSuffix(name, "_re"); found {
			sums[stem], sums[stem+"_r"], sums[stem+"_i"] = slices.Concat(re, sums[stem+"_im"]), re, sums[stem+"_im"]
		}
	}
	return sums
}

// compareWithVTK holds every field that VTK reads from some files to single precision, at every step.
func compareWithVTK(t *testing.T, paths ...string) {
	var theirs map[string][]map[string][]float64
	output := testenv.Peer(t, "vtk", append([]string{"testdata/vtk_results.py"}, paths...)...)
	testenv.Must(0, json.Unmarshal([]byte(output[strings.LastIndex(output, "{\"/"):]), &theirs))
	for _, path := range paths {
		s := testenv.Must(formats.Open(t.Context(), path, formats.Options{}))
		if s.Len() != len(theirs[path]) {
			t.Errorf("%s has %d steps, and %d in VTK", path, s.Len(), len(theirs[path]))
			continue
		}
		for i, step := range theirs[path] {
			ours := weightedSums(testenv.Must(s.Step(i)))
			for name, want := range step {
				// VTK calls a field what its header does, and so lets the file Uuniform replace U.
				if ours[name+"uniform"] != nil {
					name += "uniform"
				}
				if name == "cell sigmauniform" { // VTK leaves a uniform tensor in OpenFOAM's order, unlike all others.
					want = []float64{want[0], want[3], want[5], want[1], want[4], want[2], want[6]}
				}
				n := len(want) - 1
				readtest.Near(t, path+": "+name, ours[name], want[:n], 1e-6*want[n])
			}
			t.Logf("%s, step %d: %d fields", filepath.Base(path), i, len(step)-1)
		}
	}
}

func TestInteropResultFilesHaveVTKsFields(t *testing.T) {
	var paths []string
	for _, file := range resultFiles(t) {
		if !strings.HasSuffix(file.name, ".bp") {
			paths = append(paths, file.path)
		}
	}
	compareWithVTK(t, paths...)
}

// sizes returns the summed size of each group.
func sizes(m *mesh.Mesh) map[string]float64 {
	sizes := map[string]float64{}
	for _, g := range m.Groups {
		for _, c := range g.Cells {
			sizes[g.Name] += vec.Norm(element.Size(m, int(c)))
		}
	}
	return sizes
}

// OpenFOAM exports a mesh with hexahedra, wedges and polyhedra.
func TestInteropExportsOfOpenFOAM(t *testing.T) {
	dir := t.TempDir()
	testenv.Must(0, os.CopyFS(dir, os.DirFS(testenv.Fixture(t, "solvers/duct"))))
	for _, command := range []string{
		"foamToEnsight -name binary", "foamToEnsight -ascii -name ascii", "foamMeshToFluent", "foamToVTK",
	} {
		testenv.Run(t, "env", slices.Concat([]string{"WM_PROJECT_DIR=/usr/share/openfoam"}, strings.Fields(command),
			[]string{"-case", dir})...)
	}
	original, paths := testenv.Must(formats.Read(dir)), []string{dir}
	for _, pattern := range []string{"binary/*.case", "ascii/*.case", "fluentInterface/*.msh", "VTK/*.series"} {
		path := testenv.Must(filepath.Glob(filepath.Join(dir, pattern)))[0]
		s := testenv.Must(formats.Open(t.Context(), path, formats.Options{}))
		m := testenv.Must(s.Step(s.Len() - 1))
		cells, volume := topCells(m)
		got := []float64{float64(cells), volume, sizes(m)["roof"], sizes(m)["outlet"], float64(m.NumPoints())}
		want := []float64{74, 3.75, math.Hypot(3, 0.5), 1.5, float64(original.NumPoints())}
		readtest.Near(t, pattern, got, want, 1e-4) // The text has six digits.
		if !strings.HasSuffix(path, ".msh") {
			readtest.Near(t, pattern, s.Times, []float64{0, 0.2}, 0)
		}
		if strings.HasSuffix(path, ".case") {
			paths = append(paths, path)
		}
	}
	compareWithVTK(t, paths...)
}

func TestInteropFluentFromMeshio(t *testing.T) {
	for _, isBinary := range []string{"False", "True"} {
		path := filepath.Join(t.TempDir(), "a.msh")
		testenv.Python(t, "-c", `import meshio, sys
points = [[0., 0, 0], [2, 0, 0], [0, 3, 0], [0, 0, 1], [0, 0, -2]]
meshio.Mesh(points, {"tetra": [[0, 1, 2, 3], [0, 2, 1, 4]]}).write(sys.argv[1], "ansys", binary=`+isBinary+")", path)
		if cells, volume := topCells(testenv.Must(formats.Read(path))); cells != 2 || math.Abs(volume-3) > 1e-14 {
			t.Errorf("got %d cells with the volume %v", cells, volume)
		}
	}
}

// The flux density is constant in each triangle, so the energy is the sum of area·|b|²/2.
func TestInteropGetDPsEnergy(t *testing.T) {
	dir := t.TempDir()
	problem := filepath.Join(dir, "wire.pro")
	testenv.Must(0, os.WriteFile(problem, testenv.Must(os.ReadFile("testdata/wire.pro")), 0o666))
	square := testenv.Gmsh(t, `SetFactory("OpenCASCADE"); Rectangle(1) = {0, 0, 0, 2, 1};
		Physical Surface(1) = 1; Physical Curve(2) = {1:4};`, "-2", "-clmax", "0.2", "-format", "msh22")
	for _, form := range [][]string{nil, {"-bin"}} {
		solve := []string{problem, "-msh", square, "-solve", "Static", "-pos", "Fields"}
		testenv.Run(t, "getdp", append(solve, form...)...)
		words := strings.Fields(string(testenv.Must(os.ReadFile(filepath.Join(dir, "energy.txt")))))
		want := testenv.Must(strconv.ParseFloat(words[len(words)-1], 64))
		for _, name := range []string{"parsed.pos", "listed.pos"} {
			m := testenv.Must(formats.Read(filepath.Join(dir, name)))
			b, energy := readtest.Field(t, m, "b"), 0.0
			for c := range m.Types {
				tuple := vec.Point(b.Values[3*m.Offsets[c]:])
				energy += vec.Norm(element.Size(m, c)) * vec.Dot(tuple, tuple) / 2
			}
			t.Log(name, form, energy, want)
			if math.Abs(energy-want) > 1e-13*want || m.NumPoints() != testenv.Must(formats.Read(square)).NumPoints() {
				t.Errorf("%s %v has %d points and the energy %v, want %v", name, form, m.NumPoints(), energy, want)
			}
		}
	}
}
