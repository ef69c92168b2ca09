package hodge_test

import (
	"fmt"
	"math"
	"math/cmplx"
	"slices"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/dvb/dvb/discretize"
	"github.com/dvb/dvb/discretize/bundle"
	"github.com/dvb/dvb/discretize/topology"
	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/internal/linalg"
	"github.com/dvb/dvb/internal/testing/random"
	"github.com/dvb/dvb/internal/testing/shapes"
	"github.com/dvb/dvb/internal/testing/testenv"
	"github.com/dvb/dvb/operators"
	"github.com/dvb/dvb/operators/hodge"
)

func solve[T bundle.Number](t testing.TB, m *hodge.Metric[T], p hodge.Problem) *hodge.Spectrum[T] {
	t.Helper()
	s, err := m.Spectrum(t.Context(), p)
	if err != nil {
		t.Fatalf("degree %d, family %q: %v", p.Degree, p.Family, err)
	}
	return s
}

// boundary lists the boundary facets, as Problem.Fixed takes them.
func boundary(x triangulation) [][]int32 {
	return append(make([][]int32, x.Complex.Dim()-1), topology.Glue(x.Complex).BoundaryFacets())
}

// whitney returns the inner product of k-cochains.
func whitney[T bundle.Number](m *hodge.Metric[T], k int) func(a, b *bundle.Vector[T]) T {
	entries := slices.Collect(testenv.Must(m.WhitneyMass(k)))
	return func(a, b *bundle.Vector[T]) (sum T) {
		left, right := a.Values(), b.Values()
		for _, e := range entries {
			sum += linalg.Conj(left[e.Row]) * e.Value * right[e.Column]
		}
		return sum
	}
}

func checkOrthonormal[T bundle.Number](t *testing.T, m *hodge.Metric[T], k int, forms []*bundle.Vector[T]) {
	t.Helper()
	inner := whitney(m, k)
	for j := range forms {
		for i := range j + 1 {
			got := inner(forms[i], forms[j])
			if !(linalg.Abs(got-linalg.From[T](float64((i+1)/(j+1)))) < 1e-8) {
				t.Errorf("the %d-forms %d and %d have the inner product %v", k, i, j, got)
			}
		}
	}
}

// onCells returns a function at the centre of each top simplex.
func onCells(x triangulation, f func(p [3]float64) float64) []float64 {
	n := x.Complex.Dim()
	values := make([]float64, x.Complex.Len(n))
	for i := range values {
		var centre [3]float64
		for _, v := range x.Complex.Simplex(n, i) {
			linalg.AddScaled(centre[:], 1/float64(n+1), x.Points[3*v:])
		}
		values[i] = f(centre)
	}
	return values
}

// The Whitney forms hold every constant form, so the integrals of one have its exact norm.
func TestWhitneyMassOfConstantForms(t *testing.T) {
	rng := random.New(1)
	x := triangulate(shapes.Renumber(rng, shapes.Move(shapes.Box(2, 2, 1), func(p [3]float64) [3]float64 {
		return [3]float64{2*p[0] + p[1], p[1] - 3*p[2], 3 * p[2]}
	})))
	e, field := line(x), [3]float64{1, -2, 2}
	m := metric(t, x, e)
	for k, square := range []float64{1, 9, 9, 1} {
		alpha := testenv.Must(bundle.NewVector(e, k, nil))
		for i := range x.Complex.Len(k) {
			p := x.Corners(k, i)
			edges := make([]float64, 9)
			for j := range k {
				linalg.AddScaled(edges[3*j:][:3], 1, p[j+1][:])
				linalg.AddScaled(edges[3*j:][:3], -1, p[0][:])
			}
			if k == 2 {
				copy(edges[6:], field[:])
			}
			along := edges[0]*field[0] + edges[1]*field[1] + edges[2]*field[2]
			alpha.At(i)[0] = []float64{1, along, linalg.Det(3, edges) / 2, linalg.Det(3, edges) / 6}[k]
		}
		agree(t, []float64{whitney(m, k)(alpha, alpha)}, []float64{6 * square}, 1e-13)
	}
}

