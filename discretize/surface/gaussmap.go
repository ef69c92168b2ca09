package surface

import (
	"context"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/dvb/dvb/discretize/bundle"
	"github.com/dvb/dvb/discretize/topology"
)

// Curvatures are what the fitted normals of a surface tell. Each slice has an entry for each triangle.
type Curvatures struct {
	// Bundle is the tangent bundle, as [DirectionBundle] makes it of one normal at each vertex.
	Bundle *bundle.Bundle[float64]
	// SolidAngles are those of that bundle. The normals follow the surface's coherent orientation.
	SolidAngles []float64
	// Gauss and Mean are integrals over the flat triangle. Gauss leaves out what is concentrated on creases.
	Gauss, Mean []float64
	// Principal has the greater principal curvature and the lesser, and Directions a unit vector along each.
	Principal  [2][]float64
	Directions [2][][3]float64
	// Notes tells of creases, and of what was mended.
	Notes []string
}

// GaussMap fits a normal to each vertex of a triangle surface, and returns the curvatures that follow. Unlike
// that of [LeviCivita], they converge in every cell as a smooth surface is refined, up to its boundary.
//
// An edge whose triangles meet at more than crease, in radians, is sharp, and each side of it is fitted apart.
// A triangle's Gauss curvature is the solid angle that its normals sweep, so on a closed surface with no crease
// the total is exactly 2πχ. The others are positive where the surface bends away from its normal, as a sphere
// does: that points out of a closed surface, and otherwise follows the orientation.
func GaussMap(ctx context.Context, t *Surface, crease float64) (*Curvatures, error) {
	if !(crease > 0 && crease <= math.Pi) {
		return nil, fmt.Errorf("the crease angle %g is not between 0 and π", crease)
	}
	g, _, err := glueSurface(t, "gauss-map")
	if err != nil {
		return nil, err
	}
	if d := g.Defect(); d != nil {
		return nil, t.notManifold("gauss-map", d)
	}
	f := newFitting(t, g)
	f.findSectors(crease)
	if err := f.fitAll(ctx); err != nil {
		return nil, err
	}
	c := new(Curvatures)
	if c.Bundle, c.SolidAngles, err = f.tangentBundle(); err != nil {
		return nil, err
	}
	f.measure(c)
	c.Notes = f.notes(c, crease)
	return c, nil
}

// A fitting holds the work of [GaussMap]. Corner 3s+j is vertex j of triangle s.
type fitting struct {
	t      *Surface
	gluing *topology.Gluing
	flaws  *flaws
	// winding orients each triangle, coherently if that is possible, and hands orients it in the star of each corner.
	winding, hands []int8
	coherent       bool
	// normals has the unit normal of each triangle in its local order.
	normals []r3.Vec
	// host is the triangle itself, or the sound one that stands in for a flat one.
	host []int32
	// turns has the rotation that takes the star of each corner to where its triangle lies. It is nil if none turns.
	turns []*rotation

	// A sector is a fan of triangles around a vertex, between creases. sector has that of each corner.
	sector, vertex []int32
	// The corners of sector i are corners[first[i]:first[i+1]].
	corners, first []int32
	sharp          []bool
	jets           []jet
}

func newFitting(t *Surface, g *topology.Gluing) *fitting {
	n := t.Complex.Len(2)
	f := &fitting{
		t: t, gluing: g, flaws: findFlaws(t), turns: starTurns(t), normals: make([]r3.Vec, n), host: make([]int32, n),
	}
	f.winding, f.coherent = g.Orient(t.Orientation)
	f.hands = g.OrientStars(f.winding)
	for s := range n {
		sides := unitSides(t, s)
		f.normals[s], f.host[s] = unitOr(r3.Cross(sides[1], sides[2]), r3.Vec{Z: 1}), int32(s)
	}
	if f.flaws != nil {
		f.hostFlatTriangles()
	}
	return f
}

// agreement is +1 if the local orders of the triangle of corner c and of the one across from it agree, and −1 if not.
func (f *fitting) agreement(c int32) float64 { return float64((c%3+f.gluing.Across(c)%3)&1*2 - 1) }

// hostFlatTriangles gives each flat triangle the normal and the host of its neighbour across the longest side that
// has one. Those next to sound triangles come first.
func (f *fitting) hostFlatTriangles() {
	waiting := slices.Clone(f.flaws.flat)
	var layer []int32
	for s, flat := range waiting {
		if flat {
			layer = append(layer, int32(s))
		}
	}
	for len(layer) > 0 {
		var hosted []int32
		for _, s := range layer {
			if waiting[s] && f.findHost(s, waiting) {
				hosted = append(hosted, s)
			}
		}
		layer = nil
		for _, s := range hosted {
			waiting[s] = false
			for c := 3 * s; c < 3*s+3; c++ {
				if across := f.gluing.Across(c); across >= 0 {
					layer = append(layer, across/3)
				}
			}
		}
		slices.Sort(layer)
		layer = slices.Compact(layer)
	}
}

