package element_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/formats/mesh/element"
	"github.com/dvb/dvb/internal/linalg/quadrature"
	"github.com/dvb/dvb/internal/linalg/vec"
	"github.com/dvb/dvb/internal/testing/random"
	"github.com/dvb/dvb/internal/testing/shapes"
)

// oneCell returns a mesh of the image of a reference cell.
func oneCell(t mesh.CellType, image func(element.Point) element.Point) *mesh.Mesh {
	m := new(mesh.Mesh)
	var nodes []int32
	for a, xi := range element.Of(t).Nodes {
		x := image(xi)
		m.Points, nodes = append(m.Points, x[:]...), append(nodes, int32(a))
	}
	m.AddCell(t, nodes...)
	return m
}

func shaken(rng *rand.Rand, t mesh.CellType, by float64) *mesh.Mesh {
	return oneCell(t, func(xi element.Point) element.Point {
		for d := range t.Dimension() {
			xi[d] += by * rng.NormFloat64()
		}
		return xi
	})
}

// stretched mirrors a mesh, stretches it a million times, turns it and takes it far from the origin.
func stretched(m *mesh.Mesh) *mesh.Mesh {
	return shapes.Move(m, func(p element.Point) element.Point {
		p[0] *= -1e-6
		return element.Point{0.6*p[0] - 0.8*p[1] + 3, 0.8*p[0] + 0.6*p[1] - 5, p[2]}
	})
}

// sampledRatio returns the least Jacobian on a lattice over the greatest.
func sampledRatio(m *mesh.Mesh, lattice [][]element.Jet) float64 {
	dim, least, greatest := m.Dimension(), math.Inf(1), math.Inf(-1)
	for _, jets := range lattice {
		var tangents [3]element.Point
		for a, jet := range jets {
			for i := range dim {
				tangents[i] = vec.AddScaled(tangents[i], jet.First[i], element.Point(m.Points[3*a:]))
			}
		}
		j := vec.Wedge(dim, &tangents)[[4]int{2: 2}[dim]]
		least, greatest = min(least, j), max(greatest, j)
	}
	return least / greatest
}

func TestBoundsOnTheJacobianHoldItsSamples(t *testing.T) {
	const steps = 8
	rng := random.New(1)
	for _, kind := range shapes.CellTypes() {
		if kind.NumNodes() < 2 || kind.Order() > 3 || testing.Short() && kind.Order() > 2 {
			continue
		}
		var lattice [][]element.Jet
		for i := range int(math.Pow(steps+1, float64(kind.Dimension()))) {
			box := element.Point{float64(i % (steps + 1)), float64(i / (steps + 1) % (steps + 1))}
			box[2] = min(float64(i/(steps+1)/(steps+1)), steps-1e-5)
			xi := quadrature.Collapse(kind.Linear(), vec.Scale(1.0/steps, box))
			lattice = append(lattice, element.Of(kind).Eval(nil, xi, 1))
		}
		for trial := range 8 {
			m := shaken(rng, kind, 0.03*float64(trial)/float64(kind.Order()*kind.Order()))
			in := element.NewInspector(m)
			_, valid := in.Check(0)
			ratio, sampled := in.JacobianRatio(0), sampledRatio(m, lattice)
			if ratio > sampled+1e-3 || ratio < sampled-0.1 || math.Abs(ratio) > 1e-3 && valid != (ratio > 0) {
				t.Errorf("%v %d: valid is %v and the ratio %.4f; samples give %.4f", kind, trial, valid, ratio, sampled)
			}
			other := element.NewInspector(stretched(m))
			if _, still := other.Check(0); still != valid || math.Abs(other.JacobianRatio(0)-ratio) > 1e-3 {
				t.Errorf("%v %d: stretching changes the ratio %.4f to %.4f", kind, trial, ratio, other.JacobianRatio(0))
			}
		}
	}
}

func TestValidityWhereTheJacobianIsNearlyZero(t *testing.T) {
	type point = element.Point
	// The cubic with the slope (x − ½ − 1/7)² + lift. No node or Gauss point is near its dip.
	dip := func(lift float64) func(point) point {
		cube := func(x float64) float64 { return x * x * x }
		return func(p point) point { return point{cube(p[0]-9.0/14)/3 + lift*p[0], p[1], p[2]} }
	}
	simplex := func(p point) point { return quadrature.Collapse(mesh.Tetra, p) }
	waist := func(at float64) func(point) point {
		return func(p point) point { return point{p[0] * (at - p[2]), p[1] * (at - p[2]), p[2]} }
	}
	for name, c := range map[string]struct {
		kind  string
		image func(point) point
		valid bool
	}{
		"a shallow dip":         {"tetra20", dip(1e-3), true},
		"a dip below zero":      {"tetra20", dip(-1e-6), false},
		"a dip in a pyramid":    {"pyramid30", dip(-1e-6), false},
		"a dip to zero":         {"quad16", dip(0), false},
		"an hourglass":          {"hexahedron", waist(1.0 / 3), false},
		"an even hourglass":     {"hexahedron", waist(0.25), false},
		"a hexahedral pyramid":  {"hexahedron", waist(1), true},
		"a hexahedral simplex":  {"hexahedron", simplex, true},
		"quarter points":        {"quad8", func(p point) point { return point{p[0] * p[0], p[1], 0} }, true},
		"beyond quarter points": {"quad8", func(p point) point { return point{p[0] * (p[0] - 0.01), p[1], 0} }, false},
		"a flat simplex":        {"tetra", func(p point) point { return point{p[0], p[1], p[0]/7 + p[1]} }, false},
		"a flat triangle":       {"triangle", func(p point) point { return point{p[0] + p[1]/3, 0, 0} }, false},
		"a curved shell":        {"quad9", func(p point) point { return point{p[0], p[1], p[0] * p[0]} }, true},
	} {
		m := oneCell(shapes.Type(c.kind), c.image)
		if _, valid := element.NewInspector(m).Check(0); valid != c.valid {
			t.Errorf("%s: valid is %v", name, valid)
		}
	}
}

