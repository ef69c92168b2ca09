//go:build interop

package vtk_test

import (
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/internal/testing/testenv"
)

// Legacy FEniCS sorts the vertices of each cell, which turns half of these tetrahedra inside out in the file itself.
var invertedInSource = map[string]int{"checkpoint.xdmf": 1536, "no_checkpoint.xdmf": 1536}

func TestInteropCorpusOpensInParaView(t *testing.T) {
	specimens := testenv.Corpus(t)
	var (
		meshes           []*mesh.Mesh
		paths, originals []string
	)
	for _, s := range specimens {
		m := read(t, s.Path)
		path, _ := grids[0].write(t, m)
		meshes, paths = append(meshes, m), append(paths, path)
		if strings.HasPrefix(s.Format, "VTU") || strings.HasPrefix(s.Format, "VTK legacy") {
			originals = append(originals, s.Path)
		}
	}
	files := paraView(t, slices.Concat(paths, originals)...)
	for i, s := range specimens {
		name, v, cells := filepath.Base(s.Path), files[i][0].Blocks[0], 0
		for _, n := range s.Cells {
			cells += n
		}
		if len(v.Points) != 3*s.Points || len(v.Types) != cells {
			t.Fatalf("%s: ParaView sees %d points and %d cells, not %d and %d", name, len(v.Points)/3,
				len(v.Types), s.Points, cells)
		}
		inverted := 0
		for c, cell := range meshes[i].Types {
			if measured(cell) && !(v.Volumes[c] > 0) {
				inverted++
			}
		}
		wantSame(t, name+": cells without positive volume", inverted, invertedInSource[name])
		if j := slices.Index(originals, s.Path); j >= 0 {
			checkConversion(t, name, v, files[len(paths)+j][0].Blocks[0])
		}
	}
}

// checkConversion compares what ParaView sees of a converted file and of its original.
func checkConversion(t *testing.T, name string, got, want view) {
	t.Helper()
	wantSame(t, name+": points", got.Points, want.Points)
	wantSame(t, name+": types", got.Types, want.Types)
	wantSame(t, name+": point fields", got.Point, want.Point)
	wantSame(t, name+": cell fields", got.Cell, want.Cell)
}
