package check

import (
	"math"
	"math/cmplx"
	"slices"
	"strings"
	"testing"

	"github.com/dvb/dvb/discretize"
	"github.com/dvb/dvb/discretize/bundle"
	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/internal/linalg"
	"github.com/dvb/dvb/internal/linalg/linalgtest"
	"github.com/dvb/dvb/internal/testing/random"
	"github.com/dvb/dvb/internal/testing/shapes"
	"github.com/dvb/dvb/operators"
)

// hopf returns a direct sum of powers of the line bundle on the unit sphere whose fibre at n
// is the +1 eigenspace of n·σ. That is the tautological bundle of CP¹, with Chern number −1.
func hopf(t *discretize.Triangulation, powers ...float64) *bundle.Bundle[complex128] {
	spinor := func(v int32) (up, down complex128) {
		p := t.Point(v)
		sin, cos := math.Sincos(math.Acos(p[2]) / 2)
		return complex(cos, 0), cmplx.Rect(sin, math.Atan2(p[1], p[0]))
	}
	r := len(powers)
	transports := make([]complex128, t.Complex.Len(1)*r*r)
	for edge := range t.Complex.Len(1) {
		a, b := spinor(t.Complex.Simplex(1, edge)[0])
		c, d := spinor(t.Complex.Simplex(1, edge)[1])
		for i, power := range powers {
			transports[edge*r*r+i*r+i] = cmplx.Rect(1, power*cmplx.Phase(cmplx.Conj(a)*c+cmplx.Conj(b)*d))
		}
	}
	return sure(bundle.New(t.Complex, r, transports))
}

// regauged returns e in a random gauge that is not unitary, and swaps two axes at about half the vertices.
func regauged[T bundle.Number](e *bundle.Bundle[T]) *bundle.Bundle[T] {
	rng, r := random.New(2), e.Rank()
	g := random.Matrices[T](rng, e.Complex().Len(0), r)
	for m := range slices.Chunk(g, r*r) {
		if rng.IntN(2) == 0 {
			slices.Reverse(m[:r])
			slices.Reverse(m[r*r-r:])
		}
	}
	return sure(operators.NewGauge(sure(bundle.NewHom(e, 0, g)))).Bundle()
}

// number returns a report with only the Chern or Euler number.
func number[T bundle.Number](t *discretize.Triangulation, e *bundle.Bundle[T], exact []float64) *Report {
	r := &Report{}
	characteristicNumber(r, t, e, exact)
	return r
}

func wantNumber(t *testing.T, what string, got *int, want int) {
	t.Helper()
	if got == nil {
		t.Errorf("%s: no number, want %d", what, want)
	} else if *got != want {
		t.Errorf("%s: %d, want %d", what, *got, want)
	}
}

func TestChernNumber(t *testing.T) {
	sphere := triangulate(shapes.Renumber(random.New(1), shapes.Icosphere(1)))
	r := passes(t, sphere, hopf(sphere, 1), defaults)
	wantNumber(t, "tautological", r.ChernNumber, -1)
	if r.EulerNumber != nil || r.Flat || !r.Unitary || r.Holonomy.TooCoarse {
		t.Errorf("%+v", r)
	}
	wantNumber(t, "a sum in another gauge", number(sphere, regauged(hopf(sphere, -3, 1, -2)), nil).ChernNumber, 4)
	wantNumber(t, "a sum whose determinant wraps", number(sphere, hopf(sphere, 20, 20, 20), nil).ChernNumber, -60)

	for s := 0; s < len(sphere.Orientation); s += 3 {
		sphere.Orientation[s] *= -1
	}
	wantNumber(t, "a third wound inward", number(sphere, hopf(sphere, 1), nil).ChernNumber, -1)
	for s := range sphere.Orientation {
		sphere.Orientation[s] *= -1
	}
	wantNumber(t, "most wound inward", number(sphere, hopf(sphere, 1), nil).ChernNumber, 1)
}

func TestEulerNumberIsEulerCharacteristic(t *testing.T) {
	for name, m := range map[string]*mesh.Mesh{
		"sphere": shapes.Icosphere(1), "torus": shapes.Torus(9, 7), "genus 3": shapes.Genus(3, 2),
		"three components": shapes.Union(shapes.Icosphere(1), shapes.Genus(2, 2), shapes.Icosphere(2)),
	} {
		for seed := range uint64(4) {
			rng := random.New(seed)
			surface := triangulate(shapes.MixWinding(rng, shapes.Renumber(rng, m)))
			e, angles, err := discretize.LeviCivita(surface)
			if err != nil {
				t.Fatal(err)
			}
			for _, r := range []*Report{
				number(surface, e, angles), number(surface, e, nil), number(surface, regauged(e), nil),
			} {
				wantNumber(t, name, r.EulerNumber, surface.Complex.Euler())
				wantNumber(t, name, r.ChernNumber, surface.Complex.Euler())
			}
		}
	}
}

func TestRealFormHasTheChernNumberAsEulerNumber(t *testing.T) {
	sphere := triangulate(shapes.Icosphere(1))
	var transports []float64
	for _, u := range hopf(sphere, 3).Transports() {
		transports = append(transports, real(u), -imag(u), imag(u), real(u))
	}
	wantNumber(t, "real form", number(sphere, sure(bundle.New(sphere.Complex, 2, transports)), nil).EulerNumber, -3)
}

