package workflow_test

import (
	"math"
	"math/cmplx"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/dvb/dvb/formats"
	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/internal/linalg"
	"github.com/dvb/dvb/internal/testing/random"
	"github.com/dvb/dvb/internal/testing/shapes"
	"github.com/dvb/dvb/internal/testing/testenv"
	"github.com/dvb/dvb/workflow"
)

func withPointValues(m *mesh.Mesh, name string, f func(x, y float64) []float64) *mesh.Mesh {
	field := mesh.Field{Name: name, Components: len(f(0, 0))}
	for p := range slices.Chunk(m.Points, 3) {
		field.Values = append(field.Values, f(p[0], p[1])...)
	}
	m.PointFields = append(m.PointFields, field)
	return m
}

func checkBundle(t *testing.T, path string, o workflow.Options) *workflow.CheckReport {
	t.Helper()
	r, err := workflow.Check(t.Context(), path, workflow.CheckOptions{Options: o})
	if err != nil || !r.OK {
		t.Fatalf("%+v, %v", r, err)
	}
	return r
}

func gridArrays(t *testing.T, path string) map[string][]float64 {
	t.Helper()
	m, arrays := testenv.Must(formats.Read(path)), map[string][]float64{}
	for _, f := range slices.Concat(m.PointFields, m.CellFields) {
		arrays[f.Name] = f.Values
	}
	return arrays
}

// The texture points up at the centre of the unit disc, has turned down by the angle rim at its edge, and
// winds w times. It sweeps w (1 − cos rim)/2 of the sphere.
func TestSkyrmionNumberOfAPointField(t *testing.T) {
	rng := random.New(1)
	for _, c := range []struct{ w, rim, tolerance float64 }{
		{1, math.Pi, 1e-12}, {-2, math.Pi, 1e-12}, {1, math.Pi / 2, 1e-12}, {1, 1, 1e-3},
	} {
		m := shapes.MixWinding(rng, shapes.Renumber(rng, shapes.Disc(8)))
		path := savedSurface(t, withPointValues(m, "spin", func(x, y float64) []float64 {
			sin, cos := math.Sincos(c.rim * math.Hypot(x, y))
			plane := cmplx.Rect(8e5*sin, c.w*math.Atan2(y, x))
			return []float64{real(plane), imag(plane), 8e5 * cos}
		}))
		want := c.w * (1 - math.Cos(c.rim)) / 2
		o := workflow.Options{Connection: "direction:n=spin"}
		if got := *checkBundle(t, path, o).Degree; math.Abs(got-want) > c.tolerance {
			t.Errorf("%+v: the degree is %v, not %v", c, got, want)
		}

		archive := filepath.Join(t.TempDir(), "spin.h5")
		testenv.Must(0, workflow.Convert(t.Context(), path, archive, o))
		if got := *checkBundle(t, archive, workflow.Options{}).Degree; math.Abs(got-want) > c.tolerance {
			t.Errorf("%+v: the archive's degree is %v, not %v", c, got, want)
		}
	}
}

func TestDegreeOnClosedSurfaces(t *testing.T) {
	for _, c := range []struct {
		m      *mesh.Mesh
		o      workflow.Options
		degree float64
	}{
		{shapes.Icosphere(2), workflow.Options{Connection: "direction:n=[x^2 - y^2, 2*x*y, z]"}, 2},
		{shapes.Icosphere(1), workflow.Options{Connection: "direction:n=[x, -y, z]"}, -1},
		{shapes.MixWinding(random.New(2), shapes.Genus(2, 2)), workflow.Options{Connection: "gauss-map"}, -1},
		{shapes.Plate(8, 8), workflow.Options{
			Connection: "direction:n=[sin(2*pi*x), sin(2*pi*y), 1 + cos(2*pi*x) + cos(2*pi*y)]", Periodic: "x,y",
		}, -1},
	} {
		r := checkBundle(t, savedSurface(t, c.m), c.o)
		if *r.Degree != c.degree || *r.EulerNumber != int(2*c.degree) {
			t.Errorf("%s: degree %v and Euler number %d", c.o.Connection, *r.Degree, *r.EulerNumber)
		}
	}
}

