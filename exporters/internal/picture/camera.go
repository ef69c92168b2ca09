package picture

import (
	"image"
	"math"

	"github.com/dvb/dvb/internal/linalg/vec"
	"gonum.org/v1/gonum/spatial/r3"
)

// The layout of the page, in pixels.
const (
	pageWidth            = 1200
	minHeight, maxHeight = 440, 900
	margin               = 36
	headingHeight        = 96
	axesWidth            = 110
	legendWidth          = 170
)

// flatness is the share of a mesh's size below which a thickness counts as none.
const flatness = 1e-5

// oblique points toward the camera of a mesh that has no thin side.
var oblique = r3.Vec{X: 0.48, Y: -0.74, Z: 0.47}

// A camera projects in parallel onto the page. Z there is nearness, in pixels too.
type camera struct {
	right, up, toward r3.Vec
	faceOn            bool
	zoom              float64
	shift             r3.Vec
	size              image.Point
}

// fit fills the page with a box along the camera's axes, and leaves room for a legend if there is one.
func (c *camera) fit(lo, hi r3.Vec, legend bool) {
	width := float64(pageWidth - axesWidth - legendWidth)
	if !legend {
		width = pageWidth - 2*axesWidth
	}
	const border = headingHeight + margin
	extent := r3.Sub(hi, lo)
	c.zoom = min(width/extent.X, (maxHeight-border)/extent.Y, 1e6)
	c.size = image.Pt(pageWidth, max(minHeight, int(math.Round(c.zoom*extent.Y))+border))
	middle := r3.Vec{X: axesWidth + width/2, Y: headingHeight + float64(c.size.Y-border)/2}
	c.shift = r3.Sub(middle, r3.Scale(c.zoom, lerp(lo, hi, 0.5)))
}

// aim looks straight at a flat scene. At any other it looks obliquely, leaning toward its broadest side, with z up.
// A view that is not 0 is the direction to look from.
func (c *camera) aim(s *scene, shown []int32, view r3.Vec) {
	c.toward, c.faceOn = planeNormal(s.points, shown)
	if view != (r3.Vec{}) {
		c.toward = view
	} else if !c.faceOn {
		lo, hi := span(shown, func(p int32) r3.Vec { return s.points[p] })
		e := r3.Sub(hi, lo)
		lean := func(side float64) float64 { return math.Pow(max(side, max(e.X, e.Y, e.Z)/4), -0.45) }
		c.toward = r3.Unit(r3.Vec{X: oblique.X * lean(e.X), Y: oblique.Y * lean(e.Y), Z: oblique.Z * lean(e.Z)})
	} else if r3.Dot(c.toward, oblique) < 0 {
		c.toward = r3.Scale(-1, c.toward)
	}
	up := axes[2]
	if math.Abs(c.toward.Z) > 0.99 {
		up = axes[1]
	}
	c.right = r3.Unit(r3.Cross(up, c.toward))
	c.up = r3.Cross(c.toward, c.right)
}

// planeNormal returns the unit normal of a plane that holds the shown points, if there is one.
func planeNormal(points []r3.Vec, shown []int32) (normal r3.Vec, ok bool) {
	// farthest returns the offset between two points that is longest by the given measure.
	farthest := func(measure func(d r3.Vec) float64) (best r3.Vec, most float64) {
		for _, p := range shown {
			if d := r3.Sub(points[p], points[shown[0]]); measure(d) > most {
				best, most = d, measure(d)
			}
		}
		return best, most
	}
	along, size := farthest(r3.Norm2)
	holds := func(normal r3.Vec) bool {
		_, off := farthest(func(d r3.Vec) float64 { return math.Abs(r3.Dot(d, normal)) })
		return off <= flatness*math.Sqrt(size)
	}
	for _, axis := range []r3.Vec{axes[2], axes[1], axes[0]} {
		if holds(axis) {
			return axis, true
		}
	}
	across, off := farthest(func(d r3.Vec) float64 { return r3.Norm2(r3.Cross(along, d)) })
	if math.Sqrt(off) <= flatness*size {
		across = axes[2]
	}
	normal = r3.Unit(r3.Cross(along, across))
	return normal, holds(normal)
}

// turn gives a direction on the page, where y runs down.
func (c *camera) turn(d r3.Vec) r3.Vec {
	return r3.Vec{X: r3.Dot(d, c.right), Y: -r3.Dot(d, c.up), Z: r3.Dot(d, c.toward)}
}

func (c *camera) project(p r3.Vec) r3.Vec { return r3.Add(r3.Scale(c.zoom, c.turn(p)), c.shift) }

func (c *camera) projectAll(points []r3.Vec) []r3.Vec {
	page := make([]r3.Vec, len(points))
	for i, p := range points {
		page[i] = c.project(p)
	}
	return page
}

// brightness lights both sides of a face alike, from above the left shoulder.
// A flat scene is not shaded, so its colours are those of the legend.
func (c *camera) brightness(normal r3.Vec) float64 {
	n := c.turn(r3.Unit(normal))
	if c.faceOn || !vec.IsFinite(n.Z) {
		return 1
	}
	lit := math.Copysign(1, n.Z) * r3.Dot(n, r3.Vec{X: -0.36, Y: -0.48, Z: 0.8})
	return min(1, 0.62+0.36*max(0, lit)+0.1*math.Abs(n.Z))
}
