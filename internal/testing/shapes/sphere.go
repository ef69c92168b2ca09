package shapes

import (
	"math"
	"slices"

	"github.com/dvb/dvb/formats/mesh"
)

// Icosphere returns the unit sphere as 20·4^level triangles.
func Icosphere(level int) *mesh.Mesh {
	m := icosahedron()
	for range level {
		m = quadrisect(m)
	}
	return m
}

// icosahedron has the cyclic permutations of (0, ±1, ±φ) as points, scaled to length 1.
// Its faces are the triples of neighbours.
func icosahedron() *mesh.Mesh {
	m := &mesh.Mesh{}
	for i := range 12 {
		var p [3]float64
		p[(i/4+1)%3], p[(i/4+2)%3] = float64(1-i&2), float64(1-i&1*2)*math.Phi
		addPoint(m, unit(p))
	}
	for a := range int32(12) {
		for b := a + 1; b < 12; b++ {
			for c := a + 1; c < 12; c++ {
				p, q, r := point(m, a), point(m, b), point(m, c)
				if b != c && min(dot(p, q), dot(q, r), dot(r, p)) > 0 && dot(p, cross(q, r)) > 0 {
					m.AddCell(mesh.Triangle, a, b, c)
				}
			}
		}
	}
	return m
}

// quadrisect cuts each triangle in four, with the new points on the unit sphere.
func quadrisect(m *mesh.Mesh) *mesh.Mesh {
	fine := &mesh.Mesh{Points: slices.Clone(m.Points)}
	known := map[[2]int32]int32{}
	middle := func(a, b int32) int32 {
		edge := [2]int32{min(a, b), max(a, b)}
		if _, ok := known[edge]; !ok {
			p, q := point(m, a), point(m, b)
			known[edge] = addPoint(fine, unit([3]float64{p[0] + q[0], p[1] + q[1], p[2] + q[2]}))
		}
		return known[edge]
	}
	for t := range slices.Chunk(m.Nodes, 3) {
		ab, bc, ca := middle(t[0], t[1]), middle(t[1], t[2]), middle(t[2], t[0])
		fine.AddCell(mesh.Triangle, t[0], ab, ca)
		fine.AddCell(mesh.Triangle, t[1], bc, ab)
		fine.AddCell(mesh.Triangle, t[2], ca, bc)
		fine.AddCell(mesh.Triangle, ab, bc, ca)
	}
	return fine
}

// ProjectivePlane returns Boy's surface as 10·4^level triangles: the icosphere with antipodes identified.
func ProjectivePlane(level int) *mesh.Mesh {
	sphere, m := Icosphere(level), &mesh.Mesh{}
	// No point or face centre of the icosphere is perpendicular to this direction.
	up := [3]float64{1, math.E, math.Pi}
	image := map[[3]float64]int32{}
	for i := range int32(sphere.NumPoints()) {
		if p := point(sphere, i); dot(p, up) > 0 {
			image[p] = addPoint(m, boy(p))
			image[[3]float64{-p[0], -p[1], -p[2]}] = image[p]
		}
	}
	for t := range slices.Chunk(sphere.Nodes, 3) {
		p, q, r := point(sphere, t[0]), point(sphere, t[1]), point(sphere, t[2])
		if dot(p, up)+dot(q, up)+dot(r, up) > 0 {
			m.AddCell(mesh.Triangle, image[p], image[q], image[r])
		}
	}
	return m
}

// boy is Apéry's even quartic immersion of the unit sphere. The sphere is turned
// first, so that its symmetric points miss the curve of self-intersection.
func boy(p [3]float64) [3]float64 {
	x, y, z := (2*p[0]+3*p[1]+6*p[2])/7, (3*p[0]-6*p[1]+2*p[2])/7, (6*p[0]+2*p[1]-3*p[2])/7
	xx, yy, zz, sum := x*x, y*y, z*z, x+y+z
	return [3]float64{
		(2*xx - yy - zz + 2*y*z*(yy-zz) + z*x*(xx-zz) + x*y*(yy-xx)) / 2,
		(yy - zz + z*x*(zz-xx) + x*y*(yy-xx)) * math.Sqrt(3) / 2,
		sum * (sum*sum*sum + 4*(y-x)*(z-y)*(x-z)) / 8,
	}
}

func dot(p, q [3]float64) float64 { return p[0]*q[0] + p[1]*q[1] + p[2]*q[2] }

func cross(p, q [3]float64) [3]float64 {
	return [3]float64{p[1]*q[2] - p[2]*q[1], p[2]*q[0] - p[0]*q[2], p[0]*q[1] - p[1]*q[0]}
}

func unit(p [3]float64) [3]float64 {
	length := math.Sqrt(dot(p, p))
	return [3]float64{p[0] / length, p[1] / length, p[2] / length}
}
