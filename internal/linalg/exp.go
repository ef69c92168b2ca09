package linalg

import (
	"math"
	"math/cmplx"
)

// reciprocalFactorial[m] is 1/m!.
var reciprocalFactorial = func() (f [18]float64) {
	f[0] = 1
	for m := 1; m < len(f); m++ {
		f[m] = f[m-1] / float64(m)
	}
	return f
}()

// Exp sets e ← exp(a) to rounding, by a Taylor polynomial with scaling and squaring. It destroys a.
func Exp[T Number](r int, e, a []T) {
	a, e = a[:r*r], e[:r*r]
	if r == 1 {
		e[0] = FromComplex[T](cmplx.Exp(Complex(a[0])))
		return
	}
	norm, squarings := Norm(a), 0
	if norm > 0.5 {
		_, exponent := math.Frexp(norm)
		squarings = exponent + 1
		Scale(a, math.Ldexp(1, -squarings))
		norm = math.Ldexp(norm, -squarings)
	}
	degree := 2
	for power := norm * norm * norm; degree < 16 && power*reciprocalFactorial[degree+1] > 3e-17; power *= norm {
		degree++
	}
	switch r {
	case 2:
		taylor2((*[4]T)(e), (*[4]T)(a), degree)
	case 3:
		taylor3(e, (*[9]T)(a), degree)
	default:
		taylor(r, e, a, degree)
	}
	for range squarings {
		Mul(r, a, e, e)
		copy(e, a)
	}
}

// taylor2 runs Horner's rule on c0 + c1·a, reducing by a² = tr·a − det.
func taylor2[T Number](e, a *[4]T, degree int) {
	tr, det := a[0]+a[3], a[0]*a[3]-a[1]*a[2]
	var c0, c1 T
	for m := degree; m >= 0; m-- {
		c0, c1 = From[T](reciprocalFactorial[m])-det*c1, c0+tr*c1
	}
	*e = [4]T{c0 + c1*a[0], c1 * a[1], c1 * a[2], c0 + c1*a[3]}
}

// taylor3 runs Horner's rule on c0 + c1·a + c2·a², reducing by a³ = tr·a² − minors·a + det.
func taylor3[T Number](e []T, a *[9]T, degree int) {
	Mul(3, e, a[:], a[:])
	tr := a[0] + a[4] + a[8]
	minors := (tr*tr - e[0] - e[4] - e[8]) * 0.5
	det := a[0]*(a[4]*a[8]-a[5]*a[7]) + a[1]*(a[5]*a[6]-a[3]*a[8]) + a[2]*(a[3]*a[7]-a[4]*a[6])
	var c0, c1, c2 T
	for m := degree; m >= 0; m-- {
		c0, c1, c2 = From[T](reciprocalFactorial[m])+det*c2, c0-minors*c2, c1+tr*c2
	}
	for i, x := range a {
		e[i] = c1*x + c2*e[i]
	}
	AddIdentity(3, e, c0)
}

func taylor[T Number](r int, e, a []T, degree int) {
	var small [16]T
	work := append(small[:0], a...)
	clear(e)
	AddIdentity(r, e, From[T](reciprocalFactorial[degree]))
	for m := degree - 1; m >= 0; m-- {
		Mul(r, work, e, a)
		copy(e, work)
		AddIdentity(r, e, From[T](reciprocalFactorial[m]))
	}
}
