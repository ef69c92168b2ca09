package beside_test

import (
	"os"
	"path/filepath"
	"testing"

	"github.com/dvb/dvb/internal/codec/beside"
)

func TestDotsLeaveTheFolderThatALinkLeadsTo(t *testing.T) {
	t.Chdir(t.TempDir())
	if err := os.MkdirAll("scratch/run", 0o777); err != nil {
		t.Fatal(err)
	}
	if err := os.Symlink("scratch/run", "link"); err != nil {
		t.Skip("links cannot be made here:", err)
	}
	for _, c := range [][3]string{
		{"a.pvd", `in\./0.vtu`, "in/0.vtu"},
		{"link/a.pvd", "0.vtu", "link/0.vtu"},
		{"link/a.pvd", "../0.vtu", "scratch/0.vtu"},
		{"a.pvd", "link/../0.vtu", "scratch/0.vtu"},
		{"link/../a.pvd", "0.vtu", "scratch/0.vtu"},
		{"a.pvd", "absent/../0.vtu", "absent/../0.vtu"},
	} {
		if got := filepath.ToSlash(beside.Path(c[0], c[1])); got != c[2] {
			t.Errorf("%s names %s: got %s, want %s", c[0], c[1], got, c[2])
		}
	}
}
