package edit

import (
	"context"
	"fmt"
	"maps"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/formats/mesh/adjacency"
	"github.com/dvb/dvb/formats/mesh/element"
	"github.com/dvb/dvb/internal/linalg/affine"
	"github.com/dvb/dvb/internal/linalg/vec"
	"github.com/dvb/dvb/internal/testing/shapes"
	"github.com/dvb/dvb/internal/testing/testenv"
)

type remeshing = func(context.Context, *mesh.Mesh) (*mesh.Mesh, error)

var remeshings = map[string]remeshing{
	"order 1":   func(ctx context.Context, m *mesh.Mesh) (*mesh.Mesh, error) { return Order(ctx, m, 1) },
	"order 2":   func(ctx context.Context, m *mesh.Mesh) (*mesh.Mesh, error) { return Order(ctx, m, 2) },
	"refine":    func(ctx context.Context, m *mesh.Mesh) (*mesh.Mesh, error) { return Refine(ctx, m, 1) },
	"simplices": Simplices,
}

func remeshed(t *testing.T, how string, m *mesh.Mesh) *mesh.Mesh {
	t.Helper()
	out := testenv.Must(remeshings[how](t.Context(), m))
	if err := out.Validate(); err != nil {
		t.Fatalf("%s: %v", how, err)
	}
	return out
}

func census(m *mesh.Mesh) map[string]int {
	counts := map[string]int{}
	for _, t := range m.Types {
		counts[t.String()]++
	}
	return counts
}

// wantUnitBox checks that m tiles the unit box, face to face, with positive cells and no two points in one place.
func wantUnitBox(t *testing.T, what string, m *mesh.Mesh) {
	t.Helper()
	dim, size := m.Dimension(), 0.0
	for _, c := range adjacency.Top(m).Cells {
		own := element.Size(m, int(c))[[4]int{2: 2}[dim]]
		if size += own; !(own > 0) {
			t.Fatalf("%s: cell %d has the size %g", what, c, own)
		}
	}
	if math.Abs(size-1) > 1e-12 {
		t.Errorf("%s: the size is %g", what, size)
	}
	for _, facet := range adjacency.Top(m).FreeFacets() {
		b := element.NoBounds()
		b.AddRows(m.Points, adjacency.AppendFacet(nil, m, facet.Cell, int(facet.Index))...)
		if slices.Min(b.High[:dim]) > 1e-12 && slices.Max(b.Low[:dim]) < 1-1e-12 {
			t.Fatalf("%s: a facet within %v is free", what, b)
		}
	}
	if welded := testenv.Must(Weld(t.Context(), m, 1e-9)); welded.NumPoints() != Prune(m).NumPoints() {
		t.Errorf("%s: %d points are in %d places", what, m.NumPoints(), welded.NumPoints())
	}
}

func TestEveryTypeStaysConformingAndKeepsItsPolynomials(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	for _, cell := range shapes.CellTypes() {
		if cell.Order() > 3 || cell.Order() == 3 && (cell.Dimension() == 3 || testing.Short()) {
			continue
		}
		// Those with no nodes on some edges hold only what is linear.
		degree := float64(min(cell.Order(), 2))
		if cell.NumNodes() < ofOrder(cell.Linear(), cell.Order(), false).NumNodes() {
			degree = 1
		}
		f := func(p vec.Point) []float64 { return []float64{math.Pow(1+p[0]-2*p[1]+3*p[2], degree)} }
		m := shapes.WithField(shapes.Renumber(rng, shapes.Tiled(cell, 2)), "f", f)
		m.CornerFields = []mesh.Field{{Name: "x", Components: 3}}
		for _, p := range m.Nodes {
			m.CornerFields[0].Values = append(m.CornerFields[0].Values, m.Points[3*p:][:3]...)
		}
		for how := range remeshings {
			what, got := fmt.Sprint(how, " of ", cell), remeshed(t, how, m)
			wantUnitBox(t, what, got)
			for k, p := range got.Nodes {
				x := placeOf(got, p)
				miss := vec.Distance(x, vec.Point(got.CornerFields[0].Values[3*k:]))
				if miss += math.Abs(got.PointFields[0].Values[p] - f(x)[0]); !(miss < 1e-11) {
					t.Fatalf("%s: the fields are off by %g at %v", what, miss, x)
				}
			}
		}
	}
}

