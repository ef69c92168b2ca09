package adjacency

import (
	"math"
	"slices"

	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/formats/mesh/element"
	"github.com/dvb/dvb/formats/mesh/locate"
	"github.com/dvb/dvb/internal/linalg/vec"
	"github.com/dvb/dvb/internal/par"
)

// Cells that touch need not share points. deal.II and MFEM give each cell points of its own, a discontinuous field
// needs that, and a hanging node belongs to the finer side only. By their nodes, the facets between such cells are
// free. They make a seam, which shows in the geometry: a facet is covered by others that lie wholly on it, and face it.

const (
	// touch is the gap that counts as none, over the lesser of a facet's width and the thickness of the cell behind
	// it. It allows for single precision, and keeps apart both the faces of a thin layer and its narrow ends.
	touch = 1e-4
	// nearby is that share for the facets that lie on it, which may be far smaller.
	nearby = 0.1
	// rounding is the least such gap, over the distance from the origin.
	rounding = 1e-15
	// covered is the share of a facet that others must cover.
	covered = 0.999
	// mostNear bounds the facets that are tried on one, so that a fan of slivers takes no quadratic time.
	mostNear = 1 << 10
)

// A contact is a set of ways in which a free facet meets others.
type contact uint8

const (
	// facing facets have their cells on opposite sides, and make a seam.
	facing contact = 1 << iota
	// Facets that lie alongside have their cells on one side, so those overlap.
	alongside
)

// A patch is the geometry of a free facet.
type patch struct {
	// size is its [element.Size], and outward the unit vector that leaves its cell through it.
	size, outward element.Point
	// reach is the gap that counts as none. It is 0 if the facet has no size.
	reach float64
}

// A seamSearch looks for contacts among the free facets of a region.
type seamSearch struct {
	*Region
	patches []patch
	centres *locate.Points
	locator *locate.Locator
}

// findContacts returns the contacts of each member of a region of free facets, given each as a facet of its cell.
func findContacts(r *Region, behind []Facet) []contact {
	s := &seamSearch{Region: r, patches: make([]patch, len(r.Cells))}
	centres := make([]float64, 3*len(r.Cells))
	par.Each(len(r.Cells), chunk, func(lo, hi int) {
		for i := lo; i < hi; i++ {
			*(*element.Point)(centres[3*i:]) = cornerMean(r.Mesh, r.Cells[i])
			s.patches[i] = s.patchOf(r.Cells[i], behind[i].Cell)
		}
	})
	s.centres, s.locator = locate.NewPoints(centres), locate.New(r.Mesh, r.Cells)

	type mark struct {
		member int32
		contact
	}
	marks := make([][]mark, par.Chunks(len(r.Cells), chunk))
	par.Each(len(r.Cells), chunk, func(lo, hi int) {
		task := lo / chunk
		var on []int32
		for i := lo; i < hi; i++ {
			on = s.lyingOn(on[:0], i)
			for _, way := range [...]contact{facing, alongside} {
				if !s.covers(on, i, way) {
					continue
				}
				marks[task] = append(marks[task], mark{int32(i), way})
				for _, j := range on {
					if s.way(i, int(j)) == way {
						marks[task] = append(marks[task], mark{j, way})
					}
				}
			}
		}
	})
	contacts := make([]contact, len(r.Cells))
	for _, m := range slices.Concat(marks...) {
		contacts[m.member] |= m.contact
	}
	return contacts
}

func position(m *mesh.Mesh, p int32) element.Point { return element.Point(m.Points[3*int(p):]) }

func cornerMean(m *mesh.Mesh, cell int32) (mean element.Point) {
	own := corners(m, cell)
	for _, p := range own {
		mean = vec.AddScaled(mean, 1/float64(len(own)), position(m, p))
	}
	return mean
}

func (s *seamSearch) patchOf(facet, host int32) patch {
	m := s.Mesh
	p, hostSize := patch{size: element.Size(m, int(facet))}, element.Size(m, int(host))
	size, own := vec.Norm(p.size), corners(m, facet)
	if size == 0 {
		return p
	}
	// A solid's face has its normal. An edge has the one in its cell's plane, and an end has its line's direction.
	_, induced := FacetOf(m, facet, host)
	width := size
	switch s.Dim {
	case 0:
		p.outward, width = hostSize, math.Inf(1)
	case 1:
		p.outward = vec.Cross(p.size, hostSize)
	default:
		p.outward = vec.Scale(hostSize[0], p.size)
		longest := 0.0
		for i, q := range own {
			longest = max(longest, vec.Norm(vec.AddScaled(position(m, q), -1, position(m, own[(i+1)%len(own)]))))
		}
		width = size / longest
	}
	p.outward = vec.Scale(float64(induced), vec.Unit(p.outward))
	p.reach = max(touch*min(width, vec.Norm(hostSize)/size), rounding*vec.Norm(position(m, own[0])))
	return p
}

// way returns how two members meet, if one lies on the other. Shells and beams may be joined at any angle, so they
// overlap only if they leave in one direction.
func (s *seamSearch) way(i, j int) contact {
	least := 0.0
	if s.Dim+1 < s.Space {
		least = 1 - 1e-8
	}
	if vec.Dot(s.patches[i].outward, s.patches[j].outward) > least {
		return alongside
	}
	return facing
}

// lyingOn appends the other members that lie wholly on member i.
func (s *seamSearch) lyingOn(on []int32, i int) []int32 {
	m, facet, reach := s.Mesh, s.Cells[i], s.patches[i].reach
	if s.patches[i].size == (element.Point{}) {
		return on
	}
	bounds := element.NoBounds()
	for _, p := range corners(m, facet) {
		bounds.Add(position(m, p))
	}
	bounds = bounds.Grown(reach)
	on = s.centres.InBounds(on, bounds, mostNear)
	if len(on) >= mostNear {
		return on[:0]
	}
	return slices.DeleteFunc(on, func(j int32) bool {
		if int(j) == i {
			return true
		}
		// All faces of a film that lies on the facet are within its reach. Only one is near on the film's own scale.
		gap, others := min(reach, s.patches[j].reach*nearby/touch), corners(m, s.Cells[j])
		isOutside := func(p int32) bool { return !bounds.Holds((*element.Point)(m.Points[3*int(p):])) }
		isOff := func(p int32) bool { return !s.liesOn(facet, position(m, p), gap) }
		return slices.ContainsFunc(others, isOutside) || slices.ContainsFunc(others, isOff)
	})
}

// covers reports whether those of the members on member i that meet it in one way together cover it.
func (s *seamSearch) covers(on []int32, i int, way contact) bool {
	size, sum := s.patches[i].size, 0.0
	for _, j := range on {
		if s.way(i, int(j)) == way {
			sum += math.Abs(vec.Dot(s.patches[j].size, size))
		}
	}
	return sum > covered*vec.Dot(size, size)
}

// liesOn reports whether x is within reach of a facet.
func (s *seamSearch) liesOn(facet int32, x element.Point, reach float64) bool {
	m := s.Mesh
	isAt := func(p int32) bool { return vec.Norm(vec.AddScaled(x, -1, position(m, p))) <= reach }
	return slices.ContainsFunc(corners(m, facet), isAt) || s.locator.Project(int(facet), x).Distance <= reach
}
