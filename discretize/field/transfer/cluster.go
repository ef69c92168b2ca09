package transfer

import (
	"math"

	"github.com/dvb/dvb/internal/linalg/vec"
)

// Two warped hexahedra overlap in hundreds of tetrahedra, and a rule on each would take thousands of points. So the
// tetrahedra are gathered into eight clusters about their centre, and each cluster gets six points.

// manyPieces is more than any two convex cells of the usual types give.
const manyPieces = 128

// A cluster has the moments ∫ 1, ∫ x and ∫ xxᵀ of some tetrahedra.
type cluster struct {
	size   float64
	first  point
	second [3]point
}

// add uses ∫ xxᵀ = V/20 (Σ vvᵀ + ssᵀ), where s is the sum of the corners v. They are measured from origin.
func (c *cluster) add(s *simplex, origin point) {
	var terms [5]point
	for k := range s.x {
		terms[k] = vec.Sub(s.x[k], origin)
		terms[4] = vec.AddScaled(terms[4], 1, terms[k])
	}
	c.size, c.first = c.size+s.size, vec.AddScaled(c.first, s.size/4, terms[4])
	for k := range terms {
		for i := range 3 {
			for j := range i + 1 {
				c.second[i][j] += s.size / 20 * terms[k][i] * terms[k][j]
			}
		}
	}
}

// addRule adds the points m ± √3 l, for the mean m and each column l of the covariance's Cholesky factor.
// With equal weights they have the cluster's moments.
func (c *cluster) addRule(origin point, add func(x point, weight float64)) {
	mean := vec.Scale(1/c.size, c.first)
	var columns [3]point
	for j := range 3 {
		for i := j; i < 3; i++ {
			rest := c.second[i][j]/c.size - mean[i]*mean[j]
			for k := range j {
				rest -= columns[k][i] * columns[k][j]
			}
			switch {
			case i == j && rest > 1e-14*c.second[j][j]/c.size:
				columns[j][j] = math.Sqrt(rest)
			case columns[j][j] > 0:
				columns[j][i] = rest / columns[j][j]
			}
		}
		for _, step := range [2]float64{-math.Sqrt(3), math.Sqrt(3)} {
			add(vec.AddScaled(vec.AddScaled(origin, 1, mean), step, columns[j]), c.size/6)
		}
	}
}

// addClusters adds a rule of degree 2 for some tetrahedra. Those that count against the others have clusters apart.
func addClusters(pieces []simplex, add func(x point, weight float64)) {
	var centre point
	size := 0.0
	for i := range pieces {
		s := &pieces[i]
		centre, size = vec.AddScaled(centre, math.Abs(s.size), vec.Mean(s.x[:])), size+math.Abs(s.size)
	}
	centre = vec.Scale(1/size, centre)
	var clusters [16]cluster
	for i := range pieces {
		s, k := &pieces[i], 0
		mean := vec.Sub(vec.Mean(s.x[:]), centre)
		for bit, side := range [4]float64{mean[0], mean[1], mean[2], s.size} {
			if side < 0 {
				k |= 1 << bit
			}
		}
		clusters[k].add(s, centre)
	}
	for k := range clusters {
		if math.Abs(clusters[k].size) > 1e-14*size {
			clusters[k].addRule(centre, add)
		}
	}
}
