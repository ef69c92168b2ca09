//go:build interop

package mtx_test

import (
	"encoding/json"
	"maps"
	"math"
	"math/cmplx"
	"path/filepath"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/dvb/dvb/discretize"
	"github.com/dvb/dvb/discretize/bundle"
	"github.com/dvb/dvb/discretize/topology"
	"github.com/dvb/dvb/formats"
	"github.com/dvb/dvb/internal/linalg"
	"github.com/dvb/dvb/internal/testing/testenv"
	"github.com/dvb/dvb/operators"
	"github.com/dvb/dvb/operators/hodge"
)

// findings are what dvb or SciPy makes of a bundle.
type findings struct {
	DD, Eigenvalues []float64
	Seconds         float64
}

func ball(t testing.TB, flags ...string) *discretize.Triangulation {
	path := testenv.Gmsh(t, `SetFactory("OpenCASCADE"); Sphere(1) = {0, 0, 0, 1};`, append(flags, "-bin")...)
	return testenv.Must(discretize.Triangulate(testenv.Must(formats.Read(path))))
}

func tangent(t testing.TB, x *discretize.Triangulation) *bundle.Bundle[float64] {
	e, _, err := discretize.LeviCivita(x)
	if err != nil {
		t.Fatal(err)
	}
	return e
}

// magnetic returns the line bundle of a uniform field along z.
func magnetic(x *discretize.Triangulation) *bundle.Bundle[complex128] {
	u := make([]complex128, x.Complex.Len(1))
	for e := range u {
		p, q := x.Point(x.Complex.Simplex(1, e)[0]), x.Point(x.Complex.Simplex(1, e)[1])
		u[e] = cmplx.Rect(1, p[0]*q[1]-p[1]*q[0])
	}
	return testenv.Must(bundle.New(x.Complex, 1, u))
}

func tenEigenvalues[T bundle.Number](t testing.TB, x *discretize.Triangulation, e *bundle.Bundle[T]) []float64 {
	l := testenv.Must(hodge.New(t.Context(), x, e, 0)).Laplacian()
	return testenv.Must(l.Spectrum(t.Context(), 10, nil)).Values
}

func exportAll[T bundle.Number](
	t testing.TB, x *discretize.Triangulation, e *bundle.Bundle[T], names ...string,
) string {
	dir := t.TempDir()
	for _, name := range names {
		if err := export(t, dir, name, x, e); err != nil {
			t.Fatal(err)
		}
	}
	return dir
}

func prepare[T bundle.Number](
	t *testing.T, ours map[string]findings, x *discretize.Triangulation, e *bundle.Bundle[T],
) {
	s := testenv.Must(bundle.NewVector(e, 0, nil))
	for i := range s.Values() {
		s.Values()[i] = linalg.From[T](math.Sin(float64(i)))
	}
	dd := operators.D[T](operators.D[T](s))
	dir := exportAll(t, x, e, "d0", "d1", "laplacian", "mass", "star0")
	ours[dir] = findings{DD: linalg.Floats(dd.Values()), Eigenvalues: tenEigenvalues(t, x, e)}
}

func TestInteropSciPy(t *testing.T) {
	surface, volume := ball(t, "-2", "-clmax", "0.15"), ball(t, "-3", "-clmax", "0.2")
	ours := map[string]findings{}
	prepare(t, ours, surface, tangent(t, surface))
	prepare(t, ours, volume, magnetic(volume))
	prepare(t, ours, volume, bundle.Trivial[float64](volume.Complex, 1))
	dirs := slices.Collect(maps.Keys(ours))
	var theirs []findings
	output := testenv.Python(t, append([]string{"testdata/check.py"}, dirs...)...)
	if err := json.Unmarshal([]byte(output), &theirs); err != nil {
		t.Fatal(err)
	}
	for i, dir := range dirs {
		if !floats.EqualApprox(ours[dir].DD, theirs[i].DD, 1e-13) {
			t.Errorf("%s: the product of d1 and d0 is not dd", dir)
		}
		if !floats.EqualApprox(ours[dir].Eigenvalues, theirs[i].Eigenvalues, 1e-10) {
			t.Errorf("got %v, and SciPy %v", ours[dir].Eigenvalues, theirs[i].Eigenvalues)
		}
	}
}

