package stage_test

import (
	"bufio"
	"context"
	"errors"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/dvb/dvb/internal/codec/stage"
	"github.com/dvb/dvb/internal/testing/testenv"
)

// enter makes a folder that holds the files "old" and "input", and works in it.
func enter(t *testing.T) map[string]string {
	t.Chdir(t.TempDir())
	must(t, errors.Join(os.WriteFile("old", []byte("earlier"), 0o600), os.WriteFile("input", []byte("mesh"), 0o666)))
	return testenv.Snapshot(t, ".")
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func add(set *stage.Set, names ...string) error {
	for _, name := range names {
		if err := set.Write(name,
			func(w *bufio.Writer) error { _, err := w.WriteString("new"); return err }); err != nil {
			return err
		}
	}
	return nil
}

func TestFilesAppearTogether(t *testing.T) {
	want := enter(t)
	must(t, stage.Run(t.Context(), func(set *stage.Set) error {
		err := errors.Join(set.Mkdir("a/b"), add(set, "old", "a/b/c"))
		if got := testenv.Snapshot(t, "."); got["old"] != "earlier" || got["a/b/c"] != "" {
			t.Errorf("files are in place too early: %q", got)
		}
		return err
	}))
	maps.Copy(want, map[string]string{"old": "new", "a/": "", "a/b/": "", "a/b/c": "new"})
	if got := testenv.Snapshot(t, "."); !maps.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestFailureLeavesEverythingAsItWas(t *testing.T) {
	full := errors.New("no space left")
	// Each case runs once the set has a replacement for "old", and new files in and out of a new folder.
	cases := map[string]func(set *stage.Set, cancel func()) error{
		"last: no space left": func(set *stage.Set, _ func()) error {
			return set.Write("last", func(*bufio.Writer) error {
				return &fs.PathError{Op: "write", Path: ".tmp", Err: full}
			})
		},
		"context canceled":       func(_ *stage.Set, cancel func()) error { cancel(); return nil },
		"last: context canceled": func(set *stage.Set, cancel func()) error { cancel(); return add(set, "last") },
		"./input: writing it would overwrite the input input": func(set *stage.Set, _ func()) error {
			set.Protect("absent", "input")
			return add(set, "./input")
		},
		"input: writing it would overwrite the input": func(set *stage.Set, _ func()) error {
			defer set.Protect("input")
			return add(set, "input")
		},
		"./fresh: two of the files": func(set *stage.Set, _ func()) error { return add(set, "./fresh") },
		"a: exists and is not a":    func(set *stage.Set, _ func()) error { return add(set, "a") },
		"input: exists and is read-only": func(set *stage.Set, _ func()) error {
			return errors.Join(os.Chmod("input", 0o444), add(set, "input"))
		},
		"absent/x: ": func(set *stage.Set, _ func()) error { return add(set, "absent/x") },
		"old: ":      func(set *stage.Set, _ func()) error { return set.Mkdir("old") },
		"unrenamable: ": func(set *stage.Set, _ func()) error {
			return errors.Join(os.Remove(testenv.Must(set.Path("unrenamable"))), add(set, "input"))
		},
	}
	for want, fail := range cases {
		before := enter(t)
		ctx, cancel := context.WithCancel(t.Context())
		err := stage.Run(ctx, func(set *stage.Set) error {
			must(t, errors.Join(set.Mkdir("a/b"), add(set, "old", "fresh", "a/b/c")))
			return fail(set, cancel)
		})
		cancel()
		if err == nil || !strings.HasPrefix(err.Error(), want) {
			t.Errorf("got the error %v, want %q", err, want)
		}
		if after := testenv.Snapshot(t, "."); !maps.Equal(after, before) {
			t.Errorf("%s: the folder holds %q, not %q", want, after, before)
		}
	}
}

func TestInputsAreKnownThroughLinks(t *testing.T) {
	enter(t)
	must(t, errors.Join(os.Symlink("input", "soft"), os.Link("input", "hard"), os.Symlink(".", "here")))
	for _, name := range []string{"soft", "hard", "here/input", testenv.Must(filepath.Abs("input"))} {
		if stage.Check(name, "input") == nil || stage.Check("input", name) == nil {
			t.Errorf("%s is not recognised as the input", name)
		}
	}
	must(t, stage.Check("old", "input"))
}

func TestDanglingLinksAreWrittenThrough(t *testing.T) {
	enter(t)
	must(t, errors.Join(os.MkdirAll("a/b", 0o777), os.Symlink("a/b", "short"), os.Symlink("../next", "a/b/link"),
		os.Symlink("end", "a/next"), os.Symlink("absent/x", "lost"), os.Symlink("loop", "loop")))
	must(t, stage.Run(t.Context(), func(set *stage.Set) error { return add(set, "short/link") }))
	if got := string(testenv.Must(os.ReadFile("a/end"))); got != "new" || testenv.Must(os.Readlink("a/next")) != "end" {
		t.Errorf("the file at the end of the links holds %q", got)
	}
	for _, name := range []string{"lost", "loop"} {
		if stage.Check(name) == nil {
			t.Errorf("%s passes for an output", name)
		}
	}
}

func TestAStreamTakesOneFile(t *testing.T) {
	before := enter(t)
	t.Setenv("TMPDIR", ".")
	var out strings.Builder
	must(t, stage.Stream(t.Context(), &out, func(set *stage.Set) error {
		return os.WriteFile(testenv.Must(set.Path("old")), []byte("by a file"), 0)
	}))
	err := stage.Stream(t.Context(), &out, func(set *stage.Set) error { return add(set, "old", "side") })
	if out.String() != "by a filenew" || !errors.Is(err, stage.ErrSideFiles) {
		t.Errorf("got %q and %v", &out, err)
	}
	if after := testenv.Snapshot(t, "."); !maps.Equal(after, before) {
		t.Errorf("the folder holds %q", after)
	}
}

func TestReplacingKeepsLinksAndPermissions(t *testing.T) {
	enter(t)
	must(t, os.Symlink("old", "link"))
	before := testenv.Must(os.Stat("old")).Mode()
	must(t, stage.Run(t.Context(), func(set *stage.Set) error { return add(set, "link") }))
	content, after := testenv.Must(os.ReadFile("old")), testenv.Must(os.Stat("old")).Mode()
	if target, _ := os.Readlink("link"); target != "old" || string(content) != "new" || after != before {
		t.Errorf("the link leads to %q, and the file holds %q with the mode %v", target, content, after)
	}
}
