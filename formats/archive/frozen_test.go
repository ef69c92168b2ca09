package archive_test

import (
	"fmt"
	"math"
	"math/cmplx"
	"slices"
	"testing"

	"github.com/dvb/dvb/formats/archive"
	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/internal/codec/hdf5/hdf5test"
	"github.com/dvb/dvb/internal/testing/testenv"
)

// The files in fixtures/archive stand for users' old archives. They are never written again.

func same(t *testing.T, what string, got any, want string) {
	t.Helper()
	if fmt.Sprint(got) != want {
		t.Errorf("%s = %v, want %s", what, got, want)
	}
}

func near(t *testing.T, what string, got, want complex128) {
	t.Helper()
	if !(cmplx.Abs(got-want) < 1e-15) {
		t.Errorf("%s = %v, want %v", what, got, want)
	}
}

func headings(a *archive.Archive) (list []any) {
	for _, c := range a.Cochains {
		list = append(list, c.Name, c.Degree, c.Kind, c.Shape)
	}
	return list
}

// TestFrozenReal reads two tetrahedra whose edge [i, j] turns the plane by (x_i y_j − x_j y_i)/2.
func TestFrozenReal(t *testing.T) {
	a := testenv.Must(archive.Read(testenv.Fixture(t, "archive/format1-real.h5")))
	same(t, "the complex", []any{a.Vertices, a.Points, a.Simplices[3], a.Orientation, a.Node, a.Cell, a.Notes},
		"[5 [0 0 0 1 0 0 0 1 0 0 0 1 1 1 1] [0 1 2 3 1 2 3 4] [1 1] [0 1 2 3 4] [1 2] []]")
	same(t, "the cochains", headings(a), "[F 2 hom [7 2 2] d/dx 1 scalar [9] s 0 vector [5 2]]")
	same(t, "s", a.Cochains[2].Real, "[0 0 0 0 1 0 0 1 1 1]")
	same(t, "the frames", a.Frames,
		fmt.Sprint(&archive.Array{Shape: []int{5, 3, 2}, Real: slices.Repeat([]float64{1, 0, 0, 1, 0, 0}, 5)}))
	x := a.Points
	turn := func(i, j int32) complex128 { return cmplx.Rect(1, (x[3*i]*x[3*j+1]-x[3*j]*x[3*i+1])/2) }
	matrix := func(what string, m []float64, z complex128) {
		near(t, what, complex(m[0], m[2]), z)
		near(t, what, complex(m[3], -m[1]), z)
	}
	for e := range a.Transport.Shape[0] {
		v := a.Simplices[1][2*e:]
		matrix("U", a.Transport.Real[4*e:], turn(v[0], v[1]))
		same(t, "d/dx", a.Cochains[1].Real[e], fmt.Sprint(x[3*v[1]]-x[3*v[0]]))
	}
	for f := range 7 {
		v := a.Simplices[2][3*f:]
		matrix("F", a.Cochains[0].Real[4*f:], turn(v[0], v[1])*turn(v[1], v[2])-turn(v[0], v[2]))
	}

	m := a.Mesh
	hdf5test.Expect(t, m,
		"triangle[0 2 1] tetra[0 1 2 3] polyhedron[1 2 3 4]",
		"cell: pair/2 i[1 2 3 4 5 6]",
		"corner: jump/1 f[0 1 2 3 4 5 6 7 8 9 10]",
		"global: energy/1 f[0.5]",
		"groups: in/out 2d[0], pièce 3d[1 2], tip points[4]",
		"point: T/1 f[0 1 2 3 4 NaN]")
	same(t, "the mesh", []any{m.Points[15:], m.PointIDs, m.CellIDs, m.Entities, m.Groups[0].Tag,
		m.CellFields[0].Labels},
		"[[5 5 5] [10 20 30 40 50 1099511627776] [7 8 9] [4 1 2] 5 [left right]]")
	if v := hdf5test.Volume(m, 2); math.Abs(v-1.0/3) > 1e-15 {
		t.Errorf("the polyhedron has the volume %v", v)
	}
}

// TestFrozenComplex reads a circle with no points, ordered 0<1, 1<2, 2<0, whose holonomy is exp(i).
func TestFrozenComplex(t *testing.T) {
	a := testenv.Must(archive.Read(testenv.Fixture(t, "archive/format1-complex.h5")))
	same(t, "the complex", []any{a.Vertices, a.Points == nil, a.Simplices, a.Mesh == nil},
		"[3 true [[] [0 1 1 2 2 0]] true]")
	same(t, "the cochains", headings(a), "[A 1 hom [3 1 1] ds 1 vector [3 1] f 0 scalar [3] s 0 vector [3 1]]")
	same(t, "f", a.Cochains[2].Complex, "[(1+0i) (0+1i) (-2+0i)]")
	u, s := a.Transport.Complex, a.Cochains[3].Complex
	near(t, "the holonomy", u[0]*u[1]*u[2], cmplx.Exp(1i))
	for e := range 3 {
		near(t, "A", a.Cochains[0].Complex[e], u[e]-1)
		near(t, "ds", a.Cochains[1].Complex[e], u[e]*s[(e+1)%3]-s[e])
	}
}

// TestFrozenTypes reads a source mesh whose fields have types and roles.
func TestFrozenTypes(t *testing.T) {
	a := testenv.Must(archive.Read(testenv.Fixture(t, "archive/format1-types.h5")))
	colours := slices.Repeat([]int64{200, 100, 50}, 3)
	want := []mesh.Field{
		{Name: "rgb", Components: 3, Ints: colours, Type: "UInt8", Roles: []string{"Scalars"}},
		{Name: "key", Components: 1, Ints: []int64{-1, 9007199254740993, 1}, Type: "UInt64"},
	}
	same(t, "the fields", a.Mesh.PointFields, fmt.Sprint(want))
}

// TestFrozenSolver reads a solver's deck with its element types, and the connection i y dx, as release 0803698 wrote.
func TestFrozenSolver(t *testing.T) {
	a := testenv.Must(archive.Read(testenv.Fixture(t, "archive/format1-solver.h5")))
	same(t, "the cochains", headings(a), "[F 2 hom [7 1 1] dT 1 scalar [9]]")
	same(t, "the element types", a.Mesh.ElementTypes[a.Mesh.Entities[0]], "C3D4")
	same(t, "the ids", []any{a.Mesh.PointIDs, a.Mesh.CellIDs[:2]}, "[[1 2 3 4 5] [11 12]]")
	same(t, "T", a.Mesh.PointFields[0].Values, "[0 1 2 0 3]")
	for e, u := range a.Transport.Complex {
		p, q := a.Points[3*a.Simplices[1][2*e]:], a.Points[3*a.Simplices[1][2*e+1]:]
		if want := cmplx.Rect(1, (p[1]+q[1])/2*(q[0]-p[0])); !(cmplx.Abs(u-want) < 1e-9) {
			t.Errorf("the transport of edge %d is %v, want %v", e, u, want)
		}
		near(t, "dT", a.Cochains[1].Complex[e], complex(q[0]-p[0]+2*(q[1]-p[1]), 0))
	}
}
