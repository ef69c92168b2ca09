package hodge_test

import (
	"errors"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/dvb/dvb/discretize"
	"github.com/dvb/dvb/discretize/bundle"
	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/internal/linalg"
	"github.com/dvb/dvb/internal/testing/random"
	"github.com/dvb/dvb/internal/testing/shapes"
	"github.com/dvb/dvb/internal/testing/testenv"
	"github.com/dvb/dvb/operators"
	"github.com/dvb/dvb/operators/cohomology"
	"github.com/dvb/dvb/operators/hodge"
)

func noise[T bundle.Number](seed uint64, e *bundle.Bundle[T], k int) *bundle.Vector[T] {
	return random.Cochain(random.New(seed), e, bundle.VectorKind, k).(*bundle.Vector[T])
}

func TestDeltaIsAdjointToD(t *testing.T) {
	solids := shapes.Union(shapes.Box(2, 1, 2), solidTorus(1))
	for _, shape := range []*mesh.Mesh{shapes.Circle(5), shapes.Klein(6, 5), solids} {
		rng := random.New(1)
		x := triangulate(shapes.Renumber(rng, jitter(rng, shape, 0.03)))
		e := curved[complex128](rng, x, 2, 1)
		m := metric(t, x, e)
		for k := range x.Complex.Dim() {
			alpha, beta := noise(2, e, k), noise(3, e, k+1)
			left := whitney(m, k+1)(operators.D[complex128](alpha), beta)
			right := whitney(m, k)(alpha, testenv.Must(m.Delta(t.Context(), beta)))
			if !(linalg.Abs(left-right) < 1e-11*linalg.Abs(left)) {
				t.Errorf("degree %d: ⟨dα, β⟩ = %v and ⟨α, δβ⟩ = %v", k, left, right)
			}
		}
	}
}

func TestWhitneyMetricIsGaugeInvariant(t *testing.T) {
	rng := random.New(1)
	x := triangulate(shapes.Renumber(rng, shapes.Box(2, 2, 1)))
	e := curved[complex128](rng, x, 2, 1)
	frames := testenv.Must(bundle.NewHom(e, 0, unitaries[complex128](rng, x.Complex.Len(0), 2, 2)))
	gauge := testenv.Must(operators.NewGauge(frames))
	for k := range 4 {
		alpha := noise(2, e, k)
		turned := testenv.Must(gauge.Cochain(alpha)).(*bundle.Vector[complex128])
		before := whitney(metric(t, x, e), k)(alpha, alpha)
		after := whitney(metric(t, x, gauge.Bundle()), k)(turned, turned)
		agree(t, []float64{real(after), imag(after)}, []float64{real(before), 0}, 1e-12*real(before))
	}
}

// winding returns the flat line bundle with the given flux along the axis through (½, ½).
func winding(x triangulation, flux float64) *bundle.Bundle[complex128] {
	return phases(x, func(p, q [3]float64) float64 {
		a, b, c, d := p[0]-0.5, p[1]-0.5, q[0]-0.5, q[1]-0.5
		return flux / (2 * math.Pi) * math.Atan2(a*d-b*c, a*c+b*d)
	})
}

func TestPartsAndHarmonicBases(t *testing.T) {
	rng := random.New(1)
	hollow := triangulate(shapes.Voxels(3, 3, 3, func(i, j, k int) bool { return i != 1 || j != 1 || k != 1 }))
	ring, pretzel := triangulate(solidTorus(2)), triangulate(shapes.Renumber(rng, shapes.Genus(5, 1)))
	twins := triangulate(shapes.Union(shapes.Torus(4, 3), shapes.Moebius(7, 2), shapes.Cube()))
	klein := triangulate(shapes.Klein(6, 5))
	orientation, _, _ := discretize.OrientationBundle(klein)
	testParts(t, hollow, line(hollow))
	testParts(t, ring, winding(ring, 2*math.Pi))
	testParts(t, ring, winding(ring, 0.01))
	testParts(t, twins, scrambled[float64](rng, twins, 2))
	testParts(t, klein, orientation)
	// The axis passes through a handle, which leaves 2g − 2 classes.
	pretzel.Points = shapes.Move(&mesh.Mesh{Points: pretzel.Points}, func(p [3]float64) [3]float64 {
		return [3]float64{p[0] - 1, p[1] - 1, p[2]}
	}).Points
	testParts(t, pretzel, winding(pretzel, 1))
}

