package workflow_test

import (
	"fmt"
	"math"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/dvb/dvb/formats"
	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/formats/mesh/element"
	"github.com/dvb/dvb/internal/expr/symbolic"
	"github.com/dvb/dvb/internal/sample"
	"github.com/dvb/dvb/internal/testing/random"
	"github.com/dvb/dvb/internal/testing/shapes"
	"github.com/dvb/dvb/internal/testing/testenv"
	"github.com/dvb/dvb/workflow"
)

var someTypes = strings.Fields(`line line3 triangle triangle6 triangle10 quad quad8 quad9 tetra tetra10
	hexahedron hexahedron20 hexahedron27 wedge wedge15 wedge18 pyramid pyramid13 pyramid14`)

// The numbers are those that DOLFINx assembled from its own solution.
func TestFluxesOfASolversResult(t *testing.T) {
	var o workflow.Options
	for tag := 1; tag <= 6; tag++ {
		o.Groups = append(o.Groups, fmt.Sprint("facets=", tag))
	}
	want := []float64{0.47758087, -1.17297054, 1.7064605, -1.03940059, 0.12450003, -1.87445448}
	path := testenv.Fixture(t, "faults/sol_b1.xdmf")
	// The cup with 1 takes the same total by way of the complex.
	o.Case = testenv.WriteFile(t, "case.toml", "[forms.one]\nvalue = 1")
	for i, row := range integrate(t, path, o, "flux(q)", "dot(q, normal)", "cup(one, flux(q))") {
		near(t, row.Name+" on "+row.Group, row.Value, 1e-8, want[i%6])
	}
}

func converted(t *testing.T, path string, o workflow.Options) *mesh.Mesh {
	t.Helper()
	out := filepath.Join(t.TempDir(), "out.vtu")
	if err := workflow.Convert(t.Context(), path, out, o); err != nil {
		t.Fatal(err)
	}
	return testenv.Must(formats.Read(out))
}

func values(t *testing.T, m *mesh.Mesh, name string) []float64 {
	t.Helper()
	field, _ := sample.Find(m, symbolic.Variable{Field: name})
	if field == nil {
		t.Fatalf("there is no field %s", name)
	}
	return field.Values
}

func everywhere(t *testing.T, m *mesh.Mesh, name string, tolerance float64, want ...float64) {
	t.Helper()
	for row := range slices.Chunk(values(t, m, name), len(want)) {
		near(t, name, row, tolerance, want...)
		if t.Failed() {
			t.FailNow()
		}
	}
}

func TestDensitiesDoNotFollowTheWinding(t *testing.T) {
	o := workflow.Options{Results: []string{"div=d(flux([x, y]))", "curl=d(along([y, 0]))"}}
	for _, name := range []string{"unit_square.xdmf", "mixed-winding.obj"} {
		m := converted(t, testenv.Fixture(t, "faults/"+name), o)
		everywhere(t, m, "div", 1e-13, 2)
		everywhere(t, m, "curl", 1e-13, -1)
		for c := range m.NumCells() {
			if element.Size(m, c)[2] <= 0 {
				t.Fatalf("%s: cell %d of the grid runs clockwise", name, c)
			}
		}
	}
	o.Orient = "source"
	old := values(t, converted(t, testenv.Fixture(t, "faults/mixed-winding.obj"), o), "curl")
	near(t, "the source's winding", old, 1e-13, 1, -1, 1, -1, 1, -1, 1, -1)
}

