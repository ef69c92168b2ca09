package locate

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/formats/mesh/element"
	"github.com/dvb/dvb/internal/linalg/vec"
)

type point = element.Point

// types lists the types with shape functions, up to an order.
func types(order int) (all []mesh.CellType) {
	for shape := mesh.Line; shape <= mesh.Pyramid; shape++ {
		for p := 1; p <= order; p++ {
			for nodes := range (p+1)*(p+1)*(p+1) + 1 {
				if t, ok := mesh.TypeOf(shape, p, nodes); ok {
					all = append(all, t)
				}
			}
		}
	}
	return all
}

// oneCell returns the image of a reference cell.
func oneCell(t mesh.CellType, move func(point) point) *mesh.Mesh {
	m := &mesh.Mesh{}
	var nodes []int32
	for a, node := range element.Of(t).Nodes {
		x := move(node)
		m.Points, nodes = append(m.Points, x[:]...), append(nodes, int32(a))
	}
	m.AddCell(t, nodes...)
	return m
}

func position(m *mesh.Mesh, cell int, xi point) (x point) {
	nodes := m.Cell(cell)
	origin := point(m.Points[3*nodes[0]:])
	for a, jet := range element.Of(m.Types[cell]).Eval(nil, xi, 0) {
		x = vec.AddScaled(x, jet.Value, vec.AddScaled(point(m.Points[3*nodes[a]:]), -1, origin))
	}
	return vec.AddScaled(x, 1, origin)
}

// randomLocal returns a point of the reference cell, often on a face, an edge or a corner.
func randomLocal(r *rand.Rand, t mesh.CellType) (xi point) {
	corners, sum := element.Of(t.Linear()).Nodes, 0.0
	for _, a := range r.Perm(len(corners))[:1+r.IntN(len(corners))] {
		weight := r.ExpFloat64()
		xi, sum = vec.AddScaled(xi, weight, corners[a]), sum+weight
	}
	return vec.Scale(1/sum, xi)
}

func turn(x point) point {
	return point{(2*x[0] - x[1] + 2*x[2]) / 3, (2*x[0] + 2*x[1] - x[2]) / 3, (-x[0] + 2*x[1] + 2*x[2]) / 3}
}

func bend(x point) point {
	return point{x[0] + 0.2*x[1]*x[1] + 0.1*x[0]*x[2], x[1] + 0.2*x[0]*x[1] - 0.1*x[2]*x[2], x[2] + 0.3*x[0]*x[0]}
}

func TestEveryTypeIsInverted(t *testing.T) {
	moves := []struct {
		name      string
		move      func(point) point
		tolerance float64
	}{
		{"straight", turn, 1e-13},
		{"curved", func(x point) point { return turn(bend(x)) }, 1e-12},
		{"mirrored", func(x point) point { return vec.Scale(-1e-9, bend(x)) }, 1e-12},
		{"plate", func(x point) point { x = bend(x); return turn(point{x[0], 1e-6 * x[1], x[2]}) }, 1e-8},
		{"needle", func(x point) point {
			x = bend(x)
			return turn(point{x[0] + x[1], 1e-6 * x[1], 1e-6 * x[2]})
		}, 1e-8},
		{"far", func(x point) point { return vec.AddScaled(turn(bend(x)), 1e7, point{1, 2, 3}) }, 1e-7},
	}
	r := rand.New(rand.NewPCG(1, 2))
	for _, kind := range types(3) {
		for _, c := range moves {
			m := oneCell(kind, c.move)
			l := New(m, nil)
			for range 20 {
				xi := randomLocal(r, kind)
				places := l.Find(nil, position(m, 0, xi), 0)
				if len(places) != 1 || separation(&places[0].Local, &xi) > c.tolerance {
					t.Errorf("%s %s: %v is found as %v", c.name, kind, xi, places)
					break
				}
			}
		}
	}
}

