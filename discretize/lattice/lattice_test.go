package lattice_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/dvb/dvb/discretize"
	"github.com/dvb/dvb/discretize/internal/casetest"
	"github.com/dvb/dvb/discretize/lattice"
	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/internal/linalg"
	"github.com/dvb/dvb/internal/linalg/vec"
	"github.com/dvb/dvb/internal/testing/random"
	"github.com/dvb/dvb/internal/testing/shapes"
	"github.com/dvb/dvb/internal/testing/testenv"
	"github.com/dvb/dvb/operators"
)

// A texture gives R at each place, by rows.
type texture func(p vec.Point) [9]float64

func times(a, b [9]float64) (c [9]float64) {
	linalg.Mul(3, c[:], a[:], b[:])
	return c
}

func aboutZ(angle float64) [9]float64 {
	sin, cos := math.Sincos(angle)
	return [9]float64{cos, -sin, 0, sin, cos, 0, 0, 0, 1}
}

func aboutX(angle float64) [9]float64 {
	sin, cos := math.Sincos(angle)
	return [9]float64{1, 0, 0, 0, cos, -sin, 0, sin, cos}
}

// redescribed gives each crystal its axes under a random element of the group.
func redescribed(rng *rand.Rand, s lattice.Symmetry, r texture) texture {
	generators := [2][9]float64{aboutZ(math.Pi / 2), aboutX(math.Pi / 2)}
	if s == lattice.Hexagonal {
		generators = [2][9]float64{aboutZ(math.Pi / 3), aboutX(math.Pi)}
	}
	return func(p vec.Point) [9]float64 {
		matrix := r(p)
		for range 12 {
			matrix = times(matrix, generators[rng.IntN(2)])
		}
		return matrix
	}
}

func atVertices(t *discretize.Triangulation, r texture, opt lattice.Options) *lattice.Crystal {
	var list []lattice.Orientation
	for v := range int32(t.Complex.Len(0)) {
		list = append(list, testenv.Must(lattice.FromMatrix(r(t.Point(v)))))
	}
	return testenv.Must(lattice.AtVertices(t, list, opt))
}

func inCells(t *discretize.Triangulation, r texture, opt lattice.Options) *lattice.Crystal {
	var list []lattice.Orientation
	for _, c := range t.Cell {
		var center vec.Point
		corners := t.Mesh.Cell(int(c))[:t.Mesh.Types[c].Linear().NumNodes()]
		for _, p := range corners {
			center = vec.AddScaled(center, 1/float64(len(corners)), vec.Point(t.Mesh.Points[3*p:]))
		}
		list = append(list, testenv.Must(lattice.FromMatrix(r(center))))
	}
	return testenv.Must(lattice.InCells(t, list, opt))
}

var analyses = map[string]func(*discretize.Triangulation, texture, lattice.Options) *lattice.Crystal{
	"at vertices": atVertices, "in cells": inCells,
}

func TestBendAndTwistGiveNyesTensor(t *testing.T) {
	rng, tilted := random.New(1), times(aboutX(0.7), aboutZ(0.4))
	bend := func(p vec.Point) [9]float64 { return times(aboutZ(0.3*p[0]), tilted) }
	twist := func(p vec.Point) [9]float64 { return times(aboutZ(0.3*p[2]), tilted) }
	thin := func(p vec.Point) vec.Point { return vec.Point{p[0], 1e-6 * p[1], p[2]} }
	for shape, m := range map[string]*mesh.Mesh{
		"tetrahedra": shapes.Box(3, 3, 3), "hexahedra": shapes.Tiled(mesh.Hexahedron, 3),
		"quadratic": shapes.Tiled(shapes.Type("tetra10"), 3),
		"thin":      shapes.Move(shapes.Tiled(mesh.Hexahedron, 3), thin),
	} {
		tri := casetest.ComplexOf(shapes.Renumber(rng, m))
		// The rounding of a rotation is divided by the thickness of a cell.
		rounding := 1e-13
		if shape == "thin" {
			rounding /= 1e-6
		}
		for place, analyze := range analyses {
			for _, s := range []lattice.Symmetry{lattice.Cubic, lattice.Hexagonal} {
				for want, r := range map[[9]float64]texture{{2: 0.3}: bend, {0: -0.3, 4: -0.3}: twist} {
					c := analyze(tri, redescribed(rng, s, r), lattice.Options{Symmetry: s})
					casetest.AssertNear(t, shape+" "+place, c.Nye, slices.Repeat(want[:], len(tri.Cell)), rounding)
					if slices.Max(c.Grain) != 1 || slices.Max(c.Frank) != 0 {
						t.Errorf("%s %s: a smooth crystal has grains or disclinations", shape, place)
					}
				}
			}
		}
	}
}

// burgers returns R·de for each triangle.
func burgers(c *lattice.Crystal) (vectors []float64) {
	de, x := operators.D[float64](c.Coframe), c.Bundle.Complex()
	_, frames := c.Bundle.Frames()
	for s := range x.Len(2) {
		var b vec.Point
		linalg.MulVec(3, b[:], frames[9*x.Simplex(2, s)[0]:], de.At(s))
		vectors = append(vectors, b[:]...)
	}
	return vectors
}

