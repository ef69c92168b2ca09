package discretize_test

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/dvb/dvb/discretize"
	"github.com/dvb/dvb/discretize/internal/casetest"
	"github.com/dvb/dvb/discretize/topology"
	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/internal/linalg"
	"github.com/dvb/dvb/internal/testing/random"
	"github.com/dvb/dvb/internal/testing/shapes"
	"github.com/dvb/dvb/internal/testing/testenv"
	"github.com/dvb/dvb/operators"
	"github.com/dvb/dvb/smoothconn"
	"github.com/dvb/dvb/smoothconn/formula"
)

// volumes returns the signed measure of each top simplex of a full-dimensional mesh, as the source oriented it.
func volumes(t *testing.T, tri *discretize.Triangulation) []float64 {
	values := casetest.CochainOf(
		t,
		casetest.Connect[float64](t, tri, casetest.TrivialOf(1), tight),
		casetest.FormOf(smoothconn.Scalar, topKey[tri.Complex.Dim()]+"1"),
	).Values()
	for i, sign := range tri.Orientation {
		values[i] *= float64(sign)
	}
	return values
}

func sumOf(values []float64) (sum float64) {
	for _, v := range values {
		sum += v
	}
	return sum
}

// mixedBlock is a row of four unit cubes: a hexahedron, six pyramids, a polyhedron and two wedges.
func mixedBlock() *mesh.Mesh {
	m := &mesh.Mesh{}
	for x := range 5 {
		m.Points = append(m.Points, float64(x), 0, 0, float64(x), 1, 0, float64(x), 1, 1, float64(x), 0, 1)
	}
	m.Points = append(m.Points, 1.5, 0.5, 0.5)
	cube := func(i int32, corners ...int32) (nodes []int32) {
		for _, c := range corners {
			nodes = append(nodes, 4*i+c)
		}
		return nodes
	}
	m.AddCell(mesh.Hexahedron, cube(0, 0, 1, 2, 3, 4, 5, 6, 7)...)
	var faces [][]int32
	for _, face := range mesh.Hexahedron.Faces() {
		m.AddCell(mesh.Pyramid, append(cube(1, face[3], face[2], face[1], face[0]), 20)...)
		faces = append(faces, cube(2, face...))
	}
	m.Faces = map[int][][]int32{7: faces}
	m.AddCell(mesh.Polyhedron, cube(2, 0, 1, 2, 3, 4, 5, 6, 7)...)
	m.AddCell(mesh.Wedge, cube(3, 0, 4, 1, 3, 7, 2)...)
	m.AddCell(mesh.Wedge, cube(3, 4, 5, 1, 7, 6, 2)...)
	return m
}

func TestCellsSplitConforminglyInAnyNumbering(t *testing.T) {
	for seed := range uint64(40) {
		m := mixedBlock()
		for _, id := range random.New(seed).Perm(m.NumPoints()) {
			m.PointIDs = append(m.PointIDs, int64(id)<<40)
		}
		tri := casetest.ComplexOf(m)
		v, s := volumes(t, tri), topology.Summarize(tri.Complex)
		if slices.Min(v) <= 0 || math.Abs(sumOf(v)-4) > 1e-13 || !s.Manifold || s.Euler != 1 ||
			s.BoundaryFacets != 2*18 {
			t.Fatalf("seed %d: least volume %g, total %g, %+v", seed, slices.Min(v), sumOf(v), s)
		}
		if !slices.IsSortedFunc(tri.Node, func(a, b int32) int { return int(m.PointIDs[a]>>40 - m.PointIDs[b]>>40) }) {
			t.Fatal("the vertices are not in order of source id")
		}
	}
}

func TestWhatTheComplexLeavesOut(t *testing.T) {
	m := &mesh.Mesh{Points: []float64{9, 9, 9, 0, 0, 0, 1, 0, 0, 1, 1, 0, 0, 1, 0, 2, 0, 0, 5, 5, 5}}
	m.AddCell(mesh.Vertex, 0)
	m.AddCell(mesh.Polygon, 1, 2, 3, 4)
	m.AddCell(mesh.Triangle, 3, 2, 1)
	m.AddCell(mesh.Triangle, 1, 2, 2)
	m.AddCell(mesh.Line, 2, 5)
	tri := casetest.ComplexOf(m)
	got := fmt.Sprint(
		tri.Node,
		tri.Complex.Simplices(2),
		tri.Orientation,
		tri.Cell,
		tri.Complex.Len(1),
		strings.ReplaceAll(strings.Join(tri.Notes, ";"), "the complex leaves out", ""),
	)
	want := "[1 2 3 4 5] [0 1 2 0 2 3] [1 1] [1 1] 6 orphan points: 2; collapsed cells: 1; repeats of a cell: 1"
	if got != want {
		t.Errorf("got  %s\nwant %s", got, want)
	}
}

