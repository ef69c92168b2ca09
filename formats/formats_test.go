package formats_test

import (
	"bytes"
	"compress/gzip"
	"context"
	"errors"
	"io/fs"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/dvb/dvb/formats"
	"github.com/dvb/dvb/internal/testing/testenv"
)

// triangles holds one triangle in each text format.
var triangles = map[string]string{
	"msh 2.2 ASCII": "$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$Nodes\n3\n1 0 0 0\n2 1 0 0\n3 0 1 0\n$EndNodes\n" +
		"$Elements\n1\n1 2 0 1 2 3\n$EndElements\n",
	"STL ASCII": "solid\nfacet normal 0 0 1\nouter loop\n" +
		"vertex 0 0 0\nvertex 1 0 0\nvertex 0 1 0\nendloop\nendfacet\nendsolid\n",
	"OBJ": "# solid\nv 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3\n",
	"OFF": "OFF\n3 1 0\n0 0 0\n1 0 0\n0 1 0\n3 0 1 2\n",
	"PLY 1.0 ascii": "ply\nformat ascii 1.0\nelement vertex 3\nproperty float x\nproperty float y\nelement face 1\n" +
		"property list uchar int vertex_index\nend_header\n0 0\n1 0\n0 1\n3 0 1 2\n",
}

func gzipped(t *testing.T, content string) string {
	t.Helper()
	var b bytes.Buffer
	w := gzip.NewWriter(&b)
	_, err := w.Write([]byte(content))
	if err := errors.Join(err, w.Close()); err != nil {
		t.Fatal(err)
	}
	return b.String()
}

func TestFormatIsToldByContent(t *testing.T) {
	for format, text := range triangles {
		utf16 := "\xff\xfe" + strings.Join(strings.Split(text, ""), "\x00") + "\x00"
		// A file as long as the last is mapped, not read.
		for _, content := range []string{text, gzipped(t, text), utf16,
			gzipped(t, utf16), text + strings.Repeat("\n", 1<<17)} {
			for _, name := range []string{"mesh", "mesh.STL", "mesh.vtu.gz"} {
				path := testenv.WriteFile(t, name, content)
				m, err := formats.Read(path)
				if err != nil {
					t.Fatal(err)
				}
				if m.Format != format || !slices.Equal(m.Points, []float64{0, 0, 0, 1, 0, 0, 0, 1, 0}) ||
					!slices.Equal(m.Nodes, []int32{0, 1, 2}) || !slices.Equal(m.Sources, []string{path}) {
					t.Errorf("%s as %s gives %+v", format, name, m)
				}
			}
		}
	}
}

func TestErrorsNameTheFileAndTheirKind(t *testing.T) {
	file := func(content string) string { return testenv.WriteFile(t, "mesh", content) }
	packed := gzipped(t, triangles["OFF"])
	for _, c := range []struct {
		path, want string
		kind       error
	}{
		{filepath.Join(t.TempDir(), "absent.msh"), "", fs.ErrNotExist},
		{t.TempDir(), "is a folder", nil},
		{file(""), "the file is empty", formats.ErrMalformed},
		{file("x,y,z\n1,2,3\n"), "the content is in none of the formats", errors.ErrUnsupported},
		{file("version https://git-lfs.github.com/spec/v1\n"), "the file is a Git LFS pointer", errors.ErrUnsupported},
		{file("MFEM mesh v1.0\n"), "the file is in a format that is not read, MFEM mesh; in MFEM",
			errors.ErrUnsupported},
		{testenv.WriteFile(t, "wing.msh", " 3 1 3\n 0 0 1\n 1.0E+00 0 1\n"),
			"the file is in a format that is not read, FreeFEM mesh; in FreeFEM", errors.ErrUnsupported},
		{file("$MeshFormat\n5 0 8\n"), "in $MeshFormat, line 2: msh version 5", errors.ErrUnsupported},
		{file("OFF\n1 0 0\n0 0 x\n"), "line 3: expected a number", formats.ErrMalformed},
		{file(strings.Repeat(gzipped(t, strings.Repeat("\x00", 1<<20)), 8<<10)),
			"gzip: 68157440 bytes of content are past the limit", errors.ErrUnsupported},
		{file(packed[:len(packed)-1]), "gzip: unexpected EOF", formats.ErrMalformed},
	} {
		_, err := formats.Read(c.path)
		if err == nil || !strings.HasPrefix(err.Error(), c.path+": "+c.want) ||
			strings.Count(err.Error(), c.path) != 1 {
			t.Errorf("got %v, want the path once and %q", err, c.want)
		}
		for _, kind := range []error{fs.ErrNotExist, formats.ErrMalformed, errors.ErrUnsupported} {
			if errors.Is(err, kind) != errors.Is(c.kind, kind) {
				t.Errorf("%v: matching %q is wrong", err, kind)
			}
		}
	}
}

func TestEndedContextIsNotBlamedOnTheFile(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	_, err := formats.Open(ctx, testenv.WriteFile(t, "mesh", triangles["OBJ"]), formats.Options{})
	if !errors.Is(err, context.Canceled) || errors.Is(err, formats.ErrMalformed) {
		t.Errorf("got %v", err)
	}
}

func TestIndexedFormatsAreWeldedOnlyOnRequest(t *testing.T) {
	path := testenv.WriteFile(t, "mesh", "v 0 0 0\nv 1 0 0\nv 0 1 0\nv 1 0 0\nv 0 1 1e-9\nv 1 1 0\nf 1 2 3\nf 4 6 5\n")
	for eps, want := range map[float64]int{0: 6, 1e-12: 5, 1e-6: 4} {
		series := testenv.Must(formats.Open(t.Context(), path, formats.Options{Weld: eps}))
		if got := testenv.Must(series.Step(0)).NumPoints(); got != want {
			t.Errorf("welding within %g leaves %d points, want %d", eps, got, want)
		}
		if _, err := series.Step(1); err == nil {
			t.Error("a second step exists")
		}
	}
}
