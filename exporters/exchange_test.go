package exporters_test

import (
	"fmt"
	"maps"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/dvb/dvb/exporters"
	"github.com/dvb/dvb/formats"
	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/internal/testing/testenv"
)

// menagerie has one sheared cell, with its own points, of each named type. Its coordinates are short in decimal.
func menagerie(names string) *mesh.Mesh {
	m := new(mesh.Mesh)
	for shape := mesh.Vertex; shape <= mesh.Pyramid; shape++ {
		for i := range 4 * 65 {
			t, ok := mesh.TypeOf(shape, 1+i/65, i%65)
			if !ok || !slices.Contains(strings.Fields(names), t.String()) {
				continue
			}
			var nodes []int32
			for x := range slices.Chunk(t.ReferenceNodes(), 3) {
				u, v, w := math.Round(12*x[0]), math.Round(12*x[1]), math.Round(12*x[2])
				nodes = append(nodes, int32(m.NumPoints()))
				m.Points = append(m.Points, u+v/4+float64(20*m.NumCells()), 2*v+w/2, 3*w)
			}
			m.AddCell(t, nodes...)
		}
	}
	return m
}

const (
	linearTypes      = "line triangle quad tetra pyramid wedge hexahedron "
	serendipityTypes = "triangle6 quad8 tetra10 pyramid13 wedge15 hexahedron20 "
	completeTypes    = "line3 quad9 wedge18 hexahedron27 "
)

// labelled gives m ids, groups that overlap, and fields of every kind.
func labelled(m *mesh.Mesh) *mesh.Mesh {
	field := func(name string, n, components int) mesh.Field {
		f := mesh.Field{Name: name, Components: components}
		for i := range n * components {
			f.Values = append(f.Values, float64(i)/4)
		}
		return f
	}
	var solids []int32
	for c, t := range m.Types {
		m.CellIDs = append(m.CellIDs, int64(900-7*c))
		if t.Dimension() == 3 {
			solids = append(solids, int32(c))
		}
	}
	for p := range m.NumPoints() {
		m.PointIDs = append(m.PointIDs, int64(99_999_999-3*p))
	}
	m.Groups = []mesh.Group{
		{Name: "steel part", Dimension: 3, Tag: 4, Cells: solids},
		{Name: "insert", Dimension: 3, Tag: 6, Cells: solids[1:2]},
		{Name: "skin", Dimension: 2, Tag: 9, Cells: []int32{solids[0] - 1}},
		{Name: "probes", Tag: 2, Points: []int32{0, 2, 3, 4, 5, 6, 7, 8, 9, 11}},
	}
	n := m.NumPoints()
	m.PointFields = []mesh.Field{field("T", n, 1), field("u", n, 3), field("odd", n, 5)}
	m.CellFields = []mesh.Field{field("rho", m.NumCells(), 2)}
	m.CornerFields = []mesh.Field{field("jump", len(m.Nodes), 2)}
	return m
}

// statements lists what a mesh says of the given kinds, with points and cells known by their coordinates.
func statements(m *mesh.Mesh, kinds string) []string {
	said := map[string]bool{}
	say := func(kind string, words ...any) {
		if strings.Contains(kinds, kind) {
			said[fmt.Sprintln(kind, words)] = true
		}
	}
	point := func(p int32) string { return fmt.Sprint(m.Points[3*p:][:3]) }
	cell := func(c int32) string {
		places := m.Types[c].String()
		for _, p := range m.Cell(int(c)) {
			places += point(p)
		}
		return places
	}
	values := func(kind string, fields []mesh.Field, i int, place string) {
		for _, f := range fields {
			for j := range f.Components {
				say(kind, f.Name, j, f.At(i, j), place)
			}
		}
	}
	for p := range int32(m.NumPoints()) {
		values("fields", m.PointFields, int(p), point(p))
		if m.PointIDs != nil {
			say("ids", m.PointIDs[p], point(p))
		}
	}
	for c := range int32(m.NumCells()) {
		say("cells", cell(c))
		values("fields", m.CellFields, int(c), cell(c))
		for k, p := range m.Cell(int(c)) {
			values("corners", m.CornerFields, int(m.Offsets[c])+k, point(p))
		}
		if m.CellIDs != nil {
			say("ids", m.CellIDs[c], cell(c))
		}
	}
	for _, g := range m.Groups {
		// A format that gives each cell a number makes a group of those that were in none.
		if strings.HasPrefix(g.Name, "property_") || strings.HasSuffix(g.Name, "_0") {
			continue
		}
		say("tags", g.Name, g.Tag)
		for _, c := range g.Cells {
			say("groups", g.Name, cell(c))
		}
		for _, p := range g.Points {
			say("groups", g.Name, point(p))
		}
	}
	return slices.Sorted(maps.Keys(said))
}