// A layer of a boundary mesh bends by far more than its thickness.
func TestThinCurvedLayer(t *testing.T) {
	r := rand.New(rand.NewPCG(3, 4))
	for _, kind := range types(2) {
		if kind.Order() < 2 || kind.Dimension() < 2 || kind.Linear() == mesh.Pyramid {
			continue
		}
		m := oneCell(kind, func(x point) point { return turn(point{x[0], 1e-6*x[1] + 0.4*x[0]*x[0], x[2]}) })
		l := New(m, nil)
		for range 30 {
			xi := randomLocal(r, kind)
			places := l.Find(nil, position(m, 0, xi), 0)
			if len(places) != 1 || separation(&places[0].Local, &xi) > 1e-8 {
				t.Errorf("%s: %v is found as %v", kind, xi, places)
			}
		}
		if places := l.Find(nil, position(m, 0, point{0.3, -0.01}), 0); len(places) > 0 {
			t.Errorf("%s holds a point below it: %v", kind, places)
		}
	}
}

func TestCollapsedCells(t *testing.T) {
	r := rand.New(rand.NewPCG(5, 6))
	for _, nodes := range [][]int32{
		{0, 1, 2, 2, 4, 5, 6, 6}, {0, 1, 2, 3, 4, 4, 4, 4}, {0, 1, 2, 2, 4, 4, 4, 4}, {0, 1, 2, 3, 4, 5, 5, 4},
		{0, 1, 2, 2},
	} {
		m := &mesh.Mesh{Points: oneCell(mesh.Hexahedron, func(x point) point { return turn(bend(x)) }).Points}
		kind := map[int]mesh.CellType{4: mesh.Quad, 8: mesh.Hexahedron}[len(nodes)]
		m.AddCell(kind, nodes...)
		l := New(m, nil)
		for range 200 {
			x := position(m, 0, randomLocal(r, kind))
			places := l.Find(nil, x, 0)
			if len(places) != 1 {
				t.Fatalf("%v does not hold %v, but is %v from it", nodes, x, l.Project(0, x))
			}
			if found := position(m, 0, places[0].Local); separation(&found, &x) > 1e-12 {
				t.Fatalf("%v has %v for %v", nodes, found, x)
			}
		}
	}
}

// No point of a cell is nearer than the nearest, and none is outside its bounds.
func TestNearestAndBounds(t *testing.T) {
	r := rand.New(rand.NewPCG(7, 8))
	for _, kind := range types(3) {
		m := oneCell(kind, func(x point) point {
			return vec.AddScaled(turn(bend(x)), 0.01, point{r.Float64(), r.Float64(), r.Float64()})
		})
		l := New(m, nil)
		bounds := l.Bounds(0)
		var samples []point
		for range 100 {
			x := position(m, 0, randomLocal(r, kind))
			if samples = append(samples, x); !bounds.Holds(&x) {
				t.Fatalf("%s: %v is outside %v", kind, x, bounds)
			}
		}
		for _, x := range samples[:10] {
			x = vec.AddScaled(x, 0.1, point{r.NormFloat64(), r.NormFloat64(), r.NormFloat64()})
			place := l.Find(nil, x, math.Inf(1))[0]
			found := position(m, 0, place.Local)
			isNearer := func(y point) bool { return separation(&x, &y) < place.Distance-1e-12 }
			if math.Abs(separation(&found, &x)-place.Distance) > 1e-12 || slices.ContainsFunc(samples, isNearer) {
				t.Errorf("%s: %v is not nearest to %v", kind, place, x)
			}
		}
	}
}

// block returns n³ cubes that fill the image of the unit cube, each as a hexahedron, a polyhedron or six tetrahedra.
func block(n int, kind mesh.CellType, move func(point) point) *mesh.Mesh {
	m := &mesh.Mesh{Faces: map[int][][]int32{}}
	for i := range (n + 1) * (n + 1) * (n + 1) {
		x := move(vec.Scale(1/float64(n), point{float64(i % (n + 1)), float64(i / (n + 1) % (n + 1)),
			float64(i / (n + 1) / (n + 1))}))
		m.Points = append(m.Points, x[:]...)
	}
	for c := range n * n * n {
		p, y, z := int32(c%n+(n+1)*(c/n%n+(n+1)*(c/n/n))), int32(n+1), int32((n+1)*(n+1))
		nodes := []int32{p, p + 1, p + 1 + y, p + y, p + z, p + 1 + z, p + 1 + y + z, p + y + z}
		if kind == mesh.Tetra {
			for _, pair := range [][2]int{{1, 2}, {2, 3}, {3, 7}, {7, 4}, {4, 5}, {5, 1}} {
				m.AddCell(kind, nodes[0], nodes[pair[0]], nodes[pair[1]], nodes[6])
			}
			continue
		}
		m.AddCell(kind, nodes...)
		for _, face := range mesh.Hexahedron.Faces() {
			if kind == mesh.Polyhedron {
				m.Faces[c] = append(m.Faces[c], []int32{nodes[face[0]], nodes[face[1]], nodes[face[2]], nodes[face[3]]})
			}
		}
	}
	return m
}

