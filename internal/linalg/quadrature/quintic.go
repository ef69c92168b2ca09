package quadrature

import (
	"math"

	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/internal/linalg/vec"
)

// Quintic returns a rule that is exact to the total degree 5. On a tetrahedron or a hexahedron it has the symmetry of
// the cell and 14 points, where [Gauss] has 27. On other shapes it is that of [Gauss].
func Quintic(shape mesh.CellType) (r Rule) {
	add := func(xi vec.Point, weight float64) {
		r.Points, r.Weights = append(r.Points, xi), append(r.Weights, weight)
	}
	switch shape {
	case mesh.Tetra:
		// In barycentric coordinates the points are the permutations of (a, a, a, 1 − 3a) and (b, b, ½ − b, ½ − b).
		for _, orbit := range [][2]float64{
			{0.3108859192633006, 0.1126879257180159 / 6}, {0.0927352503108912, 0.0734930431163619 / 6},
		} {
			for corner := range 4 {
				lambda := [4]float64{orbit[0], orbit[0], orbit[0], orbit[0]}
				lambda[corner] = 1 - 3*orbit[0]
				add(vec.Point(lambda[1:]), orbit[1])
			}
		}
		const b, weight = 0.0455037041256496, 0.0425460207770815 / 6
		for axis := range 3 {
			low, high := vec.Point{b, b, b}, vec.Point{0.5 - b, 0.5 - b, 0.5 - b}
			low[axis], high[axis] = 0.5-b, b
			add(low, weight)
			add(high, weight)
		}
	case mesh.Hexahedron:
		// They lie toward the faces and toward the corners.
		toFace, toCorner := math.Sqrt(19.0/30), math.Sqrt(19.0/33)
		for face := range 6 {
			xi := vec.Point{0.5, 0.5, 0.5}
			xi[face/2] += toFace * (float64(face%2) - 0.5)
			add(xi, 40.0/361)
		}
		for corner := range 8 {
			var xi vec.Point
			for axis := range xi {
				xi[axis] = 0.5 + toCorner*(float64(corner>>axis&1)-0.5)
			}
			add(xi, 121.0/2888)
		}
	default:
		return Gauss(shape, 3)
	}
	return r
}
