package periodic_test

import (
	"fmt"
	"math"
	"math/cmplx"
	"slices"
	"testing"

	"github.com/dvb/dvb/discretize"
	"github.com/dvb/dvb/discretize/bundle"
	"github.com/dvb/dvb/discretize/internal/casetest"
	"github.com/dvb/dvb/exporters"
	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/internal/linalg"
	"github.com/dvb/dvb/internal/testing/shapes"
	"github.com/dvb/dvb/internal/testing/testenv"
	"github.com/dvb/dvb/operators"
	"github.com/dvb/dvb/operators/coarse"
	"github.com/dvb/dvb/smoothconn"
	"github.com/dvb/dvb/smoothconn/formula"
)

func torus(counts ...int) *discretize.Triangulation {
	return testenv.Must(glueBox(lattice(nil, counts...), []int{0, 1, 2}[:len(counts)]...))
}

// fluxes returns, for each triangle in its local order, minus the phase of the determinant of its holonomy.
func fluxes(e *bundle.Bundle[complex128]) (list []float64) {
	x := e.Complex()
	for i := range x.Len(2) {
		u := func(a, b int) complex128 { return linalg.Det(e.Rank(), e.Transport(x.Edge(2, i, a, b))) }
		list = append(list, -cmplx.Phase(u(0, 1)*u(1, 2)/u(0, 2)))
	}
	return list
}

// assertUniform checks that each triangle, beside a side too, has the flux of the uniform field b.
func assertUniform(t *testing.T, tri *discretize.Triangulation, b [3]float64) {
	t.Helper()
	var want []float64
	for i := range tri.Complex.Len(2) {
		p, rows := tri.Corners(2, i), b[:]
		for _, corner := range p[1:3] {
			rows = append(rows, corner[0]-p[0][0], corner[1]-p[0][1], corner[2]-p[0][2])
		}
		want = append(want, linalg.Det(3, rows)/2)
	}
	e := casetest.Connect[complex128](t, tri, smoothconn.Magnetic(b), discretize.Options{}).Bundle()
	casetest.AssertNear(t, "the fluxes", fluxes(e), want, 1e-12)
}

func hexagon() (*mesh.Mesh, []mesh.Link) {
	m := &mesh.Mesh{Points: []float64{0, 0, 0}}
	for j := range int32(6) {
		sin, cos := math.Sincos(float64(j) * math.Pi / 3)
		m.Points = append(m.Points, 0.3+cos, sin, 0)
		m.AddCell(mesh.Triangle, 0, 1+j, 1+(j+1)%6)
	}
	m = testenv.Must(discretize.Refine(testenv.Must(discretize.Refine(casetest.ComplexOf(m))))).Mesh
	var links []mesh.Link
	for j := range 3 {
		sin, cos := math.Sincos((0.5 + float64(j)) * math.Pi / 3)
		links = append(links, linkBy(m, func(p [3]float64) [3]float64 {
			return [3]float64{p[0] + math.Sqrt(3)*cos, p[1] + math.Sqrt(3)*sin}
		}))
	}
	return m, links
}

func TestAUniformFieldStaysUniform(t *testing.T) {
	assertUniform(t, torus(4, 5, 4), [3]float64{2 * math.Pi, -4 * math.Pi, 2 * math.Pi})
	assertUniform(t, testenv.Must(glueBox(lattice(nil, 4, 4, 2), 0)), [3]float64{0.3, 1, 2})
	assertUniform(t, testenv.Must(discretize.TriangulatePeriodic(hexagon())),
		[3]float64{2: 4 * math.Pi / math.Sqrt(6.75)})
}