func (f *fitting) findHost(s int32, waiting []bool) bool {
	longest := -1.0
	for j, side := range unitSides(f.t, int(s)) {
		c := 3*s + int32(j)
		across := f.gluing.Across(c)
		if across >= 0 && !waiting[across/3] && r3.Norm(side) > longest {
			longest = r3.Norm(side)
			f.normals[s], f.host[s] = f.normalAcross(c), f.host[across/3]
		}
	}
	return longest >= 0
}

// normalAcross returns the normal of the neighbour that corner c faces, placed and oriented like c's own triangle.
func (f *fitting) normalAcross(c int32) r3.Vec {
	across := f.gluing.Across(c)
	inStar := f.turn(facedEnds(across)[0]).inverse().apply(f.normals[across/3])
	return r3.Scale(f.agreement(c), f.turn(facedEnds(c)[0]).apply(inStar))
}

func (f *fitting) turn(c int32) *rotation {
	if f.turns == nil {
		return nil
	}
	return f.turns[c]
}

// findSectors marks the creases, and lists the corners of each sector.
func (f *fitting) findSectors(crease float64) {
	x := f.t.Complex
	// The margin makes a mesh whose cells meet at the very angle smooth throughout, however they round.
	least := math.Cos(crease) - 1e-9
	f.sharp = make([]bool, x.Len(1))
	f.sector, f.vertex = sectors(x, f.gluing, func(c int32) bool {
		edge := x.Facets(2)[c]
		f.sharp[edge] = r3.Dot(f.normals[c/3], f.normalAcross(c)) < least
		return !f.sharp[edge]
	})
	f.first, f.corners = make([]int32, len(f.vertex)+1), make([]int32, len(f.sector))
	for _, i := range f.sector {
		f.first[i+1]++
	}
	for i := range f.vertex {
		f.first[i+1] += f.first[i]
	}
	next := slices.Clone(f.first)
	for c, i := range f.sector {
		f.corners[next[i]] = int32(c)
		next[i]++
	}
}

// inTriangle takes a vector from the star of corner c to its triangle, and reverses it if their orientations differ.
func (f *fitting) inTriangle(c int32, normal r3.Vec) r3.Vec {
	return r3.Scale(float64(f.hands[c]), f.turn(c).apply(normal))
}

// tangentBundle gives each vertex the mean normal of its sectors.
func (f *fitting) tangentBundle() (*bundle.Bundle[float64], []float64, error) {
	x := f.t.Complex
	planes := make([]plane, x.Len(0))
	for i, v := range f.vertex {
		planes[v].normal = r3.Add(planes[v].normal, r3.Scale(f.jets[i].angle, f.jets[i].normal))
	}
	for v, p := range planes {
		planes[v] = planeAcross(unitOr(p.normal, r3.Vec{Z: 1}))
	}
	transports, solidAngles := make([]float64, 4*x.Len(1)), make([]float64, x.Len(2))
	for s := range solidAngles {
		var at [3]plane
		for j, v := range x.Simplex(2, s) {
			c, p := int32(3*s+j), planes[v]
			at[j] = plane{f.inTriangle(c, p.normal), f.turn(c).apply(p.e1), f.turn(c).apply(p.e2)}
		}
		for j, edge := range x.Facets(2)[3*s:][:3] {
			ends := facedEnds(int32(j))
			*(*[4]float64)(transports[4*int(edge):]) = at[ends[0]].transportFrom(at[ends[1]])
		}
		solidAngles[s] = float64(f.winding[s]) * solidAngle(at[0].normal, at[1].normal, at[2].normal)
	}
	e, err := planeBundle(x, transports, planes)
	return e, solidAngles, err
}

func (f *fitting) notes(c *Curvatures, crease float64) (notes []string) {
	if f.flaws != nil {
		notes = append(notes, f.flaws.note(f.t))
	}
	if !f.coherent {
		notes = append(notes,
			"the surface has no orientation, so the mean and principal curvatures change their sign along a cut")
	}
	if len(f.vertex) == f.t.Complex.Len(0) {
		return notes
	}
	concentrated := 0.0
	for s, sign := range f.winding {
		concentrated += float64(sign)*c.SolidAngles[s] - c.Gauss[s]
	}
	return append(notes, fmt.Sprintf("each side of a crease of over %.4g° is fitted apart, so the Gauss curvature "+
		"leaves out the %.3gπ that lies on creases and corners; sharp edges: %s",
		crease*180/math.Pi, math.Round(concentrated/math.Pi*1e9)/1e9+0, tally(f.t, 1, f.sharp)))
}