func sameStatements(t *testing.T, got, want *mesh.Mesh, kinds string) {
	t.Helper()
	a, b := statements(got, kinds), statements(want, kinds)
	for i := range max(len(a), len(b), 1) {
		if i >= min(len(a), len(b)) || a[i] != b[i] {
			t.Errorf("got %.200q\nwant %.200q", a[i:min(i+2, len(a))], b[i:min(i+2, len(b))])
			return
		}
	}
}

// exchange writes m under a name, and returns the file's path, what is read from it, and the writer's notes.
func exchange(t *testing.T, name string, m *mesh.Mesh) (path string, back *mesh.Mesh, notes string) {
	t.Helper()
	path = filepath.Join(t.TempDir(), name)
	options := exporters.Options{}
	if strings.HasPrefix(name, "text") {
		options.Encoding = exporters.ASCII
	}
	list, err := exporters.Write(t.Context(), path, m, options)
	if err == nil {
		back, err = formats.Read(path)
	}
	if err != nil {
		t.Fatal(err)
	}
	return path, back, strings.Join(list, "\n")
}

func mentions(t *testing.T, notes string, texts ...string) {
	t.Helper()
	for _, text := range texts {
		if !strings.Contains(notes, text) {
			t.Errorf("%q is not in\n%s", text, notes)
		}
	}
}

func TestEachFormatKeepsWhatItHoldsAndNamesTheRest(t *testing.T) {
	const (
		forNastran = linearTypes + serendipityTypes
		forMedit   = linearTypes + completeTypes + "triangle6 tetra10 pyramid14 line4 triangle10 tetra35 hexahedron64"
		forMED     = forNastran + completeTypes + "vertex line4 triangle7"
	)
	for _, c := range []struct {
		name, types, kept string
		notes             []string
	}{
		{"a.bdf", forNastran, "cells ids groups tags", []string{`"T", "u", "odd", "rho", "jump"`, "SET3"}},
		{"a.mesh", forMedit, "cells groups tags fields", []string{"no ids", `"jump"`, `as the reference 4 or 6`}},
		{"a.meshb", forMedit, "cells", []string{`"skin" is written as the reference 9`, `in order, "T", "u", "odd"`}},
		{"a.med", forMED, "cells ids groups fields corners", nil},
	} {
		t.Run(c.name, func(t *testing.T) {
			m := labelled(menagerie(c.types))
			_, back, notes := exchange(t, c.name, m)
			sameStatements(t, back, m, c.kept)
			mentions(t, notes, c.notes...)
			if back.Notes != nil || !slices.Equal(back.Points, m.Points) || c.notes == nil && notes != "" {
				t.Errorf("the points move, or there are the notes %q and %q", notes, back.Notes)
			}
			_, again, _ := exchange(t, c.name, back)
			sameStatements(t, again, back, "cells ids groups tags fields corners")
		})
	}
}

func TestNamesStayText(t *testing.T) {
	names := []string{
		"a\nGRID,9\nENDDATA", "x\"\nVertices 1\nEnd", "NMARK= 3 % #\\", "end_header\r\nv 1 2 3", "", ".", "a/b",
		"Größe ", strings.Repeat("é", 300), strings.Repeat("é", 301),
	}
	for _, file := range []string{"a.bdf", "a.mesh", "a.su2", "a.med", "a.obj", "text.ply"} {
		m := &mesh.Mesh{Points: []float64{0, 0, 0, 1, 0, 0, 0, 1, 0}}
		m.AddCell(mesh.Triangle, 0, 1, 2)
		for _, name := range names {
			c := m.NumCells()
			m.Groups = append(m.Groups, mesh.Group{Name: name, Dimension: 1, Tag: c, Cells: []int32{int32(c)}})
			f := mesh.Field{Name: name, Components: 1, Labels: []string{name}, Values: m.Points[:3]}
			m.PointFields = append(m.PointFields, f)
			m.AddCell(mesh.Line, 0, 1)
		}
		_, back, notes := exchange(t, file, m)
		mentions(t, notes, `"a\nGRID,9\nENDDATA" is written as`)
		groups := len(slices.DeleteFunc(back.Groups, func(g mesh.Group) bool { return g.Dimension != 1 }))
		if back.NumPoints() != 3 || back.NumCells() != m.NumCells() || groups != len(names) && file != "text.ply" {
			t.Errorf("%s has %d points, %d cells and %d groups", file, back.NumPoints(), back.NumCells(), groups)
		}
		if n := len(back.PointFields); n != 0 && n != len(names) {
			t.Errorf("%s has %d fields", file, n)
		}
	}
}