// On any mesh of the unit cube, a linear field has closed forms for all of these.
func TestLinearFieldsOnDistortedCells(t *testing.T) {
	for i, name := range someTypes {
		t.Run(name, func(t *testing.T) {
			kind := typeNamed(name)
			dim := kind.Dimension()
			b := block{kind: kind, n: 2, bend: wobble(dim), rng: random.New(uint64(i))}
			b.fields = map[string]func(point) []float64{
				"T": func(x point) []float64 { return []float64{1 + x[0] + 2*x[1] + 3*x[2]} },
				"u": func(x point) []float64 { return []float64{x[0] + x[1], 2 * x[1], 3*x[2] - x[0]} },
			}
			path, sum := save(t, b.mesh()), []float64{1: 1, 3, 6}[dim]
			gradient := slices.Concat([]float64{1, 2, 3}[:dim], make([]float64, 3-dim))
			for expression, want := range map[string][]float64{
				"T": {1 + sum/2}, "grad(T)": gradient, "T*normal": gradient, "div(u)": {sum}, "flux(u)": {sum},
				"d(flux(u))": {sum}, "flux(T*I)": gradient, "flux(grad(T))": {0}, "div(grad(T))": {0},
			} {
				near(t, expression, integrate(t, path, workflow.Options{}, expression)[0].Value, 1e-9, want...)
			}
			row := integrate(t, path, workflow.Options{}, "T")[0]
			near(t, "size and range", []float64{row.Size, *row.Min, *row.Max}, 1e-9, 1, 1, 1+sum)

			m := converted(t, path, workflow.Options{Fields: []string{"g=grad(T)"}})
			everywhere(t, m, "g", 1e-12, gradient...)
			if !slices.Equal(m.Types, b.mesh().Types) && kind.Linear() != mesh.Pyramid {
				t.Errorf("the cells became %v", m.Types[0])
			}
			if kind.Order() == 1 {
				o := workflow.Options{Results: []string{"div=d(flux(u))"}}
				everywhere(t, converted(t, path, o), "div", 1e-8, sum)
			}
		})
	}
}

func TestQuadraticFieldsOnQuadraticCells(t *testing.T) {
	for _, name := range []string{"triangle6", "quad8", "tetra10", "hexahedron20", "wedge15", "pyramid13"} {
		b := block{kind: typeNamed(name), n: 1, rng: random.New(1)}
		b.fields = map[string]func(point) []float64{"T": func(x point) []float64 { return []float64{x[0] * x[0]} }}
		path := save(t, b.mesh())
		o := workflow.Options{Fields: []string{"miss=grad(T) - [2*x, 0, 0]", "square=dot(miss, miss)"}}
		everywhere(t, converted(t, path, o), "square", 1e-26, 0)
		o = workflow.Options{Results: []string{"laplacian=d(flux(grad(T)))"}}
		everywhere(t, converted(t, path, o), "laplacian", 1e-7, 2)
		for _, row := range integrate(t, path, workflow.Options{}, "flux(grad(T))", "div(grad(T))", "6*T") {
			near(t, name+" "+row.Name, row.Value, 1e-11, 2)
		}
	}
}

func TestCubicFieldsOnLobattoNodes(t *testing.T) {
	for _, name := range []string{"line4", "triangle10", "triangle21", "quad16", "tetra35", "hexahedron64", "wedge40"} {
		b := block{kind: typeNamed(name), spacing: element.Lobatto, n: 1, rng: random.New(1)}
		b.fields = map[string]func(point) []float64{
			"T": func(x point) []float64 { return []float64{x[0] * x[0] * x[0]} },
		}
		// A cup takes the way of the complex.
		o := workflow.Options{Case: testenv.WriteFile(t, "case.toml", "[forms.one]\nvalue = 1")}
		expressions := []string{"12*T", "21*T^2", "flux(grad(T))", "div(grad(T))", "cup(one, d(flux(grad(T))))"}
		for _, row := range integrate(t, save(t, b.mesh()), o, expressions...) {
			near(t, name+" "+row.Name, row.Value, 1e-10, 3)
		}
	}
}

func TestTotalsIgnoreNumberingWindingAndPlace(t *testing.T) {
	expressions := []string{"T", "sin(T)", "norm(grad(T))", "flux(u)", "d(flux(T*u))", "flux(grad(u))"}
	for _, name := range someTypes {
		kind := typeNamed(name)
		plain := block{kind: kind, n: 2, bend: wobble(kind.Dimension())}
		plain.fields = map[string]func(point) []float64{
			"T": func(x point) []float64 { return []float64{math.Exp(x[0]) + x[1]*x[2]} },
			"u": func(x point) []float64 { return []float64{math.Sin(x[0] + x[1]), x[1] * x[1], x[0] * x[2]} },
		}
		other := plain
		other.rng, other.shift = random.New(2), point{1e4, -2e4, 3e4}
		want := integrate(t, save(t, plain.mesh()), workflow.Options{}, expressions...)
		for i, row := range integrate(t, save(t, other.mesh()), workflow.Options{}, expressions...) {
			near(t, name+" "+row.Name, row.Value, 1e-9, want[i].Value...)
			if row.Max != nil {
				near(t, name+" range of "+row.Name, []float64{*row.Min, *row.Max}, 1e-9, *want[i].Min, *want[i].Max)
			}
		}
	}
}

