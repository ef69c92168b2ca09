package workflow_test

import (
	"math"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/dvb/dvb/formats"
	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/internal/testing/testenv"
	"github.com/dvb/dvb/workflow"
)

// strip returns n squares in a row along the unit interval of x, as triangles, with the point field T = x.
func strip(n int) *mesh.Mesh {
	m := &mesh.Mesh{PointFields: []mesh.Field{{Name: "T", Components: 1}}}
	for i := range n + 1 {
		x := float64(i) / float64(n)
		m.Points = append(m.Points, x, 0, 0, x, 1, 0)
		m.PointFields[0].Values = append(m.PointFields[0].Values, x, x)
	}
	for p := int32(0); p < int32(2*n); p += 2 {
		m.AddCell(mesh.Triangle, p, p+2, p+3)
		m.AddCell(mesh.Triangle, p, p+3, p+1)
	}
	return m
}

func within(t *testing.T, what string, got, want, tol float64) {
	t.Helper()
	if !(math.Abs(got-want) <= tol) {
		t.Errorf("%s = %.15g, want %.15g", what, got, want)
	}
}

func fieldNamed(t *testing.T, fields []mesh.Field, name string) *mesh.Field {
	t.Helper()
	i := slices.IndexFunc(fields, func(f mesh.Field) bool { return f.Name == name })
	if i < 0 {
		t.Fatalf("there is no field %s", name)
	}
	return &fields[i]
}

// totalsOf returns the leading component of each row.
func totalsOf(t *testing.T, s workflow.Source, o workflow.Options, expressions ...string) (values []float64) {
	t.Helper()
	report, err := s.Integrate(t.Context(), expressions, workflow.IntegrateOptions{Options: o})
	if err != nil {
		t.Fatal(err)
	}
	for _, row := range report.Rows {
		values = append(values, row.Value[0])
	}
	return values
}

func TestEveryPathSeesTheMap(t *testing.T) {
	stretched := workflow.Options{Case: testenv.WriteFile(t, "case.toml", `map = ["2*x", "y", "z"]`)}
	source := workflow.FromMesh(strip(3))
	for _, results := range [][]string{nil, {"dT=d(T)"}} {
		for _, name := range []string{"out.vtu", "out.h5", "out.msh"} {
			o, path := stretched, filepath.Join(t.TempDir(), name)
			o.Fields, o.Results = []string{"g=grad(T)"}, results
			testenv.Must(0, source.Convert(t.Context(), path, o))
			got := totalsOf(t, workflow.FromFile(path), workflow.Options{}, "1", "g[0]")
			within(t, name+": the area", got[0], 2, 1e-14)
			within(t, name+": the integral of g", got[1], 1, 1e-14)
			if results != nil && name == "out.vtu" {
				within(t, "dT", fieldNamed(t, testenv.Must(formats.Read(path)).CellFields, "dT").At(0, 0), 0.5, 1e-14)
			}
		}
	}
	want := []float64{2, 1, 2, 0.5, 1}
	expressions := []string{"1", "grad(T)[0]", "dot([x,0,0],normal)", "flux([0,y/4,0])", "flux(x*grad(T))"}
	got := totalsOf(t, source, stretched, expressions...)
	for i := range want {
		within(t, "a total", got[i], want[i], 1e-12)
	}
}

func TestTheMapMayReadAField(t *testing.T) {
	o := workflow.Options{Case: testenv.WriteFile(t, "case.toml", `map = "[x + 2*T, y, z]"`)}
	for _, got := range totalsOf(t, workflow.FromMesh(strip(2)), o, "1", "flux([x,0,0])") {
		within(t, "the area", got, 3, 1e-14)
	}
}

func TestTotalsBendWithTheMap(t *testing.T) {
	o := workflow.Options{Case: testenv.WriteFile(t, "case.toml", `map = ["(1+y)*cos(x)", "(1+y)*sin(x)", "0"]`)}
	within(t, "a sector of a ring", totalsOf(t, workflow.FromMesh(strip(2)), o, "1")[0], 1.5, 1e-9)
}

func TestMeshesInMemoryServeEveryCommand(t *testing.T) {
	ctx, m := t.Context(), strip(8)
	source := workflow.FromMesh(m)
	if info := testenv.Must(source.Info(ctx, workflow.InfoOptions{Topology: true})); info.Cells["triangle"] != 16 {
		t.Errorf("the cells are %v", info.Cells)
	}
	if !testenv.Must(source.Check(ctx, workflow.CheckOptions{})).OK {
		t.Error("an identity fails")
	}
	betti := testenv.Must(source.Cohomology(ctx, workflow.CohomologyOptions{Options: workflow.Options{Periodic: "x"}}))
	if !slices.Equal(betti.Dimensions, []int{1, 1, 0}) {
		t.Errorf("a cylinder has the Betti numbers %v", betti.Dimensions)
	}
	modes := testenv.Must(source.Spectrum(ctx, workflow.SpectrumOptions{Count: 1}))
	within(t, "the constant mode", modes.Eigenvalues[0], 0, 1e-9)
	d := testenv.Must(source.Matrix(ctx, filepath.Join(t.TempDir(), "d.mtx"), workflow.MatrixOptions{Operator: "d0"}))
	if d.Rows != 33 || d.Columns != 18 {
		t.Errorf("d is %d×%d", d.Rows, d.Columns)
	}
	levels := workflow.Levels{source, workflow.FromMesh(strip(2))}
	study := testenv.Must(levels.Study(ctx, workflow.StudyOptions{Quantities: []string{"q=T"}}))
	within(t, "the quantity", study.Quantities["q"].Values[0], 0.5, 1e-15)

	o := workflow.Options{Fields: []string{"q=3*T"}, Groups: []string{"boundary"}, Read: formats.Options{Weld: 0.01}}
	rim := testenv.Must(testenv.Must(source.Series(ctx, o)).Step(0))
	if q := fieldNamed(t, rim.PointFields, "q"); rim.NumCells() != 18 || slices.Max(q.Values) != 3 {
		t.Errorf("the rim has %d cells and q = %v", rim.NumCells(), q.Values)
	}
	if !reflect.DeepEqual(m, strip(8)) {
		t.Error("the caller's mesh was changed")
	}
}

func TestASolverMayMoveItsPointsInPlace(t *testing.T) {
	m, rest := strip(3), strip(3).Points
	series := &mesh.Series{Times: []float64{0, 1, 2}, Step: func(i int) (*mesh.Mesh, error) {
		for k := range rest {
			m.Points[k] = rest[k] * float64(max(i, 1))
		}
		return m, nil
	}}
	// The cup product needs the complex, which is kept from step 0 for step 1, and must not be for step 2.
	areas := totalsOf(t, workflow.FromSeries(series), workflow.Options{}, "cup(d(x), d(y))")
	if !slices.EqualFunc(areas, []float64{1, 1, 4}, func(a, b float64) bool { return math.Abs(a-b) < 1e-13 }) {
		t.Errorf("the areas are %v", areas)
	}
	last := totalsOf(t, workflow.FromSeries(series), workflow.Options{Step: new(-1)}, "1")
	within(t, "the last step", last[0], 4, 1e-14)
}

func TestABadMeshInMemoryIsAnError(t *testing.T) {
	broken := strip(1)
	broken.Nodes[0] = 99
	for want, s := range map[string]workflow.Source{
		"names the point 99": workflow.FromMesh(broken),
		"the mesh is nil":    workflow.FromSeries(nil),
		"no function Step":   workflow.FromSeries(new(mesh.Series)),
	} {
		if _, err := s.Info(t.Context(), workflow.InfoOptions{}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}
