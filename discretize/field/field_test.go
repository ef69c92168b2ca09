package field_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/dvb/dvb/discretize/field"
	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/formats/mesh/adjacency"
	"github.com/dvb/dvb/internal/testing/shapes"
	"github.com/dvb/dvb/internal/testing/testenv"
)

var solids = []string{"tetra", "tetra10", "hexahedron", "hexahedron20", "hexahedron27", "wedge", "wedge15", "pyramid"}

// bent returns the box [0, 1]² × [0, height] with its inner points moved, and the field u = (2x + y, 3z, x − z).
func bent(kind string, height float64) *mesh.Mesh {
	m := shapes.Move(shapes.Tiled(shapes.Type(kind), 2), func(p [3]float64) [3]float64 {
		bump := 4 * p[0] * (1 - p[0]) * p[1] * (1 - p[1]) * p[2] * (1 - p[2])
		return [3]float64{p[0] + bump, p[1] - bump*p[0], height * (p[2] + bump/2)}
	})
	m = shapes.Renumber(rand.New(rand.NewPCG(1, 2)), m)
	return shapes.WithField(m, "u", func(p [3]float64) []float64 {
		return []float64{2*p[0] + p[1], 3 * p[2], p[0] - p[2]}
	})
}

func check(t *testing.T, what string, got []float64, want ...float64) {
	t.Helper()
	if len(got) != len(want) || !(floats.Distance(got, want, 2) <= 1e-9*floats.Norm(want, 2)) {
		t.Errorf("%s is %v, want %v", what, got, want)
	}
}

func TestIntegralsAndFluxesOnEveryShape(t *testing.T) {
	for _, kind := range solids {
		for _, h := range []float64{1, 1e-6} {
			e := field.On(bent(kind, h))
			gradient := testenv.Must(e.Integral(t.Context(), "grad(u)", nil))
			check(t, kind+": the size", []float64{gradient.Size}, h)
			check(t, kind+": ∫ grad u", gradient.Value, 2*h, h, 0, 0, 0, 3*h, h, 0, -h)
			check(t, kind+": ∫ x y²", testenv.Must(e.Integral(t.Context(), "x*y^2", nil)).Value, h/6)
			flux := testenv.Must(e.Flux(t.Context(), "u", nil))
			check(t, kind+": the flux of u", flux.Value, h)
			check(t, kind+": the area", []float64{flux.Size}, 2+4*h)
			check(t, kind+": ∫ u·n", testenv.Must(e.Integral(t.Context(), "dot(u, normal)", nil)).Value, h)
			check(t, kind+": the flux of x·I", testenv.Must(e.Flux(t.Context(), "x*I", nil)).Value, h, 0, 0)
		}
	}
}

func TestFluxInEachDimension(t *testing.T) {
	for _, c := range []struct {
		mesh    *mesh.Mesh
		formula string
		want    float64
	}{
		{shapes.Tiled(mesh.Line, 3), "x^2 + 5", 1},
		{shapes.Tiled(mesh.Quad, 3), "[x, y]", 2},
		{shapes.MixWinding(rand.New(rand.NewPCG(1, 2)), shapes.Plate(3, 3)), "[x, y, 7]", 2},
		{shapes.Cube(), "[x, y, z]", 3},
	} {
		check(t, c.formula, testenv.Must(field.On(c.mesh).Flux(t.Context(), c.formula, nil)).Value, c.want)
	}
	strip := testenv.Must(field.On(shapes.Moebius(8, 1)).Flux(t.Context(), "[x, y, z]", nil))
	if len(strip.Notes) != 1 || !strings.Contains(strip.Notes[0], "no orientation") {
		t.Errorf("a Möbius strip has the notes %q", strip.Notes)
	}
}

func TestRegionsDefinitionsAndComplexValues(t *testing.T) {
	m := shapes.Tiled(mesh.Hexahedron, 2)
	e := field.On(m)
	e.Scope.Define["k"] = "8 + 16*i"
	corner := adjacency.New(m, 3, []int32{7})
	total := testenv.Must(e.Integral(t.Context(), "k*[x, 1]", corner))
	check(t, "the real part", total.Value, 0.75, 1)
	check(t, "the imaginary part", total.Imag, 1.5, 2)
	skin := corner.Boundary()
	check(t, "the area", []float64{testenv.Must(e.Flux(t.Context(), "[x, y, z]", skin)).Size}, 1.5)
	if skin.Signs != nil {
		t.Error("the caller's region was changed")
	}
}

func TestDerivedFields(t *testing.T) {
	square := func(p [3]float64) []float64 { return []float64{p[0] * p[0]} }
	m := shapes.WithField(shapes.Tiled(mesh.Line, 2), "T", square)
	e := field.On(m)
	points := testenv.Must(e.Derive(t.Context(), "w", "T + 2*i*x")).PointFields
	if names := []string{points[1].Name, points[2].Name}; !slices.Equal(names, []string{"w_re", "w_im"}) {
		t.Errorf("the fields are %q", names)
	}
	check(t, "w_re", points[1].Values, 0, 0.25, 1)
	check(t, "w_im", points[2].Values, 0, 1, 2)
	check(t, "the cell means", testenv.Must(e.Derive(t.Context(), "g", "x*grad(T)")).CellFields[0].Values,
		0.25*0.5, 0, 0, 0.75*1.5, 0, 0)
	gap := testenv.Must(e.Derive(t.Context(), "r", "1/T"))
	if len(gap.Notes) != 1 || !math.IsInf(gap.PointFields[1].Values[0], 1) {
		t.Errorf("1/0 gives %v, with the notes %q", gap.PointFields[1].Values, gap.Notes)
	}
	if len(m.PointFields) != 1 || m.CellFields != nil || m.Notes != nil {
		t.Error("the caller's mesh was changed")
	}
}

func TestMistakesAreErrors(t *testing.T) {
	ctx, e := t.Context(), field.On(bent("hexahedron", 1))
	failure := func(_ any, err error) error { return err }
	for want, err := range map[string]error{
		`unknown name "v"`:             failure(e.Integral(ctx, "v", nil)),
		"takes a vector or a tensor":   failure(e.Flux(ctx, "x", nil)),
		"not finite on hexahedron":     failure(e.Integral(ctx, "sqrt(x - 0.5)", nil)),
		`has a field "u" already`:      failure(e.Derive(ctx, "u", "x")),
		"the mesh has no cells":        failure(field.On(new(mesh.Mesh)).Flux(ctx, "[x, y]", nil)),
		"differentiated 3 times, and ": failure(e.Integral(ctx, "grad(div(grad(u[0])))", nil)),
	} {
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got the error %v, want %q", err, want)
		}
	}
}
