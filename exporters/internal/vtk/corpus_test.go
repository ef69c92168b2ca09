package vtk_test

import (
	"path/filepath"
	"strings"
	"testing"

	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/internal/testing/testenv"
)

func census(m *mesh.Mesh) map[string]int {
	counts := map[string]int{}
	for _, t := range m.Types {
		counts[t.String()]++
	}
	return counts
}

func TestCorpusKeepsItsCountsThroughVTU(t *testing.T) {
	for _, s := range testenv.Corpus(t) {
		t.Run(filepath.Base(s.Path), func(t *testing.T) {
			m := read(t, s.Path)
			if s.Is("msh", "STL", "OBJ", "PLY", "OFF") && !strings.EqualFold(m.Format, s.Format) {
				t.Errorf("the format is %s, want %s", m.Format, s.Format)
			}
			path, _ := grids[0].write(t, m)
			for _, got := range []*mesh.Mesh{m, read(t, path)} {
				wantSame(t, got.Format, []any{got.NumPoints(), census(got)}, []any{s.Points, s.Cells})
			}
		})
	}
}
