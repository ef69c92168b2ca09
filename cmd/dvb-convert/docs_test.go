package main

import (
	"bytes"
	"io/fs"
	"maps"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/spf13/pflag"

	"github.com/dvb/dvb/internal/testing/testenv"
)

var (
	fenced   = regexp.MustCompile("(?ms)^```(sh|toml|output)\n(.*?)^```")
	fileName = regexp.MustCompile(`^# (\S+\.toml)\n`)
	// Building and testing are what runs this test.
	building = regexp.MustCompile(`(?m)^make .*$`)
	peers    = regexp.MustCompile(`(?m)^(gmsh|mpirun) `)
	link     = regexp.MustCompile(`\]\(([^)#:]*)(?:#([^)]*))?\)`)
	code     = regexp.MustCompile("(?ms)^```.*?^```")
	heading  = regexp.MustCompile(`(?m)^#+ (.*)$`)
	// An anchor is its heading in lower case, without these, and with hyphens for spaces.
	punctuation = regexp.MustCompile(`[^\pL\pN _-]`)
)

// pages returns the text of the README and of each page of the manual, by its path in the repository.
func pages(t *testing.T) map[string]string {
	all := map[string]string{}
	root := os.DirFS(testenv.Root(t))
	for _, pattern := range []string{"README.md", "docs/*.md", "docs/*/*.md"} {
		for _, path := range testenv.Must(fs.Glob(root, pattern)) {
			all[path] = string(testenv.Must(fs.ReadFile(root, path)))
		}
	}
	return all
}

// runPages runs the sh blocks of the pages that need outside programs, or of those that do not. Each
// page has a folder of its own, which holds fixtures/ and every TOML block that starts with its file's name.
// An output block must be how the output of the sh block before it ends.
func runPages(t *testing.T, withPeers bool) {
	for path, text := range pages(t) {
		if peers.MatchString(text) != withPeers {
			continue
		}
		t.Run(path, func(t *testing.T) {
			t.Parallel()
			dir := t.TempDir()
			testenv.Must(0, os.Symlink(testenv.Fixture(t, ""), filepath.Join(dir, "fixtures")))
			var stdout bytes.Buffer
			for _, block := range fenced.FindAllStringSubmatch(text, -1) {
				name := fileName.FindStringSubmatch(block[2])
				switch {
				case name != nil:
					testenv.Must(0, os.WriteFile(filepath.Join(dir, name[1]), []byte(block[2]), 0o666))
				case block[1] == "sh":
					stdout.Reset()
					runBlock(t, dir, building.ReplaceAllString(block[2], ""), &stdout)
				case block[1] == "output" && !endsLike(stdout.String(), block[2]):
					t.Errorf("the page shows\n%sbut the command prints\n%s", block[2], &stdout)
				}
			}
		})
	}
}

func runBlock(t *testing.T, dir, script string, stdout *bytes.Buffer) {
	var stderr bytes.Buffer
	cmd := exec.CommandContext(t.Context(), "sh", "-ec", script)
	cmd.Dir, cmd.Stdout, cmd.Stderr = dir, stdout, &stderr
	cmd.Env = append(os.Environ(), "GORACE=atexit_sleep_ms=0",
		"OMPI_ALLOW_RUN_AS_ROOT=1", "OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1", "OMPI_MCA_rmaps_base_oversubscribe=1")
	if err := cmd.Run(); err != nil {
		t.Fatalf("%s%v\n%s%s", script, err, stdout, &stderr)
	}
}

// endsLike reports whether the last words printed are those shown, with numbers equal to six digits.
func endsLike(printed, shown string) bool {
	separators := strings.NewReplacer("[", " ", "]", " ", ",", " ")
	got, want := strings.Fields(separators.Replace(printed)), strings.Fields(separators.Replace(shown))
	return slices.EqualFunc(got[max(0, len(got)-len(want)):], want, func(a, b string) bool {
		x, badX := strconv.ParseFloat(a, 64)
		y, badY := strconv.ParseFloat(b, 64)
		return a == b || badX == nil && badY == nil && math.Abs(x-y) <= 1e-6*math.Abs(y)+1e-12
	})
}

func TestCommandsInTheDocs(t *testing.T) { runPages(t, false) }

func TestLinksInTheDocs(t *testing.T) {
	all, listed := pages(t), map[string]bool{}
	for path, text := range all {
		for _, target := range link.FindAllStringSubmatch(code.ReplaceAllString(text, ""), -1) {
			file, anchor := path, target[2]
			if target[1] != "" {
				file = filepath.ToSlash(filepath.Join(filepath.Dir(path), target[1]))
			}
			if _, err := os.Stat(filepath.Join(testenv.Root(t), file)); err != nil {
				t.Errorf("%s: %v", path, err)
			} else if anchor != "" && !slices.Contains(anchors(all[file]), anchor) {
				t.Errorf("%s: %s has no heading #%s", path, file, anchor)
			}
			listed[file] = listed[file] || filepath.Base(path) == "README.md" && path != "README.md"
		}
	}
	for path := range all {
		if !listed[path] && filepath.Base(path) != "README.md" {
			t.Errorf("%s is in neither the index nor the table of formats", path)
		}
	}
}

// anchors returns the names by which links reach the headings of a page.
func anchors(text string) []string {
	var names []string
	for _, title := range heading.FindAllStringSubmatch(code.ReplaceAllString(text, ""), -1) {
		names = append(names, strings.ReplaceAll(punctuation.ReplaceAllString(strings.ToLower(title[1]), ""), " ", "-"))
	}
	return names
}

func TestEveryCommandAndFlagIsDocumented(t *testing.T) {
	root := newRoot()
	manual := strings.Join(slices.Collect(maps.Values(pages(t))), "\n")
	for _, cmd := range append(root.Commands(), root) {
		if cmd.Example == "" || !strings.Contains(manual, cmd.CommandPath()) {
			t.Errorf("%s lacks an example, or a line in the manual", cmd.Name())
		}
		cmd.Flags().VisitAll(func(f *pflag.Flag) {
			if !strings.Contains(manual, "--"+f.Name) {
				t.Errorf("the manual lacks --%s", f.Name)
			}
		})
	}
}