func TestAPolygonMayBeConcaveButNotCrossed(t *testing.T) {
	m := &mesh.Mesh{Points: []float64{0, 0, 0, 2, 0, 0, 2, 1, 0, 1, 1, 0, 1, 3, 0, 0, 3, 0}}
	m.AddCell(mesh.Polygon, 0, 1, 2, 3, 4, 5)
	m.AddCell(mesh.Polygon, 0, 1, 2, 3, 5, 4)
	in := element.NewInspector(m)
	_, concave := in.Check(0)
	if _, crossed := in.Check(1); !concave || crossed {
		t.Errorf("the concave one is valid: %v; the crossed one: %v", concave, crossed)
	}
	want := element.Measures{ScaledJacobian: math.NaN(), AspectRatio: 3, MinAngle: 90, MaxAngle: 270, Size: 4}
	checkMeasures(t, "an L", in.Measure(0, 1), want, 1e-14)
}

func checkMeasures(t *testing.T, what any, got, want element.Measures, tolerance float64) {
	t.Helper()
	list := func(q element.Measures) []float64 {
		return []float64{q.ScaledJacobian, q.AspectRatio, q.MinAngle, q.MaxAngle, q.Size}
	}
	isNear := func(a, b float64) bool {
		return math.Abs(a-b) <= tolerance*math.Abs(b) || math.IsNaN(a) && math.IsNaN(b)
	}
	if !slices.EqualFunc(list(got), list(want), isNear) {
		t.Errorf("%v: got %+v, want %+v", what, got, want)
	}
}

func TestRegularCellsMeasureOne(t *testing.T) {
	root2, root3, dihedral := math.Sqrt2, math.Sqrt(3), math.Acos(1.0/3)*180/math.Pi
	for kind, want := range map[mesh.CellType][3]float64{
		mesh.Triangle: {60, 60, root3 / 4}, mesh.Quad: {90, 90, 1}, mesh.Tetra: {dihedral, dihedral, root2 / 12},
		mesh.Hexahedron: {90, 90, 1}, mesh.Wedge: {60, 90, root3 / 4}, mesh.Pyramid: {60, 90, root2 / 6},
	} {
		m := oneCell(kind, func(p element.Point) element.Point {
			switch kind {
			case mesh.Triangle, mesh.Wedge:
				return element.Point{p[0] + p[1]/2, p[1] * root3 / 2, p[2]}
			case mesh.Tetra:
				return element.Point{p[0] + p[1]/2 + p[2]/2, p[1]*root3/2 + p[2]*root3/6, p[2] * root2 / root3}
			case mesh.Pyramid:
				p[2] /= root2
			}
			return p
		})
		regular := element.Measures{ScaledJacobian: 1, AspectRatio: 1}
		regular.MinAngle, regular.MaxAngle, regular.Size = want[0], want[1], want[2]
		checkMeasures(t, kind, element.NewInspector(m).Measure(0, 1), regular, 1e-14)
	}
}

// Each shape is written in other windings, and as a collapsed cell, also when it is a million times as long as thick.
func TestMeasuresDoNotDependOnHowACellIsWritten(t *testing.T) {
	collapses := map[mesh.CellType][]int32{
		mesh.Triangle: {0, 1, 2, 2}, mesh.Quad: {0, 1, 2, 3}, mesh.Hexahedron: {0, 1, 2, 3, 4, 5, 6, 7},
		mesh.Tetra: {0, 1, 2, 2, 3, 3, 3, 3}, mesh.Wedge: {0, 1, 2, 2, 3, 4, 5, 5},
		mesh.Pyramid: {0, 1, 2, 3, 4, 4, 4, 4},
	}
	mirrors := map[mesh.CellType][][]int{
		mesh.Quad:       {{1, 0, 3, 2}, {0, 3, 2, 1}},
		mesh.Hexahedron: {{1, 0, 3, 2, 5, 4, 7, 6}, {0, 3, 2, 1, 4, 7, 6, 5}, {0, 1, 5, 4, 3, 2, 6, 7}},
	}
	rng := random.New(2)
	for kind := mesh.Triangle; kind <= mesh.Pyramid; kind++ {
		plain := shaken(rng, kind, 0.08)
		for _, m := range []*mesh.Mesh{plain, stretched(plain)} {
			box, nodes := [...]mesh.CellType{2: mesh.Quad, mesh.Hexahedron}[kind.Dimension()], collapses[kind]
			for range 20 {
				before := nodes
				nodes = nil
				for _, a := range mirrors[box][rng.IntN(len(mirrors[box]))] {
					nodes = append(nodes, before[a])
				}
				m.AddCell(box, nodes...)
			}
			in := element.NewInspector(m)
			sign, _ := in.Check(0)
			want := in.Measure(0, sign)
			for c := range m.Types {
				sign, valid := in.Check(c)
				if !valid {
					t.Errorf("%v written as %v is invalid", kind, m.Cell(c))
				}
				checkMeasures(t, kind, in.Measure(c, sign), want, 1e-8)
			}
		}
	}
}
