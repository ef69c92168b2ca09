package element

import (
	"math"

	"github.com/dvb/dvb/internal/linalg/vec"
)

// Bounds are the points between Low and High along each axis.
type Bounds struct{ Low, High Point }

// NoBounds returns the bounds of no point.
func NoBounds() Bounds {
	inf := math.Inf(1)
	return Bounds{Point{inf, inf, inf}, Point{-inf, -inf, -inf}}
}

// BoundsOf returns the bounds of a table of coordinates.
func BoundsOf(points []float64) Bounds {
	b := NoBounds()
	for ; len(points) > 0; points = points[3:] {
		b.Add(Point(points))
	}
	return b
}

// Extent returns the length of b along each axis.
func (b Bounds) Extent() Point { return vec.Sub(b.High, b.Low) }

// Reach returns the largest magnitude of a coordinate in b, which sets the scale of rounding. It is 0 for no point.
func (b Bounds) Reach() (reach float64) {
	for d := range b.Low {
		reach = max(reach, -b.Low[d], b.High[d])
	}
	return reach
}

// AddRows widens b to hold some rows of a table of coordinates.
func (b *Bounds) AddRows(points []float64, rows ...int32) {
	for _, p := range rows {
		b.Add(Point(points[3*int(p):]))
	}
}

// Add widens b to hold x.
func (b *Bounds) Add(x Point) {
	for d := range x {
		b.Low[d], b.High[d] = min(b.Low[d], x[d]), max(b.High[d], x[d])
	}
}

// Grown returns b with a margin on every side.
func (b *Bounds) Grown(margin float64) Bounds {
	ones := Point{1, 1, 1}
	return Bounds{vec.AddScaled(b.Low, -margin, ones), vec.AddScaled(b.High, margin, ones)}
}

// Holds reports whether x is within b, or on it.
func (b *Bounds) Holds(x *Point) bool {
	return b.Low[0] <= x[0] && x[0] <= b.High[0] && b.Low[1] <= x[1] && x[1] <= b.High[1] &&
		b.Low[2] <= x[2] && x[2] <= b.High[2]
}
