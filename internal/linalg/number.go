// Package linalg does arithmetic on small dense matrices, real or complex.
//
// A matrix is a row-major slice, square of order r unless a function says
// otherwise. A result must not overlap an operand.
package linalg

import (
	"math"
	"unsafe"
)

// Number is the field of a fibre.
type Number interface{ float64 | complex128 }

// IsComplex reports whether T is complex128. It compiles to a constant, which a type switch does not.
func IsComplex[T Number]() bool {
	var z T
	return unsafe.Sizeof(z) == 16
}

// Floats views values as real numbers: a complex value is its real part, then its imaginary part.
func Floats[T Number](values []T) []float64 {
	var z T
	return unsafe.Slice((*float64)(unsafe.Pointer(unsafe.SliceData(values))), len(values)*int(unsafe.Sizeof(z)/8))
}

// From returns the real number x as a T.
func From[T Number](x float64) (z T) {
	*(*float64)(unsafe.Pointer(&z)) = x
	return z
}

// FromComplex returns c as a T; a real T gets its real part.
func FromComplex[T Number](c complex128) T { return *(*T)(unsafe.Pointer(&c)) }

// Complex returns z as a complex number.
func Complex[T Number](z T) (c complex128) {
	*(*T)(unsafe.Pointer(&c)) = z
	return c
}

// Real returns the real part of z.
func Real[T Number](z T) float64 { return *(*float64)(unsafe.Pointer(&z)) }

// Conj returns the complex conjugate of z.
func Conj[T Number](z T) T {
	c := Complex(z)
	return FromComplex[T](complex(real(c), -imag(c)))
}

// Abs returns |z|.
func Abs[T Number](z T) float64 {
	if c := Complex(z); IsComplex[T]() {
		return math.Hypot(real(c), imag(c))
	}
	return math.Abs(Real(z))
}

// Norm returns the Frobenius norm √Σ|a_i|².
func Norm[T Number](a []T) float64 {
	sum := 0.0
	for _, x := range Floats(a) {
		sum += x * x
	}
	if inRange(sum) {
		return math.Sqrt(sum)
	}
	sum = 0
	for _, x := range Floats(a) {
		if x != 0 {
			sum = math.Hypot(sum, x)
		}
	}
	return sum
}

// Distance returns the Frobenius norm of a − b.
func Distance[T Number](a, b []T) float64 {
	sum, y := 0.0, Floats(b)
	for i, x := range Floats(a) {
		sum += (x - y[i]) * (x - y[i])
	}
	if inRange(sum) {
		return math.Sqrt(sum)
	}
	sum = 0
	for i, x := range Floats(a) {
		if x != y[i] {
			sum = math.Hypot(sum, x-y[i])
		}
	}
	return sum
}

// inRange reports whether a sum of squares has lost nothing to underflow or overflow.
func inRange(sum float64) bool { return sum > 1e-280 && sum < 1e280 || math.IsNaN(sum) }

// Finite reports whether no entry is infinite or NaN.
func Finite[T Number](a []T) bool {
	for _, x := range Floats(a) {
		if x-x != 0 {
			return false
		}
	}
	return true
}

// Scale sets a ← s·a.
func Scale[T Number](a []T, s float64) {
	x := Floats(a)
	for i := range x {
		x[i] *= s
	}
}

// AddScaled sets a ← a + s·b.
func AddScaled[T Number](a []T, s float64, b []T) {
	x := Floats(a)
	for i, y := range Floats(b)[:len(x)] {
		x[i] += s * y
	}
}
