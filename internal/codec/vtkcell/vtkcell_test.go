package vtkcell

import (
	"fmt"
	"slices"
	"testing"

	"github.com/dvb/dvb/formats/mesh"
)

// The interop tests check these orders against real Gmsh and ParaView.
func TestKnownLayouts(t *testing.T) {
	cubic := func(shape mesh.CellType, nodes int) mesh.CellType {
		t, _ := mesh.TypeOf(shape, 3, nodes)
		return t
	}
	for _, c := range []struct {
		order Order
		cell  mesh.CellType
		want  string
	}{
		{Order{}, mesh.Hexahedron, "12 []"},
		{Order{}, mesh.Wedge, "13 [0 2 1 3 5 4]"},
		{Order{NewWedges: true}, mesh.Wedge, "13 []"},
		{Order{}, quadratic(mesh.Tetra, 10), "24 [0 1 2 3 4 5 6 7 9 8]"},
		{Order{}, quadratic(mesh.Pyramid, 14), "27 [0 1 2 3 4 5 8 10 6 7 9 11 12]"},
		{Order{}, quadratic(mesh.Wedge, 18), "32 [0 2 1 3 5 4 7 9 6 13 14 12 8 11 10 16 17 15]"},
		{Order{NewWedges: true}, quadratic(mesh.Wedge, 18), "32 [0 1 2 3 4 5 6 9 7 12 14 13 8 10 11 15 17 16]"},
		{Order{}, quadratic(mesh.Hexahedron, 27),
			"29 [0 1 2 3 4 5 6 7 8 11 13 9 16 18 19 17 10 12 14 15 22 23 21 24 20 25 26]"},
		{Order{}, cubic(mesh.Triangle, 10), "69 []"},
		{Order{}, cubic(mesh.Quad, 16), "70 [0 1 2 3 4 5 6 7 9 8 11 10 12 13 15 14]"},
		{Order{}, cubic(mesh.Tetra, 20), "71 [0 1 2 3 4 5 6 7 8 9 11 10 15 14 13 12 17 19 18 16]"},
	} {
		if l := c.order.Layout(c.cell); fmt.Sprint(l.Number, l.Nodes) != c.want {
			t.Errorf("%v in %+v: got %d %v, want %s", c.cell, c.order, l.Number, l.Nodes, c.want)
		}
	}
}

func sequence(n int) []int32 {
	s := make([]int32, n)
	for i := range s {
		s[i] = int32(i)
	}
	return s
}

func decodeOne(t *testing.T, m *mesh.Mesh, number uint8) {
	t.Helper()
	cells := Cells{Types: []uint8{number}, Offsets: []int32{0, int32(m.NumPoints())}, Nodes: sequence(m.NumPoints())}
	if err := Decode(m, cells, Order{}); err != nil {
		t.Fatal(err)
	}
}

func TestUnevenOrdersKeepTheirCorners(t *testing.T) {
	m := &mesh.Mesh{Points: make([]float64, 3*16),
		CellFields: []mesh.Field{{Name: "HigherOrderDegrees", Components: 3, Values: []float64{1, 7, 0}}}}
	decodeOne(t, m, lagrangeQuadrilateral)
	if m.Types[0] != mesh.Quad || !slices.Equal(m.Nodes, sequence(4)) || len(m.Notes) != 1 {
		t.Errorf("got %v %v with the notes %q", m.Types, m.Nodes, m.Notes)
	}
}

func TestPrismFacesPointOutward(t *testing.T) {
	m := &mesh.Mesh{}
	for z := range 2 { // a house of area 3/2, twice
		for _, p := range [][2]float64{{0, 0}, {1, 0}, {1, 1}, {0.5, 2}, {0, 1}} {
			m.Points = append(m.Points, p[0]+5, p[1]+6, float64(z)+7)
		}
	}
	decodeOne(t, m, pentagonalPrism)
	point := func(p int32) [3]float64 { return [3]float64(m.Points[3*p:]) }
	volume := 0.0
	for _, face := range m.Faces[0] {
		for i := 2; i < len(face); i++ {
			volume += determinant([3][3]float64{point(face[0]), point(face[i-1]), point(face[i])})
		}
	}
	if volume/6 != 1.5 {
		t.Errorf("the volume is %v", volume/6)
	}
}

// One inverted wedge among sound ones is the mesh's own fault, and must stay so.
func TestWedgesAreOrientedByMajority(t *testing.T) {
	for _, order := range []Order{{}, {NewWedges: true}} {
		m := &mesh.Mesh{Points: mesh.Wedge.ReferenceNodes()}
		m.AddCell(mesh.Wedge, 0, 1, 2, 3, 4, 5)
		m.AddCell(mesh.Wedge, 3, 4, 5, 0, 1, 2)
		m.AddCell(mesh.Wedge, 1, 2, 0, 4, 5, 3)
		want := slices.Clone(m.Nodes)
		cells, _ := Encode(m, order)
		if err := Decode(m, cells, Order{}); err != nil || !slices.Equal(m.Nodes, want) {
			t.Errorf("%+v: got %v, want %v: %v", order, m.Nodes, want, err)
		}
	}
}

func TestGroupsSurviveWithoutTheirGlobalArrays(t *testing.T) {
	m := &mesh.Mesh{Points: make([]float64, 6),
		Groups: []mesh.Group{{Name: "in/out", Dimension: 1, Tag: 4, Cells: []int32{0}}}}
	m.AddCell(mesh.Line, 0, 1)
	arrays, notes := Flatten(m, Target{Forbidden: "/"})
	back := &mesh.Mesh{Points: m.Points, Types: m.Types, Offsets: m.Offsets, Nodes: m.Nodes}
	for _, a := range arrays.Cell {
		back.CellFields = append(back.CellFields, a.Field())
	}
	Restore(back)
	if got := fmt.Sprint(back.Groups, back.CellFields); got != "[{in_out 1 0 [0] []}] []" || len(notes) != 1 {
		t.Errorf("got %s with the notes %q", got, notes)
	}
}

func TestForeignArraysStayFields(t *testing.T) {
	m := &mesh.Mesh{Points: make([]float64, 3), CellFields: []mesh.Field{
		{Name: "source_id", Components: 1, Values: []float64{0.5}},
		{Name: "group:count", Components: 1, Ints: []int64{2}},
		{Name: "groups:a", Components: 1, Ints: []int64{1}},
		{Name: "group_tag", Components: 1, Ints: []int64{1}},
		{Name: "corner:a", Components: 1, Values: []float64{1}},
	}}
	m.AddCell(mesh.Vertex, 0)
	Restore(m)
	if len(m.CellFields) != 5 || m.Groups != nil || m.CellIDs != nil {
		t.Errorf("got %+v", m)
	}
}
