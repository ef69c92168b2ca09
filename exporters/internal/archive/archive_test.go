package archive_test

import (
	"bytes"
	"errors"
	"math"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/dvb/dvb/exporters"
	"github.com/dvb/dvb/formats/archive"
	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/internal/testing/testenv"
)

var awkwardNames = []string{"a/b", "a_b", "", ".", "..", "twice", "twice", "é <&> \"q\"", "nul\x00",
	"\xff", strings.Repeat("long", 20000)}

// everyKindOfMesh has a cell of every type, and groups and fields with awkward names.
func everyKindOfMesh() *mesh.Mesh {
	m := &mesh.Mesh{Points: []float64{0, 0, 0, 1, 0, 0, 0, 1, 0, 0, 0, 1}, PointIDs: []int64{7, 1 << 50, 3, 4}}
	for shape := mesh.Vertex; shape < mesh.Polygon; shape++ {
		for order := 1; order <= 10; order++ {
			for nodes := 1; nodes <= 1331; nodes++ {
				if t, ok := mesh.TypeOf(shape, order, nodes); ok {
					m.AddCell(t, make([]int32, nodes)...)
				}
			}
		}
	}
	m.AddCell(mesh.Polygon, 0, 1, 2)
	m.Faces = map[int][][]int32{m.NumCells(): mesh.Tetra.Faces()}
	m.AddCell(mesh.Polyhedron, 0, 1, 2, 3)
	m.CellIDs, m.Entities = make([]int64, m.NumCells()), make([]int32, m.NumCells())
	for i, name := range awkwardNames {
		m.Groups = append(m.Groups, mesh.Group{Name: name, Dimension: i % 4, Tag: -i, Cells: []int32{int32(i)}})
		m.GlobalFields = append(m.GlobalFields,
			mesh.Field{Name: name, Components: 2, Labels: []string{name, ""}, Ints: []int64{int64(i), math.MaxInt64}})
	}
	m.Groups = append(m.Groups, mesh.Group{Name: "points", Points: []int32{1, 3}}, mesh.Group{Name: "empty"})
	m.PointFields = []mesh.Field{{Name: "T", Components: 1, Values: []float64{1, math.Inf(1), 3, 4}}}
	m.PointFields = append(m.PointFields,
		mesh.Field{Name: "key", Components: 1, Ints: []int64{-1, 0, 1, 2}, Type: "UInt64", Roles: []string{"Scalars"}})
	m.ElementTypes = map[int32]string{0: "C3D4", 7: "S3"}
	for i := range 12 { // The link named 10 must not come before the one named 2.
		m.Periodic = append(m.Periodic,
			mesh.Link{Pairs: []int32{1, 0, 3, 2}, Dimension: 1, Copy: int32(i), Original: 4})
	}
	m.Periodic[0].Affine = []float64{1, 0, 0, 1, 0, 1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1}
	m.CellFields = []mesh.Field{{Name: "T", Components: 3, Values: make([]float64, 3*m.NumCells())}}
	m.CornerFields = []mesh.Field{{Name: "T", Components: 1, Ints: make([]int64, len(m.Nodes))}}
	return m
}

func triangle() *archive.Archive {
	return &archive.Archive{
		Vertices: 3, Points: []float64{0, 0, 0, 1, 0, 0, 0, 1, 0},
		Simplices:   [][]int32{nil, {0, 1, 0, 2, 1, 2}, {0, 1, 2}},
		Orientation: []int8{-1},
		Transport:   &archive.Array{Shape: []int{3, 1, 1}, Complex: []complex128{1i, 2, 3 - 1i}},
		Frames:      &archive.Array{Shape: []int{3, 2, 1}, Real: []float64{1, 0, 0, 1, 1, 0}},
		Cochains: []archive.Cochain{
			{Name: "F", Degree: 2, Kind: "hom",
				Array: archive.Array{Shape: []int{1, 1, 1}, Complex: []complex128{-1 + 3i}}},
			{Name: "d/dx", Degree: 1, Kind: "scalar", Array: archive.Array{Shape: []int{3}, Real: []float64{1, 0, -1}}},
			{Name: "s", Degree: 0, Kind: "vector",
				Array: archive.Array{Shape: []int{3, 1}, Complex: []complex128{1, 2i, 3}}},
		},
		Mesh: everyKindOfMesh(), Node: []int32{0, 1, 2}, Cell: []int32{5},
		Glued: []mesh.Link{{Pairs: []int32{1, 0}}},
	}
}

func write(t testing.TB, a *archive.Archive) (path string, notes []string) {
	t.Helper()
	path = filepath.Join(t.TempDir(), "a.h5")
	notes, err := exporters.WriteArchive(t.Context(), path, a)
	if err != nil {
		t.Fatal(err)
	}
	return path, notes
}

func TestLossless(t *testing.T) {
	for name, want := range map[string]*archive.Archive{
		"everything":        triangle(),
		"nothing":           {},
		"isolated vertices": {Vertices: 9, Simplices: [][]int32{nil, nil, {0, 1, 2}}},
	} {
		path, _ := write(t, want)
		got := testenv.Must(archive.Read(path))
		if got.Mesh != nil {
			got.Mesh.Format, got.Mesh.Sources = "", nil
		}
		if !reflect.DeepEqual(got, want) {
			t.Errorf("%s: the archive came back changed", name)
		}
	}
}

func TestSameBytesAndNotes(t *testing.T) {
	one, notes := write(t, triangle())
	two, _ := write(t, triangle())
	if !bytes.Equal(testenv.Must(os.ReadFile(one)), testenv.Must(os.ReadFile(two))) {
		t.Error("two runs gave different bytes")
	}
	if len(notes) != 1 || !strings.Contains(notes[0], "/cochains/d_dx") {
		t.Errorf("notes = %q", notes)
	}
}

func TestRefusals(t *testing.T) {
	input := testenv.WriteFile(t, "in.h5", "precious")
	sourced, broken := triangle(), triangle()
	sourced.Mesh.Sources = []string{input}
	broken.Cochains[1].Real[2] = math.NaN()
	for want, err := range map[string]error{
		"overwrite the input":             second(exporters.WriteArchive(t.Context(), input, triangle(), input)),
		"choose another name":             second(exporters.WriteArchive(t.Context(), input, sourced)),
		`cochain "d/dx": row 2 holds NaN`: second(exporters.WriteArchive(t.Context(), input, broken)),
	} {
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
	if files := testenv.Must(os.ReadDir(filepath.Dir(input))); len(files) != 1 ||
		string(testenv.Must(os.ReadFile(input))) != "precious" {
		t.Errorf("the folder changed: %v", files)
	}
}

func second(_ []string, err error) error { return err }

// BenchmarkWrite writes 400 MB as an archive, and as one plain file.
func BenchmarkWrite(b *testing.B) {
	const n = 50_000_000
	a := &archive.Archive{Vertices: n, Cochains: []archive.Cochain{{Name: "w", Kind: "scalar",
		Array: archive.Array{Shape: []int{n}, Real: slices.Repeat([]float64{1}, n)}}}}
	plain := bytes.Repeat([]byte{1}, 8*n)
	path := filepath.Join(b.TempDir(), "out")
	for name, write := range map[string]func() error{
		"archive": func() error { return second(exporters.WriteArchive(b.Context(), path, a)) },
		"plain":   func() error { return os.WriteFile(path, plain, 0o666) },
	} {
		b.Run(name, func(b *testing.B) {
			b.SetBytes(8 * n)
			for b.Loop() {
				if err := errors.Join(write(), os.Remove(path)); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}
