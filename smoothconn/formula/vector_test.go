package formula_test

import (
	"math/cmplx"
	"slices"
	"strings"
	"testing"

	"github.com/dvb/dvb/internal/expr/symbolic"
	"github.com/dvb/dvb/smoothconn/formula"
)

func arrayScope() *formula.Scope {
	return &formula.Scope{
		Define:  map[string]string{"v": "[x*y, y*z^2, x + z]", "M": "[[x, 2*y], [x*y, 5]]", "u": "2"},
		Fields:  map[string]int{"S": 6, "R": 9, "u": 3, "I": 1},
		Tensors: map[string][3][3]int{"S": {{0, 1, 2}, {1, 3, 4}, {2, 4, -1}}},
		Time:    func() float64 { return 7 },
	}
}

// At (1, 2, 3), where component c of any field is 10 + c and its derivatives are 100 + c.
func TestVectorsAndMatrices(t *testing.T) {
	for text, want := range map[string][]complex128{
		"grad(x*y^2)":                  {4, 4, 0},
		"[x – y, x − z]":               {-1, -2},
		"grad(v)":                      {2, 1, 0, 0, 9, 12, 1, 0, 1},
		"grad(v)[1][2]":                {12},
		"grad([x*y, y])[0]":            {2, 1, 0},
		"div(v)":                       {12},
		"div(M)":                       {3, 2},
		"curl(v)":                      {-12, -1, -1},
		"div(curl(v))":                 {0},
		"dot(v, [1, -1])":              {-16},
		"cross([1, 0], [0, 1])":        {0, 0, 1},
		"norm([3, 4*i])":               {5},
		"inner([i, 1], [i, 2])":        {3},
		"M*[1, 1]":                     {5, 7},
		"dot([1, 1], M)":               {3, 9},
		"transpose(M)/2":               {0.5, 1, 2, 2.5},
		"[trace(M), det(M)]":           {6, -3},
		"det(grad(v))":                 {30},
		"x > 2 ? v : 0":                {0, 0, 0},
		"-abs([-1, time])":             {-1, -7},
		"S":                            {10, 11, 12, 11, 13, 14, 12, 14, 0},
		"[S[1][0], S[3], R[1][0]]":     {11, 13, 13},
		"[u, u[1], I]":                 {2, 11, 10},
		`grad(x*field("u")[1])`:        {112, 101, 101},
		"[1, 2] + [1, 1, 1]":           {2, 3, 1},
		"trace(grad(field(\"u\")))*pi": {303 * 3.141592653589793},
	} {
		_, entries, err := arrayScope().ParseArray(text)
		if err != nil {
			t.Fatal(err)
		}
		var got []complex128
		for _, e := range entries {
			z := symbolic.Formula(e).Value()
			parts := symbolic.Eval(func(v symbolic.Variable) float64 {
				if v.Field == "" {
					return float64(v.Index + 1)
				}
				return float64(10 + 90*v.Order() + v.Index)
			}, z.Re, z.Im)
			got = append(got, complex(parts[0], parts[1]))
		}
		if !slices.EqualFunc(got, want, func(a, b complex128) bool { return cmplx.Abs(a-b) < 1e-12 }) {
			t.Errorf("%s is %v, want %v", text, got, want)
		}
	}
}

func TestShapesThatDoNotFit(t *testing.T) {
	for text, want := range map[string]string{
		"v*v": "use dot, cross or norm", "v^2": "use dot", "v + 1": "cannot combine", "1/v": "cannot combine",
		"v + M": "cannot combine", "div(x)": "div takes a vector", "curl(x)": "curl takes",
		"!x*y":     "two readings",
		"mises(v)": "mises takes",
		"point(x)": "needs a mesh", "trace(v)": "square matrix",
		"[v, 1]": "a list holds", "[]": "0 entries", "v[3]": "outside 0 to 2", "x[0]": "a number has no component",
		"v > 0": "cannot combine", "v ? 1 : 2": "a choice needs", "dot(v)": "two arguments", "grd(x)": `mean "grad"`,
		"div(grad(div(grad(div(v)))))": "nest deeper",
		"grad(grad(M))":                "grad takes", "dot(v, [1, 2, 3, 4])": "no product",
	} {
		if _, _, err := arrayScope().ParseArray(text); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %q", text, err, want)
		}
	}
}

func FuzzArray(f *testing.F) {
	f.Add("dot(transpose(grad(v)) + S, cross(normal, [1, 2]))[1]*norm(M)")
	f.Fuzz(func(t *testing.T, text string) {
		shape, entries, err := arrayScope().ParseArray(text)
		count := 1
		for _, n := range shape {
			count *= n
		}
		if err == nil && count != len(entries) {
			t.Errorf("%q has the shape %v and %d entries", text, shape, len(entries))
		}
	})
}