func TestExactAnglesDoNotWrap(t *testing.T) {
	// Each face of a regular tetrahedron has curvature π.
	m := &mesh.Mesh{Points: []float64{1, 1, 1, 1, -1, -1, -1, 1, -1, -1, -1, 1}}
	for _, face := range [][]int32{{0, 1, 2}, {0, 3, 1}, {0, 2, 3}, {1, 3, 2}} {
		m.AddCell(mesh.Triangle, face...)
	}
	surface := triangulate(m)
	e, angles, _ := discretize.LeviCivita(surface)
	r := passes(t, surface, e, Options{Tolerance: 1e-9, Angles: angles})
	wantNumber(t, "exact", r.EulerNumber, 2)
	if math.Abs(r.Holonomy.Angle-math.Pi) > 1e-14 || r.Holonomy.TooCoarse {
		t.Errorf("holonomy %+v", r.Holonomy)
	}
	twisted := sure(bundle.New(surface.Complex, 1, []complex128{-1, 1, 1, 1, 1, 1}))
	for _, r := range []*Report{number(surface, e, nil), number(surface, twisted, nil)} {
		if r.ChernNumber != nil || !noted(r, "half a turn") {
			t.Errorf("%+v", r)
		}
	}
}

func TestAnglesOfAnotherBundleAreIgnored(t *testing.T) {
	cube := triangulate(shapes.Cube())
	e, angles, _ := discretize.LeviCivita(cube)
	o := Options{Tolerance: 1e-9, Angles: angles}
	if r := passes(t, cube, regauged(e), o); r.Notes != nil {
		t.Errorf("in another gauge: %q", r.Notes)
	}
	r := passes(t, cube, bundle.Trivial[float64](cube.Complex, 2), o)
	wantNumber(t, "trivial", r.EulerNumber, 0)
	if !noted(r, "was not used") || r.Holonomy.Angle != 0 {
		t.Errorf("%+v", r)
	}
}

func TestNoNumber(t *testing.T) {
	disc, klein := triangulate(shapes.Disc(2)), triangulate(shapes.Klein(5, 5))
	sphere, box := triangulate(shapes.Icosphere(0)), triangulate(shapes.Box(1, 1, 1))
	mirror := slices.Clone(bundle.Trivial[float64](sphere.Complex, 2).Transports())
	mirror[0] = -1
	for i, c := range []struct {
		r    *Report
		note string
	}{
		{number(disc, bundle.Trivial[complex128](disc.Complex, 1), nil), ""},
		{number(box, bundle.Trivial[complex128](box.Complex, 1), nil), ""},
		{number(sphere, bundle.Trivial[float64](sphere.Complex, 3), nil), ""},
		{number(klein, bundle.Trivial[complex128](klein.Complex, 1), nil), "no coherent orientation"},
		{number(sphere, sure(bundle.New(sphere.Complex, 2, mirror)), nil), "bundle is not orientable"},
	} {
		if c.r.ChernNumber != nil || c.r.EulerNumber != nil || !noted(c.r, c.note) ||
			(c.r.Notes == nil) != (c.note == "") {
			t.Errorf("case %d: %+v", i, c.r)
		}
	}
}

func TestLargestHolonomy(t *testing.T) {
	// Each face of the icosahedron has solid angle π/5, and the holonomy is half of that.
	sphere := triangulate(shapes.Icosphere(0))
	for _, powers := range [][]float64{{1}, {1, -3}, {2, -4, 1}} {
		want := math.Pi / 10 * max(slices.Max(powers), -slices.Min(powers))
		h := sure(largestHolonomy(t.Context(), sphere, regauged(hopf(sphere, powers...)), nil, noAngle))
		if math.Abs(h.Angle-want) > 1e-12 || h.TooCoarse != (want > 1) || !strings.HasPrefix(h.Place, "triangle [") {
			t.Errorf("powers %v: %+v, want angle %v", powers, h, want)
		}
	}
	// Only the two triangles on one edge of a large plate are curved, far from the first chunk.
	plate := triangulate(shapes.Plate(150, 150))
	transports := slices.Clone(bundle.Trivial[float64](plate.Complex, 3).Transports())
	edge := plate.Complex.Edge(2, 40000, 0, 1)
	linalgtest.Exp(3, transports[9*edge:], []float64{0, 0, 0.25, 0, 0, 0, -0.25, 0, 0})
	h := sure(largestHolonomy(t.Context(), plate, sure(bundle.New(plate.Complex, 3, transports)), nil, noAngle))
	want := plate.Describe(2, slices.Index(plate.Complex.Facets(2), int32(edge))/3)
	if math.Abs(h.Angle-0.25) > 1e-14 || h.Place != want {
		t.Errorf("%+v, want 0.25 at %s", h, want)
	}
}

func TestTurnBound(t *testing.T) {
	rng := random.New(1)
	for i := range 300 {
		r := 1 + i%5
		a, b := random.Values[float64](rng, r*r), random.Values[complex128](rng, r*r)
		linalg.Scale(a, 0.2)
		linalg.Scale(b, 0.2)
		linalg.AddIdentity(r, a, 1)
		linalg.AddIdentity(r, b, 1)
		if boundA, boundB := turnBound(r, a), turnBound(r, b); boundA < turn(r, a, -1) || boundB < turn(r, b, -1) {
			t.Fatalf("the bound fails for %v or %v", a, b)
		}
	}
}