// curvedCell returns one high-order simplex whose shape is the quadratic map that bendText gives.
func curvedCell(kind mesh.CellType, seed uint64) *mesh.Mesh {
	m, field := &mesh.Mesh{}, mesh.Field{Name: "T", Components: 1}
	var nodes []int32
	for u := range slices.Chunk(kind.ReferenceNodes(), 3) {
		nodes = append(nodes, int32(len(nodes)))
		m.Points = append(m.Points, u[0]+u[1]*u[1]/5, u[1]+u[0]*u[2]/3+u[0]*u[1]/4, u[2]+u[0]*u[2]/7)
		field.Values = append(field.Values, u[0]+u[1]*u[1]/5)
	}
	for _, id := range random.New(seed).Perm(len(nodes)) {
		m.PointIDs = append(m.PointIDs, int64(id))
	}
	m.AddCell(kind, nodes...)
	m.PointFields = []mesh.Field{field}
	return m
}

var bendText = []string{"x + y^2/5", "y + x*z/3 + x*y/4", "z + x*z/7"}

func TestHighOrderCellsAreTheirMaps(t *testing.T) {
	for seed, c := range []struct {
		shape        mesh.CellType
		order, nodes int
	}{
		{mesh.Line, 3, 4}, {mesh.Triangle, 2, 6}, {mesh.Triangle, 3, 9}, {mesh.Triangle, 5, 15},
		{mesh.Tetra, 2, 10}, {mesh.Tetra, 3, 20}, {mesh.Tetra, 4, 22},
	} {
		kind, _ := mesh.TypeOf(c.shape, c.order, c.nodes)
		m := curvedCell(kind, uint64(seed))
		flat := &mesh.Mesh{Points: c.shape.ReferenceNodes(), PointIDs: m.PointIDs[:c.shape.NumNodes()]}
		flat.AddCell(c.shape, m.Nodes[:c.shape.NumNodes()]...)
		curved := casetest.Connect[float64](t, casetest.ComplexOf(m), so3Potential(), tight)
		mapped := casetest.Connect[float64](
			t,
			casetest.ComplexOf(flat),
			so3Potential(),
			discretize.Options{Tolerance: 1e-12, Map: formula.MustParse(bendText...)},
		)
		casetest.AssertNear(t, kind.String(), curved.Bundle().Transports(), mapped.Bundle().Transports(), 1e-11)
		for _, key := range topKey[1:] {
			casetest.AssertNear(
				t,
				kind.String()+" "+key,
				casetest.CochainOf(t, curved, casetest.FormOf(smoothconn.Vector, key+"T; 1; y*z")).Values(),
				casetest.CochainOf(t, mapped, casetest.FormOf(smoothconn.Vector, key+"x; 1; y*z")).Values(),
				1e-11,
			)
		}
		before, after := volumes(t, casetest.ComplexOf(m)),
			volumes(t, testenv.Must(discretize.Refine(casetest.ComplexOf(m))))
		casetest.AssertNear(t, "refined "+kind.String(), []float64{sumOf(after)}, before, 1e-12)
		if slices.Min(after) <= 0 {
			t.Errorf("%v: a part is inverted", kind)
		}
	}
}

func TestMapGivesTheTrueSphere(t *testing.T) {
	const r = "/sqrt(x^2 + y^2 + z^2)"
	tri, bend := casetest.ComplexOf(shapes.Icosphere(0)), formula.MustParse("x"+r, "y"+r, "z"+r)
	area := casetest.CochainOf(
		t,
		casetest.Connect[float64](t, tri, casetest.TrivialOf(1), discretize.Options{Map: bend}),
		casetest.FormOf(smoothconn.Scalar, "dydz: x", "dzdx: y", "dxdy: z"),
	)
	casetest.AssertNear(t, "area", []float64{casetest.TotalOf(tri, area.Values())}, []float64{4 * math.Pi},
		4*math.Pi*1e-9)
}

func TestRefinementKeepsShapesBounded(t *testing.T) {
	tri := casetest.OneSimplex([3]float64{}, [3]float64{0.2, 1, 0.1}, [3]float64{1, 0, 0}, [3]float64{0.3, 0.3, -0.6})
	quality := func() float64 {
		worst := math.Inf(1)
		for i := range tri.Orientation {
			longest := 0.0
			for _, edge := range [][2]int{{0, 1}, {0, 2}, {0, 3}, {1, 2}, {1, 3}, {2, 3}} {
				longest = max(longest, tri.Size(1, tri.Complex.Edge(3, i, edge[0], edge[1])))
			}
			worst = min(worst, tri.Size(3, i)/(longest*longest*longest))
		}
		return worst
	}
	// The earliest cut makes every shape that later ones repeat.
	volume, initial := volumes(t, tri)[0], 0.0
	for level := 1; level <= 4; level++ {
		tri = testenv.Must(discretize.Refine(tri))
		v, s := volumes(t, tri), topology.Summarize(tri.Complex)
		casetest.AssertNear(
			t,
			"equal parts",
			v,
			slices.Repeat([]float64{volume / math.Pow(8, float64(level))}, 1<<(3*level)),
			1e-15,
		)
		initial = cmp.Or(initial, quality())
		if !s.Manifold || s.BoundaryFacets != 4<<(2*level) || quality() < (1-1e-9)*initial {
			t.Errorf("level %d: quality %g from %g, %+v", level, quality(), initial, s)
		}
	}
}

