package vtk_test

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/dvb/dvb/formats"
	"github.com/dvb/dvb/formats/mesh"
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

func want(t *testing.T, what string, got any, text string) {
	t.Helper()
	if g := fmt.Sprint(got); g != text {
		t.Errorf("%s:\n got %s\nwant %s", what, g, text)
	}
}

// cells lists each cell's type and nodes.
func cells(m *mesh.Mesh) string {
	var list []string
	for c, t := range m.Types {
		list = append(list, fmt.Sprint(t, m.Cell(c)))
	}
	return strings.Join(list, " ")
}

// checkPoints checks the points and point fields of testdata/write_samples.py.
func checkPoints(t *testing.T, path string, m *mesh.Mesh) {
	t.Helper()
	want(t, path, m.Points, "[0 0 0 0.1 0 0 0 0.1 0 0.1 0.1 0 0 0 0.1 0.1 0 0.1 0 0.1 0.1 0.1 0.1 0.1]")
	if len(m.PointFields) < 10 {
		t.Errorf("%s has %d point fields", path, len(m.PointFields))
	}
	for _, f := range m.PointFields {
		values := map[byte]string{
			'i': "[-100 -85 -70 -55 -40 -25 -10 5] []", 'f': "[] [-100 -85 -70 -55 -40 -25 -10 5]",
			'u': "[0 15 30 45 60 75 90 105] []", 'b': "[1 0 0 1 0 0 1 0] []",
		}
		want(t, path+": "+f.Name, fmt.Sprint(f.Ints, f.Values), values[f.Name[0]])
	}
}

func checkSample(t *testing.T, path string) {
	t.Helper()
	m := read(t, path)
	checkPoints(t, path, m)
	want(t, path, cells(m), "tetra [0 1 2 4] hexahedron [0 1 3 2 4 5 7 6] polyhedron [0 1 2 4] wedge "+
		"[0 1 2 4 5 6] triangle [0 1 2] triangle [2 1 3]")
	want(t, path, m.Faces, "map[2:[[0 2 1] [0 1 4] [0 4 2] [1 2 4]]]")
	want(t, path, fields(m.CellFields),
		"[{flow é/% 3 [east north up there] [0 1 2 3 4 5 6 7 8 9 10 11 12 13 14 12 13 14] []}]")
	want(t, path, fields(m.GlobalFields), "[{history 1 [] [0.5 2] []}]")
	if notes := strings.Join(m.Notes, "\n"); len(m.Notes) != 2 || !strings.Contains(notes, `"words" holds text`) ||
		!strings.Contains(notes, "strips") {
		t.Errorf("%s has the notes %q", path, m.Notes)
	}
}

func samples(t testing.TB, pattern string, count int) []string {
	t.Helper()
	paths := testenv.Must(filepath.Glob(pattern))
	if len(paths) != count {
		t.Fatalf("%d files match %s, not %d", len(paths), pattern, count)
	}
	return paths
}

func TestFilesWrittenByVTK(t *testing.T) {
	for _, path := range samples(t, "testdata/sample_*", 6) {
		checkSample(t, path)
	}
}

func TestTextAsEditorsSaveIt(t *testing.T) {
	for _, path := range samples(t, "testdata/sample_*ascii*", 2) {
		clean := string(testenv.Must(os.ReadFile(path)))
		utf16 := []byte{0xFF, 0xFE}
		for _, r := range clean {
			utf16 = append(utf16, byte(r), byte(r>>8))
		}
		for _, saved := range []string{
			strings.ReplaceAll(clean, "\n", "\r\n"), strings.ReplaceAll(clean, "\n", "\r"),
			"\uFEFF" + clean, string(utf16),
			strings.NewReplacer("é", "\xe9", "%C3%A9", "\xe9").Replace(clean), strings.TrimSpace(clean),
		} {
			checkSample(t, testenv.WriteFile(t, "saved.txt", saved))
		}
	}
}

func TestEveryTruncationIsRefusedOrComplete(t *testing.T) {
	path := filepath.Join(t.TempDir(), "cut.vtu")
	for _, sample := range samples(t, "testdata/*.vtu", 4) {
		whole := testenv.Must(os.ReadFile(sample))
		for size := 0; size < len(whole); size += 1 + (len(whole)-size)/20 {
			if err := os.WriteFile(path, whole[:size], 0o666); err != nil {
				t.Fatal(err)
			}
			if _, err := formats.Read(path); err == nil { // Only the closing tags are lost.
				checkSample(t, path)
			}
		}
	}
}

