package formats_test

import (
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/dvb/dvb/formats"
	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/internal/testenv"
)

// A sample is a row of the corpus's manifest.
type sample struct{ path, format, points, cells string }

// samples returns the corpus files in msh, STL, OBJ, PLY and OFF.
func samples(t *testing.T) []sample {
	t.Helper()
	dir := testenv.Corpus(t)
	var list []sample
	for line := range strings.Lines(string(testenv.Must(os.ReadFile(filepath.Join(dir, "manifest.tsv"))))) {
		row := strings.Split(line, "\t")
		if len(row) > 6 && slices.Contains([]string{"msh", "STL", "OBJ", "PLY", "OFF"}, strings.Fields(row[4])[0]) {
			list = append(list, sample{filepath.Join(dir, row[0]), row[4], row[5], row[6]})
		}
	}
	if len(list) == 0 {
		t.Fatal("the manifest lists no such file")
	}
	return list
}

// census lists the cell types with their counts, as "line:3,triangle:2".
func census(m *mesh.Mesh) string {
	counts := map[string]int{}
	for _, t := range m.Types {
		counts[t.String()]++
	}
	var parts []string
	for _, name := range slices.Sorted(maps.Keys(counts)) {
		parts = append(parts, fmt.Sprintf("%s:%d", name, counts[name]))
	}
	return strings.Join(parts, ",")
}

func TestCorpusCounts(t *testing.T) {
	for _, s := range samples(t) {
		m, err := formats.Read(s.path)
		if err != nil {
			t.Error(err)
			continue
		}
		want := strings.Split(strings.TrimPrefix(s.cells, "none"), ",")
		got := strings.Split(census(m), ",")
		slices.Sort(want)
		slices.Sort(got)
		if strconv.Itoa(m.NumPoints()) != s.points || !slices.Equal(got, want) || !strings.EqualFold(m.Format, s.format) {
			t.Errorf("%s: %s with %d points and %v, want %s with %s and %v", s.path, m.Format, m.NumPoints(), got, s.format, s.points, want)
		}
	}
}
