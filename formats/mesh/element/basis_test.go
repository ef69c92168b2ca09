package element_test

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/formats/mesh/element"
	"github.com/dvb/dvb/internal/linalg/vec"
	"github.com/dvb/dvb/internal/testing/shapes"
)

// eachBasis visits the bases up to order 4, on both spacings.
func eachBasis(visit func(*element.Basis)) {
	for _, kind := range shapes.CellTypes() {
		if kind.Order() <= 4 {
			visit(element.Even.Of(kind))
			visit(element.Lobatto.Of(kind))
		}
	}
}

// inside returns a random point well inside the reference cell.
func inside(rng *rand.Rand, b *element.Basis) element.Point {
	xi := b.Centre
	for _, corner := range element.Of(b.Type.Linear()).Nodes {
		xi = vec.AddScaled(xi, 0.2*rng.Float64(), vec.AddScaled(corner, -1, xi))
	}
	return xi
}

func TestEachShapeFunctionIsOneAtItsNodeAlone(t *testing.T) {
	eachBasis(func(b *element.Basis) {
		for a, node := range b.Nodes {
			jets := b.Eval(nil, node, 0)
			jets[a].Value--
			for other, jet := range jets {
				if !(math.Abs(jet.Value) < 1e-12) {
					t.Fatalf("%v: function %d is off by %g at node %d", b.Type, other, jet.Value, a)
				}
			}
		}
	})
}

func TestDerivativesAreTheLimitsOfDifferences(t *testing.T) {
	const h = 1e-5
	rng := rand.New(rand.NewPCG(1, 2))
	eachBasis(func(b *element.Basis) {
		xi := inside(rng, b)
		jets := b.Eval(nil, xi, 2)
		for pair, axes := range vec.Pairs {
			var step element.Point
			step[axes[1]] = h
			ahead, behind := b.Eval(nil, vec.AddScaled(xi, 1, step), 1), b.Eval(nil, vec.AddScaled(xi, -1, step), 1)
			for a, jet := range jets {
				first := (ahead[a].Value - behind[a].Value) / (2 * h)
				second := (ahead[a].First[axes[0]] - behind[a].First[axes[0]]) / (2 * h)
				if !(math.Abs(first-jet.First[axes[1]]) < 1e-6 && math.Abs(second-jet.Second[pair]) < 1e-5) {
					t.Fatalf("%v: function %d is %v, but differences along %v give %v and %v",
						b.Type, a, jet, axes, first, second)
				}
			}
		}
	})
}

// The textbook forms of a corner's and a midside's function, on [−1, 1]³.
func TestSerendipityHexahedron(t *testing.T) {
	kind, _ := mesh.TypeOf(mesh.Hexahedron, 2, 20)
	const r, s, u = -0.4, 0.2, 0.7
	jets := element.Of(kind).Eval(nil, element.Point{(1 + r) / 2, (1 + s) / 2, (1 + u) / 2}, 0)
	for a, want := range map[int]float64{
		0: (1 - r) * (1 - s) * (1 - u) * (-r - s - u - 2) / 8,
		8: (1 - r*r) * (1 - s) * (1 - u) / 4,
	} {
		if !(math.Abs(jets[a].Value-want) < 1e-15) {
			t.Errorf("function %d is %v, want %v", a, jets[a].Value, want)
		}
	}
}

func TestWallsHoldTheNodesAndNothingBeyond(t *testing.T) {
	eachBasis(func(b *element.Basis) {
		least := func(xi element.Point) float64 {
			depth := math.Inf(1)
			for value := range b.Walls(xi) {
				depth = min(depth, value)
			}
			return depth
		}
		for a, node := range b.Nodes {
			beyond := vec.AddScaled(node, 0.01, vec.AddScaled(node, -1, b.Centre))
			if least(node) < -1e-15 || a < b.Type.Linear().NumNodes() && least(beyond) >= 0 {
				t.Fatalf("%v: node %d is %v deep, and a point beyond it %v", b.Type, a, least(node), least(beyond))
			}
		}
	})
}

func TestWhatHasNoBasis(t *testing.T) {
	for i, b := range []*element.Basis{
		element.Of(mesh.Polygon), element.Lobatto.Of(mesh.Polyhedron),
		element.Complete(mesh.Polyhedron, 2), element.Complete(mesh.Tetra, 0), element.Complete(mesh.Quad, 11),
	} {
		if b != nil {
			t.Errorf("case %d has the basis of %v", i, b.Type)
		}
	}
}

// Neighbours agree on a face because each has there the shape functions of the face's own type.
func TestShapeFunctionsOnAFaceAreThoseOfTheFace(t *testing.T) {
	for _, kind := range shapes.CellTypes() {
		if kind.Order() > 4 {
			continue
		}
		basis := element.Of(kind)
		for _, loop := range kind.Faces() {
			shape, corners := [...]mesh.CellType{3: mesh.Triangle, mesh.Quad}[len(loop)], [4]int{}
			for i, a := range loop {
				corners[i] = int(a)
			}
			face, eta := basis.Face(shape, corners), element.Point{0.21, 0.37}
			if face.Type.Linear() == face.Type && kind.Order() > 1 {
				t.Fatalf("%v: the face %v has no high-order type", kind, loop)
			}
			if shape == mesh.Quad && face.Of[0] != corners[0] {
				corners = [4]int(face.Of)
			}
			whole := basis.Eval(nil, basis.Embed(shape, corners, eta), 0)
			for a, own := range face.Eval(nil, eta, 0) {
				whole[face.Of[a]].Value -= own.Value
			}
			for a, rest := range whole {
				if math.Abs(rest.Value) > 1e-12 {
					t.Fatalf("%v: on the face %v, function %d is off by %g", kind, loop, a, rest.Value)
				}
			}
		}
	}
}
