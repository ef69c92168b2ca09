// Package quadrature holds the Gauss rules of the reference cells, and of boxes within them.
package quadrature

import (
	"math"
	"sync"

	"gonum.org/v1/gonum/mat"

	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/internal/linalg/vec"
)

// A Rule is points of a reference cell with weights, which sum to its size.
type Rule struct {
	Points  []vec.Point
	Weights []float64
}

// A Box lies within the unit cube that collapses onto a reference cell.
type Box struct{ Corner, Side vec.Point }

// Whole is the box that covers a cell.
var Whole = Box{Side: vec.Point{1, 1, 1}}

// Halves returns the two halves of a box along an axis.
func (b Box) Halves(axis int) (low, high Box) {
	b.Side[axis] /= 2
	low, high = b, b
	high.Corner[axis] += b.Side[axis]
	return low, high
}

// shrinking has for each shape the power of 1 − t by which the collapse shrinks volume, along each axis t.
var shrinking = [mesh.Pyramid + 1][3]int{
	mesh.Triangle: {0, 1}, mesh.Tetra: {0, 1, 2}, mesh.Wedge: {0, 1}, mesh.Pyramid: {0, 0, 2},
}

// Collapse maps the unit cube onto the reference cell.
func Collapse(shape mesh.CellType, t vec.Point) vec.Point {
	switch shape {
	case mesh.Triangle, mesh.Wedge:
		return vec.Point{t[0] * (1 - t[1]), t[1], t[2]}
	case mesh.Tetra:
		return vec.Point{t[0] * (1 - t[1]) * (1 - t[2]), t[1] * (1 - t[2]), t[2]}
	case mesh.Pyramid:
		return vec.Point{t[0]*(1-t[2]) + t[2]/2, t[1]*(1-t[2]) + t[2]/2, t[2]}
	}
	return t
}

// Gauss returns the rule with n points along each axis of a cell, which is exact to degree 2n − 1.
func Gauss(shape mesh.CellType, n int) Rule {
	r := Rule{[]vec.Point{{}}, []float64{1}}
	for axis := range shape.Dimension() {
		nodes, weights := gaussJacobi(n, shrinking[shape][axis])
		product := Rule{make([]vec.Point, 0, n*len(r.Points)), make([]float64, 0, n*len(r.Points))}
		for i, t := range nodes {
			for q, p := range r.Points {
				p[axis] = t
				product.Points = append(product.Points, p)
				product.Weights = append(product.Weights, r.Weights[q]*weights[i])
			}
		}
		r = product
	}
	for q, t := range r.Points {
		r.Points[q] = Collapse(shape, t)
	}
	return r
}

var lineRules sync.Map // [2]int to [2][]float64

// gaussJacobi returns the n-point Gauss rule on [0, 1] for the weight (1 − t)^power. By Golub and Welsch, its nodes
// are the eigenvalues of the matrix of the polynomials' three-term recurrence.
func gaussJacobi(n, power int) (nodes, weights []float64) {
	key := [2]int{n, power}
	if known, ok := lineRules.Load(key); ok {
		rule := known.([2][]float64)
		return rule[0], rule[1]
	}
	a := float64(power)
	recurrence := mat.NewSymDense(n, nil)
	recurrence.SetSym(0, 0, -a/(a+2))
	for i := 1; i < n; i++ {
		k := float64(i)
		s := 2*k + a
		recurrence.SetSym(i, i, -a*a/(s*(s+2)))
		recurrence.SetSym(i-1, i, 2*k*(k+a)/(s*math.Sqrt(s*s-1)))
	}
	var eigen mat.EigenSym
	var vectors mat.Dense
	eigen.Factorize(recurrence, true)
	eigen.VectorsTo(&vectors)
	for i, x := range eigen.Values(nil) {
		nodes = append(nodes, (1+x)/2)
		weights = append(weights, vectors.At(0, i)*vectors.At(0, i)/(a+1))
	}
	lineRules.Store(key, [2][]float64{nodes, weights})
	return nodes, weights
}

// LobattoNodes returns the n Gauss–Lobatto points of [0, 1], for n ≥ 3: the ends, and the zeros of
// the Legendre polynomial's derivative P′_{n−1}, which are the eigenvalues of its Jacobi matrix.
func LobattoNodes(n int) []float64 {
	jacobi := mat.NewSymDense(n-2, nil)
	for i := 1; i < n-2; i++ {
		jacobi.SetSym(i-1, i, math.Sqrt(float64(i*(i+2))/float64((2*i+1)*(2*i+3))))
	}
	var eigen mat.EigenSym
	eigen.Factorize(jacobi, false)
	nodes := []float64{0}
	for _, x := range eigen.Values(nil) {
		nodes = append(nodes, (1+x)/2)
	}
	return append(nodes, 1)
}
