package edit_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/dvb/dvb/discretize/field"
	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/formats/mesh/adjacency"
	"github.com/dvb/dvb/formats/mesh/edit"
	"github.com/dvb/dvb/internal/testing/shapes"
	"github.com/dvb/dvb/internal/testing/testenv"
)

func cutAt(t *testing.T, m *mesh.Mesh, level func(p [3]float64) float64) *mesh.Mesh {
	t.Helper()
	var values []float64
	for p := range slices.Chunk(m.Points, 3) {
		values = append(values, level([3]float64(p)))
	}
	return testenv.Must(edit.Cut(m, "cut", values))
}

// overCut checks the integral of a formula over the last group.
func overCut(t *testing.T, what string, m *mesh.Mesh, formula string, want, tolerance float64) {
	t.Helper()
	if err := m.Validate(); err != nil {
		t.Fatalf("%s: %v", what, err)
	}
	g := m.Groups[len(m.Groups)-1]
	total := testenv.Must(field.On(m).Integral(t.Context(), formula, adjacency.New(m, g.Dimension, g.Cells)))
	if !(math.Abs(total.Value[0]-want) <= tolerance) || len(total.Notes) > 0 {
		t.Errorf("%s: the integral of %s is %.15g, want %.15g %v", what, formula, total.Value[0], want, total.Notes)
	}
}

// asPolytopes returns a mesh of hexahedra as polyhedra, or one of quadrilaterals as polygons.
func asPolytopes(m *mesh.Mesh) *mesh.Mesh {
	m.Faces = map[int][][]int32{}
	for c, kind := range m.Types {
		m.Types[c] = mesh.Polygon
		for _, face := range kind.Faces() {
			n := m.Cell(c)
			m.Types[c] = mesh.Polyhedron
			m.Faces[c] = append(m.Faces[c], []int32{n[face[0]], n[face[1]], n[face[2]], n[face[3]]})
		}
	}
	return m
}

// boxes returns the unit square and cube in many cell types, by name.
func boxes() map[string]*mesh.Mesh {
	all := map[string]*mesh.Mesh{
		"polyhedra": asPolytopes(shapes.Tiled(mesh.Hexahedron, 2)), "polygons": asPolytopes(shapes.Tiled(mesh.Quad, 2)),
		"mixed windings":  shapes.MixWinding(rand.New(rand.NewPCG(1, 2)), shapes.Box(2, 2, 2)),
		"mixed triangles": shapes.MixWinding(rand.New(rand.NewPCG(1, 2)), shapes.Plate(2, 2)),
		"collapsed":       shapes.Tiled(mesh.Wedge, 2),
	}
	wedges := all["collapsed"]
	all["collapsed"] = &mesh.Mesh{Points: wedges.Points}
	for n := range slices.Chunk(wedges.Nodes, 6) {
		all["collapsed"].AddCell(mesh.Hexahedron, n[0], n[1], n[2], n[2], n[3], n[4], n[5], n[5])
	}
	for _, name := range []string{
		"triangle", "quad", "triangle6", "quad8", "tetra", "hexahedron", "wedge", "pyramid", "tetra10", "hexahedron20",
	} {
		all[name] = shapes.Tiled(shapes.Type(name), 2)
	}
	return all
}

