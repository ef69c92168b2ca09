//go:build interop

package hdf_test

import (
	"fmt"
	"path/filepath"
	"testing"

	"github.com/dvb/dvb/exporters"
	"github.com/dvb/dvb/formats"
	"github.com/dvb/dvb/formats/archive"
	"github.com/dvb/dvb/internal/testing/testenv"
)

// TestInteropCorpus hands every step of every file to Python as an archive, to be held against other readers.
func TestInteropCorpus(t *testing.T) {
	dir, args := t.TempDir(), []string{"testdata/compare.py"}
	for i, s := range testenv.Corpus(t, containers...) {
		series := testenv.Must(formats.Open(t.Context(), s.Path, formats.Options{}))
		for step := range series.Len() {
			ours := filepath.Join(dir, fmt.Sprint(i, "-", step, ".h5"))
			testenv.Must(exporters.WriteArchive(t.Context(), ours,
				&archive.Archive{Mesh: testenv.Must(series.Step(step))}))
			args = append(args, s.Path, fmt.Sprint(step), ours)
		}
	}
	t.Log(testenv.Python(t, args...))
}
