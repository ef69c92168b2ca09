package surface

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/dvb/dvb/internal/par"
)

// thinnest is the least height of a sound triangle, and the least length of its sides, over its longest side.
const thinnest = 1e-6

// MendedLengths returns a length for each edge of a surface that has flat triangles, such that none is flat, and
// a note that counts and places them. It returns nil for a sound surface, or a complex that is no surface.
//
// A triangle is flat if its height is below a millionth of its longest side. Its shortest side grows until it has
// that height, and no vertex moves. This is the intrinsic mollification of Sharp and Crane ("A Laplacian for
// Nonmanifold Triangle Meshes", 2020), applied only where it is needed, so that a graded mesh keeps its small cells.
func MendedLengths(t *Surface) (lengths []float64, note string) {
	f := findFlaws(t)
	if f == nil {
		return nil, ""
	}
	x := t.Complex
	lengths = make([]float64, x.Len(1))
	for edge := range lengths {
		ends := t.corners(1, edge)
		lengths[edge] = r3.Norm(r3.Sub(vector(ends[1]), vector(ends[0])))
	}
	longest := slices.Max(lengths)
	if longest == 0 {
		return nil, ""
	}
	thickenAll := func() {
		// Lengths only grow, and never past the longest side of a triangle, so this ends.
		for changed := true; changed; {
			changed = false
			for edges := range slices.Chunk(x.Facets(2), 3) {
				changed = thicken(lengths, [3]int32(edges)) || changed
			}
		}
	}
	thickenAll()
	if slices.Contains(lengths, 0) {
		// A piece that has shrunk to a point has no scale of its own.
		for edge, length := range lengths {
			lengths[edge] = cmp.Or(length, thinnest*longest)
		}
		thickenAll()
	}
	return lengths, f.note(t)
}

// thicken lengthens the shortest side of a triangle that has under half the least height, and reports whether it did.
func thicken(lengths []float64, edges [3]int32) bool {
	slices.SortFunc(edges[:], func(i, j int32) int { return cmp.Compare(lengths[j], lengths[i]) })
	a, b, c := lengths[edges[0]], lengths[edges[1]], lengths[edges[2]]
	// side returns the third side of the triangle that has the sides a and b, and the height ratio·a over a.
	side := func(ratio float64) float64 {
		height := ratio * a
		sine := height / b
		return math.Hypot(a-b+height*sine/(1+math.Sqrt(1-sine*sine)), height)
	}
	if a == 0 {
		return false
	}
	if b < a/2 {
		b = a / 2
		lengths[edges[1]] = b
	}
	if c >= side(thinnest/2) {
		return false
	}
	lengths[edges[2]] = side(thinnest)
	return true
}

// flaws are the degenerate parts of a surface.
type flaws struct {
	// short marks the edges that are as good as a point, beside the longest side of a triangle that has them.
	short []bool
	// flat marks the triangles that have no height, or a short edge.
	flat []bool
}

// findFlaws returns nil if t has no flat triangle, or is no surface in space.
func findFlaws(t *Surface) *flaws {
	x := t.Complex
	if x.Dim() != 2 || t.Points == nil {
		return nil
	}
	flat := make([]bool, x.Len(2))
	par.Each(len(flat), 1<<14, func(lo, hi int) {
		for s := lo; s < hi; s++ {
			sides := unitSides(t, s)
			longest := max(r3.Norm2(sides[0]), r3.Norm2(sides[1]), r3.Norm2(sides[2]))
			least := thinnest * longest
			flat[s] = r3.Norm2(r3.Cross(sides[1], sides[2])) <= least*least
		}
	})
	if !slices.Contains(flat, true) {
		return nil
	}
	f := &flaws{short: make([]bool, x.Len(1)), flat: flat}
	edges := x.Facets(2)
	for s := range flat {
		if !flat[s] {
			continue
		}
		sides := unitSides(t, s)
		longest := max(r3.Norm(sides[0]), r3.Norm(sides[1]), r3.Norm(sides[2]))
		for j, side := range sides {
			if r3.Norm(side) <= thinnest*longest {
				f.short[edges[3*s+j]] = true
			}
		}
	}
	for corner, edge := range edges {
		flat[corner/3] = flat[corner/3] || f.short[edge]
	}
	return f
}

func (f *flaws) note(t *Surface) string {
	note := "flat triangles are mended, and no point moves: " + tally(t, 2, f.flat)
	if slices.Contains(f.short, true) {
		note += "; edges of no length: " + tally(t, 1, f.short)
	}
	return note
}

// tally counts the marked k-simplices, of which there must be one, and places the earliest.
func tally(t *Surface, k int, marked []bool) string {
	count := 0
	for _, is := range marked {
		if is {
			count++
		}
	}
	return fmt.Sprintf("%d, such as %s", count, t.describe(k, slices.Index(marked, true)))
}

// unitSides returns the sides of triangle s, in a unit that keeps products of them in range.
// Side j faces corner j, and runs from corner j+1 to corner j+2.
func unitSides(t *Surface, s int) [3]r3.Vec {
	p := t.corners(2, s)
	a, b, c := vector(p[0]), vector(p[1]), vector(p[2])
	sides := [3]r3.Vec{r3.Sub(c, b), r3.Sub(a, c), r3.Sub(b, a)}
	square := r3.Norm2(sides[1]) + r3.Norm2(sides[2])
	if square > 1e-100 && square < 1e100 {
		return sides
	}
	extent := max(0x1p-1000, r3.Norm(sides[1]), r3.Norm(sides[2]))
	for j := range sides {
		sides[j] = r3.Scale(1/extent, sides[j])
	}
	return sides
}

func vector(p [3]float64) r3.Vec { return r3.Vec{X: p[0], Y: p[1], Z: p[2]} }