func TestMeditPutsASymmetricTensorInItsOwnOrder(t *testing.T) {
	m := menagerie("tetra")
	m.CellFields = []mesh.Field{{
		Name: "S", Components: 6, Labels: strings.Fields("S11 S22 S33 S12 S13 S23"),
		Values: []float64{11, 22, 33, 12, 13, 23},
	}}
	path, back, _ := exchange(t, "a.mesh", m)
	solution := string(testenv.Must(os.ReadFile(strings.TrimSuffix(path, "mesh") + "sol")))
	mentions(t, solution, "SolAtTetrahedra\n1\n1 3\n11 12 22 13 23 33\n")
	if at, labelled := back.CellFields[0].Symmetric(); !labelled || back.CellFields[0].At(0, at[2][0]) != 13 {
		t.Errorf("got %v", back.CellFields)
	}
	notes := testenv.Must(exporters.Write(t.Context(), path, menagerie("tetra"), exporters.Options{}))
	mentions(t, strings.Join(notes, "\n"), "a.sol is not of this run")
}

// twoSquares lie side by side, with an inlet, the edge between them, and a point to spare.
func twoSquares() *mesh.Mesh {
	m := &mesh.Mesh{Points: []float64{0, 0, 0, 1, 0, 0, 2, 0, 0, 9, 9, 0, 0, 1, 0, 1, 1, 0, 2, 1, 0}}
	m.AddCell(mesh.Quad, 0, 1, 5, 4)
	m.AddCell(mesh.Quad, 1, 2, 6, 5)
	m.AddCell(mesh.Line, 4, 0)
	m.AddCell(mesh.Line, 1, 5)
	m.Groups = []mesh.Group{
		{Name: "inlet", Dimension: 1, Cells: []int32{2}}, {Name: "joint", Dimension: 1, Cells: []int32{3}},
		{Name: "zone_1", Dimension: 2, Cells: []int32{0}}, {Name: "zone_2", Dimension: 2, Cells: []int32{1}},
	}
	return m
}

func TestSU2HasMarkersAndZones(t *testing.T) {
	m := twoSquares()
	path, back, notes := exchange(t, "a.su2", m)
	sameStatements(t, back, m, "cells groups")
	mentions(t, notes, "1 are left out")
	mentions(t, string(testenv.Must(os.ReadFile(path))),
		"NZONE= 2\nIZONE= 1\nNDIME= 2\nNELEM= 1\n9 0 1 3 2 0\nNPOIN= 4\n0 0 0\n",
		"2 1 3\nNMARK= 1\nMARKER_TAG= joint\nMARKER_ELEMS= 1\n3 0 2\n")

	m.Groups = m.Groups[1:3]
	_, back, notes = exchange(t, "a.su2", m)
	mentions(t, notes, `left out: "zone_1"`, `the marker "unnamed"`)
	if back.NumPoints() != 6 || len(back.Groups) != 2 {
		t.Errorf("got %d points and the groups %v", back.NumPoints(), back.Groups)
	}
	m.Points[2] = 1
	if _, err := exporters.Write(t.Context(), path, m, exporters.Options{}); err == nil {
		t.Error("a bent surface is accepted")
	}
	// SU2 wants the base of a prism clockwise seen from its top.
	path, _, _ = exchange(t, "a.su2", menagerie("wedge"))
	mentions(t, string(testenv.Must(os.ReadFile(path))), "13 0 2 1 3 5 4 0\n")
}

// heating has three steps, and its points move in the last.
func heating() *mesh.Series {
	return &mesh.Series{Times: []float64{0, 0.5, 2}, Step: func(i int) (*mesh.Mesh, error) {
		m := twoSquares()
		m.Points[0] = float64(i / 2)
		m.CellFields = []mesh.Field{
			{Name: "T", Components: 1, Values: []float64{float64(i), 1, math.NaN(), math.NaN()}},
			{Name: "count", Components: 1, Ints: []int64{1 << 40, 2, 3, 4}},
		}
		return m, nil
	}}
}

