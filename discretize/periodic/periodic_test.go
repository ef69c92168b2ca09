package periodic_test

import (
	"math"
	"slices"
	"testing"

	"github.com/dvb/dvb/discretize"
	"github.com/dvb/dvb/discretize/bundle"
	"github.com/dvb/dvb/discretize/internal/casetest"
	"github.com/dvb/dvb/discretize/topology"
	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/internal/testing/random"
	"github.com/dvb/dvb/internal/testing/shapes"
	"github.com/dvb/dvb/internal/testing/testenv"
	"github.com/dvb/dvb/operators/cohomology"
	"github.com/dvb/dvb/smoothconn/formula"
)

// lattice returns the unit interval, square or cube in lines, quadrilaterals or hexahedra, without
// those that skip tells by their lowest corner.
func lattice(skip func(at [3]int) bool, counts ...int) *mesh.Mesh {
	var n [3]int
	copy(n[:], counts)
	m, kind := new(mesh.Mesh), []mesh.CellType{1: mesh.Line, mesh.Quad, mesh.Hexahedron}[len(counts)]
	strides := [3]int{1, n[0] + 1, (n[0] + 1) * (n[1] + 1)}
	for p := range strides[2] * (n[2] + 1) {
		at, inside := [3]int{}, true
		for d := range at {
			at[d] = p / strides[d] % (n[d] + 1)
			m.Points = append(m.Points, float64(at[d])/float64(max(1, n[d])))
			inside = inside && at[d] < max(1, n[d])
		}
		if !inside || skip != nil && skip(at) {
			continue
		}
		var nodes []int32
		for _, step := range []int{0, 1, 1 + strides[1], strides[1]} {
			nodes = append(nodes, int32(p+step))
		}
		for _, below := range nodes {
			nodes = append(nodes, below+int32(strides[2]))
		}
		m.AddCell(kind, nodes[:kind.NumNodes()]...)
	}
	return m
}

func glueBox(m *mesh.Mesh, axes ...int) (*discretize.Triangulation, error) {
	links, err := discretize.OppositeSides(m, axes...)
	if err != nil {
		return nil, err
	}
	return discretize.TriangulatePeriodic(m, links)
}

// linkBy pairs each point of m with the one at its image, and does not say by which motion.
func linkBy(m *mesh.Mesh, move func(p [3]float64) [3]float64) (link mesh.Link) {
	for p := range m.NumPoints() {
		image := move([3]float64(m.Points[3*p:]))
		for q := range m.NumPoints() {
			at := m.Points[3*q:]
			if p != q && math.Abs(at[0]-image[0])+math.Abs(at[1]-image[1])+math.Abs(at[2]-image[2]) < 1e-9 {
				link.Pairs = append(link.Pairs, int32(q), int32(p))
			}
		}
	}
	return link
}

func quarterTurn(p [3]float64) [3]float64 { return [3]float64{-p[1], p[0], p[2]} }

func betti[T bundle.Number](t *testing.T, e *bundle.Bundle[T]) []int {
	t.Helper()
	return testenv.Must(cohomology.Compute(t.Context(), e, cohomology.Options{})).Dimensions()
}

func totalSize(tri *discretize.Triangulation) (sum float64) {
	for i := range tri.Orientation {
		sum += tri.Size(tri.Complex.Dim(), i)
	}
	return sum
}