// SciPy finds the modes of a cavity by shift and invert, with no projection. The mesh is too large to be factorised
// here, and one with four times the cells must take about as many iterations.
func TestInteropCavity(t *testing.T) {
	var iterations []int
	for _, size := range []string{"0.23", "0.14"} {
		path := testenv.Gmsh(t, `SetFactory("OpenCASCADE"); Box(1) = {0, 0, 0, Pi, Pi, Pi};`, "-3", "-clmax", size)
		x := testenv.Must(discretize.Triangulate(testenv.Must(formats.Read(path))))
		e, walls := bundle.Trivial[float64](x.Complex, 1), [][]int32{2: topology.Glue(x.Complex).BoundaryFacets()}
		p := hodge.Problem{Degree: 1, Count: 10, Family: hodge.Coexact, Fixed: walls}
		ours := testenv.Must(testenv.Must(hodge.New(t.Context(), x, e, 0)).Spectrum(t.Context(), p))
		iterations = append(iterations, ours.Iterations)
		if len(iterations) > 1 {
			break
		}
		dir := exportAll(t, x, e, "stiffness1", "whitney1", "d1", "d2")
		output := testenv.Python(t, "testdata/cavity.py", dir, "10", "3.6")
		var theirs findings
		err := json.Unmarshal([]byte(output), &theirs)
		if err != nil || !floats.EqualApprox(ours.Values, theirs.Eigenvalues, 1e-9) {
			t.Errorf("got %v, and SciPy %s", ours.Values, output)
		}
	}
	if iterations[1] > iterations[0]+5 {
		t.Errorf("the iterations grow: %v", iterations)
	}
}

// BenchmarkSpectrum times ten eigenpairs, assembly included, beside SciPy's shift-invert
// eigsh on the exported matrices. The surface has 103,000 vertices. The volume has
// 20,000, since SciPy's factorisation of a larger one takes too long. Both are
// stretched into ellipsoids, since a sphere's clusters of eigenvalues stall eigsh.
func BenchmarkSpectrum(b *testing.B) {
	surface, volume := ball(b, "-2", "-clmax", "0.012"), ball(b, "-3", "-clmax", "0.055")
	for _, points := range [][]float64{surface.Points, volume.Points} {
		for i := range points {
			points[i] *= [3]float64{1, 1.15, 1.35}[i%3]
		}
	}
	beside(b, "surface/trivial", surface, bundle.Trivial[float64](surface.Complex, 1))
	beside(b, "surface/tangent", surface, tangent(b, surface))
	beside(b, "surface/magnetic", surface, magnetic(surface))
	beside(b, "volume/trivial", volume, bundle.Trivial[float64](volume.Complex, 1))
}

func beside[T bundle.Number](b *testing.B, name string, x *discretize.Triangulation, e *bundle.Bundle[T]) {
	b.Run(name, func(b *testing.B) {
		var ours []float64
		for b.Loop() {
			ours = tenEigenvalues(b, x, e)
		}
		dir := exportAll(b, x, e, "laplacian", "mass")
		var theirs findings
		output := testenv.Python(b, "testdata/eigsh.py",
			filepath.Join(dir, "laplacian.mtx"), filepath.Join(dir, "mass.mtx"), "10")
		err := json.Unmarshal([]byte(output), &theirs)
		if err != nil || !floats.EqualApprox(ours, theirs.Eigenvalues, 1e-8) {
			b.Fatalf("got %v, and SciPy %s", ours, output)
		}
		b.ReportMetric(theirs.Seconds, "scipy-s")
		b.ReportMetric(float64(x.Complex.Len(0)), "vertices")
		b.ReportMetric(b.Elapsed().Seconds()/float64(b.N)/theirs.Seconds, "dvb/scipy")
	})
}
