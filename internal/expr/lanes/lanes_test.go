package lanes

import (
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// bothWays runs a test with the processor's kernels and with the portable ones.
func bothWays(t *testing.T, test func(t *testing.T, draw func(n int) []Lane)) {
	defer func(was bool) { accelerated = was }(accelerated)
	rng := rand.New(rand.NewPCG(1, 2))
	for _, name := range []string{"chosen", "portable"} {
		accelerated = accelerated && name == "chosen"
		t.Run(name, func(t *testing.T) {
			test(t, func(n int) []Lane {
				x := make([]Lane, n)
				Map(x, x, func(float64) float64 { return rng.NormFloat64() })
				return x
			})
		})
	}
}

func problem(x []Lane, l int) (values []float64) {
	for i := range x {
		values = append(values, x[i][l])
	}
	return values
}

func TestArithmetic(t *testing.T) {
	bothWays(t, func(t *testing.T, draw func(int) []Lane) {
		a, b, c, out := draw(3), draw(3), draw(3), draw(4)
		guard := out[3]
		Map(a, a, math.Abs)
		for op := Add; op <= Sqrt; op++ {
			Apply(op, out[:3], a, b, c)
			for i, x := range Floats(a) {
				y, z := Floats(b)[i], Floats(c)[i]
				want := []float64{x + y, x - y, x * y, x / y, x*y + z, -x, math.Sqrt(x)}[op]
				if math.Abs(Floats(out)[i]-want) > 1e-15 {
					t.Fatalf("operation %d gives %v, want %v", op, Floats(out)[i], want)
				}
			}
		}
		want := floats.AddScaledTo(make([]float64, 3*Width), Floats(a), -2, Floats(b))
		Combine(a, []float64{1, -2}, a, b)
		if !floats.EqualApprox(Floats(a), want, 1e-15) || out[3] != guard {
			t.Error("Combine is wrong, or Apply wrote past its result")
		}
		var sum Lane
		Norm(&sum, b)
		if math.Abs(sum[13]-floats.Norm(problem(b, 13), 1)) > 1e-15 {
			t.Error("Norm is wrong")
		}
		Keep(a, b, 1<<5)
		if a[2][5] != b[2][5] || a[2][6] == b[2][6] {
			t.Error("Keep is wrong")
		}
	})
}

func TestComparisonsKeepNaN(t *testing.T) {
	bothWays(t, func(t *testing.T, _ func(int) []Lane) {
		nan, inf := math.NaN(), math.Inf(1)
		a := []Lane{{1, 2, 2, nan, 1, -inf, 0, math.Copysign(0, -1), 15: -3}}
		b := []Lane{{2, 1, 2, 1, nan, inf, nan, 0, 15: 4}}
		c := []Lane{{nan, 7, 7, 7, 7, 7, 8, 9}}
		for op, want := range map[Op]Lane{
			Less:   {1, 0, 0, nan, nan, 1, nan, 0, 15: 1},
			Select: {2, 1, 2, nan, nan, inf, 8, 9, 15: 4},
			Abs:    {1, 2, 2, nan, 1, inf, 15: 3},
			Min:    {1, 1, 2, 1, nan, -inf, nan, 15: -3},
			Max:    {2, 2, 2, 1, nan, inf, nan, 15: 4},
		} {
			out := make([]Lane, 1)
			Apply(op, out, a, b, c)
			if !floats.Same(out[0][:], want[:]) {
				t.Errorf("operation %d gives %v, want %v", op, out[0], want)
			}
		}
	})
}

func TestProductAgainstGonum(t *testing.T) {
	bothWays(t, func(t *testing.T, draw func(int) []Lane) {
		for shape := range 64 {
			l, m, n, p := 1+shape&3, 1+shape>>2&3, 1+shape>>4, shape%Width
			a, b, c := draw(l*m), draw(m*n), draw(l*n)
			var ab mat.Dense
			ab.Mul(mat.NewDense(l, m, problem(a, p)), mat.NewDense(m, n, problem(b, p)))
			want := problem(c, p)
			floats.AddScaled(want, -0.5, ab.RawMatrix().Data)
			out := draw(l * n)
			Shape{l, m, n}.Product(out, c, -0.5, a, b)
			if !floats.EqualApprox(problem(out, p), want, 1e-14) {
				t.Fatalf("the %d×%d×%d product is wrong", l, m, n)
			}
		}
	})
}

func TestFunctionsAgainstTheStandardLibrary(t *testing.T) {
	bothWays(t, func(t *testing.T, draw func(int) []Lane) {
		for _, scale := range []float64{0, 1e-9, 1, 30, 400, 1e6, 1e12, math.Inf(1), math.NaN()} {
			for name, f := range map[string]struct {
				lanes func(out, x []Lane)
				one   func(float64) float64
				floor float64 // the standard library's sine has only absolute accuracy near a zero
			}{"sin": {Sin, math.Sin, min(scale, 1)}, "cos": {Cos, math.Cos, 1}, "exp": {Exp, math.Exp, 0}} {
				x, want := draw(40), make([]Lane, 40)
				floats.Scale(scale, Floats(x))
				Map(want, x, f.one)
				f.lanes(x, x)
				for i, w := range Floats(want) {
					got := Floats(x)[i]
					if !(got == w || math.IsNaN(got) && math.IsNaN(w) ||
						math.Abs(got-w) <= 0x1p-51*max(math.Abs(w), f.floor) && scale > 0) {
						t.Fatalf("%s at scale %g gives %v, want %v", name, scale, got, w)
					}
				}
			}
		}
	})
}