func TestGluedBoxesAreTori(t *testing.T) {
	for _, c := range []struct{ counts, axes, want []int }{
		{[]int{3}, []int{0}, []int{1, 1}},
		{[]int{3, 1}, []int{0}, []int{1, 1, 0}},
		{[]int{3, 4}, []int{0, 1}, []int{1, 2, 1}},
		{[]int{3, 2, 3}, []int{2, 0}, []int{1, 2, 1, 0}},
		{[]int{3, 3, 4}, []int{0, 1, 2}, []int{1, 3, 3, 1}},
	} {
		// Each numbering splits the cells in another way, but always a face as its copy.
		for seed := range uint64(4) {
			tri := testenv.Must(glueBox(shapes.Renumber(random.New(seed), lattice(nil, c.counts...)), c.axes...))
			for range 2 {
				if got := betti(t, bundle.Trivial[float64](tri.Complex, 1)); !slices.Equal(got, c.want) {
					t.Errorf("%v glued along %v has the Betti numbers %v, want %v", c.counts, c.axes, got, c.want)
				}
				if !topology.Summarize(tri.Complex).Manifold {
					t.Errorf("%v glued along %v is no manifold", c.counts, c.axes)
				}
				casetest.AssertNear(t, "the size", []float64{totalSize(tri)}, []float64{1}, 1e-13)
				tri = testenv.Must(discretize.Refine(tri))
			}
		}
	}
}

func TestAFlipMakesAKleinBottle(t *testing.T) {
	m := lattice(nil, 4, 4)
	flip := linkBy(m, func(p [3]float64) [3]float64 { return [3]float64{p[0] + 1, 1 - p[1]} })
	tri := testenv.Must(discretize.TriangulatePeriodic(m, append(testenv.Must(discretize.OppositeSides(m, 1)), flip)))
	orientation, _, err := discretize.OrientationBundle(tri)
	if err != nil {
		t.Fatal(err)
	}
	plain, twisted := betti(t, bundle.Trivial[float64](tri.Complex, 1)), betti(t, orientation)
	if !slices.Equal(plain, []int{1, 1, 0}) || !slices.Equal(twisted, []int{0, 1, 1}) {
		t.Errorf("got %v and, twisted, %v", plain, twisted)
	}
}

// sector is the quarter of an annulus, with its straight sides linked.
func sector() (*mesh.Mesh, []mesh.Link) {
	m := shapes.Move(lattice(nil, 2, 6), func(p [3]float64) [3]float64 {
		sin, cos := math.Sincos(p[1] * math.Pi / 2)
		return [3]float64{(1 + p[0]) * cos, (1 + p[0]) * sin}
	})
	return m, []mesh.Link{linkBy(m, quarterTurn)}
}

func TestCellsFitAroundAVertexAcrossARotation(t *testing.T) {
	tri := testenv.Must(discretize.TriangulatePeriodic(sector()))
	x := tri.Complex
	// Seen from either triangle that holds it, an edge ends at the same place.
	ends := map[[2]int32][3]float64{}
	for i := range x.Len(2) {
		for j, v := range x.Simplex(2, i) {
			corners, centre := tri.CornersAround(2, i, j), tri.Point(v)
			casetest.AssertNear(t, "the centre", corners[j][:], centre[:], 1e-15)
			for a, w := range x.Simplex(2, i) {
				if seen, ok := ends[[2]int32{v, w}]; ok {
					casetest.AssertNear(t, "a neighbour", corners[a][:], seen[:], 1e-9)
				}
				ends[[2]int32{v, w}] = corners[a]
			}
		}
	}
	if x.Euler() != 0 {
		t.Errorf("the Euler characteristic is %d", x.Euler())
	}
}

