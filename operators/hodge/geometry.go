package hodge

import (
	"context"
	"fmt"
	"math"
	"math/bits"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/dvb/dvb/discretize"
	"github.com/dvb/dvb/internal/par"
)

const (
	// flattest is the least volume of a cell, relative to the cube on its longest edge from its origin.
	flattest = 1e-13
	// The squares of areas stay within float64 for edges between 1/longest and longest.
	longest = 1e60
)

// geometry measures the cells of a triangulation, which are its top simplices.
type geometry struct {
	*discretize.Triangulation
	// mended has the length of every edge of a surface with flat triangles, and is otherwise nil.
	mended []float64
	// stretch, if not nil, has for each cell the matrix S with SᵀS = g. unit is the mean factor on lengths.
	stretch []tensor
	unit    float64
}

// A simplex has dim+1 corners, of which the first is at 0.
type simplex struct {
	dim, index int
	corners    [4]r3.Vec
	// size is the length, area or volume. That of a point is 1.
	size float64
}

// simplex returns the shape of k-simplex i. Only lengths and angles within it have a meaning.
func (g geometry) simplex(k, i int) simplex {
	switch {
	case g.stretch != nil:
		return g.stretched(k, i)
	case g.mended != nil && k > 0:
		return g.fromLengths(k, i)
	}
	return g.inSpace(k, i)
}

// inSpace returns k-simplex i with the directions that it has in space.
func (g geometry) inSpace(k, i int) simplex {
	s, p := simplex{dim: k, index: i, size: g.Size(k, i)}, g.Corners(k, i)
	for j := 1; j <= k; j++ {
		s.corners[j] = r3.Vec{X: p[j][0] - p[0][0], Y: p[j][1] - p[0][1], Z: p[j][2] - p[0][2]}
	}
	return s
}

// fromLengths lays an edge or a triangle out in the plane.
func (g geometry) fromLengths(k, i int) simplex {
	if k == 1 {
		return simplex{1, i, [4]r3.Vec{1: {X: g.mended[i]}}, g.mended[i]}
	}
	var sides [3]float64
	for j, edge := range g.Complex.Facets(2)[3*i:][:3] {
		sides[j] = g.mended[edge]
	}
	far, side, base := sides[0], sides[1], sides[2]
	// Kahan's order of Heron's formula is accurate for needles.
	slices.Sort(sides[:])
	c, b, a := sides[0], sides[1], sides[2]
	area := math.Sqrt((a+(b+c))*(c-(a-b))*(c+(a-b))*(a+(b-c))) / 4
	apex := r3.Vec{X: (base + (side-far)*(side+far)/base) / 2, Y: 2 * area / base}
	return simplex{2, i, [4]r3.Vec{1: {X: base}, 2: apex}, area}
}

// centre returns the barycentre of a face, which has a bit for every corner that it keeps.
func (s *simplex) centre(face uint) (sum r3.Vec) {
	for j, p := range s.corners {
		if face&(1<<j) != 0 {
			sum = r3.Add(sum, p)
		}
	}
	return r3.Scale(1/float64(bits.OnesCount(face)), sum)
}

// whole returns the face that keeps every corner.
func (s *simplex) whole() uint { return 2<<s.dim - 1 }

// span returns the wedge product of the edges of a face from its first corner: 1 for a vertex, the vector along an
// edge, the normal of a triangle, or a determinant. A number is the first component.
func (s *simplex) span(face uint) r3.Vec {
	var edges [3]r3.Vec
	origin, count := s.corners[bits.TrailingZeros(face)], 0
	for rest := face & (face - 1); rest != 0; rest &= rest - 1 {
		edges[count] = r3.Sub(s.corners[bits.TrailingZeros(rest)], origin)
		count++
	}
	switch count {
	case 0:
		return r3.Vec{X: 1}
	case 1:
		return edges[0]
	case 2:
		return r3.Cross(edges[0], edges[1])
	}
	return r3.Vec{X: r3.Dot(r3.Cross(edges[0], edges[1]), edges[2])}
}

func (s *simplex) faceSize(face uint) float64 {
	return length(s.span(face)) / factorial[bits.OnesCount(face)-1]
}

func length(v r3.Vec) float64 { return math.Sqrt(r3.Norm2(v)) }

// close marks the faces of every marked simplex.
func (g geometry) close(marks [][]bool) {
	for k := len(marks) - 1; k > 0; k-- {
		facets := g.Complex.Facets(k)
		for i, marked := range marks[k] {
			for j := 0; marked && j <= k; j++ {
				marks[k-1][facets[i*(k+1)+j]] = true
			}
		}
	}
}

