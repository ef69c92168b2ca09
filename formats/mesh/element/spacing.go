package element

import (
	"math"
	"slices"
	"sync"

	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/internal/linalg/quadrature"
	"github.com/dvb/dvb/internal/linalg/vec"
)

// A Spacing tells where in the reference cell the nodes of a complete type lie. Up to order 2 the two agree.
//
// No format records it, and all assume even spacing. Yet DOLFINx and spectral-element solvers write their Lobatto
// nodes as they are. Read as even ones, those would distort each cell, and the error would fall at order 2 only.
type Spacing uint8

const (
	// Even nodes are those of [mesh.CellType.ReferenceNodes].
	Even Spacing = iota
	// Lobatto nodes are the Gauss–Lobatto points along each edge, and follow those inside.
	Lobatto
)

// SpacingOf returns Lobatto if most of the cells that could tell have their leading edge divided that way.
func SpacingOf(m *mesh.Mesh) Spacing {
	lead, tells := 0, false
	for c, t := range m.Types {
		if c == 0 || t != m.Types[c-1] {
			tells = hasSpacing(t)
		}
		switch {
		case !tells:
		case hasLobattoEdge(m, c):
			lead++
		default:
			lead--
		}
	}
	if lead > 0 {
		return Lobatto
	}
	return Even
}

// hasSpacing reports whether the nodes of a type depend on the spacing.
func hasSpacing(t mesh.CellType) bool {
	shape, order := t.Linear(), t.Order()
	return order > 2 && shape != mesh.Pyramid && t.NumNodes() == latticeSize(shape, order)
}

// hasLobattoEdge measures the steps from node to node between corners 0 and 1. Their lengths
// keep their proportions as the edge bends, which their projections on the chord do not.
func hasLobattoEdge(m *mesh.Mesh, cell int) bool {
	t, nodes := m.Types[cell], m.Cell(cell)
	order := t.Order()
	inner := nodes[t.Linear().NumNodes():][:order-1]
	var steps [maxOrder]float64
	length, from := 0.0, nodes[0]
	for i := range order {
		to := nodes[1]
		if i < len(inner) {
			to = inner[i]
		}
		steps[i] = vec.Norm(vec.AddScaled(Point(m.Points[3*int(to):]), -1, Point(m.Points[3*int(from):])))
		length, from = length+steps[i], to
	}
	// The end steps are shorter than even ones. Both must be, so that a graded edge does not pass.
	end := lobattoPoints()[order][1]
	reach := (1/float64(order) - end) / 4
	return math.Abs(steps[0]/length-end) < reach && math.Abs(steps[order-1]/length-end) < reach
}

const maxOrder = 10

// lobattoPoints has the nodes along [0, 1] for each order.
var lobattoPoints = sync.OnceValue(func() (points [maxOrder + 1][]float64) {
	for p := 3; p <= maxOrder; p++ {
		x := quadrature.LobattoNodes(p + 1)
		for i := range x {
			// The mean with the mirror image makes the points symmetric.
			points[p] = append(points[p], 0.5+(x[i]-x[p-i])/2)
		}
	}
	return points
})

// newLobattoBasis returns the basis on Lobatto nodes that spans what an even one does.
func newLobattoBasis(even *Basis) *Basis {
	shape, points := even.Type.Linear(), lobattoPoints()[even.Type.Order()]
	b := &Basis{Type: even.Type, Centre: even.Centre, Dim: even.Dim, spacing: Lobatto}
	for _, node := range even.Nodes {
		b.Nodes = append(b.Nodes, warp(shape, node, points))
	}
	if simplexAxes[shape] > 1 {
		b.modes = even.modes
		b.makeNodal()
	} else {
		b.modes = productModes(b, even.Nodes, points)
	}
	b.atCentre = b.Eval(nil, b.Centre, 1)
	return b
}

// productModes is [lagrangeModes] for a product of lines whose nodes lie at the given points along each axis.
func productModes(b *Basis, evenNodes []Point, points []float64) []mode {
	modes := make([]mode, len(b.Nodes))
	for a, node := range evenNodes {
		for _, wall := range walls[b.Type.Linear()] {
			level := int(math.Round(float64(b.Type.Order()) * wall.at(node)))
			for _, zero := range points[:level] {
				scale := 1 / (points[level] - zero)
				modes[a].factors = append(modes[a].factors, affine{offset: -zero * scale}.plus(scale, wall))
			}
		}
	}
	return modes
}

// simplexAxes counts the leading axes of a shape that make a triangle or a tetrahedron. Each other axis is a line.
var simplexAxes = [mesh.Pyramid + 1]int{mesh.Triangle: 2, mesh.Wedge: 2, mesh.Tetra: 3}

// warp moves an even node to its place among the Lobatto ones.
func warp(shape mesh.CellType, node Point, points []float64) Point {
	k := simplexAxes[shape]
	warpInSimplex(node[:k], points)
	for axis := k; axis < shape.Dimension(); axis++ {
		warpInSimplex(node[axis:axis+1], points)
	}
	return node
}

// warpInSimplex is Warburton's warp and blend (J. Eng. Math. 56, 247) with α = 0, which is DOLFINx's default:
// λ_a grows by Σ_b λ_a λ_b w(r)/(r(1 − r)) at r = (1 + λ_a − λ_b)/2, where w is the shift along an edge.
func warpInSimplex(xi, points []float64) {
	lambda := append(slices.Clone(xi), 1)
	for _, x := range xi {
		lambda[len(xi)] -= x
	}
	for a := range xi {
		for b, other := range lambda {
			if b == a || lambda[a] < slack || other < slack {
				continue
			}
			r := (1 + lambda[a] - other) / 2
			xi[a] += lambda[a] * other * shift(r, points) / (r * (1 - r))
		}
	}
}

// shift evaluates the polynomial that takes each even point i/p to its distance from points[i].
func shift(r float64, points []float64) (sum float64) {
	p := float64(len(points) - 1)
	for i, point := range points {
		term := point - float64(i)/p
		for j := range points {
			if j != i {
				term *= (p*r - float64(j)) / float64(i-j)
			}
		}
		sum += term
	}
	return sum
}
