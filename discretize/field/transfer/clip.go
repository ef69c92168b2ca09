package transfer

import (
	"slices"

	"github.com/dvb/dvb/internal/linalg/vec"
)

type point = vec.Point

// A plane bounds the half-space where its height is positive.
type plane struct {
	normal point
	offset float64
}

// planeThrough returns the plane through x, turned so that inner has a positive height.
func planeThrough(x, normal, inner point) plane {
	if vec.Dot(normal, vec.Sub(inner, x)) < 0 {
		normal = vec.Scale(-1, normal)
	}
	return plane{normal, vec.Dot(normal, x)}
}

func (p *plane) height(x *point) float64 {
	return p.normal[0]*x[0] + p.normal[1]*x[1] + p.normal[2]*x[2] - p.offset
}

// A simplex has a signed size: it counts against the others of its cell if it folds back over them.
type simplex struct {
	x    [4]point
	size float64
}

// sixVolumes returns six times the signed volume of a tetrahedron.
func sixVolumes(o, a, b, c *point) float64 {
	ax, ay, az := a[0]-o[0], a[1]-o[1], a[2]-o[2]
	bx, by, bz := b[0]-o[0], b[1]-o[1], b[2]-o[2]
	cx, cy, cz := c[0]-o[0], c[1]-o[1], c[2]-o[2]
	return ax*(by*cz-bz*cy) + ay*(bz*cx-bx*cz) + az*(bx*cy-by*cx)
}

// A polytope is a convex solid with three edges at every vertex, which a cut by a plane preserves. The cut goes by
// the signs of the heights alone, so rounding cannot break the graph (Powell and Abel, J. Comput. Phys. 297, 2015).
type polytope struct {
	vertices []vertex
	// renumbered is scratch space.
	renumbered []int32
}

// A dart is edge k as it leaves vertex v, and is written 4v + k. The darts of a vertex go round it in one sense.
type dart = int32

type vertex struct {
	x      point
	height float64
	// twins has the dart that comes back along each edge.
	twins  [3]dart
	walked [3]bool
}

var (
	tetraTwins = [4][3]dart{{4, 12, 8}, {0, 10, 13}, {2, 14, 5}, {1, 6, 9}}
	nextEdge   = [4]dart{1, 2, 0}
)

func (p *polytope) reset(s *simplex) {
	p.vertices = slices.Grow(p.vertices[:0], 4)[:4]
	for v := range s.x {
		p.vertices[v].x, p.vertices[v].twins = s.x[v], tetraTwins[v]
	}
}

// along returns the dart that follows d around its face.
func (p *polytope) along(d dart) dart {
	twin := p.vertices[d>>2].twins[d&3]
	return twin&^3 | nextEdge[twin&3]
}

// cut keeps what is above a plane, and reports whether that is anything.
func (p *polytope) cut(by *plane) bool {
	old, above := int32(len(p.vertices)), 0
	isCut := false
	for v := range p.vertices {
		h := by.height(&p.vertices[v].x)
		p.vertices[v].height = h
		if h > 0 {
			above++
		} else if h < 0 {
			isCut = true
		}
	}
	if above == 0 || !isCut {
		return above > 0
	}
	// Each edge that goes down through the plane ends at a new vertex, whose edge 0 leads back.
	all, count := slices.Grow(p.vertices, 3*int(old))[:4*old], old
	for v := range old {
		from := &all[v]
		for k := dart(0); k < 3 && from.height >= 0; k++ {
			to := &all[from.twins[k]>>2]
			if to.height >= 0 {
				continue
			}
			made, t := &all[count], from.height/(from.height-to.height)
			a, b := &from.x, &to.x
			made.x[0], made.x[1], made.x[2] = a[0]+t*(b[0]-a[0]), a[1]+t*(b[1]-a[1]), a[2]+t*(b[2]-a[2])
			made.height, made.twins[0], from.twins[k] = 0, 4*v+k, 4*count
			count++
		}
	}
	p.vertices = all[:count]
	// A new edge closes each face that was cut.
	for v := old; int(v) < len(p.vertices); v++ {
		d := p.along(4 * v)
		for d>>2 < old {
			d = p.along(d)
		}
		p.vertices[v].twins[2], p.vertices[d>>2].twins[1] = d, 4*v+2
	}
	p.dropBelow()
	return true
}

// dropBelow removes the vertices of negative height, to which no edge leads any more.
func (p *polytope) dropBelow() {
	p.renumbered = p.renumbered[:0]
	kept := int32(0)
	for v := range p.vertices {
		p.renumbered = append(p.renumbered, 4*kept)
		if !(p.vertices[v].height < 0) {
			p.vertices[kept] = p.vertices[v]
			kept++
		}
	}
	p.vertices = p.vertices[:kept]
	for v := range p.vertices {
		twins := &p.vertices[v].twins
		for k, d := range twins {
			twins[k] = p.renumbered[d>>2] | d&3
		}
	}
}

// triangles yields the bases of the cones from vertex 0 that fill the polytope: a fan on each face that lacks it.
func (p *polytope) triangles(yield func([3]*point) bool) {
	for v := range p.vertices {
		p.vertices[v].walked = [3]bool{}
	}
	for v := range int32(len(p.vertices)) {
		for k := range dart(3) {
			if p.vertices[v].walked[k] {
				continue
			}
			start := 4*v + k
			for d := p.along(start); d != start; {
				next := p.along(d)
				p.vertices[d>>2].walked[d&3] = true
				base := [3]*point{&p.vertices[v].x, &p.vertices[d>>2].x, &p.vertices[next>>2].x}
				if v > 0 && next != start && !yield(base) {
					return
				}
				d = next
			}
		}
	}
}

// cutLoop appends the part of a convex polygon, or of a segment, that is above a plane.
func cutLoop(out, loop []point, by *plane) []point {
	for i := range loop {
		from, to := &loop[i], &loop[(i+1)%len(loop)]
		a, b := by.height(from), by.height(to)
		if a >= 0 {
			out = append(out, *from)
		}
		isWayBack := len(loop) == 2 && i == 1
		if (a > 0 && b < 0 || a < 0 && b > 0) && !isWayBack {
			out = append(out, vec.AddScaled(*from, a/(a-b), vec.Sub(*to, *from)))
		}
	}
	return out
}
