package eigen

import (
	"context"

	"github.com/dvb/dvb/internal/linalg"
	"github.com/dvb/dvb/internal/par"
	"github.com/dvb/dvb/operators/internal/simd"
)

// A panel is eight vectors. A complex unknown takes two lanes, its real parts and then
// its imaginary parts. So a sparse matrix sees eight real vectors of twice the length,
// and a dense one sees sixteen real vectors.
type panel = []simd.Lane

const (
	width = simd.Width
	// strip is the number of lanes of each panel that are worked on in cache.
	strip = 128
)

// parts returns the number of real numbers in a T.
func parts[T linalg.Number]() int {
	if linalg.IsComplex[T]() {
		return 2
	}
	return 1
}

// view returns lanes as a real matrix with a row for each unknown.
func view[T linalg.Number](lanes []simd.Lane) simd.View {
	return simd.Rows(simd.Floats(lanes), width*parts[T]())
}

// column returns the place of the real part of vector j when the views of panels lie
// side by side. The imaginary part is width further.
func column[T linalg.Number](j int) int { return j/width*width*parts[T]() + j%width }

// weigh returns len(room) rows of Mx, from first on. It may keep them in room.
func (p *Problem) weigh(room panel, first int, x panel) panel {
	if p.Mass == nil {
		return x[first:][:len(room)]
	}
	clear(room)
	p.Mass.MulAdd(room, first, 1, x)
	return room
}

// grams returns SᴴAS and SᴴMS, for the vectors S of the panels.
func grams[T linalg.Number](ctx context.Context, problem *Problem, s []panel) (energy, mass dense[T], err error) {
	a, w := problem.Matrix, width*parts[T]()
	k := w * len(s)
	// Each task has its own sums, so a wide basis gets fewer tasks.
	tasks := min(32, 1+(1<<23)/(k*k))
	chunk := strip * par.Chunks(a.Rows(), strip*tasks)
	sums := make([][]float64, par.Chunks(a.Rows(), chunk))
	err = par.For(ctx, a.Rows(), chunk, func(first, end int) error {
		sum, stiff, heavy := make([]float64, 2*k*k), make(panel, strip), make(panel, strip)
		sums[first/chunk] = sum
		for lo := first; lo < end && ctx.Err() == nil; lo += strip {
			image := stiff[:min(strip, end-lo)]
			n := len(image) / parts[T]()
			for q := range s {
				clear(image)
				a.MulAdd(image, lo, 1, s[q])
				weighed := problem.weigh(heavy[:len(image)], lo, s[q])
				for p := range q + 1 {
					left := view[T](s[p][lo:]).T()
					simd.MulAdd(w, n, w, simd.Rows(sum, k).From(p*w, q*w), 1, left, view[T](image))
					simd.MulAdd(w, n, w, simd.Rows(sum, k).From(k+p*w, q*w), 1, left, view[T](weighed))
				}
			}
		}
		return ctx.Err()
	})
	if err != nil {
		return nil, nil, err
	}
	for _, sum := range sums[1:] {
		linalg.AddScaled(sums[0], 1, sum)
	}
	return fromProducts[T](sums[0], k), fromProducts[T](sums[0][k*k:], k), nil
}

// fromProducts returns the Hermitian matrix whose upper triangle comes from the k×k products of real views.
func fromProducts[T linalg.Number](products []float64, k int) dense[T] {
	g := newDense[T](k/parts[T](), k/parts[T]())
	for j := range g {
		for i := range j + 1 {
			p := products[column[T](i)*k+column[T](j):]
			z := complex(p[0], 0)
			if linalg.IsComplex[T]() {
				z += complex(p[width*k+width], p[width]-p[width*k])
			}
			g[j][i] = linalg.FromComplex[T](z)
			g[i][j] = linalg.Conj(g[j][i])
		}
		g[j][j] = linalg.From[T](linalg.Real(g[j][j]))
	}
	return g
}

// combine sets the vectors of out to S·z. A panel may be in both out and s.
func combine[T linalg.Number](ctx context.Context, out, s []panel, z dense[T]) error {
	w := width * parts[T]()
	k, m := w*len(s), w*len(out)
	coefficients := simd.Rows(make([]float64, k*m), m)
	for j := range z {
		for i, value := range z[j] {
			c, p := linalg.Complex(value), coefficients.From(column[T](i), column[T](j)).Data
			p[0] = real(c)
			if linalg.IsComplex[T]() {
				p[width], p[width*m], p[width*m+width] = imag(c), -imag(c), real(c)
			}
		}
	}
	return par.Workers(ctx, len(s[0]), strip, func() func(lo, hi int) error {
		buffer := make([]simd.Lane, strip*len(s))
		rows := simd.Rows(simd.Floats(buffer), k)
		return func(lo, hi int) error {
			n, step := (hi-lo)/parts[T](), parts[T]()
			for p := range s {
				for i, lane := range s[p][lo:hi] {
					buffer[(i/step*len(s)+p)*step+i%step] = lane
				}
			}
			for q := range out {
				clear(out[q][lo:hi])
				simd.MulAdd(n, k, w, view[T](out[q][lo:]), 1, rows, coefficients.From(0, q*w))
			}
			return nil
		}
	})
}

// Column returns vector j of a panel.
func Column[T linalg.Number](lanes []simd.Lane, j int) []T {
	v := make([]T, len(lanes)/parts[T]())
	floats := linalg.Floats(v)
	for i := range floats {
		floats[i] = lanes[i][j]
	}
	return v
}

// SetColumn stores v as the start of vector j of a panel.
func SetColumn[T linalg.Number](lanes []simd.Lane, j int, v []T) {
	for i, value := range linalg.Floats(v) {
		lanes[i][j] = value
	}
}
