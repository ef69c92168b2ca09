package hodge_test

import (
	"math"
	"math/cmplx"
	"slices"
	"strings"
	"testing"

	"github.com/dvb/dvb/discretize"
	"github.com/dvb/dvb/discretize/bundle"
	"github.com/dvb/dvb/discretize/topology"
	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/internal/linalg"
	"github.com/dvb/dvb/internal/linalg/vec"
	"github.com/dvb/dvb/internal/testing/random"
	"github.com/dvb/dvb/internal/testing/shapes"
	"github.com/dvb/dvb/internal/testing/testenv"
	"github.com/dvb/dvb/operators/hodge"
	"github.com/dvb/dvb/smoothconn"
)

func sectionOf[T bundle.Number](x triangulation, e *bundle.Bundle[T], f func(v int, p vec.Point) T) *bundle.Vector[T] {
	s := testenv.Must(bundle.NewVector(e, 0, nil))
	for v := range x.Complex.Len(0) {
		s.At(v)[0] = f(v, x.Point(int32(v)))
	}
	return s
}

func rimOf(x triangulation) (vertices []int32) {
	for _, facet := range topology.Glue(x.Complex).BoundaryFacets() {
		vertices = append(vertices, x.Complex.Simplex(x.Complex.Dim()-1, int(facet))...)
	}
	return vertices
}

func largestError[T bundle.Number](got, want *bundle.Vector[T]) (worst float64) {
	for i, value := range got.Values() {
		worst = max(worst, linalg.Abs(value-want.Values()[i]))
	}
	return worst
}

// besselI0 sums the series of I₀.
func besselI0(x float64) (sum float64) {
	for k, term := 1.0, 1.0; term > 1e-17; k++ {
		sum, term = sum+term, term*x*x/(4*k*k)
	}
	return sum
}

func TestTheMeissnerEffectConvergesAtSecondOrder(t *testing.T) {
	var misses, energies []float64
	for _, rings := range []int{12, 24} {
		x := triangulate(shapes.Disc(rings))
		field := smoothconn.Magnetic([3]float64{2: 4})
		e := testenv.Must(discretize.New[complex128](t.Context(), x, field, discretize.Options{})).Bundle()
		want := sectionOf(x, e, func(_ int, p vec.Point) complex128 {
			return complex(besselI0(vec.Dot(p, p))/besselI0(1), 0)
		})
		s := testenv.Must(metric(t, x, e).Laplacian().Solve(t.Context(),
			hodge.Conditions[complex128]{Fixed: rimOf(x), Value: want}))
		misses, energies = append(misses, largestError(s.Section, want)), append(energies, math.Abs(s.Energy-5.609502))
		var reaction complex128
		for _, value := range s.Reactions.Values() {
			reaction += value
		}
		if cmplx.Abs(reaction-complex(s.Energy, 0)) > 1e-10 || s.Residual > 1e-12 {
			t.Errorf("the reaction %v is not the energy %v; the residual is %g", reaction, s.Energy, s.Residual)
		}
	}
	if misses[1] > misses[0]/3.3 || energies[1] > energies[0]/3.7 || energies[1] > 0.01 {
		t.Errorf("the section is off by %.3g, and the energy by %.3g", misses, energies)
	}
}

// A linear function solves the problem for any constant tensor, and has the energy ∫ gᵀAg.
func TestLinearSolutionsAreExact(t *testing.T) {
	rng, a := random.New(1), []float64{3, 1, 0.5, 1, 2, -0.4, 0.5, -0.4, 1}
	thin := func(p vec.Point) vec.Point { return vec.Point{p[0], 1e-6 * p[1], p[2]} }
	for name, c := range map[string]struct {
		m      *mesh.Mesh
		slope  vec.Point
		volume float64
	}{
		"triangles": {shapes.Plate(7, 5), vec.Point{1, 2}, 1},
		"hexahedra": {shapes.Tiled(mesh.Hexahedron, 4), vec.Point{1, 2, 3}, 1},
		"thin":      {shapes.Move(shapes.Box(4, 4, 4), thin), vec.Point{1, 2, 3}, 1e-6},
		"multigrid": {shapes.Box(18, 18, 18), vec.Point{1, 2, 3}, 1},
	} {
		if name == "multigrid" && testing.Short() {
			continue
		}
		x := triangulate(shapes.Renumber(rng, c.m))
		e := line(x)
		tensors := hodge.Material{Stiffness: slices.Repeat(a, len(x.Cell))}
		want := sectionOf(x, e, func(_ int, p vec.Point) float64 { return vec.Dot(c.slope, p) })
		s := testenv.Must(testenv.Must(metric(t, x, e).WithMaterial(tensors)).Laplacian().Solve(t.Context(),
			hodge.Conditions[float64]{Fixed: rimOf(x), Value: want}))
		var flux vec.Point
		linalg.MulVec(3, flux[:], a, c.slope[:])
		miss, energy := largestError(s.Section, want), vec.Dot(flux, c.slope)*c.volume
		if miss > 1e-8 || math.Abs(s.Energy/energy-1) > 1e-8 || (s.Iterations > 0) != (name == "multigrid") {
			t.Errorf("%s: off by %.2g, with the energy %v for %v, after %d steps", name, miss, s.Energy, energy,
				s.Iterations)
		}
	}
}

