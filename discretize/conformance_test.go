package discretize_test

import (
	"fmt"
	"math"
	"math/cmplx"
	"slices"
	"testing"

	"github.com/dvb/dvb/discretize"
	"github.com/dvb/dvb/discretize/bundle"
	"github.com/dvb/dvb/discretize/internal/casetest"
	"github.com/dvb/dvb/discretize/simplicial"
	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/internal/expr/smooth"
	"github.com/dvb/dvb/internal/linalg"
	"github.com/dvb/dvb/internal/testing/random"
	"github.com/dvb/dvb/internal/testing/shapes"
	"github.com/dvb/dvb/internal/testing/testenv"
	"github.com/dvb/dvb/operators"
	"github.com/dvb/dvb/operators/coarse"
	"github.com/dvb/dvb/smoothconn"
	"github.com/dvb/dvb/smoothconn/formula"
)

var tight = discretize.Options{Tolerance: 1e-12}

// lowerBand is the projector (1 − n·σ)/2 with n = x/|x|, whose Berry bundle has Chern number ±1.
func lowerBand() *smoothconn.Connection {
	const r = "/(2*sqrt(x^2 + y^2 + z^2))"
	return testenv.Must(smoothconn.Projector(formula.MustParse("1/2 - z"+r, "(i*y - x)"+r, "(-i*y - x)"+r,
		"1/2 + z"+r)))
}

func hyperbolicDisc() *smoothconn.Connection {
	const g = "4/(1 - x^2 - y^2)^2"
	return testenv.Must(smoothconn.Metric(formula.MustParse(g, "0", "0", g)))
}

// A specimen is a connection, with one that has the same curvature as formulas.
type specimen struct{ conn, formulas *smoothconn.Connection }

func specimens() map[string]specimen {
	all := map[string]specimen{
		"potential function": {
			testenv.Must(smoothconn.FromPotential(testenv.Must(smoothconn.FormFunc("A", smoothconn.Endomorphism, 1, 2,
				func(x [3]float64, a []float64) {
					a[0], a[1], a[6], a[11] = x[1], 1, x[2], x[0]*x[1]
				})))),
			casetest.PotentialOf("dx: y; 1; 0; 0", "dy: 0; 0; z; 0", "dz: 0; 0; 0; x*y"),
		},
		"transport function": {
			testenv.Must(smoothconn.FromTransport(1, func(p, q [3]float64, u []float64) error {
				u[0] = math.Exp((p[0] + q[0]) / 2 * (q[1] - p[1]))
				return nil
			})),
			casetest.PotentialOf("dy: x"),
		},
	}
	for name, c := range map[string]*smoothconn.Connection{
		"trivial": casetest.TrivialOf(2), "potential": so3Potential(), "projector": lowerBand(),
		"2×2 metric": hyperbolicDisc(),
		"3×3 metric": testenv.Must(smoothconn.Metric(formula.MustParse("2 + y^2", "x*z", "0", "z*x", "3", "sin(x)", "0",
			"sin(x)", "2 + z"))),
		"magnetic": smoothconn.Magnetic([3]float64{0.3, -1, 2}), "aharonov-bohm": smoothconn.AharonovBohm(1.3),
		"monopole": smoothconn.Monopole(-3), "sphere": smoothconn.Sphere(),
	} {
		all[name] = specimen{c, c}
	}
	return all
}

var corners = [][3]float64{{0.5, 0.1, 0.2}, {0.2, 0.6, -0.3}, {0.1, 0.3, 0.6}, {0.6, 0.5, 0.3}}

func towards(p, q [3]float64, t float64) [3]float64 {
	return [3]float64{p[0] + t*(q[0]-p[0]), p[1] + t*(q[1]-p[1]), p[2] + t*(q[2]-p[2])}
}

// vectorOf returns a form with as many components as c needs.
func vectorOf(c *smoothconn.Connection, kind smoothconn.Kind, key string) *smoothconn.Form {
	term := key + ": exp(x - y)"
	for j := 1; j < bundle.Kind(kind).Width(c.Size()); j++ {
		term += fmt.Sprintf("; sin(%d*z + x)", j)
	}
	return casetest.FormOf(kind, term)
}

