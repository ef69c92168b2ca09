package integrate

import (
	"slices"
	"sync"

	"gonum.org/v1/gonum/integrate/quad"

	"github.com/dvb/dvb/internal/expr/lanes"
	"github.com/dvb/dvb/internal/linalg/quadrature"
)

// A rule is a quadrature on [0, 1], with increasing nodes.
type rule struct {
	nodes, weights []float64
	// tails[j] is 1, then the weight of each node in the integral from node j to 1. whole is the same from 0.
	tails [][]float64
	whole []float64
	// fans[k] and fanWeights[k] are the product rule on the face opposite the origin of a k-simplex.
	fans       [4][]Fan
	fanWeights [4][]float64
}

// A pair is the Gauss rule with n nodes and the Lobatto rule with n+1. Both have
// degree 2n−1, and their errors are opposite, in the ratio n : n+1.
type pair struct{ gauss, lobatto *rule }

// blend replaces the Gauss result with the mean that cancels those errors, and
// returns the distance between the two results. It destroys the Lobatto result.
func (p pair) blend(gauss, lobatto []lane) (gap lane) {
	n := float64(len(p.gauss.nodes))
	gap = distance(lobatto, gauss)
	lanes.Combine(gauss, []float64{1, n / (2*n + 1)}, gauss, lobatto)
	return gap
}

// ladder lists the pairs to try on a whole simplex. The last also serves for bisection.
var ladder = sync.OnceValue(func() (pairs []pair) {
	for _, n := range []int{3, 4, 6, 9} {
		pairs = append(pairs, pair{newRule(gaussNodes(n)), newRule(quadrature.LobattoNodes(n + 1))})
	}
	return pairs
})

func gaussRule(n int) (nodes, weights []float64) {
	nodes, weights = make([]float64, n), make([]float64, n)
	quad.Legendre{}.FixedLocations(nodes, weights, 0, 1)
	return nodes, weights
}

func gaussNodes(n int) []float64 {
	nodes, _ := gaussRule(n)
	slices.Sort(nodes)
	return nodes
}

// newRule returns the interpolatory rule on the nodes.
//
// Its tails leave out a node at 0 (Butcher's Lobatto III method). With it, a pair
// would share one Padé approximant of exp, and so agree on a wrong answer for constant A.
func newRule(nodes []float64) *rule {
	n, skip := len(nodes), 0
	if nodes[0] == 0 {
		skip = 1
	}
	r := &rule{nodes: nodes, whole: []float64{1}}
	for j, node := range nodes {
		tail := []float64{1, 0}[:1+skip]
		for k := range n - skip {
			tail = append(tail, lagrangeIntegral(nodes[skip:], k, node))
		}
		r.tails, r.whole = append(r.tails, tail), append(r.whole, lagrangeIntegral(nodes, j, 0))
	}
	r.weights = r.whole[1:]
	for k := 1; k <= 3; k++ {
		r.addFans(k)
	}
	return r
}

// lagrangeIntegral integrates the Lagrange polynomial of node k over [from, 1].
func lagrangeIntegral(nodes []float64, k int, from float64) (sum float64) {
	points, weights := gaussRule(len(nodes))
	for q, s := range points {
		term := weights[q] * (1 - from)
		for m, node := range nodes {
			if m != k {
				term *= (from + s*(1-from) - node) / (nodes[k] - node)
			}
		}
		sum += term
	}
	return sum
}

// direction maps the unit cube to the face opposite the origin of a k-simplex,
// collapsing one side for k = 3, and gives the Jacobian.
func direction(k int, u, v float64) (barycentric [3]float64, jacobian float64) {
	switch k {
	case 2:
		return [3]float64{1 - u, u}, 1
	case 3:
		return [3]float64{1 - u, u * (1 - v), u * v}, u
	}
	return [3]float64{1}, 1
}

func (r *rule) addFans(k int) {
	// A face of dimension k−1 needs that many of u and v. The others stay at one node.
	fixed := &rule{nodes: []float64{0}, weights: []float64{1}}
	us, vs := fixed, fixed
	if k >= 2 {
		us = r
	}
	if k == 3 {
		vs = r
	}
	for i, u := range us.nodes {
		for j, v := range vs.nodes {
			if d, jacobian := direction(k, u, v); jacobian > 0 {
				r.fans[k] = append(r.fans[k], parallel(d))
				r.fanWeights[k] = append(r.fanWeights[k], jacobian*us.weights[i]*vs.weights[j])
			}
		}
	}
}
