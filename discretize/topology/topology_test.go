package topology_test

import (
	"math"
	"math/cmplx"
	"slices"
	"testing"

	"github.com/dvb/dvb/discretize"
	"github.com/dvb/dvb/discretize/bundle"
	"github.com/dvb/dvb/discretize/simplicial"
	"github.com/dvb/dvb/discretize/topology"
	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/internal/testing/random"
	"github.com/dvb/dvb/internal/testing/shapes"
	"github.com/dvb/dvb/internal/testing/testenv"
)

func complexOf(m *mesh.Mesh) *simplicial.Complex {
	return testenv.Must(discretize.Triangulate(m)).Complex
}

func TestManifolds(t *testing.T) {
	rng := random.New(1)
	for _, c := range []struct {
		name                        string
		m                           *mesh.Mesh
		euler, components, boundary int
		orientable                  bool
	}{
		{"empty", &mesh.Mesh{}, 0, 0, 0, true},
		{"circle", shapes.Circle(3), 0, 1, 0, true},
		{"plate", shapes.Plate(2, 3), 1, 1, 10, true},
		{"disc", shapes.Disc(3), 1, 1, 18, true},
		{"annulus", shapes.Annulus(1, 2, 1, 3), 0, 1, 6, true},
		{"cube", shapes.Cube(), 2, 1, 0, true},
		{"sphere", shapes.Icosphere(2), 2, 1, 0, true},
		{"torus", shapes.Torus(3, 3), 0, 1, 0, true},
		{"genus 3", shapes.Genus(3, 1), -4, 1, 0, true},
		{"Möbius strip", shapes.Moebius(3, 1), 0, 1, 6, false},
		{"Klein bottle", shapes.Klein(3, 5), 0, 1, 0, false},
		{"projective plane", shapes.ProjectivePlane(0), 1, 1, 0, false},
		{"finer projective plane", shapes.ProjectivePlane(3), 1, 1, 0, false},
		{"three pieces", shapes.Union(shapes.Cube(), shapes.Klein(4, 5), shapes.Disc(1)), 3, 3, 6, false},
		{"box", shapes.Box(2, 2, 2), 1, 1, 48, true},
		{"hollow box", shapes.Voxels(3, 3, 3, func(i, j, k int) bool { return i*j*k != 1 }), 2, 1, 120, true},
		{"3-torus", shapes.ThreeTorus(3), 0, 1, 0, true},
	} {
		s := topology.Summarize(complexOf(shapes.Renumber(rng, c.m)))
		if !s.Manifold || s.Euler != c.euler || s.Components != c.components || s.BoundaryFacets != c.boundary ||
			s.Orientable != c.orientable {
			t.Errorf("%s: %+v, defect %v", c.name, s, s.Defect)
		}
	}
}

// cone joins a new last vertex to every top simplex of x.
func cone(x *simplicial.Complex) *simplicial.Complex {
	var rows [][]int32
	for row := range slices.Chunk(x.Simplices(x.Dim()), x.Dim()+1) {
		rows = append(rows, append(row, int32(x.Len(0))))
	}
	return testenv.Must(simplicial.Of(rows...))
}

