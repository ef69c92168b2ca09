package hodge_test

import (
	"context"
	"errors"
	"math"
	"reflect"
	"runtime"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/dvb/dvb/discretize/bundle"
	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/internal/linalg"
	"github.com/dvb/dvb/internal/progress"
	"github.com/dvb/dvb/internal/testing/random"
	"github.com/dvb/dvb/internal/testing/shapes"
	"github.com/dvb/dvb/internal/testing/testenv"
	"github.com/dvb/dvb/operators/hodge"
)

// denseValues returns all eigenvalues of l, by Gonum from the columns that Apply gives.
func denseValues[T bundle.Number](m *hodge.Metric[T], l *hodge.Laplacian[T], e *bundle.Bundle[T]) (values []float64) {
	mass, s := m.Star(0), testenv.Must(bundle.NewVector(e, 0, nil))
	unit := linalg.Floats(s.Values())
	n, block := len(unit), len(unit)/len(mass)
	a := mat.NewSymDense(n, nil)
	for j := range n {
		unit[j] = 1
		for i, value := range linalg.Floats(testenv.Must(l.Apply(s)).Values()) {
			a.SetSym(i, j, value*math.Sqrt(mass[i/block]/mass[j/block]))
		}
		unit[j] = 0
	}
	var eigen mat.EigenSym
	eigen.Factorize(a, false)
	for copies := range slices.Chunk(eigen.Values(nil), block/e.Rank()) {
		values = append(values, copies[0])
	}
	return values
}

func TestAnyCountMatchesGonum(t *testing.T) {
	for rank, m := range []*mesh.Mesh{shapes.Torus(15, 10), shapes.Box(3, 3, 4), shapes.Cube()} {
		testCounts[float64](t, m, rank+1)
		testCounts[complex128](t, m, rank+1)
	}
}

func testCounts[T bundle.Number](t *testing.T, m *mesh.Mesh, rank int) {
	rng := random.New(3)
	x := triangulate(shapes.Renumber(rng, jitter(rng, m, 0.02)))
	e := curved[T](rng, x, rank, 0.1)
	g := metric(t, x, e)
	want := denseValues(g, g.Laplacian(), e)
	for _, count := range []int{1, 13, 25, len(want) - 1, math.MaxInt} {
		agree(t, eigenvalues(t, x, e, count), want[:min(count, len(want))], 1e-10)
	}
}

func TestGaugeRepeatsTheScalarSpectrum(t *testing.T) {
	for _, m := range []*mesh.Mesh{shapes.Genus(2, 3), shapes.Box(9, 10, 11)} {
		x := triangulate(m)
		scalar := eigenvalues(t, x, line(x), 4)
		want := slices.Sorted(slices.Values(slices.Repeat(scalar, 3)))
		agree(t, scalar[:1], []float64{0}, 1e-11)
		agree(t, eigenvalues(t, x, scrambled[float64](random.New(4), x, 3), 12), want, 1e-10)
		agree(t, eigenvalues(t, x, scrambled[complex128](random.New(5), x, 3), 12), want, 1e-10)
	}
}

func TestEveryComponentHasAConstant(t *testing.T) {
	for _, parts := range []int{2, 11, 70} {
		x := triangulate(shapes.Union(slices.Repeat([]*mesh.Mesh{shapes.Icosphere(1)}, parts)...))
		one := triangulate(shapes.Icosphere(1))
		want := slices.Sorted(slices.Values(slices.Repeat(eigenvalues(t, one, line(one), 12), parts)))
		agree(t, eigenvalues(t, x, line(x), 12), want[:12], 1e-11)
	}
	// A speck's other eigenvalues are 10¹² times those of the cube.
	x := triangulate(shapes.Union(shapes.Cube(), stretch(shapes.Icosphere(3), 1e-6, 1e-6, 1e-6)))
	values := spectrum(t, metric(t, x, line(x)).Laplacian(), 12).Values
	agree(t, values[9:], []float64{2e12, 2e12, 2e12}, 1e-3)
}

func TestMasslessVerticesStayOut(t *testing.T) {
	m := shapes.Plate(3, 3)
	plain := triangulate(m)
	m.Points = append(m.Points, 5, 5, 5)
	m.AddCell(mesh.Line, 0, 16)
	x := triangulate(m)
	s := spectrum(t, metric(t, x, line(x)).Laplacian(), 99)
	agree(t, s.Values, eigenvalues(t, plain, line(plain), 99), 1e-12)
	if s.Massless != 1 {
		t.Errorf("%d vertices are massless", s.Massless)
	}
}

