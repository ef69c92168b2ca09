package periodic

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/dvb/dvb/discretize/internal/indices"
	"github.com/dvb/dvb/discretize/simplicial"
	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/formats/mesh/element"
	"github.com/dvb/dvb/internal/limits"
	"github.com/dvb/dvb/internal/linalg/affine"
	"github.com/dvb/dvb/internal/linalg/forest"
	"github.com/dvb/dvb/internal/linalg/vec"
)

// A periodic mesh may have this many distinct motions between its sides, and this many copies of one point.
const (
	maxMotions = 64
	maxCopies  = 64
)

const remeshPeriodic = "mesh one side as a copy of the other, as Gmsh's Periodic Curve and Periodic Surface do"

// An outline is what gluing needs to know of a mesh before it has a complex.
type outline struct {
	m *mesh.Mesh
	// corners lists the points that are corners of cells, within bounds.
	corners  []int32
	isCorner []bool
	bounds   element.Bounds
	// tolerance is the distance within which two points are at one place.
	tolerance float64
}

func newOutline(m *mesh.Mesh) *outline {
	o := &outline{m: m, isCorner: make([]bool, m.NumPoints()), bounds: element.NoBounds()}
	shortest := math.Inf(1)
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
			length := vec.Distance(o.point(p), o.point(nodes[(j+1)%len(nodes)]))
			if length > 0 {
				shortest = min(shortest, length)
			}
		}
	}
	for p, is := range o.isCorner {
		if !is {
			continue
		}
		o.corners = append(o.corners, int32(p))
	}
	o.bounds.AddRows(m.Points, o.corners...)
	// Some files hold only six digits, but neighbours must never be taken for one another.
	o.tolerance = min(1e-5*o.bounds.Reach(), shortest/100)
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

// A Matching is the links of a mesh, reduced to which points are one and by which motions.
type Matching struct {
	outline *outline
	motions []affine.Map
	// parent is a forest whose trees are the classes of points that are one.
	parent []int32
}

// Match finds the motions of the links of a valid mesh. It fails if no rigid motion takes the originals of a link to
// their copies.
func Match(m *mesh.Mesh, links []mesh.Link) (*Matching, error) {
	s := &Matching{outline: newOutline(m), parent: indices.UpTo(m.NumPoints())}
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
func (s *Matching) add(link mesh.Link) error {
	var places affine.Pairing
	var pairs [][]int32
	for pair := range slices.Chunk(link.Pairs, 2) {
		if s.outline.isCorner[pair[0]] && s.outline.isCorner[pair[1]] {
			s.parent[s.class(pair[0])] = s.class(pair[1])
			places.From = append(places.From, s.outline.point(pair[1]))
			places.To = append(places.To, s.outline.point(pair[0]))
			pairs = append(pairs, pair)
		}
	}
	tolerance := s.outline.tolerance
	known := func(g affine.Map) bool { return places.Fits(g, tolerance) || places.Fits(g.Inverse(), tolerance) }
	if pairs == nil || slices.ContainsFunc(s.motions, known) {
		return nil
	}
	hint := affine.FromMatrix(link.Affine)
	g := places.Fit(hint, tolerance)
	if !places.Fits(g, tolerance) {
		if link.Affine != nil {
			g = hint
		}
		i, miss := places.Worst(g)
		return fmt.Errorf("the periodic sides do not match: %s is paired with %s, but lies %.3g from its image; %s",
			s.outline.describe(pairs[i][0]), s.outline.describe(pairs[i][1]), miss, remeshPeriodic)
	}
	s.motions = append(s.motions, g)
	return limits.AtMost("motions between periodic sides", len(s.motions), maxMotions)
}

func (s *Matching) class(p int32) int32 { return forest.Root(s.parent, p) }

// Order lists the points by source id, but with all copies of a point together. So a simplex and its copy have
// their vertices in the same order, and the lowest-vertex rule splits a face and its copy alike.
func (s *Matching) Order() []int32 {
	order := indices.ByID(s.outline.m)
	earliest := make([]int32, len(order))
	for rank, p := range slices.Backward(order) {
		earliest[s.class(p)] = int32(rank)
	}
	slices.SortStableFunc(order, func(a, b int32) int {
		return cmp.Compare(earliest[s.class(a)], earliest[s.class(b)])
	})
	return order
}

// Glue makes the quotient of a complex of the mesh. Its vertex v is the point nodes[v], and they must be in the order
// of [Matching.Order]. [Gluing.Check] tells whether the result is a faithful one.
func (s *Matching) Glue(cover simplicial.Realization, nodes []int32) (*Gluing, error) {
	g := &Gluing{Cover: cover, tolerance: s.outline.tolerance, first: []int32{0}}
	g.turns = slices.ContainsFunc(s.motions, func(move affine.Map) bool { return !move.IsTranslation() })
	seen := make([]bool, len(s.parent))
	for v, p := range nodes {
		class := s.class(p)
		continues := v > 0 && class == s.class(nodes[v-1])
		if !continues && seen[class] {
			return nil, fmt.Errorf("the copies of %s are not consecutive vertices", s.outline.describe(p))
		}
		if !continues && v > 0 {
			g.first = append(g.first, int32(v))
		}
		seen[class] = true
		if v-int(g.first[len(g.first)-1]) >= maxCopies {
			return nil, fmt.Errorf("%s has more than %d periodic copies, which is the limit",
				s.outline.describe(p), maxCopies)
		}
	}
	g.first = append(g.first, int32(len(nodes)))
	if err := g.project(); err != nil {
		return nil, err
	}
	for _, move := range s.motions {
		g.addSide(move, func(v int32) [3]float64 { return s.outline.point(nodes[v]) })
	}
	g.sortSides()
	return g.Moved(cover.Points), nil
}
