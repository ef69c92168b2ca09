package surface_test

import (
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/dvb/dvb/discretize"
	"github.com/dvb/dvb/discretize/bundle"
	"github.com/dvb/dvb/discretize/surface"
	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/internal/linalg"
	"github.com/dvb/dvb/internal/testing/random"
	"github.com/dvb/dvb/internal/testing/shapes"
	"github.com/dvb/dvb/internal/testing/testenv"
)

type tangentBundle struct {
	*discretize.Triangulation
	*bundle.Bundle[float64]
	curvature []float64
}

// leviCivitaOf also checks that frames are orthonormal, and that each triangle's
// holonomy is the rotation by its curvature.
func leviCivitaOf(t *testing.T, m *mesh.Mesh) tangentBundle {
	t.Helper()
	tri := testenv.Must(discretize.Triangulate(m))
	e, curvature, err := surface.LeviCivita(tri.Surface())
	if err != nil {
		t.Fatal(err)
	}
	var transposed [6]float64
	var product, holonomy [4]float64
	_, frames := e.Frames()
	for frame := range slices.Chunk(frames, 6) {
		linalg.Adjoint(3, 2, transposed[:], frame)
		linalg.MulRect(2, 3, 2, product[:], transposed[:], frame)
		if !(linalg.Distance(product[:], []float64{1, 0, 0, 1}) < 1e-12) {
			t.Fatalf("the frame %v is not orthonormal", frame)
		}
	}
	for s, k := range curvature {
		v := tri.Complex.Simplex(2, s)
		linalg.Mul(2, product[:], testenv.Must(e.Between(v[0], v[1])), testenv.Must(e.Between(v[1], v[2])))
		linalg.Mul(2, holonomy[:], product[:], testenv.Must(e.Between(v[2], v[0])))
		sin, cos := math.Sincos(k)
		left, right := []float64{cos, -sin, sin, cos}, []float64{cos, sin, -sin, cos}
		if !(min(linalg.Distance(holonomy[:], left), linalg.Distance(holonomy[:], right)) < 1e-12) {
			t.Fatalf("%s has curvature %v but holonomy %v", tri.Describe(2, s), k, holonomy)
		}
	}
	return tangentBundle{tri, e, curvature}
}

func (b tangentBundle) total() (sum float64) {
	for _, k := range b.curvature {
		sum += k
	}
	return sum
}

// mismatch returns the largest difference, over the edges, between transport and
// the projection of one tangent plane on the other.
func (b tangentBundle) mismatch() (worst float64) {
	_, frames := b.Frames()
	var transposed [6]float64
	var projection [4]float64
	for edge := range b.Triangulation.Complex.Len(1) {
		v := b.Triangulation.Complex.Simplex(1, edge)
		linalg.Adjoint(3, 2, transposed[:], frames[6*v[0]:])
		linalg.MulRect(2, 3, 2, projection[:], transposed[:], frames[6*v[1]:])
		worst = max(worst, linalg.Distance(projection[:], b.Transport(edge)))
	}
	return worst
}

func TestGaussBonnet(t *testing.T) {
	rng := random.New(1)
	for name, c := range map[string]struct {
		m     *mesh.Mesh
		euler float64
	}{
		"cube": {shapes.Cube(), 2}, "sphere": {shapes.Icosphere(3), 2}, "torus": {shapes.Torus(9, 7), 0},
		"genus 3": {shapes.Genus(3, 2), -4}, "Klein bottle": {shapes.Klein(12, 9), 0},
		"projective plane": {shapes.ProjectivePlane(2), 1},
		"two pieces":       {shapes.Union(shapes.Cube(), shapes.ProjectivePlane(0)), 3},
	} {
		for variant, m := range map[string]*mesh.Mesh{
			"as it is":  c.m,
			"scrambled": shapes.MixWinding(rng, shapes.Renumber(rng, c.m)),
			"huge":      stretched(c.m, 1e200, 1e200, 1e200),
			"slivers":   stretched(c.m, 1, 1e-13, 1e-9),
			"on a line": shapes.Move(c.m, func(p [3]float64) [3]float64 { return [3]float64{p[0], p[0], p[0]} }),
			"snapped": shapes.Move(c.m, func(p [3]float64) [3]float64 {
				return [3]float64{math.Round(p[0]), math.Round(p[1]), math.Round(p[2])}
			}),
			"one point": shapes.Move(c.m, func([3]float64) [3]float64 { return [3]float64{} }),
		} {
			t.Run(name+", "+variant, func(t *testing.T) {
				if got := leviCivitaOf(t, m).total(); !(math.Abs(got-2*math.Pi*c.euler) < 1e-10) {
					t.Errorf("total curvature %v, want 2π·%v", got, c.euler)
				}
			})
		}
	}
}

func TestCubeTrianglesEachHaveAThirdOfPi(t *testing.T) {
	for _, k := range leviCivitaOf(t, shapes.Cube()).curvature {
		if math.Abs(k-math.Pi/3) > 1e-14 {
			t.Errorf("curvature %v", k)
		}
	}
}