func TestConformance(t *testing.T) {
	for name, s := range specimens() {
		t.Run(name, func(t *testing.T) {
			p, q := corners[0], corners[1]
			transport := func(p, q [3]float64) []complex128 {
				return casetest.Connect[complex128](t, casetest.OneSimplex(p, q), s.conn, tight).Bundle().Transports()
			}
			u := transport(p, q)
			r := int(math.Sqrt(float64(len(u))))
			product, identity := make([]complex128, r*r), make([]complex128, r*r)
			linalg.Identity(r, identity)
			linalg.Mul(r, product, u, transport(q, p))
			casetest.AssertNear(t, "there and back", product, identity, 1e-11)
			linalg.Mul(r, product, transport(p, towards(p, q, 0.3)), transport(towards(p, q, 0.3), q))
			casetest.AssertNear(t, "composition", product, u, 1e-11)

			const h = 1e-3
			small := casetest.Connect[complex128](t,
				casetest.OneSimplex(p, towards(p, q, h), towards(p, corners[2], h)), s.conn, tight)
			f := casetest.CochainOf(t, small, testenv.Must(s.formulas.Curvature())).Values()
			casetest.AssertNear(t, "small holonomy", operators.Curvature(small.Bundle()).Values(), f, 1e-3*h*h)

			// d of a section is exact in every scheme, on flat and on bent cells.
			for _, bend := range [][]formula.Expr{nil, formula.MustParse("x + y*z/4", "y - x^2/5", "z + sin(x)/3")} {
				d := casetest.Connect[complex128](t, casetest.OneSimplex(corners...), s.conn,
					discretize.Options{Tolerance: 1e-11, Map: bend})
				for _, kind := range []smoothconn.Kind{smoothconn.Vector, smoothconn.Endomorphism} {
					section := vectorOf(s.conn, kind, "value")
					derivative := testenv.Must(s.formulas.D(section))
					casetest.AssertNear(t, "d of a section",
						operators.D[complex128](casetest.CochainOf(t, d, section)).Values(),
						casetest.CochainOf(t, d, derivative).Values(), 1e-9)
					if kind == smoothconn.Vector {
						casetest.AssertNear(t, "coarse d of a section",
							coarse.D(testenv.Must(d.CoarseCochain(t.Context(), section))).Values(),
							testenv.Must(d.CoarseCochain(t.Context(), derivative)).Values(), 1e-9)
					}
				}
			}
		})
	}
}

func TestClosedFormsAgreeWithIntegration(t *testing.T) {
	const monopole = "/(x^2 + y^2 + z^2 + z*sqrt(x^2 + y^2 + z^2))"
	sphere := *smooth.Open(smoothconn.Sphere())
	sphere.Transport = nil
	for name, pair := range map[string][2]*smoothconn.Connection{
		"magnetic": {smoothconn.Magnetic([3]float64{1, 2, 3}),
			casetest.PotentialOf("dx: -i*(2*z - 3*y)/2", "dy: -i*(3*x - z)/2", "dz: -i*(y - 2*x)/2")},
		"aharonov-bohm": {smoothconn.AharonovBohm(5),
			casetest.PotentialOf("dx: 5*i*y/(2*pi*(x^2 + y^2))", "dy: -5*i*x/(2*pi*(x^2 + y^2))")},
		"monopole": {smoothconn.Monopole(2), casetest.PotentialOf("dx: i*y"+monopole, "dy: -i*x"+monopole)},
		"sphere":   {smoothconn.Sphere(), smooth.Seal[smoothconn.Connection](&sphere)},
	} {
		for _, bend := range [][]formula.Expr{nil, formula.MustParse("x + y*z/4", "y - x^2/5", "z")} {
			values := func(c *smoothconn.Connection) []complex128 {
				d := casetest.Connect[complex128](t, casetest.OneSimplex(corners...), c, discretize.Options{Map: bend})
				all := slices.Clone(d.Bundle().Transports())
				for _, key := range []string{"dy", "dzdx", "dxdydz"} {
					all = slices.Concat(all, casetest.CochainOf(t, d, vectorOf(c, smoothconn.Vector, key)).Values(),
						casetest.CochainOf(t, d, vectorOf(c, smoothconn.Endomorphism, key)).Values())
				}
				return all
			}
			casetest.AssertNear(t, name, values(pair[0]), values(pair[1]), 1e-9)
		}
	}
}

// logHolonomies returns log(U_01 U_12 U_20) on each triangle, signed by the source's orientation.
func logHolonomies[T bundle.Number](t *testing.T, tri *discretize.Triangulation, e *bundle.Bundle[T]) (logs [][]T) {
	r, f := e.Rank(), testenv.Must(operators.LogCurvature(t.Context(), e))
	for i, sign := range tri.Orientation {
		row, log := tri.Complex.Simplex(2, i), make([]T, r*r)
		linalg.Mul(r, log, f.At(i), testenv.Must(e.Between(row[2], row[0])))
		linalg.Scale(log, float64(sign))
		logs = append(logs, log)
	}
	return logs
}

