// Package simd has the inner loops of the sparse solvers. All work on eight
// columns at once, with AVX2 where the processor has it.
package simd

import "unsafe"

// Width is the number of columns in a [Lane].
const Width = 8

// A Lane is one row of eight vectors.
type Lane = [Width]float64

// Pad rounds n up to a multiple of [Width].
func Pad(n int) int { return (n + Width - 1) / Width * Width }

// A View is a matrix with entry (i, j) at Data[i·Down + j·Across].
type View struct {
	Data         []float64
	Down, Across int
}

// Rows returns the view of data whose rows are contiguous and start stride apart.
func Rows(data []float64, stride int) View { return View{data, stride, 1} }

// Of views lanes as a matrix with [Width] columns.
func Of(lanes []Lane) View { return Rows(Floats(lanes), Width) }

// T returns the transpose.
func (v View) T() View { return View{v.Data, v.Across, v.Down} }

// From returns the part of v that starts at entry (i, j).
func (v View) From(i, j int) View { return View{v.Data[i*v.Down+j*v.Across:], v.Down, v.Across} }

// MulAdd sets c ← c + s·ab for an l×m matrix a and an m×n matrix b.
// The rows of b and c must be contiguous, and n a multiple of [Width].
func MulAdd(l, m, n int, c View, s float64, a, b View) {
	if l == 0 || m == 0 || n == 0 {
		return
	}
	// The assembly checks no bounds.
	_, _, _ = a.Data[(l-1)*a.Down+(m-1)*a.Across], b.Data[(m-1)*b.Down+Pad(n)-1], c.Data[(l-1)*c.Down+Pad(n)-1]
	if accelerated {
		mulAddAVX2(l, m, n, c, s, a, b)
	} else {
		mulAdd(l, m, n, c, s, a, b)
	}
}

func mulAdd(l, m, n int, c View, s float64, a, b View) {
	for j := 0; j < n; j += Width {
		for i := range l {
			var y0, y1, y2, y3, y4, y5, y6, y7 float64
			for k := range m {
				v, x := a.Data[i*a.Down+k*a.Across], (*Lane)(b.Data[k*b.Down+j:])
				y0, y1, y2, y3 = y0+v*x[0], y1+v*x[1], y2+v*x[2], y3+v*x[3]
				y4, y5, y6, y7 = y4+v*x[4], y5+v*x[5], y6+v*x[6], y7+v*x[7]
			}
			AddScaled((*Lane)(c.Data[i*c.Down+j:]), s, &Lane{y0, y1, y2, y3, y4, y5, y6, y7})
		}
	}
}

// AddScaled sets y ← y + s·x.
func AddScaled(y *Lane, s float64, x *Lane) {
	for j := range y {
		y[j] += s * x[j]
	}
}

// All returns the lane that has s in every column.
func All(s float64) Lane { return Lane{s, s, s, s, s, s, s, s} }

// Dots returns the inner product of each column of x with the same column of y.
func Dots(x, y []Lane) (sums Lane) {
	if accelerated {
		dotsAVX2(&sums, x, y[:len(x)])
	} else {
		dots(&sums, x, y)
	}
	return sums
}

func dots(sums *Lane, x, y []Lane) {
	for i := range x {
		for j := range sums {
			sums[j] += x[i][j] * y[i][j]
		}
	}
}

// Blend sets y ← a·y + b·x, with factors of their own for each column.
func Blend(y []Lane, a, b Lane, x []Lane) {
	if accelerated {
		blendAVX2(y, &a, &b, x[:len(y)])
	} else {
		blend(y, &a, &b, x)
	}
}

func blend(y []Lane, a, b *Lane, x []Lane) {
	for i := range y {
		for j := range a {
			y[i][j] = a[j]*y[i][j] + b[j]*x[i][j]
		}
	}
}

// Floats views lanes as the rows of a matrix with [Width] columns.
func Floats(lanes []Lane) []float64 {
	return unsafe.Slice((*float64)(unsafe.Pointer(unsafe.SliceData(lanes))), len(lanes)*Width)
}