func TestMonopoleForms(t *testing.T) {
	for _, c := range []struct {
		charge, degree int
		want           []float64
	}{
		{0, 1, slices.Repeat([]float64{2}, 6)},
		{2, 1, []float64{0, 2, 2, 2, 4, 4, 4, 4, 4}},
		{3, 1, []float64{0, 0, 3, 3, 3, 3, 5, 5, 5, 5, 5, 5}},
		{3, 2, harmonics(1.5, 2, 1)},
	} {
		t.Run(fmt.Sprintf("charge %d, degree %d", c.charge, c.degree), func(t *testing.T) {
			var gaps []float64
			for level := 2; level <= 3; level++ {
				x := triangulate(shapes.Icosphere(level))
				s := solve(t, metric(t, x, monopole(x, c.charge)), hodge.Problem{Degree: c.degree, Count: len(c.want)})
				gaps = append(gaps, gap(s.Values, c.want))
			}
			if !(gaps[1] < 0.03 && gaps[0] > 3.5*gaps[1]) {
				t.Errorf("the errors are %v", gaps)
			}
		})
	}
}

// denseLaplacian returns the eigenvalues of dδ + δd + V by Gonum, from the definition. It repeats complex ones.
func denseLaplacian[T bundle.Number](m *hodge.Metric[T], e *bundle.Bundle[T], c hodge.Material, k int) []float64 {
	size := func(k int) int { return e.Complex().Len(k) * e.Rank() }
	mass := func(k int, weight func(cell int) float64) *mat.Dense {
		weights, a := make([]float64, len(c.Mass)), make([]T, size(k)*size(k))
		for cell := range weights {
			weights[cell] = weight(cell)
		}
		for entry := range testenv.Must(testenv.Must(m.WithMaterial(hodge.Material{Mass: weights})).WhitneyMass(k)) {
			a[entry.Row*size(k)+entry.Column] = entry.Value
		}
		return linalg.Realify(size(k), size(k), a)
	}
	derivative := func(k int) *mat.Dense {
		a, unit := make([]T, size(k+1)*size(k)), testenv.Must(bundle.NewVector(e, k, nil))
		for j := range size(k) {
			unit.Values()[j] = 1
			for i, value := range operators.D[T](unit).Values() {
				a[i*size(k)+j] = value
			}
			unit.Values()[j] = 0
		}
		return linalg.Realify(size(k+1), size(k), a)
	}
	own := mass(k, func(i int) float64 { return c.Mass[i] })
	energy := mass(k, func(i int) float64 { return c.Potential[i] })
	var term, coupling, solved mat.Dense
	if k < e.Complex().Dim() {
		d := derivative(k)
		term.Product(d.T(), mass(k+1, func(i int) float64 { return c.Stiffness[i] }), d)
		energy.Add(energy, &term)
	}
	coupling.Mul(own, derivative(k-1))
	below := mass(k-1, func(i int) float64 { return c.Mass[i] * c.Mass[i] / c.Stiffness[i] })
	testenv.Must(0, solved.Solve(below, coupling.T()))
	term.Mul(&coupling, &solved)
	energy.Add(energy, &term)

	n, _ := own.Dims()
	var factor mat.Cholesky
	var root mat.TriDense
	factor.Factorize(mat.NewSymDense(n, own.RawMatrix().Data))
	factor.LTo(&root)
	testenv.Must(0, root.InverseTri(&root))
	term.Product(&root, energy, root.T())
	var eigen mat.EigenSym
	eigen.Factorize(mat.NewSymDense(n, term.RawMatrix().Data), false)
	return eigen.Values(nil)
}

func randomMaterial(x triangulation) hodge.Material {
	rng := random.New(7)
	draw := func([3]float64) float64 { return 0.5 + 3*rng.Float64() }
	return hodge.Material{Stiffness: onCells(x, draw), Mass: onCells(x, draw), Potential: onCells(x, draw)}
}

