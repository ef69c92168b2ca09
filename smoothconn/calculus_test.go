package smoothconn_test

import (
	"math"
	"strings"
	"testing"

	"github.com/dvb/dvb/internal/expr/smooth"
	"github.com/dvb/dvb/internal/expr/symbolic"
	"github.com/dvb/dvb/internal/linalg"
	"github.com/dvb/dvb/internal/testing/testenv"
	"github.com/dvb/dvb/smoothconn"
	"github.com/dvb/dvb/smoothconn/formula"
)

// size returns the norm of a form's coefficients at one point.
func size(f *smoothconn.Form) float64 {
	var nodes []*symbolic.Node
	for _, term := range smooth.Open(f).Terms {
		for _, z := range term {
			nodes = append(nodes, z.Re, z.Im)
		}
	}
	at := func(v symbolic.Variable) float64 { return [3]float64{0.4, -0.7, -0.3}[v.Index] }
	return linalg.Norm(symbolic.Eval(at, nodes...))
}

func formOf(kind smoothconn.Kind, entries int, keys ...string) *smoothconn.Form {
	texts, terms := strings.Fields("x*y sin(z) 1+y^2 exp(x*z) i*x y-z cos(x+y) z^3 x/(2+y) x*y*z 2"), smoothconn.Terms{}
	for n, key := range keys {
		for i := range entries {
			terms[key] = append(terms[key], formula.MustParse(texts[(3*n+i*(1+len(key)))%len(texts)])...)
		}
	}
	return testenv.Must(smoothconn.NewForm("f", kind, terms))
}

func TestSmoothIdentities(t *testing.T) {
	g := formula.MustParse("2+y^2", "x*z", "0", "x*z", "3", "y", "0", "y", "exp(x)")
	for name, c := range map[string]*smoothconn.Connection{
		"potential": testenv.Must(smoothconn.FromPotential(formOf(smoothconn.Endomorphism, 4, "dx", "dy", "dz"))),
		"metric":    testenv.Must(smoothconn.Metric(g)),
		"sphere":    smoothconn.Sphere(), "monopole": smoothconn.Monopole(3),
		"magnetic": smoothconn.Magnetic([3]float64{1, 2, 3}),
	} {
		d := func(f *smoothconn.Form) *smoothconn.Form { return testenv.Must(c.D(f)) }
		wedge := func(f, g *smoothconn.Form) *smoothconn.Form { return testenv.Must(c.Wedge(f, g)) }
		minus := func(f, g *smoothconn.Form) *smoothconn.Form { return testenv.Must(f.AddScaled(-1, g)) }
		r, f := c.Size(), testenv.Must(c.Curvature())
		alpha, w := formOf(smoothconn.Vector, r, "dz", "dx", "dy"), formOf(smoothconn.Scalar, 1, "dy", "dz", "dx")
		b := formOf(smoothconn.Endomorphism, r*r, "dy", "dx", "dz")
		for identity, sides := range map[string][2]*smoothconn.Form{
			"ddα = F∧α":       {d(d(alpha)), wedge(f, alpha)},
			"ddB = [F, B]":    {minus(wedge(f, b), d(d(b))), wedge(b, f)},
			"Leibniz for B∧α": {d(wedge(b, alpha)), minus(wedge(d(b), alpha), wedge(b, d(alpha)))},
			"Leibniz for α∧w": {d(wedge(alpha, w)), minus(wedge(d(alpha), w), wedge(alpha, d(w)))},
			"α∧w = −w∧α":      {wedge(alpha, w), testenv.Must(wedge(w, alpha).Scale(-1))},
		} {
			if gap, scale := size(minus(sides[0], sides[1])), size(sides[0]); !(gap <= 1e-12*scale && scale > 1e-3) {
				t.Errorf("%s: %s is off by %g of %g", name, identity, gap, scale)
			}
		}
		if !(size(d(f)) <= 1e-12*size(f)) {
			t.Errorf("%s: dF = %g", name, size(d(f)))
		}
	}
}

// The sphere of radius 2 in stereographic coordinates has K = 1/4, and ‖F‖ = √2 K g_11.
func TestCurvatureOfAMetric(t *testing.T) {
	g := formula.MustParse("16/(1 + x^2 + y^2)^2", "0", "0", "16/(1 + x^2 + y^2)^2")
	f := testenv.Must(testenv.Must(smoothconn.Metric(g)).Curvature())
	if k := size(f) / math.Sqrt2 / real(g[0].Eval(0.4, -0.7, 0)); math.Abs(k-0.25) > 1e-14 {
		t.Errorf("K = %v", k)
	}
}

func TestWhatHasNoMeaningIsRefused(t *testing.T) {
	c, vector := testenv.Must(smoothconn.Trivial(2)), formOf(smoothconn.Vector, 2, "dx")
	function := testenv.Must(smoothconn.FormFunc("g", smoothconn.Scalar, 0, 1, func([3]float64, []float64) {}))
	field := testenv.Must((&formula.Scope{Fields: map[string]int{"T": 1}}).Parse("T"))
	ofField := testenv.Must(smoothconn.Metric([]formula.Expr{field, {}, {}, field}))
	failure := func(_ any, err error) error { return err }
	for want, err := range map[string]error{
		"g is a Go function":   failure(c.D(function)),
		"has 3 components":     failure(c.D(formOf(smoothconn.Vector, 3, "dx"))),
		"cannot multiply":      failure(c.Wedge(vector, vector)),
		"differ in kind":       failure(vector.AddScaled(1, formOf(smoothconn.Vector, 2, "dxdy"))),
		`mesh field "T"`:       failure(ofField.Curvature()),
		"a form is nil":        failure(c.Wedge(vector, nil)),
		"potential is nil":     failure(smoothconn.FromPotential(nil)),
		"range of a projector": failure(smoothconn.Sphere().Potential()),
		"not a vector 1-form":  failure(smoothconn.FromPotential(vector)),
	} {
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}