func TestFractionalFluxIsRefused(t *testing.T) {
	// The hole cuts the sides in two, and the flux through it counts.
	holed := lattice(func(at [3]int) bool { return at[0]%5 == 0 && at[1]/2 == 1 }, 6, 6)
	for _, tri := range []*discretize.Triangulation{torus(5, 5), torus(4, 4, 4), testenv.Must(glueBox(holed, 0, 1))} {
		_, err := discretize.New[complex128](t.Context(), tri, smoothconn.Magnetic([3]float64{2: 10}),
			discretize.Options{})
		casetest.AssertFails(t, err, "(1, 0, 0) and (0, 1, 0) is 10, or 1.5915494 quanta",
			"6.283185307 and 12.56637061")
	}
	_, err := discretize.New[complex128](t.Context(), torus(5, 5), casetest.PotentialOf("dy: i*x^3"),
		discretize.Options{})
	casetest.AssertFails(t, err, "is 1, or 0.159", "are 0 and 6.28")
	_, err = discretize.New[complex128](t.Context(), torus(3, 3, 3), casetest.PotentialOf("dz: i*x*y"),
		discretize.Options{})
	casetest.AssertFails(t, err, "the curvature is not periodic")
	_, err = discretize.New[float64](t.Context(), torus(4, 4), casetest.PotentialOf("dy: 0; x; -x; 0"),
		discretize.Options{})
	casetest.AssertFails(t, err, "does not close at vertex")
}

// Jacobi's theta function is a section of the bundle with one quantum, in the gauge A = −2πi x dy.
func thetaSection(key string) *smoothconn.Form {
	sum := key + ": 0"
	for n := -5; n <= 6; n++ {
		sum += fmt.Sprintf(" + exp(-pi*(x - (%d))^2 + 2*pi*i*(%[1]d)*y)", n)
	}
	return casetest.FormOf(smoothconn.Vector, sum)
}

func TestFormsDescendAndComeBack(t *testing.T) {
	tri, c := torus(5, 4), casetest.PotentialOf("dy: -2*pi*i*x")
	d, above := casetest.Connect[complex128](t, tri, c, discretize.Options{}),
		casetest.Connect[complex128](t, tri.Cover(), c, discretize.Options{})
	hom := casetest.FormOf(smoothconn.Endomorphism, "dy: cos(2*pi*x)")
	for _, form := range []*smoothconn.Form{thetaSection("value"), thetaSection("dy"), hom} {
		// d commutes with the descent.
		got := testenv.Must(d.Unglue(operators.D[complex128](casetest.CochainOf(t, d, form))))
		casetest.AssertNear(t, "d", got.Values(), operators.D[complex128](casetest.CochainOf(t, above, form)).Values(),
			1e-9)
		if form == hom {
			continue
		}
		derivative := coarse.D(testenv.Must(d.CoarseCochain(t.Context(), form)))
		got = testenv.Must(d.Unglue(testenv.Must(bundle.NewVector(d.Bundle(), form.Degree()+1, derivative.Values()))))
		casetest.AssertNear(t, "coarse d", got.Values(),
			coarse.D(testenv.Must(above.CoarseCochain(t.Context(), form))).Values(),
			1e-9)
	}
	_, err := d.Cochain(t.Context(), casetest.FormOf(smoothconn.Scalar, "value: x"))
	casetest.AssertFails(t, err, "the form is not periodic: on vertex [5] at (1, 0, 0) it is 1 away")
}

func TestEveryKindComesBackOnTheTrivialBundle(t *testing.T) {
	tri := torus(3, 4)
	d := casetest.Connect[float64](t, tri, casetest.TrivialOf(1), discretize.Options{})
	above := casetest.Connect[float64](t, tri.Cover(), casetest.TrivialOf(1), discretize.Options{})
	for _, kind := range []smoothconn.Kind{smoothconn.Scalar, smoothconn.Vector, smoothconn.Endomorphism} {
		for _, key := range []string{"value", "dy", "dxdy", "dxdydz"} {
			form := casetest.FormOf(kind, key+": 2 + cos(2*pi*x)")
			got := testenv.Must(d.Unglue(casetest.CochainOf(t, d, form)))
			casetest.AssertNear(t, key, got.Values(), casetest.CochainOf(t, above, form).Values(), 1e-12)
		}
	}
}

// qwz returns the projector on the lower band of the Qi–Wu–Zhang model on the unit square, with its second
// orbital moved within the cell by the given vector.
func qwz(mass, dx, dy float64) *smoothconn.Connection {
	scope := formula.Scope{Define: map[string]string{
		"a": "sin(2*pi*x)", "b": "sin(2*pi*y)", "c": fmt.Sprint(mass, " + cos(2*pi*x) + cos(2*pi*y)"),
		"r": "2*sqrt(a^2 + b^2 + c^2)", "w": fmt.Sprintf("2*pi*i*(%g*x + %g*y)", dx, dy),
	}}
	var p []formula.Expr
	for _, text := range []string{"0.5 - c/r", "-(a - i*b)*exp(-w)/r", "-(a + i*b)*exp(w)/r", "0.5 + c/r"} {
		p = append(p, testenv.Must(scope.Parse(text)))
	}
	return testenv.Must(smoothconn.Projector(p))
}

