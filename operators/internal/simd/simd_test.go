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
		kernels := map[string]func(int, int, int, View, float64, View, View){"chosen": MulAdd, "portable": mulAdd}
		for name, kernel := range kernels {
			got := slices.Clone(c)
			kernel(l, m, n, Rows(got, 25), -0.5, a, b)
			if !floats.EqualApprox(got, want, 1e-14) {
				t.Fatalf("the %s kernel is wrong for %d×%d×%d", name, l, m, n)
			}
		}
	}
}

func randomLanes(seed uint64, n int) []Lane {
	x := make([]Lane, n)
	copy(Floats(x), random.Values[float64](random.New(seed), n*Width))
	return x
}

// Row i has i entries, so that rows are empty, odd and even.
func TestSparseKernelsMatchTheirDefinitions(t *testing.T) {
	const n = 6
	a := Sparse{Columns: n, Start: []int{0}, Values: random.Values[float64](random.New(2), n*n)}
	for i := range n {
		a.Index = append(a.Index, []int32{4, 0, 2, 2, 5}[:i]...)
		a.Start = append(a.Start, len(a.Index))
	}
	addRow := func(y *Lane, s float64, i int, x []Lane) {
		for k := a.Start[i]; k < a.Start[i+1]; k++ {
			floats.AddScaled(y[:], s*a.Values[k], x[a.Index[k]][:])
		}
	}
	b, inverse := randomLanes(4, n), random.Values[float64](random.New(5), n)
	sweep := func(rows ...int) []Lane {
		x := randomLanes(3, n)
		for _, i := range rows {
			residual := b[i]
			addRow(&residual, -1, i, x)
			floats.AddScaled(x[i][:], inverse[i], residual[:])
		}
		return x
	}
	product := randomLanes(3, n)
	for i := range product {
		addRow(&product[i], 3, i, b)
	}
	forward, backward := sweep(0, 1, 2, 3, 4, 5), sweep(5, 4, 3, 2, 1, 0)
	for name, c := range map[string]struct {
		kernel func(x []Lane)
		want   []Lane
	}{
		"Gather":         {func(x []Lane) { Gather(x, 3, a, b) }, product},
		"gather":         {func(x []Lane) { gather(x, 3, &a, b) }, product},
		"Relax forward":  {func(x []Lane) { Relax(x, b, inverse, a, false) }, forward},
		"Relax backward": {func(x []Lane) { Relax(x, b, inverse, a, true) }, backward},
		"relax":          {func(x []Lane) { relax(x, b, inverse, &a, [3]int{n - 1, -1, -1}) }, backward},
	} {
		x := randomLanes(3, n)
		c.kernel(x)
		if !floats.EqualApprox(Floats(x), Floats(c.want), 1e-14) {
			t.Errorf("%s: got %v, want %v", name, x, c.want)
		}
	}
}

func TestColumnKernelsMatchTheirDefinitions(t *testing.T) {
	for n := range 4 {
		x, y, factors := randomLanes(1, n), randomLanes(2, n), randomLanes(3, 2)
		var want, portable Lane
		blended := make([]float64, n*Width)
		for k := range blended {
			i, j := k/Width, k%Width
			want[j] += x[i][j] * y[i][j]
			blended[k] = factors[0][j]*y[i][j] + factors[1][j]*x[i][j]
		}
		chosen, other := Dots(x, y), slices.Clone(y)
		dots(&portable, x, y)
		Blend(y, factors[0], factors[1], x)
		blend(other, &factors[0], &factors[1], x)
		got := slices.Concat(chosen[:], portable[:], Floats(y), Floats(other))
		if !floats.EqualApprox(got, slices.Concat(want[:], want[:], blended, blended), 1e-14) {
			t.Errorf("%d rows: got %v, want %v and %v", n, got, want, blended)
		}
	}
}
