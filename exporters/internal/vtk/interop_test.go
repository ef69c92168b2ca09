//go:build interop

package vtk_test

import (
	"encoding/json"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/dvb/dvb/exporters"
	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/internal/codec/submesh"
	"github.com/dvb/dvb/internal/testing/testenv"
)

// A view is what ParaView sees of one block.
type view struct {
	Name                          string
	Points, Volumes, Misplacement []float64
	Types                         []int
	Point, Cell, Global           map[string]struct{ Values, Labels []string }
}

type moment struct {
	Time   float64
	Blocks []view
}

func python[T any](t *testing.T, script string, paths []string) []T {
	t.Helper()
	var files []T
	out := testenv.Python(t, append([]string{filepath.Join("testdata", script)}, paths...)...)
	if err := json.Unmarshal([]byte(out), &files); err != nil || len(files) != len(paths) {
		t.Fatalf("%d results for %d files: %v", len(files), len(paths), err)
	}
	return files
}

func paraView(t *testing.T, paths ...string) [][]moment {
	t.Helper()
	return python[[]moment](t, "paraview_dump.py", paths)
}

// measured reports whether t has a volume that ParaView 5.11 can give. For a few types it is wrong in any node order.
func measured(t mesh.CellType) bool {
	return t.Dimension() == 3 &&
		!slices.Contains([]string{"hexahedron24", "hexahedron27", "wedge12", "wedge18", "wedge20"}, t.String())
}

// checkCells checks that every node is where VTK expects it, and returns the volume of each shape.
func checkCells(t *testing.T, name string, m *mesh.Mesh, v view) (volumes [mesh.Polyhedron + 1]float64) {
	t.Helper()
	if len(v.Types) != m.NumCells() || !slices.Equal(v.Points, m.Points) {
		t.Fatalf("%s: ParaView sees %d cells of %d, or other points", name, len(v.Types), m.NumCells())
	}
	for c, cell := range m.Types {
		if !(v.Misplacement[c] < 1e-9) {
			t.Errorf("%s: a node of a %v is off by %g", name, cell, v.Misplacement[c])
		}
		if measured(cell) && !(v.Volumes[c] > 0) {
			t.Errorf("%s: a %v has the volume %g", name, cell, v.Volumes[c])
		}
		volumes[cell.Linear()] += v.Volumes[c]
	}
	return volumes
}

func TestInteropEveryCellTypeInParaView(t *testing.T) {
	m := zoo(cellTypes(7))
	var paths []string
	for _, o := range grids {
		path, _ := o.write(t, m)
		paths = append(paths, path)
	}
	for i, file := range paraView(t, paths...) {
		if volume := checkCells(t, grids[i].name, m,
			file[0].Blocks[0])[mesh.Polyhedron]; math.Abs(volume-shear) > 1e-9 {
			t.Errorf("%s: the polyhedron has the volume %v, not %v", grids[i].name, volume, shear)
		}
	}
}

func TestInteropGmshCellsInParaView(t *testing.T) {
	geo := string(testenv.Must(os.ReadFile("testdata/shapes.geo")))
	var (
		meshes []*mesh.Mesh
		paths  []string
	)
	made := map[mesh.CellType]bool{}
	for _, variant := range [][2]int{{1, 0}, {2, 0}, {2, 1}, {3, 0}, {3, 1}} {
		m := read(t, testenv.Gmsh(t, fmt.Sprintf("%sMesh.ElementOrder = %d; Mesh.SecondOrderIncomplete = %d;",
			geo, variant[0], variant[1]), "-3"))
		path, _ := grids[0].write(t, m)
		meshes, paths = append(meshes, m), append(paths, path)
		for _, cell := range m.Types {
			made[cell] = true
		}
	}
	// A vertex, 3 lines, and of 6 shapes 5 types each, but for the incomplete quadratic triangle and tetrahedron.
	wantSame(t, "number of types that Gmsh made", len(made), 1+3+6*5-2)
	for i, file := range paraView(t, paths...) {
		v := checkCells(t, fmt.Sprint("mesh ", i), meshes[i], file[0].Blocks[0])
		cubes := []float64{v[mesh.Tetra] + v[mesh.Pyramid], v[mesh.Hexahedron], v[mesh.Wedge]}
		if i == 1 { // hexahedron27 and wedge18 are not measured
			cubes = cubes[:1]
		}
		if slices.ContainsFunc(cubes, func(volume float64) bool { return math.Abs(volume-1) > 1e-9 }) {
			t.Errorf("mesh %d: the unit cubes have the volumes %v", i, cubes)
		}
	}
}

