package discretize

import (
	"errors"
	"fmt"
	"slices"

	"github.com/dvb/dvb/discretize/simplicial"
	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/internal/codec/submesh"
	"github.com/dvb/dvb/smoothconn/formula"
)

// A gluing makes a complex the quotient of its cover, which is the mesh as the file has it.
//
// Geometry lives on the cover, and topology on the quotient. The copies of a vertex are consecutive in the cover,
// so the map onto the quotient keeps the order within each simplex, and a value passes between them unchanged.
type gluing struct {
	cover    *Triangulation
	quotient *simplicial.Complex
	// The copies of vertex v of the quotient are first[v] ≤ c < first[v+1].
	first []int32
	// images[k] has the simplex of the quotient for each of the cover. lifts[k] has the lowest copy of each.
	images, lifts [][]int32
	sides         []side
	// outward has the motion from a vertex's place to that of its copy. Absent is [standstill].
	outward   map[int32]motion
	tolerance float64
	// turns tells that some motion is no translation.
	turns bool
}

// Cover returns the mesh of t before its periodic sides were glued. It is t if none were.
func (t *Triangulation) Cover() *Triangulation {
	if t.gluing == nil {
		return t
	}
	return t.gluing.cover
}

// Images returns the k-simplex of t that each k-simplex of its cover became, or nil if t is not glued.
func (t *Triangulation) Images(k int) []int32 {
	if t.gluing == nil || t.Complex.Len(k) == 0 {
		return nil
	}
	return t.gluing.images[k]
}

// Glued returns the links between points of t.Mesh by which t is glued, or nil.
func (t *Triangulation) Glued() []mesh.Link {
	if t.gluing == nil {
		return nil
	}
	return submesh.Links(t.gluing.links(), func(v int32) int32 { return t.gluing.cover.Node[v] })
}

// lift returns the cover of t, and a copy in it of k-simplex i.
func (t *Triangulation) lift(k, i int) (*Triangulation, int) {
	if t.gluing == nil {
		return t, i
	}
	return t.gluing.cover, int(t.gluing.lifts[k][i])
}

// CornersAround is [Triangulation.Corners] as seen from corner j, which lies at its vertex's [Triangulation.Point].
// On a periodic mesh, the cells around a vertex fit together there.
func (t *Triangulation) CornersAround(k, i, j int) [4][3]float64 {
	cover, lifted := t.lift(k, i)
	corners := cover.Corners(k, lifted)
	if t.gluing == nil {
		return corners
	}
	outward, ok := t.gluing.outward[cover.Complex.Simplex(k, lifted)[j]]
	if !ok {
		return corners
	}
	// The motion is exact only to the tolerance, so it is pinned at the corner.
	back, pivot := outward.inverse(), corners[j]
	back.shift = t.Point(t.Complex.Simplex(k, i)[j])
	for a := range k + 1 {
		corners[a] = back.move(displacement(pivot, corners[a]))
	}
	return corners
}

// mappedQuotient is [Triangulation.Mapped] for a periodic mesh.
func (t *Triangulation) mappedQuotient(bend []formula.Expr) (*Triangulation, error) {
	cover, err := t.gluing.cover.Mapped(bend)
	if err != nil {
		return nil, err
	}
	return t.gluing.over(cover), nil
}

// project makes the quotient complex, and chooses a lift of each of its simplices.
func (g *gluing) project() error {
	x, vertices := g.cover.Complex, len(g.first)-1
	class := make([]int32, x.Len(0))
	for v := range vertices {
		for c := g.first[v]; c < g.first[v+1]; c++ {
			class[c] = int32(v)
		}
	}
	rows := [][]int32{class}
	for k := 1; k <= x.Dim(); k++ {
		rows = append(rows, submesh.Rows(class, 1, x.Simplices(k)))
	}
	for e := range x.Len(1) {
		if rows[1][2*e] == rows[1][2*e+1] {
			return g.tooCoarse("the ends of %s are one vertex", g.cover.Describe(1, e))
		}
	}
	var err error
	if g.quotient, g.images, err = simplicial.New(vertices, rows); err != nil {
		return err
	}
	for k, images := range g.images {
		lifts := slices.Repeat([]int32{-1}, g.quotient.Len(k))
		for i, image := range images {
			if lifts[image] < 0 || g.height(k, i) < g.height(k, int(lifts[image])) {
				lifts[image] = int32(i)
			}
		}
		g.lifts = append(g.lifts, lifts)
	}
	return nil
}

// height returns the [height] of the centre of a simplex of the cover.
func (g *gluing) height(k, i int) float64 {
	corners := g.cover.Corners(k, i)
	return height(centroid(corners[:k+1]))
}