func TestDefects(t *testing.T) {
	const (
		branches = "lies in more than two cells"
		stray    = "lies in no cell of the highest dimension"
		singular = "has a link that is neither a sphere nor a ball"
	)
	of := func(rows ...[]int32) *simplicial.Complex { return testenv.Must(simplicial.Of(rows...)) }
	for _, c := range []struct {
		name  string
		x     *simplicial.Complex
		at    []int32
		cause topology.Cause
	}{
		{"fork", of([]int32{0, 1}, []int32{1, 2}, []int32{1, 3}), []int32{1}, branches},
		{"book", of([]int32{0, 1, 2}, []int32{1, 2, 3}, []int32{1, 2, 4}), []int32{1, 2}, branches},
		{"whisker", of([]int32{0, 1, 2}, []int32{2, 3}), []int32{2, 3}, stray},
		{"lone vertex", of([]int32{0, 1, 3}), []int32{2}, stray},
		{"bow tie", of([]int32{0, 1, 2}, []int32{2, 3, 4}), []int32{2}, topology.Pinched},
		{"hinge", of([]int32{0, 1, 2, 3}, []int32{2, 3, 4, 5}), []int32{2}, topology.Pinched},
		{"cone on a torus", cone(complexOf(shapes.Torus(3, 3))), []int32{9}, singular},
		{"cone on a projective plane", cone(complexOf(shapes.ProjectivePlane(0))), []int32{6}, singular},
		{"cone on an annulus", cone(complexOf(shapes.Annulus(1, 2, 1, 3))), []int32{6}, singular},
		{"double cone on a torus", cone(cone(complexOf(shapes.Torus(3, 3)))), []int32{9, 10}, singular},
	} {
		d := topology.Glue(c.x).Defect()
		if d == nil || d.Cause != c.cause || !slices.Equal(c.x.Simplex(d.Dim, d.Index), c.at) {
			t.Errorf("%s: defect %+v, want %v, which %s", c.name, d, c.at, c.cause)
		}
	}
	for ball := complexOf(shapes.Cube()); ball.Dim() < 6; ball = cone(ball) {
		if d := topology.Glue(ball).Defect(); d != nil {
			t.Errorf("a %d-ball has the defect %+v", ball.Dim(), d)
		}
	}
}

func TestOrientFollowsTheMajorityOfEachPiece(t *testing.T) {
	m := shapes.Renumber(random.New(2), shapes.Union(shapes.Icosphere(1), shapes.Torus(6, 6), shapes.Disc(3)))
	tri := testenv.Must(discretize.Triangulate(m))
	source := slices.Clone(tri.Orientation)
	for s := 0; s < len(source); s += 5 {
		source[s] *= -1
	}
	if signs, ok := topology.Glue(tri.Complex).Orient(source); !ok || !slices.Equal(signs, tri.Orientation) {
		t.Errorf("coherent %v, signs %v, want %v", ok, signs, tri.Orientation)
	}
}

func TestBoundaryOfABox(t *testing.T) {
	tri := testenv.Must(discretize.Triangulate(shapes.Box(3, 3, 3)))
	for k, on := range topology.Glue(tri.Complex).Boundary() {
		for i, got := range on {
			want := false
			for side := range 6 {
				want = want || !slices.ContainsFunc(tri.Complex.Simplex(k, i), func(v int32) bool {
					return tri.Point(v)[side/2] != float64(side%2)
				})
			}
			if got != want {
				t.Errorf("%s: on the boundary is %v", tri.Describe(k, i), got)
			}
		}
	}
}

func TestFlatnessFindsTheCurvedTriangle(t *testing.T) {
	x := complexOf(shapes.Plate(70, 70))
	if f := topology.MeasureFlatness(bundle.Trivial[float64](x, 3)); f.Curvature != 0 || !f.Flat(0) {
		t.Errorf("trivial bundle: %+v", f)
	}
	free := topology.Glue(x).BoundaryFacets()
	edge := free[len(free)-1]
	transports := slices.Repeat([]complex128{1}, x.Len(1))
	transports[edge] = cmplx.Rect(1, 1e-6)
	f := topology.MeasureFlatness(testenv.Must(bundle.New(x, 1, transports)))
	if math.Abs(f.Curvature-1e-6) > 1e-15 || f.Triangle != slices.Index(x.Facets(2), edge)/3 || f.Flat(1e-9) ||
		!f.Flat(1e-6) {
		t.Errorf("one turned edge: %+v", f)
	}
}

func BenchmarkSummarize(b *testing.B) {
	x := complexOf(shapes.Box(55, 55, 55))
	for b.Loop() {
		topology.Summarize(x)
	}
}