// A quarter of the ring between the radii 1 and 2 has the area 3π/4, which corners alone miss by 10%.
func TestCurvedCellsKeepTheirShape(t *testing.T) {
	for _, name := range []string{"triangle10", "quad16", "hexahedron64", "wedge40"} {
		b := block{kind: typeNamed(name), n: 2, rng: random.New(3), bend: func(x point) point {
			sin, cos := math.Sincos(x[1] * math.Pi / 2)
			return point{(1 + x[0]) * cos, (1 + x[0]) * sin, x[2]}
		}}
		o := workflow.Options{Case: testenv.WriteFile(t, "case.toml", "[forms.one]\nvalue = 1")}
		rows := integrate(t, save(t, b.mesh()), o, "1", "flux([x, 0, 0])", "cup(one, d(flux([x, 0, 0])))")
		near(t, name, rows[0].Value, 1e-3, 3*math.Pi/4)
		for _, row := range rows[1:] {
			near(t, name+" "+row.Name, row.Value, 1e-8, rows[0].Value...)
		}
	}
}

func TestCornerFieldsAndPolygons(t *testing.T) {
	// An L of three unit squares as one polygon, whose centre does not see all of it from inside.
	m := &mesh.Mesh{Points: []float64{0, 0, 0, 0, 2, 0, 1, 2, 0, 1, 1, 0, 2, 1, 0, 2, 0, 0}}
	m.AddCell(mesh.Polygon, 0, 1, 2, 3, 4, 5)
	m.PointFields = []mesh.Field{{Name: "T", Components: 1, Values: []float64{0, 0, 1, 1, 2, 2}}}
	rows := integrate(t, save(t, m), workflow.Options{}, "T", "grad(T)", "flux([T, 0])", "flux(x*grad(T))")
	for i, want := range [][]float64{{2.5}, {3, 0, 0}, {3}, {3}} {
		near(t, rows[i].Name, rows[i].Value, 1e-13, want...)
	}

	// On two squares, the field is x on the left and 3x on the right.
	m = &mesh.Mesh{Points: []float64{0, 0, 0, 1, 0, 0, 2, 0, 0, 0, 1, 0, 1, 1, 0, 2, 1, 0}}
	m.AddCell(mesh.Quad, 0, 1, 4, 3)
	m.AddCell(mesh.Quad, 1, 4, 5, 2)
	m.AddCell(mesh.Line, 4, 1)
	m.CornerFields = []mesh.Field{{Name: "c", Components: 1, Values: []float64{0, 1, 1, 0, 3, 3, 6, 6, 0, 0}}}
	m.Groups = []mesh.Group{{Name: "cut", Dimension: 1, Cells: []int32{2}}}
	path := save(t, m)
	near(t, "the integral", integrate(t, path, workflow.Options{}, "c")[0].Value, 1e-13, 5)
	row := integrate(t, path, workflow.Options{Groups: []string{"cut"}}, "flux(grad(c))")[0]
	near(t, "the mean of two sides", row.Value, 1e-13, -2)
	near(t, "the mean normal", row.Normal[:], 1e-13, -1, 0, 0)
	near(t, "the ends", slices.Concat(row.From[0][:], row.To[0][:]), 0, 1, 1, 0, 1, 0, 0)
}

func TestSurfacesFollowMostOfTheirCells(t *testing.T) {
	var told []string
	cube := shapes.Cube()
	volume := integrate(t, save(t, cube), notes(&told), "flux([x, 0, 0])")[0].Value[0]
	if volume <= 0 || told != nil {
		t.Errorf("the volume is %g, with the notes %q", volume, told)
	}
	for c := range cube.NumCells() {
		slices.Reverse(cube.Cell(c))
		if c != 1 && c != cube.NumCells()-2 {
			continue
		}
		told = nil
		want, note := volume, "cells were turned"
		if c > 1 {
			want, note = -volume, "faces inward"
		}
		near(t, c, integrate(t, save(t, cube), notes(&told), "flux([x, 0, 0])")[0].Value, 1e-13, want)
		if !strings.Contains(fmt.Sprint(told), note) {
			t.Errorf("the notes %q lack %q", told, note)
		}
	}
	integrate(t, save(t, shapes.Moebius(12, 2)), notes(&told), "flux([0, 0, 1])")
	if !strings.Contains(fmt.Sprint(told), "no orientation") {
		t.Errorf("a Möbius strip has the notes %q", told)
	}
}