// ParaView saves in its own versions of the formats, where Lagrange hexahedra have their newer order.
func TestInteropMeshesSurviveSavingInParaView(t *testing.T) {
	tame := dressed() // ParaView 5.11 saves '<' and '&' in names as they are, which is not XML.
	tame.Groups[0].Name, tame.PointFields[1].Name, tame.PointFields[1].Labels[1] = "a b/é", "c d", "é"
	for _, m := range []*mesh.Mesh{zoo(heldByVTK(4)), tame} {
		path, _ := grids[0].write(t, m)
		saved := []string{path + ".vtu", path + ".vtk"}
		testenv.Python(t, append([]string{"testdata/paraview_save.py", path}, saved...)...)
		for _, path := range saved {
			wantSame(t, filepath.Ext(path), content(read(t, path)), content(m))
		}
	}
}

func TestInteropNewWedgesAreMirrored(t *testing.T) {
	path, _ := output{"new.vtu", exporters.Options{NewWedges: true}}.write(t, zoo([]mesh.CellType{mesh.Wedge}))
	if volume := paraView(t, path)[0][0].Blocks[0].Volumes[0]; math.Abs(volume+shear/2.0) > 1e-9 {
		t.Errorf("ParaView 5 gives the volume %v, not %v", volume, -shear/2.0)
	}
}

func checkFields(t *testing.T, name string, want []mesh.Field, got map[string]struct{ Values, Labels []string }) {
	t.Helper()
	for _, f := range want {
		var values []any
		for _, text := range got[f.Name].Values {
			if f.Ints != nil {
				values = append(values, text)
			} else {
				values = append(values, testenv.Must(strconv.ParseFloat(text, 64)))
			}
		}
		if f.Ints != nil {
			wantSame(t, name+": "+f.Name, values, f.Ints)
		} else {
			wantSame(t, name+": "+f.Name, values, f.Values)
		}
		wantSame(t, name+": labels", strings.Join(got[f.Name].Labels, ""), strings.Join(f.Labels, ""))
	}
}

func checkDressed(t *testing.T, name string, v view) {
	t.Helper()
	m := dressed()
	checkCells(t, name, m, v)
	probes := make([]int64, m.NumPoints())
	probes[0], probes[len(probes)-1] = 1, 1
	checkFields(t, name, append(m.PointFields, mesh.Field{Name: "source_id", Ints: m.PointIDs},
		mesh.Field{Name: "group:probes", Ints: probes}), v.Point)
	checkFields(t, name, append(m.CellFields, []mesh.Field{
		{Name: "source_id", Ints: m.CellIDs},
		{Name: "source_entity", Ints: []int64{1, 1, 2, 1, 1, 3, -4}},
		{Name: "group_tag", Ints: []int64{2, 5, 5, 1, 0, 1, 1}},
		{Name: "group:" + awkward, Ints: []int64{0, 1, 1, 0, 0, 0, 0}},
		{Name: "group:wall", Ints: []int64{0, 0, 1, 0, 0, 1, 0}},
		{Name: "group2:wall", Ints: []int64{0, 0, 0, 1, 0, 0, 1}},
	}...), v.Cell)
}

