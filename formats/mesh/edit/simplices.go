package edit

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/formats/mesh/adjacency"
	"github.com/dvb/dvb/formats/mesh/element"
	"github.com/dvb/dvb/internal/codec/submesh"
	"github.com/dvb/dvb/internal/linalg/split"
	"github.com/dvb/dvb/internal/linalg/vec"
)

// Simplices returns m with its cells split into triangles and tetrahedra of their own order, which meet face to face.
//
// A quadrilateral is cut from its lowest corner in space, so neither the numbering of a mesh nor its partition
// matters, and periodic sides are cut alike. Linear cells get a new point only in the middle of a polygon, of a
// polyhedron, and of a solid that is too distorted to be cut from a corner.
func Simplices(ctx context.Context, m *mesh.Mesh) (*mesh.Mesh, error) {
	if !slices.ContainsFunc(m.Types, func(t mesh.CellType) bool { return !isSimplex(t) }) {
		return m, nil
	}
	if err := checkFaces(m); err != nil {
		return nil, err
	}
	m, err := uncollapse(ctx, m)
	if err != nil {
		return nil, err
	}
	s := &splitter{m: m, top: m.Dimension(), rank: ranks(m), patterns: map[string]*pattern{}}
	s.spacing = element.SpacingOf(m)
	out, err := remesh(ctx, m, s.pattern)
	if err != nil {
		return nil, err
	}
	note := fmt.Sprintf("%d cells became %d simplices", m.NumCells(), out.NumCells())
	if s.warped {
		note += "; warped faces are cut along a diagonal, which changes sizes a little"
	}
	if len(m.PointFields)+len(m.CornerFields) > 0 {
		note += "; the total of a field changes a little where it was not linear in a cell"
	}
	if len(s.folded) > 0 {
		return submesh.Noted(out, note, fmt.Sprintf("%d of the cells are so far from convex that some of their "+
			"simplices are flat or inside out, such as cell %d", len(s.folded), label(m.CellIDs, s.folded[0]))), nil
	}
	return submesh.Noted(out, note), nil
}

// checkFaces fails if a polyhedron has a point in its faces that is not among its nodes.
func checkFaces(m *mesh.Mesh) error {
	for c := 0; c < m.NumCells() && len(m.Faces) > 0; c++ {
		isStray := func(p int32) bool { return !slices.Contains(m.Cell(c), p) }
		if slices.ContainsFunc(slices.Concat(m.Faces[c]...), isStray) {
			return fmt.Errorf("a face of cell %d has a point that is no node of that cell", label(m.CellIDs, c))
		}
	}
	return nil
}

func isSimplex(t mesh.CellType) bool { return t.Linear().NumNodes() == t.Dimension()+1 }

// ranks orders the points by their height. Those that periodic links pair take the height of the lowest of them.
func ranks(m *mesh.Mesh) []int32 {
	own := make([]float64, m.NumPoints())
	for p := range own {
		own[p] = vec.Height(placeOf(m, int32(p)))
	}
	least := slices.Clone(own)
	for settled := false; !settled; {
		settled = true
		for _, link := range m.Periodic {
			for pair := range slices.Chunk(link.Pairs, 2) {
				if a, b := least[pair[0]], least[pair[1]]; a < b || b < a {
					least[pair[0]], least[pair[1]], settled = min(a, b), min(a, b), false
				}
			}
		}
	}
	order, rank := count(len(own)), make([]int32, len(own))
	slices.SortFunc(order, func(p, q int32) int {
		return cmp.Or(cmp.Compare(least[p], least[q]), cmp.Compare(own[p], own[q]), cmp.Compare(p, q))
	})
	for i, p := range order {
		rank[p] = int32(i)
	}
	return rank
}

// A splitter finds the simplices of one cell after another.
type splitter struct {
	m       *mesh.Mesh
	top     int
	rank    []int32
	spacing element.Spacing
	// patterns has those of cells with shape functions, by the type and the rows.
	patterns map[string]*pattern
	// folded lists the cells that no rule fits, and warped tells that some quadrilateral lies in no plane.
	folded []int
	warped bool

	// The vertices of the current cell are its corners, known by their ranks, and then the means of the sets of
	// corners in middles, known by negative numbers.
	corners, vertices []int32
	middles           [][]int
	places            []vec.Point
	// rows lists the cell's simplices: by those numbers, and once they are checked, by positions among the vertices.
	rows, loop []int32
	key        []byte
}

func (s *splitter) pattern(c int) *pattern {
	t := s.m.Types[c]
	if isSimplex(t) {
		return nil
	}
	s.corners = cornersOf(s.m, int32(c))
	var fits bool
	if t.Dimension() == 2 {
		fits = s.cutSurface()
	} else {
		fits = t != mesh.Polyhedron && s.cutSolid(c, false) || s.cutSolid(c, true)
	}
	if !fits {
		s.folded = append(s.folded, c)
	}
	if t.NumNodes() == 0 {
		return s.plainPattern(t.Dimension())
	}
	s.key = append(s.key[:0], byte(t))
	for _, v := range s.rows {
		s.key = append(s.key, byte(v))
	}
	if s.patterns[string(s.key)] == nil {
		s.patterns[string(s.key)] = patternOf(s.spacing, t, s.parts(t.Dimension()), like(t))
	}
	return s.patterns[string(s.key)]
}

