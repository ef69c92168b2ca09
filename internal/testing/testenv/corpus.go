package testenv

import (
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"
)

// A Specimen is a file of the corpus, as its manifest describes it.
type Specimen struct {
	Path, Format string
	Points       int
	// Cells counts the cells by the name of their type.
	Cells map[string]int
}

// Is reports whether the first word of the specimen's format is one of those given.
func (s Specimen) Is(formats ...string) bool {
	return slices.Contains(formats, strings.Fields(s.Format)[0])
}

// Corpus lists the third-party meshes that may lie beside the checkout, in the given
// formats or else in all. It skips the test if they are absent.
func Corpus(t testing.TB, formats ...string) (specimens []Specimen) {
	t.Helper()
	dir := filepath.Join(Root(t), "..", "shared", "corpus")
	if _, err := os.Stat(dir); err != nil {
		t.Skip("the corpus of third-party meshes is not beside the checkout")
	}
	manifest := string(Must(os.ReadFile(filepath.Join(dir, "manifest.tsv"))))
	for _, line := range strings.Split(strings.TrimSpace(manifest), "\n")[1:] {
		row := strings.Split(line, "\t")
		s := Specimen{filepath.Join(dir, row[0]), row[4], Must(strconv.Atoi(row[5])), map[string]int{}}
		for entry := range strings.SplitSeq(row[6], ",") {
			if name, count, found := strings.Cut(entry, ":"); found {
				s.Cells[name] = Must(strconv.Atoi(count))
			}
		}
		if formats == nil || s.Is(formats...) {
			specimens = append(specimens, s)
		}
	}
	if specimens == nil {
		t.Fatal("the manifest lists no such file")
	}
	return specimens
}

// SolverFiles lists the third-party files of solvers that may lie beside the checkout.
// It skips the test if they are absent.
func SolverFiles(t testing.TB) (paths []string) {
	t.Helper()
	dir := filepath.Join(Root(t), "..", "shared", "solver-files")
	manifest, err := os.ReadFile(filepath.Join(dir, "manifest.tsv"))
	if err != nil {
		t.Skip("the third-party files of solvers are not beside the checkout")
	}
	for _, line := range strings.Split(strings.TrimSpace(string(manifest)), "\n")[1:] {
		name, _, _ := strings.Cut(line, "\t")
		paths = append(paths, filepath.Join(dir, name))
	}
	return paths
}
