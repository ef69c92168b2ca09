package medit

import (
	"context"
	"encoding/binary"
	"fmt"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/dvb/dvb/formats/internal/readtest"
	"github.com/dvb/dvb/formats/internal/source"
	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/internal/testing/testenv"
)

var decode readtest.Reader = func(ctx context.Context, data []byte) (*mesh.Mesh, error) {
	r, err := read(ctx, data)
	if err != nil {
		return nil, err
	}
	return &r.Mesh, nil
}

const (
	square = `# a square
MeshVersionFormatted 2
Dimension
2
Identifier
"Triangles of a square"
Vertices 4
0 0 0
1 0 5 # a corner
1 1 5
0 1 0
Triangles
2
1 2 3 7  1 3 4 -1
Edges 1
2 3 7
Ridges 1 1
Normals 1
nan 0
End
`
	squareCells = `points [0 0 0 1 0 0 1 1 0 0 1 0]
triangle [0 1 2]
triangle [0 2 3]
line [1 2]
group "point_5" 0 5 []
group "curve_7" 1 7 [2]
group "surface_-1" 2 -1 [1]
group "surface_7" 2 7 [0]
`
	squareMesh = squareCells + `group "Ridges" 1 0 [2]`
)

func TestText(t *testing.T) {
	decode.GivesAsSaved(t, square, squareMesh)
	m := decode.Gives(t, square, squareMesh)
	readtest.Says(t, m, "not read: Identifier, Normals")
	if !slices.Equal(m.Groups[0].Points, []int32{1, 2}) {
		t.Errorf("got the group %v", m.Groups[0])
	}
	stale := strings.NewReplacer("Ridges 1 1", "Ridges 1 2", "MeshVersionFormatted 2", "").Replace(square)
	readtest.Says(t, decode.Gives(t, stale, squareCells), "Ridges is left out")
	withName := strings.Replace(square, "End", "ReferenceStrings 1\n5 7 right side\nEnd", 1)
	named := testenv.Must(decode(t.Context(), []byte(withName)))
	if g := named.Groups[0]; g.Name != "right side" || g.Dimension != 1 {
		t.Errorf("got the group %v", g)
	}
}

// inBinary lays out the square as libMeshb's manual describes each version.
func inBinary(order binary.ByteOrder, version int) string {
	var b []byte
	put := func(size int, values ...float64) {
		for _, v := range values {
			number := map[int]any{4: int32(v), 8: int64(v), -4: float32(v), -8: v}[size]
			b = testenv.Must(binary.Append(b, order, number))
		}
	}
	sizes := [][3]int{{-4, 4, 4}, {-8, 4, 4}, {-8, 8, 4}, {-8, 8, 8}}[version-1]
	reals, places, ints := sizes[0], sizes[1], sizes[2]
	section := func(code float64, body func()) {
		put(4, code)
		at := len(b)
		put(places, 0)
		body()
		whole := b
		b = b[:at]
		put(places, float64(len(whole)))
		b = whole
	}
	put(4, 1, float64(version))
	section(3, func() { put(4, 2) })
	section(4, func() {
		put(ints, 4)
		for _, v := range [][3]float64{{0, 0, 0}, {1, 0, 5}, {1, 1, 5}, {0, 1, 0}} {
			put(reals, v[0], v[1])
			put(ints, v[2])
		}
	})
	section(60, func() { put(ints, 1); put(reals, 0, 1) })
	section(6, func() { put(ints, 2, 1, 2, 3, 7, 1, 3, 4, -1) })
	section(5, func() { put(ints, 1, 2, 3, 7) })
	put(4, 54)
	return string(b)
}

func saysCutShort(_ string, m *mesh.Mesh) bool {
	return strings.Contains(strings.Join(m.Notes, " "), "no End")
}

func TestBinary(t *testing.T) {
	for _, order := range []binary.ByteOrder{binary.LittleEndian, binary.BigEndian} {
		for version := 1; version <= 4; version++ {
			readtest.Says(t, decode.Gives(t, inBinary(order, version), squareCells), "not read: Normals")
			decode.Truncated(t, inBinary(order, version), saysCutShort)
		}
	}
}

func oneCell(keyword string, points [][3]float64, after string) string {
	file, cell := fmt.Sprintln("MeshVersionFormatted 2 Dimension 3 Vertices", len(points)), ""
	for i, x := range points {
		file += fmt.Sprintln(x[0], x[1], x[2], 0)
		cell += fmt.Sprint(i+1, " ")
	}
	return file + keyword + "\n1\n" + cell + "0\n" + after + "\nEnd"
}

