package formula_test

import (
	"fmt"
	"math"
	"math/cmplx"
	"strings"
	"testing"

	"github.com/dvb/dvb/smoothconn/formula"
)

const x, y, z = 0.3, 0.7, -1.2

var w = complex(x, y)

// values gives formulas with what Go's own libraries make of them at (x, y, z).
var values = map[string]complex128{
	"1/2":       0.5,
	"-x^2":      -x * x,
	"2^3^2":     512,
	"2**-1":     0.5,
	"x - y - z": x - y - z,
	"x/y/z":     x / y / z,
	"-x - -y":   y - x,
	"(-x)*(-y)": x * y,
	"z^3":       z * z * z,
	"z^-2":      1 / (z * z),
	"1e-3*x":    1e-3 * x,
	"2·π − x":   2*math.Pi - x,
	"x*300000000000000000000/100000000000000000000.0 + 0.1000000000000000000000": 3*x + 0.1,

	"x^y":                                   complex(math.Pow(x, y), 0),
	"y^1.5 + y^-0.5":                        complex(math.Pow(y, 1.5)+1/math.Sqrt(y), 0),
	"atan2(y, z) + hypot(x, y)":             complex(math.Atan2(y, z)+math.Hypot(x, y), 0),
	"log10(y) + log2(x)":                    complex(math.Log10(y)+math.Log2(x), 0),
	"cbrt(z)*erf(x)":                        complex(math.Cbrt(z)*math.Erf(x), 0),
	"abs(z) + sign(z) + floor(z) + ceil(x)": 1.2 - 1 - 2 + 1,
	"min(x, y)*max(y, z)":                   x * y,
	"x < y && z >= 0 ? 1 : i*y":             complex(0, y),
	"x > 1 || z <= 0 ? x^2 : log(z)":        x * x,
	"1/(x + i*y)^2":                         1 / (w * w),
	"(x + i*y)^(z + i)":                     cmplx.Pow(w, complex(z, 1)),
	"(x + i*y)^z":                           cmplx.Pow(w, z),
	"conj(x + i*y) + re(i*x) + im(i*z)":     cmplx.Conj(w) + z,
	"abs(x + i*y)*exp(i*arg(x + i*y))":      w,
}

func init() {
	for name, f := range map[string]func(complex128) complex128{
		"sin": cmplx.Sin, "cos": cmplx.Cos, "tan": cmplx.Tan,
		"asin": cmplx.Asin, "acos": cmplx.Acos, "atan": cmplx.Atan,
		"sinh": cmplx.Sinh, "cosh": cmplx.Cosh, "tanh": cmplx.Tanh, "asinh": cmplx.Asinh, "atanh": cmplx.Atanh,
		"exp": cmplx.Exp, "log": cmplx.Log, "sqrt": cmplx.Sqrt, "ln": cmplx.Log, "arctan": cmplx.Atan,
	} {
		values[name+"(x*y)"], values[name+"(z + i*y)"] = f(x*y), f(complex(z, y))
	}
	values["acosh(1 + y)"], values["acosh(z + i*y)"] = cmplx.Acosh(1+y), cmplx.Acosh(complex(z, y))
}

func TestValuesAndDerivatives(t *testing.T) {
	for text, want := range values {
		e, err := formula.Parse(text)
		if err != nil {
			t.Fatal(err)
		}
		if got := e.Eval(x, y, z); !(cmplx.Abs(got-want) <= 1e-14*max(1, cmplx.Abs(want))) {
			t.Errorf("%s = %v, want %v", text, got, want)
		}
		for axis := range 3 {
			const h = 1e-4
			at := func(steps float64) complex128 {
				p := [3]float64{x, y, z}
				p[axis] += steps * h
				return e.Eval(p[0], p[1], p[2])
			}
			want := (8*(at(1)-at(-1)) - at(2) + at(-2)) / (12 * h)
			if got := e.Diff(axis).Eval(x, y, z); !(cmplx.Abs(got-want) <= 1e-9*max(1, cmplx.Abs(want))) {
				t.Errorf("∂%d of %s = %v, but differences give %v", axis, text, got, want)
			}
		}
	}
}

