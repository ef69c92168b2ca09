package surface

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/dvb/dvb/discretize/topology"
	"github.com/dvb/dvb/internal/linalg/forest"
)

// A mending gives the corners of a surface with flat triangles their angles in the tangent planes.
//
// A flat triangle has no area to hold curvature, so the angle defect of a vertex goes to its sound corners alone.
// The ends of a short edge are one point, and have one defect between them, so they form a pool. A pool with no
// sound corner joins its neighbours. Each vertex must still be left with a full turn, which its flat triangles
// see to: they may move angle from one corner to another, as long as their own sum stays π.
type mending struct {
	*flaws
	vertices, edges []int32
	// angles has the angle of each corner, and gains what is added to it.
	angles, gains []float64
	// rim marks the vertices on the boundary, which have no defect.
	rim []bool
	// pool is a union–find forest of the vertices, and links marks the edges that made it.
	pool  []int32
	links []bool
}

// mend returns nil for a surface with no flat triangle.
func mend(t *Surface, g *topology.Gluing) *mending {
	f := findFlaws(t)
	if f == nil {
		return nil
	}
	x := t.Complex
	m := &mending{
		flaws: f, vertices: x.Simplices(2), edges: x.Facets(2), rim: g.Boundary()[0],
		pool: slices.Clone(x.Simplices(0)), links: slices.Clone(f.short),
	}
	for s := range f.flat {
		angles := cornerAngles(unitSides(t, s))
		m.angles = append(m.angles, angles[:]...)
	}
	m.formPools(x.Simplices(1))
	m.shareDefects()
	m.closeFans()
	return m
}

// cornerAngles returns the angles of a triangle with the given sides. They sum to π whatever its shape.
func cornerAngles(sides [3]r3.Vec) (angles [3]float64) {
	for j := range 2 {
		u, v := unitOr(sides[(j+2)%3], r3.Vec{}), unitOr(r3.Scale(-1, sides[j+1]), r3.Vec{})
		angles[j] = angleBetween(u, v, r3.Norm(r3.Cross(u, v)))
	}
	angles[2] = math.Pi - angles[0] - angles[1]
	return angles
}

func (m *mending) poolOf(v int32) int32 { return forest.Root(m.pool, v) }

func (m *mending) formPools(ends []int32) {
	join := func() {
		for edge, linked := range m.links {
			if linked {
				unite(m.pool, ends[2*edge], ends[2*edge+1])
			}
		}
	}
	join()
	sound := m.soundAngles()
	for i, v := range ends {
		if sound[m.poolOf(v)] == 0 {
			m.links[i/2] = true
		}
	}
	join()
}

// soundAngles sums the angles of the sound triangles in each pool.
func (m *mending) soundAngles() []float64 {
	sums := make([]float64, len(m.pool))
	for c, v := range m.vertices {
		if !m.flat[c/3] {
			sums[m.poolOf(v)] += m.angles[c]
		}
	}
	return sums
}

// lacks returns what the angles at each vertex lack of a full turn.
func (m *mending) lacks() []float64 {
	lacks := slices.Repeat([]float64{2 * math.Pi}, len(m.pool))
	for c, v := range m.vertices {
		lacks[v] -= m.angles[c] + m.gains[c]
	}
	return lacks
}

// shareDefects sets the gains. Only a piece of the surface that is flat throughout gives any to flat triangles.
func (m *mending) shareDefects() {
	m.gains = make([]float64, len(m.angles))
	defect, onRim := make([]float64, len(m.pool)), make([]bool, len(m.pool))
	for v, lack := range m.lacks() {
		p := m.poolOf(int32(v))
		defect[p] += lack
		onRim[p] = onRim[p] || m.rim[v]
	}
	sound, corners := m.soundAngles(), make([]float64, len(m.pool))
	for _, v := range m.vertices {
		corners[m.poolOf(v)]++
	}
	for c, v := range m.vertices {
		p := m.poolOf(v)
		switch {
		case onRim[p] || math.Abs(defect[p]) < angleRounding*corners[p]:
		case sound[p] == 0:
			m.gains[c] = defect[p] / corners[p]
		case !m.flat[c/3]:
			m.gains[c] = defect[p] * m.angles[c] / sound[p]
		}
	}
}

// closeFans gives each inner vertex a full turn. In a spanning tree of each pool, from the leaves up, a vertex
// takes what it lacks from its parent. A root is on the boundary, or else is left lacking nothing.
func (m *mending) closeFans() {
	// A step leads from one corner of a flat triangle to another.
	type step struct{ from, to int32 }
	steps := map[int32][]step{}
	for c, edge := range m.edges {
		if m.links[edge] {
			ends := facedEnds(int32(c))
			for j, from := range ends {
				steps[m.vertices[from]] = append(steps[m.vertices[from]], step{from, ends[1-j]})
			}
		}
	}
	var tree []step
	reached := slices.Clone(m.rim)
	grow := func(root int32) {
		reached[root] = true
		for queue := []int32{root}; len(queue) > 0; queue = queue[1:] {
			for _, s := range steps[queue[0]] {
				if v := m.vertices[s.to]; !reached[v] {
					reached[v] = true
					tree, queue = append(tree, s), append(queue, v)
				}
			}
		}
	}
	for v, onRim := range m.rim {
		if onRim {
			grow(int32(v))
		}
	}
	for v := range reached {
		if !reached[v] {
			grow(int32(v))
		}
	}
	lacks := m.lacks()
	for _, s := range slices.Backward(tree) {
		lack := lacks[m.vertices[s.to]]
		m.angles[s.to] += lack
		m.angles[s.from] -= lack
		lacks[m.vertices[s.from]] += lack
	}
}
