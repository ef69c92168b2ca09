//go:build interop

package vtk_test

import (
	"fmt"
	"path/filepath"
	"testing"

	"github.com/dvb/dvb/exporters"
	"github.com/dvb/dvb/formats"
	"github.com/dvb/dvb/internal/testing/testenv"
)

func TestInteropTypesAndRolesAreKept(t *testing.T) {
	dir := t.TempDir()
	testenv.Python(t, "testdata/kept.py", "write", dir)
	args := []string{"testdata/kept.py", "check"}
	for _, source := range []string{"text.vtu", "binary.vtu", "text.vtk", "binary.vtk"} {
		m := read(t, filepath.Join(dir, source))
		for _, o := range append(grids, output{name: "a.hdf"}, output{name: "a.xdmf"}) {
			path, _ := o.write(t, m)
			args = append(args, path)
		}
	}
	testenv.Python(t, args...)
}

func TestInteropTensorsVectorsAndEqualTimes(t *testing.T) {
	times := testenv.Must(formats.Open(t.Context(), testenv.Fixture(t, "faults/equal-times.med"), formats.Options{}))
	var steps string
	for i, time := range []float64{5, 5.001, 9} {
		steps += fmt.Sprintf("%g: %g\n", time, testenv.Must(times.Step(i)).PointFields[0].At(0, 0))
	}
	args, want := []string{"testdata/seen.py"}, ""
	for _, c := range [][3]string{
		{"tensor6.xdmf", "a.vtu", "0: 11 22 33 12 23 13\n"},
		{"tensor6.xdmf", "a.vtk", "0: 11 22 33 12 23 13\n"},
		{"tensor6.xdmf", "a.hdf", "0: 11 22 33 12 23 13\n"},
		{"tensor6.xdmf", "a.xdmf", "0: 11 12 13 12 22 23 13 23 33\n"},
		{"plane-vectors.xdmf", "a.vtu", "0: 1 2 0\n"},
		{"equal-times.med", "a.xdmf", steps},
		{"equal-times.med", "a.pvd", steps},
	} {
		s := testenv.Must(formats.Open(t.Context(), testenv.Fixture(t, "faults/"+c[0]), formats.Options{}))
		path := filepath.Join(t.TempDir(), c[1])
		testenv.Must(exporters.WriteSeries(t.Context(), path, s, exporters.Options{}))
		args, want = append(args, path), want+c[2]
	}
	wantSame(t, "what ParaView sees", testenv.Python(t, args...), want)
}
