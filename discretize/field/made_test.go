package field_test

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/dvb/dvb/discretize/field"
	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/formats/mesh/adjacency"
	"github.com/dvb/dvb/formats/mesh/edit"
	"github.com/dvb/dvb/internal/linalg"
	"github.com/dvb/dvb/internal/testing/random"
	"github.com/dvb/dvb/internal/testing/shapes"
	"github.com/dvb/dvb/internal/testing/testenv"
)

var commonTypes = strings.Fields("line line3 triangle triangle6 triangle10 quad quad8 quad9 " +
	"tetra tetra10 hexahedron hexahedron20 wedge wedge15 pyramid pyramid13")

// derived returns the values of a formula, at the points or on the cells.
func derived(t *testing.T, m *mesh.Mesh, text string) []float64 {
	t.Helper()
	with, err := field.On(m).Derive(t.Context(), "new", text)
	if err != nil {
		t.Fatal(err)
	}
	for _, f := range slices.Concat(with.PointFields, with.CellFields) {
		if f.Name == "new" {
			return f.Values
		}
	}
	return nil
}

func largest(values []float64) (size float64) {
	for _, x := range values {
		size = max(size, math.Abs(x))
	}
	return size
}

func below(t *testing.T, what string, got, bound float64) {
	t.Helper()
	if !(got <= bound) {
		t.Errorf("%s is %.3g, above %.3g", what, got, bound)
	}
}

// uneven returns n cells along each axis, graded and bent, whose last axis is scaled by height.
func uneven(kind string, n int, height float64) *mesh.Mesh {
	t := shapes.Type(kind)
	return shapes.Move(shapes.Tiled(t, n), func(p [3]float64) (q [3]float64) {
		for d := range t.Dimension() {
			q[d] = p[d] + 0.3*p[d]*p[d] + 0.1*p[d]*p[(d+1)%t.Dimension()]
		}
		q[t.Dimension()-1] *= height
		return q
	})
}

// thin returns the coordinates, with that of the thin axis scaled back.
func thin(kind string, height float64) (x, y, z string) {
	names := []string{"x", "y", "z"}
	last := shapes.Type(kind).Dimension() - 1
	names[last] = fmt.Sprintf("(%s/%g)", names[last], height)
	return names[0], names[1], names[2]
}

func TestRecoveryIsExactForPolynomialsOfTheCellsOrder(t *testing.T) {
	for _, kind := range commonTypes {
		for n, height := range map[int]float64{1: 1, 2: 1e-6} {
			m := uneven(kind, n, height)
			m.CellFields = []mesh.Field{{Name: "one", Components: 1, Values: slices.Repeat([]float64{1}, m.NumCells())}}
			x, y, z := thin(kind, height)
			f := fmt.Sprintf("(1 + %s - 2*%s + %s)^%d", x, y, z, shapes.Type(kind).Order())
			below(t, kind+": the error", largest(derived(t, m, "point(one*"+f+") - "+f)), 1e-11)
		}
	}
}

func TestLinearCellFieldsHaveTheirPointsAndSlopes(t *testing.T) {
	for _, kind := range commonTypes {
		for _, height := range []float64{1, 1e-6} {
			m := uneven(kind, 2, height)
			x, y, z := thin(kind, height)
			f := strings.Join([]string{"3*" + x, "2*" + y, z}[:m.Dimension()], " - ")
			below(t, kind+": the error at the points", largest(derived(t, m, "point(cell("+f+")) - ("+f+")")), 1e-10)
			slopes := derived(t, m, "grad(cell("+f+") - ("+f+"))")
			below(t, kind+": the error of the gradient", height*largest(slopes), 1e-10)
		}
	}
}

// sorted returns the values in increasing order, which no numbering changes.
func sorted(values []float64) []float64 { return slices.Sorted(slices.Values(values)) }

func TestMadeFieldsDoNotDependOnNumberingOrWinding(t *testing.T) {
	rng := random.New(7)
	for _, kind := range []string{"triangle", "triangle6", "quad8", "tetra", "tetra10", "hexahedron", "wedge"} {
		const height = 1e-6
		x, y, z := thin(kind, height)
		m := uneven(kind, 2, height)
		other := edit.Rewind(shapes.Renumber(rng, m), func(c int) bool { return c%3 == 0 })
		f := fmt.Sprintf("sin(%s + 2*%s)*exp(%s)", x, y, z)
		m = testenv.Must(field.On(m).Derive(t.Context(), "T", f))
		other = testenv.Must(field.On(other).Derive(t.Context(), "T", f))
		for _, text := range []string{"point(grad(T)[0])", "point(cell(T))", "grad(cell(T))[0]"} {
			a, b := sorted(derived(t, m, text)), sorted(derived(t, other, text))
			for i := range a {
				a[i] -= b[i]
			}
			below(t, kind+": the change of "+text, largest(a), 1e-8*largest(b))
		}
	}
}