// restart forgets the simplices of the current cell.
func (s *splitter) restart() {
	s.rows, s.vertices, s.middles, s.places = s.rows[:0], s.vertices[:0], s.middles[:0], s.places[:0]
	for _, p := range s.corners {
		s.vertices, s.places = append(s.vertices, s.rank[p]), append(s.places, placeOf(s.m, p))
	}
}

// addMiddle adds a vertex at the mean of some others.
func (s *splitter) addMiddle(around []int32) int32 {
	var set []int
	var places []vec.Point
	for _, v := range around {
		k := slices.Index(s.vertices, v)
		set, places = append(set, k), append(places, s.places[k])
	}
	s.middles, s.places = append(s.middles, set), append(s.places, vec.Mean(places))
	s.vertices = append(s.vertices, -int32(len(s.middles)))
	return -int32(len(s.middles))
}

// addFace adds the triangles of a loop, each after the apex if there is one. Whichever cell it belongs to,
// a loop of up to four is a fan from its lowest corner, and a longer one a fan around its middle.
func (s *splitter) addFace(loop []int32, apex ...int32) {
	s.warped = s.warped || len(loop) == 4 && s.isWarped(loop)
	if len(loop) > 4 {
		loop = slices.Concat([]int32{s.addMiddle(loop)}, loop, loop[:1]) // The middle is the lowest.
	}
	s.rows = split.Fan(s.rows, loop, apex...)
}

// isWarped reports whether four vertices span more than a plane.
func (s *splitter) isWarped(loop []int32) bool {
	at := func(k int) vec.Point { return s.places[slices.Index(s.vertices, loop[k])] }
	edge, diagonals := vec.Sub(at(1), at(0)), vec.Cross(vec.Sub(at(2), at(0)), vec.Sub(at(3), at(1)))
	return math.Abs(vec.Dot(edge, diagonals)) > 1e-6*vec.Norm(edge)*vec.Norm(diagonals)
}

// cutSurface cuts a quadrilateral or a polygon, and reports whether the triangles all face one way.
func (s *splitter) cutSurface() bool {
	s.restart()
	s.addFace(s.vertices)
	if fits := s.check(2); fits || s.top > 2 { // A facet must be cut as the solid behind it is.
		return fits
	}
	s.restart()
	low := slices.Index(s.vertices, slices.Min(s.vertices))
	loop := slices.Concat(s.corners[low:], s.corners[:low])
	for _, triangle := range split.Polygon(nil, s.m.Points, loop) {
		s.rows = append(s.rows, s.rank[loop[triangle[0]]], s.rank[loop[triangle[1]]], s.rank[loop[triangle[2]]])
	}
	return s.check(2)
}

// cutSolid makes the cone over the faces of a solid, from its middle or its lowest corner.
// It reports whether the tetrahedra all have one sign.
func (s *splitter) cutSolid(c int, fromMiddle bool) bool {
	s.restart()
	apex := slices.Min(s.vertices)
	if fromMiddle {
		apex = s.addMiddle(s.vertices)
	}
	for k := range adjacency.NumFacets(s.m, int32(c)) {
		s.loop = adjacency.AppendFacet(s.loop[:0], s.m, int32(c), k)
		for i, p := range s.loop {
			s.loop[i] = s.rank[p]
		}
		s.addFace(s.loop, apex)
	}
	return s.check(3)
}

// check drops the simplices that repeat a vertex, and reports whether each of the others adds to the size of all.
func (s *splitter) check(dim int) bool {
	var room [12]vec.Point
	var total vec.Point
	sizes, kept := room[:0], s.rows[:0]
	for row := range slices.Chunk(s.rows, dim+1) {
		if repeats(row) {
			continue
		}
		for i, v := range row {
			row[i] = int32(slices.Index(s.vertices, v))
		}
		var tangents [3]vec.Point
		for i, v := range row[1:] {
			tangents[i] = vec.Sub(s.places[v], s.places[row[0]])
		}
		size := vec.Wedge(dim, &tangents)
		sizes, total, kept = append(sizes, size), vec.AddScaled(total, 1, size), append(kept, row...)
	}
	s.rows = kept
	least := 1e-9 * vec.Dot(total, total)
	return !slices.ContainsFunc(sizes, func(size vec.Point) bool { return vec.Dot(size, total) < least })
}

// parts returns the rows of a cell that has shape functions.
func (s *splitter) parts(dim int) (parts []split.Part) {
	for row := range slices.Chunk(s.rows, dim+1) {
		part := split.Part{Shape: split.Simplex[dim]}
		for _, v := range row {
			mask := 1 << v
			if int(v) == len(s.corners) {
				mask-- // The middle is the mean of all corners.
			}
			part.Corners = append(part.Corners, mask)
		}
		parts = append(parts, part)
	}
	return parts
}

// plainPattern returns the rows of a polygon or a polyhedron.
func (s *splitter) plainPattern(dim int) *pattern {
	p := new(pattern)
	for k := range s.corners {
		p.sites = append(p.sites, meanOf(k))
	}
	for i, set := range s.middles {
		middle := meanOf(set...)
		middle.inner = dim == 3 && i == 0
		p.sites = append(p.sites, middle)
	}
	for row := range slices.Chunk(s.rows, dim+1) {
		c := child{kind: split.Simplex[dim]}
		for _, v := range row {
			c.nodes = append(c.nodes, int(v))
		}
		p.children = append(p.children, c)
	}
	return p
}