func TestFormsMatchGonum(t *testing.T) {
	testForms[float64](t, shapes.Circle(70), 2)
	testForms[complex128](t, shapes.Moebius(12, 3), 1)
	testForms[complex128](t, shapes.Cube(), 2)
	testForms[float64](t, shapes.Union(shapes.Box(3, 2, 2), shapes.Box(1, 1, 1)), 1)
}

func testForms[T bundle.Number](t *testing.T, shape *mesh.Mesh, rank int) {
	rng := random.New(3)
	x := triangulate(shapes.Renumber(rng, jitter(rng, shape, 0.02)))
	e, material := curved[T](rng, x, rank, 0.3), randomMaterial(x)
	m := testenv.Must(metric(t, x, e).WithMaterial(material))
	for k := 1; k <= x.Complex.Dim(); k++ {
		var want []float64
		for copies := range slices.Chunk(denseLaplacian(m, e, material, k), len(linalg.Floats(make([]T, 1)))) {
			want = append(want, copies[0])
		}
		few := solve(t, m, hodge.Problem{Degree: k, Count: 5})
		agree(t, few.Values, want[:5], 1e-9)
		checkOrthonormal(t, m, k, few.Sections)
		agree(t, solve(t, m, hodge.Problem{Degree: k, Count: 999}).Values, want, 1e-9)
	}
}

func solidTorus(n int) *mesh.Mesh {
	return shapes.Voxels(3*n, 3*n, n, func(i, j, _ int) bool { return i/n != 1 || j/n != 1 })
}

// The families are found by projection, and the whole spectrum in a mixed form, so each checks the other.
func TestFamiliesMakeUpTheSpectrum(t *testing.T) {
	rng := random.New(2)
	for _, shape := range []*mesh.Mesh{shapes.Annulus(1, 2, 4, 16), shapes.Torus(5, 4), solidTorus(2)} {
		x := triangulate(shapes.Renumber(rng, jitter(rng, shape, 0.02)))
		material := randomMaterial(x)
		material.Potential = nil
		m := testenv.Must(metric(t, x, scrambled[complex128](rng, x, 1)).WithMaterial(material))
		for k := range x.Complex.Dim() + 1 {
			fixed := boundary(x)
			fixed[len(fixed)-1] = fixed[len(fixed)-1][:len(fixed[len(fixed)-1])*(k%3)/2]
			var values []float64
			var forms []*bundle.Vector[complex128]
			for _, family := range []hodge.Family{hodge.Exact, hodge.Coexact, hodge.Harmonic} {
				s := solve(t, m, hodge.Problem{Degree: k, Count: 4, Family: family, Fixed: fixed})
				values, forms = append(values, s.Values...), append(forms, s.Sections...)
			}
			slices.Sort(values)
			agree(t, values[:4], solve(t, m, hodge.Problem{Degree: k, Count: 4, Fixed: fixed}).Values, 1e-9)
			if k > 0 {
				checkOrthonormal(t, m, k, forms)
			}
		}
	}
}

func cavityModes(t *testing.T, shape *mesh.Mesh, count int) *hodge.Spectrum[float64] {
	x := triangulate(shape)
	p := hodge.Problem{Degree: 1, Count: count, Family: hodge.Coexact, Fixed: boundary(x)}
	return solve(t, metric(t, x, line(x)), p)
}

// The finer cube is large enough for auxiliary spaces.
func TestCavity(t *testing.T) {
	want := []float64{2, 2, 2, 3, 3, 5, 5, 5, 5, 5, 5}
	converges(t, want, func(level int) []float64 {
		n := 7 << level
		return cavityModes(t, stretch(shapes.Box(n, n, n), math.Pi, math.Pi, math.Pi), len(want)).Values
	})
}

// The earliest mode is singular at the corner, and converges like h^(4/3). Nodal elements miss it altogether.
func TestLShapedCavity(t *testing.T) {
	const n = 32
	square, shape := stretch(shapes.Plate(2*n, 2*n), 2, 2, 1), new(mesh.Mesh)
	shape.Points = square.Points
	for c := range square.NumCells() {
		kept := func(v int32) bool { return square.Points[3*v] < 1 || square.Points[3*v+1] < 1 }
		if slices.ContainsFunc(square.Cell(c), kept) {
			shape.AddCell(mesh.Triangle, square.Cell(c)...)
		}
	}
	values := cavityModes(t, shape, 2).Values
	agree(t, values[:1], []float64{1.47562}, 3e-3)
	agree(t, values[1:], []float64{3.53403}, 1e-4)
}

