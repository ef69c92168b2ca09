// Package cholesky factors the small symmetric matrices of metrics and materials.
package cholesky

import "math"

// Factor sets u to the upper triangular r×r matrix with uᵀu = a, and reports whether a is positive definite.
// It reads the upper triangle of a.
func Factor(r int, u, a []float64) bool {
	clear(u[:r*r])
	for i := range r {
		for j := i; j < r; j++ {
			rest := a[i*r+j]
			for k := range i {
				rest -= u[k*r+i] * u[k*r+j]
			}
			switch {
			case j > i:
				u[i*r+j] = rest / u[i*r+i]
			case rest > 0:
				u[i*r+i] = math.Sqrt(rest)
			default:
				return false
			}
		}
	}
	return true
}