func TestMEDKeepsSteps(t *testing.T) {
	path := filepath.Join(t.TempDir(), "a.med")
	notes := testenv.Must(exporters.WriteSeries(t.Context(), path, heating(), exporters.Options{}))
	mentions(t, strings.Join(notes, "\n"), "changes at step 2")
	back := testenv.Must(formats.Open(t.Context(), path, formats.Options{}))
	if !slices.Equal(back.Times, []float64{0, 0.5}) {
		t.Fatalf("the times are %v", back.Times)
	}
	sameStatements(t, testenv.Must(back.Step(1)), testenv.Must(heating().Step(1)), "cells groups fields")
}

// enclosed returns the volume within some faces, by the divergence theorem.
func enclosed(m *mesh.Mesh) (volume float64) {
	for c := range m.Types {
		loop := m.Cell(c)
		for i := 2; i < len(loop); i++ {
			a, b, c := m.Points[3*loop[0]:], m.Points[3*loop[i-1]:], m.Points[3*loop[i]:]
			volume += (a[0]*(b[1]*c[2]-b[2]*c[1]) + a[1]*(b[2]*c[0]-b[0]*c[2]) + a[2]*(b[0]*c[1]-b[1]*c[0])) / 6
		}
	}
	return volume
}

func TestASurfaceFormatGetsTheOutwardBoundary(t *testing.T) {
	// Two tetrahedra share a face, and the second is inverted. One triangle lies on the boundary, wound inward.
	m := &mesh.Mesh{Points: []float64{0, 0, 0, 6, 0, 0, 0, 1, 0, 0, 0, 1, 0, 0, -2, 7, 7, 7}}
	m.AddCell(mesh.Triangle, 0, 3, 1)
	m.AddCell(mesh.Triangle, 0, 1, 2)
	m.AddCell(mesh.Tetra, 0, 1, 2, 3)
	m.AddCell(mesh.Tetra, 0, 1, 2, 4)
	m.Groups = []mesh.Group{
		{Name: "lid", Dimension: 2, Tag: 5, Cells: []int32{0}}, {Name: "joint", Dimension: 2, Cells: []int32{1}},
		{Name: "upper", Dimension: 3, Tag: 8, Cells: []int32{2}},
	}
	m.CellFields = []mesh.Field{{Name: "p", Components: 1, Values: []float64{4, 0, math.NaN(), 2}}}
	for _, name := range []string{"a.obj", "a.ply", "text.ply"} {
		_, back, notes := exchange(t, name, m)
		mentions(t, notes, "only the boundary", `"joint"`)
		if back.NumCells() != 6 || back.NumPoints() != 5 || math.Abs(enclosed(back)-3) > 1e-14 {
			t.Errorf("%s has %d faces and %d points around %v", name, back.NumCells(), back.NumPoints(), enclosed(back))
		}
		got, want := fmt.Sprint(back.Groups), "[{lid 2 0 [0] []} {upper 2 0 [0 1 2] []}]"
		if name != "a.obj" {
			got = fmt.Sprint(back.CellFields[0].Values, back.CellFields[1].Ints)
			want = "[4 NaN NaN 2 2 2] [5 8 8 0 0 0]"
		}
		if got != want {
			t.Errorf("%s has %s, want %s", name, got, want)
		}
	}
}

// painted is a pentagon and a line, with all that OBJ holds.
const painted = `v 0 0 0 1 0 0.2
v 2 0 0 0 1 0
v 2 1 0 0 0 1
v 1 2 0.1 1 1 1
v 0 1 0 0 0 0
vt 0 0
vt 1 0
vt 1 0.5
vt 0.5 1
vt 0 0.5
vn 0 0 1
vn 0 0.6 0.8
g roof top
f 1/1/1 2/2/2 3/3 4/4 5/5
g
l 1 3
`

func TestOBJAndPLYKeepHowASurfaceLooks(t *testing.T) {
	m := testenv.Must(formats.Read(testenv.WriteFile(t, "in.obj", painted)))
	path, _, notes := exchange(t, "a.obj", m)
	if got := string(testenv.Must(os.ReadFile(path))); got != painted || notes != "" {
		t.Errorf("got\n%s\nwith the notes %q", got, notes)
	}
	path, back, notes := exchange(t, "text.ply", m)
	sameStatements(t, back, m, "cells")
	mentions(t, notes, `"texture", "normal"`)
	mentions(t, string(testenv.Must(os.ReadFile(path))),
		"comment group 1 roof\n", "property uchar red\n", "end_header\n0 0 0 255 0 51\n", "5 0 1 2 3 4 1\n0 2 0\n")
}
