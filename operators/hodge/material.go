package hodge

import (
	"fmt"
	"math"
)

// A Material has the coefficients of the eigenproblem, which for sections is
//
//	−div(a grad s) + V s = λ b s.
//
// On forms the energy is ∫ a|dα|² + a|δ(bα)/b|² + V|α|², and the mass is ∫ b|α|². Each coefficient is one
// number for each top simplex, or nil.
type Material struct {
	// Stiffness is a and Mass is b. They are positive, and nil means 1. Either may instead have nine numbers for each
	// top simplex: a symmetric tensor by rows, positive along the cell. It acts on dα or α where that is a vector.
	// The other terms take its mean eigenvalue.
	Stiffness, Mass []float64
	// Potential is V, and nil means 0.
	Potential []float64
}

// material is a Material with what the solvers need to know of it.
type material struct {
	// coefficients has one number for each cell. A tensor is that times its anisotropy.
	coefficients                        Material
	stiffnessAnisotropy, massAnisotropy []tensor
	// anisotropy has what enters the Whitney mass of each degree, or nil.
	anisotropy [4][]tensor
	// floor is the least V/b. No eigenvalue is lower.
	floor float64
	// speed is a typical a/b, by which the material multiplies the low eigenvalues.
	speed float64
}

// A coefficient gives a number to each cell.
type coefficient func(cell int) float64

func valueAt(values []float64, cell int, absent float64) float64 {
	if values == nil {
		return absent
	}
	return values[cell]
}

func (m *material) stiffness(cell int) float64 { return valueAt(m.coefficients.Stiffness, cell, 1) }
func (m *material) density(cell int) float64   { return valueAt(m.coefficients.Mass, cell, 1) }
func (m *material) potential(cell int) float64 { return valueAt(m.coefficients.Potential, cell, 0) }

// excess is the potential above the floor, which is never negative.
func (m *material) excess(cell int) float64 { return max(0, m.potential(cell)-m.floor*m.density(cell)) }

// extreme bounds a coefficient and its reciprocal, so that products of a few stay within float64.
const extreme = 1e40

// WithMaterial returns the metric with other coefficients, which it keeps. They enter the Laplacians, and b weighs
// the Whitney metric. The barycentric star does not change.
func (m *Metric[T]) WithMaterial(c Material) (_ *Metric[T], err error) {
	other, n := *m, m.Complex.Dim()
	other.material = &material{speed: 1}
	if len(c.Stiffness) == 9*m.Complex.Len(n) {
		if c.Stiffness, other.stiffnessAnisotropy, err = m.splitTensors("stiffness", c.Stiffness); err != nil {
			return nil, err
		}
	}
	if len(c.Mass) == 9*m.Complex.Len(n) {
		if c.Mass, other.massAnisotropy, err = m.splitTensors("mass", c.Mass); err != nil {
			return nil, err
		}
	}
	for k := 1; k < n; k++ {
		other.anisotropy[k] = other.massAnisotropy
	}
	if err := m.checkCoefficient("stiffness", c.Stiffness, 1/extreme); err != nil {
		return nil, err
	}
	if err := m.checkCoefficient("mass", c.Mass, 1/extreme); err != nil {
		return nil, err
	}
	if err := m.checkCoefficient("potential", c.Potential, -extreme); err != nil {
		return nil, err
	}
	other.coefficients = c
	if c.Stiffness == nil && c.Mass == nil && c.Potential == nil {
		return &other, nil
	}
	other.floor = math.Inf(1)
	var volume, compliance, mass float64
	for cell := range m.Complex.Len(n) {
		size := m.simplex(n, cell).size
		volume += size
		compliance += size / other.stiffness(cell)
		mass += size * other.density(cell)
		other.floor = min(other.floor, other.potential(cell)/other.density(cell))
	}
	other.speed = (volume / compliance) * (volume / mass)
	return &other, nil
}

func (m *Metric[T]) checkCoefficient(name string, values []float64, least float64) error {
	n := m.Complex.Dim()
	if values != nil && len(values) != m.Complex.Len(n) {
		return fmt.Errorf("the %s has %d values for %d top simplices", name, len(values), m.Complex.Len(n))
	}
	for cell, value := range values {
		switch {
		case least > 0 && value <= 0:
			return fmt.Errorf("the %s is %.3g in %s, and must be positive", name, value, m.Describe(n, cell))
		case !(least <= value && value <= extreme):
			return fmt.Errorf("the %s is %.3g in %s, outside the range from %g to %g",
				name, value, m.Describe(n, cell), least, extreme)
		}
	}
	return nil
}
