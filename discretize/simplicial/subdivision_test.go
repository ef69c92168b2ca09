package simplicial_test

import (
	"maps"
	"math"
	"slices"
	"testing"

	"github.com/dvb/dvb/discretize/simplicial"
	"github.com/dvb/dvb/internal/testing/random"
	"github.com/dvb/dvb/internal/testing/testenv"
	"gonum.org/v1/gonum/mat"
)

func standardSimplex(n int) *simplicial.Complex {
	row := make([]int32, n+1)
	for i := range row {
		row[i] = int32(i)
	}
	return complexOf(row)
}

func TestSubdivide(t *testing.T) {
	for n, want := range [][]int{{1}, {3, 2}, {7, 12, 6}, {15, 50, 60, 24}, {31, 180, 390, 360, 120}} {
		sd := testenv.Must(simplicial.Subdivide(standardSimplex(n)))
		for k, count := range want {
			if got := sd.Complex().Len(k); got != count {
				t.Errorf("sd of a %d-simplex has %d %d-simplices, want %d", n, got, k, count)
			}
		}
		for row := range slices.Chunk(sd.Complex().Simplices(n), n+1) {
			if row[0] != sd.Centre(n, 0) || row[n] < sd.Centre(0, 0) {
				t.Errorf("%v does not run from the centre to a vertex", row)
			}
		}
	}
	for seed := range uint64(20) {
		x := random.Complex(random.New(seed), 1+int(seed%4))
		sd := testenv.Must(simplicial.Subdivide(x))
		if sd.Base() != x || sd.Complex().Euler() != x.Euler() {
			t.Errorf("seed %d: χ went from %d to %d", seed, x.Euler(), sd.Complex().Euler())
		}
		// Exactly one piece of each simplex covers it.
		covered := slices.DeleteFunc(slices.Sorted(slices.Values(sd.Origins().Images(x.Dim()))), func(i int32) bool {
			return i < 0
		})
		if !slices.Equal(covered, x.Identity().Images(x.Dim())) {
			t.Errorf("seed %d: the pieces cover %v", seed, covered)
		}
	}
	_, err := simplicial.Subdivide(standardSimplex(12))
	wantError(t, err, "32-bit indices")
}

func TestSubdivisionIsAFunctor(t *testing.T) {
	// Every vertex map into a simplex is simplicial, and few preserve order.
	for seed := range uint64(20) {
		rng := random.New(seed)
		x, y, z := random.Complex(rng, 1+int(seed%3)), standardSimplex(3), standardSimplex(2)
		f, g, both := make([]int32, x.Len(0)), make([]int32, 4), make([]int32, x.Len(0))
		for v := range g {
			g[v] = rng.Int32N(3)
		}
		for v := range f {
			f[v] = rng.Int32N(4)
			both[v] = g[f[v]]
		}
		sx := testenv.Must(simplicial.Subdivide(x))
		sy := testenv.Must(simplicial.Subdivide(y))
		sz := testenv.Must(simplicial.Subdivide(z))
		got := testenv.Must(testenv.Must(sy.Map(sz, g)).Compose(testenv.Must(sx.Map(sy, f))))
		want := testenv.Must(sx.Map(sz, both))
		identity := testenv.Must(sx.Map(sx, x.Simplices(0)))
		for k := range x.Dim() + 1 {
			if !slices.Equal(got.Images(k), want.Images(k)) ||
				!slices.Equal(identity.Images(k), sx.Complex().Identity().Images(k)) {
				t.Fatalf("seed %d: the %d-simplices go astray", seed, k)
			}
		}
	}
	edge := testenv.Must(simplicial.Subdivide(standardSimplex(1)))
	points := testenv.Must(simplicial.Subdivide(complexOf([]int32{1})))
	_, err := edge.Map(points, []int32{0, 1})
	wantError(t, err, "not simplicial: simplex [0 1]")
	_, err = edge.Map(points, []int32{0, 2})
	wantError(t, err, "vertex 1 goes to 2")
}

func TestCubeNumbering(t *testing.T) {
	for dim := 1; dim <= 5; dim++ {
		x := random.Complex(random.New(1), dim)
		next := make([]int, dim+2)
		for m := range dim + 1 {
			for sigma := range x.Len(m) {
				for keep := uint(1); keep < 2<<m; keep++ {
					c := simplicial.Cube{M: m, Sigma: sigma, Keep: keep}
					if i := next[c.Dim()]; x.CubeIndex(c) != i || x.Cube(c.Dim(), i) != c {
						t.Fatalf("%v has index %d, and cube %d is %v", c, x.CubeIndex(c), i, x.Cube(c.Dim(), i))
					}
					next[c.Dim()]++
				}
			}
		}
		euler := 0
		for l, count := range next {
			euler += (1 - 2*(l%2)) * count
			if x.NumCubes(l) != count {
				t.Errorf("%d %d-cubes, want %d", x.NumCubes(l), l, count)
			}
		}
		if euler != x.Euler() || x.NumCubes(-1) != 0 || x.NumCubes(99) != 0 {
			t.Errorf("the cubes have χ = %d, want %d", euler, x.Euler())
		}
	}
}

// The sign of a full flag is that of its volume, with the simplex placed on the coordinate axes.
func TestFlagsAreOrientedLikeTheirSimplex(t *testing.T) {
	for n := 1; n <= 4; n++ {
		x := standardSimplex(n)
		sd := testenv.Must(simplicial.Subdivide(x))
		centres := mat.NewDense(sd.Complex().Len(0), n+1, nil)
		for k := range n + 1 {
			for entry, v := range x.Simplices(k) {
				centres.Set(int(sd.Centre(k, entry/(k+1))), int(v), 1/float64(k+1))
			}
		}
		total := 0.0
		for j := range n + 1 {
			for flag, sign := range sd.Flags(simplicial.Cube{M: n, Keep: 1 << j}) {
				corners := mat.NewDense(n+1, n+1, nil)
				for i, v := range sd.Complex().Simplex(n, flag) {
					corners.SetRow(i, centres.RawRowView(int(v)))
				}
				total += float64(sign) * mat.Det(corners)
			}
		}
		if math.Abs(total-1) > 1e-13 {
			t.Errorf("the signed pieces of a %d-simplex make up %g of it", n, total)
		}
	}
}

// In the boundary of a cube the inner faces of its flags cancel, and its 2l facets remain.
func TestCubesAreCoherentlyOriented(t *testing.T) {
	x := standardSimplex(4)
	sd := testenv.Must(simplicial.Subdivide(x))
	for l := 1; l <= 4; l++ {
		for i := range x.NumCubes(l) {
			c, boundary := x.Cube(l, i), map[int]int{}
			for flag, sign := range sd.Flags(c) {
				for j, facet := range sd.Complex().Facets(l)[flag*(l+1):][:l+1] {
					boundary[int(facet)] += sign * (1 - 2*(j%2))
				}
			}
			for j, position := range c.Omitted() {
				outer, inner := x.CubeFacets(c, j)
				for facet, turns := range map[simplicial.Cube]int{outer: c.K() + j, inner: c.K() + position + 1} {
					for flag, sign := range sd.Flags(facet) {
						boundary[flag] -= sign * (1 - 2*(turns%2))
					}
				}
			}
			maps.DeleteFunc(boundary, func(_, n int) bool { return n == 0 })
			if len(boundary) > 0 {
				t.Fatalf("the boundary of %v is off by %v", c, boundary)
			}
		}
	}
}
