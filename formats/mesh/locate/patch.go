package locate

import (
	"math"

	"github.com/dvb/dvb/formats/mesh/element"
	"github.com/dvb/dvb/internal/linalg/vec"
)

const (
	// slack is how far a point may miss a cell, in local coordinates, where rounding explains less.
	slack = 1e-9
	// mostSlack bounds what rounding may explain, so that a thin cell does not claim its neighbours' points.
	mostSlack = 1e-4
	// settled is the step in local coordinates after which Newton's method has only rounding left to mend.
	settled = 1e-9
	// mostSteps bounds the descent, which is slow only far from a curved cell.
	mostSteps = 60
	// boldSteps are taken whole. In a thin cell a good step may well lead farther from the target.
	boldSteps = 10
)

// A patch is a cell with shape functions, or a simplex of a fan, and the point that is sought in it.
// All positions are measured from its node 0.
type patch struct {
	*shape
	// active is the shape's basis, or the linear one if the cell is straight.
	active       *element.Basis
	origin       *element.Point
	nodes, lifts []element.Point
	target       element.Point
	// extent is the greatest coordinate of a node.
	extent float64
	// noise is the error of the mesh's coordinates near the point, and rounding is that of arithmetic on them.
	noise, rounding float64

	jets []element.Jet
}

// begin empties the patch. Calls of add for each node, and one of finish, complete it.
func (p *patch) begin(s *shape, origin, x *element.Point) {
	p.shape, p.origin, p.nodes, p.extent = s, origin, p.nodes[:0], 0
	p.target = element.Point{x[0] - origin[0], x[1] - origin[1], x[2] - origin[2]}
}

func (p *patch) add(node *element.Point) {
	x, y, z := node[0]-p.origin[0], node[1]-p.origin[1], node[2]-p.origin[2]
	p.nodes = append(p.nodes, element.Point{x, y, z})
	p.extent = max(p.extent, math.Abs(x)+math.Abs(y)+math.Abs(z))
}

func (p *patch) finish() {
	p.active, p.lifts = p.linear, p.lifts[:0]
	for a, shares := range p.straight {
		lift := p.nodes[len(p.linear.Nodes)+a]
		for _, share := range shares {
			corner, weight := &p.nodes[share.corner], share.weight
			lift[0], lift[1], lift[2] = lift[0]-weight*corner[0], lift[1]-weight*corner[1], lift[2]-weight*corner[2]
		}
		p.lifts = append(p.lifts, lift)
		if vec.Norm(lift) > double*p.extent {
			p.active = p.basis
		}
	}
}

// A linearization is a cell near the point xi: how far that misses the target, and the tangents there.
type linearization struct {
	xi, miss element.Point
	tangents [3]element.Point
}

// at linearizes the cell at a local point.
func (p *patch) at(xi element.Point, l *linearization) {
	p.jets = p.active.Eval(p.jets[:0], xi, 1)
	l.set(xi, p.jets, p.nodes, &p.target)
}

// set sums the shape functions at xi over nodes of which the first is 0.
func (l *linearization) set(xi element.Point, jets []element.Jet, nodes []element.Point, target *element.Point) {
	l.xi = xi
	for d := range 3 {
		var x, u, v, w float64
		for a := 1; a < len(jets); a++ {
			jet, node := &jets[a], nodes[a][d]
			x += jet.Value * node
			u += jet.First[0] * node
			v += jet.First[1] * node
			w += jet.First[2] * node
		}
		l.miss[d], l.tangents[0][d], l.tangents[1][d], l.tangents[2][d] = target[d]-x, u, v, w
	}
}

// hold returns the local coordinates of the target, if the cell holds it.
func (p *patch) hold() (element.Point, bool) {
	var l linearization
	l.set(p.basis.Centre, p.atCentre, p.nodes, &p.target)
	if p.excludes(&l) {
		return element.Point{}, false
	}
	if p.active != p.linear {
		p.at(p.basis.Centre, &l)
	}
	p.descend(&l)
	local, ok := p.accept(&l)
	if ok || p.isAffine() {
		return local, ok
	}
	// The descent may have come to rest on a wall that bends back, or where the cell is collapsed.
	p.at(p.besideNearestNode(), &l)
	p.descend(&l)
	return p.accept(&l)
}

// nearest returns the local point nearest to the target, and its distance.
func (p *patch) nearest() (element.Point, float64) {
	var l, other linearization
	p.at(p.basis.Centre, &l)
	p.descend(&l)
	if !p.isAffine() {
		p.at(p.besideNearestNode(), &other)
		p.descend(&other)
		if vec.Norm(other.miss) < vec.Norm(l.miss) {
			l = other
		}
	}
	return l.xi, vec.Norm(l.miss)
}

func (p *patch) isAffine() bool { return p.active == p.linear && len(p.linear.Nodes) == p.linear.Dim+1 }

// besideNearestNode returns a local point just inside the cell from the node that is nearest to the target.
func (p *patch) besideNearestNode() element.Point {
	best, least := 0, math.Inf(1)
	for a := range p.nodes {
		if d := separation(&p.nodes[a], &p.target); d < least {
			best, least = a, d
		}
	}
	return vec.AddScaled(vec.Scale(0.95, p.basis.Nodes[best]), 0.05, p.basis.Centre)
}

// gradient returns that of a wall in space, from those of the local coordinates.
func (w *wall) gradient(duals *[3]element.Point) (g element.Point) {
	for d := range 3 {
		g[d] = w.slope[0]*duals[0][d] + w.slope[1]*duals[1][d] + w.slope[2]*duals[2][d]
	}
	return g
}

