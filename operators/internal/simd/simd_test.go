package simd

import (
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/dvb/dvb/internal/testing/random"
)

func TestMulAddMatchesItsDefinition(t *testing.T) {
	rng := random.New(1)
	for trial := range 200 {
		l, m, n := rng.IntN(11), rng.IntN(7), Width*rng.IntN(4)
		a, b := Rows(random.Values[float64](rng, 144), 12), Rows(random.Values[float64](rng, 7*27), 27)
		if trial%2 == 1 {
			a = a.T()
		}
		c := random.Values[float64](rng, 11*25)
		want := slices.Clone(c)
		for i := range l {
			for j := range n {
				for k := range m {
					want[i*25+j] -= 0.5 * a.From(i, k).Data[0] * b.From(k, j).Data[0]
				}
			}
		}
		for name, kernel := range map[string]func(int, int, int, View, float64, View, View){"chosen": MulAdd, "portable": mulAdd} {
			got := slices.Clone(c)
			if kernel(l, m, n, Rows(got, 25), -0.5, a, b); !floats.EqualApprox(got, want, 1e-14) {
				t.Fatalf("the %s kernel is wrong for %d×%d×%d", name, l, m, n)
			}
		}
	}
}

func TestGatherMatchesItsDefinition(t *testing.T) {
	rng := random.New(2)
	x := make([]Lane, 5)
	copy(Floats(x), random.Values[float64](rng, 5*Width))
	for n := range 6 {
		values, index, want := random.Values[float64](rng, n), []int32{4, 0, 2, 2, 1}[:n], x[3]
		for k, i := range index {
			floats.AddScaled(want[:], 3*values[k], x[i][:])
		}
		for name, kernel := range map[string]func(*Lane, float64, []float64, []int32, []Lane){"chosen": Gather, "portable": gather} {
			got := x[3]
			if kernel(&got, 3, values, index, x); !floats.EqualApprox(got[:], want[:], 1e-14) {
				t.Errorf("%s kernel, %d terms: got %v, want %v", name, n, got, want)
			}
		}
	}
}
