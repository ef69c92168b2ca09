package formats_test

import (
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"testing/iotest"

	"github.com/dvb/dvb/formats"
	"github.com/dvb/dvb/internal/testing/testenv"
)

func TestAStreamReadsAsItsFileDoes(t *testing.T) {
	contents := []string{string(testenv.Must(os.ReadFile(testenv.Fixture(t, "archive/format1-real.h5"))))}
	for _, text := range triangles {
		contents = append(contents, text)
	}
	for _, content := range contents {
		want := testenv.Must(formats.Read(testenv.WriteFile(t, "mesh", content)))
		want.Sources = nil
		for _, stream := range []string{content, gzipped(t, content)} {
			got := testenv.Must(decode(t, stream, formats.Options{}))
			if fmt.Sprint(got) != fmt.Sprint(want) {
				t.Errorf("got %+v, want %+v", got, want)
			}
		}
	}
}

func TestABrokenStreamIsNotBlamedOnItsContent(t *testing.T) {
	broken := io.MultiReader(strings.NewReader(triangles["OBJ"]), iotest.ErrReader(io.ErrClosedPipe))
	_, err := formats.Decode(t.Context(), broken, formats.Options{})
	if !errors.Is(err, io.ErrClosedPipe) || errors.Is(err, formats.ErrMalformed) {
		t.Errorf("got %v", err)
	}
	if _, err := formats.Decode(t.Context(), nil, formats.Options{}); err == nil {
		t.Error("no stream is no error")
	}
}

func TestAStreamReachesNoFile(t *testing.T) {
	piece := testenv.WriteFile(t, "a.vtk",
		"# vtk DataFile Version 2.0\n\nASCII\nDATASET POLYDATA\nPOINTS 1 float\n0 0 0\n")
	archive := testenv.Fixture(t, "archive/format1-real.h5")
	t.Chdir(filepath.Dir(piece))
	for _, content := range []string{
		`<VTKFile type="Collection"><Collection><DataSet file="a.vtk"/></Collection></VTKFile>`,
		`<VTKFile type="Collection"><Collection><DataSet file="` + piece + `"/></Collection></VTKFile>`,
		`<Xdmf><Domain><Grid><Topology TopologyType="Polyvertex" NumberOfElements="1"/><Geometry>` +
			`<DataItem Format="HDF" Dimensions="4 3">` + archive + `:/points</DataItem>` +
			`</Geometry></Grid></Domain></Xdmf>`,
	} {
		if _, err := decode(t, content, formats.Options{}); err == nil || !strings.Contains(err.Error(), "stream") {
			t.Errorf("%s gives %v", content, err)
		}
	}
}

func TestKnownFormatsAreRefusedByName(t *testing.T) {
	file := func(name, content string) string { return testenv.WriteFile(t, name, content) }
	for path, want := range map[string]string{
		file("Job-1.ODB", "\x01\x02\x03"):   "Abaqus output database",
		file("d3plot", "\x01\x02\x03"):      "LS-DYNA",
		file("a.inp", "$\n*KEYWORD\n*NODE"): "LS-DYNA",
		file("b.msh", "what is this"):       "none of the formats",
	} {
		_, err := formats.Read(path)
		if !errors.Is(err, errors.ErrUnsupported) || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
	if _, err := formats.Read(file("mesh.odb", triangles["OBJ"])); err != nil {
		t.Errorf("the name overrules the content: %v", err)
	}
}
