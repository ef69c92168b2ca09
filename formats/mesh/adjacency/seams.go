package adjacency

import (
	"math"
	"slices"

	"github.com/dvb/dvb/formats/mesh/element"
	"github.com/dvb/dvb/internal/linalg/vec"
	"github.com/dvb/dvb/internal/sample"
)

// Cells that touch need not share points. deal.II and MFEM give each cell points of its own, a discontinuous field
// needs that, and a hanging node belongs to the finer side only. By their nodes, the facets between such cells are
// boundary. They make a seam, which shows in the geometry: a facet is covered by others that lie wholly on it.

const (
	// touch is the gap that counts as none, over the thickness of the cell behind a facet. It allows
	// for single precision, and keeps the two faces of a thin layer apart.
	touch = 1e-4
	// covered is the share of a facet that others must cover.
	covered = 0.999
	// mostNear bounds the facets that are tried on one, so that a fan of slivers takes no quadratic time.
	mostNear = 1 << 10
)

// WithoutSeams returns a region of boundary facets less those that lie against others. With none it is r itself.
func (r *Region) WithoutSeams() *Region {
	s := newSeams(r)
	inner := make([]bool, len(r.Cells))
	for i := range r.Cells {
		cover := s.cover(i)
		for _, j := range cover {
			inner[i], inner[j] = true, true
		}
	}
	if !slices.Contains(inner, true) {
		return r
	}
	return r.only(func(i int) bool { return !inner[i] })
}

// seams searches the facets of a region.
type seams struct {
	*Region
	centres *pointTree
	// sizes has each facet's [element.Size].
	sizes []element.Point
	cell  *sample.Cell
	near  []int32
}

func newSeams(r *Region) *seams {
	s := &seams{Region: r, cell: sample.NewCell(&sample.Fields{Mesh: r.Mesh})}
	centres := make([]element.Point, len(r.Cells))
	for i, c := range r.Cells {
		own := corners(r.Mesh, c)
		for _, p := range own {
			centres[i] = vec.AddScaled(centres[i], 1/float64(len(own)), s.point(p))
		}
		s.sizes = append(s.sizes, element.Size(r.Mesh, int(c)))
	}
	s.centres = newPointTree(centres)
	return s
}

func (s *seams) point(p int32) element.Point { return element.Point(s.Mesh.Points[3*int(p):]) }

// cover returns the other members that lie on member i, if together they cover it. The list is reused.
func (s *seams) cover(i int) []int32 {
	size, facet := vec.Norm(s.sizes[i]), s.Cells[i]
	if size == 0 || len(s.Hosts(i)) == 0 {
		return nil
	}
	reach := touch * vec.Norm(element.Size(s.Mesh, int(s.Hosts(i)[0]))) / size
	bounds := element.NoBounds()
	for _, p := range corners(s.Mesh, facet) {
		bounds.Add(s.point(p))
	}
	s.near = s.centres.within(s.near[:0], bounds.Grown(reach), mostNear)
	if len(s.near) >= mostNear {
		return nil
	}
	isOff := func(p int32) bool { return !s.liesOn(facet, s.point(p), reach) }
	s.near = slices.DeleteFunc(s.near, func(j int32) bool {
		return int(j) == i || slices.ContainsFunc(corners(s.Mesh, s.Cells[j]), isOff)
	})
	sum := 0.0
	for _, j := range s.near {
		sum += math.Abs(vec.Dot(s.sizes[j], s.sizes[i])) / size
	}
	if sum < covered*size {
		return nil
	}
	return s.near
}

// liesOn reports whether x is within reach of the cell of a facet's corners. Of a polygon only the corners count.
func (s *seams) liesOn(facet int32, x element.Point, reach float64) bool {
	isAt := func(p int32) bool { return vec.Norm(vec.AddScaled(x, -1, s.point(p))) <= reach }
	if slices.ContainsFunc(corners(s.Mesh, facet), isAt) {
		return true
	}
	if s.Mesh.Types[facet].NumNodes() < 2 {
		return false
	}
	s.cell.Load(int(facet))
	return s.cell.Holds(x, reach)
}
