package element

import (
	"math"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/dvb/dvb/formats/mesh"
)

// Measures tell the shape of a cell by its corners, as the Verdict library defines them (Stimpson and others, 2007).
// One that a shape lacks is NaN.
type Measures struct {
	// ScaledJacobian is the least determinant of the unit edges at a corner, scaled so that it is 1 if all
	// edges and angles are regular. It is 0 or less in a flat or concave corner. Polygons and polyhedra have none.
	ScaledJacobian float64
	// AspectRatio is 1 in a regular cell. For a simplex or a quadrilateral it goes as the longest edge over the
	// inradius. For a hexahedron it is the ratio of the principal axes, and otherwise that of the edges.
	// It is +Inf in a flat cell.
	AspectRatio float64
	// MinAngle and MaxAngle are in degrees: between the faces of a tetrahedron, and otherwise at the corners of faces.
	MinAngle, MaxAngle float64
	// Size is the length, area or volume of the linear cell on those corners.
	Size float64
}

// Measure returns the measures of a cell. A collapsed cell is measured as the shape that it has become.
//
// sign is the one that the cell should have by [Signs]: with the other, its scaled Jacobian and size are negative.
// It is 0 for a surface cell or a line in space, which has none.
func (in *Inspector) Measure(cell int, sign int8) Measures {
	shape, corners := in.m.Types[cell].Linear(), in.m.Cell(cell)
	if n := shape.NumNodes(); n > 0 {
		corners = corners[:n]
	}
	faces := shape.Faces()
	if shape == mesh.Polyhedron {
		corners, faces = nil, in.m.Faces[cell]
	} else if shape != mesh.Tetra && shape.NumNodes() > 3 && hasRepeats(corners) {
		shape, corners, faces = uncollapse(shape, corners)
	}
	// The faces of a polyhedron list points of the mesh, and others list corners.
	x := in.nodes[:0]
	for _, p := range corners {
		x = append(x, in.point(p))
	}
	in.nodes = x
	s, none := float64(sign), math.NaN()
	switch shape {
	case mesh.Vertex:
		return Measures{none, none, none, none, none}
	case mesh.Line:
		return Measures{none, none, none, none, length(r3.Sub(x[1], x[0]))}
	case mesh.Triangle, mesh.Quad, mesh.Polygon:
		return measureSurface(x, shape, s)
	case mesh.Tetra:
		return measureTetra(x[0], x[1], x[2], x[3], s)
	}
	q := in.measureFaces(faces, shape == mesh.Polyhedron)
	q.Size *= s
	switch shape {
	case mesh.Hexahedron:
		q.ScaledJacobian, q.AspectRatio = measureHexahedron((*[8]r3.Vec)(x), s)
	case mesh.Wedge:
		q.ScaledJacobian = math.Inf(1)
		for a := range 3 {
			b, c := (a+1)%3, (a+2)%3
			rise := r3.Sub(x[a+3], x[a])
			below := unitDeterminant(r3.Sub(x[b], x[a]), r3.Sub(x[c], x[a]), rise)
			above := unitDeterminant(r3.Sub(x[b+3], x[a+3]), r3.Sub(x[c+3], x[a+3]), rise)
			q.ScaledJacobian = min(q.ScaledJacobian, s*below, s*above)
		}
		q.ScaledJacobian *= 2 / math.Sqrt(3)
	case mesh.Pyramid:
		least := math.Inf(1)
		for a := range 4 {
			least = min(least, math.Sqrt2*measureTetra(x[a], x[(a+1)%4], x[(a+2)%4], x[4], s).ScaledJacobian)
		}
		// Its tetrahedra can be more regular than those of the regular pyramid, which counts against it.
		q.ScaledJacobian = min(least, 2-least)
	}
	return q
}

// over returns a/b, or ifZero if b is 0.
func over(a, b, ifZero float64) float64 {
	if b == 0 {
		return ifZero
	}
	return a / b
}

func unitDeterminant(u, v, w r3.Vec) float64 {
	return over(r3.Dot(r3.Cross(u, v), w), math.Sqrt(r3.Norm2(u)*r3.Norm2(v)*r3.Norm2(w)), 0)
}

