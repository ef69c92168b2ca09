package element

import (
	"iter"
	"math"
	"slices"
	"sync"

	"gonum.org/v1/gonum/mat"

	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/internal/linalg/vec"
)

// Every shape function here is a product of affine functions of the reference point, over a power of the distance
// to the apex in a pyramid. The complete Lagrange types have such products directly. The other types have one
// product, or mode, for each node, and their shape functions are the combinations that are 1 at one node only.

// A Point lies in space, or in the reference cell of [mesh.CellType.ReferenceNodes].
type Point = [3]float64

// A Jet is a value with its derivatives. Second is symmetric, in the order xx, yy, zz, xy, yz, xz.
type Jet struct {
	Value  float64
	First  [3]float64
	Second [6]float64
}

// An affine function is offset + slope·ξ.
type affine struct {
	offset float64
	slope  Point
}

func (f affine) at(xi Point) float64 { return f.offset + vec.Dot(f.slope, xi) }

// plus returns f + s·g.
func (f affine) plus(s float64, g affine) affine {
	return affine{f.offset + s*g.offset, vec.AddScaled(f.slope, s, g.slope)}
}

var (
	one = affine{offset: 1}
	// belowApex is 1 − w, the scale of a pyramid's cross-section.
	belowApex = affine{1, Point{0, 0, -1}}
)

// walls lists for each shape the affine functions that vanish on one facet, and are 1 farthest from it.
var walls = [...][]affine{
	mesh.Line:     {{1, Point{-1}}, {0, Point{1}}},
	mesh.Triangle: {{1, Point{-1, -1}}, {0, Point{1}}, {0, Point{0, 1}}},
	mesh.Quad:     {{1, Point{-1}}, {0, Point{1}}, {1, Point{0, -1}}, {0, Point{0, 1}}},
	mesh.Tetra:    {{1, Point{-1, -1, -1}}, {0, Point{1}}, {0, Point{0, 1}}, {0, Point{0, 0, 1}}},
	mesh.Hexahedron: {
		{1, Point{-1}}, {0, Point{1}}, {1, Point{0, -1}}, {0, Point{0, 1}}, belowApex, {0, Point{0, 0, 1}},
	},
	mesh.Wedge: {{1, Point{-1, -1}}, {0, Point{1}}, {0, Point{0, 1}}, belowApex, {0, Point{0, 0, 1}}},
	mesh.Pyramid: {
		{1, Point{-1, 0, -0.5}}, {0, Point{1, 0, -0.5}}, {1, Point{0, -1, -0.5}}, {0, Point{0, 1, -0.5}},
		{0, Point{0, 0, 1}},
	},
}

// A mode is a product of factors, over (1 − w)^poles.
type mode struct {
	factors []affine
	poles   int
}

// A Basis is the shape functions of a cell type, one for each node. It is shared by
// all callers and goroutines, and must not be changed.
type Basis struct {
	Type mesh.CellType
	// Nodes are the reference positions of the nodes, and Centre is the mean of the corners.
	Nodes  []Point
	Centre Point
	// Dim is the dimension of the cell. Reference coordinates beyond it are 0.
	Dim int

	spacing Spacing
	modes   []mode
	// Shape function a is Σ_m mix[a·n + m] modes[m]. With no mix it is modes[a].
	mix []float64
	// atCentre has the shape functions at the centre.
	atCentre []Jet
}

var bases [Lobatto + 1][256]struct {
	once  sync.Once
	basis *Basis
}

// Of returns the basis of a cell type on even nodes, or nil for polygons and polyhedra, which have none.
func Of(t mesh.CellType) *Basis {
	if t.NumNodes() == 0 {
		return nil
	}
	entry := &bases[Even][t]
	entry.once.Do(func() { entry.basis = newBasis(t) })
	return entry.basis
}

// Of is [Of] on nodes of this spacing.
func (s Spacing) Of(t mesh.CellType) *Basis {
	if s == Even || !hasSpacing(t) {
		return Of(t)
	}
	entry := &bases[s][t]
	entry.once.Do(func() { entry.basis = newLobattoBasis(Of(t)) })
	return entry.basis
}

// Complete returns the basis with every lattice node of a shape, for an order from 1 to 10. It is nil if there
// is no such type.
func Complete(shape mesh.CellType, order int) *Basis {
	if shape == mesh.Vertex {
		return Of(shape)
	}
	if shape > mesh.Pyramid {
		return nil
	}
	t, ok := mesh.TypeOf(shape, order, latticeSize(shape, order))
	if !ok {
		return nil
	}
	return Of(t)
}

// IsSimplex reports whether the cell is a vertex, line, triangle or tetrahedron, of any order.
func (b *Basis) IsSimplex() bool { return b.Type.Linear().NumNodes() == b.Dim+1 }

func newBasis(t mesh.CellType) *Basis {
	b := &Basis{Type: t, Dim: t.Dimension()}
	for node := range slices.Chunk(t.ReferenceNodes(), 3) {
		b.Nodes = append(b.Nodes, Point(node))
	}
	corners := b.Nodes[:t.Linear().NumNodes()]
	for _, corner := range corners {
		b.Centre = vec.AddScaled(b.Centre, 1/float64(len(corners)), corner)
	}
	complete := len(b.Nodes) == latticeSize(t.Linear(), t.Order())
	switch {
	case t.Linear() == mesh.Pyramid && t.Order() > 1 && complete:
		b.modes = pyramidModes(t.Order())
		b.makeNodal()
	case t.Linear() != mesh.Pyramid && complete:
		b.modes = lagrangeModes(b)
	default:
		b.modes = hierarchicalModes(b)
		b.makeNodal()
	}
	b.atCentre = b.Eval(nil, b.Centre, 1)
	return b
}

