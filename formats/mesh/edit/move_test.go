package edit

import (
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/formats/mesh/element"
	"github.com/dvb/dvb/internal/linalg/affine"
	"github.com/dvb/dvb/internal/linalg/vec"
	"github.com/dvb/dvb/internal/testing/shapes"
	"github.com/dvb/dvb/internal/testing/testenv"
)

func movedBy(m *mesh.Mesh, f func(p vec.Point) vec.Point) *mesh.Mesh {
	var points []float64
	for p := range slices.Chunk(m.Points, 3) {
		q := f(vec.Point(p))
		points = append(points, q[:]...)
	}
	return testenv.Must(Move(m, points))
}

func mirrorX(p vec.Point) vec.Point { return vec.Point{-p[0], p[1], p[2]} }

// reference returns the reference cell of a type as a mesh.
func reference(t mesh.CellType) *mesh.Mesh {
	m := &mesh.Mesh{Points: t.ReferenceNodes()}
	m.AddCell(t, count(t.NumNodes())...)
	return m
}

func TestAMirrorLeavesEveryTypeOfCellValid(t *testing.T) {
	for _, cell := range shapes.CellTypes() {
		if cell.Order() > 3 {
			continue
		}
		m := reference(cell)
		m.CornerFields = []mesh.Field{{Name: "place", Components: 3, Values: m.Points}}
		got := movedBy(m, func(p vec.Point) vec.Point { return vec.Point{-1e6 * p[0], p[1], p[2]} })
		if element.Signs(got)[0] != 1 || len(got.Notes) > 0 {
			t.Errorf("a %v has the size %v, and the notes %q", cell, element.Size(got, 0), got.Notes)
		}
		// The cell is still straight: each node lies where the corners put it.
		for k, node := range got.Nodes {
			var want vec.Point
			for a, shape := range element.Of(cell.Linear()).Eval(nil, vec.Point(m.Points[3*k:]), 0) {
				want = vec.AddScaled(want, shape.Value, vec.Point(m.Points[3*got.Nodes[a]:]))
			}
			carried := vec.Point(got.CornerFields[0].Values[3*k:])
			if carried != vec.Point(m.Points[3*node:]) || !(vec.Norm(vec.Sub(carried, want)) < 1e-9) {
				t.Errorf("node %d of a %v came from %v, want %v", k, cell, carried, want)
			}
		}
		wantEqual(t, "the source", m.Nodes, count(cell.NumNodes()))
	}
}

func TestAMirrorLeavesPolygonsPolyhedraAndShellsFacingOut(t *testing.T) {
	m := reference(mesh.Hexahedron)
	m.Types[0], m.Faces = mesh.Polyhedron, map[int][][]int32{0: mesh.Hexahedron.Faces()}
	m.AddCell(mesh.Polygon, 4, 5, 6, 7)
	got := movedBy(m, mirrorX)
	wantEqual(t, "signs", element.Signs(got), []int8{1, 1})
	wantEqual(t, "the source's signs", element.Signs(m), []int8{1, 1})

	for name, f := range map[string]func(vec.Point) vec.Point{
		"mirror": mirrorX, "half turn": affine.Rotation(vec.Point{}, vec.Point{1, 0, 0}, 180).Move,
	} {
		sphere := movedBy(shapes.Icosphere(1), f)
		for c := range sphere.Types {
			if vec.Dot(element.Size(sphere, c), vec.Point(sphere.Points[3*sphere.Cell(c)[0]:])) <= 0 {
				t.Fatalf("after a %s, cell %d of a sphere faces inward", name, c)
			}
		}
	}
}

func TestMoveTellsOfFoldsAndOfPointsThatAreLost(t *testing.T) {
	m := chain()
	folded := movedBy(m, func(p vec.Point) vec.Point { return vec.Point{math.Abs(p[0] - 1)} })
	wantNote(t, folded, "flattens 1 of the cells or turns them inside out, such as cell 5")
	if &folded.Nodes[0] != &m.Nodes[0] {
		t.Error("the cells are not shared")
	}
	points := slices.Clone(m.Points)
	points[4] = math.NaN()
	if _, err := Move(m, points); err == nil || !strings.Contains(err.Error(), "point 11 at [1 0 0]") {
		t.Errorf("got the error %v", err)
	}
}

func TestMoveKeepsLinksRightOrDropsThem(t *testing.T) {
	// A quarter of a turn about z takes the triangle 0 1 2 to 3 4 5. The first link is for one corner of it.
	quarter := affine.Rotation(vec.Point{}, vec.Point{0, 0, 1}, 90)
	m := &mesh.Mesh{
		Points: []float64{1, 0, 0, 2, 0, 0, 1, 0, 1, 0, 1, 0, 0, 2, 0, 0, 1, 1},
		Periodic: []mesh.Link{
			{Pairs: []int32{3, 0}, Affine: quarter.Matrix()},
			{Pairs: []int32{3, 0, 4, 1, 5, 2}, Affine: quarter.Matrix()},
		},
	}
	m.AddCell(mesh.Wedge, 0, 2, 1, 3, 5, 4)
	for _, g := range []affine.Map{
		affine.Scaling(1e-3), affine.Scaling(-1), affine.Rotation(vec.Point{5, 6, 7}, vec.Point{1, 2, 3}, 40),
	} {
		got, want := movedBy(m, g.Move), g.After(quarter).After(g.Inverse()).Matrix()
		near := func(a, b float64) bool { return math.Abs(a-b) < 1e-8 }
		if len(got.Periodic) != 2 || !slices.EqualFunc(got.Periodic[0].Affine, want, near) ||
			!slices.EqualFunc(got.Periodic[1].Affine, want, near) {
			t.Errorf("after %v the links are %v, want the motion %v", g, got.Periodic, want)
		}
	}
	stretched := movedBy(m, func(p vec.Point) vec.Point { return vec.Point{2 * p[0], p[1], p[2]} })
	wantNote(t, stretched, "1 of the 2 periodic links are dropped")
	wantEqual(t, "the source's motion", m.Periodic[1].Affine, quarter.Matrix())
}
