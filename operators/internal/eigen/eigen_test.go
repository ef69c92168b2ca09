package eigen

import (
	"math"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/dvb/dvb/internal/linalg"
	"github.com/dvb/dvb/internal/testing/random"
	"github.com/dvb/dvb/internal/testing/testenv"
	"github.com/dvb/dvb/operators/internal/sparse"
)

func TestHermitianRecoversAKnownSpectrum(t *testing.T) {
	ones := slices.Repeat([]float64{1}, 40)
	for _, want := range [][]float64{{3}, {0, 0, 0}, {2, -1}, {5, 5, 5, 1, 1, 1e-9, 0, -4}, ones} {
		testHermitian[float64](t, want)
		testHermitian[complex128](t, want)
	}
}

func testHermitian[T linalg.Number](t *testing.T, want []float64) {
	n, rng := len(want), random.New(1)
	a := newDense[T](n, n)
	for j := range a {
		a[j][j] = linalg.From[T](want[j])
	}
	for range n {
		v := random.Values[T](rng, n)
		linalg.Scale(v, math.Sqrt2/linalg.Norm(v))
		reflectBoth(a, v, make([]T, n))
	}
	values, vectors, err := hermitian(t.Context(), a.times(identity[T](n)))
	if err != nil || !floats.EqualApprox(values, want, 1e-13) {
		t.Fatalf("got %v and %v, want %v", values, err, want)
	}
	images, overlaps := a.times(vectors), vectors.inner(vectors)
	for j, unit := range identity[T](n) {
		linalg.AddScaled(images[j], -values[j], vectors[j])
		if !(linalg.Norm(images[j])+linalg.Distance(overlaps[j], unit) < 1e-13) {
			t.Errorf("vector %d of %d is not an orthonormal eigenvector", j, n)
		}
	}
}

// ring returns the identity plus n² times the Laplacian of a cycle.
func ring(n int) *Problem {
	a, w := &sparse.Matrix{Columns: n, Start: []int{0}}, float64(n*n)
	s := &sparse.System{Matrix: a, Block: 1}
	for i := range n {
		a.Index = append(a.Index, int32(i), int32((i+1)%n), int32((i+n-1)%n))
		a.Values = append(a.Values, 1+2*w, -w, -w)
		a.Start, s.Points = append(a.Start, len(a.Index)), append(s.Points, float64(i), 0, 0)
	}
	return &Problem{System: s}
}

func TestLowestOfARing(t *testing.T) {
	for _, n := range []int{30, 500} {
		for j, got := range testenv.Must(Lowest[float64](t.Context(), ring(n), 21)).Values {
			want := 1 + math.Pow(2*float64(n)*math.Sin(math.Pi*float64((j+1)/2)/float64(n)), 2)
			if !(math.Abs(got-want) < 1e-10*want) {
				t.Errorf("order %d: eigenvalue %d is %v, not %v", n, j, got, want)
			}
		}
	}
}

func TestFailuresAreSaid(t *testing.T) {
	_, err := lowest[float64](t.Context(), ring(500), 5, 2)
	if err == nil || !strings.Contains(err.Error(), "of 5 eigenpairs did not converge in 2 iterations") {
		t.Errorf("too few iterations gave %v", err)
	}
	_, err = Lowest[float64](t.Context(), ring(5000), 1001)
	if err == nil || !strings.Contains(err.Error(), "past the limit of 1000") {
		t.Errorf("too many pairs gave %v", err)
	}
}
