//go:build interop

package vtk_test

import (
	"path/filepath"
	"testing"

	"github.com/dvb/dvb/internal/testing/testenv"
)

func TestInteropEveryEncodingOfVTKAndMeshio(t *testing.T) {
	dir := t.TempDir()
	testenv.Python(t, "testdata/write_samples.py", dir)
	// 64 XML files, 4 legacy files, and an index with its piece.
	for _, path := range samples(t, filepath.Join(dir, "sample_*"), 64+4+2) {
		checkSample(t, path)
	}
	for _, path := range samples(t, filepath.Join(dir, "meshio_*"), 7) {
		m := read(t, path)
		checkPoints(t, path, m)
		want(t, path, cells(m), "tetra [0 1 2 4]")
	}
}