func TestNyesTensorIsTheDensityOfTheBurgersVectors(t *testing.T) {
	r := func(p vec.Point) [9]float64 { return times(aboutZ(0.3*p[0]+p[1]*p[2]), aboutX(0.5*p[1]-0.4*p[2])) }
	for place, analyze := range analyses {
		var misses []float64
		for _, size := range []float64{0.1, 0.05} {
			tri := casetest.ComplexOf(shapes.Move(shapes.Box(3, 3, 3), func(p vec.Point) vec.Point {
				return vec.Scale(size, p)
			}))
			c := analyze(tri, r, lattice.Options{})
			b, miss := burgers(c), 0.0
			for at, face := range tri.Complex.Facets(3) {
				p := tri.Corners(2, int(face))
				area := vec.Scale(0.5, vec.Cross(vec.Sub(p[1], p[0]), vec.Sub(p[2], p[0])))
				var want vec.Point
				linalg.MulVec(3, want[:], c.Nye[9*(at/4):], area[:])
				miss = max(miss, vec.Distance(want, vec.Point(b[3*face:]))/vec.Norm(area))
			}
			misses = append(misses, miss)
			other := analyze(tri, redescribed(random.New(2), lattice.Cubic, r), lattice.Options{})
			casetest.AssertNear(t, "Burgers vectors in other axes", burgers(other), b, 1e-15)
			casetest.AssertNear(t, "α in other axes", other.Nye, c.Nye, 1e-12)
			casetest.AssertNear(t, "misorientations in other axes", other.Misorientation, c.Misorientation, 1e-14)
		}
		if misses[0] > 0.05 || misses[1] > 0.55*misses[0] {
			t.Errorf("%s: α·n is off from the density of de by %.3g", place, misses)
		}
	}
}

func TestAWedgeDisclinationIsOnTheFacesThatItPierces(t *testing.T) {
	rng, axis := random.New(3), vec.Point{0.47, 0.56}
	tri := casetest.ComplexOf(shapes.Renumber(rng, shapes.Box(5, 5, 2)))
	for s, frank := range map[lattice.Symmetry]float64{lattice.Cubic: math.Pi / 2, lattice.Hexagonal: math.Pi / 3} {
		wedge := func(p vec.Point) [9]float64 {
			return aboutZ(math.Atan2(p[1]-axis[1], p[0]-axis[0]) * frank / (2 * math.Pi))
		}
		c := atVertices(tri, redescribed(rng, s, wedge), lattice.Options{Symmetry: s})
		curvature := operators.Curvature(c.Bundle)
		for face, got := range c.Frank {
			p, sides := tri.Corners(2, face), 0.0
			for j := range 3 {
				sides += math.Copysign(1, vec.Cross(vec.Sub(p[j], axis), vec.Sub(p[(j+1)%3], axis))[2])
			}
			pierced := math.Abs(sides) == 3 && vec.Cross(vec.Sub(p[1], p[0]), vec.Sub(p[2], p[0]))[2] != 0
			if pierced && math.Abs(got-frank) > 1e-12 || !pierced && got != 0 ||
				pierced != (linalg.Norm(curvature.At(face)) > 1e-14) {
				t.Fatalf("%s: %s has the Frank angle %v", s, tri.Describe(2, face), got)
			}
		}
		if floats.Sum(c.Frank) < 2*frank {
			t.Errorf("%s: the line is lost", s)
		}
	}
}

func TestAGrainBoundaryStaysOutOfNyesTensor(t *testing.T) {
	tri := casetest.ComplexOf(shapes.Renumber(random.New(4), shapes.Tiled(mesh.Quad, 8)))
	bicrystal := func(p vec.Point) [9]float64 {
		if p[0] < 0.3 {
			return times(aboutZ(0.3*p[0]), aboutX(0.5))
		}
		return aboutZ(0.3 * p[0])
	}
	for place, analyze := range analyses {
		c := analyze(tri, bicrystal, lattice.Options{})
		for s, angle := range c.Misorientation {
			want := [9]float64{2: 0.3}
			if angle > 0.4 && place == "at vertices" {
				want[2] = 0
			}
			casetest.AssertNear(t, place, c.Nye[9*s:][:9], want[:], 1e-8)
		}
		second := len(slices.DeleteFunc(slices.Clone(c.Grain), func(g int32) bool { return g != 2 }))
		if want := map[string]int{"at vertices": 3 * 9, "in cells": 2 * 2 * 8}[place]; second != want {
			t.Errorf("%s: the smaller grain has %d members, not %d", place, second, want)
		}
		if one := analyze(tri, bicrystal, lattice.Options{Boundary: 0.6}); slices.Max(one.Grain) != 1 {
			t.Errorf("%s: a wider boundary angle leaves %d grains", place, slices.Max(one.Grain))
		}
	}
}

func TestTheWaysToGiveAnOrientationAgree(t *testing.T) {
	rng := random.New(5)
	for range 50 {
		a, b, c := 7*rng.Float64(), 3.2*rng.Float64(), 7*rng.Float64()
		want := times(aboutZ(a), times(aboutX(b), aboutZ(c)))
		sin, cos := math.Sincos(b / 2)
		fromQuaternion := testenv.Must(lattice.FromQuaternion(
			cos*math.Cos((a+c)/2), sin*math.Cos((a-c)/2), sin*math.Sin((a-c)/2), cos*math.Sin((a+c)/2)))
		for _, o := range []lattice.Orientation{
			lattice.FromEuler(a, b, c), testenv.Must(lattice.FromMatrix(want)), fromQuaternion,
		} {
			got := o.Matrix()
			casetest.AssertNear(t, "R", got[:], want[:], 1e-14)
		}
	}
	_, err := lattice.FromMatrix([9]float64{0: 1, 4: 1, 8: -1})
	casetest.AssertFails(t, err, "reflection")
	_, err = lattice.FromMatrix([9]float64{0: 1, 4: 1, 8: 1.1})
	casetest.AssertFails(t, err, "no rotation")
	_, err = lattice.FromQuaternion(0, 0, 0, 0)
	casetest.AssertFails(t, err, "length 0")
	_, err = lattice.AtVertices(casetest.UnitSimplex(2), make([]lattice.Orientation, 3), lattice.Options{})
	casetest.AssertFails(t, err, "an orientation for each")
}