// A field that is linear is interpolated exactly, so it must give the transports of its formula.
func TestMetricsAndProjectorsReadFields(t *testing.T) {
	m := withPointValues(shapes.Plate(3, 3), "T", func(x, y float64) []float64 { return []float64{1 + x - y/2} })
	m.CellFields = []mesh.Field{{Name: "k", Components: 1, Values: slices.Repeat([]float64{1}, m.NumCells())}}
	path, out := savedSurface(t, m), filepath.Join(t.TempDir(), "F.vtu")
	for _, connection := range []string{
		"metric:g=[[1 + T^2, y], [y, 2 + T]]",
		"projector:p=[[T^2 + y^2, T - i*y], [T + i*y, 1]]/(1 + T^2 + y^2)",
	} {
		var curvature [2][]float64
		for i, field := range []string{"T", "(1 + x - y/2)"} {
			o := workflow.Options{Connection: strings.ReplaceAll(connection, "T", field)}
			testenv.Must(0, workflow.Convert(t.Context(), path, out, o))
			curvature[i] = gridArrays(t, out)["F_norm"]
		}
		if linalg.Norm(curvature[1]) < 0.1 || linalg.Distance(curvature[0], curvature[1]) > 1e-7 {
			t.Errorf("%s: the field gives %v, and the formula %v", connection, curvature[0], curvature[1])
		}
		o := workflow.Options{Connection: strings.ReplaceAll(connection, "T", "k")}
		err := workflow.Convert(t.Context(), path, out, o)
		if err == nil || !strings.Contains(err.Error(), `"k", which is constant in each cell`) {
			t.Errorf("with a cell field: %v", err)
		}
	}
}

// The n-th power of the sphere's tangent bundle has the eigenvalues l(l + 1) − n², from l = n.
func TestSmoothestDirectionFieldsOfTheSphere(t *testing.T) {
	path, out := savedSurface(t, shapes.Icosphere(3)), filepath.Join(t.TempDir(), "field.vtu")
	for connection, n := range map[string]int{"levi-civita": 1, "levi-civita:symmetry=4": 4} {
		o := workflow.SpectrumOptions{Options: workflow.Options{Connection: connection}, Count: 1, Output: out}
		lowest := testenv.Must(workflow.Spectrum(t.Context(), path, o)).Eigenvalues[0]
		indices := floats.Sum(gridArrays(t, out)["mode1_index"])
		euler := *checkBundle(t, path, o.Options).EulerNumber
		if math.Abs(lowest/float64(n)-1) > 0.01 || indices != 2 || euler != 2*n {
			t.Errorf("%s: eigenvalue %v, total index %v, Euler number %d", connection, lowest, indices, euler)
		}
	}
}

func TestDirectionsDependOnNoGaugeOrGroup(t *testing.T) {
	m, dir := shapes.Torus(12, 9), t.TempDir()
	m.Groups = []mesh.Group{{Name: "most", Dimension: 2}}
	for cell := range int32(m.NumCells() - 3) {
		m.Groups[0].Cells = append(m.Groups[0].Cells, cell)
	}
	path, caseFile, out := savedSurface(t, m), filepath.Join(dir, "case.toml"), filepath.Join(dir, "s.vtu")
	testenv.Must(0, os.WriteFile(caseFile, []byte(`connection = {kind = "levi-civita", symmetry = 3}
		forms.s.value = ["x + 0.1", "y*z + 0.2"]
		forms.g.value = [["2", "sin(x)"], ["0", "-1"]]`), 0o666))
	arrays := func(o workflow.Options) map[string][]float64 {
		o.Case = caseFile
		testenv.Must(0, workflow.Convert(t.Context(), path, out, o))
		return gridArrays(t, out)
	}
	want, got := arrays(workflow.Options{}), arrays(workflow.Options{Gauge: "g", Groups: []string{"most"}})
	for _, name := range []string{"s_direction1", "s_direction3", "s_index"} {
		if len(got[name]) < 200 || linalg.Distance(got[name], want[name][:len(got[name])]) > 1e-10 {
			t.Errorf("%s differs", name)
		}
	}
}

// The graph of sin 2πx sin 2πy / 20 is periodic, so its seams must not show.
func TestCurvatureAcrossASeam(t *testing.T) {
	wave := func(shift float64) string {
		return savedSurface(t, shapes.Move(shapes.Plate(12, 12), func(p [3]float64) [3]float64 {
			return [3]float64{p[0], p[1], math.Sin(2*math.Pi*(p[0]+shift)) * math.Sin(2*math.Pi*(p[1]+shift)) / 20}
		}))
	}
	out := filepath.Join(t.TempDir(), "wave.vtu")
	for _, connection := range []string{"levi-civita", "gauss-map"} {
		var sorted [2][]float64
		for i, shift := range []float64{0, 0.25} {
			o := workflow.Options{Connection: connection, Periodic: "x,y"}
			testenv.Must(0, workflow.Convert(t.Context(), wave(shift), out, o))
			sorted[i] = slices.Sorted(slices.Values(gridArrays(t, out)["gauss_curvature"]))
		}
		if slices.Max(sorted[0]) < 3 || linalg.Distance(sorted[0], sorted[1]) > 1e-9 {
			t.Errorf("%s: the curvatures differ by %v", connection, linalg.Distance(sorted[0], sorted[1]))
		}
	}
}