// withTensor gives the mesh the point field S, from its nine entries as formulas.
func withTensor(m *mesh.Mesh, entries string) *mesh.Mesh {
	field := mesh.Field{Name: "S", Components: 9}
	for p := range slices.Chunk(m.Points, 3) {
		for _, e := range formula.MustParse(strings.Split(entries, ";")...) {
			field.Values = append(field.Values, real(e.Eval(p[0], p[1], p[2])))
		}
	}
	m.PointFields = append(m.PointFields, field)
	return m
}

func TestStressGivesBodyForceAndDistortionGivesDislocations(t *testing.T) {
	tri := casetest.ComplexOf(
		withTensor(shapes.Renumber(random.New(4), shapes.Box(2, 2, 1)), "2*x; 3*y; z; y; -5*y; 7*x; x + y; 4*z; 11*z"),
	)
	d := casetest.Connect[float64](t, tri, casetest.TrivialOf(3), tight)
	column := func(j int) string { return fmt.Sprintf(": S[0][%d]; S[1][%[1]d]; S[2][%[1]d]", j) }

	// div S = (2 + 3 + 1, −5, 1 + 11)
	force := operators.D[float64](
		casetest.CochainOf(t, d, casetest.FormOf(smoothconn.Vector, "dydz"+column(0), "dzdx"+column(1),
			"dxdy"+column(2))),
	)
	for i, sign := range tri.Orientation {
		linalg.Scale(force.At(i), float64(sign)/tri.Size(3, i))
		casetest.AssertNear(t, "div S", force.At(i), []float64{6, -5, 12}, 1e-12)
	}
	// The rows of curl S are (0, 0, 0), (0, −7, −1) and (−4, 0, −1).
	density := operators.D[float64](
		casetest.CochainOf(t, d, casetest.FormOf(smoothconn.Vector, "dx"+column(0), "dy"+column(1), "dz"+column(2))),
	)
	casetest.AssertNear(
		t,
		"curl S",
		density.Values(),
		casetest.CochainOf(t, d, casetest.FormOf(smoothconn.Vector, "dydz: 0; 0; -4", "dzdx: 0; -7; 0",
			"dxdy: 0; -1; -1")).Values(),
		1e-13,
	)
}

func TestCellFieldsAreAveragedOnSharedFaces(t *testing.T) {
	m := &mesh.Mesh{Points: []float64{0, 0, 0, 1, 0, 0, 1, 1, 0, 0, 1, 0, -1, 0, 0}}
	m.AddCell(mesh.Quad, 0, 1, 2, 3)
	m.AddCell(mesh.Triangle, 0, 3, 4)
	m.CellFields = []mesh.Field{{Name: "T", Components: 1, Ints: []int64{2, 10}}}
	d := casetest.Connect[float64](t, casetest.ComplexOf(m), casetest.TrivialOf(1), tight)
	casetest.AssertNear(
		t,
		"on vertices",
		casetest.CochainOf(t, d, casetest.FormOf(smoothconn.Scalar, "value: T")).Values(),
		[]float64{6, 2, 2, 6, 10},
		0,
	)
	casetest.AssertNear(
		t,
		"on the shared edge",
		testenv.Must(casetest.CochainOf(t, d, casetest.FormOf(smoothconn.Scalar, "dy: T")).Eval(0, 3)),
		[]float64{6},
		1e-14,
	)
	casetest.AssertNear(t, "in cells", casetest.CochainOf(t, d, casetest.FormOf(smoothconn.Scalar, "dxdy: T")).Values(),
		[]float64{1, 1, 5}, 1e-14)
	_, err := d.Cochain(t.Context(), casetest.FormOf(smoothconn.Scalar, "value: u[1]"))
	casetest.AssertFails(t, err, `no field "u"`)
}

// A long run of simplices is sorted in parallel, unless one of them is collapsed.
func TestLongRunsGiveTheSameComplex(t *testing.T) {
	m := shapes.Renumber(random.New(6), shapes.Box(12, 12, 12))
	fast := casetest.ComplexOf(m)
	m.AddCell(mesh.Tetra, 0, 1, 1, 2)
	slow := casetest.ComplexOf(m)
	if !slices.Equal(fast.Complex.Simplices(3), slow.Complex.Simplices(3)) ||
		!slices.Equal(fast.Orientation, slow.Orientation) ||
		!slices.Equal(fast.Cell, slow.Cell) || len(slow.Notes) != 1 || fast.Complex.Euler() != 1 ||
		fast.Complex.Len(3) != 6*12*12*12 {
		t.Errorf("the complexes differ: %v", slow.Notes)
	}
}
