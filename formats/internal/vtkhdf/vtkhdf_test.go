package vtkhdf_test

import (
	"slices"
	"strings"
	"testing"

	"github.com/dvb/dvb/formats"
	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/internal/codec/hdf5/hdf5test"
	"github.com/dvb/dvb/internal/testing/testenv"
)

type tree = hdf5test.Tree

var rows = hdf5test.Rows

// under moves a tree's keys below a path.
func under(path string, t tree) tree {
	out := tree{}
	for key, value := range t {
		if key[0] == '@' {
			out[path+key] = value
		} else {
			out[path+"/"+key] = value
		}
	}
	return out
}

// grid has three partitions: a polyhedron, a line, and a triangle with a polyhedron.
var grid = tree{
	"@Version": []int{2, 5}, "@Type": "UnstructuredGrid",
	"NumberOfPoints": []int{4, 2, 4}, "NumberOfCells": []int{1, 1, 2}, "NumberOfConnectivityIds": []int{4, 2, 7},
	"Points": rows([]float32{0, 0, 0, 1, 0, 0, 0, 1, 0, 0, 0, 1, 7, 0, 0, 8, 0, 0, 0, 0, 0, 2, 0, 0,
		0, 3, 0, 0, 0, 1}, 3),
	"Types": []uint8{42, 3, 5, 42}, "Offsets": []int{0, 4, 0, 2, 0, 3, 7},
	"Connectivity":  []int{0, 1, 2, 3, 1, 0, 0, 1, 2, 0, 1, 2, 3},
	"NumberOfFaces": []int{4, 0, 4}, "NumberOfFaceConnectivityIds": []int{12, 0, 12},
	"NumberOfPolyhedronToFaceIds": []int{4, 0, 4},
	"FaceOffsets":                 []int{0, 3, 6, 9, 12, 0, 0, 3, 6, 9, 12},
	"FaceConnectivity":            slices.Repeat([]int{0, 2, 1, 0, 1, 3, 0, 3, 2, 1, 2, 3}, 2),
	"PolyhedronOffsets":           []int{0, 4, 0, 0, 0, 0, 4}, "PolyhedronToFaces": []int{0, 1, 2, 3, 3, 2, 1, 0},
	"PointData/p": []float64{0, 1, 2, 3, 4, 5, 6, 7, 8, 9}, "CellData/c": rows([]int32{1, 2, 3, 4, 5, 6, 7, 8}, 2),
	"FieldData/g": rows([]int32{1, 2, 3, 4, 5, 6}, 2), "FieldData/title": []string{"text"},
}

// moving has the grid's leading two partitions as one step, and the last as another.
var moving = grid.With(tree{
	"Steps@NSteps": 2, "Steps/Values": []float64{0.5, 2}, "Steps/NumberOfParts": []int{2, 1},
	"Steps/PartOffsets":  []int{0, 2},
	"Steps/PointOffsets": []int{0, 6}, "Steps/CellOffsets": rows([]int{0, 2}, 1),
	"Steps/ConnectivityIdOffsets": []int{0, 6},
	"Steps/PointDataOffsets/p":    []int{4, 0},
	"Steps/FieldDataOffsets/g":    []int{0, 1}, "Steps/FieldDataSizes/g": rows([]int{2, 1, 1, 2}, 2),
})

// poly is polygonal data that keeps its cells while its values change.
var poly = tree{
	"@Version": []int{2, 0}, "@Type": "PolyData", "NumberOfPoints": []int{5}, "Points": rows(make([]float64, 15), 3),
	"Lines/NumberOfCells": []int{1}, "Lines/NumberOfConnectivityIds": []int{3}, "Lines/Offsets": []int{0, 3},
	"Lines/Connectivity":     []int{0, 1, 2},
	"Polygons/NumberOfCells": []int{3}, "Polygons/NumberOfConnectivityIds": []int{12},
	"Polygons/Offsets":      []int{0, 3, 7, 12},
	"Polygons/Connectivity": []int{0, 1, 2, 0, 1, 2, 3, 0, 1, 2, 3, 4},
	"Strips/NumberOfCells":  []int{1}, "Strips/NumberOfConnectivityIds": []int{4}, "Strips/Offsets": []int{0, 4},
	"Strips/Connectivity": []int{0, 1, 2, 3},
	"CellData/c":          []int{0, 0, 0, 0, 0, 1, 2, 3, 4, 5},
	"Steps@NSteps":        2, "Steps/Values": []float64{0, 1}, "Steps/PartOffsets": []int{0, 0},
	"Steps/PointOffsets": []int{0, 0},
	"Steps/CellOffsets":  rows(make([]int, 8), 4), "Steps/ConnectivityIdOffsets": rows(make([]int, 8), 4),
	"Steps/CellDataOffsets/c": []int{0, 5},
}

var composite = under("/VTKHDF", tree{"@Version": []int{2, 1}, "@Type": "MultiBlockDataSet", "Assembly@unused": 0}).
	With(under("/VTKHDF/solid", moving.With(tree{"FieldData": nil, "PointData": nil}))).With(under("/VTKHDF/skin",
	poly))

func open(t *testing.T, file tree) (*mesh.Series, error) {
	return formats.Open(t.Context(), file.Write(t), formats.Options{})
}