func TestSharedPlacesAndReach(t *testing.T) {
	rounded := func(x point) point {
		return point{float64(float32(x[0])), float64(float32(x[1])), float64(float32(x[2]))}
	}
	for _, kind := range []mesh.CellType{mesh.Hexahedron, mesh.Polyhedron} {
		for _, m := range []*mesh.Mesh{block(5, kind, func(x point) point { return x }), block(5, kind, rounded)} {
			for _, c := range []struct {
				x               point
				reach, distance float64
				cells           int
			}{
				{point{0.1, 0.1, 0.1}, 0, 0, 1}, {point{0.6, 0.1, 0.1}, 0, 0, 2}, {point{0.6, 0.2, 0.1}, 0, 0, 4},
				{point{0.6, 0.2, 0.4}, 1, 0, 8}, {point{1, 1, 1}, 0, 0, 1}, {point{1.01, 0.1, 0.1}, 0, 0, 0},
				{point{1.01, 0.1, 0.1}, 0.02, 0, 0}, {point{1.01, 0.1, 0.1}, 0.03, 0.01, 1},
				{point{4, 5, 0.5}, math.Inf(1), 5, 1}, {point{math.NaN()}, math.Inf(1), 0, 0},
			} {
				places := New(m, nil).Find(nil, c.x, c.reach)
				if len(places) != c.cells || c.cells > 0 && math.Abs(places[0].Distance-c.distance) > 1e-14 {
					t.Errorf("%s: %v within %g has the places %v", kind, c.x, c.reach, places)
				}
			}
		}
	}
}

func TestTreeAgreesWithScan(t *testing.T) {
	r := rand.New(rand.NewPCG(9, 10))
	graded := func(x point) point { return turn(bend(point{math.Pow(x[0], 8), x[1], x[2]})) }
	for _, kind := range []mesh.CellType{mesh.Tetra, mesh.Hexahedron, mesh.Polyhedron} {
		m := block(4, kind, graded)
		points := []point{{math.Inf(1)}, {}, point(m.Points[3*31:])}
		for range 60 {
			points = append(points, graded(point{r.Float64(), 1.4*r.Float64() - 0.2, r.Float64()}))
		}
		l := New(m, nil)
		err := l.FindEach(t.Context(), points, 0.2, func() func(int, []Place) error {
			return func(i int, places []Place) error {
				if want := New(m, nil).Find(nil, points[i], 0.2); !slices.Equal(places, want) || i > 0 && want == nil &&
					l.Find(nil, points[i], math.Inf(1))[0].Distance < 0.05 {
					t.Errorf("%s: %v has %v by the tree and %v by a scan", kind, points[i], places, want)
				}
				box := around(points[i], 0.1)
				if got, want := l.Meeting(nil, box), New(m, nil).Meeting(nil, box); !slices.Equal(got, want) {
					t.Errorf("%s: %v meets %v by the tree and %v by a scan", kind, box, got, want)
				}
				return nil
			}
		})
		if err != nil {
			t.Fatal(err)
		}
	}
	if places := New(&mesh.Mesh{}, nil).Find(nil, point{}, math.Inf(1)); places != nil {
		t.Errorf("an empty mesh has %v", places)
	}
}