func TestCountsOfCellsAndPoints(t *testing.T) {
	for _, c := range [][3]string{
		{"hexahedron", "order 2", "map[hexahedron20:1] 20"}, {"hexahedron27", "order 2", "map[hexahedron27:1] 27"},
		{"hexahedron64", "order 2", "map[hexahedron20:1] 20"}, {"hexahedron27", "order 1", "map[hexahedron:1] 8"},
		{"hexahedron", "refine", "map[hexahedron:8] 27"}, {"hexahedron20", "refine", "map[hexahedron20:8] 81"},
		{"pyramid", "refine", "map[pyramid:6 tetra:4] 14"}, {"wedge", "refine", "map[wedge:8] 18"},
		{"hexahedron", "simplices", "map[tetra:6] 8"}, {"hexahedron20", "simplices", "map[tetra10:6] 27"},
		{"quad9", "simplices", "map[triangle6:2] 9"}, {"wedge", "order 2", "map[wedge15:1] 15"},
	} {
		got := remeshed(t, c[1], reference(shapes.Type(c[0])))
		wantEqual(t, c[1]+" of "+c[0], fmt.Sprint(census(got), got.NumPoints()), c[2])
	}
}

// awkwardBox is the unit cube of eight hexahedra, of which one is a polyhedron if asked, and two
// are each written as two collapsed ones. Its bottom is a group of facets.
func awkwardBox(polyhedron bool) *mesh.Mesh {
	tiles := shapes.Tiled(mesh.Hexahedron, 2)
	m := &mesh.Mesh{Points: tiles.Points, Groups: []mesh.Group{{Name: "bottom", Dimension: 2}}}
	facet := func(t mesh.CellType, nodes ...int32) {
		if placeOf(m, nodes[0])[2] == 0 {
			m.Groups[0].Cells = append(m.Groups[0].Cells, int32(m.NumCells()))
			m.AddCell(t, nodes...)
		}
	}
	for c := range tiles.Types {
		n := tiles.Cell(c)
		switch {
		case c%4 == 0:
			m.AddCell(mesh.Hexahedron, n[0], n[1], n[2], n[2], n[4], n[5], n[6], n[6])
			m.AddCell(mesh.Hexahedron, n[0], n[0], n[2], n[3], n[4], n[4], n[6], n[7])
			facet(mesh.Triangle, n[0], n[2], n[1])
			facet(mesh.Triangle, n[0], n[3], n[2])
			continue
		case c == 1 && polyhedron:
			var faces [][]int32
			for k := range 6 {
				faces = append(faces, adjacency.AppendFacet(nil, tiles, 1, k))
			}
			new(mesh.FaceStore).AddPolyhedron(m, faces)
		default:
			m.AddCell(mesh.Hexahedron, n...)
		}
		facet(mesh.Quad, n[0], n[3], n[2], n[1])
	}
	return m
}

func TestCollapsedCellsAndPolyhedraMeetTheirNeighborsAndFacets(t *testing.T) {
	for how := range remeshings {
		got := remeshed(t, how, awkwardBox(how == "simplices"))
		wantUnitBox(t, how, got)
		for _, facet := range adjacency.Top(got).FacetsUnder(got.Groups[0].Cells) {
			if facet.Cell < 0 {
				t.Fatalf("%s: a facet of the bottom is the face of no cell", how)
			}
		}
	}
	_, err := Refine(t.Context(), awkwardBox(true), 1)
	if err == nil || !strings.Contains(err.Error(), "cell 4 is a polyhedron") {
		t.Errorf("got the error %v", err)
	}
	for want, nodes := range map[string][]int32{
		"map[tetra:8]": {0, 1, 2, 2, 4, 4, 4, 4}, "map[pyramid:6 tetra:4]": {0, 1, 2, 3, 4, 4, 4, 4},
		"map[wedge:8]": {0, 1, 2, 3, 4, 5, 5, 4}, "map[hexahedron:8]": {0, 1, 2, 3, 4, 5, 6, 6},
	} {
		m := reference(mesh.Hexahedron)
		m.Nodes = nodes
		got := remeshed(t, "refine", m)
		wantEqual(t, "cells", fmt.Sprint(census(got)), want)
		wantEqual(t, "least sign of "+want, slices.Min(element.Signs(got)), 1)
	}
}

