// Package lanes does the same arithmetic on sixteen independent problems at once,
// with AVX2 where the processor has it. No result depends on another lane's values.
//
// Operands are at least as long as the result. The result may be one of them, but not a factor of a matrix product.
package lanes

import (
	"math"
	"unsafe"
)

// Width is the number of problems.
const Width = 16

// A Lane holds one number of each problem.
type Lane = [Width]float64

// A Mask has bit l set for problem l.
type Mask uint32

// First returns the mask of problems 0 to n−1.
func First(n int) Mask { return 1<<n - 1 }

// Has reports whether problem l is in the mask.
func (m Mask) Has(l int) bool { return m>>l&1 != 0 }

// Floats views lanes as one slice.
func Floats(x []Lane) []float64 {
	return unsafe.Slice((*float64)(unsafe.Pointer(unsafe.SliceData(x))), len(x)*Width)
}

// Of views the whole lanes of a slice, which may be nil.
func Of(x []float64) []Lane {
	return unsafe.Slice((*Lane)(unsafe.Pointer(unsafe.SliceData(x))), len(x)/Width)
}

// For returns the number of lanes that hold n problems.
func For(n int) int { return (n + Width - 1) / Width }

// Repeat returns the lane that has the same number for every problem.
func Repeat(x float64) (lane Lane) {
	for l := range lane {
		lane[l] = x
	}
	return lane
}

// Keep copies the masked problems from x to out.
func Keep(out, x []Lane, m Mask) {
	if m == First(Width) {
		copy(out, x)
		return
	}
	for l := 0; m != 0; l, m = l+1, m>>1 {
		for i := 0; m&1 != 0 && i < len(out); i++ {
			out[i][l] = x[i][l]
		}
	}
}

// An Op is an operation that [Apply] takes.
type Op int

// The operations, on a, b and c.
const (
	Add    Op = iota // a + b
	Sub              // a − b
	Mul              // a·b
	Div              // a/b
	MulAdd           // a·b + c
	Neg              // −a
	Sqrt             // √a
	Less             // 1 if a < b, else 0; NaN if either is
	Select           // b if a ≠ 0, else c; NaN if a is
	Abs              // |a|
	Min              // a if a < b, else b, which it is if a is NaN
	Max              // a if a > b, else b
)

// Apply sets out to an operation's result, entry by entry. Operands that it ignores must still be long enough.
func Apply(op Op, out, a, b, c []Lane) {
	a, b, c = a[:len(out)], b[:len(out)], c[:len(out)]
	if accelerated {
		applyAVX2(op, out, a, b, c)
	} else {
		apply(op, Floats(out), Floats(a), Floats(b), Floats(c))
	}
}

func apply(op Op, out, a, b, c []float64) {
	a, b, c = a[:len(out)], b[:len(out)], c[:len(out)]
	switch op {
	case Add:
		for i := range out {
			out[i] = a[i] + b[i]
		}
	case Sub:
		for i := range out {
			out[i] = a[i] - b[i]
		}
	case Mul:
		for i := range out {
			out[i] = a[i] * b[i]
		}
	case Div:
		for i := range out {
			out[i] = a[i] / b[i]
		}
	case MulAdd:
		for i := range out {
			out[i] = a[i]*b[i] + c[i]
		}
	case Neg:
		for i := range out {
			out[i] = -a[i]
		}
	case Sqrt:
		for i := range out {
			out[i] = math.Sqrt(a[i])
		}
	case Less:
		for i := range out {
			out[i] = less(a[i], b[i])
		}
	case Select:
		for i := range out {
			out[i] = choose(a[i], b[i], c[i])
		}
	case Abs:
		for i := range out {
			out[i] = math.Abs(a[i])
		}
	case Min, Max:
		for i, x := range a {
			if y := b[i]; op == Min && x < y || op == Max && x > y {
				out[i] = x
			} else {
				out[i] = y
			}
		}
	}
}

func less(a, b float64) float64 {
	switch {
	case a < b:
		return 1
	case a >= b:
		return 0
	}
	return math.NaN()
}

func choose(a, b, c float64) float64 {
	switch {
	case a == 0:
		return c
	case math.IsNaN(a):
		return a
	}
	return b
}

// Combine sets out ← Σ weights[t]·terms[t].
func Combine(out []Lane, weights []float64, terms ...[]Lane) {
	weights = weights[:len(terms)]
	for _, term := range terms {
		_ = term[:len(out)]
	}
	if accelerated {
		combineAVX2(out, weights, terms)
	} else {
		combine(out, weights, terms)
	}
}

func combine(out []Lane, weights []float64, terms [][]Lane) {
	for i := range out {
		var sum Lane
		for t, w := range weights {
			for l, x := range &terms[t][i] {
				sum[l] += w * x
			}
		}
		out[i] = sum
	}
}

// A Shape is that of the product of an L×M matrix and an M×N one. All three are positive.
type Shape struct{ L, M, N int }

// Product sets out ← c + s·ab for row-major matrices.
func (shape Shape) Product(out, c []Lane, s float64, a, b []Lane) {
	l, m, n := shape.L, shape.M, shape.N
	_, _, _, _ = out[l*n-1], c[l*n-1], a[l*m-1], b[m*n-1]
	if accelerated {
		productAVX2(shape, &out[0], &c[0], s, &a[0], &b[0])
	} else {
		product(shape, out, c, s, a, b)
	}
}

func product(shape Shape, out, c []Lane, s float64, a, b []Lane) {
	m, n := shape.M, shape.N
	for e := range shape.L * n {
		var sum Lane
		for k := range m {
			y := &b[k*n+e%n]
			for p, x := range &a[e/n*m+k] {
				sum[p] += x * y[p]
			}
		}
		for p := range sum {
			out[e][p] = c[e][p] + s*sum[p]
		}
	}
}

// Norm sets sum ← Σ|x_i|.
func Norm(sum *Lane, x []Lane) {
	if accelerated {
		normAVX2(sum, x)
	} else {
		norm(sum, x)
	}
}

func norm(sum *Lane, x []Lane) {
	*sum = Lane{}
	for i := range x {
		for l, value := range &x[i] {
			sum[l] += math.Abs(value)
		}
	}
}

// Below reports whether Σ|x_i| is below the bound in every problem. It is not if one holds NaN.
func Below(x []Lane, bound float64) bool {
	var sum Lane
	Norm(&sum, x)
	for _, s := range &sum {
		if !(s < bound) {
			return false
		}
	}
	return true
}
