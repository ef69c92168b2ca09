package quadrature

import "math"

// MaxPoints is the most points along each axis of a [Cutter].
const MaxPoints = 16

// bernstein has room for the coefficients of a polynomial on [0, 1] in the basis C(n, i) tⁱ (1 − t)ⁿ⁻ⁱ.
type bernstein [MaxPoints]float64

// setBasis fills basis with the Bernstein polynomials at t.
func setBasis(basis []float64, t float64) {
	basis[0] = 1
	for degree := 1; degree < len(basis); degree++ {
		basis[degree] = t * basis[degree-1]
		for i := degree - 1; i > 0; i-- {
			basis[i] = (1-t)*basis[i] + t*basis[i-1]
		}
		basis[0] *= 1 - t
	}
}

// appendZeros appends the places where a polynomial on [from, from + length] changes sign. It has no more of them
// than its coefficients have, so it is halved until those have one. Two that are very close count as one.
func appendZeros(zeros, coefficients []float64, from, length float64) []float64 {
	changes, n := 0, len(coefficients)
	for i := 1; i < n; i++ {
		if coefficients[i] < 0 != (coefficients[i-1] < 0) {
			changes++
		}
	}
	switch {
	case changes == 0:
		return zeros
	case changes == 1:
		return append(zeros, from+length*onlyZero(coefficients))
	case length < 0x1p-20:
		return append(zeros, from+length/2)
	}
	// De Casteljau's triangle has the two halves along its sides.
	var left, right bernstein
	copy(right[:], coefficients)
	for row := range n {
		left[row] = right[0]
		for i := range n - 1 - row {
			right[i] = (right[i] + right[i+1]) / 2
		}
	}
	zeros = appendZeros(zeros, left[:n], from, length/2)
	return appendZeros(zeros, right[:n], from+length/2, length/2)
}

// onlyZero returns the single zero of a polynomial on [0, 1], by Newton's method held within a bracket.
func onlyZero(coefficients []float64) float64 {
	n := len(coefficients)
	low, high := 0.0, 1.0
	t := coefficients[0] / (coefficients[0] - coefficients[n-1])
	var row bernstein
	for range 50 {
		copy(row[:], coefficients)
		for count := n - 1; count > 1; count-- {
			for i := range count {
				row[i] += t * (row[i+1] - row[i])
			}
		}
		rise := row[1] - row[0]
		value := row[0] + t*rise
		step := value / (float64(n-1) * rise)
		switch {
		case value == 0:
			return t
		case math.Abs(step) < 1e-8: // What is left is about its square.
			return min(max(t-step, low), high)
		case value < 0 == (coefficients[0] < 0):
			low = t
		default:
			high = t
		}
		if t -= step; !(low < t && t < high) {
			t = (low + high) / 2
		}
	}
	return t
}
