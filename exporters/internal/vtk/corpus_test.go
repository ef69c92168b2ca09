package vtk_test

import (
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"testing"

	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/internal/testenv"
)

// A specimen is a row of the corpus's manifest.
type specimen struct {
	path, format string
	points       int
	cells        map[string]int
}

func corpus(t *testing.T) []specimen {
	t.Helper()
	dir := testenv.Corpus(t)
	rows := strings.Split(strings.TrimSpace(string(testenv.Must(os.ReadFile(filepath.Join(dir, "manifest.tsv"))))), "\n")
	var specimens []specimen
	for _, line := range rows[1:] {
		row := strings.Split(line, "\t")
		s := specimen{filepath.Join(dir, row[0]), row[4], testenv.Must(strconv.Atoi(row[5])), map[string]int{}}
		for entry := range strings.SplitSeq(row[6], ",") {
			if name, count, found := strings.Cut(entry, ":"); found {
				s.cells[name] = testenv.Must(strconv.Atoi(count))
			}
		}
		specimens = append(specimens, s)
	}
	if len(specimens) == 0 {
		t.Fatal("the manifest is empty")
	}
	return specimens
}

func census(m *mesh.Mesh) map[string]int {
	counts := map[string]int{}
	for _, t := range m.Types {
		counts[t.String()]++
	}
	return counts
}

func TestCorpusKeepsItsCountsThroughVTU(t *testing.T) {
	for _, s := range corpus(t) {
		t.Run(filepath.Base(s.path), func(t *testing.T) {
			m := read(t, s.path)
			path, _ := grids[0].write(t, m)
			for _, got := range []*mesh.Mesh{m, read(t, path)} {
				wantSame(t, got.Format, []any{got.NumPoints(), census(got)}, []any{s.points, s.cells})
			}
		})
	}
}
