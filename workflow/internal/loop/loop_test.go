package loop_test

import (
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/dvb/dvb/discretize"
	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/internal/linalg"
	"github.com/dvb/dvb/internal/testing/random"
	"github.com/dvb/dvb/internal/testing/shapes"
	"github.com/dvb/dvb/internal/testing/testenv"
	"github.com/dvb/dvb/smoothconn"
	"github.com/dvb/dvb/smoothconn/formula"
	"github.com/dvb/dvb/workflow/internal/loop"
)

func find(t *testing.T, m *mesh.Mesh, c *smoothconn.Connection) ([]loop.Loop, error) {
	tri := testenv.Must(discretize.Triangulate(m))
	return loop.Find(tri, testenv.Must(discretize.New[complex128](t.Context(), tri, c, discretize.Options{})).Bundle())
}

func near(t *testing.T, what string, got, want []float64, tol float64) {
	t.Helper()
	if len(got) != len(want) || !(linalg.Distance(got, want) <= tol) {
		t.Errorf("%s: got %v, want %v", what, got, want)
	}
}

func TestEachCircleEnclosesItsOwnFlux(t *testing.T) {
	beside := shapes.Move(shapes.Circle(5), func(p [3]float64) [3]float64 { return [3]float64{p[0] + 3, p[1]} })
	for seed := range uint64(5) {
		m := shapes.Renumber(random.New(seed), shapes.Union(beside, shapes.Circle(6)))
		loops := testenv.Must(find(t, m, smoothconn.AharonovBohm(0.7)))
		near(t, "the angles", slices.Concat(loops[0].Angles, loops[1].Angles), []float64{-0.7, 0}, 1e-13)
		near(t, "the phase and the length", []float64{loops[0].BerryPhase, loops[0].Length}, []float64{0.7, 6}, 1e-13)
	}
}

// A vector that is carried around a cap of the sphere turns by the cap's area, and a spin by half of it.
func TestACircleOfLatitude(t *testing.T) {
	const z = 0.8
	m := shapes.Move(shapes.Circle(400), func(p [3]float64) [3]float64 { return [3]float64{0.6 * p[0], 0.6 * p[1], z} })
	area := 2 * math.Pi * (1 - z)
	near(t, "the tangent planes", testenv.Must(find(t, m, smoothconn.Sphere()))[0].Angles, []float64{-area, area}, 1e-4)
	const r = "/(2*sqrt(x^2 + y^2 + z^2))"
	up := testenv.Must(smoothconn.Projector(formula.MustParse("0.5 + z"+r, "(x - i*y)"+r, "(x + i*y)"+r, "0.5 - z"+r)))
	near(t, "Berry's phase", []float64{testenv.Must(find(t, m, up))[0].BerryPhase}, []float64{-area / 2}, 1e-4)
}

func TestAnglesKeepTheirSignsAtHigherRank(t *testing.T) {
	// A = iH x dy with a constant H has the holonomy exp(iH·area), and the square has area 2.
	terms := smoothconn.Terms{"dy": formula.MustParse("0.2*i*x", "0.5*x", "-0.5*x", "0.2*i*x")}
	c := testenv.Must(smoothconn.FromPotential(testenv.Must(smoothconn.NewForm("A", smoothconn.Endomorphism, terms))))
	near(t, "the angles", testenv.Must(find(t, shapes.Circle(4), c))[0].Angles, []float64{-0.6, 1.4}, 1e-8)
}

func TestWhatIsNoLoop(t *testing.T) {
	open, branched := &mesh.Mesh{Points: shapes.Circle(4).Points}, shapes.Circle(4)
	open.AddCell(mesh.Line, 0, 1)
	branched.AddCell(mesh.Line, 0, 2)
	for want, m := range map[string]*mesh.Mesh{
		"ends at vertex [0] at (1, 0, 0)": open, "3 edges meet at vertex [0]": branched,
		"dimension 2": shapes.Plate(1, 1),
	} {
		if _, err := find(t, m, smoothconn.Magnetic([3]float64{})); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}
