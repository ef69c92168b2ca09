package cohomology_test

import (
	"slices"
	"strings"
	"testing"

	"github.com/dvb/dvb/discretize"
	"github.com/dvb/dvb/internal/testing/shapes"
	"github.com/dvb/dvb/internal/testing/testenv"
	"github.com/dvb/dvb/operators/cohomology"
)

// spanned marks the simplices whose vertices all lie in a region.
func spanned(tri *discretize.Triangulation, inside func(p [3]float64) bool) (marks [][]bool) {
	outside := func(v int32) bool { return !inside(tri.Point(v)) }
	for k := range tri.Complex.Dim() + 1 {
		var marked []bool
		for row := range slices.Chunk(tri.Complex.Simplices(k), k+1) {
			marked = append(marked, !slices.ContainsFunc(row, outside))
		}
		marks = append(marks, marked)
	}
	return marks
}

// An annulus retracts to either rim, so relative to one of them nothing is left.
func TestRelativeToPartOfTheBoundary(t *testing.T) {
	tri := triangulate(shapes.Annulus(1, 2, 3, 12))
	e := trivial(1)(tri)
	for _, c := range []struct {
		below, above float64 // bounds on the square of the radius
		want         []int
	}{{0, 5, []int{1, 1, 0}}, {1.1, 5, []int{0, 0, 0}}, {1.1, 3.9, []int{0, 1, 1}}} {
		rims := spanned(tri, func(p [3]float64) bool {
			return p[0]*p[0]+p[1]*p[1] < c.below || p[0]*p[0]+p[1]*p[1] > c.above
		})
		h := testenv.Must(cohomology.ComputeRelative(t.Context(), e, rims, absolute))
		if !slices.Equal(h.Dimensions(), c.want) {
			t.Errorf("dimensions %v, want %v", h.Dimensions(), c.want)
		}
		if _, err := h.Duality(t.Context(), e, tri.Orientation); err == nil {
			t.Error("a duality was made relative to a subcomplex")
		}
	}
	open := spanned(tri, func([3]float64) bool { return true })
	open[0][0] = false
	for want, marks := range map[string][][]bool{
		"needs 3 lists": nil, "has 0 marks": {nil, nil, nil}, "but not its face [0]": open,
	} {
		_, err := cohomology.ComputeRelative(t.Context(), e, marks, absolute)
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("error %v, want %q", err, want)
		}
	}
}
