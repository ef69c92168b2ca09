package vtk_test

import (
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/dvb/dvb/exporters"
	"github.com/dvb/dvb/exporters/internal/vtk"
	"github.com/dvb/dvb/formats"
	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/internal/codec/stage"
	"github.com/dvb/dvb/internal/codec/submesh"
	"github.com/dvb/dvb/internal/codec/vtkcell"
	"github.com/dvb/dvb/internal/codec/vtu"
	"github.com/dvb/dvb/internal/testing/testenv"
)

func read(t *testing.T, path string) *mesh.Mesh {
	t.Helper()
	m, err := formats.Read(path)
	if err != nil {
		t.Fatal(err)
	}
	return m
}

// wantSame compares values as they print, so that NaN equals NaN, and empty equals nil.
func wantSame(t *testing.T, what string, got, want any) {
	t.Helper()
	if g, w := fmt.Sprintf("%+v", got), fmt.Sprintf("%+v", want); g != w {
		t.Errorf("%s:\n got %s\nwant %s", what, g, w)
	}
}

func content(m *mesh.Mesh) mesh.Mesh {
	c := *m
	c.Format, c.Sources = "", nil
	for _, fields := range [][]mesh.Field{c.PointFields, c.CellFields, c.GlobalFields} {
		for i := range fields {
			fields[i].Type = "" // A file has to choose one.
		}
	}
	return c
}

// heldByVTK lists the types that are written as they are.
func heldByVTK(highest int) []mesh.CellType {
	return slices.DeleteFunc(cellTypes(highest),
		func(t mesh.CellType) bool { return vtkcell.Order{}.Layout(t).Type != t })
}

func TestNothingIsLost(t *testing.T) {
	corners := dressed()
	corners.CornerFields = []mesh.Field{{Name: "stress", Components: 3,
		Values: submesh.Rows(corners.Points, 3, corners.Nodes)}}
	corners.PointFields[0].Values[1], corners.PointFields[0].Values[2] = math.NaN(), math.Inf(-1)
	meshes := map[string]*mesh.Mesh{"types": zoo(heldByVTK(6)), "fields": corners, "empty": {},
		"points": {Points: []float64{1, 2, 3}}}
	for name, m := range meshes {
		newWedges := output{"new.vtu", exporters.Options{NewWedges: true}}
		for _, o := range append(grids, output{name: "one.pvd"}, newWedges) {
			path, notes := o.write(t, m)
			if (len(notes) > 0) != (name == "fields" && o.opt.Encoding == exporters.ASCII) {
				t.Errorf("%s in %s has the notes %q", name, o.name, notes)
			}
			wantSame(t, name+" in "+o.name, content(read(t, path)), content(m))
		}
	}
}

func TestTypesThatVTKLacksAreReducedWithANote(t *testing.T) {
	want := map[string]string{
		"pyramid14": "pyramid13", "pyramid18": "pyramid13", "tetra14": "tetra10", "wedge20": "wedge18",
		"triangle9": "triangle", "quad12": "quad", "tetra16": "tetra", "hexahedron32": "hexahedron",
		"wedge24": "wedge", "pyramid21": "pyramid", "pyramid30": "pyramid",
	}
	m := zoo(cellTypes(3))
	path, notes := grids[0].write(t, m)
	back := read(t, path)
	for c, from := range m.Types {
		to, reduced := want[from.String()]
		if !reduced {
			to = from.String()
		} else if !slices.Contains(notes, fmt.Sprintf("VTK has no %v cell: these are written as %s", from, to)) {
			t.Errorf("no note about %v in %q", from, notes)
		}
		wantSame(t, "type", back.Types[c], to)
		wantSame(t, "nodes of "+to, back.Cell(c), m.Cell(c)[:len(back.Cell(c))])
	}
	wantSame(t, "number of notes", len(notes), len(want))
}

func TestNamesThatCannotSurviveAreChangedWithANote(t *testing.T) {
	m := zoo(nil)
	m.CellIDs = []int64{4, 5}
	for _, name := range []string{"a\nb\x00", "u", "u", "u_2", "", "source_id", "caf\xe9"} {
		m.CellFields = append(m.CellFields, mesh.Field{Name: name, Components: 1, Ints: []int64{1, 2}})
	}
	m.Groups = []mesh.Group{{Name: "tab\there", Dimension: 2, Cells: []int32{0}}}
	for _, o := range grids {
		path, notes := o.write(t, m)
		back := read(t, path)
		var names []string
		for _, f := range back.CellFields {
			names = append(names, f.Name)
		}
		wantSame(t, o.name, names, []string{"a_b_", "u", "u_2", "u_2_2", "unnamed", "source_id_2", "caf_"})
		wantSame(t, o.name, []any{back.Groups[0].Name, back.CellIDs, len(notes)}, []any{"tab_here", m.CellIDs, 7})
	}
}

func TestLegacyNamesFitVTKsBuffer(t *testing.T) {
	m := zoo(nil)
	for _, end := range []string{"a", "b"} {
		m.CellFields = append(m.CellFields,
			mesh.Field{Name: strings.Repeat("é", 50) + end, Components: 1, Ints: []int64{1, 2}})
	}
	path, notes := grids[3].write(t, m)
	for word := range strings.FieldsSeq(string(testenv.Must(os.ReadFile(path)))) {
		if len(word) > 255 {
			t.Errorf("a word has %d bytes", len(word))
		}
	}
	fields := read(t, path).CellFields
	short := strings.Repeat("é", 41)
	wantSame(t, "names and notes", []any{fields[0].Name, fields[1].Name, len(notes)}, []any{short, short + "_2", 2})
}