// u = (1 + x + 2y, 3x − y, x) has no divergence. A plane x = a + by + cz that stays in the cube has the flux
// ∫∫ u₀ − b·u₁ − c·u₂ dy dz, which is the value at the centre.
func TestFluxThroughAPlaneIsExact(t *testing.T) {
	for name, box := range boxes() {
		for _, height := range []float64{1, 1e-6} {
			m := shapes.Move(box, func(p [3]float64) [3]float64 {
				bump := 0.0
				if box.Types[0].Order() <= 1 && p[0] == 0.5 && p[1] == 0.5 {
					bump = 0.1 * (1 - p[2])
				}
				return [3]float64{p[0], height * (p[1] + bump), p[2]}
			})
			m.Faces = box.Faces
			m = shapes.WithField(m, "u", func(p [3]float64) []float64 {
				return []float64{1 + p[0] + 2*p[1]/height, height*3*p[0] - p[1], p[0]}
			})
			for _, plane := range [][3]float64{{0.3}, {0.5}, {0}, {1}, {0, 1}, {0.1, 0.45, 0.37}} {
				a, b, c := plane[0], plane[1], plane[2]*float64(m.Dimension()-2)
				x := a + b/2 + c/2
				want := height * (2 + x - b*(3*x-0.5) - c*x)
				for _, sign := range []float64{1, -1} {
					cut := cutAt(t, m, func(p [3]float64) float64 { return sign * (p[0] - a - b*p[1]/height - c*p[2]) })
					overCut(t, fmt.Sprint(name, plane), cut, "dot(u, normal)", sign*want, 1e-11*height)
					// The derivative across the cut is that of the cells, and not of the cut's own points.
					overCut(t, fmt.Sprint(name, plane), cut, "grad(u[0])[0]*normal[0]", sign*height, 1e-9*height)
				}
			}
		}
	}
}

func TestACutAlongFacesHasTheMeanOfBothSides(t *testing.T) {
	half := func(shift float64, n int) *mesh.Mesh {
		return shapes.Move(shapes.Tiled(mesh.Hexahedron, n), func(p [3]float64) [3]float64 {
			return [3]float64{p[0] + shift, p[1], p[2]}
		})
	}
	level := func(p [3]float64) float64 { return p[0] - 1 }
	m := shapes.Union(half(0, 1), half(1, 1))
	m.CellFields = []mesh.Field{{Name: "k", Components: 1, Values: []float64{2, 4}}}
	m.CornerFields = []mesh.Field{{Name: "c", Components: 1, Values: slices.Repeat([]float64{7}, 16)}}
	cut := cutAt(t, m, level)
	overCut(t, "a seam", cut, "k + c", 10, 1e-14)
	if k, c := cut.CellFields[0].Values[2:], cut.CornerFields[0].Values[16:]; len(k) != 1 || k[0] != 3 || c[3] != 7 {
		t.Errorf("the cut has the fields %v and %v", k, c)
	}
	overCut(t, "hanging nodes", cutAt(t, shapes.Union(half(0, 2), half(1, 3)), level), "normal[0]", 1, 1e-14)

	single := shapes.Move(shapes.Tiled(mesh.Quad, 10), func(p [3]float64) [3]float64 {
		return [3]float64{float64(float32(0.7 * p[0])), float64(float32(p[1]))}
	})
	overCut(t, "an end in single precision", cutAt(t, single, func(p [3]float64) float64 { return p[0] - 0.7 }),
		"normal[0]", 1, 1e-14)
}

func TestASphereConverges(t *testing.T) {
	for kind, most := range map[string]float64{"tetra": 1e-2, "hexahedron": 1e-2, "tetra10": 1e-4} {
		var errs []float64
		for _, n := range []int{5, 10} {
			cut := cutAt(t, shapes.Tiled(shapes.Type(kind), n), func(p [3]float64) float64 {
				return p[0]*p[0] + p[1]*p[1] + p[2]*p[2] - 0.83*0.83
			})
			e := field.On(cut)
			e.Tolerance = 1e-7
			area := testenv.Must(e.Integral(t.Context(), "1", adjacency.New(cut, 2, cut.Groups[0].Cells))).Value[0]
			errs = append(errs, math.Abs(area-math.Pi*0.83*0.83/2))
		}
		if got := math.Log2(errs[0] / errs[1]); got < 1.85 || errs[1] > most {
			t.Errorf("%s: the errors of the area are %g, of order %.2f", kind, errs, got)
		}
	}
}

// On the unit sphere the circle z = ½ has the normal whose z is √3/2, however the cells are wound.
func TestACurveOnAShellHasItsNormalInTheShell(t *testing.T) {
	m := shapes.MixWinding(rand.New(rand.NewPCG(3, 4)), shapes.Icosphere(3))
	cut := cutAt(t, m, func(p [3]float64) float64 { return p[2] - 0.5 })
	overCut(t, "a sphere", cut, "normal[2]", 1.5*math.Pi, 0.05)
}