// noMarks returns a false for every simplex, by dimension.
func (g geometry) noMarks() [][]bool {
	marks := make([][]bool, g.Complex.Dim()+1)
	for k := range marks {
		marks[k] = make([]bool, g.Complex.Len(k))
	}
	return marks
}

// inCells marks the simplices that lie in a cell.
func (g geometry) inCells() [][]bool {
	marks := g.noMarks()
	cells := marks[len(marks)-1]
	for i := range cells {
		cells[i] = true
	}
	g.close(marks)
	return marks
}

func (g geometry) checkCells(ctx context.Context) error {
	n := g.Complex.Dim()
	return par.For(ctx, g.Complex.Len(n), chunk, func(lo, hi int) error {
		for i := lo; i < hi; i++ {
			s, size, cube := g.simplex(n, i), 0.0, 1.0
			for _, p := range s.corners[1:] {
				size = max(size, math.Abs(p.X), math.Abs(p.Y), math.Abs(p.Z))
			}
			for range n {
				cube *= size
			}
			if !(size <= longest) || 0 < size && size < 1/longest {
				return fmt.Errorf("%s has a size of %.3g, outside the range from %g to %g; rescale the mesh",
					g.Describe(n, i), size, 1/longest, longest)
			}
			if s.size <= flattest*cube {
				return fmt.Errorf("%s is degenerate: it has no %s, and a metric needs one",
					g.Describe(n, i), [...]string{1: "length", "area", "volume"}[n])
			}
		}
		return nil
	})
}

// faces lists the k-faces of an n-simplex, each as a bit for every corner that it keeps.
func faces(n, k int) (masks []uint) {
	for mask := uint(1); mask < 2<<n; mask++ {
		if bits.OnesCount(mask) == k+1 {
			masks = append(masks, mask)
		}
	}
	return masks
}

// sumOverCells returns, for each k-simplex, the sum of term over the cells that have it as a face.
func (g geometry) sumOverCells(k int, term func(cell *simplex, face uint) float64) []float64 {
	n := g.Complex.Dim()
	masks, cells := faces(n, k), g.Complex.Len(n)
	terms, targets := make([]float64, cells*len(masks)), make([]int32, cells*len(masks))
	par.Each(cells, chunk, func(lo, hi int) {
		var cell simplex
		for i := lo; i < hi; i++ {
			cell = g.simplex(n, i)
			for j, mask := range masks {
				terms[i*len(masks)+j], targets[i*len(masks)+j] = term(&cell, mask), int32(g.Complex.Face(n, i, mask))
			}
		}
	})
	sums := make([]float64, g.Complex.Len(k))
	for j, i := range targets {
		sums[i] += terms[j]
	}
	return sums
}

// dualVolume returns the volume of the part of a face's barycentric dual that lies in s.
func (s *simplex) dualVolume(face uint) float64 {
	own := s.centre(face)
	inward := r3.Sub(s.centre(s.whole()), own)
	switch bits.OnesCount(face) - 1 {
	case 0:
		return s.size / float64(s.dim+1)
	case s.dim:
		return 1
	case s.dim - 1:
		return length(inward)
	}
	// The dual of an edge of a tetrahedron is two triangles, each through the centre of a face at that edge.
	i, j := ends(s.whole() &^ face)
	one, other := r3.Sub(s.centre(face|1<<i), own), r3.Sub(s.centre(face|1<<j), own)
	return (length(r3.Cross(one, inward)) + length(r3.Cross(other, inward))) / 2
}

// ends returns the two corners of an edge, in order.
func ends(edge uint) (i, j int) { return bits.TrailingZeros(edge), bits.Len(edge) - 1 }

// weight returns −∫ ∇λ_i·∇λ_j over s, for the hat functions of the ends of an edge.
// In a triangle that is half the cotangent of the opposite angle.
func (s *simplex) weight(edge uint) float64 {
	if s.dim == 1 {
		return 1 / s.size
	}
	i, j := ends(edge)
	k, l := ends(s.whole() &^ edge)
	p := &s.corners
	a, b := r3.Sub(p[i], p[k]), r3.Sub(p[j], p[k])
	if s.dim == 2 {
		return r3.Dot(a, b) / (4 * s.size)
	}
	hinge := r3.Sub(p[l], p[k])
	return r3.Dot(r3.Cross(hinge, a), r3.Cross(hinge, b)) / (36 * s.size)
}
