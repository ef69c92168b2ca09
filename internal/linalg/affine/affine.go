// Package affine holds the affine maps of space: placements, coordinate systems, and the motions between the sides
// of a periodic mesh.
package affine

import (
	"math"

	"github.com/dvb/dvb/internal/linalg"
	"github.com/dvb/dvb/internal/linalg/vec"
)

// A Map is p ↦ Linear·p + Shift. Linear is stored by rows.
type Map struct {
	Linear [9]float64
	Shift  vec.Point
}

// Identity moves nothing.
var Identity = Scaling(1)

// Scaling returns p ↦ s·p.
func Scaling(s float64) Map { return Map{Linear: [9]float64{0: s, 4: s, 8: s}} }

// Translation returns p ↦ p + shift.
func Translation(shift vec.Point) Map { return Map{Identity.Linear, shift} }

// Frame returns the map from coordinates along three axes at an origin to the points that they name.
func Frame(origin, x, y, z vec.Point) Map {
	return Map{[9]float64{x[0], y[0], z[0], x[1], y[1], z[1], x[2], y[2], z[2]}, origin}
}

// Rotation turns by an angle in degrees about the line through a point along an axis, by the right-hand rule.
// By Rodrigues' formula, v ↦ cos θ·v + sin θ·n×v + (1 − cos θ)(n·v)n.
func Rotation(through, axis vec.Point, degrees float64) Map {
	n := vec.Unit(axis)
	sin, cos := SinCos(degrees)
	turned := func(v vec.Point) vec.Point {
		along := vec.Scale(vec.Dot(n, v), n)
		across := vec.Sub(v, along)
		return vec.AddScaled(vec.AddScaled(along, cos, across), sin, vec.Cross(n, v))
	}
	g := Frame(vec.Point{}, turned(vec.Point{0: 1}), turned(vec.Point{1: 1}), turned(vec.Point{2: 1}))
	return g.pinned(through, through)
}

// SinCos takes degrees. It is exact at right angles, so that a point on a plane of symmetry lies in it.
func SinCos(degrees float64) (sin, cos float64) {
	degrees = math.Mod(degrees, 360)
	quarters := math.Round(degrees / 90)
	sin, cos = math.Sincos((degrees - 90*quarters) * math.Pi / 180)
	for range int(quarters) & 3 {
		sin, cos = cos, -sin
	}
	return sin, cos
}

// FromMatrix reads a 4×4 matrix by rows, as a periodic link holds it. For none, or a singular one, it gives [Identity].
func FromMatrix(matrix []float64) (g Map) {
	if matrix == nil {
		return Identity
	}
	for i := range 3 {
		copy(g.Linear[3*i:], matrix[4*i:][:3])
		g.Shift[i] = matrix[4*i+3]
	}
	if !linalg.Invertible(3, g.Linear[:]) {
		return Identity
	}
	return g
}

// Matrix returns the 4×4 matrix of g, by rows.
func (g Map) Matrix() (matrix []float64) {
	for i := range 3 {
		matrix = append(append(matrix, g.Linear[3*i:][:3]...), g.Shift[i])
	}
	return append(matrix, 0, 0, 0, 1)
}

// Turn returns the image of a direction.
func (g Map) Turn(v vec.Point) vec.Point {
	a := &g.Linear
	return vec.Point{
		a[0]*v[0] + a[1]*v[1] + a[2]*v[2],
		a[3]*v[0] + a[4]*v[1] + a[5]*v[2],
		a[6]*v[0] + a[7]*v[1] + a[8]*v[2],
	}
}

// Move returns the image of a point.
func (g Map) Move(p vec.Point) vec.Point { return vec.AddScaled(g.Turn(p), 1, g.Shift) }

// MoveAll replaces each point of a table of coordinates by its image.
func (g Map) MoveAll(points []float64) {
	if g == Identity {
		return
	}
	for ; len(points) > 0; points = points[3:] {
		p := (*vec.Point)(points)
		*p = g.Move(*p)
	}
}

// After returns g∘h.
func (g Map) After(h Map) (both Map) {
	linalg.Mul(3, both.Linear[:], g.Linear[:], h.Linear[:])
	both.Shift = g.Move(h.Shift)
	return both
}

// Inverse returns g⁻¹, which must exist.
func (g Map) Inverse() (back Map) {
	linalg.Inverse(3, back.Linear[:], g.Linear[:])
	return back.pinned(g.Shift, vec.Point{})
}

// IsTranslation reports whether g leaves directions as they are, to nine digits.
func (g Map) IsTranslation() bool { return linalg.Distance(g.Linear[:], Identity.Linear[:]) < 1e-9 }

// pinned returns the map that turns as g does, and takes from to to.
func (g Map) pinned(from, to vec.Point) Map {
	g.Shift = vec.Sub(to, g.Turn(from))
	return g
}
