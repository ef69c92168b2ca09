//go:build interop

package exporters_test

import (
	"encoding/json"
	"fmt"
	"maps"
	"math"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/dvb/dvb/exporters"
	"github.com/dvb/dvb/formats"
	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/internal/testing/testenv"
)

// A relay is a mesh that is written here as one file, converted by a peer to another, and read here again.
type relay struct {
	from, to string
	m        *mesh.Mesh
}

// relayed runs the peer once, and checks that each mesh has the cells that it had.
func relayed(t *testing.T, peer string, relays ...relay) (meshes []*mesh.Mesh) {
	t.Helper()
	args := []string{"testdata/convert_with.py", peer}
	for _, r := range relays {
		path, _, _ := exchange(t, r.from, r.m)
		args = append(args, path, filepath.Join(t.TempDir(), r.to))
	}
	testenv.Python(t, args...)
	for i, r := range relays {
		t.Run(r.from+" to "+r.to, func(t *testing.T) {
			back, err := formats.Read(args[3+2*i])
			if err != nil {
				t.Fatal(err)
			}
			sameStatements(t, back, r.m, "cells")
			meshes = append(meshes, back)
		})
	}
	if len(meshes) < len(relays) {
		t.FailNow()
	}
	return meshes
}

func TestInteropGmshOpensNastranAndMedit(t *testing.T) {
	// Gmsh 4.8 knows no quadratic pyramid in the one, and in the other only simplices and linear boxes.
	forNastran := labelled(menagerie(linearTypes + "triangle6 quad8 tetra10 wedge15 hexahedron20"))
	forMedit := labelled(menagerie("line triangle quad tetra hexahedron line3 triangle6 tetra10"))
	for p := range forNastran.PointIDs {
		forNastran.PointIDs[p] = int64(1000 - 3*p)
	}
	forNastran.Points[0], forNastran.Points[1] = -1.25e-9, 3e12
	got := relayed(t, "gmsh",
		relay{"a.bdf", "b.msh", forNastran}, relay{"a.mesh", "b.msh", forMedit}, relay{"a.mesh", "b.msh", twoSquares()})
	sameStatements(t, got[0], forNastran, "ids")
	// Gmsh takes a property or a reference for an entity.
	for _, m := range got[:2] {
		if last := m.Entities[m.NumCells()-1]; last != 4 && last != 6 {
			t.Errorf("the entities are %v", m.Entities)
		}
	}
}

func TestInteropGmshWritesWhatIsRead(t *testing.T) {
	all := linearTypes + serendipityTypes + completeTypes
	got := relayed(t, "gmsh",
		relay{"a.msh", "b.bdf", menagerie(all + "pyramid14")},
		relay{"a.msh", "b.unv", menagerie(strings.NewReplacer("pyramid ", "", "pyramid13", "").Replace(all))},
		relay{"a.msh", "linear.mesh", menagerie("line triangle quad tetra hexahedron")},
		relay{"a.msh", "curved.mesh", menagerie("line3 triangle6 quad9 tetra10 hexahedron20")},
		relay{"a.msh", "b.su2", menagerie("tetra pyramid wedge hexahedron tetra10 hexahedron20")})
	// Only Gmsh's pyramids are out of their format's order.
	notes := strings.Join(slices.Concat(got[0].Notes, got[1].Notes), "\n")
	if strings.Count(notes, "mid nodes") != strings.Count(notes, "mid nodes of the pyramid") {
		t.Errorf("the notes are %s", notes)
	}
}

func TestInteropMeshioReadsAndWrites(t *testing.T) {
	const solids = "tetra pyramid wedge hexahedron"
	relayed(t, "meshio",
		relay{"a.bdf", "b.nas", menagerie(linearTypes + "triangle6 quad8 tetra10 hexahedron20")},
		relay{"a.mesh", "b.meshb", menagerie("line triangle quad " + solids)},
		relay{"a.meshb", "b.mesh", menagerie("line triangle quad " + solids)},
		relay{"a.su2", "b.mesh", menagerie("tetra pyramid hexahedron")},
		relay{"a.mesh", "b.xml", menagerie("tetra")},
		relay{"a.obj", "b.ply", menagerie("triangle quad")},
		relay{"a.ply", "b.obj", menagerie("triangle quad")})
}

func TestInteropVTKReadsOBJAndPLY(t *testing.T) {
	m := menagerie("triangle quad")
	m.Groups = []mesh.Group{{Name: "a", Dimension: 2, Cells: []int32{1}}}
	m.PointFields = []mesh.Field{
		{Name: "normal", Components: 3, Values: slices.Repeat([]float64{0, 0, 1}, m.NumPoints())},
		{Name: "T", Components: 1, Values: make([]float64, m.NumPoints())},
	}
	relays := []relay{{"a.obj", "b.vtp", m}, {"a.ply", "b.vtp", m}, {"text.ply", "b.vtp", m}}
	for _, back := range relayed(t, "vtk", relays...) {
		if len(back.PointFields) == 0 || back.PointFields[0].Name != "Normals" || back.PointFields[0].At(0, 2) != 1 {
			t.Errorf("the point fields are %v", back.PointFields)
		}
	}
}