func TestCellsThatAreNotConvexSplitWithoutFolds(t *testing.T) {
	m := &mesh.Mesh{Points: []float64{0, 0, 0, 4, 0, 0, 4, 1, 0, 1, 1, 0, 1, 4, 0, 0, 4, 0, 2, 0.5, 0}}
	m.AddCell(mesh.Polygon, 0, 1, 2, 3, 4, 5) // An L, which does not hold its middle.
	m.AddCell(mesh.Quad, 0, 6, 1, 4)          // A dart, whose diagonal from corner 0 lies outside.
	got := remeshed(t, "simplices", m)
	wantEqual(t, "signs", element.Signs(got), []int8{1, 1, 1, 1, 1, 1})
	wantEqual(t, "notes", got.Notes, []string{"2 cells became 6 simplices"})

	// Two prisms over a pentagon share the middle of that face.
	prisms := new(mesh.Mesh)
	for p := range 15 {
		sin, cos := affine.SinCos(72 * float64(p))
		prisms.Points = append(prisms.Points, cos, sin, float64(p/5))
	}
	for _, o := range []int32{0, 5} {
		faces := [][]int32{{o + 4, o + 3, o + 2, o + 1, o}, {o + 5, o + 6, o + 7, o + 8, o + 9}}
		for i := range int32(5) {
			faces = append(faces, []int32{o + i, o + (i+1)%5, o + 5 + (i+1)%5, o + 5 + i})
		}
		new(mesh.FaceStore).AddPolyhedron(prisms, faces)
	}
	got = remeshed(t, "simplices", prisms)
	wantEqual(t, "points and free faces", [2]int{got.NumPoints(), len(adjacency.Top(got).FreeFacets())}, [2]int{20, 30})
	wantEqual(t, "least sign", slices.Min(element.Signs(got)), 1)
}

func TestSimplicesDoNotDependOnNumbering(t *testing.T) {
	rng := rand.New(rand.NewPCG(3, 4))
	m := shapes.Move(shapes.Tiled(mesh.Hexahedron, 3), func(p vec.Point) vec.Point {
		return vec.Point{p[0] + 0.1*rng.Float64(), p[1] + 0.1*rng.Float64(), 1e-6 * (p[2] + 0.1*rng.Float64())}
	})
	sizes := func(m *mesh.Mesh) (list []float64) {
		for c := range m.Types {
			list = append(list, math.Abs(element.Size(m, c)[0]))
		}
		return slices.Sorted(slices.Values(list))
	}
	wantNote(t, remeshed(t, "simplices", m), "warped faces")
	want, got := sizes(remeshed(t, "simplices", m)), sizes(remeshed(t, "simplices", shapes.Renumber(rng, m)))
	if !slices.EqualFunc(got, want, func(a, b float64) bool { return math.Abs(a-b) < 1e-20 }) {
		t.Error("the tetrahedra differ")
	}
}

func TestRefiningCarriesWhatAMeshHolds(t *testing.T) {
	m := chain()
	m.PointFields = append(m.PointFields,
		mesh.Field{Name: "R", Components: 1, Values: []float64{1, 2, 3, 4}, Nodal: true})
	m.Groups = append(m.Groups, mesh.Group{Name: "last", Points: []int32{2, 3}})
	got := remeshed(t, "refine", m)
	wantEqual(t, "point ids", got.PointIDs, []int64{10, 11, 12, 13, 14, 15, 16})
	wantEqual(t, "cell ids", got.CellIDs, []int64{5, 8, 6, 9, 7, 10})
	wantEqual(t, "cell field", got.CellFields[0].Ints, []int64{0, 0, 1, 1, 2, 2})
	wantEqual(t, "nodal forces", got.PointFields[1].Values, []float64{1, 2, 3, 4, 0, 0, 0})
	wantEqual(t, "groups", fmt.Sprint(got.Groups), "[{first 1 1 [0 1] []} {ends 0 2 [] [0 3]} {last 0 0 [] [2 3 6]}]")

	raised := remeshed(t, "order 2", m)
	raised.PointFields[1].Values[4] = 10
	lowered := remeshed(t, "order 1", raised)
	wantEqual(t, "element types", fmt.Sprint(raised.ElementTypes, lowered.ElementTypes), "map[2:T3D3] map[2:T3D2]")
	wantEqual(t, "nodal forces", lowered.PointFields[1].Values, []float64{6, 7, 3, 4})
	wantEqual(t, "groups", fmt.Sprint(lowered.Groups), fmt.Sprint(m.Groups))

	m = chain()
	m.ElementTypes[2] = "SPRINGA"
	wantEqual(t, "cells with a spring", remeshed(t, "refine", m).NumCells(), 5)
	if _, err := Refine(t.Context(), m, 40); err == nil {
		t.Error("there is no limit")
	}
}

