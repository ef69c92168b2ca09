//go:build interop

package hdfarray_test

import (
	"encoding/json"
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/dvb/dvb/formats"
	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/internal/codec/submesh"
	"github.com/dvb/dvb/internal/codec/vtkcell"
	"github.com/dvb/dvb/internal/testing/testenv"
)

// A view is what ParaView sees of one block.
type view struct {
	Points              []float64
	Types, Nodes, Faces []int32
	Point, Cell, Global map[string][]float64
}

// flat is dressed without its lower cells, and so is one grid in XDMF.
func flat(scale float64) *mesh.Mesh {
	m := zoo(mesh.Triangle, mesh.Triangle)
	m.Groups = []mesh.Group{{Name: "a & b", Dimension: 2, Tag: 5, Cells: []int32{1}}}
	m.CellFields = []mesh.Field{{Name: "v", Components: 2, Values: []float64{scale, 2, 3, 4}}}
	return m
}

func TestInteropParaView(t *testing.T) {
	var paths []string
	var written []*mesh.Series
	add := func(name string, s *mesh.Series) {
		path, _ := write(t, name, s)
		paths, written = append(paths, path), append(written, s)
	}
	for _, name := range outputs {
		add(name, mesh.Still(dressed(1)))
		add(name, mesh.Still(zoo(common()...)))
		add(name, mesh.Still(zoo(mesh.Polygon, mesh.Triangle)))
		add(name, mesh.Still(&mesh.Mesh{Points: []float64{1, 2, 3}}))
	}
	for _, cell := range append(common(), hexahedron27, mesh.Polygon, mesh.Polyhedron) {
		add("é & a.xdmf", mesh.Still(zoo(cell)))
	}
	add("a.xdmf", moving(dressed))
	add("a.xdmf", moving(flat))
	var files [][]struct {
		Time   float64
		Blocks []view
	}
	out := testenv.Python(t, append([]string{"testdata/by_paraview.py"}, paths...)...)
	if err := json.Unmarshal([]byte(out), &files); err != nil || len(files) != len(paths) {
		t.Fatalf("%d results for %d files: %v", len(files), len(paths), err)
	}
	for i, steps := range files {
		if len(steps) != written[i].Len() {
			t.Fatalf("%s has %d steps", paths[i], len(steps))
		}
		for k, step := range steps {
			if written[i].Times != nil && step.Time != written[i].Times[k] {
				t.Errorf("%s: step %d is at %v", paths[i], k, step.Time)
			}
			checkBlocks(t, paths[i], testenv.Must(written[i].Step(k)), step.Blocks)
		}
	}
}

// checkBlocks checks blocks that have all the points each, and the cells one after another.
func checkBlocks(t *testing.T, path string, m *mesh.Mesh, blocks []view) {
	var types, nodes, faces []int32
	onCells := map[string][]float64{}
	for _, b := range blocks {
		if !slices.Equal(b.Points, m.Points) {
			t.Errorf("%s: the points are %v", path, b.Points)
		}
		for _, f := range m.PointFields {
			checkValues(t, path, f, b.Point[f.Name])
		}
		for name, a := range b.Cell {
			onCells[name] = append(onCells[name], a...)
		}
		types, nodes, faces = append(types, b.Types...), append(nodes, b.Nodes...), append(faces, b.Faces...)
	}
	// The tests of .vtu hold this encoding against VTK's own node positions.
	want, _ := vtkcell.Encode(m, vtkcell.Order{})
	sameType := func(got int32, want uint8) bool { // From XDMF, VTK makes sets of one vertex and chains of one line.
		return got == int32(want) || (want == vtkcell.Vertex || want == vtkcell.Line) && got == int32(want)+1
	}
	if !slices.EqualFunc(types, want.Types, sameType) || !slices.Equal(nodes, want.Nodes) ||
		m.Faces != nil && !slices.Equal(faces, vtkcell.AppendFaces(nil, m.Faces[0])) {
		t.Errorf("%s: got the cells %v %v %v, want %v", path, types, nodes, faces, want)
	}
	for _, f := range m.CellFields {
		checkValues(t, path, f, onCells[f.Name])
	}
	for _, f := range m.GlobalFields {
		checkValues(t, path, f, blocks[0].Global[f.Name])
	}
	if len(m.Groups) > 0 {
		mask := mesh.Field{Name: "group:" + m.Groups[0].Name, Components: 1, Ints: make([]int64, m.NumCells())}
		for _, c := range m.Groups[0].Cells {
			mask.Ints[c] = 1
		}
		checkValues(t, path, mask, onCells[mask.Name])
	}
}

