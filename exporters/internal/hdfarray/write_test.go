// These tests put the two writers that share this package through the same meshes.
package hdfarray_test

import (
	"fmt"
	"maps"
	"math"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/dvb/dvb/exporters"
	"github.com/dvb/dvb/formats"
	"github.com/dvb/dvb/formats/archive"
	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/internal/codec/hdf5/hdf5test"
	"github.com/dvb/dvb/internal/testing/testenv"
)

var outputs = []string{"a.xdmf", "a.hdf"}

func write(t *testing.T, name string, s *mesh.Series) (path, notes string) {
	t.Helper()
	path = filepath.Join(t.TempDir(), name)
	return path, strings.Join(testenv.Must(exporters.WriteSeries(t.Context(), path, s, exporters.Options{})), "\n")
}

var hexahedron27, _ = mesh.TypeOf(mesh.Hexahedron, 2, 27)

// common lists the types that both formats can mix, from the highest dimension down, which is XDMF's order.
func common() (types []mesh.CellType) {
	quadratic := map[mesh.CellType][]int{
		mesh.Line: {3}, mesh.Triangle: {6}, mesh.Quad: {8, 9}, mesh.Tetra: {10}, mesh.Hexahedron: {20, 24},
		mesh.Wedge: {15, 18}, mesh.Pyramid: {13},
	}
	for shape := mesh.Vertex; shape <= mesh.Pyramid; shape++ {
		types = append(types, shape)
		for _, nodes := range quadratic[shape] {
			t, _ := mesh.TypeOf(shape, 2, nodes)
			types = append(types, t)
		}
	}
	slices.Reverse(types)
	return types
}

// zoo has a stretched reference cell of each type, with points of its own.
func zoo(types ...mesh.CellType) *mesh.Mesh {
	m := &mesh.Mesh{}
	for c, t := range types {
		like := map[mesh.CellType]mesh.CellType{mesh.Polygon: mesh.Quad, mesh.Polyhedron: mesh.Wedge}[t]
		if t.NumNodes() > 0 {
			like = t
		}
		var nodes []int32
		for p := range slices.Chunk(like.ReferenceNodes(), 3) {
			nodes, m.Points = append(nodes, int32(m.NumPoints())), append(m.Points, p[0]+float64(2*c), 2*p[1], 3*p[2])
		}
		m.AddCell(t, nodes...)
		if t == mesh.Polyhedron {
			m.Faces = map[int][][]int32{}
			for _, corners := range like.Faces() {
				face := slices.Clone(corners)
				for i := range face {
					face[i] += nodes[0]
				}
				m.Faces[c] = append(m.Faces[c], face)
			}
		}
	}
	return m
}

const awkward = `a b.c <d> & "e" ]]> 'f' é:温`

// dressed has an orphan point, and every kind of id, group and field.
func dressed(scale float64) *mesh.Mesh {
	m := zoo(mesh.Tetra, mesh.Wedge, mesh.Triangle, mesh.Triangle, mesh.Line)
	m.Points = append(m.Points, -1, -1, -1)
	ramp := func(n int) []float64 {
		values := make([]float64, n)
		for i := range values {
			values[i] = scale * float64(i) / 7
		}
		return values
	}
	for p := range int64(m.NumPoints()) {
		m.PointIDs = append(m.PointIDs, 100-p)
	}
	m.CellIDs, m.Entities = []int64{9, 8, 7, 6, 1 << 40}, []int32{1, 1, 2, 3, -4}
	m.Groups = []mesh.Group{
		{Name: awkward, Dimension: 2, Tag: 5, Cells: []int32{2, 3}},
		{Name: "wall", Dimension: 2, Tag: 1, Cells: []int32{3}},
		{Name: "wall", Dimension: 3, Tag: 1, Cells: []int32{1}}, {Name: "untagged", Dimension: 1, Cells: []int32{4}},
		{Name: "probes", Points: []int32{0, 18}}, {Name: "empty", Dimension: 3, Tag: 9},
	}
	for _, k := range []int{1, 2, 3, 4, 6, 9, 16} {
		m.PointFields = append(m.PointFields,
			mesh.Field{Name: fmt.Sprint("p", k), Components: k, Values: ramp(k * m.NumPoints())})
	}
	m.CellFields = []mesh.Field{{Name: awkward, Components: 2, Values: ramp(10)},
		{Name: "n", Components: 1, Ints: []int64{0, -1, 256, math.MaxInt64, 3}}}
	m.CornerFields = []mesh.Field{{Name: "jump", Components: 2, Values: ramp(2 * len(m.Nodes))}}
	m.GlobalFields = []mesh.Field{{Name: "history", Components: 2, Values: ramp(6)}}
	return m
}

// moving has fields that change at every step, and points that change once.
func moving(m func(scale float64) *mesh.Mesh) *mesh.Series {
	return &mesh.Series{Times: []float64{0, 1.0 / 3, 2}, Step: func(i int) (*mesh.Mesh, error) {
		step := m(float64(1 + i))
		step.Points[len(step.Points)-1] -= float64(i / 2)
		return step, nil
	}}
}

