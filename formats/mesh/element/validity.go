package element

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/spatial/r3"

	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/internal/linalg/vec"
)

// The Jacobian of a cell is a polynomial, so its Bézier coefficients bound it, and halving the cell tightens the bounds
// until its sign is certain (Johnen, Remacle and Geuzaine, 2013). A cell is first mapped so that its tangents at the
// centre are the unit vectors. Then nothing depends on its size, stretch or winding.

const (
	// roundoff is the error of a coordinate, over its magnitude.
	roundoff = 0x1p-51
	// vanishing is the Jacobian that counts as 0, over that at the centre, unless roundoff explains more.
	vanishing = 1e-9
)

// An Inspector judges the cells of one mesh. It belongs to one goroutine; [Inspector.Clone] gives another its own.
type Inspector struct {
	m       *mesh.Mesh
	spacing Spacing

	// basis and net are those of the last cell.
	basis *Basis
	net   *net
	// nodes are those of the mapped cell, and entries[i][d] is component d of its tangent i.
	nodes   []r3.Vec
	entries [3][3]bernstein
	// sign is that of the cell at its centre.
	sign int8
	// fetched keeps the compiler from dropping the work of [Inspector.Fetch].
	fetched uint64
}

// NewInspector returns an inspector for the cells of m.
func NewInspector(m *mesh.Mesh) *Inspector { return &Inspector{m: m, spacing: SpacingOf(m)} }

// Clone returns another inspector for the same mesh, at no cost.
func (in *Inspector) Clone() *Inspector { return &Inspector{m: in.m, spacing: in.spacing} }

func (in *Inspector) point(p int32) r3.Vec {
	x := in.m.Points[3*int(p):][:3]
	return r3.Vec{X: x[0], Y: x[1], Z: x[2]}
}

// Fetch brings the points of a few dozen cells into the cache, which speeds up the calls on them that follow. The
// points may lie all over memory, and in a loop that does nothing else many are on their way at once.
func (in *Inspector) Fetch(cells []int32) {
	var sum uint64
	for _, c := range cells {
		for _, p := range in.m.Cell(int(c)) {
			x := in.m.Points[3*int(p):][:3]
			sum += math.Float64bits(x[0]) + math.Float64bits(x[2])
		}
	}
	in.fetched = sum
}

// Check returns the [Sign] of a cell, and whether it is valid: its Jacobian keeps one sign, and does not vanish
// inside. It may vanish on the boundary, as in a collapsed cell or at a quarter point.
// A cell also fails if its Jacobian is so near to 0 along a whole surface that thousands of cuts leave the sign open.
//
// A surface cell is seen along its normal at the centre, and a line along its tangent there.
// A polygon is valid if it has an area and no edges that cross, and a polyhedron if it has a volume.
func (in *Inspector) Check(cell int) (sign int8, valid bool) {
	t, nodes := in.m.Types[cell], in.m.Cell(cell)
	switch t {
	case mesh.Vertex:
		return 1, true
	case mesh.Polygon:
		area := Size(in.m, cell)
		return signOf(area[2]), in.hasExtent(nodes, area, 2) && in.isSimple(nodes, area)
	case mesh.Polyhedron:
		volume := Size(in.m, cell)
		return signOf(volume[0]), in.hasExtent(nodes, volume, 3)
	case mesh.Tetra:
		o := in.point(nodes[0])
		u, v, w := r3.Sub(in.point(nodes[1]), o), r3.Sub(in.point(nodes[2]), o), r3.Sub(in.point(nodes[3]), o)
		det, noise := determinant(o, u, v, w)
		return signOf(det), math.Abs(det) > noise
	case mesh.Hexahedron:
		if sign := in.signOfPlainHexahedron([8]int32(nodes)); sign != 0 {
			return sign, true
		}
	}
	tolerance, ok := in.load(cell)
	if !ok {
		return in.sign, false
	}
	// A matrix within a distance 1 of the identity has a positive determinant, and such matrices form a convex set.
	return in.sign, in.distortion() < 0.99 || in.jacobian().isPositiveInside(tolerance)
}

