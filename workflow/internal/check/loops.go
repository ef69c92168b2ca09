package check

import (
	"math"

	"github.com/dvb/dvb/discretize/bundle"
	"github.com/dvb/dvb/discretize/simplicial"
	"github.com/dvb/dvb/internal/linalg"
)

// twistedEdge returns an edge of a flat bundle that lies on a loop with holonomy, or −1 if no loop has any.
//
// G_v carries the fibre at v to its root along a spanning forest. Any other edge [i, j] closes a loop, which has
// no holonomy if G_i U_ij = G_j. These loops generate all others. Each edge of a loop may add an error of tol.
func twistedEdge[T bundle.Number](e *bundle.Bundle[T], tol float64) int {
	x, r := e.Complex(), e.Rank()
	// G_v is exp(logNorm[v]) times a matrix of norm 1, so that long paths stay in range.
	toRoot, logNorm := make([]T, x.Len(0)*r*r), make([]float64, x.Len(0))
	at := func(v int32) []T { return toRoot[int(v)*r*r:][:r*r] }
	depth, work := make([]int32, x.Len(0)), make([]T, r*r)
	for _, s := range spanningForest(x) {
		if s.edge < 0 {
			linalg.Identity(r, at(s.to))
		} else {
			u := e.Transport(int(s.edge))
			if x.Simplex(1, int(s.edge))[0] == s.to {
				linalg.Inverse(r, work, u)
				u = work
			}
			linalg.Mul(r, at(s.to), at(s.from), u)
			depth[s.to], logNorm[s.to] = depth[s.from]+1, logNorm[s.from]
		}
		norm := linalg.Norm(at(s.to))
		linalg.Scale(at(s.to), 1/norm)
		logNorm[s.to] += math.Log(norm)
	}
	for edge := range x.Len(1) {
		ends := x.Simplex(1, edge)
		i, j := ends[0], ends[1]
		linalg.Mul(r, work, at(i), e.Transport(edge))
		linalg.Scale(work, math.Exp(logNorm[i]-logNorm[j]))
		if linalg.Distance(work, at(j)) > max(10*tol, MaxResidual)*float64(depth[i]+depth[j]+1) {
			return edge
		}
	}
	return -1
}

// A step reaches a vertex along an edge. A root is reached along the edge −1.
type step struct{ from, edge, to int32 }

// spanningForest returns a step to each vertex, breadth first.
func spanningForest(x *simplicial.Complex) []step {
	// The ends of edges at vertex v form a list that starts at first[v] − 1, and goes on through next.
	ends := x.Simplices(1)
	first, next := make([]int32, x.Len(0)), make([]int32, len(ends))
	for end, v := range ends {
		next[end], first[v] = first[v], int32(end+1)
	}
	steps, reached := make([]step, 0, x.Len(0)), make([]bool, x.Len(0))
	for root := range int32(x.Len(0)) {
		if reached[root] {
			continue
		}
		reached[root], steps = true, append(steps, step{root, -1, root})
		for i := len(steps) - 1; i < len(steps); i++ {
			from := steps[i].to
			for end := first[from] - 1; end >= 0; end = next[end] - 1 {
				if to := ends[end^1]; !reached[to] {
					reached[to], steps = true, append(steps, step{from, end / 2, to})
				}
			}
		}
	}
	return steps
}
