package hodge

import "slices"

// A graph joins the free vertices by the edges of cells.
type graph struct {
	// The neighbours of vertex v are at start[v] ≤ k < start[v+1].
	start      []int
	neighbours []neighbour
	// order lists the free vertices breadth first, which keeps neighbours close in memory. place is its inverse.
	order, place []int32
	components   []component
}

// A neighbour lies across an edge, which is reversed if it is the edge's origin.
type neighbour struct {
	vertex, edge int32
	reversed     bool
}

// A component is connected, and has the places first ≤ p < end.
type component struct {
	first, end int
	// length is that of the longest path of the search, or of the longest edge to a vertex that is not free.
	length float64
}

func newGraph(geo geometry, free, inCell []bool) *graph {
	n, edges := len(free), geo.Complex.Simplices(1)
	g, start := &graph{}, make([]int, n+2)
	for k, v := range edges {
		if inCell[k/2] && free[v] && free[edges[k^1]] {
			start[v+2]++
		}
	}
	for v := range n {
		start[v+2] += start[v+1]
	}
	g.start, g.neighbours = start, make([]neighbour, start[n+1])
	outward := make([]float64, n)
	for k, v := range edges {
		switch u := edges[k^1]; {
		case !inCell[k/2] || !free[v]:
		case free[u]:
			g.neighbours[start[v+1]] = neighbour{u, int32(k / 2), k&1 == 1}
			start[v+1]++
		default:
			outward[v] = max(outward[v], geo.simplex(1, k/2).size)
		}
	}
	g.search(geo, free, outward)
	return g
}

func (g *graph) around(v int32) []neighbour { return g.neighbours[g.start[v]:g.start[v+1]] }

// search finds the components. outward has the longest edge by which each vertex leaves the graph.
func (g *graph) search(geo geometry, free []bool, outward []float64) {
	g.order, g.place = make([]int32, 0, len(free)), slices.Repeat([]int32{-1}, len(free))
	distance := make([]float64, len(free))
	visit := func(v int32, d float64) {
		g.place[v], g.order, distance[v] = int32(len(g.order)), append(g.order, v), d
	}
	for root := range free {
		if !free[root] || g.place[root] >= 0 {
			continue
		}
		c := component{first: len(g.order)}
		visit(int32(root), 0)
		for c.end = c.first; c.end < len(g.order); c.end++ {
			v := g.order[c.end]
			c.length = max(c.length, distance[v], outward[v])
			for _, u := range g.around(v) {
				if g.place[u.vertex] < 0 {
					visit(u.vertex, distance[v]+geo.simplex(1, int(u.edge)).size)
				}
			}
		}
		g.components = append(g.components, c)
	}
}

// shift returns a number on the scale of the lowest eigenvalues: 1/length², or more if rounding would lose that
// beside the mean diagonal of the Laplacian.
func (c component) shift(diagonal float64) float64 { return max(1/(c.length*c.length), 1e-12*diagonal) }