// JacobianRatio returns the least Jacobian in a cell over the greatest, to within 0.001, for the winding that makes
// it positive at the centre. It is 1 for an affine cell, 0 for a flat one, and NaN where there are no shape functions.
func (in *Inspector) JacobianRatio(cell int) float64 {
	const tolerance = 4e-4
	if in.m.Types[cell].NumNodes() < 2 {
		return math.NaN()
	}
	if _, ok := in.load(cell); !ok {
		return 0
	}
	if in.distortion() < 1e-12 {
		return 1
	}
	j := in.jacobian()
	least := j.least(tolerance)
	floats.Scale(-1, j.c)
	return least / -j.least(tolerance)
}

func signOf(x float64) int8 { return int8(cmp.Compare(x, 0)) }

func absolute(v r3.Vec) r3.Vec { return r3.Vec{X: math.Abs(v.X), Y: math.Abs(v.Y), Z: math.Abs(v.Z)} }

func length(v r3.Vec) float64 { return math.Sqrt(r3.Norm2(v)) }

func asVec(p Point) r3.Vec { return r3.Vec{X: p[0], Y: p[1], Z: p[2]} }

// determinant returns that of three edges from a point, and how much of it the roundoff of coordinates can explain.
func determinant(from, u, v, w r3.Vec) (det, noise float64) {
	a, b, c := r3.Cross(v, w), r3.Cross(w, u), r3.Cross(u, v)
	reach := r3.Add(r3.Add(absolute(from), absolute(u)), r3.Add(absolute(v), absolute(w)))
	return r3.Dot(u, a), roundoff * r3.Dot(reach, r3.Add(r3.Add(absolute(a), absolute(b)), absolute(c)))
}

// signOfPlainHexahedron returns the sign of a hexahedron that is near enough to a parallelepiped to be valid, and
// otherwise 0. On [−1, 1]³, 8x = a + Uu + Vv + Ww + Puv + Quw + Rvw + Suvw. After the map that takes U, V and W to
// the unit vectors, the tangents differ from those by at most √2 (|P| + |Q| + |R|) + √3 |S|.
func (in *Inspector) signOfPlainHexahedron(nodes [8]int32) int8 {
	// split returns the sum and the difference of two values along an axis.
	split := func(low, high r3.Vec) (r3.Vec, r3.Vec) { return r3.Add(high, low), r3.Sub(high, low) }
	origin := in.point(nodes[0])
	at := func(a int) r3.Vec { return r3.Sub(in.point(nodes[a]), origin) }
	s00, d00 := split(r3.Vec{}, at(1))
	s10, d10 := split(at(3), at(2))
	s01, d01 := split(at(4), at(5))
	s11, d11 := split(at(7), at(6))
	ss0, sd0 := split(s00, s10)
	ss1, sd1 := split(s01, s11)
	ds0, dd0 := split(d00, d10)
	ds1, dd1 := split(d01, d11)
	w := r3.Sub(ss1, ss0)
	v, r := split(sd0, sd1)
	u, q := split(ds0, ds1)
	p, s := split(dd0, dd1)
	a, b, c := r3.Cross(v, w), r3.Cross(w, u), r3.Cross(u, v)
	mapped := func(x r3.Vec) float64 { return length(r3.Vec{X: r3.Dot(a, x), Y: r3.Dot(b, x), Z: r3.Dot(c, x)}) }
	det, noise := determinant(r3.Scale(8, origin), u, v, w)
	if math.Sqrt2*(mapped(p)+mapped(q)+mapped(r))+math.Sqrt(3)*mapped(s)+noise < 0.99*math.Abs(det) {
		return signOf(det)
	}
	return 0
}

