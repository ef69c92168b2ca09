package field

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// moments is a small symmetric matrix Σ w φφᵀ, of which only the lower triangle is kept. Fits run once for
// each vertex or cell, where gonum's factorizations would spend their time in allocating.
type moments struct {
	n int
	a []float64
}

func (s *moments) reset(n int) {
	s.n, s.a = n, slices.Grow(s.a[:0], n*n)[:n*n]
	clear(s.a)
}

func (s *moments) add(weight float64, phi []float64) {
	for i, x := range phi[:s.n] {
		row := s.a[i*s.n:][:i+1]
		for j := range row {
			row[j] += weight * x * phi[j]
		}
	}
}

// set makes s the matrix a + t·b.
func (s *moments) set(a *moments, t float64, b *moments) {
	s.reset(a.n)
	floats.AddScaledTo(s.a, a.a, t, b.a)
}

// factor replaces s by the L of s = LLᵀ. It reports false if s is not positive definite.
func (s *moments) factor() bool {
	for i := range s.n {
		row := s.a[i*s.n:][:i+1]
		for j := range row {
			other, sum := s.a[j*s.n:][:j+1], row[j]
			for k, x := range other[:j] {
				sum -= row[k] * x
			}
			if j < i {
				row[j] = sum / other[j]
			} else if sum > 1e-15*row[i] && sum > 0 {
				row[i] = math.Sqrt(sum)
			} else {
				return false
			}
		}
	}
	return true
}

// forward replaces x by L⁻¹x, and backward by L⁻ᵀx.
func (s *moments) forward(x []float64) {
	for i := range s.n {
		for j, l := range s.a[i*s.n:][:i] {
			x[i] -= l * x[j]
		}
		x[i] /= s.a[i*s.n+i]
	}
}

func (s *moments) backward(x []float64) {
	for i := s.n - 1; i >= 0; i-- {
		x[i] /= s.a[i*s.n+i]
		for j, l := range s.a[i*s.n:][:i] {
			x[j] -= l * x[i]
		}
	}
}

// eigen returns the eigenvalues in increasing order, with their unit vectors.
func (s *moments) eigen() (values []float64, vectors [][]float64) {
	full := mat.NewSymDense(s.n, nil)
	for i := range s.n {
		for j := range i + 1 {
			full.SetSym(i, j, s.a[i*s.n+j])
		}
	}
	var e mat.EigenSym
	var columns mat.Dense
	if !e.Factorize(full, true) {
		return nil, nil
	}
	e.VectorsTo(&columns)
	for j := range s.n {
		vectors = append(vectors, mat.Col(nil, j, &columns))
	}
	return e.Values(nil), vectors
}

// modes solves s v = σ B v, with vᵀBv = 1, given the factor of B. The values σ, which increase,
// do not depend on the basis: each tells how well one set of points sees what another does.
func (s *moments) modes(factor *moments) (values []float64, vectors [][]float64) {
	n := s.n
	// Two passes over the rows, with a transpose between, make L⁻¹ s L⁻ᵀ.
	full := &moments{n, slices.Clone(s.a)}
	for k := range full.a {
		full.a[k] = s.a[max(k/n, k%n)*n+min(k/n, k%n)]
	}
	for range 2 {
		for row := range slices.Chunk(full.a, n) {
			factor.forward(row)
		}
		full.a = mat.DenseCopyOf(mat.NewDense(n, n, full.a).T()).RawMatrix().Data
	}
	values, vectors = full.eigen()
	for _, v := range vectors {
		factor.backward(v)
	}
	return values, vectors
}
