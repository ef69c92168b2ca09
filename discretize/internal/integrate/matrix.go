package integrate

import (
	"math"

	"github.com/dvb/dvb/internal/expr/lanes"
	"github.com/dvb/dvb/internal/linalg"
)

// An algebra multiplies r×r matrices, one in each lane. A complex array is its real part, then its imaginary part.
type algebra struct {
	r, parts       int
	zero, identity []lane
}

func newAlgebra[T linalg.Number](r int) algebra {
	g := algebra{r: r, parts: len(linalg.Floats(make([]T, 1)))}
	g.zero, g.identity = g.matrix(), g.matrix()
	for i := range r {
		g.identity[i*r+i] = lanes.Repeat(1)
	}
	return g
}

// arrays returns count zero arrays of the given length.
func arrays(count, length int) [][]lane {
	all, list := make([]lane, count*length), make([][]lane, count)
	for i := range list {
		list[i] = all[i*length:][:length]
	}
	return list
}

func (g algebra) matrix() []lane { return make([]lane, g.parts*g.r*g.r) }

func (g algebra) matrices(count int) [][]lane { return arrays(count, g.parts*g.r*g.r) }

// mulAdd sets out ← c + s·ab, where b and c are both vectors or both matrices.
func (g *algebra) mulAdd(out, c []lane, s float64, a, b []lane) {
	r, columns := g.r, g.r
	if len(b) < len(a) {
		columns = 1
	}
	shape := lanes.Shape{L: r, M: r, N: columns}
	shape.Product(out, c, s, a, b)
	if g.parts == 2 {
		n := r * columns
		shape.Product(out, out, -s, a[r*r:], b[n:])
		shape.Product(out[n:], c[n:], s, a, b[n:])
		shape.Product(out[n:], out[n:], s, a[r*r:], b)
	}
}

// mul sets out ← ab.
func (g *algebra) mul(out, a, b []lane) { g.mulAdd(out, g.zero, 1, a, b) }

// addCommutator sets c ← c + s·(ab − ba).
func (g *algebra) addCommutator(c []lane, s float64, a, b []lane) {
	g.mulAdd(c, c, s, a, b)
	g.mulAdd(c, c, -s, b, a)
}

// powers is the scratch space of exp.
type powers struct{ a2, a3, a4, inner []lane }

func (g algebra) newPowers() powers { return powers{g.matrix(), g.matrix(), g.matrix(), g.matrix()} }

// exp sets e ← exp(a), by the Taylor polynomial of degree 12 with scaling and squaring. It destroys a.
func (g *algebra) exp(e, a []lane, p *powers) {
	const reach = 0.3 // reach^13/13! is below rounding
	size := norm(a)
	var squarings [64]lanes.Mask
	for l, x := range &size {
		for s := 0; x > reach && s < len(squarings); s, x = s+1, x/2 {
			squarings[s] |= 1 << l
			for i := range a {
				a[i][l] /= 2
			}
		}
	}
	// Horner's rule in a⁴, with cubic coefficients (Paterson and Stockmeyer).
	a2, a3, a4, inner := p.a2, p.a3, p.a4, p.inner
	g.mul(a2, a, a)
	g.mul(a3, a2, a)
	g.mul(a4, a2, a2)
	lanes.Combine(e, []float64{1 / 40320., 1 / 362880., 1 / 3628800., 1 / 39916800., 1 / 479001600.}, g.identity, a, a2,
		a3, a4)
	lanes.Combine(inner, []float64{1 / 24., 1 / 120., 1 / 720., 1 / 5040.}, g.identity, a, a2, a3)
	g.mulAdd(inner, inner, 1, a4, e)
	lanes.Combine(e, []float64{1 / 6., 1 / 2., 1, 1}, a3, a2, a, g.identity)
	g.mulAdd(e, e, 1, a4, inner)
	for s := 0; s < len(squarings) && squarings[s] != 0; s++ {
		g.mul(inner, e, e)
		lanes.Keep(e, inner, squarings[s])
	}
}

// extract writes lane l of an array into out, where complex numbers have their parts side by side.
func (g *algebra) extract(out []float64, a []lane, l int) {
	n := len(a) / g.parts
	for part := range g.parts {
		for i := range n {
			out[i*g.parts+part] = a[part*n+i][l]
		}
	}
}

// store writes the active lanes of a into the rows of their simplices.
func (g *algebra) store(out []float64, b *batch, a []lane) {
	for l := 0; b.active.Has(l); l++ {
		g.extract(out[b.simplices[l]*len(a):], a, l)
	}
}

// insert sets lane l of an array.
func (g *algebra) insert(a []lane, l int, values []complex128) {
	for i, z := range values {
		a[i][l] = real(z)
		if g.parts == 2 {
			a[len(values)+i][l] = imag(z)
		}
	}
}

// norm returns the 1-norm, in which all errors are measured.
func norm(a []lane) (sum lane) {
	lanes.Norm(&sum, a)
	return sum
}

// distance sets a ← a − b and returns its norm.
func distance(a, b []lane) lane {
	lanes.Apply(lanes.Sub, a, a, b, b)
	return norm(a)
}

// within returns the lanes where gap ≤ tol·scale, and is finite.
func within(gap *lane, tol float64, scale *lane) (m lanes.Mask) {
	for l, x := range gap {
		if x <= tol*scale[l] && x <= math.MaxFloat64 {
			m |= 1 << l
		}
	}
	return m
}