func TestSidesThatCannotBeGlued(t *testing.T) {
	_, err := glueBox(lattice(nil, 1, 4), 0)
	casetest.AssertFails(t, err, "too coarse", "the ends of edge [0 1] at (0.5, 0, 0)", "three cells")
	for _, counts := range [][]int{{2}, {2, 1}, {2, 4}, {2, 3, 3}} {
		_, err = glueBox(lattice(nil, counts...), 0)
		casetest.AssertFails(t, err, "too coarse", "have the same vertices", "three cells")
	}
	_, err = glueBox(lattice(nil, 3, 3), 2)
	casetest.AssertFails(t, err, "no extent along z")
	_, err = glueBox(lattice(nil, 3, 3), 3)
	casetest.AssertFails(t, err, "no axis")
	_, err = discretize.TriangulatePeriodic(lattice(nil, 3, 3), []mesh.Link{{Pairs: []int32{0, 99}}})
	casetest.AssertFails(t, err, "names the point 99")

	skew := lattice(nil, 4, 4)
	links := testenv.Must(discretize.OppositeSides(skew, 0))
	skew.Points[3*9+1] += 0.01
	_, err = glueBox(skew, 0)
	casetest.AssertFails(t, err, "point 5 at (0, 0.25, 0) has no partner on the side x = 1", "Periodic Curve")
	_, err = discretize.TriangulatePeriodic(skew, links)
	casetest.AssertFails(t, err, "point 9 at (1, 0.26, 0) is paired with point 5", "0.01 from")

	// A pair is missing, so an edge faces two.
	holed := lattice(func(at [3]int) bool { return at[0] == 3 && at[1] < 2 }, 4, 4)
	holed.AddCell(mesh.Triangle, 3, 4, 8)
	holed.AddCell(mesh.Triangle, 4, 14, 8)
	holed.AddCell(mesh.Triangle, 8, 14, 13)
	_, err = discretize.TriangulatePeriodic(holed, links)
	casetest.AssertFails(t, err, "do not match", "edge [4 14] at (1, 0.25, 0) has no copy")

	// The same points, but one side of the tetrahedra has other diagonals.
	cube := lattice(nil, 3, 3, 3)
	split := casetest.ComplexOf(shapes.Renumber(random.New(1), cube))
	tetrahedra := &mesh.Mesh{Points: split.Points}
	for row := range slices.Chunk(split.Complex.Simplices(3), 4) {
		tetrahedra.AddCell(mesh.Tetra, row...)
	}
	_, err = glueBox(tetrahedra, 0)
	casetest.AssertFails(t, err, "do not match", "triangle", "lies in its place")
}

// A wall that meets a curved side has a triangle with all its corners on that side, which is no mismatch.
func TestAnEarBesideACurvedSide(t *testing.T) {
	m := shapes.Move(lattice(nil, 3, 4, 1), func(p [3]float64) [3]float64 {
		return [3]float64{p[0] - 0.2*math.Sin(2*math.Pi*p[1]), p[1], p[2]}
	})
	link := linkBy(m, func(p [3]float64) [3]float64 { return [3]float64{p[0] + 1, p[1], p[2]} })
	// The tetrahedron's top lies over the three points of the side at y = 0, 1/4 and 1/2.
	m.Points = append(m.Points, -0.05, 0.25, -1)
	m.AddCell(mesh.Tetra, 0, 4, 8, int32(m.NumPoints()-1))
	if _, err := discretize.TriangulatePeriodic(m, []mesh.Link{link}); err != nil {
		t.Error(err)
	}
}

func TestALineAcrossTheBoxIsALoop(t *testing.T) {
	tri := testenv.Must(glueBox(lattice(nil, 4, 4), 0, 1))
	// The top side, none of whose points is the lowest copy.
	line := &mesh.Mesh{Points: tri.Mesh.Points[3*20:]}
	for p := range int32(4) {
		line.AddCell(mesh.Line, p, p+1)
	}
	loop, inclusion, err := tri.Part(line, []int32{20, 21, 22, 23, 24})
	if err != nil {
		t.Fatal(err)
	}
	if got := betti(t, bundle.Trivial[float64](loop.Complex, 1)); !slices.Equal(got, []int{1, 1}) {
		t.Errorf("the Betti numbers are %v", got)
	}
	if !slices.Equal(inclusion, []int32{0, 1, 2, 3}) {
		t.Errorf("the inclusion is %v", inclusion)
	}
	casetest.AssertNear(t, "the length", []float64{totalSize(loop)}, []float64{1}, 1e-15)
}

func TestAMapKeepsTheGluing(t *testing.T) {
	tri := testenv.Must(glueBox(lattice(nil, 3, 3), 0, 1))
	mapped := testenv.Must(tri.Mapped(formula.MustParse("2*x + y", "3*y", "0")))
	if mapped.Complex != tri.Complex {
		t.Error("the complex changed")
	}
	casetest.AssertNear(t, "the area", []float64{totalSize(mapped)}, []float64{6}, 1e-13)
}