func TestChernNumbers(t *testing.T) {
	// The icosphere has a vertex at each pole, so on the Dirac string.
	tri := casetest.ComplexOf(shapes.Renumber(random.New(2), shapes.Icosphere(1)))
	chern := func(c *smoothconn.Connection) (sum complex128) {
		for _, log := range logHolonomies(t, tri, casetest.Connect[complex128](t, tri, c, tight).Bundle()) {
			sum += 1i / (2 * math.Pi) * log[0]
		}
		return sum
	}
	for charge := -3; charge <= 3; charge++ {
		casetest.AssertNear(t, "monopole", []complex128{chern(smoothconn.Monopole(charge))},
			[]complex128{complex(float64(charge), 0)}, 1e-12)
	}
	casetest.AssertNear(t, "Berry bundle", []float64{cmplx.Abs(chern(lowerBand()))}, []float64{1}, 1e-10)
}

// The holonomy of a triangle turns by K times its area, in the metric.
func TestGaussCurvature(t *testing.T) {
	const r = "/sqrt(x^2 + y^2 + z^2)"
	disc := shapes.Move(shapes.Disc(4), func(p [3]float64) [3]float64 { return [3]float64{0.7 * p[0], 0.7 * p[1]} })
	for _, c := range []struct {
		k    float64
		m    *mesh.Mesh
		conn *smoothconn.Connection
		bend []formula.Expr
		area *smoothconn.Form
	}{
		{1, shapes.Icosphere(1), smoothconn.Sphere(), formula.MustParse("x"+r, "y"+r, "z"+r),
			casetest.FormOf(smoothconn.Scalar, "dydz: x", "dzdx: y", "dxdy: z")},
		{-1, disc, hyperbolicDisc(), nil, casetest.FormOf(smoothconn.Scalar, "dxdy: 4/(1 - x^2 - y^2)^2")},
	} {
		tri := casetest.ComplexOf(shapes.Renumber(random.New(3), c.m))
		d := casetest.Connect[float64](t, tri, c.conn, discretize.Options{Tolerance: 1e-12, Map: c.bend})
		area := casetest.CochainOf(t, d, c.area).Values()
		for i, log := range logHolonomies(t, tri, d.Bundle()) {
			casetest.AssertNear(t, "K", []float64{log[1] / (area[i] * float64(tri.Orientation[i]))}, []float64{c.k},
				1e-9)
		}
	}
}

func TestProjectorAndMetricAreChecked(t *testing.T) {
	for want, p := range map[string][]string{
		"p·p ≠ p": {"x", "0", "0", "0"}, "not symmetric": {"1", "1", "0", "0"}, "rank 0": {"0", "0", "0", "0"},
		"leaves the range": {"1 - x^2", "-x*y", "-x*y", "1 - y^2"},
	} {
		_, err := discretize.New[float64](t.Context(), casetest.OneSimplex([3]float64{0.6, 0.8}, [3]float64{1}),
			testenv.Must(smoothconn.Projector(formula.MustParse(p...))), tight)
		casetest.AssertFails(t, err, want)
	}
	_, err := discretize.New[float64](t.Context(), casetest.UnitSimplex(2),
		testenv.Must(smoothconn.Metric(formula.MustParse("2", "x", "0", "2"))), tight)
	casetest.AssertFails(t, err, "not symmetric", "vertex [1]")
}

// Coarse data from cones must be the coarsening of fine data on the real subdivision, up to the choice of bases.
func TestCoarseDataIsThatOfTheSubdivision(t *testing.T) {
	tri, c := casetest.OneSimplex(corners...), so3Potential()
	sd := testenv.Must(simplicial.Subdivide(tri.Complex))
	fine := &discretize.Triangulation{Complex: sd.Complex(), Points: make([]float64, 3*sd.Complex().Len(0))}
	for k := range 4 {
		for i := range tri.Complex.Len(k) {
			for _, v := range tri.Complex.Simplex(k, i) {
				linalg.AddScaled(fine.Points[3*int(sd.Centre(k, i)):][:3], 1/float64(k+1), tri.Points[3*v:])
			}
		}
	}
	d, dFine := casetest.Connect[float64](t, tri, c, tight), casetest.Connect[float64](t, fine, c, tight)
	coarsening := testenv.Must(coarse.NewCoarsening(sd, dFine.Bundle()))
	for k, key := range []string{"value", "dy", "dzdx"} {
		form := vectorOf(c, smoothconn.Vector, key)
		want := coarse.D(testenv.Must(coarsening.Vector(casetest.CochainOf(t, dFine, form).(*bundle.Vector[float64]))))
		got, carried := coarse.D(testenv.Must(d.CoarseCochain(t.Context(), form))), make([]float64, 3)
		for i := range tri.Complex.Len(k + 1) {
			origin := sd.Centre(0, int(tri.Complex.Simplex(k+1, i)[0]))
			linalg.MulVec(3, carried, testenv.Must(dFine.Bundle().Between(origin, sd.Centre(k+1, i))), want.At(i))
			casetest.AssertNear(t, "coarse d of "+key, got.At(i), carried, 1e-11)
		}
	}
}
