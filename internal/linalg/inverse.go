package linalg

// maxCondition is the condition number at which a matrix counts as singular.
const maxCondition = 1e15

// Inverse sets b ← a⁻¹, and reports false if a is singular to working precision or not finite.
func Inverse[T Number](r int, b, a []T) bool {
	a, b = a[:r*r], b[:r*r]
	norm := Norm(a)
	switch {
	case r == 1:
		b[0] = 1 / a[0]
	case r == 2 && norm > 1e-140 && norm < 1e140: // so that the determinant stays in range
		s := 1 / (a[0]*a[3] - a[1]*a[2])
		b[0], b[1], b[2], b[3] = s*a[3], -s*a[1], -s*a[2], s*a[0]
	default:
		if r == 3 && byCofactors((*[9]T)(b), (*[9]T)(a), norm) {
			return true
		}
		var small [16]T
		eliminate(r, b, append(small[:0], a...))
	}
	return norm*Norm(b) < maxCondition
}

// byCofactors sets b to the adjugate of a over its determinant. It reports false, and leaves b
// undefined, unless a is so far from singular that this is as accurate as elimination.
func byCofactors[T Number](b, a *[9]T, norm float64) bool {
	b[0], b[1], b[2] = a[4]*a[8]-a[5]*a[7], a[2]*a[7]-a[1]*a[8], a[1]*a[5]-a[2]*a[4]
	b[3], b[4], b[5] = a[5]*a[6]-a[3]*a[8], a[0]*a[8]-a[2]*a[6], a[2]*a[3]-a[0]*a[5]
	b[6], b[7], b[8] = a[3]*a[7]-a[4]*a[6], a[1]*a[6]-a[0]*a[7], a[0]*a[4]-a[1]*a[3]
	det := a[0]*b[0] + a[1]*b[3] + a[2]*b[6]
	// For a rotation, |det a| is 0.19‖a‖³.
	if !(norm > 1e-90 && norm < 1e90 && Abs(det) > 0.1*norm*norm*norm) {
		return false
	}
	s := 1 / det
	for i := range b {
		b[i] *= s
	}
	return true
}

// Invertible reports whether Inverse would succeed.
func Invertible[T Number](r int, a []T) bool {
	if r == 3 {
		// ‖a‖‖a⁻¹‖ ≤ ‖a‖³/|det a| settles the usual case.
		a, n := (*[9]T)(a), Norm(a[:9])
		det := a[0]*(a[4]*a[8]-a[5]*a[7]) + a[1]*(a[5]*a[6]-a[3]*a[8]) + a[2]*(a[3]*a[7]-a[4]*a[6])
		if Abs(det) > 1e-9*n*n*n {
			return true
		}
	}
	var small [16]T
	return Inverse(r, append(small[:0], a[:r*r]...), a)
}

// Det returns the determinant.
func Det[T Number](r int, a []T) T {
	var work, inverse [16]T
	return eliminate(r, append(inverse[:0], a[:r*r]...), append(work[:0], a[:r*r]...))
}

// eliminate sets b ← a⁻¹ by Gauss–Jordan with row pivoting, destroys a, and returns det a.
func eliminate[T Number](r int, b, a []T) T {
	Identity(r, b)
	det := T(1)
	for j := range r {
		p := j
		for i := j + 1; i < r; i++ {
			if Abs(a[i*r+j]) > Abs(a[p*r+j]) {
				p = i
			}
		}
		if p != j {
			det = -det
		}
		if det != 0 {
			det *= a[p*r+j]
		}
		s := 1 / a[p*r+j]
		for c := range r {
			a[p*r+c], a[j*r+c] = a[j*r+c], s*a[p*r+c]
			b[p*r+c], b[j*r+c] = b[j*r+c], s*b[p*r+c]
		}
		for i := range r {
			if f := a[i*r+j]; i != j && f != 0 {
				for c := range r {
					a[i*r+c] -= f * a[j*r+c]
					b[i*r+c] -= f * b[j*r+c]
				}
			}
		}
	}
	return det
}