func TestManyGroupsShareOneArray(t *testing.T) {
	m := &mesh.Mesh{Points: make([]float64, 6)}
	for c := range 200 {
		m.AddCell(mesh.CellType(c%2), []int32{0, 1}[:1+c%2]...)
		m.Groups = append(m.Groups,
			mesh.Group{Name: fmt.Sprint("grain ", c), Dimension: c % 2, Tag: c / 2, Cells: []int32{int32(c)}})
	}
	m.Groups = append(m.Groups, mesh.Group{Name: "overlap", Dimension: 1, Tag: 500, Cells: []int32{1, 3}})
	arrays, _ := vtkcell.Flatten(m, vtkcell.Target{})
	wantSame(t, "cell arrays", len(arrays.Cell), 2)
	path, _ := grids[0].write(t, m)
	wantSame(t, "groups", read(t, path).Groups, m.Groups)
}

func TestBlocksByDimension(t *testing.T) {
	m := dressed()
	blocks := vtk.ByDimension(m)
	wantSame(t, "blocks", []string{blocks[0].Name, blocks[1].Name, blocks[2].Name},
		[]string{"curves", "surfaces", "volumes"})
	for _, b := range blocks {
		if err := b.Mesh.Validate(); err != nil {
			t.Fatal(err)
		}
		for c, id := range b.Mesh.CellIDs {
			source := slices.Index(m.CellIDs, id)
			wantSame(t, "points", submesh.Rows(b.Mesh.Points, 3, b.Mesh.Cell(c)),
				submesh.Rows(m.Points, 3, m.Cell(source)))
			wantSame(t, "value", b.Mesh.CellFields[1].Ints[c], m.CellFields[1].Ints[source])
		}
	}
	wantSame(t, "points kept", []int{blocks[1].Mesh.NumPoints(), blocks[2].Mesh.NumPoints()},
		[]int{3 + 4 + 5, m.NumPoints()})
	wantSame(t, "surface groups", blocks[1].Mesh.Groups, []mesh.Group{
		{Name: awkward, Dimension: 2, Tag: 5, Cells: []int32{0, 1}},
		{Name: "wall", Dimension: 2, Tag: 1, Cells: []int32{1, 2}},
	})
	wantSame(t, "volume groups", len(blocks[2].Mesh.Groups), 3)
	path, _ := output{name: "a.vtm"}.write(t, m)
	wantSame(t, "ids in the file", read(t, path).CellIDs, []int64{9, 8, 7, 4, 6, 5, 3})
}

// warming is a series whose global field tells the step.
func warming() *mesh.Series {
	return &mesh.Series{Times: []float64{-1, 1e-7, 0.1 + 1e-16}, Step: func(i int) (*mesh.Mesh, error) {
		m := dressed()
		m.GlobalFields[0].Values[0] = float64(i)
		return m, nil
	}}
}

func TestSeriesKeepsItsSteps(t *testing.T) {
	path, want := filepath.Join(t.TempDir(), `<a> & "b".pvd`), warming()
	testenv.Must(exporters.WriteSeries(t.Context(), path, want, exporters.Options{}))
	got := testenv.Must(formats.Open(t.Context(), path, formats.Options{}))
	wantSame(t, "times", got.Times, want.Times)
	for i := range got.Len() {
		wantSame(t, "step", content(testenv.Must(got.Step(i))), content(testenv.Must(want.Step(i))))
	}
}

// writePieces writes two pieces that would get different arrays and types if they stood alone.
func writePieces(t *testing.T, index string) {
	t.Helper()
	pieces := []*mesh.Mesh{
		{Points: []float64{0, 0, 0, 1, 0, 0}, CellIDs: []int64{1},
			Groups: []mesh.Group{{Name: "left", Dimension: 1, Cells: []int32{0}}}},
		{Points: []float64{0.1, 0, 0, 1, 0, 0}, CellIDs: []int64{1 << 40},
			Groups: []mesh.Group{{Name: "left", Dimension: 1}}},
	}
	names := []string{"a 0.vtu", "a&1.vtu"}
	err := stage.Run(t.Context(), func(set *stage.Set) error {
		for i, m := range pieces {
			m.AddCell(mesh.Line, 0, 1)
			testenv.Must(vtu.Write(t.Context(), set, filepath.Join(filepath.Dir(index), names[i]), m,
				vtu.Options{Piece: true}))
		}
		return nil
	})
	if err == nil {
		err = stage.Run(t.Context(), func(set *stage.Set) error {
			_, err := vtu.WriteIndex(set, index, names)
			return err
		})
	}
	if err != nil {
		t.Fatal(err)
	}
}

func TestAnIndexJoinsItsPieces(t *testing.T) {
	path := filepath.Join(t.TempDir(), "a.pvtu")
	writePieces(t, path)
	m := read(t, path)
	wantSame(t, "mesh", []any{m.Nodes, m.CellIDs, m.Groups}, []any{
		[]int32{0, 1, 2, 3}, []int64{1, 1 << 40}, []mesh.Group{{Name: "left", Dimension: 1, Cells: []int32{0}}},
	})
}
