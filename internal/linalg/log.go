package linalg

import (
	"math"
	"math/cmplx"

	"gonum.org/v1/gonum/mat"
)

// cutWidth is the angle within which an eigenvalue counts as negative real.
const cutWidth = 1e-9

// Log sets l to the principal logarithm of a. It reports false if there is none:
// when an eigenvalue is zero or negative real.
func Log[T Number](r int, l, a []T) bool {
	l = l[:r*r]
	if r == 1 {
		z := Complex(a[0])
		l[0] = FromComplex[T](cmplx.Log(z))
		return !onCut(z) && Finite(l)
	}
	var xs, ws [16]T
	x, work := append(xs[:0], a[:r*r]...), append(ws[:0], l...)
	AddIdentity(r, x, -1)
	roots := 0
	if !(Norm(x) <= 0.25) {
		var ok bool
		if roots, ok = reduceByRoots(r, work, append([]T(nil), a[:r*r]...)); !ok {
			return false
		}
		copy(x, work)
	}
	// log(I + x) = x(1 − x(1/2 − x(1/3 − …)))
	terms, norm := 1, Norm(x)
	for power := norm; power > 1e-17; power *= norm {
		terms++
	}
	clear(l)
	for m := terms; m >= 1; m-- {
		Scale(l, -1)
		AddIdentity(r, l, From[T](1/float64(m)))
		Mul(r, work, x, l)
		copy(l, work)
	}
	Scale(l, math.Ldexp(1, roots))
	return true
}

func onCut(z complex128) bool { return real(z) <= 0 && math.Abs(imag(z)) <= -cutWidth*real(z) }

// reduceByRoots sets x ← a^(1/2^roots) − I, with enough roots that ‖x‖ ≤ 1/4. It destroys a.
func reduceByRoots[T Number](r int, x, a []T) (roots int, ok bool) {
	values, ok := Eigenvalues(r, a)
	for _, z := range values {
		ok = ok && !onCut(z)
	}
	for ; ok && roots < 100; roots++ {
		copy(x, a)
		AddIdentity(r, x, -1)
		if Norm(x) <= 0.25 {
			return roots, true
		}
		ok = sqrt(r, a)
	}
	return 0, false
}

// sqrt sets y ← √y by the Denman–Beavers iteration y ← (y + z⁻¹)/2, z ← (z + y⁻¹)/2.
func sqrt[T Number](r int, y []T) bool {
	n := r * r
	work := make([]T, 3*n)
	z, yInverse, zInverse := work[:n], work[n:2*n], work[2*n:]
	Identity(r, z)
	// Far from norm 1 a step would only halve the error, so take out a power of 4.
	_, exponent := math.Frexp(Norm(y))
	Scale(y, math.Ldexp(1, -exponent/2*2))
	for range 100 {
		if !Inverse(r, yInverse, y) || !Inverse(r, zInverse, z) {
			return false
		}
		// Convergence is quadratic, so this step squares what is left.
		last := Distance(y, zInverse) <= 1e-9*Norm(y)
		for i := range y {
			y[i], z[i] = (y[i]+zInverse[i])*0.5, (z[i]+yInverse[i])*0.5
		}
		if last {
			Scale(y, math.Ldexp(1, exponent/2))
			return true
		}
	}
	return false
}

// Realify returns the m×n matrix a as a real one: itself, or with each entry x+iy as the block [x −y; y x].
func Realify[T Number](m, n int, a []T) *mat.Dense {
	if !IsComplex[T]() {
		return mat.NewDense(m, n, append([]float64(nil), Floats(a[:m*n])...))
	}
	d := mat.NewDense(2*m, 2*n, nil)
	for e, z := range a[:m*n] {
		i, j, c := 2*(e/n), 2*(e%n), Complex(z)
		d.Set(i, j, real(c))
		d.Set(i, j+1, -imag(c))
		d.Set(i+1, j, imag(c))
		d.Set(i+1, j+1, real(c))
	}
	return d
}

// Eigenvalues returns the eigenvalues of a and, if a is complex, their conjugates too.
func Eigenvalues[T Number](r int, a []T) ([]complex128, bool) {
	var eigen mat.Eigen
	if !Finite(a[:r*r]) || !eigen.Factorize(Realify(r, r, a), mat.EigenNone) {
		return nil, false
	}
	return eigen.Values(nil), true
}
