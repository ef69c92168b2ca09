package cohomology_test

import (
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/dvb/dvb/discretize"
	"github.com/dvb/dvb/discretize/bundle"
	"github.com/dvb/dvb/discretize/simplicial"
	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/internal/linalg"
	"github.com/dvb/dvb/internal/testing/random"
	"github.com/dvb/dvb/internal/testing/shapes"
	"github.com/dvb/dvb/internal/testing/testenv"
	"github.com/dvb/dvb/operators"
	"github.com/dvb/dvb/operators/cohomology"
)

func dualityOf[T bundle.Number](
	t *testing.T, tri *discretize.Triangulation, h *cohomology.Cohomology[T],
) *cohomology.Duality[T] {
	or, signs, err := discretize.OrientationBundle(tri)
	if err != nil {
		t.Fatal(err)
	}
	return testenv.Must(h.Duality(t.Context(), or, signs))
}

func nondegenerate[T bundle.Number](
	t *testing.T, name string, m *mesh.Mesh, build builder[T], options cohomology.Options, want ...int,
) {
	t.Run(name, func(t *testing.T) {
		rng := random.New(1)
		tri := triangulate(shapes.MixWinding(rng, shapes.Renumber(rng, m)))
		d := dualityOf(t, tri, expectSure(t, gauged(rng, build(tri)), options, want...))
		for k, dimension := range want {
			p := testenv.Must(d.Pairing(t.Context(), k))
			if p.Rows != dimension || p.Columns != dimension || p.Rank != dimension ||
				linalg.Abs(linalg.Det(dimension, p.Matrix)) < 1e-6 {
				t.Errorf("degree %d: %+v, want rank %d", k, p, dimension)
			}
		}
	})
}

func TestPairingIsNondegenerate(t *testing.T) {
	nondegenerate(t, "projective plane", shapes.ProjectivePlane(1), trivial(1), absolute, 1, 0, 0)
	nondegenerate(t, "projective plane, orientation", shapes.ProjectivePlane(1), orientation, absolute, 0, 0, 1)
	nondegenerate(t, "Klein bottle", shapes.Klein(6, 5), trivial(1), absolute, 1, 1, 0)
	nondegenerate(t, "Klein bottle, orientation", shapes.Klein(6, 5), orientation, absolute, 0, 1, 1)
	nondegenerate(t, "3-torus", shapes.ThreeTorus(3), trivial(1), absolute, 1, 3, 3, 1)
	nondegenerate(t, "3-torus, shear", shapes.ThreeTorus(3), potential(along(0), 0, 1.0, 0, 0), absolute, 1, 3, 3, 1)
	nondegenerate(t, "genus 3, complex line", shapes.Genus(3, 1), potential(around(1.5, 1.5), 0.3+1i), absolute, 0, 4,
		0)
	nondegenerate(t, "Möbius strip", shapes.Moebius(7, 2), trivial(2), absolute, 2, 2, 0)
	nondegenerate(t, "drilled, relative", drilled(), trivial(1), relative, 0, 1, 1, 1)
}

// The pairing is ∫ β⌣w, and over the integers Poincaré duality makes it unimodular.
func TestPairingIsTheIntegralOfACup(t *testing.T) {
	for _, m := range []*mesh.Mesh{shapes.Genus(2, 1), shapes.ThreeTorus(3), shapes.Klein(5, 5)} {
		tri := triangulate(shapes.Renumber(random.New(2), m))
		_, signs, _ := discretize.OrientationBundle(tri)
		h := testenv.Must(cohomology.Compute(t.Context(), trivial(1)(tri), absolute))
		d := dualityOf(t, tri, h)
		p := testenv.Must(d.Pairing(t.Context(), 1))
		for i, got := range p.Matrix {
			beta := testenv.Must(d.Dual.Representative(tri.Complex.Dim()-1, i/p.Columns))
			w := testenv.Must(bundle.NewScalar(tri.Complex, 1, testenv.Must(h.Representative(1, i%p.Columns)).Values()))
			density := testenv.Must(operators.Cup[float64](beta, w)).(*bundle.Vector[float64])
			if want := testenv.Must(cohomology.Integrate(density, signs)); got != want {
				t.Errorf("entry %d is %v, want %v", i, got, want)
			}
		}
		if det := linalg.Det(p.Rows, p.Matrix); p.Rows > 1 && math.Abs(math.Abs(det)-1) > 1e-12 {
			t.Errorf("determinant %v", det)
		}
	}
}