func measureTetra(p, q, r, s r3.Vec, sign float64) Measures {
	pq, pr, ps, qr, qs, rs := r3.Sub(q, p), r3.Sub(r, p), r3.Sub(s, p), r3.Sub(r, q), r3.Sub(s, q), r3.Sub(s, r)
	a, b, c, d, e, f := r3.Norm2(pq), r3.Norm2(pr), r3.Norm2(ps), r3.Norm2(qr), r3.Norm2(qs), r3.Norm2(rs)
	// These are twice the vector areas opposite each corner, all inward.
	np, nq, nr, ns := r3.Cross(qs, qr), r3.Cross(pr, ps), r3.Cross(ps, pq), r3.Cross(pq, pr)
	det := r3.Dot(ns, ps)
	// At an edge between the faces m and n, |m × n| = det·|edge|.
	angles, det2 := noAngles(), det*det
	angles.add(-r3.Dot(nr, ns), det2*a)
	angles.add(-r3.Dot(nq, ns), det2*b)
	angles.add(-r3.Dot(nq, nr), det2*c)
	angles.add(-r3.Dot(np, ns), det2*d)
	angles.add(-r3.Dot(np, nr), det2*e)
	angles.add(-r3.Dot(np, nq), det2*f)
	least, greatest := angles.degrees()
	longest, areas := math.Sqrt(max(a, b, c, d, e, f)), length(np)+length(nq)+length(nr)+length(ns)
	return Measures{
		ScaledJacobian: over(math.Sqrt2*sign*det, math.Sqrt(max(a*b*c, a*d*e, b*d*f, c*e*f)), 0),
		AspectRatio:    over(longest*areas, 2*math.Sqrt(6)*math.Abs(det), math.Inf(1)),
		MinAngle:       least, MaxAngle: greatest, Size: sign * det / 6,
	}
}

// measureHexahedron returns the scaled Jacobian, which also looks at the centre, and the aspect ratio.
func measureHexahedron(x *[8]r3.Vec, sign float64) (least, aspect float64) {
	// Along each axis, the edge at the bits j and k of the other two is edges[axis][j + 2k].
	var edges [3][4]r3.Vec
	var axes [3]r3.Vec
	for axis := range edges {
		for i, ends := range &hexahedronEdges[axis] {
			edge := r3.Sub(x[ends[1]], x[ends[0]])
			edges[axis][i], axes[axis] = r3.Scale(over(1, length(edge), 0), edge), r3.Add(axes[axis], edge)
		}
	}
	least = sign * unitDeterminant(axes[0], axes[1], axes[2])
	for bits := range 8 {
		u, v, w := edges[0][bits>>1], edges[1][bits&1|bits>>2<<1], edges[2][bits&3]
		least = min(least, sign*r3.Dot(r3.Cross(u, v), w))
	}
	a, b, c := r3.Norm2(axes[0]), r3.Norm2(axes[1]), r3.Norm2(axes[2])
	return least, math.Sqrt(over(max(a, b, c), min(a, b, c), math.Inf(1)))
}

var hexahedronEdges = [3][4][2]uint8{
	{{0, 1}, {3, 2}, {4, 5}, {7, 6}}, {{0, 3}, {1, 2}, {4, 7}, {5, 6}}, {{0, 4}, {1, 5}, {3, 7}, {2, 6}},
}

// measureFaces returns the ratio of the edges, the angles and the signed volume of a solid.
func (in *Inspector) measureFaces(faces [][]int32, ofPoints bool) Measures {
	o, volume := newOutline(), 0.0
	var origin r3.Vec
	var space [8]r3.Vec
	for i, face := range faces {
		loop, sum := space[:0], r3.Vec{}
		for k, p := range face {
			var x r3.Vec
			if ofPoints {
				x = in.point(p)
			} else {
				x = in.nodes[p]
			}
			if i+k == 0 {
				origin = x
			}
			loop, sum = append(loop, x), r3.Add(sum, r3.Sub(x, origin))
		}
		// By the divergence theorem 3V = Σ area·mean, which is exact also for bilinear faces.
		volume += r3.Dot(o.add(loop), sum) / float64(3*len(face))
	}
	least, greatest := o.degrees()
	return Measures{math.NaN(), o.edgeRatio(), least, greatest, volume}
}

