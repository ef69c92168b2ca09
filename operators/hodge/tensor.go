package hodge

import (
	"errors"
	"fmt"
	"math"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/dvb/dvb/internal/linalg"
	"github.com/dvb/dvb/internal/linalg/cholesky"
)

// A tensor is a symmetric 3×3 matrix, by rows. Nil is the identity.
type tensor [9]float64

// product returns aᵀTb.
func (t *tensor) product(a, b r3.Vec) float64 {
	if t == nil {
		return r3.Dot(a, b)
	}
	return r3.Dot(a, t.times(b))
}

func (t *tensor) times(b r3.Vec) r3.Vec {
	return r3.Vec{
		X: t[0]*b.X + t[1]*b.Y + t[2]*b.Z,
		Y: t[3]*b.X + t[4]*b.Y + t[5]*b.Z,
		Z: t[6]*b.X + t[7]*b.Y + t[8]*b.Z,
	}
}

// addOuter adds s·abᵀ.
func (t *tensor) addOuter(s float64, a, b r3.Vec) {
	for i, x := range [3]float64{a.X, a.Y, a.Z} {
		linalg.AddScaled(t[3*i:][:3], s*x, []float64{b.X, b.Y, b.Z})
	}
}

// isSymmetric allows for the single precision of some files.
func (t *tensor) isSymmetric() bool {
	return max(math.Abs(t[1]-t[3]), math.Abs(t[2]-t[6]), math.Abs(t[5]-t[7])) <= 1e-6*linalg.Norm(t[:])
}

// tensorAt returns that of a cell, or nil if there are none.
func tensorAt(tensors []tensor, cell int) *tensor {
	if tensors == nil {
		return nil
	}
	return &tensors[cell]
}

// tangents returns an orthonormal basis along a cell.
func (s *simplex) tangents() []r3.Vec {
	if s.dim == 3 {
		return []r3.Vec{{X: 1}, {Y: 1}, {Z: 1}}
	}
	first := r3.Unit(s.corners[1])
	if s.dim == 1 {
		return []r3.Vec{first}
	}
	return []r3.Vec{first, r3.Cross(r3.Unit(r3.Cross(first, s.corners[2])), first)}
}

// splitTensors writes each tensor as its mean eigenvalue along the cell, times an anisotropy. The latter acts on
// the vectors by which [simplex.gradients] stands for forms.
func (g geometry) splitTensors(name string, entries []float64) (means []float64, anisotropy []tensor, err error) {
	if g.stretch != nil {
		return nil, nil, fmt.Errorf("the %s is a tensor, which needs the lengths of space and no other metric", name)
	}
	n := g.Complex.Dim()
	means, anisotropy = make([]float64, len(entries)/9), make([]tensor, len(entries)/9)
	for cell := range means {
		given, placed, own := (*tensor)(entries[9*cell:]), g.inSpace(n, cell), g.simplex(n, cell)
		if placed.size == 0 {
			placed = own // A flat triangle has no plane.
		}
		var along, root [9]float64
		basis := placed.tangents()
		for a, u := range basis {
			for b, v := range basis {
				along[a*n+b] = (given.product(u, v) + given.product(v, u)) / 2
			}
		}
		switch {
		case !given.isSymmetric():
			return nil, nil, fmt.Errorf("the %s is not symmetric in %s", name, g.Describe(n, cell))
		case !cholesky.Factor(n, root[:], along[:]):
			return nil, nil, fmt.Errorf("the %s is not positive definite in %s", name, g.Describe(n, cell))
		}
		means[cell], basis = linalg.Trace(n, along[:])/float64(n), own.tangents()
		if n == 2 {
			// In a triangle a gradient is given as an edge, which is a right angle away.
			basis[0], basis[1] = basis[1], r3.Scale(-1, basis[0])
		}
		for a, u := range basis {
			for b, v := range basis {
				anisotropy[cell].addOuter(along[a*n+b]/means[cell], u, v)
			}
		}
	}
	return means, anisotropy, nil
}

// forDegree returns the metric of the eigenproblem on k-forms, in which b acts on α and a on dα.
func (m *Metric[T]) forDegree(k int) (*Metric[T], error) {
	n := m.Complex.Dim()
	switch {
	case m.massAnisotropy != nil && (k == 0 || k == n):
		return nil, fmt.Errorf("the mass is a tensor, but here a form of degree %d is a number, and no vector", k)
	case m.massAnisotropy != nil && m.coefficients.Potential != nil:
		return nil, errors.New("a mass that is a tensor cannot go with a potential")
	case m.stiffnessAnisotropy != nil && k > 0 && k >= n-1:
		return nil, fmt.Errorf("the stiffness is a tensor, but here d of a form of degree %d is no vector", k)
	}
	other, weights := *m, *m.material
	other.material, weights.anisotropy = &weights, [4][]tensor{}
	weights.anisotropy[k] = m.massAnisotropy
	if k+1 < n {
		weights.anisotropy[k+1] = m.stiffnessAnisotropy
	}
	return &other, nil
}
