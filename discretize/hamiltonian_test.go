package discretize_test

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/dvb/dvb/discretize"
	"github.com/dvb/dvb/discretize/bundle"
	"github.com/dvb/dvb/internal/linalg"
	"github.com/dvb/dvb/internal/testing/shapes"
	"github.com/dvb/dvb/internal/testing/testenv"
	"github.com/dvb/dvb/smoothconn"
	"github.com/dvb/dvb/smoothconn/formula"
)

func unitSquare(n int) *discretize.Triangulation {
	return testenv.Must(discretize.Triangulate(shapes.Plate(n, n)))
}

// largestGap compares transports as maps of the whole space, E_i U_ij E_j†, which no choice of frames affects.
func largestGap[T bundle.Number](a, b *bundle.Bundle[T]) (worst float64) {
	inSpace := func(e *bundle.Bundle[T], edge int) []T {
		n, frames := e.Frames()
		r, ends := e.Rank(), e.Complex().Simplex(1, edge)
		left, right, product := make([]T, n*r), make([]T, n*r), make([]T, n*n)
		linalg.MulRect(n, r, r, left, frames[int(ends[0])*n*r:], e.Transport(edge))
		linalg.Adjoint(n, r, right, frames[int(ends[1])*n*r:])
		linalg.MulRect(n, r, n, product, left, right)
		return product
	}
	for edge := range a.Complex().Len(1) {
		worst = max(worst, linalg.Distance(inSpace(a, edge), inSpace(b, edge)))
	}
	return worst
}

// The matrix I − uu†/|u|² is a projector of rank 2, and as a hamiltonian it has the energies 0, 1 and 1.
func TestBerryTransportsTendToThoseOfTheProjector(t *testing.T) {
	u := []string{"(1 + i*y)", "(x + i*y*y)", "(sin(2*y) - i*x*y)"}
	norm := "(1 + y^2 + x^2 + y^4 + sin(2*y)^2 + x^2*y^2)"
	var p []formula.Expr
	for i := range 9 {
		p = append(p, formula.MustParse(fmt.Sprintf("%d - %s*conj(%s)/%s", 1-min(1, i%4), u[i/3], u[i%3], norm))...)
	}
	var misses []float64
	for _, n := range []int{6, 12} {
		tri, opt := unitSquare(n), discretize.Options{}
		bands := testenv.Must(discretize.BerryBundle[complex128](t.Context(), tri, p, []int{2, 1}, opt))
		d := testenv.Must(discretize.New[complex128](t.Context(), tri, testenv.Must(smoothconn.Projector(p)), opt))
		misses = append(misses, largestGap(bands.Bundle, d.Bundle()))
		for band, want := range []float64{0, 1, 1} {
			if got := bands.Energies[band]; slices.Max(got)-want > 1e-14 || want-slices.Min(got) > 1e-14 {
				t.Errorf("band %d runs from %v to %v", band, slices.Min(got), slices.Max(got))
			}
		}
	}
	if misses[1] > 2e-3 || misses[1] > misses[0]/7 {
		t.Errorf("the transports differ by %v; want third order", misses)
	}
}

// A Dirac cone with a mass has the gap 2|mass| at its tip, which is no vertex.
func TestTheGapIsSoughtBetweenTheVertices(t *testing.T) {
	cone := func(mass string) (*discretize.Bands[complex128], error) {
		h := formula.MustParse(mass, "5*(x - 0.377) - i*(y - 0.611)", "5*(x - 0.377) + i*(y - 0.611)", "-"+mass)
		return discretize.BerryBundle[complex128](t.Context(), unitSquare(7), h, []int{0}, discretize.Options{})
	}
	for text, mass := range map[string]float64{"0.5": 0.5, "1e-4": 1e-4} {
		if gap := testenv.Must(cone(text)).Gap; math.Abs(gap.Width/(2*mass)-1) > 1e-6 {
			t.Errorf("mass %v: %+v", mass, gap)
		}
	}
	if _, err := cone("0"); err == nil || !strings.Contains(err.Error(), "bands 0 and 1 closes at (0.377, 0.611, 0)") {
		t.Errorf("with no mass: %v", err)
	}
}

func TestBerryRefusals(t *testing.T) {
	for want, c := range map[string]struct {
		h     []string
		bands []int
	}{
		"closes at vertex [0]": {[]string{"x", "y", "y", "-x"}, []int{0}},
		"closes at (0.3,":      {[]string{"x - 0.3", "0", "0", "0.3 - x"}, []int{1}},
		"is not symmetric":     {[]string{"1", "x", "0", "2"}, []int{0}},
		"is complex":           {[]string{"1", "i", "-i", "2"}, []int{0}},
		"there is no band 2":   {[]string{"1", "0", "0", "2"}, []int{2}},
		"chosen twice":         {[]string{"1", "0", "0", "2"}, []int{1, 1}},
		"no band is chosen":    {[]string{"1", "0", "0", "2"}, nil},
		"are orthogonal":       {[]string{"x < 0.3 ? 1 : -1", "0", "0", "0"}, []int{0}},
	} {
		h := formula.MustParse(c.h...)
		_, err := discretize.BerryBundle[float64](t.Context(), unitSquare(2), h, c.bands, discretize.Options{})
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("error %v, want %q", err, want)
		}
	}
}

func TestThePositionAsADirectionGivesTheSphere(t *testing.T) {
	tri, opt := testenv.Must(discretize.Triangulate(shapes.Icosphere(1))), discretize.Options{}
	e, solidAngles, err := discretize.DirectionBundle(t.Context(), tri, formula.MustParse("3*x", "3*y", "3*z"), opt)
	if err != nil {
		t.Fatal(err)
	}
	sphere := testenv.Must(discretize.New[float64](t.Context(), tri, smoothconn.Sphere(), opt))
	if miss := largestGap(e, sphere.Bundle()); miss > 1e-14 {
		t.Errorf("the transports differ by %v", miss)
	}
	for s, sign := range tri.Orientation {
		solidAngles[s] *= float64(sign)
	}
	if total := floats.Sum(solidAngles); slices.Min(solidAngles) <= 0 || math.Abs(total-4*math.Pi) > 1e-13 {
		t.Errorf("the solid angles are at least %v, and sum to %v", slices.Min(solidAngles), total)
	}
}

func TestDirectionRefusals(t *testing.T) {
	for want, n := range map[string][]string{
		"zero vector at vertex [0]": {"x", "y", "0"},
		"reverses along edge":       {"0", "0", "x - 0.3"},
		"three real formulas":       {"1", "0"},
	} {
		_, _, err := discretize.DirectionBundle(t.Context(), unitSquare(2), formula.MustParse(n...),
			discretize.Options{})
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("error %v, want %q", err, want)
		}
	}
}
