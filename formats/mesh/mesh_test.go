package mesh

import (
	"math"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/spatial/r3"
)

func vec(p point) r3.Vec { return r3.Vec{X: p[0], Y: p[1], Z: p[2]} }

func TestReferenceNodesAreDistinctAndBeginWithTheCorners(t *testing.T) {
	for i := range cellTypes {
		cell := CellType(i)
		nodes, distinct := cell.nodePoints(), map[point]bool{}
		for _, p := range nodes {
			distinct[p] = true
		}
		if len(distinct) != cell.NumNodes() ||
			!slices.Equal(nodes[:cell.Linear().NumNodes()], cornerPoints[cell.Linear()]) {
			t.Errorf("%v has the nodes %v", cell, nodes)
		}
		if same, ok := TypeOf(cell.Linear(), cell.Order(), cell.NumNodes()); !ok || same != cell {
			t.Errorf("TypeOf does not find %v", cell)
		}
	}
}

// By the divergence theorem the faces give the volume only if they close the cell and all face outward.
func TestFacesEncloseTheVolume(t *testing.T) {
	for shape, want := range map[CellType]float64{Tetra: 1.0 / 6, Hexahedron: 1, Wedge: 0.5, Pyramid: 1.0 / 3} {
		corner := func(i int32) r3.Vec { return r3.Add(vec(cornerPoints[shape][i]), r3.Vec{X: 2, Y: 3, Z: 5}) }
		volume := 0.0
		for _, f := range shape.Faces() {
			for i := 2; i < len(f); i++ {
				volume += r3.Dot(corner(f[0]), r3.Cross(corner(f[i-1]), corner(f[i]))) / 6
			}
		}
		if math.Abs(volume-want) > 1e-13 {
			t.Errorf("the faces of a %v enclose %v, want %v", shape, volume, want)
		}
	}
}

func TestValidateNamesEachFault(t *testing.T) {
	for want, spoil := range map[string]func(*Mesh){
		"":                               func(*Mesh) {},
		"11 coordinates":                 func(m *Mesh) { m.Points = m.Points[:11] },
		"point 1 has the coordinate NaN": func(m *Mesh) { m.Points[4] = math.NaN() },
		"the point numbered 8 has": func(m *Mesh) {
			m.Points[9], m.PointIDs = math.Inf(-1),
				[]int64{5, 6, 7, 8}
		},
		"2 cells have 2 offsets":           func(m *Mesh) { m.Offsets = m.Offsets[:2] },
		"the cell offsets run from 0 to 8": func(m *Mesh) { m.Offsets[2] = 8 },
		"cell 0 runs from offset 0 to 9":   func(m *Mesh) { m.Offsets[1] = 9 },
		"cell 0 is a quad with 3 nodes":    func(m *Mesh) { m.Types[0] = Quad },
		"cell 1 has the unknown type 255":  func(m *Mesh) { m.Types[1] = 255 },
		"cell 1 names the point 4":         func(m *Mesh) { m.Nodes[6] = 4 },
		"cell 0 names the point -1":        func(m *Mesh) { m.Nodes[0] = -1 },
		"a polyhedron without faces":       func(m *Mesh) { m.Types[1] = Polyhedron },
		"a face of cell 1 names the point": func(m *Mesh) {
			m.Types[1], m.Faces = Polyhedron,
				map[int][][]int32{1: {{0, 1, 9}}}
		},
		"a cell that is not a polyhedron": func(m *Mesh) { m.Faces = map[int][][]int32{0: nil} },
		"2 cells have 1 entities":         func(m *Mesh) { m.Entities = []int32{1} },
		`group "g" names the cell 2`:      func(m *Mesh) { m.Groups = []Group{{Name: "g", Cells: []int32{0, 2}}} },
		"the point 1 after 1":             func(m *Mesh) { m.Groups = []Group{{Points: []int32{1, 1}}} },
		`"f" has 1 tuples for 2 cells`: func(m *Mesh) {
			m.CellFields = []Field{{Name: "f",
				Components: 2, Ints: []int64{1, 2}}}
		},
		"has 0 components": func(m *Mesh) { m.GlobalFields = []Field{{}} },
		"has 1 labels for 2 components": func(m *Mesh) {
			m.GlobalFields = []Field{{Components: 2,
				Labels: []string{"x"}}}
		},
		"which do not make tuples of 2": func(m *Mesh) {
			m.GlobalFields = []Field{{Components: 2,
				Values: []float64{1}}}
		},
		"corner field \"\" has 0 tuples for": func(m *Mesh) { m.CornerFields = []Field{{Components: 1}} },
	} {
		m := &Mesh{Points: Tetra.ReferenceNodes()}
		m.AddCell(Triangle, 0, 1, 2)
		m.AddCell(Tetra, 0, 1, 2, 3)
		spoil(m)
		if err := m.Validate(); (err == nil) != (want == "") || err != nil && !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}