// load finds the tangents of the mapped cell, and the Jacobian that counts as 0. It fails if that at the centre does.
func (in *Inspector) load(cell int) (tolerance float64, ok bool) {
	if t := in.m.Types[cell]; in.basis == nil || in.basis.Type != t {
		in.basis = in.spacing.Of(t)
		in.net = netOf(in.basis)
		for k := range 9 {
			in.entries[k/3][k%3] = newBernstein(in.net.counts)
		}
	}
	nodes := in.m.Cell(cell)
	origin := in.point(nodes[0])
	var u, v, w, spread r3.Vec
	in.nodes = in.nodes[:0]
	for a, p := range nodes {
		x, slope := r3.Sub(in.point(p), origin), &in.basis.atCentre[a].First
		u, v, w = r3.Add(u, r3.Scale(slope[0], x)), r3.Add(v, r3.Scale(slope[1], x)), r3.Add(w, r3.Scale(slope[2], x))
		in.nodes, spread = append(in.nodes, x), r3.Add(spread, absolute(x))
	}
	normal := r3.Cross(u, v)
	in.sign = signOf([...]float64{1: u.X, normal.Z, r3.Dot(normal, w)}[in.basis.Dim])
	duals := vec.Duals(in.basis.Dim, &[3]Point{{u.X, u.Y, u.Z}, {v.X, v.Y, v.Z}, {w.X, w.Y, w.Z}})
	a, b, c := asVec(duals[0]), asVec(duals[1]), asVec(duals[2])
	noise := roundoff * r3.Dot(r3.Add(absolute(origin), spread), r3.Add(r3.Add(absolute(a), absolute(b)), absolute(c)))
	if !(noise > 0 && noise < 1) {
		return 0, false
	}
	for i, x := range in.nodes {
		in.nodes[i] = r3.Vec{X: r3.Dot(a, x), Y: r3.Dot(b, x), Z: r3.Dot(c, x)}
	}
	for i := range in.basis.Dim {
		tangent := &in.entries[i]
		for k, terms := range in.net.terms[i] {
			var sum r3.Vec
			for _, t := range terms {
				sum = r3.Add(sum, r3.Scale(t.weight, in.nodes[t.node]))
			}
			tangent[0].c[k], tangent[1].c[k], tangent[2].c[k] = sum.X, sum.Y, sum.Z
		}
	}
	return max(vanishing, min(16*noise, 1e-3)), true
}

// distortion bounds the squared distance of the loaded cell's tangents from the unit vectors.
func (in *Inspector) distortion() (most float64) {
	for k := range in.entries[0][0].c {
		sum := 0.0
		for i := range in.basis.Dim {
			e := &in.entries[i]
			x, y, z := e[0].c[k], e[1].c[k], e[2].c[k]
			sum += x*x + y*y + z*z - 2*e[i].c[k] + 1
		}
		most = max(most, sum)
	}
	return most
}

// jacobian returns the determinant of the loaded cell's tangents, which it uses up.
func (in *Inspector) jacobian() (j bernstein) {
	e, dim := &in.entries, in.basis.Dim
	for k := range dim * dim {
		e[k/dim][k%dim].scale(false)
	}
	minor := func(a, b int) (p bernstein) {
		p.addProduct(1, e[0][a], e[1][b])
		p.addProduct(-1, e[0][b], e[1][a])
		return p
	}
	switch dim {
	case 1:
		j = e[0][0]
	case 2:
		j = minor(0, 1)
	default:
		for d := range 3 {
			j.addProduct(1, e[2][d], minor((d+1)%3, (d+2)%3))
		}
	}
	j.scale(true)
	return j
}

// hasExtent reports whether the size of a polygon or a polyhedron is more than roundoff.
func (in *Inspector) hasExtent(nodes []int32, size Point, dim int) bool {
	bounds := NoBounds()
	for _, p := range nodes {
		bounds.Add(Point(in.m.Points[3*int(p):]))
	}
	// Roundoff moves each wall of the bounds, and so sweeps a size.
	e, noise := bounds.Extent(), 0.0
	for d := range 3 {
		wall := e[(d+1)%3] + e[(d+2)%3]
		if dim == 3 {
			wall = e[(d+1)%3] * e[(d+2)%3]
		}
		noise += roundoff * max(-bounds.Low[d], bounds.High[d]) * wall
	}
	return vec.Norm(size) > noise
}

// isSimple reports whether no two edges of a polygon cross, seen along its normal.
// One of more than a thousand corners passes untried, since that takes quadratic time.
func (in *Inspector) isSimple(nodes []int32, normal Point) bool {
	n, up := len(nodes), r3.Unit(asVec(normal))
	if n > 1000 {
		return true
	}
	// straddles reports whether the ends of edge j are clearly on the two sides of edge i.
	straddles := func(i, j int) bool {
		from := in.point(nodes[i])
		edge := r3.Sub(in.point(nodes[(i+1)%n]), from)
		var sides [2]float64
		for end := range sides {
			sides[end] = r3.Dot(up, r3.Cross(edge, r3.Sub(in.point(nodes[(j+end)%n]), from)))
		}
		margin := vanishing * vec.Norm(normal)
		return slices.Min(sides[:]) < -margin && slices.Max(sides[:]) > margin
	}
	for i := range n {
		for j := i + 2; j < n; j++ {
			if straddles(i, j) && straddles(j, i) {
				return false
			}
		}
	}
	return true
}
