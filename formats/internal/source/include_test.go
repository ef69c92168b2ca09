//go:build unix

package source

import (
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/dvb/dvb/internal/testing/testenv"
)

// tree makes files that hold their own names, and links written "NAME -> TARGET", and enters their folder.
func tree(t *testing.T, entries ...string) {
	t.Chdir(t.TempDir())
	for _, entry := range entries {
		name, target, isLink := strings.Cut(entry, " -> ")
		testenv.Must(0, os.MkdirAll(filepath.Dir(name), 0o777))
		if isLink {
			testenv.Must(0, os.Symlink(target, name))
		} else {
			testenv.Must(0, os.WriteFile(name, []byte(name), 0o666))
		}
	}
}

func TestIncludesStayInTheTopFolder(t *testing.T) {
	tree(t, "private", "job-old/a", "job/top", "job/a", "job/sub/b", "job/sub/c",
		"job/out -> ../private", "job/up -> ..", "job/in -> sub/c", "linked -> job")
	for _, path := range []string{"job/top", "linked/top", testenv.Must(filepath.Abs("job/top"))} {
		top := testenv.Must(Open(t.Context(), path))
		b := testenv.Must(top.Include(t.Context(), `sub\b`))
		for name, want := range map[string]string{
			"c": "job/sub/c", "../a": "job/a", "a": "job/a", "sub/c": "job/sub/c", "../in": "job/sub/c",
			testenv.Must(filepath.Abs("job/a")): "job/a",
		} {
			if f, err := b.Include(t.Context(), name); err != nil || string(f.Head) != want {
				t.Errorf("%s from %s: got %v, want %s", name, path, err, want)
			}
		}
		for name, want := range map[string]string{
			"../../private": "outside", "out": "outside", "up/private": "outside", "../../job-old/a": "outside",
			testenv.Must(filepath.Abs("private")): "outside",
			"../top":                              "includes itself", "b": "includes itself", ".": "not a regular file",
		} {
			if _, err := b.Include(t.Context(), name); err == nil || !strings.Contains(err.Error(), want) {
				t.Errorf("%s from %s: got %v, want %q", name, path, err, want)
			}
		}
		if _, err := b.Include(t.Context(), "absent"); !errors.Is(err, fs.ErrNotExist) {
			t.Errorf("an absent file gives %v", err)
		}
		if got := top.Included(); !slices.Contains(got, filepath.Join(filepath.Dir(path), "sub/c")) {
			t.Errorf("the included files are %q", got)
		}
	}
}

func TestRepeatedIncludesAreBounded(t *testing.T) {
	tree(t, "top", "a")
	top := testenv.Must(Open(t.Context(), "top"))
	top.includes.count = maxIncludes
	if _, err := top.Include(t.Context(), "a"); !errors.Is(err, errors.ErrUnsupported) {
		t.Errorf("got %v", err)
	}
}

func TestDotsLeaveALinkedFolderAsTheSystemDoes(t *testing.T) {
	tree(t, "run/out/all.pvd", "run/mesh.vtu", "mesh.vtu", "latest -> run/out")
	if got := string(testenv.Must(os.ReadFile(Beside("latest/all.pvd", "../mesh.vtu")))); got != "run/mesh.vtu" {
		t.Errorf("got %s", got)
	}
}
