package periodic

import (
	"slices"

	"github.com/dvb/dvb/discretize/simplicial"
	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/internal/codec/submesh"
	"github.com/dvb/dvb/internal/linalg/affine"
	"github.com/dvb/dvb/internal/linalg/vec"
)

// A Gluing makes a complex the quotient of its cover, which is the mesh as the file has it.
//
// Geometry lives on the cover, and topology on the quotient. The copies of a vertex are consecutive in the cover,
// so the map onto the quotient keeps the order within each simplex, and a value passes between them unchanged.
type Gluing struct {
	Cover    simplicial.Realization
	Quotient *simplicial.Complex
	// Points has one place for each vertex of the quotient, which is that of its lift.
	Points []float64

	// The copies of vertex v of the quotient are first[v] ≤ c < first[v+1].
	first []int32
	// images[k] has the simplex of the quotient for each of the cover. lifts[k] has the lowest copy of each.
	images, lifts [][]int32
	sides         []side
	// outward has the motion from a vertex's place to that of its copy. Absent is the identity.
	outward   map[int32]affine.Map
	tolerance float64
	// turns tells that some motion is no translation.
	turns bool
}

// Images returns the k-simplex of the quotient that each k-simplex of the cover became.
func (g *Gluing) Images(k int) []int32 { return g.images[k] }

// Lifts returns a copy in the cover of each k-simplex of the quotient. Which one depends on their places alone.
func (g *Gluing) Lifts(k int) []int32 { return g.lifts[k] }

// CornersAround returns the corners of k-simplex i of the quotient as seen from corner j, which lies at its vertex's
// place in Points. The cells around a vertex fit together there.
func (g *Gluing) CornersAround(k, i, j int) [4][3]float64 {
	lifted := int(g.lifts[k][i])
	corners := g.Cover.Corners(k, lifted)
	outward, ok := g.outward[g.Cover.Complex.Simplex(k, lifted)[j]]
	if !ok {
		return corners
	}
	// The motion is exact only to the tolerance, so it is pinned at the corner.
	back, pivot := outward.Inverse(), corners[j]
	back.Shift = [3]float64(g.Points[3*int(g.Quotient.Simplex(k, i)[j]):])
	for a := range k + 1 {
		corners[a] = back.Move(vec.Sub(corners[a], pivot))
	}
	return corners
}

// project makes the quotient complex, and chooses a lift of each of its simplices.
func (g *Gluing) project() error {
	x, vertices := g.Cover.Complex, len(g.first)-1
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
			return g.tooCoarse("the ends of %s are one vertex", g.Cover.Describe(1, e))
		}
	}
	var err error
	if g.Quotient, g.images, err = simplicial.New(vertices, rows); err != nil {
		return err
	}
	for k, images := range g.images {
		lifts := slices.Repeat([]int32{-1}, g.Quotient.Len(k))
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
func (g *Gluing) height(k, i int) float64 {
	corners := g.Cover.Corners(k, i)
	return vec.Height(vec.Mean(corners[:k+1]))
}

// Moved returns the same gluing of a cover whose vertices are at other points. The motions are fitted anew.
func (g *Gluing) Moved(points []float64) *Gluing {
	moved := *g
	moved.Cover.Points, moved.Points = points, submesh.Rows(points, 3, g.lifts[0])
	moved.sides = slices.Clone(g.sides)
	for i := range moved.sides {
		s := &moved.sides[i]
		s.Map = s.places(moved.Cover).Fit(s.Map, g.tolerance)
	}
	moved.findOutward()
	return &moved
}

// findOutward follows the sides from the lift of each vertex to its other copies.
func (g *Gluing) findOutward() {
	g.outward = map[int32]affine.Map{}
	for v, lift := range g.lifts[0] {
		if g.first[v+1]-g.first[v] == 1 {
			continue
		}
		reached := []int32{lift}
		reach := func(c int32, move affine.Map) {
			if c >= 0 && !slices.Contains(reached, c) {
				reached, g.outward[c] = append(reached, c), move
			}
		}
		for i := 0; i < len(reached); i++ {
			c := reached[i]
			for _, s := range g.sides {
				reach(s.copyOf[c], s.After(g.motionTo(c)))
				reach(s.originalOf[c], s.Inverse().After(g.motionTo(c)))
			}
		}
	}
}

// motionTo returns the motion from the place of a vertex to that of its copy c.
func (g *Gluing) motionTo(c int32) affine.Map {
	if move, ok := g.outward[c]; ok {
		return move
	}
	return affine.Identity
}

// Part glues a part of the cover, which is a complex of the mesh m. Its vertex v is the point nodes[v] of m, and the
// vertex copies[v] of the whole cover, in rising order. Part also returns the vertex of the whole quotient for each
// of its own.
func (g *Gluing) Part(m *mesh.Mesh, cover simplicial.Realization, nodes, copies []int32) (*Gluing, []int32, error) {
	classes := submesh.Rows(g.images[0], 1, copies)
	var links []mesh.Link
	for v := 1; v < len(copies); v++ {
		if classes[v] == classes[v-1] {
			move := g.motionTo(copies[v]).After(g.motionTo(copies[v-1]).Inverse())
			links = append(links, mesh.Link{Pairs: []int32{nodes[v], nodes[v-1]}, Affine: move.Matrix()})
		}
	}
	s, err := Match(m, links)
	if err != nil {
		return nil, nil, err
	}
	part, err := s.Glue(cover, nodes)
	if err != nil {
		return nil, nil, err
	}
	// A vertex stays where it is in the whole, since that is where its fibre is.
	inclusion := slices.Compact(classes)
	part.Points = submesh.Rows(g.Points, 3, inclusion)
	clear(part.outward)
	for v, c := range copies {
		if move, ok := g.outward[c]; ok {
			part.outward[int32(v)] = move
		}
	}
	return part, inclusion, nil
}