func TestSegments(t *testing.T) {
	for name, m := range boxes() {
		m = shapes.WithField(m, "T", func(p [3]float64) []float64 { return []float64{3*p[0] + p[1]} })
		m.CellFields = []mesh.Field{{Name: "right", Components: 1}}
		for c := range m.Types {
			isRight := slices.ContainsFunc(m.Cell(c), func(p int32) bool { return m.Points[3*p] > 0.9 })
			m.CellFields[0].Values = append(m.CellFields[0].Values, map[bool]float64{true: 1}[isRight])
		}
		z := float64(m.Dimension() - 2)
		slanted := testenv.Must(edit.Segment(m, "s", [3]float64{-1, 0, 0.1 * z}, [3]float64{2, 0.9, 0.7 * z}))
		length := math.Sqrt(1 + 0.09 + 0.04*z)
		overCut(t, name, slanted, "T + grad(T)[1]", 2.95*length, 1e-12)
		along := testenv.Must(edit.Segment(m, "s", [3]float64{0.5, 0, z / 2}, [3]float64{0.5, 1, z / 2}))
		overCut(t, name, along, "T", 2, 1e-12)
		if name == "hexahedron" || name == "quad8" || name == "polyhedra" {
			overCut(t, name, slanted, "right", length/2, 1e-12)
			overCut(t, name, along, "right", 0.5, 1e-12)
		}
	}
}

func TestSetsGoByIDsAndCorners(t *testing.T) {
	deck := &mesh.Mesh{Points: []float64{0, 0, 0, 1, 0, 0, 1, 1, 0, 0, 1, 0, 9, 9, 9}, PointIDs: []int64{1, 2, 3, 4, 5}}
	deck.AddCell(mesh.Triangle, 0, 1, 2)
	deck.AddCell(mesh.Triangle, 0, 2, 3)
	deck.AddCell(mesh.Line, 0, 1)
	deck.Groups = []mesh.Group{
		{Name: "upper", Dimension: 2, Cells: []int32{1}}, {Name: "edge", Dimension: 1, Cells: []int32{2}},
		{Name: "pins", Points: []int32{0, 4}},
	}
	result := &mesh.Mesh{Points: []float64{0, 1, 0, 1, 1, 0, 1.000001, 0, 0, 0, 0, 0}, PointIDs: []int64{4, 3, 2, 1}}
	result.AddCell(mesh.Triangle, 0, 3, 1)
	result.AddCell(mesh.Triangle, 3, 2, 1)
	m := testenv.Must(edit.WithSets(result, deck))
	if g := m.Groups; m.Validate() != nil || !slices.Equal(g[0].Cells, []int32{0}) ||
		!slices.Equal(m.Cell(int(g[1].Cells[0])), []int32{3, 2}) || !slices.Equal(g[2].Points, []int32{3}) {
		t.Errorf("the groups are %v", g)
	}
	result.Points[0] = 0.01
	if _, err := edit.WithSets(result, deck); err == nil {
		t.Error("a point that lies elsewhere is accepted")
	}
}

func TestSetsFollowAShellThatWasExpanded(t *testing.T) {
	deck, result := shapes.Tiled(mesh.Quad, 1), shapes.Tiled(mesh.Hexahedron, 1)
	deck.PointIDs, result.PointIDs = []int64{1, 2, 3, 4}, []int64{5, 6, 7, 8, 9, 10, 11, 12}
	deck.CellIDs, result.CellIDs = []int64{7}, []int64{7}
	deck.Entities, deck.ElementTypes = []int32{1}, map[int32]string{1: "S4"}
	deck.Groups = []mesh.Group{{Name: "skin", Dimension: 2, Cells: []int32{0}}, {Name: "pin", Points: []int32{2}}}
	g := testenv.Must(edit.WithSets(result, deck)).Groups
	if g[0].Dimension != 3 || len(g[0].Cells) != 1 || len(g[1].Points) != 2 {
		t.Fatalf("the groups are %v", g)
	}
	for _, p := range g[1].Points {
		if !slices.Equal(result.Points[3*p:][:2], deck.Points[6:8]) {
			t.Errorf("point %d has not grown from the pin", p)
		}
	}
}