func TestNodesOfHigherOrder(t *testing.T) {
	for _, c := range []struct {
		keyword         string
		shape           mesh.CellType
		nodes, ordering string
	}{
		{"EdgesP2", mesh.Line, "0 1 01", ""},
		{"EdgesP3", mesh.Line, "0 001 011 1", "EdgesP3Ordering 4 0 1 2 3"},
		{"TrianglesP2", mesh.Triangle, "0 1 2 01 12 20", ""},
		{"TrianglesP2", mesh.Triangle, "0 01 1 02 12 2", "TrianglesP2Ordering 6 2 0 0 1 1 0 0 2 0 1 0 1 0 1 1 0 0 2"},
		{"QuadrilateralsQ2", mesh.Quad, "0 01 1 03 0123 12 3 23 2",
			"QuadrilateralsQ2Ordering 9 0 0 1 0 2 0 0 1 1 1 2 1 0 2 1 2 2 2"},
		{"TetrahedraP2", mesh.Tetra, "0 1 2 3 01 12 20 03 13 23", ""},
		{"TetrahedraP2", mesh.Tetra, "0 1 2 3 01 02 03 12 13 23", ""},
		{"Tetrahedra", mesh.Tetra, "0 1 2 3 01 12 20 03 13 23", ""},
		{"PyramidsP2", mesh.Pyramid, "0 1 2 3 4 01 12 23 30 04 14 24 34 0123", ""},
		{"PrismsP2", mesh.Wedge, "0 1 2 3 4 5 01 12 20 03 14 25 34 45 53 0134 1245 0235", ""},
	} {
		points := readtest.Means(c.shape, c.nodes)
		decode.GivesReference(t, oneCell(c.keyword, points, c.ordering), c.shape, len(points))
	}
}

func TestASolutionBesideTheMesh(t *testing.T) {
	path := testenv.WriteFile(t, "square.o.mesh", square)
	open := func(solution string) *mesh.Mesh {
		if err := os.WriteFile(strings.TrimSuffix(path, "mesh")+"sol", []byte(solution), 0o666); err != nil {
			t.Fatal(err)
		}
		return testenv.Must(testenv.Must(Open(t.Context(), testenv.Must(source.Open(t.Context(), path)))).Step(0))
	}
	const solution = `MeshVersionFormatted 2 Dimension 2
SolAtVertices 4  2 1 3  1 2 3 4  5 6 7 8  9 10 11 12  13 14 15 16
SolAtTriangles 2  1 2  1 2 3 4
End`
	m := open(solution)
	want := squareMesh + `
point field "sol_1" 1 [1 5 9 13]
point field "sol_2" 3 [2 3 4 6 7 8 10 11 12 14 15 16]
cell field "sol" 2 [1 2 3 4 NaN NaN]
`
	if got := readtest.Describe(m); got != want || fmt.Sprint(m.PointFields[1].Labels) != "[xx xy yy]" {
		t.Errorf("got %s with the labels %q", got, m.PointFields[1].Labels)
	}
	m = open(strings.Replace(solution, "SolAtTriangles", "SolAtEdges", 1))
	readtest.Says(t, m, "square.o.sol, which lies beside the mesh, is left out", "SolAtEdges has 2 rows")
	if m.PointFields != nil {
		t.Error("a part of a stale solution is read")
	}
	decode.Refuses(t, solution, map[string]string{"|": "is a Medit solution", "2 1 3|2 1 5": "the type 5"})
}

// SfePy writes its meshes of a line with one coordinate.
func TestOneDimension(t *testing.T) {
	const line = "MeshVersionFormatted 2 Dimension 1 Vertices 2  0.5 0  2 0  Edges 1  1 2 0 End"
	m := testenv.Must(decode(t.Context(), []byte(line)))
	if fmt.Sprintf("%v %v %v", m.Points, m.Types, m.Nodes) != "[0.5 0 0 2 0 0] [line] [0 1]" {
		t.Errorf("got %s", readtest.Describe(m))
	}
}

func TestRefusals(t *testing.T) {
	decode.Refuses(t, square, map[string]string{
		"1 3 4 -1|1 3 5 -1":          "line 14: there is no vertex 5",
		"Triangles\n2|Triangles\n1":  `line 14: expected a keyword, found "1"`,
		"Vertices 4|Vertices 999999": "cannot fit",
		"1 1 5|1 inf 5":              "line 10: the coordinate +Inf is not finite",
		"\n2\nId|\n4\nId":            "the dimension is 4",
		"2 3 7\nR|2 3 9999999999\nR": "does not fit",
	})
	decode.Stops(t, square)
	decode.Truncated(t, square, saysCutShort)
}

func FuzzRead(f *testing.F) {
	curved := oneCell("EdgesP2", readtest.Means(mesh.Line, "0 01 1"), "EdgesP2Ordering 3 0 1 2 SolAtEdges 1 1 1 4")
	decode.Fuzz(f, square, inBinary(binary.LittleEndian, 2), inBinary(binary.BigEndian, 4),
		curved+"\n# group 1 0 2 \"a\"\n# field cell 1 \"b\"")
}
