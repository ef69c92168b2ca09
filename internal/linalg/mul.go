package linalg

// Identity sets a ← I.
func Identity[T Number](r int, a []T) {
	clear(a[:r*r])
	for i := range r {
		a[i*r+i] = 1
	}
}

// AddIdentity sets a ← a + s·I.
func AddIdentity[T Number](r int, a []T, s T) {
	for i := range r {
		a[i*r+i] += s
	}
}

// Mul sets c ← ab.
func Mul[T Number](r int, c, a, b []T) {
	switch r {
	case 1:
		c[0] = a[0] * b[0]
	case 2:
		c, a, b := (*[4]T)(c), (*[4]T)(a), (*[4]T)(b)
		c[0], c[1] = a[0]*b[0]+a[1]*b[2], a[0]*b[1]+a[1]*b[3]
		c[2], c[3] = a[2]*b[0]+a[3]*b[2], a[2]*b[1]+a[3]*b[3]
	case 3:
		c, a, b := (*[9]T)(c), (*[9]T)(a), (*[9]T)(b)
		for i := 0; i < 7; i += 3 {
			x, y, z := a[i], a[i+1], a[i+2]
			c[i] = x*b[0] + y*b[3] + z*b[6]
			c[i+1] = x*b[1] + y*b[4] + z*b[7]
			c[i+2] = x*b[2] + y*b[5] + z*b[8]
		}
	case 4:
		c, a, b := (*[16]T)(c), (*[16]T)(a), (*[16]T)(b)
		for i := 0; i < 13; i += 4 {
			x, y, z, w := a[i], a[i+1], a[i+2], a[i+3]
			c[i] = x*b[0] + y*b[4] + z*b[8] + w*b[12]
			c[i+1] = x*b[1] + y*b[5] + z*b[9] + w*b[13]
			c[i+2] = x*b[2] + y*b[6] + z*b[10] + w*b[14]
			c[i+3] = x*b[3] + y*b[7] + z*b[11] + w*b[15]
		}
	default:
		MulRect(r, r, r, c, a, b)
	}
}

// MulVec sets y ← ax for a vector x.
func MulVec[T Number](r int, y, a, x []T) {
	switch r {
	case 1:
		y[0] = a[0] * x[0]
	case 2:
		y, a, x0, x1 := (*[2]T)(y), (*[4]T)(a), x[0], x[1]
		y[0], y[1] = a[0]*x0+a[1]*x1, a[2]*x0+a[3]*x1
	case 3:
		y, a, x0, x1, x2 := (*[3]T)(y), (*[9]T)(a), x[0], x[1], x[2]
		y[0] = a[0]*x0 + a[1]*x1 + a[2]*x2
		y[1] = a[3]*x0 + a[4]*x1 + a[5]*x2
		y[2] = a[6]*x0 + a[7]*x1 + a[8]*x2
	default:
		MulRect(r, r, 1, y, a, x)
	}
}

// Apply sets y ← ax, where x is a vector or a square matrix according to its length.
func Apply[T Number](r int, y, a, x []T) {
	if len(x) == r {
		MulVec(r, y, a, x)
	} else {
		Mul(r, y, a, x)
	}
}

// MulRect sets c ← ab for an l×m matrix a and an m×n matrix b.
func MulRect[T Number](l, m, n int, c, a, b []T) {
	for i := range l {
		row := a[i*m:][:m]
		for j := range n {
			var sum T
			for k, x := range row {
				sum += x * b[k*n+j]
			}
			c[i*n+j] = sum
		}
	}
}

// Adjoint sets b to the conjugate transpose of the m×n matrix a.
func Adjoint[T Number](m, n int, b, a []T) {
	for i := range m {
		for j := range n {
			b[j*m+i] = Conj(a[i*n+j])
		}
	}
}

// Trace returns the sum of the diagonal.
func Trace[T Number](r int, a []T) (sum T) {
	for i := range r {
		sum += a[i*r+i]
	}
	return sum
}
