package element

import (
	"math"
	"slices"
	"sync"
)

// A bernstein is a polynomial on a box, by its coefficients in a product of Bernstein bases, with axis 0 running
// fastest. Its values lie between its least and greatest coefficients, and at the corners they are coefficients.
type bernstein struct {
	// counts has the degree along each axis, plus one.
	counts [3]int
	c      []float64
}

// mostDegree bounds the degree of a Jacobian along an axis.
const mostDegree = 40

// binomials is Pascal's triangle.
var binomials = sync.OnceValue(func() (rows [mostDegree + 1][]float64) {
	for n := range rows {
		rows[n] = slices.Repeat([]float64{1}, n+1)
		for k := 1; k < n; k++ {
			rows[n][k] = rows[n-1][k-1] + rows[n-1][k]
		}
	}
	return rows
})

func newBernstein(counts [3]int) bernstein {
	return bernstein{counts, make([]float64, counts[0]*counts[1]*counts[2])}
}

func (p bernstein) strides() [3]int { return [3]int{1, p.counts[0], p.counts[0] * p.counts[1]} }

// lines yields the index at which each line of coefficients along an axis starts.
func (p bernstein) lines(axis int) func(yield func(start int) bool) {
	return func(yield func(int) bool) {
		stride := p.strides()[axis]
		for block := 0; block < len(p.c); block += stride * p.counts[axis] {
			for start := block; start < block+stride; start++ {
				if !yield(start) {
					return
				}
			}
		}
	}
}

// scale multiplies each coefficient by its binomials or, to undo that, divides it.
// Scaled coefficients multiply as those of powers do.
func (p bernstein) scale(undo bool) {
	pascal, at := binomials(), 0
	for _, w := range pascal[p.counts[2]-1] {
		for _, v := range pascal[p.counts[1]-1] {
			for _, u := range pascal[p.counts[0]-1] {
				if undo {
					p.c[at] /= u * v * w
				} else {
					p.c[at] *= u * v * w
				}
				at++
			}
		}
	}
}

// addProduct adds s·a·b to p, which it makes if that is empty. All three are scaled.
func (p *bernstein) addProduct(s float64, a, b bernstein) {
	if p.c == nil {
		*p = newBernstein([3]int{
			a.counts[0] + b.counts[0] - 1, a.counts[1] + b.counts[1] - 1, a.counts[2] + b.counts[2] - 1,
		})
	}
	var spaceA, spaceB [64]int
	placesB := p.places(spaceB[:0], b)
	for i, place := range p.places(spaceA[:0], a) {
		x, sums := s*a.c[i], p.c[place:]
		for j, other := range placesB {
			sums[other] += x * b.c[j]
		}
	}
}

// places appends the index in p of the powers of each coefficient of a factor.
func (p bernstein) places(out []int, factor bernstein) []int {
	for k := range factor.counts[2] {
		for j := range factor.counts[1] {
			for i := range factor.counts[0] {
				out = append(out, i+p.counts[0]*(j+p.counts[1]*k))
			}
		}
	}
	return out
}

// at returns the value at a point of the unit box.
func (p bernstein) at(t Point) (value float64) {
	var weights [3][]float64
	for axis, n := range p.counts {
		weights[axis] = bernsteinBasis(n-1, t[axis])
	}
	at := 0
	for _, w := range weights[2] {
		for _, v := range weights[1] {
			for _, u := range weights[0] {
				value += u * v * w * p.c[at]
				at++
			}
		}
	}
	return value
}

// bernsteinBasis returns binomial(n, k) tᵏ (1 − t)ⁿ⁻ᵏ for each k.
func bernsteinBasis(n int, t float64) []float64 {
	values := slices.Clone(binomials()[n])
	rising, falling := 1.0, 1.0
	for k := range values {
		values[k] *= rising
		values[n-k] *= falling
		rising, falling = rising*t, falling*(1-t)
	}
	return values
}

// leastCorner returns the least value at a corner of the box.
func (p bernstein) leastCorner() float64 {
	least, strides := math.Inf(1), p.strides()
	for corner := range 8 {
		at := 0
		for axis, n := range p.counts {
			at += (corner >> axis & 1) * (n - 1) * strides[axis]
		}
		least = min(least, p.c[at])
	}
	return least
}

// halves cuts the box across the axis along which the coefficients bend most, by de Casteljau's algorithm.
// That is where they are farthest from the values. The bend falls to a quarter.
func (p bernstein) halves() (halves [2]bernstein, axis int) {
	most := -1.0
	for d, stride := range p.strides() {
		for start := range p.lines(d) {
			for i := 1; i < p.counts[d]-1; i++ {
				at := start + i*stride
				if bend := math.Abs(p.c[at-stride] - 2*p.c[at] + p.c[at+stride]); bend > most {
					most, axis = bend, d
				}
			}
		}
	}
	lower, upper := slices.Clone(p.c), slices.Clone(p.c)
	stride, n := p.strides()[axis], p.counts[axis]
	for start := range p.lines(axis) {
		for level := 1; level < n; level++ {
			for at := start; at < start+(n-level)*stride; at += stride {
				upper[at] = (upper[at] + upper[at+stride]) / 2
			}
			lower[start+level*stride] = upper[start]
		}
	}
	return [2]bernstein{{p.counts, lower}, {p.counts, upper}}, axis
}

// mostBoxes bounds the cuts of one search. Only a polynomial that is at its least along a slanting line needs many.
const mostBoxes = 1 << 13

// least returns a value of p that exceeds its least by no more than the tolerance.
func (p bernstein) least(tolerance float64) float64 {
	best, pending := math.Inf(1), []bernstein{p}
	for boxes := 0; len(pending) > 0 && boxes < mostBoxes; boxes++ {
		box := pending[0]
		best, pending = min(best, box.leastCorner()), pending[1:]
		if slices.Min(box.c) < best-tolerance {
			halves, _ := box.halves()
			pending = append(pending, halves[:]...)
		}
	}
	return best
}

// isPositiveInside reports whether p is positive inside the unit box, and not negative on its walls, where values
// within the tolerance of 0 are 0. It reports false if mostBoxes cuts cannot tell.
func (p bernstein) isPositiveInside(tolerance float64) bool {
	// A double zero is seen from the last cuts beside it, where the values are a few tolerances. Near a wall they may
	// be as small in a sound cell.
	const nearZero, nearWall = 30, 1.0 / 64
	type box struct {
		bernstein
		centre, side Point
	}
	middle := Point{0.5, 0.5, 0.5}
	pending := []box{{p, middle, Point{1, 1, 1}}}
	for range mostBoxes {
		if len(pending) == 0 {
			return true
		}
		b := pending[len(pending)-1]
		pending = pending[:len(pending)-1]
		if slices.Min(b.c) >= -tolerance {
			continue
		}
		isInside := slices.Min(b.centre[:]) > nearWall && slices.Max(b.centre[:]) < 1-nearWall
		if !(b.leastCorner() >= -tolerance) || isInside && b.at(middle) < nearZero*tolerance {
			return false
		}
		halves, axis := b.halves()
		b.side[axis] /= 2
		for i, half := range halves {
			centre := b.centre
			centre[axis] += (float64(i) - 0.5) * b.side[axis]
			pending = append(pending, box{half, centre, b.side})
		}
	}
	return false
}