func testParts[T bundle.Number](t *testing.T, x triangulation, e *bundle.Bundle[T]) {
	t.Helper()
	m := metric(t, x, e)
	for k := range x.Complex.Dim() + 1 {
		alpha, inner := noise(2, e, k), whitney(m, k)
		parts, size := testenv.Must(m.Decompose(t.Context(), alpha)), linalg.Norm(alpha.Values())
		rest := slices.Clone(alpha.Values())
		var defects []float64
		list := []*bundle.Vector[T]{parts.Exact, parts.Harmonic, parts.Coexact}
		for i, part := range list {
			linalg.AddScaled(rest, -1, part.Values())
			defects = append(defects, linalg.Abs(inner(part, list[(i+1)%3])/inner(alpha, alpha)))
			if i < 2 {
				defects = append(defects, linalg.Norm(operators.D[T](part).Values())/size)
			}
			if i > 0 && k > 0 {
				defects = append(defects, linalg.Norm(testenv.Must(m.Delta(t.Context(), part)).Values())/size/1e3)
			}
		}
		defects = append(defects, linalg.Norm(rest)/size)
		agree(t, defects, make([]float64, len(defects)), 1e-9)

		for relative, fixed := range map[bool][][]int32{false: nil, true: boundary(x)} {
			classes := testenv.Must(cohomology.Compute(t.Context(), e, cohomology.Options{Relative: relative}))
			want := classes.Dimensions()[k]
			basis := testenv.Must(m.Harmonic(t.Context(), k, 99, fixed))
			if len(basis) != want {
				t.Errorf("degree %d has %d harmonic forms and %d classes", k, len(basis), want)
			}
			checkOrthonormal(t, m, k, basis)
			for _, h := range basis {
				again := testenv.Must(m.Decompose(t.Context(), h)).Harmonic
				if !relative && !(linalg.Distance(again.Values(), h.Values()) < 1e-9*linalg.Norm(h.Values())) {
					t.Errorf("a %d-form of the basis is not its own harmonic part", k)
				}
			}
		}
	}
}

// along integrates a vector field over each edge, by Simpson's rule.
func along(x triangulation, e *bundle.Bundle[float64], u func(p [3]float64) [3]float64) *bundle.Vector[float64] {
	alpha := testenv.Must(bundle.NewVector(e, 1, nil))
	for edge := range x.Complex.Len(1) {
		c := x.Corners(1, edge)
		start, end := u(c[0]), u(c[1])
		middle := u([3]float64{(c[0][0] + c[1][0]) / 2, (c[0][1] + c[1][1]) / 2, (c[0][2] + c[1][2]) / 2})
		for d := range 3 {
			alpha.At(edge)[0] += (start[d] + 4*middle[d] + end[d]) / 6 * (c[1][d] - c[0][d])
		}
	}
	return alpha
}

// washer returns the solid torus 1 ≤ r ≤ 2, 0 ≤ z ≤ 1, as a box that is rolled up.
func washer(n int) *mesh.Mesh {
	box, sectors := shapes.Box(n, 6*n, n), float64(6*n)
	m, first := &mesh.Mesh{}, map[[3]float64]int32{}
	for c := range box.NumCells() {
		var corners []int32
		for _, v := range box.Cell(c) {
			p := [3]float64(box.Points[3*v:])
			p[1] = math.Mod(math.Round(p[1]*sectors), sectors)
			if _, ok := first[p]; !ok {
				sin, cos := math.Sincos(2 * math.Pi * p[1] / sectors)
				first[p], m.Points = int32(m.NumPoints()), append(m.Points, (1+p[0])*cos, (1+p[0])*sin, p[2])
			}
			corners = append(corners, first[p])
		}
		m.AddCell(mesh.Tetra, corners...)
	}
	return m
}