func TestElementTypesGetTheirCounterparts(t *testing.T) {
	for _, c := range [][4]string{
		{"hexahedron", "C3D8R", "order 2", "C3D20R"}, {"hexahedron", "C3D8I", "order 2", "C3D20"},
		{"hexahedron", "C3D8RH", "simplices", "C3D4H"}, {"tetra10", "C3D10MT", "order 1", "C3D4T"},
		{"quad", "CAX4", "simplices", "CAX3"}, {"quad", "S4", "order 2", "S8R"}, {"line", "B31", "order 2", "B32"},
		{"pyramid", "DC3D5", "refine", "DC3D4 DC3D5"}, {"quad", "SHELL4", "order 2", "SHELL8"},
		{"hexahedron", "COH3D8", "order 2", "COH3D8"},
	} {
		m := reference(shapes.Type(c[0]))
		m.Entities, m.ElementTypes = []int32{1}, map[int32]string{1: c[1]}
		got := remeshed(t, c[2], m)
		wantEqual(t, c[1], strings.Join(slices.Sorted(maps.Values(got.ElementTypes)), " "), c[3])
		if c[1] == c[3] {
			wantNote(t, got, "COH3D8 has no form as a hexahedron20")
		}
	}
}

func TestAGroupOfPointsOnTheBoundaryStaysThere(t *testing.T) {
	m := shapes.Tiled(mesh.Triangle, 2)
	rim := mesh.Group{Name: "rim"}
	for p, is := range boundaryPoints(m) {
		if is {
			rim.Points = append(rim.Points, int32(p))
		}
	}
	m.Groups = []mesh.Group{rim}
	wantEqual(t, "points of the rim", len(remeshed(t, "order 2", m).Groups[0].Points), 16)

	m = shapes.Tiled(mesh.Tetra, 1)
	m.Groups = []mesh.Group{{Name: "all", Points: count(8)}}
	wantEqual(t, "all points", len(remeshed(t, "refine", m).Groups[0].Points), 27)
}

func TestPeriodicSidesStayCopies(t *testing.T) {
	// A quarter turn about z takes the side y = 0 of the box to the side x = 0.
	quarter := affine.Rotation(vec.Point{}, vec.Point{0, 0, 1}, 90)
	linked := func(m *mesh.Mesh) (pairs []int32) {
		for p := range int32(m.NumPoints()) {
			for q := range int32(m.NumPoints()) {
				if placeOf(m, q)[1] == 0 && vec.Distance(quarter.Move(placeOf(m, q)), placeOf(m, p)) < 1e-12 {
					pairs = append(pairs, p, q)
				}
			}
		}
		return pairs
	}
	sorted := func(pairs []int32) [][]int32 {
		return slices.SortedFunc(slices.Chunk(pairs, 2), slices.Compare)
	}
	m := shapes.Move(shapes.Tiled(mesh.Hexahedron, 2), func(p vec.Point) vec.Point {
		return vec.Point{p[0], p[1], p[2] - 1.5*(p[0]+p[1])} // By height alone the two sides would be cut differently.
	})
	m.Periodic = []mesh.Link{{Pairs: linked(m)}}
	for _, how := range []string{"simplices", "order 2", "refine", "order 1"} {
		m = remeshed(t, how, m)
		wantEqual(t, how, sorted(m.Periodic[0].Pairs), sorted(linked(m)))
	}
}

func TestTwoArcsBetweenTwoPointsStayApart(t *testing.T) {
	m := &mesh.Mesh{Points: []float64{-1, 0, 0, 1, 0, 0, 0, 1, 0, 0, -1, 0}}
	m.AddCell(shapes.Type("line3"), 0, 1, 2)
	m.AddCell(shapes.Type("line3"), 1, 0, 3)
	wantEqual(t, "new points", remeshed(t, "refine", m).Points[12:],
		[]float64{-0.5, 0.75, 0, 0.5, 0.75, 0, 0.5, -0.75, 0, -0.5, -0.75, 0})
}

func TestLobattoNodesAreReadAsSuch(t *testing.T) {
	m := reference(shapes.Type("quad16"))
	for k, xi := range element.Lobatto.Of(m.Types[0]).Nodes {
		copy(m.Points[3*k:], xi[:])
	}
	m = shapes.WithField(m, "f", func(p vec.Point) []float64 { return []float64{p[0] * p[0] * p[1]} })
	for how := range remeshings {
		got := remeshed(t, how, m)
		wantUnitBox(t, how, got)
		for p, value := range got.PointFields[0].Values {
			x := placeOf(got, int32(p))
			wantNear(t, how, []float64{value}, []float64{x[0] * x[0] * x[1]})
		}
	}
}
