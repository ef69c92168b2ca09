package locate

import (
	"math"
	"slices"

	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/formats/mesh/element"
	"github.com/dvb/dvb/internal/linalg/vec"
)

// A fan is a polygon or a polyhedron as simplices about the mean of its nodes, from which all positions are measured.
// In a cell that is not convex some may fold back, and cancel what others cover outside the cell.
type fan struct {
	dim    int
	target element.Point
	// parts has the corners of each simplex but the mean. They make its rim, which lies on the cell's boundary.
	parts [][3]element.Point
	// ends has the end of each face among the parts.
	ends []int
	// size is the sum of the parts' signed volumes, or of their vector areas.
	size   element.Point
	folded bool
	// corners are those of the current part.
	corners [4]element.Point
}

// tile makes a polygon or a polyhedron the current fan.
func (s *searcher) tile(cell int) *fan {
	f, nodes := &s.fan, s.mesh.Cell(cell)
	f.parts, f.ends, f.size, f.folded = f.parts[:0], f.ends[:0], element.Point{}, false
	if len(nodes) == 0 {
		return f
	}
	origin := *s.point(nodes[0])
	offset := func(p int32) element.Point { return vec.AddScaled(*s.point(p), -1, origin) }
	mean := func(points []int32) (sum element.Point) {
		for _, p := range points {
			sum = vec.AddScaled(sum, 1/float64(len(points)), offset(p))
		}
		return sum
	}
	centre := mean(nodes)
	spoke := func(p int32) element.Point { return vec.AddScaled(offset(p), -1, centre) }
	f.dim, f.target = s.mesh.Types[cell].Dimension(), vec.AddScaled(vec.AddScaled(s.x, -1, origin), -1, centre)
	if f.dim == 2 {
		for i, p := range nodes {
			f.parts = append(f.parts, [3]element.Point{spoke(p), spoke(nodes[(i+1)%len(nodes)])})
		}
	} else {
		for _, face := range s.mesh.Faces[cell] {
			middle := vec.AddScaled(mean(face), -1, centre)
			for i, p := range face {
				f.parts = append(f.parts, [3]element.Point{middle, spoke(p), spoke(face[(i+1)%len(face)])})
			}
			f.ends = append(f.ends, len(f.parts))
		}
	}
	for i := range f.parts {
		f.size = vec.AddScaled(f.size, 1, vec.Wedge(f.dim, &f.parts[i]))
	}
	for i := range f.parts {
		f.folded = f.folded || f.share(i) < -1e-12
	}
	return f
}

// share returns the signed part of the cell's size that a simplex has.
func (f *fan) share(part int) float64 {
	return vec.Dot(vec.Wedge(f.dim, &f.parts[part]), f.size) / vec.Dot(f.size, f.size)
}

// encloses reports whether the boundary winds around x: whether the solid angles of the rims, by the formula of
// Van Oosterom and Strackee, add up to a whole turn and not to none.
func (f *fan) encloses(x element.Point) bool {
	if f.dim == 2 {
		return windsAround(f.parts, 0, x)
	}
	angle := 0.0
	for _, part := range f.parts {
		for i := range part {
			part[i] = vec.Unit(vec.AddScaled(part[i], -1, x))
		}
		a, b, c := part[0], part[1], part[2]
		// A rim that is seen edge-on has no angle.
		if volume := vec.Dot(vec.Cross(a, b), c); math.Abs(volume) > 1e-14 {
			angle += math.Atan2(volume, 1+vec.Dot(a, b)+vec.Dot(b, c)+vec.Dot(c, a))
		}
	}
	return math.Abs(angle) > math.Pi
}