// The swirl (r − 3/2)·r dθ has no mean along dθ on 1 ≤ r ≤ 2, so it is coexact. The finer solid takes multigrid.
func TestPartsConverge(t *testing.T) {
	fields := []func(p [3]float64) [3]float64{
		func(p [3]float64) [3]float64 { return [3]float64{p[1] + p[2], p[0], p[0]} },
		func(p [3]float64) [3]float64 {
			r := math.Hypot(p[0], p[1])
			return [3]float64{-p[1] * (r - 1.5) / r, p[0] * (r - 1.5) / r}
		},
		func(p [3]float64) [3]float64 {
			r2 := p[0]*p[0] + p[1]*p[1]
			return [3]float64{-p[1] / r2, p[0] / r2}
		},
	}
	annulus := func(n int) *mesh.Mesh { return shapes.Annulus(1, 2, n, 6*n) }
	for _, shape := range []func(int) *mesh.Mesh{annulus, washer} {
		var errs [2][3]float64
		for level := range errs {
			x := triangulate(shape(4 << level))
			e := line(x)
			m, sum := metric(t, x, e), testenv.Must(bundle.NewVector(e, 1, nil))
			for _, u := range fields {
				linalg.AddScaled(sum.Values(), 1, along(x, e, u).Values())
			}
			parts, inner := testenv.Must(m.Decompose(t.Context(), sum)), whitney(m, 1)
			for i, part := range []*bundle.Vector[float64]{parts.Exact, parts.Coexact, parts.Harmonic} {
				want := along(x, e, fields[i])
				linalg.AddScaled(part.Values(), -1, want.Values())
				errs[level][i] = math.Sqrt(inner(part, part) / inner(want, want))
			}
		}
		for i, fine := range errs[1] {
			if !(fine < 0.05 && errs[0][i] > 1.9*fine) {
				t.Errorf("part %d has the errors %g and %g", i, errs[0][i], fine)
			}
		}
	}
}

func TestWhitneyRefusals(t *testing.T) {
	x := triangulate(shapes.Plate(1, 1))
	e, bent := line(x), curved[complex128](random.New(1), x, 1, 1)
	m, ctx := metric(t, x, e), t.Context()
	allFixed := hodge.Problem{Degree: 1, Count: 1, Fixed: [][]int32{2: {0, 1}}}
	well := testenv.Must(m.WithMaterial(hodge.Material{Potential: []float64{0, 1}}))
	for want, err := range map[string]error{
		"no forms of degree 3":     failure(m.Spectrum(ctx, hodge.Problem{Degree: 3, Count: 1})),
		"no forms of degree -1":    failure(m.WhitneyMass(-1)),
		"must be positive":         failure(m.Spectrum(ctx, hodge.Problem{Degree: 1})),
		`no family "closed"`:       failure(m.Spectrum(ctx, hodge.Problem{Count: 1, Family: "closed"})),
		"a potential mixes":        failure(well.Spectrum(ctx, hodge.Problem{Count: 1, Family: hodge.Exact})),
		"fixed 3-simplex 0":        failure(m.Spectrum(ctx, hodge.Problem{Count: 1, Fixed: [][]int32{3: {0}}})),
		"of that degree is fixed":  failure(m.Spectrum(ctx, allFixed)),
		"mass is -1 in triangle":   failure(m.WithMaterial(hodge.Material{Mass: []float64{1, -1}})),
		"potential is NaN":         failure(m.WithMaterial(hodge.Material{Potential: []float64{1, math.NaN()}})),
		"1 values for 2":           failure(m.WithMaterial(hodge.Material{Stiffness: []float64{1}})),
		"no codifferential":        failure(m.Delta(ctx, noise(1, e, 0))),
		"another bundle":           failure(m.Decompose(ctx, nil)),
		"not finite":               failure(m.Delta(ctx, operators.Scale(math.Inf(1), noise(1, e, 1)))),
		"flat bundle, but triangl": failure(metric(t, x, bent).Harmonic(ctx, 1, 1, nil)),
	} {
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
	if _, err := metric(t, x, bent).Decompose(ctx, noise(1, bent, 1)); !errors.Is(err, hodge.ErrCurved) {
		t.Errorf("a curved bundle gave %v", err)
	}
}