func TestPartitions(t *testing.T) {
	m := testenv.Must(formats.Read(under("/VTKHDF", grid).Write(t)))
	hdf5test.Expect(t, m, "polyhedron[0 1 2 3] line[5 4] triangle[6 7 8] polyhedron[6 7 8 9]",
		"cell: c/2 i[1 2 3 4 5 6 7 8]", "global: g/2 i[1 2 3 4 5 6]", "point: p/1 f[0 1 2 3 4 5 6 7 8 9]")
	if v := hdf5test.Volume(m, 3); v != 1 || m.Format != "VTKHDF 2.5" || !strings.Contains(m.Notes[1], "title") {
		t.Errorf("volume %v, format %q, notes %q", v, m.Format, m.Notes)
	}
}

func TestSteps(t *testing.T) {
	s := testenv.Must(open(t, under("/VTKHDF", moving)))
	late := testenv.Must(s.Step(1))
	hdf5test.Expect(t, late, "triangle[0 1 2] polyhedron[0 1 2 3]", "cell: c/2 i[5 6 7 8]",
		"global: g/1 i[3 5]", "point: p/1 f[0 1 2 3]")
	hdf5test.Expect(t, testenv.Must(s.Step(0)), "polyhedron[0 1 2 3] line[5 4]", "cell: c/2 i[1 2 3 4]",
		"global: g/2 i[1 2]", "point: p/1 f[4 5 6 7 8 9]")
	if v := hdf5test.Volume(late, 1); v != 1 || !slices.Equal(s.Times, []float64{0.5, 2}) {
		t.Errorf("volume %v, times %v", v, s.Times)
	}
}

func TestPolyDataInAComposite(t *testing.T) {
	hdf5test.Expect(t, testenv.Must(testenv.Must(open(t, composite)).Step(1)),
		"line[0 1] line[1 2] triangle[0 1 2] quad[0 1 2 3] polygon[0 1 2 3 4] triangle[0 1 2] triangle[2 "+
			"1 3] triangle[5 6 7] polyhedron[5 6 7 8]",
		"cell: c/1 f[1 1 2 3 4 5 5 NaN NaN], c_2/2 f["+strings.Repeat("NaN ", 14)+"5 6 7 8]",
		"groups: skin 1d[0 1], skin 2d[2 3 4 5 6], solid 2d[7], solid 3d[8]")
}

func TestRefusals(t *testing.T) {
	for want, changes := range map[string]tree{
		"VTKHDF 3.0 is newer":                              {"@Version": []int{3, 0}},
		"1000000 partitions are past the limit":            {"NumberOfPoints": make([]uint8, 1e6)},
		`holds "ImageData"`:                                {"@Type": "ImageData"},
		"/VTKHDF/Points: has 10 rows, but 2000000000 are":  {"NumberOfPoints": []int{2e9}},
		"/VTKHDF/NumberOfCells: row 0 holds -1":            {"NumberOfCells": []int{-1}},
		"/VTKHDF/Points: has 2 columns, not 3":             {"Points": rows(make([]float64, 20), 2)},
		"/VTKHDF/Offsets: partition 0: spans 3 entries":    {"Offsets": []int{0, 3}},
		"partition 0: cell 0 refers to point 4":            {"Connectivity": []int{0, 1, 2, 4}},
		"/VTKHDF/PolyhedronToFaces: cell 0 has the face 9": {"PolyhedronToFaces": []int{0, 1, 2, 9}},
		"/VTKHDF/PointData/p: has 1 rows":                  {"PointData/p": []float64{1}},
		"/VTKHDF/Types: not in the file":                   {"Types": nil},
	} {
		_, err := formats.Read(under("/VTKHDF", grid.With(changes)).Write(t))
		hdf5test.Refuses(t, err, want)
	}
}

func FuzzRead(f *testing.F) {
	seeds := []tree{under("/VTKHDF", grid), under("/VTKHDF", moving), under("/VTKHDF", poly), composite}
	for i := range seeds {
		f.Add(uint8(i), []byte{5, 6, 1, 2})
	}
	f.Fuzz(func(t *testing.T, seed uint8, script []byte) {
		hdf5test.Exercise(open(t, seeds[int(seed)%len(seeds)].Damage(script)))
	})
}

func TestPartitionsWithIDsAreOneMesh(t *testing.T) {
	m := testenv.Must(formats.Read(under("/VTKHDF", tree{
		"NumberOfPoints": []int{3, 3}, "NumberOfCells": []int{2, 2}, "NumberOfConnectivityIds": []int{4, 4},
		"Points": rows([]float32{0, 0, 0, 1, 0, 0, 2, 0, 0 /**/, 1, 0, 0, 2, 0, 0, 3, 0, 0}, 3),
		"Types":  []uint8{3, 3, 3, 3}, "Offsets": []int{0, 2, 4, 0, 2, 4},
		"Connectivity":          []int{0, 1, 1, 2, 0, 1, 1, 2},
		"CellData/vtkGhostType": []uint8{0, 1, 0, 32},
		"PointData@GlobalIds":   "n", "PointData/n": []uint64{5, 6, 1 << 63, 6, 1 << 63, 8},
		"PointData@Vectors": "v", "PointData/v": rows([]int8{1, 2, 3, 4, 5, 6, 3, 4, 5, 6, 7, 8}, 2),
	}).Write(t)))
	hdf5test.Expect(t, m, "line[0 1] line[1 2]", "point: n/1 i[5 6 -9223372036854775808], v/3 i[1 2 0 3 4 0 5 6 0]")
	if n := m.PointFields[0]; n.At(2, 0) != 1<<63 || m.PointFields[1].Type != "Int8" || len(m.Notes) != 1 {
		t.Errorf("the fields are %v, and the notes %q", m.PointFields, m.Notes)
	}
}