// over returns the quotient of a cover that is that of g, but may have other points.
func (g gluing) over(cover *Triangulation) *Triangulation {
	g.cover, g.sides = cover, slices.Clone(g.sides)
	for i := range g.sides {
		s := &g.sides[i]
		s.motion = s.places(cover).fit(s.motion, g.tolerance)
	}
	g.findOutward()
	tops := g.lifts[g.quotient.Dim()]
	return &Triangulation{
		Complex: g.quotient, Points: submesh.Rows(cover.Points, 3, g.lifts[0]),
		Orientation: submesh.Rows(cover.Orientation, 1, tops),
		Mesh:        cover.Mesh, Node: submesh.Rows(cover.Node, 1, g.lifts[0]), Cell: submesh.Rows(cover.Cell, 1, tops),
		Notes: cover.Notes, gluing: &g,
	}
}

// findOutward follows the sides from the lift of each vertex to its other copies.
func (g *gluing) findOutward() {
	g.outward = map[int32]motion{}
	for v, lift := range g.lifts[0] {
		if g.first[v+1]-g.first[v] == 1 {
			continue
		}
		reached := []int32{lift}
		reach := func(c int32, move motion) {
			if c >= 0 && !slices.Contains(reached, c) {
				reached, g.outward[c] = append(reached, c), move
			}
		}
		for i := 0; i < len(reached); i++ {
			c := reached[i]
			for _, s := range g.sides {
				reach(s.copyOf[c], s.after(g.motionTo(c)))
				reach(s.originalOf[c], s.inverse().after(g.motionTo(c)))
			}
		}
	}
}

// motionTo returns the motion from the place of a vertex to that of its copy c.
func (g *gluing) motionTo(c int32) motion {
	if move, ok := g.outward[c]; ok {
		return move
	}
	return standstill
}

// Part returns the triangulation of a mesh made of some cells of t.Mesh, placed and glued as they are in t, and
// the vertex in t of each of its vertices. Point i of m is points[i] of t.Mesh.
func (t *Triangulation) Part(m *mesh.Mesh, points []int32) (part *Triangulation, inclusion []int32, err error) {
	if err := errors.Join(t.Validate(), validateMesh(m)); err != nil {
		return nil, nil, err
	}
	if t.Mesh == nil || t.Points == nil || !areIndices(points, m.NumPoints(), t.Mesh.NumPoints()) {
		return nil, nil, errors.New("each point of a part must be a point of the whole mesh")
	}
	whole := t.Cover()
	vertex := slices.Repeat([]int32{-1}, t.Mesh.NumPoints())
	for v, p := range whole.Node {
		vertex[p] = int32(v)
	}
	vertex = submesh.Rows(vertex, 1, points)
	order := upTo(len(points))
	slices.SortStableFunc(order, func(p, q int32) int { return int(vertex[p] - vertex[q]) })
	if part, err = triangulateInOrder(m, order); err != nil {
		return nil, nil, err
	}
	inclusion = submesh.Rows(vertex, 1, part.Node)
	if v := slices.Index(inclusion, -1); v >= 0 {
		return nil, nil, fmt.Errorf("%s lies in no cell of the complex", part.Describe(0, v))
	}
	part.Points = submesh.Rows(whole.Points, 3, inclusion)
	if t.gluing == nil {
		return part, inclusion, nil
	}
	return t.gluePart(part, inclusion)
}

// gluePart glues a part of the cover of t, whose vertex v is copies[v] there.
func (t *Triangulation) gluePart(cover *Triangulation, copies []int32) (*Triangulation, []int32, error) {
	whole := t.gluing
	classes := submesh.Rows(whole.images[0], 1, copies)
	var links []mesh.Link
	for v := 1; v < len(copies); v++ {
		if classes[v] == classes[v-1] {
			move := whole.motionTo(copies[v]).after(whole.motionTo(copies[v-1]).inverse())
			links = append(links, mesh.Link{Pairs: []int32{cover.Node[v], cover.Node[v-1]}, Affine: move.affine()})
		}
	}
	s, err := findSeams(cover.Mesh, links)
	if err != nil {
		return nil, nil, err
	}
	part, err := s.glue(cover)
	if err != nil {
		return nil, nil, err
	}
	// A vertex stays where it is in the whole, since that is where its fibre is.
	inclusion := slices.Compact(classes)
	part.Points = submesh.Rows(t.Points, 3, inclusion)
	clear(part.gluing.outward)
	for v, c := range copies {
		if move, ok := whole.outward[c]; ok {
			part.gluing.outward[int32(v)] = move
		}
	}
	return part, inclusion, nil
}
