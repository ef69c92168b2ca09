package sparse

import (
	"context"
	"slices"

	"github.com/dvb/dvb/operators/internal/simd"
)

// A Factor is a matrix written as LSLᵀ, where L is triangular and S is a diagonal of signs.
type Factor struct {
	root   *front
	widest int
}

// Solve implements [Solver].
func (f *Factor) Solve(ctx context.Context, x []simd.Lane) error {
	spare, local := make([]simd.Lane, stepSize), make([]simd.Lane, f.widest)
	f.root.forward(x, spare, local)
	f.root.backward(x, spare, local)
	return ctx.Err()
}

// Negatives returns the number of negative eigenvalues of the matrix. By Sylvester's law it is that of S.
func (f *Factor) Negatives() int { return f.root.negatives() }

func (f *front) negatives() (count int) {
	for _, s := range f.steps {
		count += len(s.negative)
	}
	for _, child := range f.children {
		count += child.negatives()
	}
	return count
}

func (f *front) widest() int {
	n := len(f.rows)
	for _, child := range f.children {
		n = max(n, child.widest())
	}
	return n
}

// forward sets x ← SL⁻¹x for the columns of L in the subtree.
func (f *front) forward(x, spare, local []simd.Lane) {
	for _, child := range f.children {
		child.forward(x, spare, local)
	}
	rest := f.gather(local, x)
	for _, s := range f.steps {
		own := rest[:s.size]
		rest = rest[s.size:]
		transform(own, s.inverse, spare)
		mulAdd(rest, -1, s.below, own)
		for _, i := range s.negative {
			simd.AddScaled(&own[i], -2, &own[i])
		}
	}
	f.scatter(x, local[:len(f.rows)])
}

// backward sets x ← L⁻ᵀx likewise.
func (f *front) backward(x, spare, local []simd.Lane) {
	all, end := f.gather(local, x), 0
	for k, s := range slices.Backward(f.steps) {
		own := all[k*stepSize:][:s.size]
		mulAdd(own, -1, s.below.T(), all[k*stepSize+s.size:])
		transform(own, s.inverse.T(), spare)
		end += s.size
	}
	f.scatter(x, all[:end])
	for _, child := range f.children {
		child.backward(x, spare, local)
	}
}

func (f *front) gather(local, x []simd.Lane) []simd.Lane {
	for k, i := range f.rows {
		local[k] = x[i]
	}
	return local[:len(f.rows)]
}

func (f *front) scatter(x, local []simd.Lane) {
	for k := range local {
		x[f.rows[k]] = local[k]
	}
}

// mulAdd sets y ← y + s·ax.
func mulAdd(y []simd.Lane, s float64, a simd.View, x []simd.Lane) {
	simd.MulAdd(len(y), len(x), simd.Width, simd.Of(y), s, a, simd.Of(x))
}

// transform sets x ← ax.
func transform(x []simd.Lane, a simd.View, spare []simd.Lane) {
	spare = spare[:copy(spare, x)]
	clear(x)
	mulAdd(x, 1, a, spare)
}