func scope() *formula.Scope {
	return &formula.Scope{
		Define: map[string]string{"a": "2*b", "b": "x + c", "c": "1", "phase": "i*i"},
		Fields: map[string]int{"T": 1, "u": 3, "S": 9, "von Mises": 1},
	}
}

func TestDefinitionsComeInAnyOrder(t *testing.T) {
	e, err := scope().Parse("a + phase")
	if err != nil || e.Eval(1, 0, 0) != 3 || !e.IsComplex() {
		t.Errorf("got %v, complex %v, error %v", e.Eval(1, 0, 0), e.IsComplex(), err)
	}
	if _, err := scope().Parse(`T + u[2] + S[2][1] + S[8] + field("von Mises") + field("u")[0]`); err != nil {
		t.Error(err)
	}
}

// Each definition uses the last twice, so the tree has 2^100 leaves and the graph 100 nodes.
func TestSharedDefinitionsStayShared(t *testing.T) {
	s := &formula.Scope{Define: map[string]string{"v0": "x"}}
	for n := 1; n <= 100; n++ {
		s.Define[fmt.Sprint("v", n)] = fmt.Sprintf("v%d + v%[1]d", n-1)
	}
	if e, err := s.Parse("v100*y"); err != nil || e.Diff(1).Eval(3, 0, 0) != 3*0x1p100 {
		t.Errorf("got %v, %v", e.Diff(1).Eval(3, 0, 0), err)
	}
}

func TestLongSumIsNotDeep(t *testing.T) {
	if e, err := formula.Parse(strings.Repeat("x + ", 2000) + "x"); err != nil || e.Eval(1, 0, 0) != 2001 {
		t.Error(err)
	}
}

func TestErrors(t *testing.T) {
	for text, want := range map[string]string{
		"": "empty", "2x": "needs its *", "e^x": "exp(x)", strings.Repeat("x+", 6000) + "x": "limit of 10000",
		"sin(x": "unexpected end", "x // 2": "not operators", "x % 2": `no operator "%"`,
		"sni(x)": `did you mean "sin"`, "phas": `did you mean "phase"`,
		"sin(x, y)": "one argument, not 2", `"x"`: "no meaning",
		"floor(i*x)": "needs real", "u": "3 components", "u[3]": "outside 0 to 2",
		"u[x]": "whole number", "u[0][0]": "3 components",
		`field("von mises")`: `did you mean "von Mises"`, "[1, 2]": "where a number is needed",
		strings.Repeat("sin(", 600) + "x" + strings.Repeat(")", 600): "limit of 500",
	} {
		if _, err := scope().Parse(text); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%.20q: got %v, want %q", text, err, want)
		}
	}
	for want, define := range map[string]map[string]string{
		"a → b → a": {"a": "b", "b": "a + 1"}, "built in": {"x": "1"},
		"cannot use": {"a b": "1"}, "definition of b": {"a": "b", "b": "q"},
	} {
		if err := (&formula.Scope{Define: define}).Check(); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%v: got %v, want %q", define, err, want)
		}
	}
}

func FuzzParse(f *testing.F) {
	for text := range values {
		f.Add(text)
	}
	f.Add(`a*S[1][2] + field("von Mises")`)
	f.Fuzz(func(t *testing.T, text string) {
		e, err := scope().Parse(text)
		if err != nil {
			return
		}
		e.Diff(0).Eval(x, y, z)
		if value := e.Eval(
			x,
			y,
			z,
		); !e.IsComplex() && imag(value) != 0 && !cmplx.IsNaN(value) &&
			!math.IsNaN(imag(value)) {
			t.Errorf("%q has no i, but is %v", text, value)
		}
	})
}

func ExampleExpr_Diff() {
	e, _ := formula.Parse("x^2 * (y + i*y^2)")
	fmt.Println(e.Diff(1).Eval(3, 1, 0))
	// Output: (9+18i)
}