func sameMesh(t *testing.T, name string, got, want *mesh.Mesh) {
	t.Helper()
	got.Format, got.Sources = "", nil
	for _, fields := range [][]mesh.Field{got.PointFields, got.CellFields} {
		for i := range fields { // A file has to choose a type, and XDMF declares every triple a vector.
			fields[i].Type, fields[i].Roles = "", nil
		}
	}
	if !reflect.DeepEqual(got, want) {
		t.Errorf("%s: got\n%+v\nwant\n%+v", name, got, want)
	}
}

func TestNothingIsLost(t *testing.T) {
	for _, name := range outputs {
		for _, m := range []*mesh.Mesh{
			dressed(1), zoo(common()...), zoo(mesh.Polyhedron, mesh.Tetra, mesh.Polygon, mesh.Triangle),
			zoo(mesh.Polyhedron), zoo(mesh.Polygon), zoo(hexahedron27),
		} {
			path, _ := write(t, name, mesh.Still(m))
			sameMesh(t, name, testenv.Must(formats.Read(path)), m)
			again, _ := write(t, name, mesh.Still(m))
			if !maps.Equal(testenv.Snapshot(t, filepath.Dir(path)), testenv.Snapshot(t, filepath.Dir(again))) {
				t.Errorf("%s: two runs gave different bytes", name)
			}
		}
		for _, m := range []*mesh.Mesh{{}, {Points: []float64{1, 2, 3}}} {
			path, _ := write(t, name, mesh.Still(m))
			if got := testenv.Must(formats.Read(path)); got.NumCells() > 0 || !slices.Equal(got.Points, m.Points) {
				t.Errorf("%s: a mesh with no cells came back as %+v", name, got)
			}
		}
	}
}

func TestTimeSteps(t *testing.T) {
	want := moving(dressed)
	path, _ := write(t, "a.xdmf", want)
	got := testenv.Must(formats.Open(t.Context(), path, formats.Options{}))
	if !slices.Equal(got.Times, want.Times) {
		t.Fatalf("the times are %v", got.Times)
	}
	for i := range want.Times {
		sameMesh(t, fmt.Sprint("step ", i), testenv.Must(got.Step(i)), testenv.Must(want.Step(i)))
	}
	if text := string(testenv.Must(os.ReadFile(path))); strings.Contains(text, "step1/points") ||
		strings.Contains(text, "step2/mesh/topology") {
		t.Error("an array that did not change is stored again")
	}
}

func TestNotes(t *testing.T) {
	cubic, _ := mesh.TypeOf(mesh.Triangle, 3, 10)
	m := zoo(cubic)
	m.CellFields = []mesh.Field{{Name: "a/b", Components: 1, Labels: []string{"x"}, Ints: []int64{1}},
		{Name: ".", Components: 1, Ints: []int64{2}}}
	for name, want := range map[string]struct{ notes, mesh []string }{
		"a.xdmf": {[]string{"XDMF has no triangle10 cell", `those of ["a/b"] are left out`},
			[]string{"triangle[0 1 2]", "cell: a/b/1 i[1], ./1 i[2]"}},
		"a.vtkhdf": {[]string{`"a/b" is written as "a_b"`, `"." is written as "_."`, "no names for components"},
			[]string{"triangle10[0 1 2 3 4 5 6 7 8 9]", "cell: a_b/1 i[1], _./1 i[2]"}},
	} {
		path, notes := write(t, name, mesh.Still(m))
		hdf5test.Expect(t, testenv.Must(formats.Read(path)), want.mesh...)
		for _, note := range want.notes {
			if !strings.Contains(notes, note) {
				t.Errorf("%s: the notes %q lack %q", name, notes, note)
			}
		}
	}
}

func TestMixedHexahedraLoseTheirCentres(t *testing.T) {
	path, notes := write(t, "a.xdmf", mesh.Still(zoo(hexahedron27, mesh.Tetra)))
	hdf5test.Expect(t, testenv.Must(formats.Read(path)),
		"hexahedron20[0 1 2 3 4 5 6 7 8 9 10 11 12 13 14 15 16 17 18 19] tetra[27 28 29 30]")
	if !strings.Contains(notes, "written as hexahedron20") {
		t.Errorf("the notes are %q", notes)
	}
}

func TestDataFileReplacesOnlyItsOwnKind(t *testing.T) {
	t.Chdir(t.TempDir())
	m := zoo(mesh.Line)
	expect := func(name, want string) {
		t.Helper()
		testenv.Must(exporters.Write(t.Context(), name, m, exporters.Options{}))
		if sources := testenv.Must(formats.Read(name)).Sources; !slices.Equal(sources, []string{name, want}) {
			t.Errorf("%s draws on %q, want %s", name, sources, want)
		}
	}
	expect("a.xdmf", "a.h5")
	expect("a.xdmf", "a.h5")
	expect("a.xmf", "a.xmf.h5")
	expect(" x:y&z.xdmf", "x_y&z.h5")
	testenv.Must(exporters.WriteArchive(t.Context(), "b.h5", &archive.Archive{}))
	expect("b.xdmf", "b.xdmf.h5")
	if !archive.Is("b.h5") {
		t.Error("the archive is gone")
	}
	m.Sources = []string{"a.h5"}
	expect("a.xdmf", "a.xdmf.h5")
	m.Sources = []string{"a.h5", "a.xdmf.h5"}
	_, err := exporters.Write(t.Context(), "a.xdmf", m, exporters.Options{})
	hdf5test.Refuses(t, err, "would overwrite the input")
}