const legacyHead = "# vtk DataFile Version 3.0\n\nASCII\nDATASET "

const square = "POINTS 5 float 0 0 0 1 0 0 1 1 0 0 1 0 -1 1 0\n"

var legacyKinds = []struct{ file, cells, points, fields string }{
	{
		file: "POLYDATA\n" + square +
			"POLYGONS 3 15 3 0 1 2 4 0 1 2 3 5 0 1 2 3 4\nlines 1 4 3 0 1 2\nVERTICES 1 2 1 4\n" +
			"CELL_DATA 5\nSCALARS id int\nLOOKUP_TABLE default\n1 2 3 4 5\nLOOKUP_TABLE own 1\n0 0 0 1\n",
		cells:  "vertex [4] line [0 1] line [1 2] triangle [0 1 2] quad [0 1 2 3] polygon [0 1 2 3 4]",
		fields: "[{id 1 [] [] [1 2 2 3 4 5]}]",
	},
	{
		file: "STRUCTURED_POINTS\nDIMENSIONS 3 1 2\nORIGIN 1 2 3\nSPACING 1 1 0.5\n" +
			"CELL_DATA 2\nCOLOR_SCALARS c 1\n0.5 1\nTEXTURE_COORDINATES uv 2 float\n1 2 3 4\nSCALARS " +
			"s double 2\n5 6 7 8",
		cells: "quad [0 1 4 3] quad [1 2 5 4]", points: "[1 2 3 2 2 3 3 2 3 1 2 3.5 2 2 3.5 3 2 3.5]",
		fields: "[{c 1 [] [] [128 255]} {uv 2 [] [1 2 3 4] []} {s 2 [] [5 6 7 8] []}]",
	},
	{
		file: "RECTILINEAR_GRID\nDIMENSIONS 2 2 2\nX_COORDINATES 2 int\n0 1\nY_COORDINATES 2 int\n0 " +
			"2\nZ_COORDINATES 2 int\n0 3\n",
		cells: "hexahedron [0 1 3 2 4 5 7 6]", points: "[0 0 0 1 0 0 0 2 0 1 2 0 0 0 3 1 0 3 0 2 3 1 2 3]",
	},
	{file: "STRUCTURED_GRID\nDIMENSIONS 1 5 1\n" + square, cells: "line [0 1] line [1 2] line [2 3] line [3 4]"},
	{
		file: "UNSTRUCTURED_GRID\n" + square +
			"CELLS 6 34 0 4 0 1 2 3 6 0 1 2 3 4 0 3 0 1 2 6 0 1 2 3 4 0 9 0 1 2 3 4 0 1 2 3\n" +
			"CELL_TYPES 6 0 35 36 68 76 70\nCELL_DATA 6 VECTORS HigherOrderDegrees int 0 0 0 0 0 0 " +
			"0 0 0 0 0 0 0 0 0 2 2 0",
		cells:  "line4 [0 1 2 3] polygon [0 3 1 4 2 0] line3 [0 1 2] triangle [0 1 2] quad9 [0 1 2 3 4 0 1 2 3]",
		fields: "[{HigherOrderDegrees 3 [] [] [0 0 0 0 0 0 0 0 0 0 0 0 2 2 0]}]",
	},
}

func TestKindsOfLegacyData(t *testing.T) {
	for _, c := range legacyKinds {
		m := read(t, testenv.WriteFile(t, "a.vtk", legacyHead+c.file))
		want(t, "cells", cells(m), c.cells)
		if c.points != "" {
			want(t, "points", m.Points, c.points)
		}
		if c.fields != "" {
			want(t, "fields", fields(m.CellFields), c.fields)
		}
	}
}

func array(name, values string) string {
	return fmt.Sprintf(`<DataArray type="Int32" Name=%q>%s</DataArray>`, name, values)
}

const fourPoints = `<Points><DataArray type="Float32" NumberOfComponents="3">0 0 0 1 0 0 ` +
	`<!-- comment --> 0 1 0 0 0 1</DataArray></Points>`

func piece(count int, cells, data string) string {
	return fmt.Sprintf(`<Piece NumberOfPoints="4" NumberOfCells="%d">%s<Cells>%s</Cells>%s</Piece>`,
		count, fourPoints, cells, data)
}

func vtu(pieces ...string) string {
	return `<VTKFile type="UnstructuredGrid"><UnstructuredGrid>` + strings.Join(pieces, "\n") +
		"</UnstructuredGrid></VTKFile>"
}