func TestABandThatIsPeriodicUpToPhases(t *testing.T) {
	tri := torus(10, 10)
	for mass, want := range map[float64]float64{1: 1, -1: 1, 3: 0} {
		var totals []float64
		for _, shift := range []float64{0, 1.0 / 3} {
			e := casetest.Connect[complex128](t, tri, qwz(mass, shift, 2*shift), discretize.Options{}).Bundle()
			totals = append(totals, casetest.TotalOf(tri, fluxes(e))/(2*math.Pi))
		}
		casetest.AssertNear(t, "the Chern number", []float64{math.Abs(totals[0]), totals[1]},
			[]float64{want, totals[0]}, 1e-9)
	}
	short := testenv.Must(glueBox(shapes.Move(lattice(nil, 9, 9), func(p [3]float64) [3]float64 {
		return [3]float64{0.8 * p[0], 0.7 * p[1]}
	}), 0, 1))
	_, err := discretize.New[complex128](t.Context(), short, qwz(1, 0, 0), discretize.Options{})
	casetest.AssertFails(t, err, "the connection is not periodic: its fibres at vertex")
}

// Across a quarter of a turn, the parallel fields of the plane come back turned, and the radial field as it was.
func TestTangentVectorsTurnWithTheSide(t *testing.T) {
	tri := testenv.Must(discretize.TriangulatePeriodic(sector()))
	plane := testenv.Must(smoothconn.Projector(formula.MustParse("1", "0", "0", "0", "1", "0", "0", "0", "0")))
	metric := testenv.Must(smoothconn.Metric(formula.MustParse("1", "0", "0", "1")))
	for c, radial := range map[*smoothconn.Connection]string{plane: "value: x; y; 0", metric: "value: x; y"} {
		d := casetest.Connect[float64](t, tri, c, discretize.Options{})
		if got := betti(t, d.Bundle()); !slices.Equal(got, []int{0, 0, 0}) {
			t.Errorf("the cohomology is %v", got)
		}
		s := casetest.CochainOf(t, d, casetest.FormOf(smoothconn.Vector, radial))
		if c == metric {
			continue
		}
		grid := testenv.Must(exporters.Grid(t.Context(), tri, exporters.Named[float64]{Name: "s", Cochain: s}))
		casetest.AssertNear(t, "the radial field", grid.PointFields[0].Values, grid.Points, 1e-9)
	}
}

func TestAnArchiveStaysGlued(t *testing.T) {
	tri := torus(4, 5)
	d := casetest.Connect[complex128](t, tri, casetest.PotentialOf("dy: -2*pi*i*x"), discretize.Options{})
	s := exporters.Named[complex128]{Name: "s", Cochain: casetest.CochainOf(t, d, thetaSection("dx"))}
	a := exporters.Archive(tri, d.Bundle(), s)
	r := testenv.Must(discretize.Restore[complex128](a))
	if a.Vertices != 30 || !slices.Equal(r.Complex.Simplices(2), tri.Complex.Simplices(2)) {
		t.Fatalf("the archive has %d vertices, and gives %d", a.Vertices, r.Complex.Len(0))
	}
	casetest.AssertNear(t, "the transports", r.Bundle.Transports(), d.Bundle().Transports(), 0)
	casetest.AssertNear(t, "the cochain", r.Cochains["s"].Values(), s.Cochain.Values(), 0)
	casetest.AssertNear(t, "the area", []float64{totalSize(r.Triangulation)}, []float64{1}, 1e-14)

	for e := range a.Transport.Complex {
		a.Transport.Complex[e] *= complex(float64(1+e), 0)
	}
	_, err := discretize.Restore[complex128](a)
	casetest.AssertFails(t, err, "/glued: /transport is not periodic")
}