func TestFlatSurfacesStayFlat(t *testing.T) {
	rng := random.New(2)
	tilt := func(p [3]float64) [3]float64 {
		x, y := p[0]+0.01*rng.Float64(), p[1]+0.01*rng.Float64()
		return [3]float64{0.6 * x, 0.8*y - 0.48*x, 0.6*y + 0.64*x}
	}
	for _, m := range []*mesh.Mesh{
		shapes.Plate(1, 1), shapes.Plate(9, 7), shapes.Disc(5), shapes.Annulus(1, 2, 3, 11),
	} {
		b := leviCivitaOf(t, shapes.MixWinding(rng, shapes.Renumber(rng, shapes.Move(m, tilt))))
		if slices.Min(b.curvature) != 0 || slices.Max(b.curvature) != 0 {
			t.Errorf("curvature from %v to %v", slices.Min(b.curvature), slices.Max(b.curvature))
		}
		if b.mismatch() > 1e-13 {
			t.Errorf("a parallel section changes by %v in space", b.mismatch())
		}
	}
	b := leviCivitaOf(t, shapes.Renumber(rng, shapes.Disc(3)))
	_, frames := b.Frames()
	if linalg.Distance(frames, slices.Repeat([]float64{1, 0, 0, 1, 0, 0}, len(frames)/6)) > 1e-14 {
		t.Errorf("the frames of a plane mesh are not the x and y axes: %v", frames)
	}
}

// With outward frames, holonomy ≈ I + ∫F and F = K [[0, 1], [−1, 0]] dA.
func TestSphereHasUnitCurvatureAndOutwardFrames(t *testing.T) {
	b := leviCivitaOf(t, shapes.Renumber(random.New(3), shapes.Icosphere(4)))
	x := b.Triangulation.Complex
	for s, k := range b.curvature {
		v := x.Simplex(2, s)
		p, q, r := b.Point(v[0]), b.Point(v[1]), b.Point(v[2])
		area := math.Abs(linalg.Det(3, slices.Concat(p[:], q[:], r[:]))) / 2
		var u, holonomy [4]float64
		linalg.Mul(2, u[:], b.Transport(x.Edge(2, s, 0, 1)), b.Transport(x.Edge(2, s, 1, 2)))
		linalg.Mul(2, holonomy[:], u[:], testenv.Must(b.Between(v[2], v[0])))
		if signed := float64(b.Orientation[s]) * holonomy[1]; math.Abs(k/area-1) > 0.1 || math.Abs(signed/k-1) > 1e-4 {
			t.Fatalf("%s: area %v, curvature %v, holonomy %v", b.Describe(2, s), area, k, signed)
		}
	}
}

func TestTransportApproachesProjection(t *testing.T) {
	rng := random.New(4)
	for name, shape := range map[string]func(n int) *mesh.Mesh{
		"torus":        func(n int) *mesh.Mesh { return shapes.Torus(2*n, n) },
		"Möbius strip": func(n int) *mesh.Mesh { return shapes.Moebius(4*n, n/2) },
	} {
		coarse := leviCivitaOf(t, shapes.Renumber(rng, shape(20))).mismatch()
		fine := leviCivitaOf(t, shapes.MixWinding(rng, shape(40))).mismatch()
		if fine > 0.02 || fine > coarse/3 {
			t.Errorf("%s: mismatch %v, then %v; want second order", name, coarse, fine)
		}
	}
}

func TestCurvatureIgnoresNumberingAndWinding(t *testing.T) {
	rng, m := random.New(5), shapes.Moebius(15, 4)
	a, b := leviCivitaOf(t, m), leviCivitaOf(t, shapes.MixWinding(rng, shapes.Renumber(rng, m)))
	for s, cell := range a.Cell {
		if k := b.curvature[slices.Index(b.Cell, cell)]; math.Abs(k-a.curvature[s]) > 1e-14 {
			t.Errorf("cell %d has curvature %v, then %v", cell, a.curvature[s], k)
		}
	}
}

func TestLeviCivitaRefusals(t *testing.T) {
	withTriangle := func(m *mesh.Mesh, nodes ...int32) *mesh.Mesh {
		m.Points = append(m.Points, 5, 5, 5, 6, 5, 5)
		m.AddCell(mesh.Triangle, nodes...)
		return m
	}
	for want, m := range map[string]*mesh.Mesh{
		"edge [0 3] at (0.5, 0.5, 0) lies in more than two cells": withTriangle(shapes.Plate(1, 1), 0, 3, 4),
		"vertex [3] at (1, 1, 0) joins cells":                     withTriangle(shapes.Plate(1, 1), 3, 4, 5),
		"Options.Weld":                                            withTriangle(shapes.Cube(), 0, 8, 9),
		"lies in no cell of the highest dimension":                shapes.Union(shapes.Cube(), shapes.Circle(3)),
		"has dimension 3":                                         shapes.Box(1, 1, 1),
		"finite points":                                           stretched(shapes.Cube(), math.NaN(), 1, 1),
	} {
		_, _, err := discretize.LeviCivita(testenv.Must(discretize.Triangulate(m)))
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("error %v, want %q", err, want)
		}
	}
}

func BenchmarkLeviCivita(b *testing.B) {
	tri := testenv.Must(discretize.Triangulate(shapes.Torus(1000, 500)))
	for b.Loop() {
		if _, _, err := surface.LeviCivita(tri.Surface()); err != nil {
			b.Fatal(err)
		}
	}
}
