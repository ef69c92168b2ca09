// Package vec is the algebra of vectors in space.
package vec

import (
	"math"

	"github.com/dvb/dvb/internal/linalg"
)

// A Point is a position or a direction.
type Point = [3]float64

// Dot returns a·b.
func Dot(a, b Point) float64 { return a[0]*b[0] + a[1]*b[1] + a[2]*b[2] }

// Norm returns |a|.
func Norm(a Point) float64 { return math.Sqrt(Dot(a, a)) }

// Cross returns a×b.
func Cross(a, b Point) Point {
	return Point{a[1]*b[2] - a[2]*b[1], a[2]*b[0] - a[0]*b[2], a[0]*b[1] - a[1]*b[0]}
}

// AddScaled returns a + s·b.
func AddScaled(a Point, s float64, b Point) Point {
	return Point{a[0] + s*b[0], a[1] + s*b[1], a[2] + s*b[2]}
}

// Sub returns a − b.
func Sub(a, b Point) Point { return Point{a[0] - b[0], a[1] - b[1], a[2] - b[2]} }

// Scale returns s·a.
func Scale(s float64, a Point) Point { return Point{s * a[0], s * a[1], s * a[2]} }

// Distance returns |a − b|, even where its square is out of range.
func Distance(a, b Point) float64 { return linalg.Distance(a[:], b[:]) }

// Mean returns the mean of some points.
func Mean(points []Point) (mean Point) {
	for _, p := range points {
		mean = AddScaled(mean, 1/float64(len(points)), p)
	}
	return mean
}

// Height orders points by their place alone, so that no choice depends on a file's numbering.
// It rises along x, y and z, in a direction to which no row of a grid is level.
func Height(p Point) float64 { return p[0] + 0.7548776662466927*p[1] + 0.5698402909980532*p[2] }

// Unit returns a/|a|, or 0 if a is.
func Unit(a Point) Point {
	length := Norm(a)
	if length == 0 {
		return a
	}
	return Scale(1/length, a)
}

// Wedge returns the components of the product of k tangents: 1, a vector, a normal or a volume.
func Wedge(k int, t *[3]Point) Point {
	switch k {
	case 0:
		return Point{1}
	case 1:
		return t[0]
	case 2:
		return Cross(t[0], t[1])
	}
	return Point{Dot(Cross(t[0], t[1]), t[2])}
}

// Duals returns the gradients of the reference coordinates: the vectors in the span of k tangents
// with duals[i]·t[j] = δ_ij. They are 0 if the tangents are dependent.
func Duals(k int, t *[3]Point) (dual [3]Point) {
	SetDuals(k, t, &dual)
	return dual
}

// SetDuals is [Duals] into zeroed space. It returns the length of the tangents' [Wedge].
func SetDuals(k int, t, dual *[3]Point) (size float64) {
	var scale float64
	switch k {
	case 0:
		return 1
	case 1:
		dual[0], scale = t[0], Dot(t[0], t[0])
		size = math.Sqrt(scale)
	case 2:
		n := Cross(t[0], t[1])
		dual[0], dual[1], scale = Cross(t[1], n), Cross(n, t[0]), Dot(n, n)
		size = math.Sqrt(scale)
	case 3:
		SetCross(&dual[0], &t[1], &t[2])
		SetCross(&dual[1], &t[2], &t[0])
		SetCross(&dual[2], &t[0], &t[1])
		scale = dual[0][0]*t[0][0] + dual[0][1]*t[0][1] + dual[0][2]*t[0][2]
		size = math.Abs(scale)
	}
	if scale != 0 {
		scale = 1 / scale
	}
	for i := range k {
		d := &dual[i]
		d[0], d[1], d[2] = scale*d[0], scale*d[1], scale*d[2]
	}
	return size
}

// SetCross is [Cross] with no copying, which the compiler does through memory for arrays.
func SetCross(out, a, b *Point) {
	out[0], out[1], out[2] = a[1]*b[2]-a[2]*b[1], a[2]*b[0]-a[0]*b[2], a[0]*b[1]-a[1]*b[0]
}

// Pairs lists the axes of each entry of a symmetric matrix, such as that of second derivatives.
var Pairs = [6][2]int{{0, 0}, {1, 1}, {2, 2}, {0, 1}, {1, 2}, {0, 2}}

// IsFinite reports whether x is neither infinite nor NaN. The test x − x = 0 would not do: where x is a product,
// the compiler may fuse it with the difference, which then is the product's rounding.
func IsFinite(x float64) bool { return math.Abs(x) <= math.MaxFloat64 }
