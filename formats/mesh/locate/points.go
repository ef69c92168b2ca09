package locate

import (
	"math"

	"github.com/dvb/dvb/formats/mesh/element"
	"github.com/dvb/dvb/internal/huge"
)

// Points searches a set of points. It is safe for concurrent use.
type Points struct {
	items []item
	root  *branch
}

// NewPoints returns the search of points that have three finite coordinates each, as in [mesh.Mesh.Points].
// It keeps a copy of them, and takes time n log n.
func NewPoints(coordinates []float64) *Points {
	items := huge.Make[item](len(coordinates) / 3)
	for i := range items {
		items[i] = item{element.Point(coordinates[3*i:]), int32(i)}
	}
	enclose := func(lo, hi int32) element.Bounds { return spread(items[lo:hi]) }
	t := builder{items: items, leaf: 16, unit: element.Point{1, 1, 1}, enclose: enclose}
	return &Points{items, t.build()}
}

// Nearest returns the point nearest to x, and its distance. Of several it takes the lowest index.
// The index is −1 if none lies within the radius, which may be infinite.
func (p *Points) Nearest(x element.Point, radius float64) (index int, distance float64) {
	index, distance = -1, radius
	p.root.outwards(&x, func(*element.Bounds) float64 { return distance }, func(lo, hi int32) {
		for i := lo; i < hi; i++ {
			it := &p.items[i]
			d := separation(&it.x, &x)
			if d < distance || d == distance && (index < 0 || int(it.index) < index) {
				index, distance = int(it.index), d
			}
		}
	})
	return index, distance
}

// Within appends to out the points no farther from x than the radius, in no particular order.
func (p *Points) Within(out []int32, x element.Point, radius float64) []int32 {
	box := around(x, radius)
	p.root.meeting(&box, func(leaf *branch) bool {
		for i := leaf.lo; i < leaf.hi; i++ {
			if it := &p.items[i]; separation(&it.x, &x) <= radius {
				out = append(out, it.index)
			}
		}
		return true
	})
	return out
}

// InBounds appends to out the points in a box, in no particular order. It stops when it has added the given most.
func (p *Points) InBounds(out []int32, box element.Bounds, most int) []int32 {
	p.root.meeting(&box, func(leaf *branch) bool {
		for i := leaf.lo; i < leaf.hi && most > 0; i++ {
			if it := &p.items[i]; box.Holds(&it.x) {
				out = append(out, it.index)
				most--
			}
		}
		return most > 0
	})
	return out
}

// around returns the cube that reaches a radius from x along each axis.
func around(x element.Point, radius float64) element.Bounds {
	return element.Bounds{
		Low:  element.Point{x[0] - radius, x[1] - radius, x[2] - radius},
		High: element.Point{x[0] + radius, x[1] + radius, x[2] + radius},
	}
}

// separation returns |a − b|. The conversions forbid fused operations, so that ties and [gap] agree with it.
func separation(a, b *element.Point) float64 {
	x, y, z := a[0]-b[0], a[1]-b[1], a[2]-b[2]
	return math.Sqrt(float64(x*x) + float64(y*y) + float64(z*z))
}
