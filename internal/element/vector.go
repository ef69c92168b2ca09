package element

import "math"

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

// Scale returns s·a.
func Scale(s float64, a Point) Point { return Point{s * a[0], s * a[1], s * a[2]} }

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

// duals returns the gradients of the reference coordinates: the vectors in the span of k tangents
// with duals[i]·t[j] = δ_ij. They are 0 if the tangents are dependent.
func duals(k int, t *[3]Point) (dual [3]Point) {
	var scale float64
	switch k {
	case 1:
		dual[0], scale = t[0], Dot(t[0], t[0])
	case 2:
		n := Cross(t[0], t[1])
		dual[0], dual[1], scale = Cross(t[1], n), Cross(n, t[0]), Dot(n, n)
	case 3:
		dual = [3]Point{Cross(t[1], t[2]), Cross(t[2], t[0]), Cross(t[0], t[1])}
		scale = Dot(dual[0], t[0])
	}
	if scale == 0 {
		return [3]Point{}
	}
	return [3]Point{Scale(1/scale, dual[0]), Scale(1/scale, dual[1]), Scale(1/scale, dual[2])}
}
