package cohomology

import (
	"math"
	"testing"

	"github.com/dvb/dvb/internal/linalg"
)

// The matrix s·(shift − I) of order n has no safe pivot, rank n−1, the constants
// as its kernel, and the least nonzero singular value 2s·sin(π/n).
func TestBlocksWithNoSafePivot(t *testing.T) {
	const s = 0.01i
	for _, n := range []int32{3, 40, 600} {
		a, v := &sparse[complex128]{rows: int(n)}, verdict{kept: math.Inf(1)}
		for j := range n {
			a.columns = append(a.columns, []entry[complex128]{{j, -s, 1}, {(j + 1) % n, s, 1}})
		}
		e := newEchelon(a, nil, 0, 1e-9, &v)
		if err := e.factor(t.Context()); err != nil || len(e.freeColumns()) != 1 {
			t.Fatalf("order %d: free columns %v, error %v", n, e.freeColumns(), err)
		}
		for _, x := range e.kernel(e.freeColumns()[0]) {
			if linalg.Abs(x-1) > 1e-12 {
				t.Fatalf("order %d: the kernel has the entry %v", n, x)
			}
		}
		want := 0.02 * math.Sin(math.Pi/float64(n))
		if n*n*n > maxDense {
			want = 0.01 // the least pivot
		}
		if math.Abs(v.kept-want) > 1e-15 || v.dropped > 1e-15 {
			t.Errorf("order %d: %+v, want to keep %v", n, v, want)
		}
	}
}
