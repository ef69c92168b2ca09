package formula_test

import (
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/dvb/dvb/internal/expr/symbolic"
	"github.com/dvb/dvb/internal/linalg"
	"github.com/dvb/dvb/smoothconn/formula"
)

// evaluate returns the real entries of a formula at a point, where the field S has the given components.
func evaluate(t *testing.T, scope *formula.Scope, text string, x [3]float64, s []float64) []float64 {
	t.Helper()
	_, entries, err := scope.ParseArray(text)
	if err != nil {
		t.Fatal(err)
	}
	var nodes []*symbolic.Node
	for _, e := range entries {
		nodes = append(nodes, symbolic.Formula(e).Value().Re)
	}
	return symbolic.Eval(func(v symbolic.Variable) float64 {
		if v.Field == "" {
			return x[v.Index]
		}
		return s[v.Index]
	}, nodes...)
}

func expect(t *testing.T, what string, got, want []float64, tol float64) {
	t.Helper()
	if len(got) != len(want) || !(linalg.Distance(got, want) <= tol) {
		t.Errorf("%s = %v, want %v", what, got, want)
	}
}

func TestTensorsAndComparisons(t *testing.T) {
	for text, want := range map[string][]float64{
		"mises([[5, 0], [0, 0]])":                      {5},
		"mises([[0, 2], [2, 0]])":                      {2 * math.Sqrt(3)},
		"mises(1e12*I + [[0, 2], [2, 0]])":             {2 * math.Sqrt(3)},
		"principal([[1, 2], [2, 1]])":                  {3, 0, -1},
		"principal(7*I)":                               {7, 7, 7},
		"principal_axes(7*I)":                          {1, 0, 0, 0, 1, 0, 0, 0, 1},
		"principal_axes([[1, 0], [0, 2]])":             {0, 1, 0, 1, 0, 0, 0, 0, -1},
		"dev([[3, 1], [4, 0]])":                        {2, 1, 0, 4, -1, 0, 0, 0, -1},
		"sym([[1, 2], [4, 5]])":                        {1, 3, 3, 5},
		"inverse([[1, 2], [3, 4]])":                    {-2, 1, 1.5, -0.5},
		"inverse([[2, 1, 0], [0, 1, 0], [0, 3, 4]])":   {0.5, -0.5, 0, 0, 1, 0, 0, -0.75, 0.25},
		"curl([[-y, x, 0], [0, 0, x*y], [z, 0, 0]])":   {0, 0, 2, 1, -2, 0, 0, 1, 0},
		"[x == 1, x != 1, y == 1, !(x > 1), !y, !!y ]": {1, 0, 0, 1, 0, 1},
	} {
		expect(t, text, evaluate(t, new(formula.Scope), text, [3]float64{1, 2, 3}, nil), want, 1e-14)
	}
}

func TestPrincipalValuesStayAccurateWhereTheyMeet(t *testing.T) {
	rng, scope := rand.New(rand.NewPCG(1, 2)), &formula.Scope{Fields: map[string]int{"S": 9}}
	for _, gap := range []float64{1, 1e-4, 1e-8, 1e-12, 0} {
		for _, values := range [][]float64{{3, 1 + gap, 1}, {2 + gap, 2, -5}, {1 + 2*gap, 1 + gap/2, 1}, {gap, 0, 0}} {
			turn := mat.NewDense(3, 3, nil)
			turn.Apply(func(int, int, float64) float64 { return rng.NormFloat64() }, turn)
			var qr mat.QR
			var s mat.Dense
			qr.Factorize(turn)
			qr.QTo(turn)
			s.Product(turn, mat.NewDiagDense(3, values), turn.T())
			entries := s.RawMatrix().Data
			at := func(text string) []float64 { return evaluate(t, scope, text, [3]float64{}, entries) }

			expect(t, "the values", at("principal(S)"), values, 1e-14)
			diagonal := []float64{values[0], 0, 0, 0, values[1], 0, 0, 0, values[2]}
			expect(t, "R S Rᵀ", at("principal_axes(S)*S*transpose(principal_axes(S))"), diagonal, 1e-14)
			expect(t, "R Rᵀ", at("principal_axes(S)*transpose(principal_axes(S)) - I"), make([]float64, 9), 1e-14)
			expect(t, "det R", at("det(principal_axes(S))"), []float64{1}, 1e-14)
		}
	}
}

// A field that turns about an axis is written out in space, and its plain derivatives are taken on z = 0.
func TestHoopTermsAreThoseOfTheBodyInSpace(t *testing.T) {
	inSpace := &formula.Scope{Define: map[string]string{
		"r": "sqrt(x^2 + z^2)", "Q": "[[x/r, 0, -z/r], [0, 1, 0], [z/r, 0, x/r]]",
		"u": "Q*[r^3*y, r^2 + y, r*y^2]",
		"S": "Q*[[r^2, r*y, r^3], [r, y, r*y], [y*r^2, r^3, 3*r^2]]*transpose(Q)",
	}}
	section := &formula.Scope{Axis: "y", Define: map[string]string{
		"r": "x", "u": "[r^3*y, r^2 + y, r*y^2]", "S": "[[r^2, r*y, r^3], [r, y, r*y], [y*r^2, r^3, 3*r^2]]",
	}}
	for _, text := range []string{"grad(u)", "div(u)", "curl(u)", "div(S)", "curl(S)", "div(grad(r^2*y))", "grad(S)"} {
		x := [3]float64{0.7, 1.3, 0}
		expect(t, text, evaluate(t, section, text, x, nil), evaluate(t, inSpace, text, x, nil), 1e-13)
	}
	for _, axis := range []string{"x", "y"} {
		onAxis := evaluate(t, &formula.Scope{Axis: axis}, "div([x, y])", [3]float64{}, nil)
		expect(t, "the divergence on the axis", onAxis, []float64{3}, 0)
	}
	if _, err := (&formula.Scope{Axis: "z"}).Parse("div([x, y])"); err == nil {
		t.Error("z passes for an axis in the plane")
	}
}
