package surface

import (
	"errors"
	"fmt"
	"math"
	"math/cmplx"
	"slices"

	"github.com/dvb/dvb/discretize/bundle"
)

// MaxSymmetry is the highest power of a tangent bundle.
const MaxSymmetry = 24

// A TangentPower is the n-th tensor power of a surface's tangent bundle. A section stands for n tangent vectors
// at equal angles: a vector field for n = 1, a line field for 2 and a cross field for 4. Vectors of length r, one
// of them at the angle θ in the vertex's frame, are the section r (cos nθ, sin nθ).
type TangentPower struct {
	Symmetry int
	// Bundle is the power. Above n = 1 its fibres do not lie in space, and its frames are the 2×2 identity.
	Bundle *bundle.Bundle[float64]
	// Tangent and Curvature are as [LeviCivita] gives them. Bundle has n times that curvature.
	Tangent   *bundle.Bundle[float64]
	Curvature []float64
	// Notes tells what was mended.
	Notes []string

	// hands is, for each triangle, +1 if its local order turns like the frame at its origin, and −1 if not.
	hands []int8
}

// LeviCivitaPower returns the n-th tensor power of the bundle of [LeviCivita], for n from 1 to 24.
func LeviCivitaPower(t *Surface, n int) (*TangentPower, error) {
	if n < 1 || n > MaxSymmetry {
		return nil, fmt.Errorf("the symmetry %d is not from 1 to %d", n, MaxSymmetry)
	}
	p, err := leviCivita(t)
	if err != nil || n == 1 {
		return p, err
	}
	transports := make([]float64, 0, len(p.Tangent.Transports()))
	for u := range slices.Chunk(p.Tangent.Transports(), 4) {
		// z ↦ wz becomes z ↦ wⁿz, and likewise with z̄.
		sin, cos := math.Sincos(float64(n) * math.Atan2(u[2], u[0]))
		hand := handOf(u)
		transports = append(transports, cos, -hand*sin, sin, hand*cos)
	}
	power, err := bundle.New(t.Complex, 2, transports)
	if err != nil {
		return nil, err
	}
	p.Symmetry = n
	p.Bundle, err = power.WithFrames(2, slices.Repeat([]float64{1, 0, 0, 1}, t.Complex.Len(0)))
	return p, err
}

// handOf is +1 for a rotation of the plane, and −1 for a reflection.
func handOf(u []float64) float64 { return math.Copysign(1, u[0]*u[3]-u[1]*u[2]) }

// values returns a section as complex numbers.
func (p *TangentPower) values(section *bundle.Vector[float64]) ([]complex128, error) {
	if section == nil || section.Bundle() != p.Bundle || section.Degree() != 0 {
		return nil, errors.New("the cochain is no section of this power of the tangent bundle")
	}
	values := make([]complex128, 0, section.Complex().Len(0))
	for z := range slices.Chunk(section.Values(), 2) {
		values = append(values, complex(z[0], z[1]))
	}
	return values, nil
}

// Directions returns the n vector fields that a section stands for, as sections of the tangent bundle. Each is as
// long as the section. Only together are they continuous.
func (p *TangentPower) Directions(section *bundle.Vector[float64]) ([]*bundle.Vector[float64], error) {
	values, err := p.values(section)
	if err != nil {
		return nil, err
	}
	fields := make([]*bundle.Vector[float64], p.Symmetry)
	for k := range fields {
		vectors := make([]float64, 0, 2*len(values))
		for _, z := range values {
			root := cmplx.Rect(cmplx.Abs(z), (cmplx.Phase(z)+2*math.Pi*float64(k))/float64(p.Symmetry))
			vectors = append(vectors, real(root), imag(root))
		}
		if fields[k], err = bundle.NewVector(p.Tangent, 0, vectors); err != nil {
			return nil, err
		}
	}
	return fields, nil
}

// Indices returns the index of a section in each triangle: the turns that its directions make on the way around,
// which is a multiple of 1/n. On a closed surface the indices sum to the Euler characteristic.
//
// Along an edge the section is taken to turn by the least angle δ, so that 2πn·index = Σδ + n·curvature.
func (p *TangentPower) Indices(section *bundle.Vector[float64]) ([]float64, error) {
	values, err := p.values(section)
	if err != nil {
		return nil, err
	}
	x, n := p.Bundle.Complex(), float64(p.Symmetry)
	p.fillZeros(values)
	turns := make([]float64, x.Len(1))
	for edge := range turns {
		ends := x.Simplex(1, edge)
		turns[edge] = cmplx.Phase(p.carry(edge, values[ends[1]]) * cmplx.Conj(values[ends[0]]))
	}
	indices := make([]float64, x.Len(2))
	for s := range indices {
		edges := x.Facets(2)[3*s:]
		e12, e02, e01 := edges[0], edges[1], edges[2]
		// An angle at vertex 1 changes its sign on the way to vertex 0 if U_01 reflects.
		around := turns[e01] + handOf(p.Bundle.Transport(int(e01)))*turns[e12] - turns[e02]
		whole := math.Round((float64(p.hands[s])*around + n*p.Curvature[s]) / (2 * math.Pi))
		if whole != 0 {
			indices[s] = whole / n
		}
	}
	return indices, nil
}

// carry returns U_ij z for the edge [i, j].
func (p *TangentPower) carry(edge int, z complex128) complex128 {
	u := p.Bundle.Transport(edge)
	return complex(u[0]*real(z)+u[1]*imag(z), u[2]*real(z)+u[3]*imag(z))
}

// fillZeros gives each value the length 1. A zero takes its direction from a neighbour, so that
// a singularity on a vertex moves into a triangle beside it, and a fixed boundary makes none.
func (p *TangentPower) fillZeros(values []complex128) {
	x, given := p.Bundle.Complex(), slices.Clone(values)
	for edge := range x.Len(1) {
		ends, u := x.Simplex(1, edge), p.Bundle.Transport(edge)
		i, j := ends[0], ends[1]
		if values[i] == 0 {
			values[i] = p.carry(edge, given[j])
		}
		if z := given[i]; values[j] == 0 {
			values[j] = complex(u[0]*real(z)+u[2]*imag(z), u[1]*real(z)+u[3]*imag(z))
		}
	}
	for v, z := range values {
		values[v] = cmplx.Rect(1, cmplx.Phase(z))
	}
}
