//go:build interop

package gmsh

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/internal/codec/msh/mshtest"
	"github.com/dvb/dvb/internal/testing/testenv"
)

func TestInteropReadsWhatGmshSaves(t *testing.T) {
	dir := t.TempDir()
	testenv.Python(t, "testdata/save.py", dir)
	files := func(pattern string, n int) []string {
		paths := testenv.Must(filepath.Glob(filepath.Join(dir, pattern)))
		if len(paths) != n {
			t.Fatalf("Gmsh wrote %d files %s, want %d", len(paths), pattern, n)
		}
		return paths
	}
	for _, model := range mshtest.Open(t, slices.Concat(files("whole_*", 15), files("view_*", 12))...) {
		series := open(t, model.Path)
		if strings.Contains(filepath.Base(model.Path), "view") && !slices.Equal(series.Times, []float64{0.5, 1.5}) {
			t.Errorf("%s has the times %v", model.Path, series.Times)
		}
		for step := range series.Len() {
			model.Agrees(t, testenv.Must(series.Step(step)), step)
		}
	}
	// Partitioned or split, each cell is there once and in the same groups. The parts share their node tags.
	whole := files("whole_4.1_0.msh", 1)
	for _, kind := range []string{"2.2_0", "2.2_1", "4.1_0", "4.1_1"} {
		for _, paths := range [][]string{files("whole_"+kind+".msh", 1),
			files("joined_"+kind+".msh", 1), files("split_"+kind+"_*", 3)} {
			byTag := len(paths) > 1
			if got, want := members(t, paths, byTag), members(t, whole, byTag); !slices.Equal(got, want) {
				t.Errorf("%s has %d members of groups, want %d; the earliest are %s and %s",
					paths[0], len(got), len(want), got[0], want[0])
			}
		}
	}
}

func open(t *testing.T, path string) *mesh.Series {
	t.Helper()
	series, err := Read(t.Context(), testenv.Must(os.ReadFile(path)))
	if err != nil {
		t.Fatalf("%s: %v", path, err)
	}
	return series
}

// members lists the cells of each group of the files, and every solid cell, by
// entity, coordinates and perhaps node tags.
func members(t *testing.T, paths []string, byTag bool) (list []string) {
	t.Helper()
	for _, path := range paths {
		m := testenv.Must(open(t, path).Step(0))
		add := func(group string, c int) {
			member := fmt.Sprint(group, m.Entities[c])
			for _, node := range m.Cell(c) {
				member += fmt.Sprintf("%.9f", m.Points[3*node:3*node+3])
				if byTag {
					member += fmt.Sprint(m.PointIDs[node])
				}
			}
			list = append(list, member)
		}
		for _, g := range m.Groups {
			for _, c := range g.Cells {
				add(g.Name, int(c))
			}
		}
		for c, cell := range m.Types {
			if cell.Dimension() == 3 {
				add("", c)
			}
		}
	}
	slices.Sort(list)
	return list
}

func TestInteropNegativeTagsGiveWhatGmshSavesAsVersion2(t *testing.T) {
	dir := t.TempDir()
	testenv.Python(t, "testdata/reversed.py", dir)
	shapes := map[mesh.CellType]bool{}
	for _, order := range []string{"10", "21", "20", "30"} {
		signed, turned := filepath.Join(dir, order+"_4.1.msh"), filepath.Join(dir, order+"_2.2.msh")
		m := testenv.Must(open(t, signed).Step(0))
		mshtest.Open(t, turned)[0].Agrees(t, m, 0)
		for _, cell := range m.Types {
			shapes[cell.Linear()] = true
		}
	}
	if len(shapes) != 7 {
		t.Errorf("the model has only the shapes %v", shapes)
	}
}
