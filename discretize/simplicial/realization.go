package simplicial

import (
	"fmt"
	"math"

	"github.com/dvb/dvb/internal/linalg"
	"github.com/dvb/dvb/internal/linalg/vec"
)

// A Realization is a complex in space, with flat simplices between the places of its vertices.
type Realization struct {
	Complex *Complex
	// Points has three coordinates for each vertex. Only [Realization.Describe] does without them.
	Points []float64
	// ID, if not nil, gives the number by which the source of the complex knows a vertex.
	ID func(v int32) int64
}

// Point returns the coordinates of vertex v.
func (r Realization) Point(v int32) [3]float64 { return [3]float64(r.Points[3*int(v):]) }

// Corners returns the positions of the vertices of k-simplex i, for k ≤ 3.
func (r Realization) Corners(k, i int) (corners [4][3]float64) {
	for j, v := range r.Complex.Simplex(k, i) {
		corners[j] = [3]float64(r.Points[3*int(v):])
	}
	return corners
}

// Size returns the length, area or volume of k-simplex i, for k ≤ 3. It is 1
// for a vertex, and 0 for a simplex that is degenerate to rounding.
func (r Realization) Size(k, i int) float64 {
	if k == 0 {
		return 1
	}
	if k == 3 {
		if size := r.plainVolume(i); size > 0 {
			return size
		}
	}
	var tangents [3][3]float64
	corners, bound := r.Corners(k, i), 1e-15
	for j := range k {
		tangents[j] = vec.AddScaled(corners[j+1], -1, corners[0])
		bound *= linalg.Norm(tangents[j][:])
	}
	product := vec.Wedge(k, &tangents)
	size := linalg.Norm(product[:])
	if size > bound {
		return size / [...]float64{1, 1, 2, 6}[k]
	}
	return 0
}

// plainVolume is the quick way to the volume of tetrahedron i. It is 0 if that is nearly flat or of an extreme size.
func (r Realization) plainVolume(i int) float64 {
	v := r.Complex.Simplex(3, i)
	o, a, b, c := r.Points[3*int(v[0]):][:3], r.Points[3*int(v[1]):][:3], r.Points[3*int(v[2]):][:3],
		r.Points[3*int(v[3]):][:3]
	ax, ay, az := a[0]-o[0], a[1]-o[1], a[2]-o[2]
	bx, by, bz := b[0]-o[0], b[1]-o[1], b[2]-o[2]
	cx, cy, cz := c[0]-o[0], c[1]-o[1], c[2]-o[2]
	triple := (ay*bz-az*by)*cx + (az*bx-ax*bz)*cy + (ax*by-ay*bx)*cz
	squares := (ax*ax + ay*ay + az*az) * (bx*bx + by*by + bz*bz) * (cx*cx + cy*cy + cz*cz)
	if squares > 1e-200 && triple*triple > 1e-28*squares {
		return math.Abs(triple) / 6
	}
	return 0
}

// Describe names k-simplex i for a message, by its ids and its centre, as in "triangle [4 9 17] at (0.5, 0.25, 0)".
func (r Realization) Describe(k, i int) string {
	name := fmt.Sprintf("%d-simplex", k)
	if k < 4 {
		name = [...]string{"vertex", "edge", "triangle", "tetrahedron"}[k]
	}
	var centre [3]float64
	ids := make([]int64, k+1)
	for j, v := range r.Complex.Simplex(k, i) {
		ids[j] = int64(v)
		if r.ID != nil {
			ids[j] = r.ID(v)
		}
		for d := 0; d < 3 && r.Points != nil; d++ {
			centre[d] += r.Point(v)[d] / float64(k+1)
		}
	}
	if r.Points == nil {
		return fmt.Sprintf("%s %v", name, ids)
	}
	return fmt.Sprintf("%s %v at (%.6g, %.6g, %.6g)", name, ids, centre[0], centre[1], centre[2])
}
