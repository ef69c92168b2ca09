package hodge

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/dvb/dvb/discretize/bundle"
	"github.com/dvb/dvb/internal/linalg"
	"github.com/dvb/dvb/internal/par"
	"github.com/dvb/dvb/operators/internal/sparse"
)

// A graph joins the free vertices.
type graph struct {
	// The neighbours of vertex v are at start[v] ≤ k < start[v+1].
	start      []int
	neighbours []neighbour
	// order lists the free vertices breadth first, which keeps neighbours close in memory. place is its inverse.
	order, place []int32
	// roots has the place where each connected component starts.
	roots []int
	// length is that of the longest path of the search, or of the longest edge.
	length float64
}

// A neighbour lies across an edge, which is reversed if it is the edge's origin.
type neighbour struct {
	vertex, edge int32
	reversed     bool
}

func newGraph(geo geometry, free []bool) *graph {
	n, edges := len(free), geo.Complex.Simplices(1)
	g, start := &graph{}, make([]int, n+2)
	for k, v := range edges {
		if free[v] && free[edges[k^1]] {
			start[v+2]++
		}
	}
	for v := range n {
		start[v+2] += start[v+1]
	}
	g.start, g.neighbours = start, make([]neighbour, start[n+1])
	for k, v := range edges {
		if u := edges[k^1]; free[v] && free[u] {
			g.neighbours[start[v+1]] = neighbour{u, int32(k / 2), k&1 == 1}
			start[v+1]++
		} else if free[v] {
			g.length = max(g.length, length(r3.Sub(geo.point(u), geo.point(v))))
		}
	}
	g.search(geo, free)
	return g
}

func (g *graph) around(v int32) []neighbour { return g.neighbours[g.start[v]:g.start[v+1]] }

func (g *graph) search(geo geometry, free []bool) {
	g.order, g.place = make([]int32, 0, len(free)), slices.Repeat([]int32{-1}, len(free))
	distance := make([]float64, len(free))
	visit := func(v int32, d float64) {
		g.place[v], g.order = int32(len(g.order)), append(g.order, v)
		distance[v], g.length = d, max(g.length, d)
	}
	next := 0
	for root := range free {
		if free[root] && g.place[root] < 0 {
			g.roots = append(g.roots, next)
			visit(int32(root), 0)
		}
		for ; next < len(g.order); next++ {
			v := g.order[next]
			for _, u := range g.around(v) {
				if g.place[u.vertex] < 0 {
					visit(u.vertex, distance[v]+length(r3.Sub(geo.point(u.vertex), geo.point(v))))
				}
			}
		}
	}
}

// shift returns a number on the scale of the lowest eigenvalues: 1/length², or more if
// rounding would lose that beside the stiffness of a component.
func (l *Laplacian[T]) shift(g *graph) float64 {
	shift, end := 1/(g.length*g.length), len(g.order)
	for _, root := range slices.Backward(g.roots) {
		var stiffness, mass float64
		for _, v := range g.order[root:end] {
			stiffness, mass = stiffness+l.diagonal[v], mass+l.mass[v]
		}
		shift, end = max(shift, 1e-12*stiffness/mass), root
	}
	return shift
}

// system returns I + M^(−1/2) K M^(−1/2)/shift on the free vertices, in real form.
// Its eigenvalues 1 + λ/shift do not depend on the unit of length.
func (l *Laplacian[T]) system(g *graph, shift float64) *sparse.System {
	n, r := len(g.order), l.metric.bundle.Rank()
	b := len(linalg.Floats(make([]T, r)))
	s := &sparse.System{Block: b, Points: make([]float64, 0, 3*n), Amplitude: make([]float64, n)}
	start := make([]int, n*b+1)
	for i, v := range g.order {
		s.Points, s.Amplitude[i] = append(s.Points, l.metric.Points[3*int(v):][:3]...), math.Sqrt(l.mass[v]*shift)
		for row := i * b; row < (i+1)*b; row++ {
			start[row+1] = start[row] + b*(1+len(g.around(v)))
		}
	}
	index := make([]int32, start[n*b])
	s.Matrix = &sparse.Matrix{Columns: n * b, Start: start, Index: index, Values: make([]float64, len(index))}
	s.Links = &sparse.Matrix{Columns: n * b, Start: start, Index: index, Values: make([]float64, len(index))}
	par.Each(n, chunk, func(lo, hi int) {
		block := make([]T, r*r)
		for i := lo; i < hi; i++ {
			v := g.order[i]
			linalg.Identity(r, block)
			setBlock(s.Matrix, r, i, i, 0, block, false, 1+l.diagonal[v]/(l.mass[v]*shift))
			for k, u := range g.around(v) {
				j, edge := int(g.place[u.vertex]), int(u.edge)
				scale := 1 / (s.Amplitude[i] * s.Amplitude[j])
				setBlock(s.Matrix, r, i, j, k+1, l.block(l.edges, edge), u.reversed, scale)
				setBlock(s.Links, r, i, j, k+1, l.block(l.transports, edge), u.reversed, scale*max(0, l.weights[edge]))
			}
		}
	})
	return s
}

// setBlock stores scale times the r×r matrix u, or its adjoint, as block (i, j) of a, in the given slot of its rows.
func setBlock[T bundle.Number](a *sparse.Matrix, r, i, j, slot int, u []T, adjoint bool, scale float64) {
	b := len(linalg.Floats(u)) / r
	for row := range b {
		index, values := a.Row(i*b + row)
		for column := range b {
			p, q := row, column
			if adjoint {
				p, q = q, p
			}
			index[slot*b+column], values[slot*b+column] = int32(j*b+column), scale*realEntry(r, u, p, q)
		}
	}
}

// realEntry returns entry (p, q) of the real form of u, in which a + ib is [a −b; b a].
func realEntry[T bundle.Number](r int, u []T, p, q int) float64 {
	if !linalg.IsComplex[T]() {
		return linalg.Real(u[p*r+q])
	}
	z := linalg.Complex(u[p/2*r+q/2])
	return [2][2]float64{{real(z), -imag(z)}, {imag(z), real(z)}}[p%2][q%2]
}
