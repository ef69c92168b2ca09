//go:build interop

package exodus_test

import (
	"encoding/json"
	"math"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/dvb/dvb/formats"
	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/formats/mesh/adjacency"
	"github.com/dvb/dvb/internal/linalg/split"
	"github.com/dvb/dvb/internal/testing/testenv"
)

// A sighting is what one of ParaView's readers finds in a file.
type sighting struct {
	Times []float64
	Parts map[string]struct {
		Cells, Nodes int
		Gap          float64
		// Area is the sum of the vector areas, and Highest the greatest value of each component of each array.
		Area    []float64
		Highest map[string][]float64
	}
}

// inParaView writes each series, and returns what each reader finds in it.
func inParaView(t *testing.T, all ...*mesh.Series) (files []map[string]sighting) {
	t.Helper()
	arguments := []string{"testdata/paraview_exodus.py"}
	for _, s := range all {
		path, _, err := write(t, s)
		arguments = append(arguments, testenv.Must(path, err))
	}
	testenv.Must(0, json.Unmarshal([]byte(testenv.Python(t, arguments...)), &files))
	return files
}

func near(got []float64, want ...float64) bool {
	return slices.EqualFunc(got, want, func(a, b float64) bool { return math.Abs(a-b) < 1e-6 })
}

func TestInteropParaViewOpensSideSetsAndSteps(t *testing.T) {
	bar := testenv.Must(formats.Read(testenv.Gmsh(t, `Include "`+testenv.Fixture(t, "solvers/bar.geo")+`";`,
		"-3", "-order", "2")))
	at := func(time float64) *mesh.Mesh {
		m := *bar
		disp := mesh.Field{Name: "disp", Components: 3}
		for _, x := range bar.Points {
			disp.Values = append(disp.Values, time*x)
		}
		stress := slices.Repeat([]float64{1, 2, 3, 4, 5, time}, bar.NumCells())
		m.PointFields, m.CellFields = []mesh.Field{disp}, []mesh.Field{{Name: "stress", Components: 6, Values: stress}}
		return &m
	}
	plate := testenv.Must(formats.Open(t.Context(), testenv.Fixture(t, "solvers/plate.e"), formats.Options{}))
	files := inParaView(t, steps([]float64{0.5, 1, 7}, at(0.5), at(1), at(7)), plate)
	for reader, seen := range files[0] {
		body := seen.Parts["bar"]
		// The older reader leaves the components of a tensor apart.
		stress := near(body.Highest["stress"], 1, 2, 3, 4, 5, 7) ||
			reader == "legacy" && near(body.Highest["stress_zx"], 7)
		if !near(seen.Times, 0.5, 1, 7) || body.Nodes != 10 || body.Gap > 1e-6 ||
			!near(body.Highest["disp"], 28, 7, 7) || !stress {
			t.Errorf("%s finds the times %v and the block %v", reader, seen.Times, body)
		}
		for name, area := range map[string][]float64{
			"fixed": {-1, 0, 0}, "loaded": {1, 0, 0}, "front": {0, -4, 0}, "bottom": {0, 0, -4},
		} {
			if !near(seen.Parts[name].Area, area...) {
				t.Errorf("%s finds %v for %s, want the area %v", reader, seen.Parts[name], name, area)
			}
		}
	}
	for reader, seen := range files[1] {
		if !near(seen.Parts["top"].Area, 0, 2, 0) || !near(seen.Parts["block_4"].Highest["damage"], 0.4) {
			t.Errorf("%s finds %v in the plate", reader, seen)
		}
	}
}

// Each file has a reference cell, with a side set for each of its faces.
func TestInteropParaViewFindsEachNodeAndSideInPlace(t *testing.T) {
	var all []*mesh.Series
	var meshes []*mesh.Mesh
	for shape, counts := range map[mesh.CellType][]int{
		mesh.Line: {3}, mesh.Triangle: {6}, mesh.Quad: {8, 9},
		mesh.Tetra: {10}, mesh.Pyramid: {13}, mesh.Wedge: {15, 18}, mesh.Hexahedron: {20, 27},
	} {
		for _, n := range counts {
			cell, _ := mesh.TypeOf(shape, 2, n)
			m := &mesh.Mesh{Points: cell.ReferenceNodes()}
			var nodes []int32
			for k := range int32(n) {
				nodes = append(nodes, k)
			}
			m.AddCell(cell, nodes...)
			m.Groups = []mesh.Group{{Name: "cell", Dimension: cell.Dimension(), Cells: []int32{0}}}
			for i := range int32(len(cell.Faces())) {
				side := []int32{int32(m.NumCells())}
				shape, nodes := adjacency.Facet{Index: i}.AsCell(m)
				m.AddCell(shape, nodes...)
				m.Groups = append(m.Groups, mesh.Group{Name: strings.Repeat("f", int(i)+1), Dimension: 2, Cells: side})
			}
			all, meshes = append(all, mesh.Still(m)), append(meshes, m)
		}
	}
	for i, file := range inParaView(t, all...) {
		m := meshes[i]
		for reader, seen := range file {
			if body := seen.Parts["cell"]; body.Nodes != m.Types[0].NumNodes() || body.Gap > 1e-6 {
				t.Errorf("%s finds %v for a %v", reader, body, m.Types[0])
			}
			for _, g := range m.Groups[1:] {
				corners := m.Cell(int(g.Cells[0]))[:m.Types[g.Cells[0]].Linear().NumNodes()]
				want := r3.Scale(0.5, split.Area(m.Points, corners...))
				if got := seen.Parts[g.Name]; !near(got.Area, want.X, want.Y, want.Z) {
					t.Errorf("%s finds %v for the face %v of a %v", reader, got, corners, m.Types[0])
				}
			}
		}
	}
}