// Only the ends of a thin strip are held, so its matrix loses the weights along it to rounding.
func TestAThinStripKeepsItsDigits(t *testing.T) {
	x := triangulate(shapes.Move(shapes.Plate(8, 8),
		func(p vec.Point) vec.Point { return vec.Point{p[0], 1e-6 * p[1]} }))
	e := line(x)
	c := hodge.Conditions[float64]{Value: sectionOf(x, e, func(_ int, p vec.Point) float64 { return p[0] })}
	c.Fixed = slices.DeleteFunc(rimOf(x), func(v int32) bool { return x.Point(v)[0] != 0 && x.Point(v)[0] != 1 })
	s := testenv.Must(metric(t, x, e).Laplacian().Solve(t.Context(), c))
	if miss := largestError(s.Section, c.Value); miss > 1e-10 || math.Abs(s.Energy/1e-6-1) > 1e-9 {
		t.Errorf("off by %.2g, with the energy %v", miss, s.Energy)
	}
}

func TestProblemsWithManySolutionsOrNone(t *testing.T) {
	x := triangulate(shapes.Renumber(random.New(2), shapes.Plate(16, 16)))
	e := line(x)
	m := metric(t, x, e)
	mass := m.Star(0)
	solve := func(potential float64, f func(p vec.Point) float64) (*hodge.Solution[float64], error) {
		load := sectionOf(x, e, func(v int, p vec.Point) float64 { return mass[v] * f(p) })
		l := testenv.Must(m.WithMaterial(hodge.Material{Potential: slices.Repeat([]float64{potential}, len(x.Cell))}))
		return l.Laplacian().Solve(t.Context(), hodge.Conditions[float64]{Load: load})
	}
	wave := func(p vec.Point) float64 { return math.Cos(math.Pi * p[0]) }
	for potential, kernel := range map[float64]int{0: 1, 3: 0, -15: 0} {
		s := testenv.Must(solve(potential, wave))
		want := sectionOf(x, e, func(_ int, p vec.Point) float64 { return wave(p) / (math.Pi*math.Pi + potential) })
		if miss := largestError(s.Section, want); miss > 3e-3 || s.Kernel != kernel {
			t.Errorf("V = %v: off by %.2g, with a kernel of %d", potential, miss, s.Kernel)
		}
	}
	resonance := -spectrum(t, m.Laplacian(), 4).Values[3]
	for potential, want := range map[float64]string{0: "must balance", resonance: "resonance"} {
		_, err := solve(potential, func(p vec.Point) float64 { return p[0] * p[1] })
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("V = %v gives the error %v", potential, err)
		}
	}
}

// Around a ring, only a whole quantum of flux leaves a parallel section.
func TestTheKernelIsThatOfTheHolonomy(t *testing.T) {
	x := triangulate(shapes.Annulus(1, 2, 3, 24))
	for flux, want := range map[float64]int{math.Pi: 0, 2 * math.Pi: 1} {
		ring := smoothconn.AharonovBohm(flux)
		e := testenv.Must(discretize.New[complex128](t.Context(), x, ring, discretize.Options{})).Bundle()
		m := metric(t, x, e)
		source := testenv.Must(m.Laplacian().Apply(sectionOf(x, e, func(_ int, p vec.Point) complex128 {
			return complex(p[0], p[1]*p[1])
		})))
		for v, mass := range m.Star(0) {
			linalg.Scale(source.At(v), mass)
		}
		for _, l := range []*hodge.Laplacian[complex128]{m.Laplacian(), m.DefiniteLaplacian()} {
			s := testenv.Must(l.Solve(t.Context(), hodge.Conditions[complex128]{Load: source}))
			if s.Kernel != want || s.Residual > 1e-8 || s.Imbalance > 1e-8 {
				t.Errorf("flux %v: kernel %d, residual %g, imbalance %g", flux, s.Kernel, s.Residual, s.Imbalance)
			}
		}
	}
}

// Stretching space by S is the metric g = SᵀS, and also the material det S·g⁻¹ on 1-forms and g/det S on 2-forms.
func TestTensorsAndMetricsAreChangesOfCoordinates(t *testing.T) {
	s := []float64{2, 0.5, 0, 0.3, 1, 0, 0, 0, 1.5}
	transpose, g, inverse, det := make([]float64, 9), make([]float64, 9), make([]float64, 9), linalg.Det(3, s)
	linalg.Adjoint(3, 3, transpose, s)
	linalg.Mul(3, g, transpose, s)
	linalg.Inverse(3, inverse, g)
	linalg.Scale(inverse, det)
	curls := slices.Clone(g)
	linalg.Scale(curls, 1/det)
	for _, c := range []struct {
		m               *mesh.Mesh
		problem         hodge.Problem
		stiffness, mass []float64
	}{
		{shapes.Plate(5, 4), hodge.Problem{Count: 4}, inverse, []float64{det}},
		{shapes.Box(2, 3, 2), hodge.Problem{Count: 4}, inverse, []float64{det}},
		{shapes.Box(2, 3, 2), hodge.Problem{Count: 4, Degree: 1, Family: hodge.Coexact}, curls, inverse},
	} {
		x := triangulate(c.m)
		moved := triangulate(shapes.Move(c.m, func(p vec.Point) (q vec.Point) {
			linalg.MulVec(3, q[:], s, p[:])
			return q
		}))
		want := testenv.Must(metric(t, moved, line(moved)).Spectrum(t.Context(), c.problem)).Values
		flat, n := metric(t, x, line(x)), len(x.Cell)
		material := hodge.Material{Stiffness: slices.Repeat(c.stiffness, n), Mass: slices.Repeat(c.mass, n)}
		for name, m := range map[string]*hodge.Metric[float64]{
			"tensor": testenv.Must(flat.WithMaterial(material)),
			"metric": testenv.Must(flat.WithCellMetric(slices.Repeat(g, n))),
		} {
			got := testenv.Must(m.Spectrum(t.Context(), c.problem)).Values
			if linalg.Distance(got, want) > 1e-8*linalg.Norm(want) {
				t.Errorf("%s, degree %d: got %v, want %v", name, c.problem.Degree, got, want)
			}
		}
	}
}