// The mean of the nodes of a U lies in its gap.
func TestCellsThatAreNotConvex(t *testing.T) {
	flat, solid := &mesh.Mesh{}, &mesh.Mesh{}
	for z := range 2 {
		for _, p := range []point{{0, 0}, {3, 0}, {3, 3}, {2, 3}, {2, 1}, {1, 1}, {1, 3}, {0, 3}} {
			solid.Points = append(solid.Points, p[0], p[1], float64(z))
		}
	}
	flat.Points = solid.Points
	flat.AddCell(mesh.Polygon, 0, 1, 2, 3, 4, 5, 6, 7)
	solid.AddCell(mesh.Polyhedron, 0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15)
	faces := [][]int32{{7, 6, 5, 4, 3, 2, 1, 0}, {8, 9, 10, 11, 12, 13, 14, 15}}
	for i := range int32(8) {
		faces = append(faces, []int32{i, (i + 1) % 8, (i+1)%8 + 8, i + 8})
	}
	solid.Faces = map[int][][]int32{0: faces}
	for x, distance := range map[point]float64{
		{0.5, 2}: 0, {1.5, 0.5}: 0, {2, 2}: 0, {1.5, 1}: 0, {1.5, 1.75}: 0.5, {1.25, 2}: 0.25, {4, 1}: 1,
	} {
		for _, c := range []struct {
			m        *mesh.Mesh
			z, above float64
		}{{flat, 0, 0}, {flat, 1, 1}, {solid, 0.3, 0}, {solid, 1, 0}, {solid, 2, 1}} {
			x[2] = c.z
			if got := New(c.m, nil).Project(0, x); math.Abs(got.Distance-math.Hypot(distance, c.above)) > 1e-14 {
				t.Errorf("%v has the place %v in the %s", x, got, c.m.Types[0])
			}
		}
	}
}

func TestPointsAgreeWithBruteForce(t *testing.T) {
	r := rand.New(rand.NewPCG(11, 12))
	coordinates := make([]float64, 3*100)
	for range 3 * 900 {
		coordinates = append(coordinates, math.Pow(float64(r.IntN(12))/12, 9))
	}
	p := NewPoints(coordinates)
	for range 100 {
		x, radius := point{r.Float64() / 9, r.Float64() / 9, r.Float64() / 9}, r.Float64()/9
		box := around(x, radius)
		var within, boxed []int32
		nearest, least := -1, math.Inf(1)
		for i := range len(coordinates) / 3 {
			y := point(coordinates[3*i:])
			if separation(&x, &y) <= radius {
				within = append(within, int32(i))
			}
			if box.Holds(&y) {
				boxed = append(boxed, int32(i))
			}
			if d := separation(&x, &y); d < least {
				nearest, least = i, d
			}
		}
		if i, d := p.Nearest(x, math.Inf(1)); i != nearest || d != least {
			t.Errorf("the nearest to %v is %d, not %d", x, nearest, i)
		}
		if i, _ := p.Nearest(x, least/2); i != -1 {
			t.Errorf("%d is not within %g of %v", i, least/2, x)
		}
		if got := slices.Sorted(slices.Values(p.Within(nil, x, radius))); !slices.Equal(got, within) {
			t.Errorf("within %g of %v are %v, not %v", radius, x, within, got)
		}
		if got := slices.Sorted(slices.Values(p.InBounds(nil, box, 1000))); !slices.Equal(got, boxed) {
			t.Errorf("in %v are %v, not %v", box, boxed, got)
		}
		if got := p.InBounds(nil, box, 3); len(got) != min(3, len(boxed)) {
			t.Errorf("at most 3 of %v are %v", boxed, got)
		}
	}
}

func BenchmarkFindEach(b *testing.B) {
	r := rand.New(rand.NewPCG(1, 1))
	points := make([]point, 1_000_000)
	for i := range points {
		points[i] = bend(point{r.Float64(), r.Float64(), r.Float64()})
	}
	for kind, n := range map[mesh.CellType]int{mesh.Tetra: 55, mesh.Hexahedron: 100} {
		b.Run(kind.String(), func(b *testing.B) {
			m := block(n, kind, bend)
			for b.Loop() {
				start := func() func(int, []Place) error { return func(int, []Place) error { return nil } }
				if err := New(m, nil).FindEach(b.Context(), points, 0, start); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}