// medNodes gives each node of a geometry as the corners that it is the mean of, from the drawings in MED's manual.
// It numbers the corners as a mesh does, so the leading words show that MED's solids are mirrored.
var medNodes = map[int]string{
	1: "0", 102: "0 1", 103: "0 1 01", 104: "0 1 001 011",
	203: "0 1 2", 206: "0 1 2 01 12 20", 207: "0 1 2 01 12 20 012",
	204: "0 1 2 3", 208: "0 1 2 3 01 12 23 30", 209: "0 1 2 3 01 12 23 30 0123",
	304: "0 2 1 3", 310: "0 2 1 3 02 21 10 03 23 13",
	305: "0 3 2 1 4", 313: "0 3 2 1 4 03 32 21 10 04 34 24 14",
	306: "0 2 1 3 5 4", 315: "0 2 1 3 5 4 02 21 10 35 54 43 03 25 14",
	318: "0 2 1 3 5 4 02 21 10 35 54 43 03 25 14 0253 2145 1034",
	308: "0 3 2 1 4 7 6 5", 320: "0 3 2 1 4 7 6 5 03 32 21 10 47 76 65 54 04 37 26 15",
	327: "0 3 2 1 4 7 6 5 03 32 21 10 47 76 65 54 04 37 26 15 0123 0374 3267 2156 1045 4567 01234567",
}

// A medFile is what libmed reads.
type medFile struct {
	Coordinates []float64
	Points      medBlock
	Cells       []medBlock
	Loops       [][]int32
}

type medBlock struct {
	Geometry        int
	Nodes           [][]int32
	IDs             []int64
	Groups          [][]string
	Fields, Corners map[string][][]float64
}

func withLibmed(t *testing.T, path string) (f medFile) {
	t.Helper()
	mentions(t, testenv.Run(t, "medconforme", path), "] conforme au format HDF", "] conforme a la biblioth")
	if err := json.Unmarshal([]byte(testenv.Python(t, "testdata/libmed.py", path)), &f); err != nil {
		t.Fatal(err)
	}
	return f
}

func groupsOf(m *mesh.Mesh, point, cell int) []string {
	names := []string{}
	for _, g := range m.Groups {
		if slices.Contains(g.Points, int32(point)) || slices.Contains(g.Cells, int32(cell)) {
			names = append(names, g.Name)
		}
	}
	return names
}

func TestInteropLibmedReadsEveryType(t *testing.T) {
	m := labelled(menagerie(linearTypes + serendipityTypes + completeTypes + "vertex line4 triangle7"))
	path, _, _ := exchange(t, "a.med", m)
	f := withLibmed(t, path)
	if !slices.Equal(f.Coordinates, m.Points) || !slices.Equal(f.Points.IDs, m.PointIDs) {
		t.Fatal("libmed finds other points")
	}
	if len(f.Cells) != len(medNodes) {
		t.Fatalf("libmed finds %d types", len(f.Cells))
	}
	for p := range m.NumPoints() {
		got := fmt.Sprint(f.Points.Groups[p], f.Points.Fields["u"][p])
		want := fmt.Sprint(groupsOf(m, p, -1), m.PointFields[1].Values[3*p:][:3])
		if got != want {
			t.Errorf("point %d has %s, want %s", p, got, want)
		}
	}
	for _, b := range f.Cells {
		c := slices.Index(m.CellIDs, b.IDs[0])
		got := fmt.Sprint(b.Groups[0], b.Fields["rho"][0])
		want := fmt.Sprint(groupsOf(m, -1, c), m.CellFields[0].Values[2*c:][:2])
		if got != want {
			t.Errorf("the %v has %s, want %s", m.Types[c], got, want)
		}
		for k, corners := range strings.Fields(medNodes[b.Geometry]) {
			node, gap := b.Nodes[0][k], 0.0
			for axis := range int32(3) {
				mean := 0.0
				for _, corner := range corners {
					mean += m.Points[3*m.Cell(c)[corner-'0']+axis] / float64(len(corners))
				}
				gap += math.Abs(f.Coordinates[3*node+axis] - mean)
			}
			// Each cell has its own points, so a corner has the index of its point.
			if gap > 1e-12 || b.Corners["jump"][0][2*k+1] != m.CornerFields[0].At(int(node), 1) {
				t.Errorf("node %d of the %v is %v from its place, or has another's value", k, m.Types[c], gap)
			}
		}
	}
}

func TestInteropLibmedReadsStepsAndPolyhedra(t *testing.T) {
	path := filepath.Join(t.TempDir(), "a.med")
	testenv.Must(exporters.WriteSeries(t.Context(), path, heating(), exporters.Options{}))
	f := withLibmed(t, path)
	got := fmt.Sprint(slices.Sorted(maps.Keys(f.Cells[0].Fields)), f.Cells[1].Fields)
	if got != "[count] map[T:[[1] [1]] count:[[1.099511627776e+12] [2]]]" {
		t.Errorf("the lines and the squares have %s", got)
	}
	m := &mesh.Mesh{Points: menagerie("pyramid").Points, Faces: map[int][][]int32{1: mesh.Pyramid.Faces()}}
	m.AddCell(mesh.Polygon, 0, 1, 2, 4, 3)
	m.AddCell(mesh.Polyhedron, 0, 1, 2, 3, 4)
	path, _, _ = exchange(t, "a.med", m)
	got, want := fmt.Sprint(withLibmed(t, path).Loops), fmt.Sprint(append([][]int32{m.Cell(0)}, m.Faces[1]...))
	if got != want {
		t.Errorf("the loops are %s, want %s", got, want)
	}
}