// makeNodal finds the combinations of the modes that are 1 at one node and 0 at the others.
func (b *Basis) makeNodal() {
	n := len(b.Nodes)
	values := mat.NewDense(n, n, nil)
	for m, mode := range b.modes {
		for a, node := range b.Nodes {
			values.Set(m, a, mode.at(node, 0).Value)
		}
	}
	// Solving makes values·mix nearest to the identity, which is the order that interpolation needs.
	var inverse mat.Dense
	if err := inverse.Solve(values, mat.NewDiagDense(n, slices.Repeat([]float64{1}, n))); err != nil {
		panic("element: the modes of " + b.Type.String() + " are not independent")
	}
	b.mix = inverse.RawMatrix().Data
}

// nearApex keeps a point off the apex of a pyramid, where the derivatives of its shape functions have no limit.
const nearApex = 1e-9

// onFacet is the factor that counts as 0. A node off a facet has no share on it, not even one of rounding.
const onFacet = 2e-15

// at returns the mode at a point, with its derivatives up to the given order.
func (m mode) at(xi Point, order int) Jet {
	j := Jet{Value: 1}
	for _, f := range m.factors {
		value := f.at(xi)
		if math.Abs(value) < onFacet {
			value = 0
		}
		j.multiply(value, 1, 0, f.slope, order)
	}
	for range m.poles {
		r := belowApex.at(xi)
		if r == 0 {
			return Jet{}
		}
		j.multiply(1/r, -1/(r*r), 2/(r*r*r), belowApex.slope, order)
	}
	return j
}

// setFirst is [mode.at] for a mode with no poles, and no second derivatives. Its numbers stay in registers, which
// makes it several times as fast.
func (m *mode) setFirst(j *Jet, xi *Point) {
	product, u, v, w := 1.0, 0.0, 0.0, 0.0
	for i := range m.factors {
		f := &m.factors[i]
		value := f.offset + (f.slope[0]*xi[0] + f.slope[1]*xi[1] + f.slope[2]*xi[2])
		if math.Abs(value) < onFacet {
			value = 0
		}
		u, v, w = u*value+product*f.slope[0], v*value+product*f.slope[1], w*value+product*f.slope[2]
		product *= value
	}
	j.Value, j.First[0], j.First[1], j.First[2] = product, u, v, w
}

// multiply multiplies j by f(ℓ), given f, f′ and f″ and the slope of the affine function ℓ.
func (j *Jet) multiply(f, first, second float64, slope Point, order int) {
	if order > 1 {
		for i, p := range vec.Pairs {
			a, b := p[0], p[1]
			cross := j.First[a]*slope[b] + j.First[b]*slope[a]
			j.Second[i] = j.Second[i]*f + first*cross + second*j.Value*slope[a]*slope[b]
		}
	}
	s := j.Value * first
	j.First[0] = j.First[0]*f + s*slope[0]
	j.First[1] = j.First[1]*f + s*slope[1]
	j.First[2] = j.First[2]*f + s*slope[2]
	j.Value *= f
}

// AddScaled adds s·other to j, with derivatives up to the given order.
func (j *Jet) AddScaled(s float64, other *Jet, order int) {
	j.Value += s * other.Value
	j.First[0] += s * other.First[0]
	j.First[1] += s * other.First[1]
	j.First[2] += s * other.First[2]
	if order > 1 {
		for i, x := range other.Second {
			j.Second[i] += s * x
		}
	}
}

// Eval appends to out each shape function at a reference point, with its derivatives by the reference coordinates.
// Second derivatives come only if order is 2. At the apex of a pyramid the derivatives are those just below it.
func (b *Basis) Eval(out []Jet, xi Point, order int) []Jet {
	if b.Type.Linear() == mesh.Pyramid && math.Abs(1-xi[2]) < nearApex {
		return b.evalApex(out, order)
	}
	n := len(b.modes)
	if b.mix == nil && order < 2 {
		out = append(out, make([]Jet, n)...)
		for a := range b.modes {
			b.modes[a].setFirst(&out[len(out)-n+a], &xi)
		}
		return out
	}
	if b.mix == nil {
		for _, m := range b.modes {
			out = append(out, m.at(xi, order))
		}
		return out
	}
	out = append(out, make([]Jet, n)...)
	shapes := out[len(out)-n:]
	for m, mode := range b.modes {
		value := mode.at(xi, order)
		for a := range shapes {
			if s := b.mix[a*n+m]; s != 0 {
				shapes[a].AddScaled(s, &value, order)
			}
		}
	}
	return out
}

// evalApex gives the values at the apex, and the derivatives just below it on the axis.
func (b *Basis) evalApex(out []Jet, order int) []Jet {
	const apex = 4
	out = b.Eval(out, Point{0.5, 0.5, 1 - 2*nearApex}, order)
	shapes := out[len(out)-len(b.Nodes):]
	for a := range shapes {
		shapes[a].Value = 0
	}
	shapes[apex].Value = 1
	return out
}

// Walls yields for each facet of the reference cell the value at xi, and the gradient, of the affine
// function that is 0 on that facet and 1 farthest from it. None is negative inside the cell.
func (b *Basis) Walls(xi Point) iter.Seq2[float64, Point] {
	return func(yield func(float64, Point) bool) {
		for _, wall := range walls[b.Type.Linear()] {
			if !yield(wall.at(xi), wall.slope) {
				return
			}
		}
	}
}