func TestInteropParaViewOpensEachOutput(t *testing.T) {
	dir, m := t.TempDir(), dressed()
	paths := []string{filepath.Join(dir, "a & é.pvd"), filepath.Join(dir, "a & é.vtm"),
		filepath.Join(dir, "plain.vtm"), filepath.Join(dir, "a.pvtu")}
	testenv.Must(exporters.WriteSeries(t.Context(), paths[0], warming(), exporters.Options{}))
	testenv.Must(exporters.WriteBlocks(t.Context(), paths[1],
		[]exporters.Block{{Name: awkward, Mesh: m}, {Name: "none", Mesh: &mesh.Mesh{}}}, exporters.Options{}))
	testenv.Must(exporters.Write(t.Context(), paths[2], m, exporters.Options{}))
	writePieces(t, paths[3])
	for _, o := range grids {
		path, _ := o.write(t, m)
		empty, _ := o.write(t, &mesh.Mesh{})
		paths = append(paths, path, empty)
	}
	files := paraView(t, paths...)

	series, blocks, plain, joined := files[0], files[1][0].Blocks, files[2][0].Blocks, files[3][0].Blocks[0]
	wantSame(t, "steps", len(series), 3)
	for i, step := range series {
		checkDressed(t, "pvd", step.Blocks[0])
		checkFields(t, "pvd", testenv.Must(warming().Step(i)).GlobalFields, step.Blocks[0].Global)
		wantSame(t, "time", step.Time, warming().Times[i])
	}
	checkDressed(t, "vtm", blocks[0])
	wantSame(t, "names", []string{blocks[0].Name, blocks[1].Name, plain[1].Name}, []string{awkward, "none", "surfaces"})
	wantSame(t, "types", [][]int{plain[0].Types, plain[1].Types, plain[2].Types}, [][]int{{3}, {5, 9, 7}, {10, 13, 42}})
	wantSame(t, "pvtu", []any{joined.Types, joined.Cell["source_id"].Values, joined.Cell["group:left"].Values,
		joined.Points[6:9]},
		[]any{[]int{3, 3}, []int64{1, 1 << 40}, []int{1, 0}, []float64{0.1, 0, 0}})
	for i, o := range grids {
		checkDressed(t, o.name, files[4+2*i][0].Blocks[0])
		checkFields(t, o.name, m.GlobalFields, files[4+2*i][0].Blocks[0].Global)
		checkCells(t, "empty "+o.name, &mesh.Mesh{}, files[5+2*i][0].Blocks[0])
	}
}

func TestInteropMeshioReadsEachGrid(t *testing.T) {
	var (
		meshes []*mesh.Mesh
		paths  []string
	)
	// Many sizes give many offsets, and the largest has several blocks.
	for size := 1; size < 60000; size += 1 + size*size/40 {
		m := &mesh.Mesh{PointFields: []mesh.Field{{Name: "T", Components: 1}},
			Groups: []mesh.Group{{Name: awkward, Dimension: 2, Cells: []int32{0}}}}
		for c := range size {
			addSheared(m, mesh.Triangle, mesh.Triangle.ReferenceNodes())
			m.CellIDs = append(m.CellIDs, int64(c))
		}
		m.PointFields[0].Values = submesh.Rows(m.Points, 1, m.Nodes)
		for _, o := range grids {
			path, _ := o.write(t, m)
			meshes, paths = append(meshes, m), append(paths, path)
		}
	}
	for i, got := range python[struct {
		Points, T []float64
		Nodes     []int32
	}](t, "meshio_dump.py", paths) {
		if m := meshes[i]; !slices.Equal(got.Points, m.Points) || !slices.Equal(got.Nodes, m.Nodes) ||
			!slices.Equal(got.T, m.PointFields[0].Values) {
			t.Errorf("meshio reads another mesh from %s, of %d cells", filepath.Base(paths[i]), m.NumCells())
		}
	}
}