// The errors of triangles cancel only in pairs, which the boundary breaks. That leaves half an order in the mean.
func TestTheRecoveredGradientGainsAnOrder(t *testing.T) {
	for kind, want := range map[string]float64{"triangle": 1.5, "quad": 1.9, "quad9": 2.9} {
		var errors []float64
		for _, n := range []int{12, 24} {
			m := testenv.Must(field.On(uneven(kind, n, 1)).Derive(t.Context(), "T", "sin(x)*exp(y)"))
			atPoints := derived(t, m, "point(grad(T)) - grad(sin(x)*exp(y))")
			errors = append(errors, linalg.Norm(atPoints)/math.Sqrt(float64(len(atPoints))))
		}
		if order := math.Log2(errors[0] / errors[1]); order < want {
			t.Errorf("%s: the error falls at order %.2f", kind, order)
		}
	}
}

// halves returns 4×4 squares with the groups left and right.
func halves() *mesh.Mesh {
	m := shapes.Tiled(mesh.Quad, 4)
	m.Groups = []mesh.Group{{Name: "left", Dimension: 2}, {Name: "right half", Dimension: 2}}
	for c := range m.Types {
		side := 0
		if !slices.ContainsFunc(m.Cell(c), func(p int32) bool { return m.Points[3*p] < 0.49 }) {
			side = 1
		}
		m.Groups[side].Cells = append(m.Groups[side].Cells, int32(c))
	}
	return m
}

func TestMaterialsAreRecoveredApart(t *testing.T) {
	e := field.On(halves())
	e.Scope.Define["f"] = `cell(inside(left) ? x + y : 10 - y)`
	total := func(text string) float64 { return testenv.Must(e.Integral(t.Context(), text, nil)).Value[0] }
	const exact = ` - (inside("right half") ? 10 - y : x + y))^2`
	below(t, "the error apart", total("(point(f, left)"+exact), 1e-26)
	if blurred := total("(point(f)" + exact); blurred < 1 {
		t.Errorf("across the materials, the error is only %g", blurred)
	}
	check(t, "the area of the left", []float64{total("inside(left)"), total("(!inside(left))*x")}, 0.5, 0.375)
	check(t, "the flux of the left", testenv.Must(e.Flux(t.Context(), "inside(left)*[1, y]", nil)).Value, -0.5)
	check(t, "a slope within the left", []float64{total("grad(inside(left)*x)[0]")}, 0.5)
	if _, err := e.Integral(t.Context(), "inside(lefl)", nil); err == nil || !strings.Contains(err.Error(), "left") {
		t.Errorf("a mistyped group gives %v", err)
	}
}

func TestCellAndPointChooseBetweenNamesakes(t *testing.T) {
	m := shapes.WithField(shapes.Tiled(mesh.Quad, 3), "U", func([3]float64) []float64 { return []float64{7} })
	m.CellFields = []mesh.Field{{Name: "U", Components: 1, Values: derived(t, m, "cell(2*x)")}}
	for text, want := range map[string]float64{
		"U": 7, "point(U)": 7, "cell(U)": 1, "cell(3*U)": 3, "grad(cell(U))[0]": 2, "point(cell(U))": 1,
	} {
		check(t, text, testenv.Must(field.On(m).Integral(t.Context(), text, nil)).Value, want)
	}
}

// One layer of hexahedra, as a plane case of finite volumes is, has a lid that moves over fluid at rest.
func TestAWallsOwnValueGivesTheNormalSlope(t *testing.T) {
	m, _ := adjacency.WithGroups(shapes.Move(shapes.Tiled(mesh.Hexahedron, 1), func(p [3]float64) [3]float64 {
		return [3]float64{p[0], p[1] / 4, p[2]}
	}), adjacency.BoundaryGroup)
	lid, speeds := []int32{}, make([]float64, m.NumCells())
	for c := range m.Types {
		if !slices.ContainsFunc(m.Cell(c), func(p int32) bool { return m.Points[3*p+1] == 0 }) {
			lid, speeds[c] = append(lid, int32(c)), 1
		}
	}
	m.CellFields = []mesh.Field{{Name: "U", Components: 1, Values: speeds}}
	shear := testenv.Must(field.On(m).Flux(t.Context(), "grad(U)", adjacency.New(m, 2, lid)))
	check(t, "the shear on the lid", shear.Value, 8)
}