// Under a change of gauge, α becomes gα and β becomes g⁻ᵀβ, and ∫ β⌣α stays as it was. So each entry
// must be the integral of plain products once both representatives are put back in the trivial gauge.
func TestPairingOnAGaugedBundle(t *testing.T) {
	const r = 2
	for _, m := range []*mesh.Mesh{shapes.Torus(4, 5), shapes.ThreeTorus(3)} {
		rng := random.New(6)
		tri := triangulate(shapes.Renumber(rng, m))
		x, n := tri.Complex, tri.Complex.Dim()
		_, signs, _ := discretize.OrientationBundle(tri)
		g := random.Matrices[float64](rng, x.Len(0), r)
		h := testenv.Must(cohomology.Compute(t.Context(), withGauge(trivial(r)(tri), g), absolute))
		d := dualityOf(t, tri, h)
		integral := func(beta, alpha *bundle.Vector[float64]) (sum float64) {
			l := beta.Degree()
			var inverse [r * r]float64
			var covector, vector [r]float64
			for s, sign := range signs {
				origin, pivot := x.Simplex(n, s)[0], x.Simplex(n, s)[l]
				linalg.MulRect(1, r, r, covector[:], beta.At(x.Front(n, s, l)), g[origin*r*r:])
				linalg.Inverse(r, inverse[:], g[pivot*r*r:])
				linalg.MulVec(r, vector[:], inverse[:], alpha.At(x.Back(n, s, n-l)))
				sum += float64(sign) * (covector[0]*vector[0] + covector[1]*vector[1])
			}
			return sum
		}
		for k := range n + 1 {
			p := testenv.Must(d.Pairing(t.Context(), k))
			if p.Rank == 0 {
				t.Errorf("the pairing in degree %d of %d is zero", k, n)
			}
			for i, got := range p.Matrix {
				beta := testenv.Must(d.Dual.Representative(n-k, i/p.Columns))
				want := integral(beta, testenv.Must(h.Representative(k, i%p.Columns)))
				if math.Abs(got-want) > 1e-12 {
					t.Errorf("entry %d in degree %d of %d is %v, want %v", i, k, n, got, want)
				}
			}
		}
	}
}

func TestVolumeOfTheThreeTorus(t *testing.T) {
	tri := triangulate(shapes.Renumber(random.New(3), shapes.ThreeTorus(3)))
	or, signs, _ := discretize.OrientationBundle(tri)
	var density bundle.Cochain[float64] = testenv.Must(bundle.NewVector(or, 1, along(0).on(tri)))
	if _, err := cohomology.Integrate(density.(*bundle.Vector[float64]), signs); err == nil {
		t.Error("a 1-cochain was integrated over a volume")
	}
	for axis := 1; axis < 3; axis++ {
		density = testenv.Must(operators.Cup(density,
			testenv.Must(bundle.NewScalar(tri.Complex, 1, along(axis).on(tri)))))
	}
	if got := testenv.Must(cohomology.Integrate(density.(*bundle.Vector[float64]), signs)); math.Abs(got-1) > 1e-14 {
		t.Errorf("∫ dx⌣dy⌣dz = %v", got)
	}
}

// On the 3-torus the classes act as in an exterior algebra: dx has ranks 1, 2, 1, and anticommutes with dy.
func TestAction(t *testing.T) {
	rng := random.New(4)
	tri := triangulate(shapes.Renumber(rng, shapes.ThreeTorus(3)))
	h := expectSure(t, gauged(rng, trivial(2)(tri)), absolute, 2, 6, 6, 2)
	action := func(w closedForm, k int) []float64 {
		return testenv.Must(h.Action(testenv.Must(bundle.NewScalar(tri.Complex, 1, w.on(tri))), k))
	}
	for k, want := range []int{2, 4, 2, 0} {
		if got := denseRank(slices.Collect(slices.Chunk(action(along(0), k), h.Dimensions()[k]))); got != want {
			t.Errorf("dx has rank %d on H^%d, want %d", got, k, want)
		}
		if norm := linalg.Norm(action(dx, k)); norm > 1e-12 {
			t.Errorf("an exact form acts on H^%d with norm %v", k, norm)
		}
	}
	xy, yx := make([]float64, 12), make([]float64, 12)
	linalg.MulRect(6, 6, 2, xy, action(along(1), 1), action(along(0), 0))
	linalg.MulRect(6, 6, 2, yx, action(along(0), 1), action(along(1), 0))
	linalg.AddScaled(yx, 1, xy)
	if linalg.Norm(xy) < 0.1 || linalg.Norm(yx) > 1e-12 {
		t.Errorf("dx dy = %v, and dx dy + dy dx = %v", xy, yx)
	}
}

