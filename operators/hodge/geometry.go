package hodge

import (
	"context"
	"fmt"
	"math"
	"math/bits"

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
type geometry struct{ *discretize.Triangulation }

// A simplex has dim+1 corners in space.
type simplex struct {
	dim     int
	corners [4]r3.Vec
}

// simplex returns k-simplex i, moved so that its origin is at 0.
func (g geometry) simplex(k, i int) simplex {
	s, vertices := simplex{dim: k}, g.Complex.Simplex(k, i)
	origin := g.point(vertices[0])
	for j := 1; j <= k; j++ {
		s.corners[j] = r3.Sub(g.point(vertices[j]), origin)
	}
	return s
}

func (g geometry) point(v int32) r3.Vec {
	p := g.Point(v)
	return r3.Vec{X: p[0], Y: p[1], Z: p[2]}
}

func length(v r3.Vec) float64 { return math.Sqrt(r3.Norm2(v)) }

// volume returns the length, area or volume. That of a point is 1.
func (s *simplex) volume() float64 {
	p := &s.corners
	a, b := r3.Sub(p[1], p[0]), r3.Sub(p[2], p[0])
	switch s.dim {
	case 0:
		return 1
	case 1:
		return length(a)
	case 2:
		return length(r3.Cross(a, b)) / 2
	}
	return math.Abs(r3.Dot(r3.Cross(a, b), r3.Sub(p[3], p[0]))) / 6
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
				return fmt.Errorf("%s has a size of %.3g, outside the range from %g to %g; rescale the mesh", g.Describe(n, i), size, 1/longest, longest)
			}
			if s.volume() <= flattest*cube {
				return fmt.Errorf("%s is degenerate: it has no %s, and a metric needs one", g.Describe(n, i), [...]string{1: "length", "area", "volume"}[n])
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
	if bits.OnesCount(face) == 1 {
		return s.volume() / float64(s.dim+1)
	}
	return s.flagVolumes(face, simplex{dim: -1})
}

// flagVolumes sums the simplices that continue flag through the centres of face and of ever larger faces.
func (s *simplex) flagVolumes(face uint, flag simplex) (sum float64) {
	flag.dim++
	for j, p := range s.corners {
		if face&(1<<j) != 0 {
			flag.corners[flag.dim] = r3.Add(flag.corners[flag.dim], r3.Scale(1/float64(bits.OnesCount(face)), p))
		}
	}
	if bits.OnesCount(face) == s.dim+1 {
		return flag.volume()
	}
	for j := range s.dim + 1 {
		if face&(1<<j) == 0 {
			sum += s.flagVolumes(face|1<<j, flag)
		}
	}
	return sum
}

// ends returns the two corners of an edge, in order.
func ends(edge uint) (i, j int) { return bits.TrailingZeros(edge), bits.Len(edge) - 1 }

// weight returns −∫ ∇λ_i·∇λ_j over s, for the hat functions of the ends of an edge.
// In a triangle that is half the cotangent of the opposite angle.
func (s *simplex) weight(edge uint) float64 {
	if s.dim == 1 {
		return 1 / s.volume()
	}
	i, j := ends(edge)
	k, l := ends((2<<s.dim - 1) &^ edge)
	p := &s.corners
	a, b := r3.Sub(p[i], p[k]), r3.Sub(p[j], p[k])
	if s.dim == 2 {
		return r3.Dot(a, b) / (4 * s.volume())
	}
	hinge := r3.Sub(p[l], p[k])
	return r3.Dot(r3.Cross(hinge, a), r3.Cross(hinge, b)) / (36 * s.volume())
}