// excludes reports whether the target is plainly beyond the whole cell, in the direction of one of its walls.
func (p *patch) excludes(centre *linearization) bool {
	duals := vec.Duals(p.basis.Dim, &centre.tangents)
	for i := range p.walls {
		g := p.walls[i].gradient(&duals)
		along := func(x *element.Point) float64 { return g[0]*x[0] + g[1]*x[1] + g[2]*x[2] }
		// height is that of the target above the lowest corner.
		height := along(&p.target)
		if height >= 0 {
			continue
		}
		lowest, lift := 0.0, 0.0
		for c := range p.linear.Nodes {
			lowest = min(lowest, along(&p.nodes[c]))
		}
		for a := range p.lifts {
			lift = max(lift, math.Abs(along(&p.lifts[a])))
		}
		if height-lowest < -p.lebesgue*lift-10*mostSlack-p.rounding*vec.Norm(g) {
			return true
		}
	}
	return false
}

// descend moves l to the local point nearest to the target, by the method of Gauss and Newton. Each step goes to the
// nearest point of the linearized cell. A late step is halved until it brings the true cell no farther away.
func (p *patch) descend(l *linearization) {
	var next linearization
	for i := range mostSteps {
		step, _ := p.stepWithin(l, flat{dim: p.basis.Dim, axes: [3]element.Point{{1}, {0, 1}, {0, 0, 1}}})
		if vec.Norm(step) < 1e-15 {
			return
		}
		allowed := vec.Norm(l.miss)*(1+double) + 4*double*p.extent
		for {
			p.at(vec.AddScaled(l.xi, 1, step), &next)
			if i < boldSteps || vec.Norm(next.miss) <= allowed {
				break
			}
			if step = vec.Scale(0.5, step); !(vec.Norm(step) > settled) {
				return
			}
		}
		*l = next
		if p.isAffine() || vec.Norm(step) < settled {
			return
		}
	}
}

// accept returns the local coordinates of the target, if it is within tolerance of the point where a descent ended.
// They may lie just outside the reference cell, so that they give the target and not a point beside it.
func (p *patch) accept(l *linearization) (element.Point, bool) {
	dim, rounding := p.basis.Dim, p.rounding+4*double*p.extent
	step, off, ok := solve(dim, l.tangents, l.miss, p.extent)
	local := vec.AddScaled(l.xi, 1, step)
	ok = ok && (dim == 3 || off <= p.noise+slack*p.extent)
	duals := vec.Duals(dim, &l.tangents)
	for i := 0; ok && i < len(p.walls); i++ {
		if value := p.walls[i].at(&local); value < -slack {
			ok = value >= -slack-min(mostSlack, (p.noise+rounding)*vec.Norm(p.walls[i].gradient(&duals)))
		}
	}
	if ok && vec.Norm(step) <= 10*mostSlack {
		return local, true
	}
	// Where a cell is collapsed, local coordinates tell nothing of distance.
	return l.xi, vec.Norm(l.miss) <= rounding
}

// A flat is the steps origin + Σ sᵢ·axes[i] in the reference cell that end on each of the walls in a set of bits.
type flat struct {
	origin element.Point
	axes   [3]element.Point
	dim    int
	on     uint8
}

// stepWithin returns the step in a flat that stays in the reference cell and leaves the least miss in the linearized
// cell, and that miss. If the best step of all passes some walls, the best that stays ends on one of those.
func (p *patch) stepWithin(l *linearization, f flat) (best element.Point, least float64) {
	tangents, miss := l.tangents, l.miss
	if f.on != 0 {
		miss = vec.AddScaled(miss, -1, combine(&l.tangents, f.origin))
		for i := range f.dim {
			tangents[i] = combine(&l.tangents, f.axes[i])
		}
	}
	s, off, determined := solve(f.dim, tangents, miss, p.extent)
	step := vec.AddScaled(f.origin, 1, combine(&f.axes, s))
	end := vec.AddScaled(l.xi, 1, step)
	least, stays := math.Inf(1), determined
	for i := range p.walls {
		if f.on&(1<<i) != 0 || determined && p.walls[i].at(&end) >= -1e-14 {
			continue
		}
		stays = false
		if side, ok := f.onWall(&p.walls[i], &l.xi); ok {
			side.on |= 1 << i
			if other, left := p.stepWithin(l, side); left < least {
				best, least = other, left
			}
		}
	}
	if stays {
		return step, off
	}
	return best, least
}

// onWall returns those steps of f that lead from xi to a wall. There are none if the two are parallel.
func (f flat) onWall(w *wall, xi *element.Point) (flat, bool) {
	pivot, rate := 0, 0.0
	for i := range f.dim {
		if r := vec.Dot(w.slope, f.axes[i]); math.Abs(r) > math.Abs(rate) {
			pivot, rate = i, r
		}
	}
	if rate == 0 {
		return f, false
	}
	across := vec.Scale(1/rate, f.axes[pivot])
	f.origin = vec.AddScaled(f.origin, -w.at(xi)-vec.Dot(w.slope, f.origin), across)
	f.dim--
	f.axes[pivot] = f.axes[f.dim]
	for i := range f.dim {
		f.axes[i] = vec.AddScaled(f.axes[i], -vec.Dot(w.slope, f.axes[i]), across)
	}
	return f, true
}

// combine returns Σ sᵢ·vectors[i].
func combine(vectors *[3]element.Point, s element.Point) (sum element.Point) {
	for d := range 3 {
		sum[d] = s[0]*vectors[0][d] + s[1]*vectors[1][d] + s[2]*vectors[2][d]
	}
	return sum
}
