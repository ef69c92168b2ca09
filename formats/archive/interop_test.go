//go:build interop

package archive_test

import (
	"path/filepath"
	"testing"

	"github.com/dvb/dvb/exporters"
	"github.com/dvb/dvb/formats/archive"
	"github.com/dvb/dvb/internal/testing/testenv"
)

func TestInteropH5py(t *testing.T) {
	dir := t.TempDir()
	theirs, ours, withMesh := filepath.Join(dir, "theirs.h5"), filepath.Join(dir, "ours.h5"),
		filepath.Join(dir, "mesh.h5")
	testenv.Python(t, "testdata/exchange.py", "write", theirs)
	a := testenv.Must(archive.Read(theirs))
	same(t, "the complex", []any{a.Vertices, a.Simplices, a.Notes}, "[3 [[] [1 2 0 1 0 2] [0 1 2]] []]")
	same(t, "U_01", a.Transport.Complex[4:8], "[(4+1i) (5+0i) (6+0i) (7+1i)]")
	same(t, "the cochains", headings(a), "[F 2 hom [1 2 2] w 1 scalar [3] é.s 0 vector [3 2]]")

	testenv.Must(exporters.WriteArchive(t.Context(), ours, a))
	testenv.Must(exporters.WriteArchive(t.Context(), withMesh,
		testenv.Must(archive.Read(testenv.Fixture(t, "archive/format1-real.h5")))))
	testenv.Python(t, "testdata/exchange.py", "check", ours, withMesh)
}
