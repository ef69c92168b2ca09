package element

import (
	"math"
	"sync"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/dvb/dvb/internal/linalg/quadrature"
)

// Every reference cell is the image of the unit box under a map that collapses some of its walls. On that box the
// gradients of the shape functions are polynomials, even in a pyramid. So one kind of Bézier net serves all types.

// A net gives the Bernstein coefficients of a cell's tangents from its nodes.
type net struct {
	counts [3]int
	// terms[i][k] has the nodes and weights that sum to coefficient k of ∂x/∂ξ_i.
	terms [3][][]term
}

type term struct {
	node   int
	weight float64
}

var nets sync.Map // *Basis to func() *net

func netOf(b *Basis) *net {
	build, ok := nets.Load(b)
	if !ok {
		build, _ = nets.LoadOrStore(b, sync.OnceValue(func() *net { return newNet(b) }))
	}
	return build.(func() *net)()
}

// newNet tries rising degrees until the gradients are met. Bubbles raise the degree by at most 3.
func newNet(b *Basis) *net {
	var gradients [][3]bernstein
	for degree := b.Type.Order() - 1; degree <= b.Type.Order()+2; degree++ {
		if gradients = interpolateGradients(b, degree); areExact(b, gradients) {
			break
		}
	}
	n := &net{counts: gradients[0][0].counts}
	for i := range b.Dim {
		n.terms[i] = make([][]term, len(gradients[0][i].c))
		for a := range gradients {
			for k, weight := range gradients[a][i].c {
				if math.Abs(weight) > 1e-13 {
					n.terms[i][k] = append(n.terms[i][k], term{a, weight})
				}
			}
		}
	}
	return n
}

// interpolateGradients returns for each shape function the polynomials that meet its gradient at Chebyshev points.
func interpolateGradients(b *Basis, degree int) [][3]bernstein {
	n, counts := degree+1, [3]int{1, 1, 1}
	for axis := range b.Dim {
		counts[axis] = n
	}
	ticks, values := make([]float64, n), mat.NewDense(n, n, nil)
	for k := range ticks {
		ticks[k] = (1 - math.Cos(math.Pi*(float64(k)+0.5)/float64(n))) / 2
		values.SetRow(k, bernsteinBasis(degree, ticks[k]))
	}
	var inverse mat.Dense
	if err := inverse.Inverse(values); err != nil {
		panic("element: the Bernstein polynomials are not independent")
	}
	gradients := make([][3]bernstein, len(b.Nodes))
	for a := range gradients {
		for i := range b.Dim {
			gradients[a][i] = newBernstein(counts)
		}
	}
	var shapes []Jet
	for k := range gradients[0][0].c {
		var t Point
		copy(t[:b.Dim], []float64{ticks[k%n], ticks[k/n%n], ticks[k/n/n]})
		shapes = b.Eval(shapes[:0], quadrature.Collapse(b.Type.Linear(), t), 1)
		for a := range shapes {
			for i := range b.Dim {
				gradients[a][i].c[k] = shapes[a].First[i]
			}
		}
	}
	for a := range gradients {
		for _, p := range gradients[a][:b.Dim] {
			for axis := range b.Dim {
				p.transform(axis, &inverse)
			}
		}
	}
	return gradients
}

// transform multiplies each line of coefficients along an axis by a matrix.
func (p bernstein) transform(axis int, by *mat.Dense) {
	stride, line := p.strides()[axis], make([]float64, p.counts[axis])
	for start := range p.lines(axis) {
		for k := range line {
			line[k] = p.c[start+k*stride]
		}
		for k := range line {
			p.c[start+k*stride] = floats.Dot(by.RawRowView(k), line)
		}
	}
}

// areExact reports whether the polynomials are the gradients, by one point in general position.
func areExact(b *Basis, gradients [][3]bernstein) bool {
	var t Point
	copy(t[:b.Dim], []float64{0.2137, 0.6389, 0.3719})
	for a, shape := range b.Eval(nil, quadrature.Collapse(b.Type.Linear(), t), 1) {
		for i := range b.Dim {
			if math.Abs(gradients[a][i].at(t)-shape.First[i]) > 1e-7*(1+math.Abs(shape.First[i])) {
				return false
			}
		}
	}
	return true
}
