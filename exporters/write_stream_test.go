package exporters_test

import (
	"bytes"
	"errors"
	"io"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/dvb/dvb/exporters"
	"github.com/dvb/dvb/formats"
	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/internal/testing/testenv"
)

func TestAStreamGetsTheBytesOfTheFile(t *testing.T) {
	for _, extension := range exporters.Extensions {
		dir := t.TempDir()
		name := "output" + extension
		testenv.Must(exporters.Write(t.Context(), filepath.Join(dir, name), tetrahedron(1), exporters.Options{}))
		files := testenv.Snapshot(t, dir)
		var stream bytes.Buffer
		_, err := exporters.Encode(t.Context(), &stream, extension, tetrahedron(1), exporters.Options{})
		if len(files) > 2 { // The folder itself is one of them.
			wantFailure(t, "cannot go to a stream")(nil, err)
			continue
		}
		if err != nil || stream.String() != files[name] {
			t.Errorf("%s: got %v and %d bytes, want %d", extension, err, stream.Len(), len(files[name]))
		}
		reader, closed := io.Pipe()
		testenv.Must(0, reader.Close())
		_, err = exporters.Encode(t.Context(), closed, extension, tetrahedron(1), exporters.Options{})
		if !errors.Is(err, io.ErrClosedPipe) {
			t.Errorf("%s to a closed pipe gives %v", extension, err)
		}
	}
}

func TestEveryOutputButAPictureOrATableIsAKnownInput(t *testing.T) {
	for _, w := range exporters.Formats() {
		i := slices.IndexFunc(formats.List(), func(f formats.Format) bool { return f.Name == w.Name })
		if i < 0 && w.Name != "picture" && w.Name != "table" {
			t.Errorf("no input is named %s", w.Name)
		}
	}
}

// Whatever nodes a format takes from the cells, none may stay behind as a point.
func TestPruningLeavesNoUnusedPoint(t *testing.T) {
	m := &mesh.Mesh{Points: []float64{9, 9, 9}}
	for i, c := range [][3]int{{int(mesh.Hexahedron), 2, 27}, {int(mesh.Pyramid), 2, 14}, {int(mesh.Tetra), 3, 20}} {
		cell, _ := mesh.TypeOf(mesh.CellType(c[0]), c[1], c[2])
		var nodes []int32
		for p := range slices.Chunk(cell.ReferenceNodes(), 3) {
			nodes = append(nodes, int32(m.NumPoints()))
			m.Points = append(m.Points, p[0]+2*float64(i), p[1], p[2])
		}
		m.AddCell(cell, nodes...)
	}
	m.Groups = []mesh.Group{{Name: "roof", Dimension: 3, Tag: 4, Cells: []int32{1}}}
	for _, extension := range exporters.Extensions {
		if extension == ".csv" || extension == ".png" || extension == ".svg" || extension == ".gif" {
			continue
		}
		path := filepath.Join(t.TempDir(), "out"+extension)
		notes := testenv.Must(exporters.Write(t.Context(), path, m, exporters.Options{Prune: true}))
		got := testenv.Must(formats.Read(path))
		used := slices.Compact(slices.Sorted(slices.Values(got.Nodes)))
		if len(used) != got.NumPoints() || !strings.Contains(strings.Join(notes, "\n"), "pruning left") {
			t.Errorf("%s uses %d of %d points; the notes are %q", extension, len(used), got.NumPoints(), notes)
		}
	}
}

func TestSymmetricTensorsReachGmshInFull(t *testing.T) {
	m := tetrahedron(1)
	labels := []string{"XX", "XY", "XZ", "YY", "YZ", "ZZ"}
	m.CellFields = []mesh.Field{{Name: "s", Components: 6, Labels: labels, Values: []float64{11, 12, 13, 22, 23, 33}}}
	var stream bytes.Buffer
	testenv.Must(exporters.Encode(t.Context(), &stream, "msh", m, exporters.Options{}))
	if !strings.Contains(stream.String(), "\n1 11 12 13 12 22 23 13 23 33") {
		t.Errorf("got\n%s", &stream)
	}
}
