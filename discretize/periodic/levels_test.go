package periodic_test

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"github.com/dvb/dvb/discretize"
	"github.com/dvb/dvb/discretize/internal/casetest"
	"github.com/dvb/dvb/internal/linalg"
	"github.com/dvb/dvb/internal/testing/random"
	"github.com/dvb/dvb/internal/testing/shapes"
	"github.com/dvb/dvb/internal/testing/testenv"
	"github.com/dvb/dvb/operators/hodge"
	"github.com/dvb/dvb/smoothconn"
)

func eigenvalues(t *testing.T, tri *discretize.Triangulation, c *smoothconn.Connection, count int) []float64 {
	t.Helper()
	e := casetest.Connect[complex128](t, tri, c, discretize.Options{}).Bundle()
	metric := testenv.Must(hodge.New(t.Context(), tri, e, 1e-9))
	return testenv.Must(metric.Laplacian().Spectrum(t.Context(), count, nil)).Values
}

// assertSecondOrder checks that values on a mesh and on one twice as fine tend to want as h².
func assertSecondOrder(t *testing.T, rough, fine, want []float64) {
	t.Helper()
	before, after := linalg.Distance(rough, want), linalg.Distance(fine, want)
	if !(before/after > 3.7 && after < 0.02*linalg.Norm(want)) {
		t.Errorf("%.5g and then %.5g do not tend to %.5g", rough, fine, want)
	}
}

func TestLandauLevels(t *testing.T) {
	for quanta := 1; quanta <= 3; quanta++ {
		b := 2 * math.Pi * float64(quanta)
		want := slices.Concat(slices.Repeat([]float64{b}, quanta), slices.Repeat([]float64{3 * b}, quanta))
		c := smoothconn.Magnetic([3]float64{2: b})
		fine := eigenvalues(t, torus(24, 24), c, len(want))
		assertSecondOrder(t, eigenvalues(t, torus(12, 12), c, len(want)), fine, want)
		// In Landau's gauge only one side needs a transition, and it is found from an integrated potential.
		landau := eigenvalues(t, torus(24, 24), casetest.PotentialOf(fmt.Sprintf("dy: -i*%.17g*x", b)), len(want))
		casetest.AssertNear(t, "the levels in another gauge", landau, fine, 1e-6)
	}
}

func TestAConstantPotentialIsABlochPhase(t *testing.T) {
	const k = 1.1
	var want []float64
	for m := -2.0; m <= 2; m++ {
		for n := -2.0; n <= 2; n++ {
			kx, ky := k+2*math.Pi*m, 2*math.Pi*n
			want = append(want, kx*kx+ky*ky)
		}
	}
	slices.Sort(want)
	c := casetest.PotentialOf(fmt.Sprint("dx: i*", k))
	assertSecondOrder(t, eigenvalues(t, torus(12, 12), c, 5), eigenvalues(t, torus(24, 24), c, 5), want[:5])
}

func TestTheDescentIgnoresNumberingAndWhichSideIsTheCopy(t *testing.T) {
	// The levels of a strip depend on the phase of its transition.
	c := smoothconn.Magnetic([3]float64{2: 3})
	square := shapes.Plate(5, 5)
	want := eigenvalues(t, testenv.Must(glueBox(square, 0)), c, 3)
	for seed := range uint64(4) {
		rng := random.New(seed)
		m := shapes.MixWinding(rng, shapes.Renumber(rng, square))
		links := testenv.Must(discretize.OppositeSides(m, 0))
		if seed%2 == 0 {
			slices.Reverse(links[0].Pairs)
			links[0].Affine = nil
		}
		casetest.AssertNear(t, "the levels", eigenvalues(t, testenv.Must(discretize.TriangulatePeriodic(m, links)), c,
			3), want,
			1e-7)
	}
}
