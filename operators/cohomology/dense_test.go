package cohomology_test

import (
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/dvb/dvb/discretize/bundle"
	"github.com/dvb/dvb/discretize/simplicial"
	"github.com/dvb/dvb/discretize/topology"
	"github.com/dvb/dvb/internal/linalg"
	"github.com/dvb/dvb/internal/testing/random"
	"github.com/dvb/dvb/internal/testing/testenv"
	"github.com/dvb/dvb/operators"
	"github.com/dvb/dvb/operators/cohomology"
)

// support lists the k-simplices on which a cochain may be nonzero.
func support(x *simplicial.Complex, k int, options cohomology.Options) (list []int) {
	boundary := topology.Glue(x).Boundary()
	for s := range x.Len(k) {
		if !options.Relative || !boundary[k][s] {
			list = append(list, s)
		}
	}
	return list
}

// coboundaries returns d of each basis k-cochain.
func coboundaries[T bundle.Number](e *bundle.Bundle[T], k int, options cohomology.Options) (images [][]T) {
	for _, s := range support(e.Complex(), k, options) {
		for a := range e.Rank() {
			alpha := testenv.Must(bundle.NewVector(e, k, nil))
			alpha.At(s)[a] = 1
			images = append(images, operators.D[T](alpha).Values())
		}
	}
	return images
}

func denseRank[T bundle.Number](rows [][]T) int {
	if len(rows) == 0 || len(rows[0]) == 0 {
		return 0
	}
	var svd mat.SVD
	svd.Factorize(linalg.Realify(len(rows), len(rows[0]), slices.Concat(rows...)), mat.SVDNone)
	return svd.Rank(1e-10) / len(linalg.Floats(make([]T, 1)))
}

// checkBasis checks that representatives are closed, and that the class of any
// combination of them and a coboundary is that combination.
func checkBasis[T bundle.Number](
	t *testing.T, rng *rand.Rand, e *bundle.Bundle[T], h *cohomology.Cohomology[T], options cohomology.Options,
) {
	t.Helper()
	for k, dimension := range h.Dimensions() {
		sum := testenv.Must(bundle.NewVector(e, k, nil))
		if k > 0 {
			beta := testenv.Must(bundle.NewVector(e, k-1, nil))
			for _, s := range support(e.Complex(), k-1, options) {
				copy(beta.At(s), random.Values[T](rng, e.Rank()))
			}
			sum = operators.D[T](beta)
		}
		want := random.Values[T](rng, dimension)
		for i, c := range want {
			alpha := testenv.Must(h.Representative(k, i))
			if d := linalg.Norm(operators.D[T](alpha).Values()); d > 1e-11*linalg.Norm(alpha.Values()) {
				t.Fatalf("class %d of H^%d has ‖dα‖ = %v", i, k, d)
			}
			sum = testenv.Must(operators.AddScaled(sum, c, alpha))
		}
		if got, err := h.Class(sum); err != nil || linalg.Distance(got, want) > 1e-9 {
			t.Fatalf("degree %d: class %v, error %v, want %v", k, got, err, want)
		}
	}
}

// randomComplex is a complex with no total order, or random simplices on a few vertices.
func randomComplex(rng *rand.Rand) *simplicial.Complex {
	dim := 1 + rng.IntN(4)
	if rng.IntN(3) == 0 {
		return random.Complex(rng, dim)
	}
	vertices := dim + 3 + rng.IntN(4)
	rows := make([][]int32, 4+rng.IntN(22)/max(1, dim-1))
	for i := range rows {
		for _, v := range rng.Perm(vertices)[:dim+1-rng.IntN(4)/3] {
			rows[i] = append(rows[i], int32(v))
		}
		slices.Sort(rows[i])
	}
	return testenv.Must(simplicial.Of(rows...))
}

// randomFlatBundle is a gauge of exp(w·B) for a random cocycle w and a sparse triangular B, which is often singular.
func randomFlatBundle[T bundle.Number](rng *rand.Rand, x *simplicial.Complex) *bundle.Bundle[T] {
	w := random.Values[float64](rng, x.Len(1))
	if x.Len(2) > 0 {
		var svd mat.SVD
		var u mat.Dense
		svd.Factorize(mat.NewDense(x.Len(1), x.Len(2),
			slices.Concat(coboundaries(bundle.Trivial[float64](x, 1), 1, absolute)...)), mat.SVDThinU)
		svd.UTo(&u)
		for j, v := 0, mat.NewVecDense(len(w), w); j < svd.Rank(1e-10); j++ {
			v.AddScaledVec(v, -mat.Dot(v, u.ColView(j)), u.ColView(j))
		}
	}
	r := 1 + rng.IntN(3)
	b := make([]T, r*r)
	for i := range b {
		if i/r <= i%r && rng.IntN(2) == 0 {
			b[i] = linalg.FromComplex[T](complex(0.5+rng.Float64()/2, rng.Float64()))
		}
	}
	return gauged(rng, testenv.Must(bundle.New(x, r, exponentials(w, r, b))))
}

func agreesWithDenseRanks[T bundle.Number](t *testing.T, rng *rand.Rand) {
	x, options := randomComplex(rng), cohomology.Options{Relative: rng.IntN(3) == 0}
	e := randomFlatBundle[T](rng, x)
	images, want := make([][][]T, x.Dim()+2), make([]int, x.Dim()+1)
	ranks := make([]int, x.Dim()+2)
	for k := range want {
		images[k+1] = coboundaries(e, k, options)
		ranks[k+1] = denseRank(images[k+1])
		want[k] = len(images[k+1]) - ranks[k+1] - ranks[k]
	}
	h := expect(t, e, options, want...)
	checkBasis(t, rng, e, h, options)
	for k, dimension := range want {
		span := images[k]
		for i := range dimension {
			span = append(span, testenv.Must(h.Representative(k, i)).Values())
		}
		if dimension > 0 && denseRank(span) != ranks[k]+dimension {
			t.Fatalf("the representatives of H^%d are not independent modulo coboundaries", k)
		}
	}
}

func TestAgreesWithDenseRanks(t *testing.T) {
	for seed := range uint64(60) {
		t.Run("real", func(t *testing.T) { agreesWithDenseRanks[float64](t, random.New(seed)) })
		if seed%3 == 0 {
			t.Run("complex", func(t *testing.T) { agreesWithDenseRanks[complex128](t, random.New(^seed)) })
		}
	}
}
