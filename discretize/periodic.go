package discretize

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/internal/limits"
	"github.com/dvb/dvb/internal/linalg/forest"
)

// A periodic mesh may have this many distinct motions between its sides, and this many copies of one point.
const (
	maxMotions = 64
	maxCopies  = 64
)

const remeshPeriodic = "mesh one side as a copy of the other, as Gmsh's Periodic Curve and Periodic Surface do"

// TriangulatePeriodic returns the complex of a mesh with the sides that the links pair made one. The links are
// the mesh's own or those of [OppositeSides]. Cells keep their shapes, and [Triangulation.Cover] has them unglued.
//
// It fails if two sides do not match, or if the mesh is too coarse for the quotient to be a simplicial complex,
// which takes three cells from a side to its copy.
func TriangulatePeriodic(m *mesh.Mesh, links []mesh.Link) (*Triangulation, error) {
	if err := validateMesh(m); err != nil {
		return nil, err
	}
	s, err := findSeams(m, links)
	if err != nil {
		return nil, err
	}
	if len(s.motions) == 0 {
		return nil, errors.New("no periodic pair joins two corners of cells, so there is nothing to glue")
	}
	cover, err := triangulateInOrder(m, s.order())
	if err != nil {
		return nil, err
	}
	t, err := s.glue(cover)
	if err != nil {
		return nil, err
	}
	if err := t.gluing.check(); err != nil {
		return nil, err
	}
	return t, nil
}

// An outline is what gluing needs to know of a mesh before it has a complex.
type outline struct {
	m *mesh.Mesh
	// corners lists the points that are corners of cells, and low and high bound them.
	corners   []int32
	isCorner  []bool
	low, high [3]float64
	// tolerance is the distance within which two points are at one place.
	tolerance float64
}

func newOutline(m *mesh.Mesh) *outline {
	inf := math.Inf(1)
	o := &outline{m: m, isCorner: make([]bool, m.NumPoints())}
	o.low, o.high = [3]float64{inf, inf, inf}, [3]float64{-inf, -inf, -inf}
	shortest := inf
	for c, t := range m.Types {
		nodes := m.Cell(c)
		if t.Order() > 1 {
			nodes = nodes[:t.Linear().NumNodes()]
		}
		if t == mesh.Vertex {
			continue
		}
		for j, p := range nodes {
			o.isCorner[p] = true
			length := separation(o.point(p), o.point(nodes[(j+1)%len(nodes)]))
			if length > 0 {
				shortest = min(shortest, length)
			}
		}
	}
	reach := 0.0
	for p, is := range o.isCorner {
		if !is {
			continue
		}
		o.corners = append(o.corners, int32(p))
		for d, x := range o.point(int32(p)) {
			o.low[d], o.high[d], reach = min(o.low[d], x), max(o.high[d], x), max(reach, math.Abs(x))
		}
	}
	// Some files hold only six digits, but neighbours must never be taken for one another.
	o.tolerance = min(1e-5*reach, shortest/100)
	return o
}

func (o *outline) point(p int32) [3]float64 { return [3]float64(o.m.Points[3*int(p):]) }

// describe names a point for a message.
func (o *outline) describe(p int32) string {
	id := int64(p)
	if o.m.PointIDs != nil {
		id = o.m.PointIDs[p]
	}
	return fmt.Sprintf("point %d at %s", id, placeText(o.point(p)))
}

func placeText(p [3]float64) string { return fmt.Sprintf("(%.6g, %.6g, %.6g)", p[0]+0, p[1]+0, p[2]+0) }

// seams are the links of a mesh, reduced to which points are one and by which motions.
type seams struct {
	*outline
	motions []motion
	// parent is a forest whose trees are the classes of points that are one.
	parent []int32
}

func findSeams(m *mesh.Mesh, links []mesh.Link) (*seams, error) {
	s := &seams{outline: newOutline(m), parent: upTo(m.NumPoints())}
	// Large sides come first, since they tell a motion best. A file's links for their rims then add no motion.
	links = slices.Clone(links)
	slices.SortStableFunc(links, func(a, b mesh.Link) int {
		return cmp.Or(cmp.Compare(b.Dimension, a.Dimension), cmp.Compare(len(b.Pairs), len(a.Pairs)))
	})
	for _, link := range links {
		if err := link.Validate(m.NumPoints()); err != nil {
			return nil, err
		}
		if err := s.add(link); err != nil {
			return nil, err
		}
	}
	return s, nil
}

// add joins the corners that a link pairs, and keeps its motion if that is new.
func (s *seams) add(link mesh.Link) error {
	var places pairing
	var pairs [][]int32
	for pair := range slices.Chunk(link.Pairs, 2) {
		if s.isCorner[pair[0]] && s.isCorner[pair[1]] {
			s.parent[s.class(pair[0])] = s.class(pair[1])
			places.from, places.to = append(places.from, s.point(pair[1])), append(places.to, s.point(pair[0]))
			pairs = append(pairs, pair)
		}
	}
	known := func(g motion) bool { return places.fits(g, s.tolerance) || places.fits(g.inverse(), s.tolerance) }
	if pairs == nil || slices.ContainsFunc(s.motions, known) {
		return nil
	}
	hint := motionOf(link.Affine)
	g := places.fit(hint, s.tolerance)
	if !places.fits(g, s.tolerance) {
		if link.Affine != nil {
			g = hint
		}
		i, miss := places.worst(g)
		return fmt.Errorf("the periodic sides do not match: %s is paired with %s, but lies %.3g from its image; %s",
			s.describe(pairs[i][0]), s.describe(pairs[i][1]), miss, remeshPeriodic)
	}
	s.motions = append(s.motions, g)
	return limits.AtMost("motions between periodic sides", len(s.motions), maxMotions)
}

func (s *seams) class(p int32) int32 { return forest.Root(s.parent, p) }

// order lists the points by source id, but with all copies of a point together. So a simplex and its copy have
// their vertices in the same order, and the lowest-vertex rule splits a face and its copy alike.
func (s *seams) order() []int32 {
	order := pointsByID(s.m)
	earliest := make([]int32, len(order))
	for rank, p := range slices.Backward(order) {
		earliest[s.class(p)] = int32(rank)
	}
	slices.SortStableFunc(order, func(a, b int32) int {
		return cmp.Compare(earliest[s.class(a)], earliest[s.class(b)])
	})
	return order
}

// glue returns the quotient of a triangulation of the mesh whose vertices are in the order of [seams.order].
func (s *seams) glue(cover *Triangulation) (*Triangulation, error) {
	g := &gluing{cover: cover, tolerance: s.tolerance, first: []int32{0}}
	g.turns = slices.ContainsFunc(s.motions, func(move motion) bool { return !move.isTranslation() })
	seen := make([]bool, len(s.parent))
	for v, p := range cover.Node {
		class := s.class(p)
		continues := v > 0 && class == s.class(cover.Node[v-1])
		if !continues && seen[class] {
			return nil, fmt.Errorf("the copies of %s are not consecutive vertices", s.describe(p))
		}
		if !continues && v > 0 {
			g.first = append(g.first, int32(v))
		}
		seen[class] = true
		if v-int(g.first[len(g.first)-1]) >= maxCopies {
			return nil, fmt.Errorf("%s has more than %d periodic copies, which is the limit", s.describe(p), maxCopies)
		}
	}
	g.first = append(g.first, int32(len(cover.Node)))
	if err := g.project(); err != nil {
		return nil, err
	}
	for _, move := range s.motions {
		g.addSide(move, func(v int32) [3]float64 { return s.point(cover.Node[v]) })
	}
	g.sortSides()
	return g.over(cover), nil
}