// In empty space, light of wave vector k has ω² = |k|² in each of two polarisations.
func TestLightInAPeriodicBox(t *testing.T) {
	box := shapes.Box(5, 5, 5)
	x := testenv.Must(discretize.TriangulatePeriodic(box, testenv.Must(discretize.OppositeSides(box, 0, 1, 2))))
	u := make([]complex128, x.Complex.Len(1))
	for edge := range u {
		ends := x.Corners(1, edge)
		u[edge] = cmplx.Rect(1, 0.3*(ends[1][0]-ends[0][0])+0.4*(ends[1][2]-ends[0][2]))
	}
	light := hodge.Problem{Degree: 1, Count: 2, Family: hodge.Coexact}
	values := solve(t, metric(t, x, testenv.Must(bundle.New(x.Complex, 1, u))), light).Values
	agree(t, values, []float64{0.25, 0.25}, 1e-3)
	if s := solve(t, metric(t, x, line(x)), light); s.Harmonic != 3 || s.Values[0] < 30 {
		t.Errorf("at k = 0 there are %d harmonic forms, and then %v", s.Harmonic, s.Values)
	}
}

func TestOscillator(t *testing.T) {
	for k, want := range [][]float64{{2, 4, 4, 6, 6, 6}, {2, 2, 4, 4, 4, 4}, {2, 4, 4, 6, 6, 6}} {
		x := triangulate(stretch(shapes.Disc(24), 4.5, 4.5, 1))
		well := onCells(x, func(p [3]float64) float64 { return p[0]*p[0] + p[1]*p[1] - 30 })
		m := testenv.Must(metric(t, x, line(x)).WithMaterial(hodge.Material{Potential: well}))
		values := solve(t, m, hodge.Problem{Degree: k, Count: 6}).Values
		for i := range values {
			values[i] += 30
		}
		agree(t, values, want, 0.015)
	}
}

// A string whose second half has a = 4 and b = 1 resonates where 2 tan(ω/2) + tan(ω/4) = 0, or cos(ω/4)² = 1/6.
func TestLayeredString(t *testing.T) {
	x := triangulate(shapes.Plate(200, 1))
	a := onCells(x, func(p [3]float64) float64 { return 1 + 3*math.Round(p[0]) })
	m := testenv.Must(metric(t, x, line(x)).WithMaterial(hodge.Material{Stiffness: a}))
	omega := 4 * math.Acos(math.Sqrt(1.0/6))
	agree(t, solve(t, m, hodge.Problem{Count: 1, Fixed: [][]int32{walls(x, 1)}}).Values, []float64{omega * omega}, 1e-4)
}

func TestFormsInAnyUnit(t *testing.T) {
	shape := shapes.Box(3, 3, 4)
	x := triangulate(shape)
	problems := []hodge.Problem{{Degree: 1, Family: hodge.Coexact}, {Degree: 2}, {Degree: 3, Family: hodge.Exact}}
	for _, p := range problems {
		p.Count = 3
		want := solve(t, metric(t, x, line(x)), p).Values
		for _, unit := range []float64{1e-50, 1e50} {
			rng := random.New(1)
			y := triangulate(shapes.MixWinding(rng, shapes.Renumber(rng, stretch(shape, unit, unit, unit))))
			constant := func(c float64) []float64 { return slices.Repeat([]float64{c}, y.Complex.Len(3)) }
			material := hodge.Material{Stiffness: constant(1e6), Mass: constant(1e-11)}
			m := testenv.Must(metric(t, y, line(y)).WithMaterial(material))
			got := solve(t, m, p).Values
			linalg.Scale(got, unit*unit*1e-17)
			agree(t, got, want, 1e-10)
		}
	}
}