// windsAround reports whether a loop winds around x. Its sides run from corner from of each part to the next corner.
func windsAround(parts [][3]element.Point, from int, x element.Point) bool {
	var normal element.Point
	for _, part := range parts {
		normal = vec.AddScaled(normal, 1, vec.Cross(part[from], part[from+1]))
	}
	angle := 0.0
	for _, part := range parts {
		a, b := vec.AddScaled(part[from], -1, x), vec.AddScaled(part[from+1], -1, x)
		angle += math.Atan2(vec.Dot(vec.Cross(a, b), vec.Unit(normal)), vec.Dot(a, b))
	}
	return math.Abs(angle) > math.Pi
}

// isOnFace reports whether a local point in the rim of a part lies on the cell. The rims of a face that is not convex
// may reach beyond it.
func (f *fan) isOnFace(part int, local element.Point) bool {
	if !f.folded || f.dim == 2 || local[0] < slack {
		return true
	}
	face, _ := slices.BinarySearch(f.ends, part+1)
	start := 0
	if face > 0 {
		start = f.ends[face-1]
	}
	return windsAround(f.parts[start:f.ends[face]], 1, combine(&f.parts[part], local))
}

var simplices = [...]mesh.CellType{mesh.Vertex, mesh.Line, mesh.Triangle, mesh.Tetra}

// loadPart makes the current patch the face of a simplex that lacks its first few corners: with none skipped the
// simplex itself, then its rim, then the rim's edge of the cell.
func (s *searcher) loadPart(part, skip int) {
	f, p := &s.fan, &s.patch
	f.corners = [4]element.Point{{}, f.parts[part][0], f.parts[part][1], f.parts[part][2]}
	p.begin(shapeOf(element.Even, simplices[f.dim-skip]), &f.corners[skip], &f.target)
	for i := skip; i <= f.dim; i++ {
		p.add(&f.corners[i])
	}
	p.finish()
}

// inPart returns the local coordinates in a simplex for those in a face of [searcher.loadPart].
func inPart(local element.Point, skip int) element.Point {
	barycentric := [6]float64{}
	barycentric[skip] = 1 - local[0] - local[1] - local[2]
	copy(barycentric[skip+1:], local[:])
	return element.Point(barycentric[1:])
}

// holdInFan is [searcher.hold] for a polygon or a polyhedron.
func (s *searcher) holdInFan(cell int) (Place, bool) {
	f := s.tile(cell)
	// Outside a folded fan only its boundary counts.
	skip := 0
	if f.folded && !f.encloses(f.target) {
		skip = 1
	}
	for i := range f.parts {
		if part := &f.parts[i]; f.dim == 3 {
			if _, v := inTetra(&element.Point{}, &part[0], &part[1], &part[2], &f.target); v == outside {
				continue
			}
		}
		// A flat simplex gives no derivatives, and another holds the point too.
		if share := f.share(i); math.Abs(share) < 1e-12 || share < 0 && skip == 0 {
			continue
		}
		s.loadPart(i, skip)
		if local, ok := s.patch.hold(); ok && (skip == 0 || f.isOnFace(i, inPart(local, skip))) {
			return Place{Cell: cell, Part: i, Local: inPart(local, skip)}, true
		}
	}
	return Place{}, false
}

// projectOnFan is [searcher.project] for a polygon or a polyhedron.
func (s *searcher) projectOnFan(cell int) Place {
	f, best := s.tile(cell), Place{Cell: cell, Distance: math.Inf(1)}
	// try takes the nearest place on a face of a part, unless that lies off the cell.
	try := func(part, skip int) bool {
		s.loadPart(part, skip)
		local, distance := s.patch.nearest()
		local = inPart(local, skip)
		if !f.isOnFace(part, local) || skip == 0 && f.folded && !f.encloses(combine(&f.parts[part], local)) {
			return false
		}
		if distance < best.Distance {
			best = Place{cell, part, local, distance}
		}
		return true
	}
	for i := range f.parts {
		// The point may lie above a polygon.
		if f.dim == 2 && f.share(i) > 1e-12 {
			try(i, 0)
		}
		if !try(i, 1) {
			try(i, 2)
		}
	}
	return best
}