func measureSurface(x []r3.Vec, shape mesh.CellType, sign float64) (q Measures) {
	o := newOutline()
	area := o.add(x)
	q.MinAngle, q.MaxAngle = o.degrees()
	q.Size = length(area)
	if sign*area.Z < 0 {
		q.Size = -q.Size
	}
	if shape == mesh.Polygon {
		q.ScaledJacobian, q.AspectRatio = math.NaN(), o.edgeRatio()
		return q
	}
	normal, perimeter := r3.Scale(over(1, q.Size, 0), area), 0.0
	q.ScaledJacobian = math.Inf(1)
	before := r3.Sub(x[0], x[len(x)-1])
	for a := range x {
		after := r3.Sub(x[(a+1)%len(x)], x[a])
		q.ScaledJacobian = min(q.ScaledJacobian,
			over(r3.Dot(r3.Cross(before, after), normal), math.Sqrt(r3.Norm2(before)*r3.Norm2(after)), 0))
		before, perimeter = after, perimeter+length(after)
	}
	q.AspectRatio = over(math.Sqrt(o.longest)*perimeter, 4*math.Abs(q.Size), math.Inf(1))
	if shape == mesh.Triangle {
		q.ScaledJacobian, q.AspectRatio = q.ScaledJacobian*2/math.Sqrt(3), q.AspectRatio/math.Sqrt(3)
	}
	return q
}

// angles keeps the extremes of some angles by cot·|cot|, which needs no root and, unlike
// the cosine, tells small angles apart. reflex is the greatest angle beyond 180°, or 0.
type angles struct{ sharpest, bluntest, reflex float64 }

func noAngles() angles { return angles{math.Inf(-1), math.Inf(1), 0} }

// add takes an angle by a multiple of its cosine, and the square of that multiple of its sine.
func (a *angles) add(cos, sin2 float64) {
	key := cos * math.Abs(cos) / sin2
	if key > a.sharpest {
		a.sharpest = key
	}
	if key < a.bluntest {
		a.bluntest = key
	}
}

func (a *angles) degrees() (least, greatest float64) {
	if a.sharpest < a.bluntest {
		return 0, 180
	}
	angle := func(key float64) float64 {
		return math.Atan2(1, math.Copysign(math.Sqrt(math.Abs(key)), key)) * (180 / math.Pi)
	}
	return angle(a.sharpest), max(angle(a.bluntest), a.reflex)
}

// An outline has the extremes of the angles, and of the squared edges, of some loops.
type outline struct {
	angles
	shortest, longest float64
}

func newOutline() outline { return outline{noAngles(), math.Inf(1), 0} }

func (o *outline) edgeRatio() float64 { return math.Sqrt(over(o.longest, o.shortest, math.Inf(1))) }

// add takes a loop, and returns its vector area.
func (o *outline) add(loop []r3.Vec) (area r3.Vec) {
	for i := 2; i < len(loop); i++ {
		area = r3.Add(area, r3.Cross(r3.Sub(loop[i-1], loop[0]), r3.Sub(loop[i], loop[0])))
	}
	corner := loop[len(loop)-1]
	before := r3.Sub(corner, loop[max(len(loop)-2, 0)])
	for _, next := range loop {
		after := r3.Sub(next, corner)
		turn, cos := r3.Cross(before, after), -r3.Dot(before, after)
		if r3.Dot(turn, area) < 0 {
			o.reflex = max(o.reflex, 360-math.Atan2(length(turn), cos)*(180/math.Pi))
		} else {
			o.angles.add(cos, r3.Norm2(turn))
		}
		edge := r3.Norm2(after)
		if edge < o.shortest {
			o.shortest = edge
		}
		if edge > o.longest {
			o.longest = edge
		}
		corner, before = next, after
	}
	return r3.Scale(0.5, area)
}
