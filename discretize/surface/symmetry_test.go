package surface_test

import (
	"math"
	"math/cmplx"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/dvb/dvb/discretize"
	"github.com/dvb/dvb/discretize/bundle"
	"github.com/dvb/dvb/discretize/surface"
	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/internal/testing/random"
	"github.com/dvb/dvb/internal/testing/shapes"
	"github.com/dvb/dvb/internal/testing/testenv"
)

func TestIndicesSumToTheEulerCharacteristic(t *testing.T) {
	rng := random.New(1)
	for name, m := range map[string]*mesh.Mesh{
		"cube": shapes.Cube(), "sphere": shapes.Icosphere(2), "torus": shapes.Torus(9, 7), "genus": shapes.Genus(3, 1),
		"Klein bottle": shapes.Klein(12, 9), "projective plane": shapes.ProjectivePlane(1),
	} {
		tri := testenv.Must(discretize.Triangulate(shapes.MixWinding(rng, shapes.Renumber(rng, m))))
		for _, n := range []int{1, 2, 3, 4, 6} {
			p := testenv.Must(surface.LeviCivitaPower(tri.Surface(), n))
			section := testenv.Must(bundle.NewVector(p.Bundle, 0, nil))
			for v := range tri.Complex.Len(0) {
				if rng.IntN(5) > 0 {
					copy(section.At(v), []float64{rng.NormFloat64(), rng.NormFloat64()})
				}
			}
			if sum := floats.Sum(testenv.Must(p.Indices(section))); math.Abs(sum-float64(tri.Complex.Euler())) > 1e-9 {
				t.Errorf("%s, symmetry %d: the indices sum to %v", name, n, sum)
			}
		}
	}
}

// In the plane, the section (z − a)(z̄ − b̄) of the fourth power has the index 1/4 at a, and −1/4 at b.
func TestSingularitiesOfAPlaneCrossField(t *testing.T) {
	const a, b = 0.31 + 0.27i, 0.72 + 0.64i
	rng := random.New(2)
	tri := testenv.Must(discretize.Triangulate(shapes.Renumber(rng, shapes.Plate(12, 12))))
	p := testenv.Must(surface.LeviCivitaPower(tri.Surface(), 4))
	section := testenv.Must(bundle.NewVector(p.Bundle, 0, nil))
	field := func(v int) complex128 {
		z := complex(tri.Point(int32(v))[0], tri.Point(int32(v))[1])
		return (z - a) * cmplx.Conj(z-b)
	}
	for v := range tri.Complex.Len(0) {
		copy(section.At(v), []float64{real(field(v)), imag(field(v))})
	}
	found := 0
	for s, index := range testenv.Must(p.Indices(section)) {
		if index == 0 {
			continue
		}
		found++
		c, zero := centroid(tri, s), map[float64]complex128{0.25: a, -0.25: b}[index]
		if cmplx.Abs(complex(c.X, c.Y)-zero) > 0.1 {
			t.Errorf("%s has the index %v", tri.Describe(2, s), index)
		}
	}
	if found != 2 {
		t.Errorf("%d singularities", found)
	}

	directions := testenv.Must(p.Directions(section))
	for v := range tri.Complex.Len(0) {
		arm := func(k int) complex128 { return complex(directions[k%4].At(v)[0], directions[k%4].At(v)[1]) }
		for k := range 4 {
			power := cmplx.Rect(cmplx.Abs(arm(k)), 4*cmplx.Phase(arm(k)))
			if cmplx.Abs(power-field(v)) > 1e-12 || cmplx.Abs(arm(k+1)-1i*arm(k)) > 1e-12 {
				t.Fatalf("vertex %d: direction %d is %v, for the section %v", v, k, arm(k), field(v))
			}
		}
	}
}

func TestPowersRefuseSlips(t *testing.T) {
	tri := testenv.Must(discretize.Triangulate(shapes.Cube()))
	if _, err := surface.LeviCivitaPower(tri.Surface(), 0); err == nil {
		t.Error("a symmetry of 0 passes")
	}
	p := testenv.Must(surface.LeviCivitaPower(tri.Surface(), 2))
	if _, err := p.Indices(testenv.Must(bundle.NewVector(p.Tangent, 0, nil))); err == nil {
		t.Error("a section of another bundle passes")
	}
}
