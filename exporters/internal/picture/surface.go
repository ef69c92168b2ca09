package picture

import (
	"context"
	"image/color"
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r2"
	"gonum.org/v1/gonum/spatial/r3"
)

const (
	// fine is the number of samples along one side of a pixel.
	fine = 2
	// skin is how far behind the surface, in pixels, a point still counts as on it.
	skin = 0.5
)

// A surface is a scene as the camera sees it.
type surface struct {
	*scene
	*camera
	scale *scale
	// page has the place of each point.
	page []r3.Vec
	// front is the nearest triangle at each sample, or −1, and depth is its nearness.
	front []int32
	depth []float32
}

// An affine function has a value at an origin and a slope.
type affine struct {
	origin, slope r2.Vec
	value         float64
}

func (a affine) at(p r2.Vec) float64 { return a.value + r2.Dot(a.slope, r2.Sub(p, a.origin)) }

func flat(p r3.Vec) r2.Vec { return r2.Vec{X: p.X, Y: p.Y} }

// interpolate returns the function on the page with the given values at the corners of t.
func (f *surface) interpolate(t triangle, values [3]float64) affine {
	o := flat(f.page[t.v[0]])
	a, b := r2.Sub(flat(f.page[t.v[1]]), o), r2.Sub(flat(f.page[t.v[2]]), o)
	da, db, det := values[1]-values[0], values[2]-values[0], r2.Cross(a, b)
	if det == 0 {
		det = math.Inf(1)
	}
	return affine{o, r2.Vec{X: (da*b.Y - db*a.Y) / det, Y: (db*a.X - da*b.X) / det}, values[0]}
}

func (f *surface) nearness(t triangle) affine {
	return f.interpolate(t, [3]float64{f.page[t.v[0]].Z, f.page[t.v[1]].Z, f.page[t.v[2]].Z})
}

// levels returns the place in the colour scale of each corner of t.
func (f *surface) levels(t triangle) (levels [3]float64) {
	for j, value := range t.values {
		levels[j] = f.scale.level(value)
	}
	return levels
}

// shaded returns the colour of a level on a face of the given brightness.
func (f *surface) shaded(level, brightness float64) color.RGBA {
	return dimmed(f.scale.color(level), brightness)
}

func dimmed(c color.RGBA, brightness float64) color.RGBA {
	dim := func(channel uint8) uint8 { return uint8(float64(channel) * brightness) }
	return color.RGBA{dim(c.R), dim(c.G), dim(c.B), 255}
}

// sample returns the place on the page of a sample.
func sample(x, y int) r2.Vec {
	return r2.Vec{X: (float64(x) + 0.5) / fine, Y: (float64(y) + 0.5) / fine}
}

// scan calls visit with the index and nearness of each sample in t. Triangles
// that share a side compute it alike, so no sample falls between them.
func (f *surface) scan(t triangle, visit func(i int, z float32)) {
	a, b, c := f.page[t.v[0]], f.page[t.v[1]], f.page[t.v[2]]
	if a.Y > b.Y {
		a, b = b, a
	}
	if b.Y > c.Y {
		b, c = c, b
	}
	if a.Y > b.Y {
		a, b = b, a
	}
	next := func(x float64, size int) int { return min(max(0, int(math.Ceil(x*fine-0.5))), size*fine) }
	for y, end := next(a.Y, f.size.Y), next(c.Y, f.size.Y); y < end; y++ {
		at, from, to := sample(0, y).Y, a, b
		if at >= b.Y {
			from, to = b, c
		}
		left, right := lerp(a, c, (at-a.Y)/(c.Y-a.Y)), lerp(from, to, (at-from.Y)/(to.Y-from.Y))
		if left.X > right.X {
			left, right = right, left
		}
		if !(left.X < right.X) {
			continue
		}
		slope := (right.Z - left.Z) / (right.X - left.X)
		for x, end := next(left.X, f.size.X), next(right.X, f.size.X); x < end; x++ {
			visit(y*f.size.X*fine+x, float32(left.Z+slope*(sample(x, y).X-left.X)))
		}
	}
}

func (f *surface) fillDepth(ctx context.Context) error {
	n := f.size.X * f.size.Y * fine * fine
	f.front, f.depth = slices.Repeat([]int32{-1}, n), make([]float32, n)
	for id, t := range f.triangles {
		if id%chunk == 0 && ctx.Err() != nil {
			break
		}
		f.scan(t, func(i int, z float32) {
			if f.front[i] < 0 || z > f.depth[i] {
				f.front[i], f.depth[i] = int32(id), z
			}
		})
	}
	return ctx.Err()
}

// sees reports whether p is in view at one of the four samples around it. It is
// compared with the plane of the triangle there, so that steep faces do not hide their own edges.
func (f *surface) sees(p r3.Vec) bool {
	x, y, width := int(p.X*fine-0.5), int(p.Y*fine-0.5), f.size.X*fine
	if x < 0 || y < 0 || x+1 >= width || y+1 >= f.size.Y*fine {
		return false
	}
	for _, i := range [4]int{y*width + x, y*width + x + 1, (y+1)*width + x, (y+1)*width + x + 1} {
		if f.front[i] < 0 || p.Z+skin >= float64(f.depth[i]) {
			return true
		}
		// The plane of a face seen edge on says nothing, even this near.
		z := f.nearness(f.triangles[f.front[i]]).at(flat(p))
		if p.Z+skin >= z && z > float64(f.depth[i])-16*skin {
			return true
		}
	}
	return false
}

// appendVisible appends the parts of the line from a to b that are in view.
func (f *surface) appendVisible(strokes []stroke, a, b r3.Vec, c color.RGBA) []stroke {
	steps := 1 + int(r2.Norm(flat(r3.Sub(b, a))))
	at := func(i float64) r3.Vec { return lerp(a, b, i/float64(steps)) }
	for i := 0; i < steps; i++ {
		from := i
		for i < steps && f.sees(at(float64(i)+0.5)) {
			i++
		}
		// A hidden line shows for a step where it meets the surface.
		if i-from > 2 || i-from == steps {
			strokes = append(strokes, stroke{flat(at(float64(from))), flat(at(float64(i))), c})
		}
	}
	return strokes
}