func TestCochainsThatHaveNoClass(t *testing.T) {
	rng, tri := random.New(5), triangulate(shapes.Annulus(1, 2, 2, 6))
	e := trivial(1)(tri)
	h := expectSure(t, e, relative, 0, 1, 1)
	open := random.Values[float64](rng, tri.Complex.Len(1))
	failures := map[string]error{}
	_, failures["the cochain is not closed"] = h.Class(testenv.Must(bundle.NewVector(e, 1, open)))
	_, failures["not zero on the boundary"] = h.Class(testenv.Must(bundle.NewVector(e, 1, around(0, 0).on(tri))))
	_, failures["different bundle"] = h.Class(testenv.Must(bundle.NewVector(trivial(1)(tri), 1, nil)))
	_, failures["scalar cochain is not closed"] = h.Action(testenv.Must(bundle.NewScalar(tri.Complex, 1, open)), 1)
	_, failures["no class 1"] = h.Representative(2, 1)
	_, failures["H^5 has dimension 0"] = h.Representative(5, 0)
	_, failures["same complex"] = h.Duality(t.Context(), trivial(1)(triangulate(shapes.Cube())), tri.Orientation)
	_, failures["the bundle is nil"] = cohomology.Compute[float64](t.Context(), nil, absolute)
	_, failures["the cochain is nil"] = h.Class(nil)
	_, failures["cochain is nil"] = h.Action(nil, 0)
	_, failures["is nil"] = cohomology.Integrate(nil, nil)
	_, failures["needs the orientation bundle"] = h.Duality(t.Context(), nil, nil)
	for want, err := range failures {
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("error %v, want %q", err, want)
		}
	}
}

// projectiveSpace returns RPⁿ: the barycentric subdivision of the boundary of a
// cross-polytope, with antipodes identified. A face of the polytope is a vector of 0 and ±1.
func projectiveSpace(n int) *discretize.Triangulation {
	number := map[[8]int8]int32{}
	var rows [][]int32
	var grow func(face, antipode [8]int8, flag []int32)
	grow = func(face, antipode [8]int8, flag []int32) {
		if len(flag) == n+1 {
			rows = append(rows, flag)
		}
		for i := range 2 * (n + 1) {
			if f, a := face, antipode; f[i/2] == 0 {
				f[i/2], a[i/2] = int8(1-i%2*2), int8(i%2*2-1)
				if _, ok := number[f]; !ok {
					number[f], number[a] = int32(len(number)/2), int32(len(number)/2)
				}
				grow(f, a, append(slices.Clip(flag), number[f]))
			}
		}
	}
	grow([8]int8{}, [8]int8{}, nil)
	return &discretize.Triangulation{Complex: testenv.Must(simplicial.Of(rows...))}
}

// RPⁿ is orientable when n is odd. Either way, densities integrate to give H^n(or) = R.
func TestProjectiveSpaces(t *testing.T) {
	for n := 1; n <= 4; n++ {
		tri, untwisted, twisted := projectiveSpace(n), make([]int, n+1), make([]int, n+1)
		untwisted[0], untwisted[n], twisted[0], twisted[n] = 1, n%2, n%2, 1
		expectSure(t, orientation(tri), absolute, twisted...)
		d := dualityOf(t, tri, expectSure(t, trivial(1)(tri), absolute, untwisted...))
		if p := testenv.Must(d.Pairing(t.Context(), 0)); p.Rank != 1 || math.Abs(p.Matrix[0]) != 1 {
			t.Errorf("RP^%d: %+v", n, p)
		}
	}
}