func oneCell(number, nodes string) string {
	return array("types", number) + array("connectivity", nodes) +
		array("offsets", fmt.Sprint(len(strings.Fields(nodes))))
}

var (
	faceTable = oneCell("42", "0 1 2 3") + array("face_connectivity", "0 1 3 0 3 2 1 2 3 0 1 2") +
		array("face_offsets", "3 6 9 12") +
		array("polyhedron_offsets", "4")
	twoPieces = vtu(
		piece(1, oneCell("5", "0 1 2"), "<CellData>"+array("both", "1")+array("one", "2")+"</CellData>"),
		piece(1, faceTable+array("polyhedron_to_faces", "0 1 2 -4"), "<CellData>"+array("both", "3")+"</CellData>"))
	polyData = `<VTKFile type="PolyData"><PolyData><Piece NumberOfPoints="4" NumberOfPolys="1" NumberOfVerts="1">` +
		fourPoints +
		"<Polys>" + oneCell("", "0 1 2") + "</Polys><Verts>" + oneCell("", "3") +
		"</Verts></Piece></PolyData></VTKFile>"
)

func TestPiecesAndFaceTables(t *testing.T) {
	m := read(t, testenv.WriteFile(t, "a.vtu", twoPieces))
	want(t, "cells", cells(m), "triangle [0 1 2] polyhedron [4 5 6 7]")
	want(t, "faces", m.Faces, "map[1:[[4 5 7] [4 7 6] [5 6 7] [6 5 4]]]")
	want(t, "fields", fields(m.CellFields), "[{both 1 [] [] [1 3]} {one 1 [] [2 NaN] []}]")
	want(t, "polygonal data", cells(read(t, testenv.WriteFile(t, "a.vtp", polyData))), "vertex [3] triangle [0 1 2]")
}

func collection(entries string) string {
	return `<VTKFile type="Collection"><Collection>` + entries + "</Collection></VTKFile>"
}

func TestCollectionsRunInOrderOfTime(t *testing.T) {
	t.Chdir(t.TempDir())
	if err := os.Mkdir("in", 0o777); err != nil {
		t.Fatal(err)
	}
	for name, content := range map[string]string{
		"a.pvd": collection(`<DataSet timestep="2" file="in\all.pvtu"/>` +
			`<DataSet timestep="1e-1" part="0" file="in/0.vtu"/>` +
			`<DataSet timestep="0.1" part="1" file="in/b.vtm"/>`),
		"in/b.vtm": `<VTKFile type="vtkMultiBlockDataSet"><vtkMultiBlockDataSet><Block name="skin">` +
			`<DataSet/><DataSet file="2.vtp"/></Block></vtkMultiBlockDataSet></VTKFile>`,
		"in/all.pvtu": `<VTKFile type="PUnstructuredGrid"><PUnstructuredGrid><Piece Source="1.vtu"/>` +
			`<Piece/><Piece Source="0.vtu"/></PUnstructuredGrid></VTKFile>`,
		"in/0.vtu": vtu(piece(1, oneCell("1", "0"), "")), "in/1.vtu": vtu(piece(1, oneCell("3", "0 1"), "")),
		"in/2.vtp": polyData,
	} {
		if err := os.WriteFile(name, []byte(content), 0o666); err != nil {
			t.Fatal(err)
		}
	}
	s := testenv.Must(formats.Open(t.Context(), "a.pvd", formats.Options{}))
	want(t, "times", s.Times, "[0.1 2]")
	want(t, "step 0", cells(testenv.Must(s.Step(0))), "vertex [0] vertex [7] triangle [4 5 6]")
	want(t, "groups", testenv.Must(s.Step(0)).Groups, "[{skin 0 0 [1] []} {skin 2 0 [2] []}]")
	last := testenv.Must(s.Step(1))
	want(t, "step 1", cells(last), "line [0 1] vertex [4]")
	want(t, "sources", filepath.ToSlash(fmt.Sprint(last.Sources)), "[a.pvd in/0.vtu in/all.pvtu in/b.vtm in/1.vtu]")
}

// fields shows the name, width, labels and values of each field.
func fields(list []mesh.Field) []string {
	var shown []string
	for _, f := range list {
		shown = append(shown, fmt.Sprintf("{%s %d %v %v %v}", f.Name, f.Components, f.Labels, f.Values, f.Ints))
	}
	return shown
}
