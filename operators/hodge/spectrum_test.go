package hodge_test

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"github.com/dvb/dvb/internal/testing/random"
	"github.com/dvb/dvb/internal/testing/shapes"
)

// harmonics lists l(l+1) − q² for the first shells l = q, q+1, …, each copies·(2l+1) times.
func harmonics(q float64, shells, copies int) (values []float64) {
	for l := q; l < q+float64(shells); l++ {
		values = append(values, slices.Repeat([]float64{l*(l+1) - q*q}, copies*int(2*l+1))...)
	}
	return values
}

// converges checks that the second of two meshes is within 1%, and four times as close as the first.
func converges(t *testing.T, want []float64, values func(level int) []float64) {
	t.Helper()
	coarse, fine := values(0), values(1)
	agree(t, fine, want, 0.01)
	if order := math.Log2(gap(coarse, want) / gap(fine, want)); !(math.Abs(order-2) < 0.1) {
		t.Errorf("the order is %.2f", order)
	}
}

func TestMonopoleHarmonics(t *testing.T) {
	for charge := range 4 {
		t.Run(fmt.Sprint("charge ", charge), func(t *testing.T) {
			want := harmonics(float64(charge)/2, 3, 1)
			converges(t, want, func(level int) []float64 {
				x := triangulate(shapes.Icosphere(3 + level))
				return eigenvalues(t, x, monopole(x, charge), len(want))
			})
		})
	}
}

func TestTangentHarmonics(t *testing.T) {
	want := harmonics(1, 2, 2)
	converges(t, want, func(level int) []float64 {
		x := triangulate(shapes.MixWinding(random.New(1), shapes.Icosphere(3+level)))
		return eigenvalues(t, x, tangent(t, x), len(want))
	})
}

// modes lists the lowest sums over dim axes of f(k), for 0 < k < n.
func modes(dim, n, count int, f func(k float64) float64) []float64 {
	sums := []float64{0}
	for range dim {
		var next []float64
		for _, sum := range sums {
			for k := 1; k < n; k++ {
				next = append(next, sum+f(float64(k)))
			}
		}
		sums = next
	}
	slices.Sort(sums)
	return sums[:count]
}

// gridModes is the spectrum of finite differences on the unit box with fixed walls, which P1 repeats on these grids.
func gridModes(dim, n, count int) []float64 {
	return modes(dim, n, count, func(k float64) float64 {
		return math.Pow(2*float64(n)*math.Sin(k*math.Pi/2/float64(n)), 2)
	})
}

func unitString(k float64) float64 { return k * k * math.Pi * math.Pi }

func TestDirichletSquare(t *testing.T) {
	converges(t, modes(2, 9, 10, unitString), func(level int) []float64 {
		x := triangulate(shapes.Plate(24<<level, 24<<level))
		values := eigenvalues(t, x, line(x), 10, walls(x, 2)...)
		agree(t, values, gridModes(2, 24<<level, 10), 1e-11)
		return values
	})
}

// The finer cube is large enough for multigrid.
func TestDirichletCube(t *testing.T) {
	converges(t, modes(3, 9, 7, unitString), func(level int) []float64 {
		x := triangulate(shapes.Box(15<<level, 15<<level, 15<<level))
		values := eigenvalues(t, x, line(x), 7, walls(x, 3)...)
		agree(t, values, gridModes(3, 15<<level, 7), 1e-11)
		return values
	})
}

func TestAharonovBohmRing(t *testing.T) {
	const flux = 0.3
	for _, n := range []int{3, 40, 1000} {
		x := triangulate(shapes.Circle(n))
		e := phases(x, func(p, q [3]float64) float64 {
			return flux * math.Atan2(p[0]*q[1]-p[1]*q[0], p[0]*q[0]+p[1]*q[1])
		})
		want := make([]float64, n)
		for k := range want {
			want[k] = math.Pow(math.Sin(math.Pi*(float64(k)+flux)/float64(n))/math.Sin(math.Pi/float64(n)), 2)
		}
		slices.Sort(want)
		agree(t, eigenvalues(t, x, e, 9), want[:min(n, 9)], 1e-10)
	}
}

// The lowest Landau level b holds about b/2π states to the unit area, far more than the block starts with.
func TestLandauLevel(t *testing.T) {
	const b = 250
	x := triangulate(shapes.Plate(60, 60))
	e := phases(x, func(p, q [3]float64) float64 { return b * (p[0]*q[1] - p[1]*q[0]) / 2 })
	agree(t, eigenvalues(t, x, e, 4, walls(x, 2)...), []float64{b, b, b, b}, 0.01)
}