func checkValues(t *testing.T, path string, f mesh.Field, got []float64) {
	t.Helper()
	same := len(got) == f.Len()*f.Components
	for i := 0; same && i < len(got); i++ {
		same = got[i] == f.At(0, i)
	}
	if !same {
		t.Errorf("%s: %q is %v, want %v%v", path, f.Name, got, f.Values, f.Ints)
	}
}

func TestInteropMeshio(t *testing.T) {
	path, _ := write(t, "a.xdmf", mesh.Still(flat(1)))
	testenv.Python(t, "testdata/by_meshio.py", path)
}

// TestInteropDolfinx takes meshes from Gmsh to DOLFINx, and reads back what DOLFINx then writes.
func TestInteropDolfinx(t *testing.T) {
	const (
		kernel = `SetFactory("OpenCASCADE"); Mesh.MeshSizeMax = 0.5;`
		square = kernel + `Rectangle(1) = {0, 0, 0, 1, 1}; Physical Surface("plate", 7) = {1}; Physical ` +
			`Curve("left", 3) = {4}; Physical Curve("right", 4) = {2};`
		cube = kernel + `Box(1) = {0, 0, 0, 1, 1, 1}; Physical Volume("block", 7) = {1}; Physical ` +
			`Surface("left", 3) = {1}; Physical Surface("right", 4) = {2};`
		grid = `Transfinite Curve{:} = 3; Transfinite Surface{:}; Recombine Surface{:}; Transfinite Volume{:};`
	)
	args, sources := []string{"testdata/solver.py"}, map[string]*mesh.Mesh{}
	for i, c := range [][]string{{square, "-2"}, {square + grid, "-2"}, {square, "-2", "-order", "2"},
		{cube, "-3"}, {cube + grid, "-3"}, {cube, "-3", "-order", "2"}} {
		m := testenv.Must(formats.Read(testenv.Gmsh(t, c[0], c[1:]...)))
		s, xpath := mesh.Still(m), "/Xdmf/Domain"
		if i == 0 {
			s.Times, xpath = []float64{0, 1}, "/Xdmf/Domain/Grid[@Name='NAME']"
		}
		path, _ := write(t, "a.xdmf", s)
		args, sources[path+".back.xdmf"] = append(args, path, fmt.Sprint(m.Dimension()), xpath), m
	}
	testenv.Python(t, args...)
	for path, source := range sources {
		s := testenv.Must(formats.Open(t.Context(), path, formats.Options{}))
		m := testenv.Must(s.Step(1))
		if m.NumCells() != source.NumCells() || len(m.Groups) != 2 || !strings.HasSuffix(m.Groups[1].Name, "=4") ||
			!slices.Equal(s.Times, []float64{0.5, 1.5}) {
			t.Fatalf("%d cells of %d, the groups %v and the times %v", m.NumCells(), source.NumCells(),
				m.Groups, s.Times)
		}
		for _, c := range m.Groups[1].Cells {
			for _, p := range m.Cell(int(c)) {
				if x := submesh.Point(m.Points, p); x.X != 1 || math.Abs(m.PointFields[0].Values[p]-1.5-x.Y) > 1e-12 {
					t.Errorf("the right side has the point %v, where u = %v", x, m.PointFields[0].Values[p])
				}
			}
		}
	}
}