// On a cap, the rim's normal lies in the surface, and Stokes's theorem holds however the cells are wound.
func TestRimOfASurface(t *testing.T) {
	lift := func(x [3]float64) [3]float64 { return [3]float64{x[0], x[1], x[0]} }
	path := save(t, shapes.MixWinding(random.New(4), shapes.Move(shapes.Plate(3, 3), lift)))
	rows := integrate(t, path, workflow.Options{}, "1", "along([-y, x, 0])", "flux(curl([-y, x, 0]))")
	near(t, "Stokes", rows[1].Value, 1e-13, rows[2].Value...)
	near(t, "the circulation", []float64{math.Abs(rows[1].Value[0])}, 1e-13, math.Sqrt2*rows[0].Value[0])
	rim := integrate(t, path, workflow.Options{Groups: []string{"boundary"}}, "dot([x, y, z], normal)")
	near(t, "the divergence theorem", rim[0].Value, 1e-13, 2*rows[0].Value[0])
}

func TestJumpsAndSingularitiesAreFoundOrTold(t *testing.T) {
	var told []string
	line := save(t, block{kind: mesh.Line, n: 3}.mesh())
	rows := integrate(t, line, notes(&told), "x < 0.34 ? 1 : 0", "abs(x - 0.1)", "sin(60*x)", "log(x)")
	for i, want := range []float64{0.34, 0.41, (1 - math.Cos(60)) / 60, -1} {
		near(t, rows[i].Name, rows[i].Value, 1e-8, want)
	}
	if told != nil {
		t.Errorf("the notes are %q", told)
	}
	cube := save(t, block{kind: mesh.Hexahedron, n: 2}.mesh())
	rows = integrate(t, cube, notes(&told), "x < 0.5 ? 1 : 0", "x^2 + y^2 + z^2 < 1 ? 1 : 0")
	near(t, "a jump between cells", rows[0].Value, 1e-14, 0.5)
	near(t, "a jump within cells", rows[1].Value, 1e-9, math.Pi/6)
	if told != nil {
		t.Errorf("the notes are %q", told)
	}
	// So strong a singularity keeps its last digits in a layer that is thinner than any box.
	for _, row := range integrate(t, line, notes(&told), "1000*x^-0.75", "1000*along([x^-0.75, 0, 0])") {
		near(t, "a singularity", row.Value, 3*row.Accuracy, 4000)
		if known := row.Rounded().Value[0]; row.Accuracy > 10 || known != math.Round(known) {
			t.Errorf("%s is %v within %v, and is shown as %v", row.Name, row.Value, row.Accuracy, known)
		}
	}
	if len(told) != 2 || !strings.Contains(told[0], "good to only") {
		t.Errorf("the notes are %q", told)
	}
}

func TestTotalsOnBundlesAndMaps(t *testing.T) {
	path := save(t, shapes.Icosphere(1))
	o := workflow.Options{Connection: "monopole:charge=3"}
	row := integrate(t, path, o, "i*logF/(2*pi)")[0]
	near(t, "the Chern number", slices.Concat(row.Value, row.Imag), 1e-9, 3)

	o = workflow.Options{Connection: "sphere"}
	_, err := workflow.Integrate(t.Context(), path, []string{"F"}, workflow.IntegrateOptions{Options: o})
	if err == nil || !strings.Contains(err.Error(), "different fibres") {
		t.Errorf("the sum of F gives %v", err)
	}

	o = workflow.Options{Case: testenv.WriteFile(t, "case.toml", `map = "[x, y, z]/norm([x, y, z])"`)}
	rows := integrate(t, path, o, "3*z^2", "flux([x, y, z])")
	for _, row := range rows {
		near(t, row.Name+" on the true sphere", row.Value, 1e-7, 4*math.Pi)
	}
}

func TestCallersSlipsAreErrors(t *testing.T) {
	path := testenv.Fixture(t, "faults/unit_square.xdmf")
	for want, o := range map[string]workflow.Options{
		"unknown scheme": {Scheme: "fin"}, "unknown orientation": {Orient: "file"},
		"NAME=EXPR":         {Fields: []string{"u"}},
		"Options.Tolerance": {Tolerance: 2}, "no step 1": {Step: new(1)}, "unknown group": {Groups: []string{"left"}},
	} {
		_, err := workflow.Integrate(t.Context(), path, []string{"u"}, workflow.IntegrateOptions{Options: o})
		if err == nil || !strings.Contains(err.Error(), want) || strings.Contains(err.Error(), "--") {
			t.Errorf("got %v, want %q and no flag", err, want)
		}
	}
}