func TestAnyUnitOfLength(t *testing.T) {
	for _, m := range []*mesh.Mesh{shapes.Icosphere(2), shapes.Box(5, 5, 6)} {
		x := triangulate(m)
		want := eigenvalues(t, x, line(x), 6)
		for _, unit := range []float64{1e-50, 1e-6, 1e9, 1e50} {
			x := triangulate(stretch(m, unit, unit, unit))
			got := spectrum(t, metric(t, x, line(x)).Laplacian(), 6).Values
			floats.Scale(unit*unit, got)
			agree(t, got, want, 1e-11)
		}
	}
}

// Three grid lines are pressed together, so the cells between them are needles with no mass to speak of.
func TestSlivers(t *testing.T) {
	for _, n := range []int{8, 40} {
		values := func(width float64) []float64 {
			x := triangulate(shapes.Move(shapes.Plate(n, n), func(p [3]float64) [3]float64 {
				if i := math.Round((p[0] - 0.5) * float64(n)); math.Abs(i) == 1 {
					p[0] = 0.5 + i*width
				}
				return p
			}))
			return spectrum(t, metric(t, x, line(x)).Laplacian(), 8).Values
		}
		want := values(1e-6)
		// The mode along the needles sees an even grid.
		agree(t, []float64{want[0], want[2]}, []float64{0, math.Pi * math.Pi}, 0.02)
		for _, width := range []float64{1e-8, 1e-10, 1e-12} {
			agree(t, values(width), want, 1e-5+1e-15/width)
		}
	}
}

// Every cell is a sliver, so rounding keeps the residuals from falling. The larger count is solved densely.
func TestThinSheet(t *testing.T) {
	for _, thickness := range []float64{1e-3, 1e-4} {
		x := triangulate(stretch(shapes.Box(6, 8, 2), 1, thickness, 1))
		l := metric(t, x, line(x)).Laplacian()
		agree(t, spectrum(t, l, 12).Values, spectrum(t, l, 60).Values[:12], 1e-13/(thickness*thickness))
	}
}

func TestObtuseCellsOfACurvedBundle(t *testing.T) {
	shear := func(p [3]float64) [3]float64 { return [3]float64{p[0] + 4*p[1], p[1] - 3*p[2], p[2]} }
	for _, m := range []*mesh.Mesh{shapes.Plate(3, 3), shapes.Plate(12, 12), shapes.Box(5, 5, 5)} {
		rng := random.New(6)
		x := triangulate(shapes.Renumber(rng, shapes.Move(m, shear)))
		e := curved[float64](rng, x, 2, 1)
		g := metric(t, x, e)
		_, err := g.Laplacian().Spectrum(t.Context(), 3, nil)
		if !errors.Is(err, hodge.ErrIndefinite) || denseValues(g, g.Laplacian(), e)[0] >= 0 {
			t.Errorf("got %v, want a negative eigenvalue", err)
		}
		agree(t, spectrum(t, g.DefiniteLaplacian(), 3).Values, denseValues(g, g.DefiniteLaplacian(), e)[:3], 1e-10)

		flat := metric(t, x, scrambled[complex128](rng, x, 2))
		agree(t, spectrum(t, flat.DefiniteLaplacian(), 6).Values, spectrum(t, flat.Laplacian(), 6).Values, 1e-10)
	}
}

func TestThreadsChangeNothing(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(0))
	x := triangulate(shapes.Icosphere(4))
	l := metric(t, x, monopole(x, 1)).Laplacian()
	runtime.GOMAXPROCS(1)
	one := spectrum(t, l, 10)
	runtime.GOMAXPROCS(5)
	if !reflect.DeepEqual(one, spectrum(t, l, 10)) {
		t.Error("one thread and five disagree")
	}
}

// A meter cancels its context once it passes stop.
type meter struct {
	count, stop int
	cancel      func()
}

func (m *meter) Done() {}
func (m *meter) Add(n int) {
	m.count += n
	if m.count > m.stop {
		m.cancel()
	}
}

func TestProgressAndCancellation(t *testing.T) {
	x := triangulate(shapes.Icosphere(3))
	for stop, want := range map[int]error{30: context.Canceled, 100: nil} {
		ctx, cancel := context.WithCancel(t.Context())
		m := &meter{stop: stop, cancel: cancel}
		ctx = progress.With(ctx, func(string, int) progress.Meter { return m })
		_, err := metric(t, x, line(x)).Laplacian().Spectrum(ctx, 5, nil)
		cancel()
		if !errors.Is(err, want) || (m.count == 100) != (want == nil) {
			t.Errorf("stopping at %d: got %v at %d", stop, err, m.count)
		}
	}
}
